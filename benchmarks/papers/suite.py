"""The settlement, axisymmetric and seismic roofs against SciPy."""

from collections.abc import Iterator

from benchmarks import cases
from benchmarks.harness import Figure, against_loop, floor, sweep_seconds
from benchmarks.papers import scipy_loops

# Calls of exp, of log and of a division for the average case: evaluations times what each holds.
_OPERATIONS = {
    "roof_settlement": {"exp": 420, "log": 420, "sqrt": 350, "div": 900},
    "roof_axisymmetric": {"exp": 500, "log": 480, "div": 800},
    "roof_seismic": {"exp": 130, "log": 130, "div": 500},
}


def one_core() -> Iterator[Figure]:
    for model, operations in _OPERATIONS.items():
        given = getattr(cases, model)(50_000)
        ours = sweep_seconds(model, given)
        yield against_loop(model, given, getattr(scipy_loops, model), 200, 100, ours)
        yield floor(f"`{model}`", ours, operations)
