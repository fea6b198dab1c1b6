"""A model that is solved on the host, in the engine and in every analysis."""

import os
import signal
import subprocess
import sys
import time
import warnings

import jax
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import jaxtunnel as jt
from jaxtunnel import machine
from jaxtunnel.engine import forecast
from jaxtunnel.engine.job import Job
from tests.engine import host_models
from tests.support import lognormal, normal

pytestmark = pytest.mark.usefixtures("unoptimised")

HEADINGS = """model = "heading"
[parameters]
diameter = 8
cover = 12
unit_weight = 20
cohesion = { start = 0, stop = 14, num = 8 }
friction_angle = 30
elements = 150
"""
STUDY = """model = "section"
[parameters]
diameter = 10
cover = 12
unit_weight = 20
friction_angle = 28
cohesion = { start = 0, stop = 10, num = 8 }
target_gap = 1
"""


@pytest.fixture
def log(tmp_path):
    return tmp_path / "solves.txt"


@pytest.fixture
def model(log):
    return host_models.model(log)


def solves(log):
    return [line.split() for line in log.read_text().splitlines()]


def test_a_case_and_its_gradient_take_one_solve_and_a_bad_case_none(model, log):
    result = jt.sweep(model, {"x": [-1, 1, 2, 3], "a": {"formula": "x"}, "b": 0}, gradients=["x", "b"])
    assert len(solves(log)) == 3
    assert result.status.values.tolist() == [1, 0, 0, 0]
    np.testing.assert_allclose(result.d_y_d_b, [np.nan, -1, -2, -3])
    np.testing.assert_allclose(result.d_y_d_x, [np.nan, 1, 1, 1])


def test_every_core_has_a_worker_under_a_sweep_and_under_vmap(model, log):
    count = 3 * machine.cores()
    jt.sweep(model, {"a": np.arange(1, count + 1) / count, "b": 0, "pause": 0.3})
    jax.vmap(lambda a: model(a=a, b=1, pause=0.3).y)(np.arange(1, count + 1) / count).block_until_ready()
    for part in (solves(log)[:count], solves(log)[count:]):
        assert len({worker for worker, *_ in part}) >= min(machine.cores(), 2)


def test_a_crash_a_hang_and_a_failure_each_flag_their_own_case(log, caplog):
    odd = [host_models.CRASHES, host_models.HANGS, host_models.GIVES_UP]
    result = jt.sweep(host_models.model(log, time_limit=4), {"a": [1, *odd, host_models.PRINTS, 2], "b": 0})
    assert result.status.values.tolist() == [0, 2, 2, 2, 0, 0]
    np.testing.assert_allclose(result.y, [1, np.nan, np.nan, np.nan, host_models.PRINTS, 2], rtol=0.003)
    assert all(cause in caplog.text for cause in ("ended with status", "over 4 s", "no luck"))


def test_a_caution_counts_its_cases_even_if_no_output_is_kept(model):
    with pytest.warns(jt.CautionWarning, match="In 2 of 3 cases y is large"):
        jt.sweep(model, {"a": [1, 3, 4], "b": 0}, outputs=[])


def test_a_function_that_calls_it_is_not_padded_or_batched(model, log, monkeypatch):
    spans, compute = [], Job.compute
    monkeypatch.setattr(Job, "compute", lambda self, *span: spans.append(span) or compute(self, *span))
    result = jt.sweep(lambda a: {"twice": 2 * model(a=a, b=0).y}, {"a": [1, 2, 3]})
    np.testing.assert_allclose(result.twice, [2, 4, 6], rtol=0.003)
    assert len(spans) == len(solves(log)) == 3


def test_a_run_of_hours_says_so_before_its_first_solve(model, log):
    with warnings.catch_warnings():
        warnings.simplefilter("error", jt.CautionWarning)
        with pytest.raises(jt.CautionWarning, match=r"1,000,000 solves, or roughly [\d.]+ (hours|days)"):
            jt.reliability(model, {"a": 1, "b": normal(0, 1)}, failure="y > 9", method="monte_carlo", samples=10**6)
    assert not log.exists()


