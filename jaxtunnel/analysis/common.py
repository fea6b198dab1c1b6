"""What the analyses share: sums over samples in constant memory, intervals, and their results' layout."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from numbers import Real
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array, lax

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.core.quantities import unwrap
from jaxtunnel.engine.job import Finish, Job
from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.keys import NOTES, SAMPLES, SEED, Internal, Key, Row
from jaxtunnel.problem.problem import Problem
from jaxtunnel.problem.sampling import word_column
from jaxtunnel.problem.values import check_range, read_numbers
from jaxtunnel.storage.cube import Variable

SHARE = "share_of_samples"  # the dimension of partial sums
_SHARES = 256  # over all designs: enough to keep every core and worker busy
_LARGEST_SHARE = 2**24  # samples, so that float32 still counts them exactly
_SMALLEST_SHARE = 2**11
_SHARE_ON_HOST = 4  # samples, of seconds each

SHARE_NUMBER = Internal("share")
_SHARE_SIZE = Internal("samples in a share")

Sample = Callable[[Row, Array, Choices], Row]  # of a row, a sample's number and the options


class Count(NamedTuple):
    """A variable that counts samples. Unlike an estimate, it stands whatever the status."""

    values: xr.DataArray
    unit: str
    meaning: str


class _Tally(NamedTuple):
    done: Array  # samples
    sums: Row


def need_random(problem: Problem, what: str) -> None:
    if not problem.random:
        raise InputError(
            f"{what} needs a random parameter. Give one a distribution, as in "
            '{distribution = "normal", mean = 25, std = 2}.'
        )


def read_confidence(confidence: Any) -> float:
    if not isinstance(confidence, Real) or not 0 < float(confidence) < 1:
        raise InputError(f"confidence must lie between 0 and 1, as in 0.95, not {confidence!r}.")
    return float(confidence)


def check_over(over: Any) -> None:
    example = 'as in over = {"rise": [0, 5]}'
    if not isinstance(over, Mapping) or not over:
        raise InputError(f"over must give each varied parameter its bounds, {example}.")
    for name, bounds in over.items():
        if isinstance(bounds, str | Mapping) or not np.iterable(bounds) or len(list(bounds)) != 2:
            raise InputError(f"over: {name} needs two bounds, {example}.")


def each_bound(bounds: Any) -> list[Any]:
    """The two bounds, each with any unit that the pair has."""
    numbers, unit = unwrap(bounds)
    return [xr.DataArray(number, attrs={"units": unit}) for number in numbers] if unit else list(bounds)


def read_bounds(parameter: Parameter, bounds: Any) -> tuple[float, float]:
    values = read_numbers(parameter.name, each_bound(bounds), parameter.unit, parameter.pure).array
    check_range(parameter, values)
    if values[0] >= values[1]:
        raise InputError(f"over: the bounds of {parameter.name} must rise, and they are {values.tolist()}.")
    return float(values[0]), float(values[1])


def output_or_nan(results: Row, name: str) -> Array:
    return jnp.where(results["status"] == Status.OK, results[name], jnp.nan)


def any_notes(notes: Array) -> Array:
    return lax.reduce(notes, np.int32(0), lax.bitwise_or, tuple(range(notes.ndim)))


def summing_job(
    problem: Problem,
    summands: Sample,
    key: tuple[Any, ...],
    shapes: Mapping[str, Mapping[str, int]],
    samples: int,
    seed: int,
    finish: Finish | None,
    *,
    replicates: int | None = None,
    evaluations: int = 1,
    columns: Mapping[Key, Column] | None = None,
    **tuning: Any,
) -> Job:
    """A job that sums functions of each design's samples, in shares that are computed independently.

    With `replicates` each share is one, and numbers its samples from 0; the row's `SHARE_NUMBER` tells which.
    """
    count = min(-(-_SHARES // problem.grid.size), -(-samples // _SMALLEST_SHARE))
    count = -(-samples // _SHARE_ON_HOST) if problem.subject.host else count
    count = replicates or max(count, -(-samples // _LARGEST_SHARE))
    each = -(-samples // count)
    room = max((tuning.get("batch_size") or problem.subject.batch_size) // evaluations, 1)
    lanes = min(1 << (room.bit_length() - 1), 1 << (each - 1).bit_length())

    def one_share(row: Row, choices: Choices) -> Row:
        first = 0 if replicates else row[SHARE_NUMBER] * row[_SHARE_SIZE]

        def add(tally: _Tally) -> _Tally:
            done, sums = tally
            place = done + jnp.arange(lanes, dtype=jnp.uint32)
            counted = (place < row[_SHARE_SIZE]) & (first + place < row[SAMPLES])
            found = jax.vmap(lambda number: summands(row, number, choices))(first + place)
            found = jax.vmap(lambda keep, one: jax.tree.map(lambda v: jnp.where(keep, v, 0), one))(counted, found)
            notes = sums[NOTES] | any_notes(found[NOTES])
            added = {name: sums[name] + found[name].sum(axis=0) for name in shapes}
            return _Tally(done + lanes, added | {NOTES: notes})

        sums = {name: jnp.zeros(tuple(dims.values())) for name, dims in shapes.items()} | {NOTES: jnp.int32(0)}
        return lax.while_loop(lambda tally: tally.done < row[_SHARE_SIZE], add, _Tally(jnp.uint32(0), sums)).sums

    words = {key: word_column(key.role, n) for key, n in {SEED: seed, _SHARE_SIZE: each, SAMPLES: samples}.items()}
    variables = {name: Variable.of("1", name, "float64", **dims) for name, dims in shapes.items()}
    inputs = words | {SHARE_NUMBER: Column((SHARE,), None)} | dict(columns or {})
    width, precision = lanes * evaluations, tuning.get("precision", "float64")
    job = Job.of(
        problem,
        one_share,
        (key, lanes),
        variables,
        dims={SHARE: count},
        columns=inputs,
        width=width,
        evaluations=each * evaluations,
        finish=finish,
        precision=precision,
    )
    return job.with_attributes(seed=int(seed), samples=each * count if replicates else samples)


def student_margin(estimates: xr.DataArray, confidence: float) -> xr.DataArray:
    """Half the width of Student's interval for the mean of independent replicates."""
    from scipy.special import stdtrit

    count = estimates.sizes[SHARE]
    return stdtrit(count - 1, (1 + confidence) / 2) * estimates.std(SHARE, ddof=1, skipna=False) / count**0.5


