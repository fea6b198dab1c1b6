import shutil
import subprocess

import numpy as np
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker

import jaxtunnel as jt
from jaxtunnel.storage.netcdf import open_result
from tests.support import DATA, normal

RING = {"offset": [0, 5], "radius": 5, "depth": [10, 20], "convergence": 0.02, "tan_beta": 0.9}
ROCK = {"A": 0.5, "B": [0.6, 0.7], "sigma_ci": 1e4, "sigma_t": normal(100, 5), "unit_weight": normal(25, 1)}
LABELLED = xr.DataArray([1, 2], {"borehole": ("case", ["Süd", "Nord"])}, "case")
RESULTS = {
    "options": lambda path: jt.sweep(
        "ground_movement", RING | {"method": ["exact", "simplified"]}, output=path, gradients=["depth"]
    ),
    "samples": lambda path: jt.sweep("roof_arch", ROCK | {"support": LABELLED}, samples=5, output=path),
    "function": lambda path: jt.sweep(
        lambda delay, wet: {"y": delay}, {"delay": ["0 s", "1 s"], "wet": [False, True]}, output=path
    ),
    "sensitivity": lambda path: jt.sensitivity("roof_arch", ROCK, of="height", method="morris", output=path),
    "reliability": lambda path: jt.reliability("roof_arch", ROCK, failure="height < 8", output=path),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_results_follow_cf_and_open_anywhere(kind, tmp_path):
    path, report = tmp_path / "result.nc", tmp_path / "report.txt"
    RESULTS[kind](path).close()
    result = xr.load_dataset(path)
    assert all({"units", "long_name"} <= variable.attrs.keys() for variable in result.variables.values())
    assert result.status.flag_meanings == "ok invalid_input not_converged"
    xr.testing.assert_identical(result, RESULTS[kind](None))
    CheckSuite.load_all_available_checkers()
    passed, _ = ComplianceChecker.run_checker(str(path), ["cf:1.11"], 0, "lenient", output_filename=str(report))
    assert passed, report.read_text()
    if not shutil.which("ncdump"):
        pytest.skip("ncdump is not installed")
    assert "jaxtunnel_format = 1" in subprocess.run(["ncdump", path], capture_output=True, text=True).stdout


def test_files_of_format_1_still_open_and_run():
    stored = open_result(DATA / "format_1" / "result.nc")
    again = jt.run_study(DATA / "format_1" / "study.toml")
    assert stored.study == again.study
    xr.testing.assert_allclose(stored, again)
    np.testing.assert_allclose(
        stored.height, 1.7 * stored.sigma_t / (0.7 * stored.unit_weight.broadcast_like(stored.height))
    )


def test_a_newer_format_is_refused(tmp_path):
    xr.Dataset(attrs={"jaxtunnel_format": 99}).to_netcdf(tmp_path / "new.nc")
    with pytest.raises(jt.InputError, match="upgrade"):
        open_result(tmp_path / "new.nc")
