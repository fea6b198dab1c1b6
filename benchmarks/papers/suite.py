"""The settlement, axisymmetric and seismic roofs against SciPy."""

from collections.abc import Iterator

from benchmarks.harness import Figure, against_loop, sweep_seconds
from peers import cases, papers_scipy


def one_core() -> Iterator[Figure]:
    for model in ("roof_settlement", "roof_axisymmetric", "roof_seismic"):
        given = getattr(cases, model)(50_000)
        ours = sweep_seconds(model, given)
        yield against_loop(model, given, getattr(papers_scipy, model), 200, ours)
