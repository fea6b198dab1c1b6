"""After FORM on a surrogate: the true model at the design point, and what the difference does to the index."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr

from jaxtunnel.analysis import common
from jaxtunnel.core.flags import Status
from jaxtunnel.core.original import Original
from jaxtunnel.engine import sweep
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.problem.formula import Condition
from jaxtunnel.problem.problem import Problem
from jaxtunnel.storage.cube import Variable

_CHECKS_ON_A_MESH = 8
_NOTABLE = 0.1  # change in the reliability index


def with_check(job: Job, failure: Condition) -> Job:
    """A job of FORM or SORM, whose result also compares the fit with the true model, if its model is a surrogate."""
    problem, original, first = job.problem, job.problem.subject.original, job.finish
    if original is None or first is None:
        return job

    def finish(raw: xr.Dataset, run: Run) -> xr.Dataset:
        result = first(raw, run)
        if (result.status != Status.OK).any():
            common.add_caution(result, "A surrogate has no value outside its ranges, where a design point may lie.")
        if original.model is None:
            text = "The design points are not checked against the true model. Give it to load_surrogate, as model=."
            common.add_caution(result, text)
        elif outputs := [name for name in problem.outputs if name in failure.names]:
            _compare(result, problem, failure, original, outputs, run)
        return result.drop_vars("margin_slope")

    return replace(job, finish=finish)


def _compare(
    result: xr.Dataset, problem: Problem, failure: Condition, original: Original, outputs: list[str], run: Run
) -> None:
    """The index moves by the change in the margin over the margin's slope, to first order."""
    like = result.status.variable

    def flat(array: xr.DataArray) -> np.ndarray:
        return array.variable.set_dims(like.sizes).transpose(*like.dims).values.ravel().astype(float)

    def true_job(values: dict[str, np.ndarray]) -> Job:
        cases = {name: xr.DataArray(values[name], dims="design") for name in problem.passed}
        return sweep.plan(original.model, {**original.parameters, **cases}, outputs=outputs)

    index = flat(result.reliability_index)
    given: dict[Any, Any] = {name: flat(result[name]) for name in problem.columns if name in problem.declared}
    given |= {name: flat(result.design_point.sel(parameter=name)) for name in problem.random}
    with jax.enable_x64(True):
        values = {name: np.broadcast_to(value, like.size) for name, value in problem.resolve(given).items()}
        fitted = jax.jit(jax.vmap(lambda row: problem.evaluate(row, (), outputs)))(values)
    fit = np.stack([fitted[name] for name in outputs])
    designs, true = np.flatnonzero(np.isfinite(index) & np.isfinite(fit).all(axis=0)), np.full_like(fit, np.nan)
    if len(designs) and original.checks != 0:
        designs = _chosen(designs, index, original.checks, lambda one: true_job({n: v[one] for n, v in values.items()}))
        solved = run(true_job({name: value[designs] for name, value in values.items()}))
        true[:, designs] = [solved[name].where(solved.status == Status.OK) for name in outputs]
    else:
        designs = designs[:0]
    with jax.enable_x64(True):
        margins = [
            np.asarray(failure(values | dict(zip(outputs, jnp.asarray(both), strict=True)))) for both in (true, fit)
        ]
    change = np.where(np.isfinite(true).all(axis=0), (margins[0] - margins[1]) / flat(result.margin_slope), np.nan)

    def add(name: str, data: np.ndarray, unit: str, meaning: str) -> None:
        result[name] = xr.Variable(like.dims, data.reshape(like.shape), Variable.of(unit, meaning).attrs)

    for name, ours, theirs in zip(outputs, fit, true, strict=True):
        unit = problem.outputs[name].unit
        add(f"true_{name}", theirs, unit, f"The true model's {name} at the design point, where it was solved")
        add(
            f"surrogate_error_{name}", ours - theirs, unit, f"The surrogate's {name} at the design point, less the true"
        )
    add(
        "corrected_reliability_index",
        index + change,
        "1",
        "Reliability index with that error taken out, to first order",
    )
    worst = np.nanmax(np.abs(change), initial=0)
    result.attrs["surrogate_check"] = (
        f"the true model was solved at {len(designs):,} of {like.size:,} design points"
        + (f", and moves the reliability index by up to {worst:.2g}" if np.isfinite(change).any() else "")
    )
    if worst > _NOTABLE:
        common.add_caution(
            result,
            f"At a design point the true model moves the reliability index by {worst:.2g}. See "
            "corrected_reliability_index, and fit again with more solves, or with narrower ranges about design_point.",
        )
    if failed := int(np.isnan(change[designs]).sum()):
        common.add_caution(
            result, f"At {failed:,} design points the true model has no value, though the surrogate has."
        )


def _chosen(
    designs: np.ndarray, index: np.ndarray, most: int | None, job_of: Callable[[np.ndarray], Job]
) -> np.ndarray:
    """The designs to check, spread from the least reliable to the most."""
    if most is None:
        most = _CHECKS_ON_A_MESH if job_of(designs[:1]).problem.subject.host else len(designs)
    ranks = np.linspace(0, len(designs) - 1, min(most, len(designs))).round().astype(int)
    return designs[np.argsort(index[designs])[ranks]]
