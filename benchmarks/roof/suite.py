"""`roof` against SciPy and Numba, for a tunnel through soil over rock with a water table."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.harness import Figure, against_loop, against_port, floor, sweep_seconds
from benchmarks.roof import numba_port, scipy_loop

CASES = cases.roof(2**15)
_INVERSIONS = 1400  # of the envelope, for the average case: 140 feet and 35 descents, at 7 nodes a stratum


def one_core() -> Iterator[Figure]:
    ours = sweep_seconds("roof", CASES)
    yield against_loop("roof", CASES, scipy_loop.solve, 40, 1000, ours)
    yield floor(
        "`roof`", ours, {name: n * _INVERSIONS for name, n in {"exp": 3, "log": 3, "div": 9, "sqrt": 1}.items()}
    )


def all_cores() -> Iterator[Figure]:
    yield against_port("roof", CASES, numba_port.solve)
