"""The probability of failure."""

from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any

import xarray as xr

from jaxtunnel.analysis import design, form, monte_carlo, subset, true_model
from jaxtunnel.analysis.common import need_random, read_confidence
from jaxtunnel.analysis.limit_state import LimitState
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.errors import one_of
from jaxtunnel.problem.formula import Condition
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.problem.limits import MAX_SAMPLES, whole_number

_SAMPLED: dict[str, tuple[Callable[..., Job], int]] = {  # with the default number of samples
    "monte_carlo": (monte_carlo.plan_plain, 100_000),
    "importance": (monte_carlo.plan_importance, 10_000),
    "subset": (subset.plan, 20_000),
}


def reliability(
    model: str | Callable[..., Any],
    parameters: Mapping[str, Any],
    *,
    failure: str,
    method: str = "form",
    samples: int | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Any = None,
    over: Mapping[str, Sequence[Any]] | None = None,
    target: Mapping[str, float] | None = None,
    output: str | PathLike[str] | None = None,
    precision: str = "float64",
    batch_size: int | None = None,
    client: Any = None,
    progress: bool = False,
) -> xr.Dataset:
    """The `failure_probability` and the `reliability_index` at every point of the grid.

    Args:
        failure: comparisons of outputs and parameters, as in "collapse_pressure > support", joined by
            `and` and `or`. A name that only this uses is a parameter too.
        method: "form", "sorm", "monte_carlo", "importance" or "subset". The last three add confidence
            bounds, as _low and _high, which also allow for samples that the model flags.
        samples: in all, or for "subset" in each level.
        confidence: of the intervals.
        over: one parameter and its bounds, as in ``{"support": [0, 500]}``, to vary until `target` is met.
        target: as in ``{"reliability_index": 3.8}``.

    The other arguments are those of `sweep`.
    """
    keywords: dict[str, Any] = {"samples": samples, "seed": seed, "confidence": confidence, "correlation": correlation}
    keywords |= {"over": over, "target": target, "precision": precision, "batch_size": batch_size}
    return execute(plan(model, parameters, failure=failure, method=method, **keywords), output, client, progress)


def plan(
    model: Any,
    parameters: Mapping[str, Any],
    *,
    failure: str,
    method: str = "form",
    samples: int | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Any = None,
    over: Any = None,
    target: Any = None,
    **tuning: Any,
) -> Job:
    method = one_of("reliability method", method, ("form", "sorm", *_SAMPLED))
    condition = Condition("failure", failure)

    def planner(parameters: Mapping[str, Any]) -> Job:
        limit = LimitState(read_problem(model, parameters, correlation, condition), condition)
        need_random(limit.problem, "reliability")
        if method in _SAMPLED:
            sampled, default = _SAMPLED[method]
            count = whole_number("samples", default if samples is None else samples, 2, MAX_SAMPLES)
            job = sampled(limit, count, seed, read_confidence(confidence), **tuning).with_attributes(
                confidence=confidence
            )
        else:
            if samples is not None:
                limit.problem.cautions.append(f'method = "{method}" draws no samples, so samples has no effect.')
            job = form.plan(limit, method == "sorm", **tuning)
        return job.with_attributes(analysis="reliability", method=method, failure=condition.text)

    job = planner(parameters) if over is None and target is None else design.plan(planner, parameters, over, target)
    return job if method in _SAMPLED else true_model.with_check(job, condition)
