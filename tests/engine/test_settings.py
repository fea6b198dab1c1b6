"""Runs in the settings that people have: threads, forks, containers, other caches, and code that changes."""

import errno
import importlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import filelock
import jax
import numpy as np
import pytest
from distributed import Client, LocalCluster, get_task_stream

import jaxtunnel as jt
from jaxtunnel import machine, process
from jaxtunnel.core import pool
from jaxtunnel.core.declarations import Requirement
from jaxtunnel.engine import devices
from jaxtunnel.engine.kernel import Kernel
from tests.support import ARCH


def script(code, **environment):
    """What the code prints in a new process."""
    code = f"import os, jax, jax.numpy as jnp, jaxtunnel as jt\nARCH = {ARCH}\n{code}"
    env = os.environ | {name: str(value) for name, value in environment.items()}
    run = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    return run.stdout.split("\n")[:-1]


def test_a_result_that_was_replaced_says_so_and_one_that_was_not_opens_again(tmp_path):
    kept, lost = (jt.sweep("roof_arch", ARCH, output=tmp_path / name) for name in ("kept.nc", "lost.nc"))
    kept.close()
    lost.close()
    jt.sweep("roof_arch", ARCH | {"sigma_t": 200}, output=tmp_path / "lost.nc").close()
    assert kept.height.item() == pytest.approx(15)
    with pytest.raises(OSError, match="was replaced"):
        lost.height.load()


def test_threads_write_and_read_results_side_by_side(tmp_path):
    def height(strength):
        with jt.sweep("roof_arch", ARCH | {"sigma_t": f"{strength} bar"}, output=tmp_path / f"{strength}.nc") as result:
            return result.load().height.item()

    with ThreadPoolExecutor(8) as pool:
        np.testing.assert_allclose(list(pool.map(height, range(1, 41))), 15 * np.arange(1, 41))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_that_is_forked_before_jax_starts_runs_and_one_forked_after_is_told_to_spawn():
    code = """
import signal
for _ in range(2):
    if not os.fork():
        signal.alarm(200)
        try:
            print(round(jt.sweep("roof_arch", ARCH).height.item()), flush=True)
        except jt.InputError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()
    jnp.ones(1)
"""
    before, after = script(code)
    assert (before, "spawn" in after) == ("15", True)


