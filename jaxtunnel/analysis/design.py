"""Design for reliability: the value of one parameter that meets a target, at every point of a grid."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.analysis import common
from jaxtunnel.core.flags import Status
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.errors import InputError
from jaxtunnel.problem.values import written

_MAX_RUNS = 40
_TYPICAL_RUNS = 10
_INDEX_TOLERANCE = 1e-5
_NARROWEST = 1e-6  # of the bounds: where a sampled index, which moves in steps, is given up
_ACCEPTED = 0.02  # in the index
_ON_A_MESH = 0.01, 1e-3, 0.1  # the same three, for a model whose outputs jump a little


def _target_index(target: Any) -> float:
    from scipy.special import ndtri

    (name, value), *others = target.items() if isinstance(target, Mapping) and target else [(None, None)]
    if not others and isinstance(value, Real) and np.isfinite(float(value)):
        if name == "reliability_index":
            return float(value)
        if name == "failure_probability" and 0 < float(value) < 1:
            return float(-ndtri(float(value)))
    raise InputError('over needs a target, as in {"reliability_index": 3.8} or {"failure_probability": 1e-4}.')


def plan(planner: Callable[[Mapping[str, Any]], Job], parameters: Mapping[str, Any], over: Any, target: Any) -> Job:
    """`planner` gives the reliability job for a set of parameters. Every run compiles to the same kernel."""
    common.check_over(over)
    if len(over) != 1:
        raise InputError("over must name one parameter, since there is one target.")
    ((name, bounds),), wanted = over.items(), _target_index(target)
    owner, _, argument = name.rpartition("_")

    def at(value: Any) -> Job:
        if isinstance(parameters.get(owner), Mapping) and "distribution" in parameters[owner]:
            return planner({**parameters, owner: {**parameters[owner], argument: value}})
        if isinstance(parameters.get(name), Mapping) and "distribution" in parameters[name]:
            raise InputError(f"over: {name} is random. Vary an argument of its distribution, such as {name}_mean.")
        return planner({**parameters, name: value})

    bounds = common.each_bound(bounds)
    # Only the second bound shows the unit of [0, "2 bar"].
    stated = next((given for bound in bounds for _, given in written(name, bound, "1") if given), "")
    job = at({"values": bounds[0], "unit": stated})
    problem, first_finish = job.problem, job.finish
    parameter = problem.declared[name]
    sought, narrowest, accepted = _ON_A_MESH if problem.subject.host else (_INDEX_TOLERANCE, _NARROWEST, _ACCEPTED)
    low, high = common.read_bounds(parameter, bounds)
    at(bounds[1])  # refuses a bound that spoils a distribution, before any work

    def finish(raw: xr.Dataset, run: Run) -> xr.Dataset:
        def solve(values: np.ndarray) -> xr.Dataset:
            found = run(at(xr.DataArray(values, dims=problem.grid.dims, attrs={"units": parameter.unit})))
            return found.transpose(*problem.grid.dims, ...)

        def excess(result: xr.Dataset) -> np.ndarray:
            """Where FORM reaches no limit state, it is far off on the side that the central margin shows."""
            far = np.sign(result.central_margin) * np.inf if "central_margin" in result else np.nan
            return np.asarray(result.reliability_index.fillna(far) - wanted)

        assert first_finish is not None
        a, b = (np.full(problem.grid.shape, bound) for bound in (low, high))
        result = solve(b)
        fa, fb = excess(first_finish(raw, run)), excess(result)
        bracketed = np.sign(fa) * np.sign(fb) <= 0
        for _ in range(_MAX_RUNS):  # regula falsi, with Anderson and Björck's scaling of the end that stays
            going = bracketed & (np.abs(fb) > sought) & (np.abs(b - a) > narrowest * (high - low))
            if not going.any():
                break
            with np.errstate(invalid="ignore", divide="ignore"):
                x = np.where(going, np.where(np.isfinite(fa - fb), b - fb * (b - a) / (fb - fa), (a + b) / 2), b)
                result = solve(x)
                fx = excess(result)
                crossed, scale = np.sign(fx) != np.sign(fb), 1 - fx / fb
                a, fa = np.where(crossed, b, a), np.where(crossed, fb, fa * np.where(scale > 0, scale, 0.5))
            b, fb = x, fx
        return _met_or_flagged(result.assign_attrs(title=raw.attrs["title"]), name, wanted, accepted)

    return replace(job, finish=finish, repeats=job.repeats * _TYPICAL_RUNS)


def _met_or_flagged(result: xr.Dataset, name: str, wanted: float, accepted: float) -> xr.Dataset:
    met = abs(result.reliability_index.variable - wanted) <= accepted
    result = result.reset_coords(name).assign_attrs(over=name, target_index=wanted)
    for key, array in result.data_vars.items():
        blank = np.int8(Status.NOT_CONVERGED) if key == "status" else np.nan
        kept = array.variable.where(met | ((key == "status") & (array.variable != Status.OK)), blank)
        result[key] = array.variable.copy(data=kept.transpose(*array.dims).values)
    if missed := int((~met).sum()):
        common.add_caution(result, f"For {missed:,} designs no {name} within its bounds was found to meet the target.")
    return result
