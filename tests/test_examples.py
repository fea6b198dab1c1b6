"""Every example study runs and plots."""

import matplotlib.pyplot as plt
import pytest

import jaxtunnel as jt
from jaxtunnel.study.examples import studies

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
