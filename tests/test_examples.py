"""Every example study runs and plots, and every notebook runs."""

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

import jaxtunnel as jt
from jaxtunnel.study.examples import studies
from tests.support import ROOT

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", studies())
def test_a_study_runs_and_plots(name, tmp_path):
    with jt.run_study(studies()[name], output=tmp_path / "result.nc") as result:
        assert (result.status == jt.Status.OK).all()
        axes = jt.plot.overview(result)
    axes.figure.canvas.draw()
    assert axes.get_xlabel()
    assert axes.get_title()
    plt.close(axes.figure)


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = NotebookClient(
        nbformat.read(path, 4), timeout=900, resources={"metadata": {"path": path.parent}}
    ).execute()
    assert any("image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", []))