def test_a_run_that_proves_slow_says_so_too(model, monkeypatch):
    clock = iter(range(0, 10**6, 1000))
    monkeypatch.setattr(forecast, "time", type("Clock", (), {"monotonic": lambda: next(clock)}))
    with pytest.warns(jt.CautionWarning, match="pace so far, this run needs roughly 2.5 hours") as caught:
        jt.sweep(model, {"a": np.linspace(0.1, 1, 10), "b": 0})
    assert len(caught) == 1


def test_a_second_derivative_is_refused(model):
    with pytest.raises(jt.InputError, match="first derivatives only"):
        jax.hessian(lambda b: model(a=1, b=b).y)(0.5)


@pytest.mark.parametrize("method", ["form", "sorm", "importance", "monte_carlo", "subset"])
def test_reliability_accepts_its_roughness(model, log, method):
    samples = {"importance": 300, "monte_carlo": 1000, "subset": 1000}.get(method)
    given = {"a": lognormal(1, 0.3), "b": normal(0, 0.4)}
    result = jt.reliability(model, given, failure="y > 2", method=method, samples=samples)
    exact = (np.log(2) + np.log(1.09) / 2) / np.sqrt(np.log(1.09) + 0.16)  # since log y is normal
    if samples:
        assert result.reliability_index_low < exact < result.reliability_index_high
    else:
        assert result.reliability_index == pytest.approx(exact, abs=0.02)
        assert len(solves(log)) < 15
    assert method != "monte_carlo" or len(solves(log)) == 1000


def test_design_and_optimisation_accept_its_roughness(model, log):
    met = jt.optimize(model, {"a": 3}, over={"b": [0, 4]}, target={"y": [0.5, 1, 9]})
    np.testing.assert_allclose(met.b, [np.log(6), np.log(3), np.nan], atol=0.01)
    assert len(solves(log)) < 50
    assert jt.optimize(model, {"a": 3}, over={"b": [0, 4]}, minimize="y").b == 4
    asked = {"failure": "y > 2", "over": {"a": [0.1, 2]}, "target": {"reliability_index": 2}}
    assert jt.reliability(model, {"b": normal(0, 0.4)}, **asked).a == pytest.approx(2 * np.exp(-0.8), rel=0.01)


@pytest.mark.parametrize(("method", "measure"), [("sobol", "ST"), ("morris", "mu_star"), ("dgsm", "dgsm")])
def test_sensitivity_gives_what_it_does_for_the_same_function_in_jax(model, method, measure):
    given, asked = {"a": lognormal(1, 0.3), "b": normal(0, 0.4)}, {"method": method, "samples": 64}
    smooth = jt.sensitivity(lambda a, b: {"y": a * jax.numpy.exp(-b)}, given, **asked)
    np.testing.assert_allclose(jt.sensitivity(model, given, **asked)[measure], smooth[measure], rtol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("study", [STUDY, HEADINGS], ids=["section", "heading"])
def test_a_killed_study_loses_no_finished_case_and_a_cluster_gives_the_same(study, tmp_path, monkeypatch):
    path, output = tmp_path / "study.toml", tmp_path / "out.nc"
    path.write_text(study)
    for blow, wanted in ((signal.SIGKILL, 1), (signal.SIGINT, 4)):
        words = [sys.executable, "-m", "jaxtunnel", "run", path, "-o", output]
        with subprocess.Popen(words, stderr=subprocess.PIPE, start_new_session=True) as run:
            while len(list(tmp_path.glob("*/*.piece"))) < wanted and run.poll() is None:
                time.sleep(0.005)
            (os.kill if blow == signal.SIGKILL else os.killpg)(run.pid, blow)
            assert b"Traceback" not in run.communicate(timeout=60)[1]  # which waits for its workers to end, too
    finished, spans, compute = len(list(tmp_path.glob("*/*.piece"))), [], Job.compute
    monkeypatch.setattr(Job, "compute", lambda self, *span: spans.append(span) or compute(self, *span))
    result = jt.run_study(path, output=output)
    assert len(spans) == 8 - finished <= 4
    assert (result.status == jt.Status.OK).all()
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        xr.testing.assert_allclose(jt.run_study(path, client=client), result)
