"""Runs that go to disk, are interrupted, or are spread over devices and workers."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import jaxtunnel as jt
from jaxtunnel.engine.job import Job
from jaxtunnel.storage.pieces import Pieces
from tests.support import command, normal

STUDY = """model = "roof_arch"
batch_size = 256
[parameters]
A = { start = 0.1, stop = 0.8, num = 500 }
B = { distribution = "uniform", low = 0.5, high = 0.9 }
sigma_ci = 1e4
sigma_t = 100
unit_weight = 25
[sampling]
samples = 4001
"""
ROCK = {"A": np.linspace(0.1, 0.8, 64), "B": [0.6, 0.7], "sigma_ci": 1e4, "sigma_t": 100, "unit_weight": 25}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "study.toml"
    path.write_text(STUDY)
    return path, jt.run_study(path)


@pytest.fixture
def interrupted(tmp_path, monkeypatch):
    """An output with an old result, whose new run met a full disk after ten of its 32 pieces."""
    output, save = tmp_path / "out.nc", Pieces.save
    jt.sweep("roof_arch", ROCK | {"sigma_t": 1}, output=output, batch_size=4).close()
    before = output.read_bytes()

    def filling(self, start, results):
        if len(list(self.folder.glob("*.piece"))) == 10:
            raise OSError(errno.ENOSPC, "No space left on device")
        save(self, start, results)

    with monkeypatch.context() as patch:
        patch.setattr(Pieces, "save", filling)
        with pytest.raises(OSError, match="No space"):
            jt.sweep("roof_arch", ROCK, output=output, batch_size=4)
    assert output.read_bytes() == before
    computed, compute = [], Job.compute
    monkeypatch.setattr(Job, "compute", lambda self, *span: computed.append(span) or compute(self, *span))
    return output, computed


def test_a_run_goes_on_from_its_pieces_and_recomputes_damaged_ones(interrupted):
    output, computed = interrupted
    first, second, third, fourth = sorted(output.parent.glob("*/*.piece"))[:4]
    first.write_bytes(first.read_bytes()[:20])
    second.write_bytes(bytes(8) + second.read_bytes()[8:])
    shutil.copy(third, fourth)
    result = jt.sweep("roof_arch", ROCK, output=output, batch_size=4)
    assert len(computed) == 32 - 10 + 3
    xr.testing.assert_identical(result, jt.sweep("roof_arch", ROCK, batch_size=4))
    assert list(output.parent.iterdir()) == [output]


def test_pieces_of_another_study_are_not_mixed_in(interrupted):
    output, computed = interrupted
    result = jt.sweep("roof_arch", ROCK | {"sigma_t": 50}, output=output, batch_size=4)
    assert len(computed) == 32
    np.testing.assert_allclose(result.height.isel(A=0), [2 * 1.6 / 0.6, 2 * 1.7 / 0.7])


def test_a_notebook_keeps_the_old_result_and_the_new_one_is_lazy(tmp_path):
    old = jt.sweep("roof_arch", ROCK, output=tmp_path / "out.nc")
    plain = xr.open_dataset(tmp_path / "out.nc")
    new = jt.sweep("roof_arch", ROCK | {"sigma_t": 200}, output=tmp_path / "out.nc")
    assert not new.height.variable._in_memory
    np.testing.assert_allclose(new.height, 2 * old.height)
    np.testing.assert_allclose(new.height, 2 * plain.height)


def test_a_run_too_large_for_the_disk_is_refused_at_once(tmp_path):
    wide = {name: {"start": 0.1, "stop": 1, "num": 9 * 10**5} for name in "AB"}
    with pytest.raises(jt.InputError, match="TB of disk"):
        jt.sweep("roof_arch", ROCK | wide, output=tmp_path / "out.nc")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_runs_killed_at_random_moments_finish_with_the_same_cube(study, tmp_path):
    (path, expected), output, rng = study, tmp_path / "out.nc", np.random.default_rng(0)
    words = [sys.executable, "-m", "jaxtunnel", "run", path, "-o", output]
    for blow in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        wanted = len(list(tmp_path.glob("*/*.piece"))) + rng.integers(1, 6)
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
            while len(list(tmp_path.glob("*/*.piece"))) < wanted and run.poll() is None:
                time.sleep(0.001)
            run.send_signal(signal.SIGSTOP)
            if not output.exists():
                with pytest.raises(jt.InputError, match="another run"):
                    jt.run_study(path, output=output)
            run.send_signal(blow)
            run.send_signal(signal.SIGCONT)
            assert b"Traceback" not in run.communicate()[1]
    xr.testing.assert_identical(jt.run_study(path, output=output), expected)


@pytest.mark.slow
def test_four_devices_give_the_same_cube(study, tmp_path):
    path, expected = study
    run = command("run", path, "-o", tmp_path / "out.nc", env={"JAX_NUM_CPU_DEVICES": "4"})
    assert "4 x cpu" in run.stdout, run.stderr
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out.nc"), expected)


@pytest.mark.slow
def test_a_cluster_gives_the_same_results_even_if_a_worker_dies(study, tmp_path, monkeypatch):
    path, expected = study
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        victims, save = list(client.run(os.getpid).values())[:1], Pieces.save

        def killing(self, start, results):
            if victims and start > 0:
                os.kill(victims.pop(), signal.SIGKILL)
            save(self, start, results)

        monkeypatch.setattr(Pieces, "save", killing)
        xr.testing.assert_equal(jt.run_study(path, output=tmp_path / "a.nc", client=client), expected)
        assert not victims

        run = command("run", path, "-o", tmp_path / "b.nc", "--scheduler", cluster.scheduler_address)
        assert "Dask" in run.stdout, run.stderr
        xr.testing.assert_equal(xr.load_dataset(tmp_path / "b.nc"), expected)

        question = (lambda x: {"g": 1 - x}, {"x": normal(0, [1, 2])})
        answers = [jt.reliability(*question, failure="g < 0", method="monte_carlo", client=c) for c in (client, None)]
        xr.testing.assert_equal(*answers)


def test_a_run_goes_on_from_pieces_of_another_size(interrupted, monkeypatch):
    output, computed = interrupted
    monkeypatch.setattr(Job, "piece_size", lambda *_: 7)
    result = jt.sweep("roof_arch", ROCK, output=output, batch_size=4)
    assert sum(stop - start for start, stop in computed) == 128 - 10 * 4
    xr.testing.assert_identical(result, jt.sweep("roof_arch", ROCK, batch_size=4))
