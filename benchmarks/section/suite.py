"""`section` against uniform refinement with the same solver, on two cores, with gradients, and in memory."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil

import jaxtunnel as jt
from benchmarks.harness import Figure, duration, zipped
from benchmarks.section import uniform
from jaxtunnel.mechanisms.section import numbers_of
from jaxtunnel.mechanisms.section.site import Site

_SOIL = ("cover", "cohesion", "friction_angle")
_CIRCLES = [(10, 0, 35), (10, 5, 30), (20, 10, 25), (30, 20, 20), (20, 60, 0)]
_TUNNEL = {"diameter": 10.0, "unit_weight": 20.0}


def _timed(parameters: dict[str, Any], **keywords: Any) -> float:
    """Answers are remembered, so no case is timed twice. An easy one first compiles, and starts the workers."""
    jt.sweep("section", parameters | {"target_gap": [1, 0.9]} | dict.fromkeys(_SOIL, 20), **keywords)
    begun = time.perf_counter()
    assert (jt.sweep("section", parameters, **keywords).gap <= 0.02).all()
    return time.perf_counter() - begun


def _ordinary(count: int) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    drawn = (rng.uniform(low, high, count) for low, high in ((8, 30), (2, 20), (20, 38)))
    return _TUNNEL | zipped(dict(zip(_SOIL, drawn, strict=True)))


def one_core() -> Iterator[Figure]:
    ours, peers = [], {1: [], 2: []}
    for values in _CIRCLES:
        case = _TUNNEL | dict(zip(_SOIL, map(float, values), strict=True))
        ours.append(_timed(case))
        numbers = numbers_of(jt.section.case(case, (("blowout", False),))[0])
        for degree, reached in peers.items():
            reached.append(uniform.reach_gap(Site.of({name: float(v) for name, v in numbers.items()}), degree, 0.02))
    for name, reached in zip(("linear", "quadratic"), peers.values(), strict=True):
        seconds, triangles, gaps = np.transpose(reached)
        detail = f"{duration(np.mean(ours))} against {duration(seconds.mean())}, on {triangles.mean():,.0f} triangles"
        detail += (
            f" with gaps up to {gaps.max():.1%}; case by case {min(seconds / ours):.2g} to {max(seconds / ours):.2g}"
        )
        yield Figure(
            "`section` to a gap of 2%",
            f"{name} stresses on a uniformly refined mesh",
            seconds.sum() / sum(ours),
            detail,
        )
    by = [*_SOIL, *_TUNNEL]
    plain, sloped = _timed(_ordinary(6)) / 6, _timed(_ordinary(6), gradients=by) / 6
    detail = f"{duration(sloped)} against {duration(plain)}, for {len(by)} parameters"
    yield Figure("`section` with its gradient", "without (times the cost)", sloped / plain, detail)


def all_cores() -> Iterator[Figure]:
    code, cores, times = (
        "from benchmarks.section.suite import _ordinary, _timed; print(_timed(_ordinary(24)) / 24)",
        [],
        [],
    )
    for core in sorted(os.sched_getaffinity(0))[:2]:
        cores.append(str(core))
        times.append(float(subprocess.check_output(["taskset", "-c", ",".join(cores), sys.executable, "-c", code])))
    yield Figure(
        "`section` on two cores", "one core", times[0] / times[1], f"{duration(times[1])} against {duration(times[0])}"
    )

    begun = time.perf_counter()
    jt.sweep("section", _TUNNEL | {"cover": 20, "sigma_ci": 1000, "mi": 5, "gsi": 15, "target_gap": 1e-5})
    statuses = [Path(f"/proc/{worker.pid}/status").read_text() for worker in psutil.Process().children()]
    peak = max(1024 * int(status.partition("VmHWM:")[2].split()[0]) for status in statuses)
    detail = f"its peak, in rock, on a case that uses every element; that takes {duration(time.perf_counter() - begun)}"
    yield Figure("a worker of `section`", "memory in GB", peak / 1e9, detail)
