"""What was written for the first release, commit 06c2a49, still runs. The expected values are what that commit gave."""

import json
import runpy

import matplotlib.pyplot as plt
import numpy as np
import pytest

import jaxtunnel as jt
from jaxtunnel.study.examples import studies
from jaxtunnel.study.file import read_study
from tests.interface import facts
from tests.support import DATA

OLD = DATA / "first_release"
GRIDS = json.loads((OLD / "grids.json").read_text())


def test_every_name_argument_default_unit_and_flag_is_still_there():
    assert set((OLD / "interface.txt").read_text("utf-8").splitlines()) - set(facts()) == set()


@pytest.mark.slow
def test_a_script_gives_what_it_gave(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(OLD / "script.py"))
    plt.close("all")
    found = json.loads(capsys.readouterr().out)
    for name, expected in json.loads((OLD / "printed.json").read_text()).items():
        np.testing.assert_allclose(found[name], expected, rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("name", GRIDS)
def test_a_study_file_still_means_the_same_grid_and_runs(name):
    """The slow suite runs today's examples, so an old one is run here only once it differs from those."""
    path = OLD / "studies" / f"{name}.toml"
    assert read_study(path).job.problem.grid.sizes == GRIDS[name]
    if name not in studies() or studies()[name].read_bytes() != path.read_bytes():
        assert (jt.run_study(path).status == jt.Status.OK).all()
