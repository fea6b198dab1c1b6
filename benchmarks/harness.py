"""What every suite shares.

A suite is a package of `benchmarks` with a module `suite`. That may define `one_core()` and
`all_cores()`, which yield `Figure`s. Each is run in a fresh float64 process, with those cores.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
import xarray as xr

import jaxtunnel as jt
from jaxtunnel import catalogue
from peers.cases import Cases, rows

BLOCKS = [name for name in catalogue.names() if not catalogue.load(name).host]


class Figure(NamedTuple):
    """One row of the report."""

    what: str
    against: str
    value: float
    detail: str  # the two measurements, the number of cases, and how well the answers agree

    def row(self) -> str:
        value = f"{float(f'{self.value:.2g}'):,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"| {self.what} | {self.against} | {value} | {self.detail} |"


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


def process(*words: object, cores: set[int] | None = None, **environment: str) -> tuple[float, str]:
    """The wall time of a Python process, and what it printed."""
    pinned = ["taskset", "-c", ",".join(map(str, cores))] if cores else []
    start, command = time.perf_counter(), [*pinned, sys.executable, *map(str, words)]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment, check=True)
    return time.perf_counter() - start, run.stdout


def zipped(cases: Cases) -> dict[str, xr.DataArray]:
    """Equally long arrays as the parameters of one list of cases, for `jt.sweep`."""
    return {name: xr.DataArray(values, dims="case") for name, values in cases.items()}


def sweep_seconds(model: str, cases: Cases, options: Mapping[str, Any] | None = None, **keywords: Any) -> float:
    """The wall time for each case of a whole `jt.sweep`, once it has compiled."""
    parameters = {**zipped(cases), **(options or {})}
    return seconds(lambda: jt.sweep(model, parameters, **keywords)) / len(next(iter(cases.values())))


def duration(time_in_seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if time_in_seconds >= size:
            return f"{time_in_seconds / size:.3g} {unit}"
    return f"{time_in_seconds / 1e-9:.3g} ns"


def against_loop(model: str, cases: Cases, solve: Callable[..., Mapping[str, Any]], count: int, ours: float) -> Figure:
    """`ours`, a time for each case, against a loop over the first `count` cases, with the worst difference."""
    few = {name: values[:count] for name, values in cases.items()}
    answers = [solve(**row) for row in rows(few)]
    each = float(np.mean([seconds(partial(solve, **row), repeats=2, warm_up=False) for row in rows(few)]))
    names = {name for answer in answers for name in answer} - {"regime"}
    theirs = {name: np.array([answer.get(name, np.nan) for answer in answers]) for name in names}
    detail = f"{duration(ours)} against {duration(each)}; {agreement(jt.sweep(model, zipped(few)), theirs)}"
    return Figure(f"`{model}`", "a SciPy loop, for each core", each / ours, detail)


def against_port(model: str, cases: Cases, solve: Callable[[Cases], Mapping[str, Any]], cores: str) -> Figure:
    """The two take turns, so that the machine's drift falls on both. Each is given its least time."""
    parameters, count = zipped(cases), len(next(iter(cases.values())))
    agrees = agreement(jt.sweep(model, parameters), solve(cases))
    runs = partial(jt.sweep, model, parameters), partial(solve, cases)
    ours, theirs = np.min([[seconds(run, 1, warm_up=False) for run in runs] for _ in range(5)], axis=0) / count
    detail = f"{duration(ours)} against {duration(theirs)}; {agrees}"
    return Figure(f"`{model}`", f"its Numba port, {cores}", theirs / ours, detail)


def agreement(ours: xr.Dataset, theirs: Mapping[str, Any]) -> str:
    """The share of values that agree to 1e-4, of themselves plus 1 kPa or 1 m, where we have one."""
    close = [
        (np.abs(np.asarray(values) - ours[name].values) <= 1e-4 * (np.abs(ours[name].values) + 1))[ours[name].notnull()]
        for name, values in theirs.items()
    ]
    return f"{np.concatenate(close).mean():.1%} of values within 1e-4"
