"""Reliability by independent samples: plain, or shifted to the design point and weighted."""

from dataclasses import replace
from typing import Any

import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel.analysis import common, form
from jaxtunnel.analysis.limit_state import TAKEN_AS_FAILED, LimitState, estimates
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Finish, Job, Run
from jaxtunnel.problem import sampling
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.keys import NOTES, SEED, Internal, Key, Row

_FAILED, _FLAGGED = range(2)  # along kind_of_sample


def _job(
    limit: LimitState, samples: int, seed: int, centre: dict[Key, Column], finish: Finish | None, **tuning: Any
) -> Job:
    """Counts the failed and the flagged samples. About a `centre` it also sums their weights and squares."""

    def summands(row: Row, number: Array, choices: Choices) -> Row:
        z = sampling.monte_carlo(row[SEED], number, limit.size)
        shift = jnp.stack([row[name] for name in centre]) if centre else 0 * z
        g, results = limit(row, z + shift, choices)
        kinds = jnp.stack([g < 0, jnp.isnan(g)]).astype(float)
        # Less the factor exp(−β²/2) that all share, which may underflow. A safe sample's weight may overflow.
        weight = jnp.where(kinds > 0, jnp.exp(-jnp.sum(shift * z)), 0)
        return {"tally": kinds, "weight": weight, "square": weight**2, NOTES: results[NOTES]}

    shapes = {name: {"kind_of_sample": 2} for name in (("tally", "weight", "square") if centre else ("tally",))}
    key = ("samples", limit.failure, bool(centre))
    return common.summing_job(limit.problem, summands, key, shapes, samples, seed, finish, columns=centre, **tuning)


def _counts(tally: xr.DataArray) -> dict[str, tuple[Any, str, str]]:
    return {
        "failed_samples": common.Count(tally[..., _FAILED], "1", "Samples that fail"),
        "flagged_samples": common.Count(tally[..., _FLAGGED], "1", TAKEN_AS_FAILED),
    }


def binomial_bounds(failed: Any, at_most: Any, samples: int, confidence: float) -> tuple[Any, Any]:
    """Clopper and Pearson's interval, which holds even when no sample fails."""
    from scipy.special import betaincinv

    low = betaincinv(failed, samples - failed + 1, (1 - confidence) / 2)
    high = betaincinv(at_most + 1, samples - at_most, (1 + confidence) / 2)
    return xr.where(failed > 0, low, 0.0), xr.where(at_most < samples, high, 1.0)


def plan_plain(limit: LimitState, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        tally = raw.tally.sum(common.SHARE)
        failed, at_most = tally[..., _FAILED], tally.sum("kind_of_sample")
        variables = estimates(at_most / samples, *binomial_bounds(failed, at_most, samples, confidence))
        status = common.status_of(tally[..., _FLAGGED] < samples, Status.INVALID_INPUT)
        return common.assemble(raw, limit.problem, status, variables | _counts(tally))

    return _job(limit, samples, seed, {}, finish, **tuning)


def plan_importance(limit: LimitState, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    """FORM first. Where the origin itself fails, the samples stay about it."""
    job = form.plan(limit, second_order=False, **tuning)
    first_order = job.finish

    def finish(raw: xr.Dataset, run: Run) -> xr.Dataset:
        from scipy.special import ndtri

        assert first_order is not None
        found = first_order(raw, run)
        shift = found.standard_design_point.where(found.reliability_index > 0, 0)
        dims = limit.problem.grid.dims
        centre: dict[Key, Column] = {
            Internal("centre", (i,)): Column(dims, shift.values[..., i]) for i in range(limit.size)
        }
        sampled = run(_job(limit, samples, seed, centre, None, **tuning))
        sums, scale = sampled.sum(common.SHARE), np.exp(-(shift.astype(float) ** 2).sum("parameter") / 2)

        def mean_and_margin(weight: xr.DataArray, square: xr.DataArray) -> tuple[Any, Any]:
            error = np.sqrt((square - weight**2 / samples).clip(0) / (samples * (samples - 1)))
            return scale * weight / samples, scale * ndtri((1 + confidence) / 2) * error

        least, below = mean_and_margin(sums.weight[..., _FAILED], sums.square[..., _FAILED])
        most, above = mean_and_margin(sums.weight.sum("kind_of_sample"), sums.square.sum("kind_of_sample"))
        # Weights have no upper limit, so if no shifted sample fails nothing bounds the probability.
        bounds = (least - below).clip(0), (most + above).clip(max=1).where(most > 0, 1)
        exact = binomial_bounds(sums.tally[..., _FAILED], sums.tally.sum("kind_of_sample"), samples, confidence)
        bounds = tuple(xr.where(scale == 1, one, other) for one, other in zip(exact, bounds, strict=True))
        variables = estimates(most.clip(max=1), *bounds) | _counts(sums.tally)
        variables["first_order_index"] = found.reliability_index, "1", "Reliability index by FORM"
        cautions = dict.fromkeys(
            line for part in (found, sampled) for line in part.attrs.get("cautions", "").splitlines()
        )
        found.attrs |= {"cautions": "\n".join(cautions)} if cautions else {}
        result = common.assemble(found, limit.problem, found.status, variables)
        return result.assign({name: array for name, array in found.data_vars.items() if name not in result})

    attributes = {"seed": int(sampling.word_column("seed", seed).array), "samples": samples}
    return replace(job, finish=finish, repeats=1 + samples // job.evaluations, attributes=attributes)
