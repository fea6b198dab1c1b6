"""Subset simulation (Au and Beck, 2001), with conditional sampling in standard normal space.

Its samples are correlated, within a level and between levels. So the interval comes from independent runs.
"""

import math
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array, lax

from jaxtunnel.analysis import common
from jaxtunnel.analysis.common import SHARE
from jaxtunnel.analysis.limit_state import TAKEN_AS_FAILED, LimitState, estimates
from jaxtunnel.analysis.monte_carlo import binomial_bounds
from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.engine.job import Job, Run
from jaxtunnel.problem import sampling
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.keys import NOTES, SEED, Key, Row
from jaxtunnel.problem.limits import whole_number
from jaxtunnel.storage.cube import Variable

_RUNS = 10
_CHAIN = 10  # steps, so that each level holds a tenth of the probability of the one before
_MAX_LEVELS = 20
_USUAL_LEVELS = 4
# Tuning the stride on a level's own samples biases the estimate. For a plane at indices of 3 to 7, with 10 to 200
# chains, it was too high by about levels³/chains per cent. This many keeps that within a tenth.
_CUBED_LEVELS_TO_A_CHAIN = 10
_SAMPLES = (1000, 10**7)  # in a level, over all runs
_ACCEPTANCE = 0.44  # the share of moves that the stride is tuned to


class _Level(NamedTuple):
    number: Array
    u: Array
    g: Array  # minus infinity where the model gives no answer
    threshold: Array  # of the next level
    probability: Array  # of this one
    stride: Array
    flagged: Array
    notes: Array


class _Chains(NamedTuple):
    u: Array
    g: Array


def plan(limit: LimitState, samples: int, seed: int, confidence: float, **tuning: Any) -> Job:
    chains = -(-whole_number("samples", samples, *_SAMPLES) // (_RUNS * _CHAIN))

    def one_run(row: Row, choices: Choices) -> Row:
        def noise(number: Array) -> Array:
            return sampling.monte_carlo(row[SEED], number, limit.size, 1 + row[common.SHARE_NUMBER])

        def deepen(level: _Level) -> _Level:
            # The sample at the threshold is left out, or each level's share would be too large by one in `chains`.
            # On a plateau no sample is below it, and the level stays as it is.
            is_strict = jnp.any(level.g < level.threshold)

            def beyond(g: Array) -> Array:
                return jnp.where(is_strict, g >= level.threshold, g > level.threshold) & (level.number > 0)

            within = ~beyond(level.g)
            (inside,) = jnp.nonzero(within, size=len(within))
            seeds = inside[((jnp.arange(chains) + 0.5) * jnp.sum(within) / chains).astype(int)]

            def move(state: _Chains, step: Array) -> tuple[Any, Any]:
                numbers = (level.number * _CHAIN + step) * chains + jnp.arange(chains)
                u = jnp.sqrt(1 - level.stride**2) * state.u + level.stride * jax.vmap(noise)(numbers)
                g, results = jax.vmap(lambda u: limit(row, u, choices))(u)
                taken = ~beyond(g)
                state = _Chains(
                    jnp.where(taken[:, None], u, state.u),
                    jnp.where(taken, jnp.where(jnp.isnan(g), -jnp.inf, g), state.g),
                )
                return state, (*state, taken, jnp.isnan(g), results[NOTES])

            first = _Chains(level.u[seeds], level.g[seeds])
            _, (u, g, taken, flagged, notes) = lax.scan(move, first, jnp.arange(_CHAIN))
            stride = jnp.where(
                level.number == 0, 0.6, 0.8 * level.stride * jnp.exp(jnp.mean(taken, dtype=float) - _ACCEPTANCE)
            )
            return _Level(
                level.number + 1,
                u.reshape(-1, limit.size),
                g.ravel(),
                jnp.sort(g.ravel())[chains],
                level.probability * jnp.mean(within, dtype=float),
                jnp.minimum(stride, 1),
                level.flagged + jnp.sum(flagged),
                level.notes | common.any_notes(notes),
            )

        one, count = jnp.ones(()), chains * _CHAIN
        start = _Level(
            jnp.int32(0),
            jnp.zeros((count, limit.size)),
            jnp.zeros(count),
            one * jnp.inf,
            one,
            one,
            0 * one,
            jnp.int32(0),
        )
        last = lax.while_loop(lambda level: (level.threshold >= 0) & (level.number < _MAX_LEVELS), deepen, start)
        return {
            "least": last.probability * jnp.mean((last.g < 0) & (last.g > -jnp.inf), dtype=float),
            "most": last.probability * jnp.mean(last.g < 0, dtype=float),
            "deepest": last.probability,
            "flagged": last.flagged,
            NOTES: last.notes,
        }

    def finish(raw: xr.Dataset, _: Run) -> xr.Dataset:
        low = raw.least.mean(SHARE) - common.student_margin(raw.least, confidence)
        high = raw.most.mean(SHARE) + common.student_margin(raw.most, confidence)
        # Runs that all agree, because every sample fails or none does, still leave this much unseen.
        _, at_most = binomial_bounds(0, 0, chains * _CHAIN * _RUNS, confidence)
        unseen = raw.deepest.max(SHARE) * at_most
        bounds = low.clip(max=1 - unseen).clip(0), high.clip(unseen).clip(max=1)
        variables = estimates(raw.most.mean(SHARE), *bounds) | {
            "flagged_samples": common.Count(raw.flagged.sum(SHARE), "1", TAKEN_AS_FAILED)
        }
        status = common.status_of((raw.most.mean(SHARE) < 1) | (raw.least.sum(SHARE) > 0), Status.INVALID_INPUT)
        result = common.assemble(raw, limit.problem, status, variables)
        levels = -np.log10(result.failure_probability.where(result.failure_probability > 0, 1))
        if (needed := float((levels**3).max()) / _CUBED_LEVELS_TO_A_CHAIN) > chains:
            common.add_caution(
                result,
                f"{chains * _CHAIN * _RUNS:,} samples are too few for so small a probability: it may come out too "
                f"high, and its interval too narrow. Take {math.ceil(needed / 10) * 10 * _CHAIN * _RUNS:,} or more.",
            )
        return result

    variables = {name: Variable.of("1", name, "float64") for name in ("least", "most", "deepest", "flagged")}
    columns: dict[Key, Column] = {SEED: sampling.word_column("seed", seed), common.SHARE_NUMBER: Column((SHARE,), None)}
    key, precision = ("subset", limit.failure, chains), tuning.get("precision", "float64")
    effort: dict[str, Any] = {"width": chains, "evaluations": chains * _CHAIN * _USUAL_LEVELS, "precision": precision}
    job = Job.of(limit.problem, one_run, key, variables, dims={SHARE: _RUNS}, columns=columns, finish=finish, **effort)
    return job.with_attributes(seed=int(seed), samples=chains * _CHAIN * _RUNS)
