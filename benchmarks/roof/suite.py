"""`roof` against SciPy and Numba, for a tunnel through soil over rock with a water table."""

from collections.abc import Iterator

from benchmarks.harness import Figure, against_loop, against_port, sweep_seconds
from benchmarks.roof import numba_port, scipy_loop
from peers import cases

CASES = cases.roof(2**15)


def one_core() -> Iterator[Figure]:
    ours = sweep_seconds("roof", CASES)
    yield against_loop("roof", CASES, scipy_loop.solve, 40, ours)
    yield against_port("roof", CASES, numba_port.solve, "for each core")


def all_cores() -> Iterator[Figure]:
    yield against_port("roof", CASES, numba_port.solve, "in parallel")
