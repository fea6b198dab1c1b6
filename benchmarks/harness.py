"""What every suite shares.

A suite is a package of `benchmarks` with a module `suite`. That may define `one_core()` and
`all_cores()`, which yield `Figure`s. Each is run in a fresh float64 process, with those cores.
"""

import time
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr

import jaxtunnel as jt
from jaxtunnel.numerics.elementary import log

Cases = Mapping[str, np.ndarray]


class Figure(NamedTuple):
    """One row of the report."""

    what: str
    against: str
    value: float
    detail: str  # the two measurements, the number of cases, and how well the answers agree
    at_least: float | None = None
    at_most: float | None = None


def seconds(run: Callable[[], Any], repeats: int = 3, warm_up: bool = True) -> float:
    """The least wall time of `run`, after a first call that may compile."""
    if warm_up:
        jax.block_until_ready(run())
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        jax.block_until_ready(run())
        times.append(time.perf_counter() - start)
    return min(times)


def zipped(cases: Cases) -> dict[str, xr.DataArray]:
    """Equally long arrays as the parameters of one list of cases, for `jt.sweep`."""
    return {name: xr.DataArray(values, dims="case") for name, values in cases.items()}


def sweep_seconds(
    model: str, cases: Cases, options: Mapping[str, Any] | None = None, **keywords: Any
) -> float:
    """The wall time for each case of a whole `jt.sweep`, once it has compiled."""
    parameters = {**zipped(cases), **(options or {})}
    return seconds(lambda: jt.sweep(model, parameters, **keywords)) / len(next(iter(cases.values())))


def duration(time_in_seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if time_in_seconds >= size:
            return f"{time_in_seconds / size:.3g} {unit}"
    return f"{time_in_seconds / 1e-9:.3g} ns"


def floor(what: str, time_for_each_case: float, operations: Mapping[str, float]) -> Figure:
    """A kernel's time against that of its expensive operations alone, counted for one case."""
    least = sum(count * _operation_seconds(name) for name, count in operations.items())
    counts = ", ".join(f"{count:,.0f} {name}" for name, count in operations.items())
    detail = f"{duration(time_for_each_case)} against {duration(least)}: {counts}"
    return Figure(what, "its floor (times the cost)", time_for_each_case / least, detail)


_OPERATIONS: dict[str, Callable[[jax.Array], jax.Array]] = {
    "exp": lambda x: jnp.exp(-x),
    "log": lambda x: log(x + 2),
    "sqrt": lambda x: jnp.sqrt(x + 2),
    "div": lambda x: 3 / (x + 2),
    "sin": jnp.cos,
    "atan": lambda x: jnp.arctan(x + 2),
    "erf": lambda x: jax.lax.erf(x + 0.2),
}


@cache
def _operation_seconds(name: str) -> float:
    """The cost of one float64 operation on data that stays in the cache, compiled as a sweep is."""
    from jaxtunnel.engine.compiling import compile_tuned

    lanes, rounds = 4096, 2000
    x = jnp.linspace(0.5, 1.5, lanes)
    loop = jax.jit(lambda x: jax.lax.fori_loop(0, rounds, lambda _, y: _OPERATIONS[name](y), x))
    compiled = compile_tuned(loop.lower(x))
    return seconds(lambda: compiled(x)) / (lanes * rounds)
