"""Which parameters an output depends on, and how much."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

import xarray as xr

from jaxtunnel.analysis import derivatives, morris, sobol
from jaxtunnel.analysis.common import need_random, read_confidence
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.errors import InputError, one_of, unknown
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.problem.limits import MAX_SAMPLES, whole_number

_SAMPLED: dict[str, tuple[Callable[..., Job], int]] = {  # with the default number of samples
    "sobol": (sobol.plan, 2**14),
    "morris": (morris.plan, 256),
    "dgsm": (derivatives.plan_dgsm, 2**10),
}
_LEAST_SAMPLES = 16


def sensitivity(
    model: str | Callable[..., Any],
    parameters: Mapping[str, Any],
    *,
    of: str | None = None,
    method: str = "sobol",
    samples: int | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Any = None,
    output: str | PathLike[str] | None = None,
    precision: str = "float64",
    batch_size: int | None = None,
    client: Any = None,
    progress: bool = False,
) -> xr.Dataset:
    """Rank the random parameters by their effect on an output, at every point of the grid.

    Args:
        of: the output. By default `collapse_pressure`, or the only one.
        method: "sobol" gives S1 and ST, each with _low and _high. "morris" gives mu, mu_star and sigma.
            "dgsm" gives mean squared derivatives, and a bound on ST. "elasticity" gives local derivatives
            at the means, and needs no distribution.
        samples: base samples. With d random parameters, Sobol's method evaluates 2·d + 2 cases for each.
        confidence: of the intervals.

    The other arguments are those of `sweep`. The results lie along the dimension "parameter".
    """
    keywords: dict[str, Any] = {"samples": samples, "seed": seed, "confidence": confidence, "correlation": correlation}
    job = plan(model, parameters, of=of, method=method, precision=precision, batch_size=batch_size, **keywords)
    return execute(job, output, client, progress)


def plan(
    model: Any,
    parameters: Mapping[str, Any],
    *,
    of: str | None = None,
    method: str = "sobol",
    samples: int | None = None,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Any = None,
    **tuning: Any,
) -> Job:
    method = one_of("sensitivity method", method, (*_SAMPLED, "elasticity"))
    problem = read_problem(model, parameters, correlation)
    outputs = list(problem.outputs)
    if of is None and len(outputs) != 1 and "collapse_pressure" not in outputs:
        raise InputError(f"say which output to analyse, with of = one of: {', '.join(outputs)}.")
    of = of or (outputs[0] if len(outputs) == 1 else "collapse_pressure")
    if of not in outputs:
        raise InputError(f"of: {unknown('output', of, outputs)}")
    if method == "elasticity":
        if samples is not None:
            problem.cautions.append('method = "elasticity" draws no samples, so samples has no effect.')
        job = derivatives.plan_elasticity(problem, of, **tuning)
    else:
        need_random(problem, f'method = "{method}"')
        if problem.copula.pairs:
            raise InputError(
                f'method = "{method}" cannot take correlated parameters: it varies each one alone, and their '
                "shares of the variance are defined only if they are independent. Drop the correlation, or "
                "use the importance factors of FORM."
            )
        planner, default = _SAMPLED[method]
        count = whole_number("samples", default if samples is None else samples, _LEAST_SAMPLES, MAX_SAMPLES)
        job = planner(problem, of, count, seed, read_confidence(confidence), **tuning)
        job = job.with_attributes(confidence=confidence)
    return job.with_attributes(analysis="sensitivity", method=method, of=of)
