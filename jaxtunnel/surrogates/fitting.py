"""Making a surrogate: a sweep with gradients over a Sobol sequence, and then the fit."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.analysis.common import check_over, each_bound, read_bounds
from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.engine import sweep
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.engine.run import execute
from jaxtunnel.errors import CautionWarning, InputError, located
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.problem.limits import whole_number
from jaxtunnel.problem.problem import Problem
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.storage.files import writable
from jaxtunnel.storage.netcdf import open_result
from jaxtunnel.surrogates import kriging, quality
from jaxtunnel.surrogates.holes import Holes
from jaxtunnel.surrogates.model import Surrogate, remarks_on
from jaxtunnel.surrogates.record import Box, Fit, Record

_FEWEST_SOLVES, _MOST_SOLVES = 10, 2000  # a fit's cost goes as the cube of their number
_FEWEST_VALUES = 8  # of an output, that can be fitted and judged


def surrogate(
    model: str | Callable[..., Any],
    parameters: Mapping[str, Any] | None = None,
    *,
    over: Mapping[str, Sequence[Any]],
    solves: int = 200,
    seed: int = 0,
    outputs: Sequence[str] | None = None,
    checks: int | None = None,
    output: str | PathLike[str] | None = None,
    client: Any = None,
    progress: bool = False,
) -> Surrogate:
    """Fit a model over ranges of its parameters, as a pure JAX function. A surrogate of a bound is no bound.

    The result is a model like any other, of the parameters in `over`. Its `error` is a Dataset of each output's rms and
    largest error, on solves that the fit did not see. Outside the ranges, and near solves that were flagged, a case is
    `invalid_input`.

    Args:
        model: a model's name, or a JAX function, as for `sweep`.
        parameters: its other parameters, each one value or a formula.
        over: the range of each parameter that the surrogate takes, as in ``{"cohesion": [2, 30]}``.
        solves: how many cases to solve, each with its gradient.
        seed: fixes which.
        outputs: the outputs to fit, by default all that do not describe a mesh.
        checks: the most designs for which FORM then solves the model itself. By default all, or 8 on a mesh.
        output: a NetCDF file for the fit and its solves. An interrupted run resumes, and a finished one is reused.
        client: a ``dask.distributed.Client`` whose workers do the solves.
        progress: whether to show a progress bar.

    Example:
        >>> rock = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa", "sigma_t": 100}
        >>> fast = jt.surrogate("roof_arch", rock, over={"unit_weight": [18, 28]}, outputs=["height"], solves=20)
        >>> round(jt.sweep(fast, {"unit_weight": 20}).height.item(), 1)
        12.1
    """
    planned = plan(model, {} if parameters is None else parameters, over, solves, seed, outputs, checks)
    fitted = planned.run(output, client, progress)
    for caution in [
        *fitted.solves.attrs.get("original_cautions", "").splitlines(),
        *remarks_on(Record.read(fitted.solves)).values(),
    ]:
        warnings.warn(caution, CautionWarning, stacklevel=2)
    return fitted


def load_surrogate(
    path: str | PathLike[str], *, model: Callable[..., Any] | None = None, checks: int | None = None
) -> Surrogate:
    """The surrogate that a file holds.

    Args:
        path: the `output` of `surrogate`.
        model: the function that it was fitted to, for FORM to check against. A built-in model is found by its name.
        checks: as for `surrogate`.
    """
    with open_result(Path(path)) as stored, located(path):
        if model is not None and (name := subject_of(model).name) != stored.attrs.get("model"):
            raise InputError(f"it is a fit of {stored.attrs.get('model')}, and model is {name}.")
        return Surrogate(stored.load(), model, _read_checks(checks))


@dataclass(frozen=True)
class Plan:
    """A surrogate whose input has been checked, with nothing solved yet."""

    model: Any
    job: Job
    box: Box
    outputs: list[Output]
    checks: int | None

    def run(self, output: Any, client: Any, progress: bool) -> Surrogate:
        digest = "" if output is None else self.job.fingerprint()
        if output is not None and (target := writable(output, self.job.problem.files)).exists():
            with suppress(InputError), open_result(target) as stored:
                if stored.attrs.get("solves_digest") == digest:
                    return Surrogate(stored.load(), self.model, self.checks)
        with execute(self.job.with_attributes(solves_digest=digest), output, client, progress) as solves:
            return Surrogate(solves.load(), self.model, self.checks)


def plan(
    model: Any,
    parameters: Mapping[str, Any],
    over: Any,
    solves: int = 200,
    seed: int = 0,
    outputs: Sequence[str] | None = None,
    checks: int | None = None,
) -> Plan:
    check_over(over)
    count = whole_number("solves", solves, _FEWEST_SOLVES, _MOST_SOLVES)
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must map names to values, not be {type(parameters).__name__}.")
    if both := [name for name in over if parameters.get(name) is not None]:
        raise InputError(f"{both[0]} is both in the parameters and in over. Remove one.")
    if options := [name for name in over if name in subject_of(model).options({})]:
        raise InputError(f"over: {options[0]} is an option, and has no range. Fit a surrogate for each of its values.")
    ends = read_problem(
        model, {**parameters, **{name: {"values": each_bound(over[name]), "dim": "over"} for name in over}}
    )
    fixed = _fixed(ends, [name for name in parameters if name not in over and parameters[name] is not None])
    declared = tuple(Parameter(p.name, p.unit, p.meaning, pure=p.pure) for p in map(ends.declared.__getitem__, over))
    box = Box(declared, *zip(*(read_bounds(ends.declared[name], over[name]) for name in over), strict=True))

    noise = ends.subject.host.noise if ends.subject.host and outputs is None else ()
    wanted = [name for name in ends.pick_outputs("outputs", outputs) if name not in noise]
    if not wanted:
        raise InputError("outputs must name a real output, since a flag cannot be fitted.")
    spread = {
        name: dict(zip(("distribution", "low", "high"), ["uniform", *each_bound(over[name])], strict=True))
        for name in over
    }
    job = sweep.plan(
        model, {**parameters, **spread}, gradients=list(over), outputs=wanted, samples=count, method="sobol", seed=seed
    )
    job = replace(job, finish=partial(_fit, job.problem, box, fixed, wanted))
    job = job.with_attributes(analysis="surrogate", surrogate_of_built_in=int(ends.subject.is_built_in))
    return Plan(model, job, box, [ends.outputs[name] for name in wanted], _read_checks(checks))


def _read_checks(checks: Any) -> int | None:
    return None if checks is None else whole_number("checks", checks, 0, 2**31)


def _fixed(problem: Problem, names: Sequence[str]) -> dict[str, Any]:
    """These parameters as JSON can hold them. Raises InputError for one that varies."""
    fixed: dict[str, Any] = {}
    for name in names:
        column = (problem.columns | problem.options).get(name)
        if name in problem.formulas:
            fixed[name] = {"formula": problem.formulas[name].text}
        elif column is None or column.dims:
            cure = "Fit a surrogate for each value" if name in problem.options else "Give it one, or a range in over"
            raise InputError(f"{name} has more than one value, and the surrogate would not know it. {cure}.")
        else:
            fixed[name] = column.array.item()
    return fixed


def _fit(
    problem: Problem, box: Box, fixed: dict[str, Any], wanted: Sequence[str], solves: xr.Dataset, _: Run
) -> xr.Dataset:
    points, roughness = box.points(solves), problem.subject.host.roughness if problem.subject.host else 0
    data = {name: box.data(solves, name) for name in wanted}
    empty = {name: np.isnan(values[:, 0]) for name, values in data.items()}
    scarce = [name for name in wanted if (~empty[name]).sum() < _FEWEST_VALUES]
    why = "".join(f" {text[0].upper()}{text[1:]}." for text in solves.attrs.get("broken_requirements", "").splitlines())
    too_few = f"fewer than {_FEWEST_VALUES} of the {len(points):,} solves gave {' or '.join(scarce)}"
    if scarce == list(wanted):
        raise InputError(f"{too_few}. Change the ranges.{why}")
    wanted, fits = [name for name in wanted if name not in scarce], {}
    holes = Holes.among(points, np.all([empty[name] for name in wanted], axis=0))
    for name in wanted:
        fitted, held_out = kriging.fit(points, data[name])
        own = holes if (empty[name] == holes.empty).all() else Holes.among(points, empty[name])
        fault = quality.fault(points, data[name], held_out, fitted.lengths, roughness)
        fits[name] = Fit(problem.outputs[name], fitted, own, held_out, fault)
    cautions = [f"The surrogate leaves out what it cannot fit: {too_few}."] if scarce else []
    if flagged := int(holes.empty.sum()):
        cautions.append(
            f"{flagged:,} of the {len(points):,} solves gave no value, and are not fitted. A case near them is "
            f"invalid_input, though the model itself may have a value there.{why}"
        )
    texts = {"original_cautions": solves.attrs.pop("cautions", ""), "cautions": "\n".join(cautions)}
    solves.attrs |= {key: text for key, text in texts.items() if text}
    return Record(solves, box, fixed, fits, holes).dataset()
