"""The settlement, axisymmetric and seismic roofs against SciPy."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.floors import floor
from benchmarks.harness import Figure, against_loop, sweep_seconds
from benchmarks.papers import scipy_loops


def one_core() -> Iterator[Figure]:
    for model in ("roof_settlement", "roof_axisymmetric", "roof_seismic"):
        given = getattr(cases, model)(50_000)
        ours = sweep_seconds(model, given)
        yield against_loop(model, given, getattr(scipy_loops, model), 200, 100, ours)
        yield floor(f"`{model}`", ours, model, given)
