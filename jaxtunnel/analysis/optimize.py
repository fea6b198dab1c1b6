"""The parameters that minimise or maximise an output, or meet a target."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel.analysis import common
from jaxtunnel.analysis.descent import ON_A_MESH, SMOOTH, Probe, minimise
from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.engine.sweep import result_variables
from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.problem.keys import NOTES, Internal, Key, Row
from jaxtunnel.problem.problem import listed
from jaxtunnel.problem.values import read_numbers
from jaxtunnel.storage.cube import Variable

_MET = 1e-5  # a target is met within this share of itself, or of its change across the bounds


def optimize(
    model: str | Callable[..., Any],
    parameters: Mapping[str, Any],
    *,
    over: Mapping[str, Sequence[Any]],
    minimize: str | None = None,
    maximize: str | None = None,
    target: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | None = None,
    output: str | PathLike[str] | None = None,
    precision: str = "float64",
    batch_size: int | None = None,
    client: Any = None,
    progress: bool = False,
) -> xr.Dataset:
    """Vary some parameters within bounds, at every point of the grid.

    The result holds the varied parameters, and the model's outputs there. A target that cannot be met
    within the bounds is `not_converged`.

    Args:
        over: the varied parameters and their bounds, as in ``{"rise": [0, 5]}``.
        minimize: an output to minimise, or
        maximize: an output to maximise, or
        target: outputs and the values that they must take, as in ``{"collapse_pressure": 50}``. A list of
            values becomes a dimension, such as `collapse_pressure_target`.

    The other arguments are those of `sweep`.
    """
    goal: dict[str, Any] = {"minimize": minimize, "maximize": maximize, "target": target}
    job = plan(model, parameters, over=over, outputs=outputs, precision=precision, batch_size=batch_size, **goal)
    return execute(job, output, client, progress)


def _low(name: str) -> Internal:
    return Internal("lower bound", (name,))


def _high(name: str) -> Internal:
    return Internal("upper bound", (name,))


def plan(
    model: Any,
    parameters: Mapping[str, Any],
    *,
    over: Any,
    minimize: str | None = None,
    maximize: str | None = None,
    target: Any = None,
    outputs: Sequence[str] | None = None,
    **tuning: Any,
) -> Job:
    common.check_over(over)
    goals = {key: goal for key, goal in {"minimize": minimize, "maximize": maximize, "target": target}.items() if goal}
    if len(goals) != 1 or not isinstance(next(iter(goals.values())), Mapping if target else str):
        raise InputError('give one of minimize = "output", maximize = "output" and target = {"output": value}.')
    problem = read_problem(model, {name: v for name, v in parameters.items() if name not in over}, free=list(over))
    if problem.random:
        raise InputError(
            f"{next(iter(problem.random))} is random. To design for a reliability, give `over` to reliability."
        )
    ((kind, goal),) = goals.items()
    aims = listed(kind, list(goal) if target else goal, "output", list(problem.outputs))
    wanted = problem.pick_outputs("outputs", outputs)
    columns: dict[Key, Column] = {}
    for name, bounds in over.items():
        low, high = common.read_bounds(problem.declared[name], bounds)
        columns |= {_low(name): Column.fixed(low), _high(name): Column.fixed(high)}
    for name in aims if target else ():
        key, unit = f"{name}_target", problem.outputs[name].unit
        problem.add_column(key, unit, f"Target for {name}", read_numbers(key, target[name], unit))
    effort, met = (ON_A_MESH, host.roughness) if (host := problem.subject.host) else (SMOOTH, _MET)

    def one_design(row: Row, choices: Choices) -> Row:
        def objective(x: Array) -> tuple[Array, Any]:
            varied = {name: row[_low(name)] * (1 - s) + row[_high(name)] * s for name, s in zip(over, x, strict=True)}
            results = problem.evaluate(problem.resolve(row | varied), choices, {*aims, *wanted}) | varied
            found = jnp.stack([common.output_or_nan(results, name) for name in aims])
            if not target:
                value = found[0] if minimize else -found[0]
                return value, (value, value * jnp.nan, results)
            goals = jnp.stack([row[f"{name}_target"] for name in aims])
            misses = (found - goals) / jnp.where(goals == 0, 1, jnp.abs(goals))
            value = jnp.sum(misses**2) / 2
            return value, (value, misses[0] * (1 if len(aims) == 1 else jnp.nan), results)

        def probe(x: Array) -> Probe:
            gradient, (value, residual, results) = problem.jacobian(objective)(x)
            return Probe(x, value, gradient, residual, results)

        best, converged = minimise(probe, len(over), effort)
        if target:  # the gradient is the miss times its slope
            converged = 2 * best.value <= met * (jnp.sqrt(2 * best.value) + jnp.linalg.norm(best.gradient) / 10)
        failure = jnp.where(best.results["status"] == Status.OK, Status.NOT_CONVERGED, best.results["status"])
        flags: Row = {
            "status": jnp.where(converged, Status.OK, failure),
            NOTES: jnp.where(converged, best.results[NOTES], 0),
        }
        flags["regime"] = jnp.where(converged, best.results.get("regime", 0), Regime.UNKNOWN)
        return {name: jnp.where(converged, best.results[name], np.nan) for name in (*over, *wanted)} | flags

    described = ("optimize", list(over), kind, aims, wanted)
    job = Job.of(problem, one_design, described, result_variables(problem, wanted), columns=columns, width=4, **tuning)
    varied = {name: Variable.of(problem.declared[name].unit, problem.declared[name].meaning) for name in over}
    job = replace(job, variables=varied | job.variables, evaluations=2 * effort.scan_line * len(over))
    return job.with_attributes(analysis="optimize", over=" ".join(over), goal=f"{kind} {' '.join(aims)}")
