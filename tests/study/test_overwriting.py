"""Nothing is written over an input."""

import pytest

import jaxtunnel as jt
from tests.support import ARCH, command, written

STUDY = 'model = "roof_arch"\ncases = "t.csv"\n[parameters]\nA = 0.5\nB = 0.5\nsigma_ci = 1e4\nunit_weight = 20\n'


@pytest.fixture
def folder(tmp_path):
    """A study, its table and its result, which must all come through the test unchanged."""
    written(tmp_path, "Section;Tensile strength (bar)", "S1;1,5")
    (tmp_path / "t.toml").write_text(STUDY)
    (tmp_path / "link").hardlink_to(tmp_path / "t.csv")
    jt.run_study(tmp_path / "t.toml", output=tmp_path / "t.nc").close()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    yield tmp_path
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize("name", ["t.csv", "t.toml", "link"])
def test_a_result_does_not_replace_what_it_was_made_from(name, folder):
    with pytest.raises(jt.InputError, match="it is an input"):
        jt.run_study(folder / "t.toml", output=folder / name)


def test_a_sweep_does_not_replace_the_table_that_its_cases_came_from(folder):
    with pytest.raises(jt.InputError, match="it is an input"):
        jt.sweep("roof_arch", ARCH | jt.read_cases(folder / "t.csv", "roof_arch"), output=folder / "t.csv")


@pytest.mark.parametrize(("name", "kind"), [("t.csv", "case table"), ("t.toml", "study"), ("t.nc", "result")])
def test_an_export_replaces_an_earlier_export_and_no_input(name, kind, folder):
    result = jt.sweep("roof_arch", ARCH)
    with pytest.raises(jt.InputError, match=kind):
        jt.export_csv(result, folder / name)
    jt.export_csv(jt.sweep("roof_arch", ARCH | {"A": [0.3, 0.4]}), folder / "out.csv")
    jt.export_csv(result, folder / "out.csv")
    assert len((folder / "out.csv").read_bytes().splitlines()) == 2


def test_an_export_that_became_a_case_table_is_kept(tmp_path):
    jt.export_csv(jt.sweep("roof_arch", ARCH), tmp_path / "t.csv")
    (tmp_path / "t.toml").write_text('model = "roof_arch"\ncases = "t.csv"')
    with pytest.raises(jt.InputError, match="case table of this result"):
        jt.export_csv(jt.run_study(tmp_path / "t.toml"), tmp_path / "t.csv")


def test_the_export_command_asks_for_a_name_if_its_own_is_in_use(folder):
    run = command("export", "t.nc", cwd=folder)
    assert (run.returncode, "t.csv exists" in run.stderr) == (2, True)
