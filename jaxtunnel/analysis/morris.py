"""Morris's elementary effects, by a radial design on a grid of quantiles."""

from typing import Any

import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array
from jax.scipy.special import ndtri

from jaxtunnel.analysis import common
from jaxtunnel.analysis.sobol import LEFT_OUT, outputs_at
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.problem import sampling
from jaxtunnel.problem.keys import SEED, Row
from jaxtunnel.problem.problem import Problem

_LEVELS = 8  # the middles of equally likely strata, so that an unbounded distribution needs no cut
_JUMP = 3  # levels. Half of them would make a function whose period is half the range look inert


def plan(problem: Problem, of: str, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    """An effect is the output's change for each unit of a parameter's cumulative probability."""
    size = len(problem.random)

    def summands(row: Row, number: Array, choices: Choices) -> Row:
        level = (sampling.words(row[SEED], 0, number, size)[0] % _LEVELS).astype(float)
        jump = jnp.where(level < _LEVELS / 2, _JUMP, -_JUMP)
        levels = level[None] + np.eye(size + 1, size, -1) * jump[None]
        values, counts = outputs_at(problem, of, row, ndtri((levels + 0.5) / _LEVELS), choices)
        effect = (values[1:] - values[0]) * _LEVELS / jump
        return counts | {"effect": effect, "magnitude": jnp.abs(effect), "square": effect**2}

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        from scipy.special import stdtrit

        sums, unit = raw.sum(common.SHARE), problem.outputs[of].unit
        count = samples - sums.flagged
        mu, mu_star = sums.effect / count, sums.magnitude / count
        sigma, spread = (np.sqrt((sums.square - count * mean**2).clip(0) / (count - 1)) for mean in (mu, mu_star))
        margin = stdtrit(count - 1, (1 + confidence) / 2) * spread / np.sqrt(count)
        variables = {
            "mu": (mu, unit, f"Mean elementary effect on {of}"),
            "mu_star": (mu_star, unit, f"Mean magnitude of the elementary effect on {of}"),
            "mu_star_low": (mu_star - margin, unit, "Lower confidence bound of mu_star"),
            "mu_star_high": (mu_star + margin, unit, "Upper confidence bound of mu_star"),
            "sigma": (sigma, unit, "Standard deviation of the elementary effect"),
            "flagged_samples": common.Count(sums.flagged, "1", LEFT_OUT),
        }
        result = common.assemble(raw, problem, common.status_of(count > 1, Status.INVALID_INPUT), variables)
        return common.label_parameters(result, problem, list(problem.random))

    shapes: dict[str, Any] = {name: {"parameter": size} for name in ("effect", "magnitude", "square")} | {"flagged": {}}
    return common.summing_job(
        problem, summands, ("morris", of), shapes, samples, seed, finish, evaluations=size + 1, **tuning
    )
