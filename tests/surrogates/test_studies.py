import numpy as np
import pytest
from scipy.stats import norm

import jaxtunnel as jt
from jaxtunnel.study.file import read_study
from tests.support import command

STUDY = """# Arches
model = "roof_arch"

[surrogate]
over = { sigma_t = [50, 200], unit_weight = [18, 28] }
solves = 80
outputs = ["height"]

[parameters]
A = 0.5
B = 0.7
sigma_ci = { formula = "100 * sigma_t" }
sigma_t = { distribution = "normal", mean = 110, std = 15 }
unit_weight = [20, 25]

[reliability]
failure = "height > 22 * B"
"""


def study(folder, *changes):
    text = STUDY
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "s.toml").write_text(text, "utf-8")
    return folder / "s.toml"


@pytest.mark.slow
def test_a_study_fits_runs_and_keeps_its_surrogate_for_the_next_run(tmp_path):
    with pytest.warns(jt.CautionWarning, match=f"{norm.cdf(-4):.2g} lies outside") as caught:
        found = jt.run_study(study(tmp_path), output=tmp_path / "r.nc").load()
    assert len(caught) == 1
    np.testing.assert_allclose(found.reliability_index, (22 * 0.49 / 1.7 * found.unit_weight - 110) / 15, atol=0.01)
    assert found.attrs["title"] == "Arches"
    written = (tmp_path / "r.surrogate.nc").stat().st_mtime_ns
    jt.run_study(study(tmp_path, ("[20, 25]", "[21, 24]")), output=tmp_path / "r.nc").close()
    assert (tmp_path / "r.surrogate.nc").stat().st_mtime_ns == written


def test_the_probability_outside_follows_a_formula(tmp_path):
    by_formula = 'unit_weight = { formula = "sigma_t / 5" }'
    words = read_study(study(tmp_path, ("unit_weight = [20, 25]", by_formula), ("std = 15", "std = 10"))).job.attributes
    assert f"unit_weight {norm.cdf(-2) + norm.cdf(-3):.2g}" in words["surrogate_coverage"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("std = 15", "std = 60", f"{norm.cdf(-1) + norm.cdf(-1.5):.2g} lies outside"),
        ("[20, 25]", "[20, 30]", "unit_weight takes a value outside"),
        ("A = 0.5", "A = [0.4, 0.5]", "A has more than one value"),
        ("unit_weight = [20, 25]", "", "unit_weight has a range in .surrogate., and no value"),
        ("height >", "heigth >", "Did you mean 'height'"),
        ("solves =", "solve =", "Did you mean 'solves'"),
        ("A = 0.5", "A = 0.5\ncolour = 1", "colour"),
    ],
)
def test_a_fault_shows_before_any_solve(old, new, message, tmp_path):
    with pytest.raises(jt.InputError, match=message):
        read_study(study(tmp_path, (old, new)))


@pytest.mark.slow
def test_the_summary_gives_the_error_and_the_check_of_a_design(tmp_path):
    design = '"height > limit"\nover = { limit = [12, 21] }\ntarget = { reliability_index = 3 }'
    run = command("run", study(tmp_path, ('"height > 22 * B"', design)), "-o", "r.nc", cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    for words in ("status: 2 ok", "no bound", "surrogate_error: ", "solved at 2 of 2 design points"):
        assert words in run.stdout
