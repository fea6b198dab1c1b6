"""The notebooks are stored with their outputs."""

import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
# What a costly notebook runs with here. Its code is the same, on fewer and coarser solves.
CHEAPER = {
    "reliability": {"solves=24": "solves=10", '"surcharge": 10}': '"surcharge": 10, "target_gap": 0.1}'},
}
CELLS_RUN = {"bounds": 2}  # of its code; the rest takes minutes
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_of(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def kinds_of(cell):
    return {kind for output in cell.outputs for kind in output.get("data", [output.output_type])}


@every_notebook
def test_a_notebook_is_stored_small_and_whole_with_no_path_of_a_machine(path):
    notebook = nbformat.read(path, 4)
    cells = code_of(notebook)
    assert re.match(r"# .*\?\n", notebook.cells[0].source)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    kinds = set().union(*map(kinds_of, cells))
    assert "image/png" in kinds
    assert "error" not in kinds
    for output in (output for cell in cells for output in cell.outputs):
        assert output.get("name") != "stderr"
        assert not re.search(r"(?<![\w<])/\w+/|[A-Z]:\\", output.get("text") or output.data["text/plain"])
    assert path.stat().st_size < 500_000
    for target in re.findall(r"\]\(([^)#]+)", "".join(cell.source for cell in notebook.cells)):
        assert (path.parent / target).exists(), target


@pytest.mark.slow
@every_notebook
def test_a_notebook_still_runs_and_shows_what_is_stored(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    shutil.copytree(ROOT / "sweeps", tmp_path / "sweeps")
    (folder := tmp_path / "notebooks").mkdir()
    stored, notebook = nbformat.read(path, 4), nbformat.read(path, 4)
    for costly, cheap in CHEAPER.get(path.stem, {}).items():
        (cell,) = (cell for cell in code_of(notebook) if costly in cell.source)
        cell.source = cell.source.replace(costly, cheap)
    for cell in code_of(notebook)[CELLS_RUN.get(path.stem, len(notebook.cells)) :]:
        cell.metadata.tags = ["skip-execution"]
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": folder}}).execute()
    for old, new in zip(code_of(stored), code_of(notebook), strict=True):
        assert kinds_of(old) <= kinds_of(new), old.source