@pytest.mark.parametrize("error", [OSError(errno.ENOLCK, "No locks available"), NotImplementedError()])
def test_a_file_system_without_locks_takes_a_result(error, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    monkeypatch.setattr(os, "environ", dict(os.environ))
    assert jt.sweep("roof_arch", ARCH, output=tmp_path / "r.nc").height == pytest.approx(15)
    assert [path.name for path in tmp_path.iterdir()] == ["r.nc"]


CONTAINERS = {
    "version 2, limited by the job around the step": {
        "cgroup": "0::/job/step",
        "job/step/memory.max": "max",
        "job/memory.max": "900000000",
        "job/memory.current": "850000000",
        "job/memory.stat": "anon 800000000\ninactive_file 50000000",
        "job/cpu.max": "250000 100000",
    },
    "version 1": {
        "cgroup": "4:memory:/docker/1\n3:cpu,cpuacct:/docker/1",
        "memory/memory.limit_in_bytes": "900000000",
        "memory/memory.usage_in_bytes": "800000000",
        "cpu,cpuacct/cpu.cfs_quota_us": "250000",
        "cpu,cpuacct/cpu.cfs_period_us": "100000",
    },
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_containers_limits_count(kind, tmp_path, monkeypatch):
    for name, text in CONTAINERS[kind].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(machine, "_MOUNT", tmp_path)
    monkeypatch.setattr(machine, "_quota", machine._quota.__wrapped__)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert devices.threads() == pool._Pool().size == 3
    with pytest.raises(jt.InputError, match="of memory, and 100 MB is free"):
        jt.sweep("roof_arch", ARCH | {name: {"start": 0.1, "stop": 0.9, "num": 3000} for name in "AB"})


def test_a_kernel_from_jaxs_own_cache_is_not_stored_in_ours(tmp_path):
    code = """
from jaxtunnel.engine import compiling
for folder in "abb":
    os.environ["JAXTUNNEL_CACHE"] = os.environ["JAX_COMPILATION_CACHE_DIR"] + folder
    compiling._loaded.clear()
    print(round(jt.sweep("roof_arch", ARCH).height.item()))
"""
    found = script(code, JAX_COMPILATION_CACHE_DIR=tmp_path / "jax", JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS=0)
    assert found == ["15"] * 3
    assert [len(list(tmp_path.glob(f"jax{folder}/*.kernel"))) for folder in "ab"] == [1, 0]


def test_an_array_that_jax_keeps_out_of_a_program_is_part_of_its_identity():
    code = """
for level in (3.0, 4.0):
    table = jnp.full(500, level)
    print(jt.sweep(lambda x: {"y": table[x.astype(int)]}, {"x": 7}).y.item())
"""
    assert script(code, JAX_USE_SIMPLIFIED_JAXPR_CONSTANTS=1) == ["3.0", "4.0"]


def test_source_that_changed_after_the_import_neither_uses_nor_fills_the_cache(tmp_path, monkeypatch):
    assert jt.sweep("roof_arch", ARCH).height == pytest.approx(15)
    monkeypatch.setenv("JAXTUNNEL_CACHE", str(tmp_path))
    (tmp_path / "edited.py").write_text("")
    monkeypatch.setattr(process, "_SOURCES", [*process._SOURCES, tmp_path / "edited.py"])
    mechanism = jt.roof_arch.mechanism
    monkeypatch.setattr(jt.roof_arch, "mechanism", lambda case: mechanism(case) | {"height": case.B})
    assert jt.sweep("roof_arch", ARCH).height == 0.5
    assert not list(tmp_path.glob("*.kernel"))


def test_a_variant_of_a_built_in_model_does_not_get_its_kernel():
    assert jt.sweep("roof_arch", ARCH).status == jt.Status.OK
    strict = replace(jt.roof_arch, requirements=[Requirement("B must exceed 0.6", lambda case: case.B > 0.6)])
    assert jt.sweep(strict, ARCH).status == jt.Status.INVALID_INPUT


def test_the_batch_is_halved_when_compiling_runs_out_of_memory(monkeypatch):
    tried, compile_ = [], jax.stages.Lowered.compile

    def scarce(lowered, *arguments):
        tried.append(lowered.args_info[0][0].shape[-1])
        if tried[-1] > 4:
            raise jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: out of memory")
        return compile_(lowered, *arguments)

    jt.sweep(lambda x: {"y": x}, {"x": 1})  # XLA is asked once which settings it knows, by compiling
    monkeypatch.setattr(jax.stages.Lowered, "compile", scarce)
    assert jt.sweep(lambda x: {"y": 17 * x}, {"x": [1, 2]}, batch_size=16).y.values.tolist() == [17, 34]
    assert tried == [16, 8, 4]


@pytest.mark.slow
def test_a_cluster_is_kept_busy_and_never_runs_an_outdated_function(tmp_path, monkeypatch):
    (tmp_path / "site_loads.py").write_text("FACTOR = 2\n\ndef load(x):\n    return {'y': FACTOR * x}\n")
    monkeypatch.syspath_prepend(tmp_path)
    module = importlib.import_module("site_loads")
    options = {"n_workers": 1, "threads_per_worker": 48, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        with get_task_stream(client) as stream:
            found = jt.sweep(module.load, {"x": np.arange(192.0)}, batch_size=2, client=client)
        assert (found.y == 2 * found.x).all()
        assert len(stream.data) >= 48

        def negated(x):
            return {"y": jax.pure_callback(np.negative, x, x, vmap_method="expand_dims")}

        assert jt.sweep(negated, {"x": 3}, precision="float32", client=client).y == -3
        module.FACTOR = 5
        with pytest.raises(jt.InputError, match="restart"):
            jt.sweep(module.load, {"x": 1}, client=client)


def test_an_accelerator_has_few_batch_sizes(monkeypatch):
    monkeypatch.setattr(devices, "on_cpu", lambda: False)
    batches = [Kernel(None, None, {}, cases, 256).batch for cases in (1, 7, 90, 1000, 5000, 10**6)]
    assert batches == [1024, 1024, 1024, 1024, 16384, 32768]


@pytest.mark.slow
def test_the_roofs_float32_products_are_not_left_to_a_gpus_reduced_precision():
    def pressure(cohesion):
        given = {"span": 8, "rise": 1, "cover": 15, "friction_angle": 30, "unit_weight": 19}
        return jt.roof(**given, cohesion=cohesion).collapse_pressure

    with jax.enable_x64(False):
        program = jax.jit(jax.grad(pressure)).lower(np.float32(10)).as_text()
    products = [line for line in program.splitlines() if "dot_general" in line]
    assert products
    assert all("HIGHEST" in line for line in products)
