"""`roof_seepage` against SciPy, diffrax and Numba."""

from collections.abc import Iterator

import jaxtunnel as jt
from benchmarks.harness import (
    Figure,
    against_loop,
    against_port,
    agreement,
    duration,
    seconds,
    sweep_seconds,
    zipped,
)
from benchmarks.roof_seepage import diffrax_peer, numba_port
from peers import cases, roof_seepage_scipy

CASES = cases.roof_seepage(100_000)


def one_core() -> Iterator[Figure]:
    ours = sweep_seconds("roof_seepage", CASES)
    yield against_loop("roof_seepage", CASES, roof_seepage_scipy.solve, 40, ours)
    yield against_port("roof_seepage", CASES, numba_port.solve, "for each core")
    few = {name: values[:256] for name, values in CASES.items()}
    theirs = seconds(lambda: diffrax_peer.solve(few), repeats=1) / 256
    agrees = agreement(jt.sweep("roof_seepage", zipped(few)), diffrax_peer.solve(few))
    detail = f"{duration(ours)} against {duration(theirs)}; {agrees}"
    yield Figure("`roof_seepage`", "diffrax with optimistix, for each core", theirs / ours, detail)


def all_cores() -> Iterator[Figure]:
    yield against_port("roof_seepage", CASES, numba_port.solve, "in parallel")
