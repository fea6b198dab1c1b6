import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import xarray as xr

from jaxtunnel.engine import devices
from tests.support import ROOT, command

ARCH = ["roof_arch", "A=0.5", "B=0.7", "sigma_ci=10MPa", "sigma_t=100", "unit_weight=25"]


def test_solve_prints_json_and_draws_the_block(tmp_path):
    run = command("solve", *ARCH, "--json", "--plot", cwd=tmp_path)
    assert json.loads(run.stdout)["height"] == pytest.approx(9.7143, abs=1e-4)
    assert (tmp_path / "roof_arch.png").read_bytes().startswith(b"\x89PNG")


def test_an_example_is_copied_run_plotted_and_exported(tmp_path):
    assert "liu2021_table1" in command("examples").stdout
    command("examples", "liu2021_table1", cwd=tmp_path)
    assert command("examples", "liu2021_table1", cwd=tmp_path).returncode == 2
    dry = command("run", "liu2021_table1.toml", "--dry-run", cwd=tmp_path).stdout
    assert all(words in dry for words in ("5 cases", "bytes", "estimated time"))
    assert not (tmp_path / "results").exists()
    summary = command("run", "liu2021_table1.toml", cwd=tmp_path).stdout
    assert all(words in summary for words in ("5 ok", "5 deep", "on cpu, in float64"))
    for verb, suffix in (("plot", ".png"), ("export", ".csv")):
        command(verb, "results/liu2021_table1.nc", cwd=tmp_path)
        assert (tmp_path / "results" / f"liu2021_table1{suffix}").stat().st_size > 100


def test_models_shows_units_and_ranges():
    assert "> 0 and <= 1" in command("models", "roof_seepage").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "fase"], "Did you mean 'face'"),
        (["solve", *ARCH, "support"], "name=value"),
        (
            ["solve", "ground_movement", "offset=0", "radius=5", "depth=4", "convergence=0", "tan_beta=1"],
            "depth must exceed",
        ),
        (["run", "none.toml"], "none.toml: there is no such file"),
        (["plot", ROOT / "README.md"], "not a NetCDF file"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(words, message, tmp_path):
    run = command(*words, cwd=tmp_path)
    assert (run.returncode, len(run.stderr.splitlines())) == (2, 1)
    assert message in run.stderr


def test_an_idle_gpu_is_reported(monkeypatch):
    monkeypatch.delenv("JAX_PLATFORMS", raising=False)
    monkeypatch.setattr(devices, "which", lambda name: name)
    monkeypatch.setattr(devices, "on_cpu", lambda: True)
    assert "NVIDIA" in devices.idle_gpu_warning()


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout_it_runs_a_study(source, tmp_path):
    def call(*words):
        subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)

    if source == "wheel":
        call(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        (requirement,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists() and shutil.which("git"):
        requirement = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    # The new environment borrows this one's libraries, but not its link to the checkout.
    venv.create(tmp_path / "env")
    python = tmp_path / "env" / "bin" / "python"
    call(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", requirement)
    (site,) = (tmp_path / "env").glob("lib/*/site-packages")
    Path(site, "libraries.pth").write_text(sysconfig.get_path("purelib"))
    call(python.with_name("jaxtunnel"), "examples", "liu2021_table1")
    call(python.with_name("jaxtunnel"), "run", "liu2021_table1.toml", "-o", "out.nc")
    assert xr.load_dataset(tmp_path / "out.nc").height.sel(B=0.5) == pytest.approx(12)
