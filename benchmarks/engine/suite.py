"""What the engine adds to a kernel: time, memory, gradients, and the error of float32."""

import os
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jax
import numpy as np

import jaxtunnel as jt
from benchmarks.harness import BLOCKS, Figure, duration, process, seconds, sweep_seconds, zipped
from jaxtunnel import catalogue
from jaxtunnel.engine import devices
from jaxtunnel.engine.sweep import plan
from peers import cases

COUNTS = {"roof_seepage": 2**18, "roof": 2**16, "face": 2**20}
_IMPORTS = "from benchmarks import harness as h; from peers import cases"
# The peak that the system reports to a parent would include the parent's own.
_WITH_PEAK = "from jaxtunnel.cli import app; app(standalone_mode=False); print(open('/proc/self/status').read())"
_LARGE = """model = "roof_arch"
[parameters]
A = {{ start = 0.1, stop = 0.8, num = {outer} }}
B = {{ start = 0.5, stop = 1, num = 1000 }}
sigma_t = {{ start = 10, stop = 500, num = 1000 }}
sigma_ci = 1e4
unit_weight = 25
"""


def _bare_seconds(model: str, given: cases.Cases) -> float:
    """For each case, of the compiled kernel alone on every core, with its inputs packed beforehand."""
    job = plan(model, zipped(given))
    kernel = job.kernel
    compiled, (rounds, width) = kernel.compiled(job.choices()[0], kernel.batch), kernel.layout(kernel.batch)
    size = job.grid.size // (rounds * width) * rounds * width  # whole calls
    rows, no_words = job.grid.take(job.columns, 0, size), np.zeros((0, rounds, width), np.uint32)
    reals = np.stack([np.broadcast_to(rows[name], size).reshape(-1, rounds, width) for name in kernel.reals], axis=1)
    calls = [jax.device_put(part) for part in reals]

    def call(part: jax.Array) -> object:
        return jax.block_until_ready(compiled(part, no_words, np.int32(rounds)))

    with ThreadPoolExecutor(devices.threads()) as pool:
        return seconds(lambda: list(pool.map(call, calls))) / size


def _kernels(folder: Path) -> Iterator[Figure]:
    for model, count in COUNTS.items():
        given, what = getattr(cases, model)(count), f"`{model}`"
        bare, whole = _bare_seconds(model, given), sweep_seconds(model, given, output=folder / "out.nc")
        detail = f"{duration(whole)} against {duration(bare)}"
        yield Figure(f"{what} to NetCDF", "the bare kernel (share of its speed)", bare / whole, detail)
        code = f"{_IMPORTS}; print(h.sweep_seconds({model!r}, cases.{model}({count // 4})))"
        cores = sorted(os.sched_getaffinity(0))
        one, two = (float(process("-c", code, cores=set(cores[:n]))[1]) for n in (1, 2))
        yield Figure(f"{what} on two cores", "one core", one / two, f"{duration(two)} against {duration(one)}")
        few = {name: values[: count // 8] for name, values in given.items()}
        plain, sloped = (
            sweep_seconds(model, few, outputs=["collapse_pressure"], gradients=by) for by in ([], list(few))
        )
        detail = f"{duration(sloped)} against {duration(plain)}, for {len(few)} parameters"
        yield Figure(f"{what} with its gradient", "without (times the cost)", sloped / plain, detail)


def _out_of_core(folder: Path) -> Iterator[Figure]:
    found = {}
    for outer in (1, 10, 100):  # the first only compiles
        (folder / "large.toml").write_text(_LARGE.format(outer=outer))
        taken, printed = process("-c", _WITH_PEAK, "run", folder / "large.toml", "-o", folder / "large.nc")
        found[outer] = taken, 1024 * int(printed.partition("VmHWM:")[2].split()[0])
    (small, little), (large, much) = found[10], found[100]
    what = "`roof_arch`, 1e8 cases"
    yield Figure(what, "memory in GB", much / 1e9, "the peak of the whole process")
    times, sizes = f"{duration(large)} against {duration(small)}", f"{much / 1e6:.0f} MB against {little / 1e6:.0f} MB"
    yield Figure(what, "1e7 cases (times the time)", large / small, times)
    yield Figure(what, "1e7 cases (times the memory)", much / little, sizes)


def _float32() -> Iterator[Figure]:
    for model in BLOCKS:
        given, name = zipped(getattr(cases, model)(10_000)), catalogue.load(model).outputs[0].name
        single, double = (jt.sweep(model, given, precision=precision) for precision in ("float32", "float64"))
        error = (abs(single[name] - double[name]) / (abs(double[name]) + 0.01 * abs(double[name]).median())).values
        flags = np.any([single[flag] != double[flag] for flag in catalogue.load(model).flags], axis=0)
        detail = f"of {name}; median {np.nanmedian(error):.0e}, worst {np.nanmax(error):.0e}"
        detail += f"; flags differ in {flags.mean():.2%}"
        yield Figure(
            f"`{model}` in float32", "float64 (99th percentile of the error)", np.nanpercentile(error, 99), detail
        )


def all_cores() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        for part in (_kernels, _out_of_core):
            yield from part(Path(folder))
    yield from _float32()
