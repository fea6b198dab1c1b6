"""Sobol's first-order and total indices, from independently scrambled replicates of one design."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel.analysis import common, constancy
from jaxtunnel.analysis.common import SHARE
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.problem import sampling
from jaxtunnel.problem.keys import NOTES, SEED, Row
from jaxtunnel.problem.problem import Problem

REPLICATES = 8
LEFT_OUT = "Such samples are left out, so the measures describe only the rest"


def outputs_at(problem: Problem, of: str, row: Row, points: Array, choices: Choices) -> tuple[Array, Row]:
    """The output at these standard normal points, zero if any is undefined, and the sample's counts."""
    results = jax.vmap(lambda z: problem.evaluate(problem.resolve(row, z), choices, [of]))(points)
    values = common.output_or_nan(results, of)
    whole = common.all_finite(values)
    return jnp.where(whole, values, 0), {"flagged": ~whole, NOTES: common.any_notes(results[NOTES])}


def plan(problem: Problem, of: str, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    """Jansen's estimators, from A to B and from B to A. They hold only differences, so no mean can swamp them."""
    size, bits = len(problem.random), sampling.sobol_bits(samples)

    def summands(row: Row, number: Array, choices: Choices) -> Row:
        pair = sampling.sobol(row[SEED], number, 2 * size, bits, row[common.SHARE_NUMBER]).reshape(2, 1, size)
        swapped = np.eye(size + 1, size, -1, dtype=bool)[None]
        points = jnp.where(swapped, pair[::-1], pair).reshape(-1, size)
        values, counts = outputs_at(problem, of, row, points, choices)
        own, mixed = jnp.split(values.reshape(2, -1), [1], axis=1)
        return counts | {
            "first": jnp.mean((mixed - own) * (own[::-1] - (own + mixed) / 2), axis=0),
            "total": jnp.mean((mixed - own) ** 2, axis=0) / 2,
            "spread": ((own[0] - own[1]) ** 2 + (mixed[0] - mixed[1]) ** 2) / 4,
            "sum_of_magnitudes": jnp.abs(own[0, 0]),
        }

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        spread, flagged = raw.spread.mean("parameter"), raw.flagged.sum(SHARE)
        count = raw.attrs["samples"] - flagged
        variance = spread.sum(SHARE) / count
        constant = constancy.is_constant(variance, raw.sum_of_magnitudes.sum(SHARE) / count, raw.attrs["precision"])
        variables: dict[str, Any] = {}
        for name, part, kind in (("S1", raw["first"], "First-order"), ("ST", raw.total, "Total")):
            index = part.sum(SHARE) / spread.sum(SHARE)
            margin = common.student_margin((part - index * spread) / spread.mean(SHARE), confidence)
            index, margin = index.where(~constant, 0), margin.where(~constant, 0)
            variables[name] = index, "1", f"{kind} Sobol index of {of}"
            variables[f"{name}_low"] = index - margin, "1", f"Lower confidence bound of {name}"
            variables[f"{name}_high"] = index + margin, "1", f"Upper confidence bound of {name}"
        deviation = np.sqrt(variance)
        variables["standard_deviation"] = deviation, problem.outputs[of].unit, f"Standard deviation of {of}"
        variables["flagged_samples"] = common.Count(flagged, "1", LEFT_OUT)
        result = common.assemble(raw, problem, common.status_of(count > 0, Status.INVALID_INPUT), variables)
        constancy.add_caution(result, constant, of)
        return common.label_parameters(result, problem, list(problem.random))

    shapes: dict[str, Any] = {name: {"parameter": size} for name in ("first", "total", "spread")}
    shapes |= {"flagged": {}, "sum_of_magnitudes": {}}
    design: dict[str, Any] = {"replicates": REPLICATES, "evaluations": 2 * size + 2}
    return common.summing_job(problem, summands, ("sobol", of, bits), shapes, samples, seed, finish, **design, **tuning)