def status_of(ok: xr.DataArray, otherwise: Any = Status.NOT_CONVERGED) -> xr.DataArray:
    return xr.where(ok, Status.OK, otherwise).astype(np.int8)


def assemble(
    raw: xr.Dataset, problem: Problem, status: xr.DataArray, variables: Mapping[str, tuple[Any, str, str]]
) -> xr.Dataset:
    """The user's result: each variable's values, unit and meaning, on the coordinates of the raw one.

    Values are NaN where the status is not ok, except for a `Count`.
    """
    result = raw.drop_vars(list(raw.data_vars))
    for name, variable in variables.items():
        values, unit, meaning = variable
        values = values if isinstance(variable, Count) else values.where(status == Status.OK)
        dims = [dim for dim in (*problem.grid.dims, "parameter") if dim in values.dims]
        result[name] = xr.Variable(dims, values.transpose(*dims).values, Variable.of(unit, meaning).attrs)
    result["status"] = xr.Variable(
        problem.grid.dims, status.transpose(*problem.grid.dims).values, Variable.flag("status").attrs
    )
    if "flagged_samples" in result and (flagged := int(result.flagged_samples.sum())):
        add_caution(result, f"{flagged:,} samples were flagged or NaN. {result.flagged_samples.long_name}.")
    return result


def label_parameters(result: xr.Dataset, problem: Problem, names: list[str]) -> xr.Dataset:
    units = [problem.declared[name].unit for name in names]
    return result.assign_coords(
        parameter=("parameter", names, Variable.of("1", "Parameter").attrs),
        parameter_unit=("parameter", units, Variable.of("1", "Unit of the parameter").attrs),
    )


def add_caution(result: xr.Dataset, text: str) -> None:
    result.attrs["cautions"] = "\n".join([*result.attrs.get("cautions", "").splitlines(), text])


def all_finite(*arrays: Array) -> Array:
    return reduce(operator.and_, (jnp.all(jnp.isfinite(array)) for array in arrays))
