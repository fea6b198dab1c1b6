"""A model over a grid of parameters."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

import jax
import jax.numpy as jnp
import xarray as xr
from jax import Array

from jaxtunnel.core.gate import Values
from jaxtunnel.core.model import Choices
from jaxtunnel.core.units import quotient
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.kernel import Kernel
from jaxtunnel.engine.run import execute
from jaxtunnel.errors import InputError
from jaxtunnel.problem import sampling
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.inputs import read_problem
from jaxtunnel.problem.keys import SAMPLE, SAMPLES, SEED, Key, Row
from jaxtunnel.problem.limits import MAX_SAMPLES, whole_number
from jaxtunnel.problem.problem import Problem, listed
from jaxtunnel.storage.cube import Variable


def sweep(
    model: str | Callable[..., Any],
    parameters: Mapping[str, Any],
    *,
    output: str | PathLike[str] | None = None,
    gradients: Sequence[str] = (),
    outputs: Sequence[str] | None = None,
    samples: int | None = None,
    method: str = "monte_carlo",
    seed: int = 0,
    correlation: Any = None,
    precision: str = "float64",
    batch_size: int | None = None,
    client: Any = None,
    progress: bool = False,
) -> xr.Dataset:
    """Solve a model for every combination of its parameters.

    Args:
        model: a model's name, or a JAX function of keyword scalars that returns a dict or a named tuple.
        parameters: a scalar or a quantity such as "30 MPa" is fixed, a list becomes a dimension, and a
            DataArray broadcasts by its dimensions. A mapping is a range, a formula or a distribution.
        output: a NetCDF file to write. The run then needs little memory and can be resumed.
        gradients: parameters to differentiate by, giving ``d_<output>_d_<parameter>``.
        outputs: the outputs to compute, by default all. The flags are always kept.
        samples: how many samples to draw of the random parameters, along the dimension "sample".
        method: "monte_carlo", "latin_hypercube" or "sobol".
        seed: fixes the samples.
        correlation: triples such as ``[("cohesion", "friction_angle", -0.5)]``, or a matrix.
        precision: "float64" or "float32".
        batch_size: cases side by side on each device, by default what suits it.
        client: a ``dask.distributed.Client`` whose workers do the computing.
        progress: whether to show a progress bar.

    Example:
        >>> rock = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa", "sigma_t": 100}
        >>> cube = jt.sweep("roof_arch", rock | {"unit_weight": [20, 25]})
        >>> cube.height.values.round(2).tolist()
        [12.14, 9.71]
    """
    drawing: dict[str, Any] = {"samples": samples, "method": method, "seed": seed, "correlation": correlation}
    job = plan(
        model, parameters, gradients=gradients, outputs=outputs, precision=precision, batch_size=batch_size, **drawing
    )
    return execute(job, output, client, progress)


def plan(
    model: Any,
    parameters: Mapping[str, Any],
    *,
    gradients: Sequence[str] = (),
    outputs: Sequence[str] | None = None,
    samples: int | None = None,
    method: str = "monte_carlo",
    seed: int = 0,
    correlation: Any = None,
    **tuning: Any,
) -> Job:
    problem = read_problem(model, parameters, correlation)
    wanted = problem.pick_outputs("outputs", outputs)
    by = listed("gradients", gradients, "numeric parameter", problem.parameters)
    problem = problem.passing(by)
    variables = result_variables(problem, wanted)
    for name in wanted:
        for parameter in by:
            unit = quotient(problem.outputs[name].unit, problem.declared[parameter].unit)
            variables[f"d_{name}_d_{parameter}"] = Variable.of(unit, f"Derivative of {name} in {parameter}")

    method, seeds = sampling.read_method(method), sampling.word_column("seed", seed)
    columns: dict[Key, Column] = {}
    dims, normals, bits = {}, None, 0
    if problem.random and samples is None:
        raise InputError(
            f"{next(iter(problem.random))} is random, so say how many samples to draw: samples=1000, or in a "
            "study file a [sampling] table."
        )
    if samples is not None:
        if not problem.random:
            raise InputError("samples is given, but no parameter has a distribution. Give one, or remove it.")
        count = dims["sample"] = whole_number("samples", samples, 1, MAX_SAMPLES)
        columns = {SEED: seeds, SAMPLE: Column(("sample",), None), SAMPLES: sampling.word_column("", count)}
        bits = sampling.sobol_bits(count) if method == "sobol" else 0
        normals = partial(_draw, method, len(problem.random), bits)

    def one_case(row: Row, choices: Choices) -> Row:
        return _with_gradients(problem, row, normals(row) if normals else None, choices, wanted, by)

    key, tuning = ("sweep", wanted, by, method, bits), tuning | {"once": True}
    job = Job.of(problem, one_case, key, variables, dims=dims, columns=columns, gradients=bool(by), **tuning)
    job = replace(job, normals=normals, attributes={"seed": int(seed)} | ({"sampling": method} if normals else {}))
    return (
        _with_shared_kernel(job, wanted, tuning) if problem.structure and not by and not problem.subject.host else job
    )


def _with_shared_kernel(job: Job, wanted: tuple[str, ...], tuning: Mapping[str, Any]) -> Job:
    """Moves formulas and sampling to a small kernel of their own, so that a change to them compiles at once."""
    problem, whole, normals = job.problem, job.kernel, job.normals

    def inputs(row: Row, _: Choices) -> Row:
        values = problem.resolve(row, normals(row) if normals else None)
        return {name: values[name] for name in problem.passed}

    def outputs(row: Row, choices: Choices) -> Row:
        return problem.evaluate({name: row[name] for name in problem.passed}, choices, wanted)

    prelude = None
    if problem.formulas or problem.random:
        prelude = Kernel(inputs, (whole.key, "inputs"), job.columns, whole.cases, whole.core_batch, **tuning)
    passed: dict[Key, Column] = dict.fromkeys(problem.passed, Column.fixed(0.0))
    kernel = Kernel(outputs, (problem.subject.name, wanted), passed, whole.cases, whole.core_batch, **tuning)
    return replace(job, prelude=prelude, kernel=kernel)


def result_variables(problem: Problem, wanted: Sequence[str]) -> dict[str, Variable]:
    """The wanted outputs and the flags."""
    real = {name: Variable.of(problem.outputs[name].unit, problem.outputs[name].meaning) for name in wanted}
    return real | {name: Variable.flag(name) for name in problem.flags}


def _draw(method: str, size: int, bits: int, row: Row) -> Array:
    if method == "sobol":
        return sampling.sobol(row[SEED], row[SAMPLE], size, bits)
    if method == "latin_hypercube":
        return sampling.latin_hypercube(row[SEED], row[SAMPLE], size, row[SAMPLES])
    return sampling.monte_carlo(row[SEED], row[SAMPLE], size)


def _with_gradients(
    problem: Problem, row: Row, normals: Array | None, choices: Choices, wanted: Sequence[str], by: Sequence[str]
) -> Row:
    if not by or not wanted:
        return problem.evaluate(problem.resolve(row, normals), choices, wanted)

    def nudged(nudges: Array) -> tuple[Values, Row]:
        values = problem.resolve(row, normals, dict(zip(by, nudges, strict=True)))
        results = problem.evaluate(values, choices, wanted)
        return {name: results[name] for name in wanted}, results

    jacobian = problem.jacobian(nudged) if len(wanted) == 1 < len(by) else jax.jacfwd(nudged, has_aux=True)
    slopes, results = jacobian(jnp.zeros(len(by)))
    return results | {
        f"d_{name}_d_{parameter}": jnp.where(jnp.isnan(results[name]), jnp.nan, slopes[name][index])
        for name in wanted
        for index, parameter in enumerate(by)
    }
