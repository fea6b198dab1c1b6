"""`roof_seepage` against SciPy, diffrax and Numba."""

from collections.abc import Iterator

import jaxtunnel as jt
from benchmarks import cases
from benchmarks.harness import (
    Figure,
    against_loop,
    against_port,
    agreement,
    duration,
    floor,
    seconds,
    sweep_seconds,
    zipped,
)
from benchmarks.roof_seepage import diffrax_peer, numba_port, scipy_loop
from jaxtunnel.mechanisms.roof_seepage.block import COARSE, FINE

CASES = cases.roof_seepage(100_000)
_STAGES = 4 * (12 * COARSE + 3.5 * FINE)  # of the average case: 12 coarse shots, and 3.5 fine ones


def one_core() -> Iterator[Figure]:
    ours = sweep_seconds("roof_seepage", CASES)
    yield against_loop("roof_seepage", CASES, scipy_loop.solve, 40, 10_000, ours)
    few = {name: values[:256] for name, values in CASES.items()}
    theirs = seconds(lambda: diffrax_peer.solve(few), repeats=1) / 256
    agrees = agreement(jt.sweep("roof_seepage", zipped(few)), diffrax_peer.solve(few))
    detail = f"{duration(ours)} against {duration(theirs)}; {agrees}"
    yield Figure("`roof_seepage`", "diffrax with optimistix, for each core", theirs / ours, detail, at_least=10)
    yield floor("`roof_seepage`", ours, {"exp": _STAGES, "log": _STAGES, "div": 4 * _STAGES})


def all_cores() -> Iterator[Figure]:
    yield against_port("roof_seepage", CASES, numba_port.solve)
