"""The critical block of a mechanism.

In units of γD, the optimum depends on the ground through at most three numbers. So the solver is run once
on a Chebyshev grid of those, and the series through its answers gives each case a guess.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.mechanisms.face.block import Ground, Mechanism
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.numerics import chebyshev
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.optimum import Optimum, Problem, maximise

AGREEMENT = 0.005  # with a finer integration of the same block, as a share of the pressure plus σt
_STRAIGHTEST_B = 1 - 1e-5  # at 1 the stress on the block is left open, and with it the derivative in B
_NEGLIGIBLE = 1e-7  # of γD
_MOST_CURVED_B = 0.2  # below this a search that shrinks to nothing may have passed a real block
_TABLE_SLOPE = 1e-5
_TURNING_LOG_K, _TURNING_WIDTH = math.log(0.6), 0.8
_GREATEST_K = 1000
_LOG_FACTOR = math.log(2.5)  # strength factors from 0.4 to 2.5


class _Table(NamedTuple):
    low: tuple[float, ...]
    high: tuple[float, ...]
    nodes: tuple[int, ...]


def _table_coordinates(numbers: Array) -> Array:
    """A rock's block changes fastest about one K, where it goes from soil-like to sliver-like."""
    if len(numbers) != 3:
        return numbers
    shifted = (numbers[1] - _TURNING_LOG_K) / _TURNING_WIDTH
    return numbers.at[1].set(log(shifted + jnp.sqrt(1 + shifted**2)))


def _rock_table(least_k: float, nodes: int) -> _Table:
    low, high = (math.asinh((math.log(k) - _TURNING_LOG_K) / _TURNING_WIDTH) for k in (least_k, _GREATEST_K))
    return _Table((0.5, low, -_LOG_FACTOR), (0.667, high, _LOG_FACTOR), (4, nodes, 5))


_FREE_ROCK, _RAYS_ROCK = _rock_table(0.02, 32), _rock_table(0.35, 16)
_LINE = _Table((math.log(math.tan(math.radians(7))),), (math.log(math.tan(math.radians(70))),), (14,))


def numbers_of(ground: Ground, stress: Array, straight: bool) -> Array:
    """The ground's numbers, under a `stress` γD. Their count tells its kind.

    For Hoek-Brown they are a, ln(K/F) and ln F, where K = mb^a·(σci/γD)^(1−a) and F is the strength factor.
    """
    if isinstance(ground, HoekBrown):
        log_k = ground.a * log(ground.mb) + (1 - ground.a) * log(ground.sigma_ci / stress)
        return jnp.stack([ground.a, log_k - log(ground.factor), log(ground.factor)])
    log_kappa = log(ground.kappa) + (ground.B - 1) * log(stress)
    B = ground.B - lax.stop_gradient(jnp.maximum(ground.B - _STRAIGHTEST_B, 0))
    return log_kappa[None] if straight else jnp.stack([log_kappa, B])


def ground_of(numbers: Array) -> Ground:
    """An envelope in units of γD, with no tensile strength, that has these numbers."""
    one = jnp.ones_like(numbers[0])
    if len(numbers) == 3:
        return HoekBrown(one, jnp.exp((numbers[1] + numbers[2]) / numbers[0]), 0 * one, numbers[0], jnp.exp(numbers[2]))
    return PowerLaw(jnp.exp(numbers[0]), numbers[1] if len(numbers) == 2 else one, 0 * one)


@cache
def cold(mechanism: Mechanism) -> Problem:
    """The search with no guess."""
    return Problem(
        jax.jit(lambda point, numbers: mechanism.pressure(point, ground_of(numbers))),
        lambda numbers: mechanism.starts(ground_of(numbers)),
        mechanism.looseness,
    )


@cache
def _warm(mechanism: Mechanism, count: int) -> Problem:
    table = {1: _LINE, 3: _FREE_ROCK if isinstance(mechanism, Free) else _RAYS_ROCK}.get(count)
    if table is None:
        return cold(mechanism)
    middle, half = (np.add(table.high, table.low)) / 2, np.subtract(table.high, table.low) / 2
    nodes = middle + half * chebyshev.nodes(table.nodes)
    if count == 3:
        nodes[..., 1] = _TURNING_LOG_K + _TURNING_WIDTH * np.sinh(nodes[..., 1])
    # A thread of its own is outside whatever the caller is tracing, and has its own precision.
    with ThreadPoolExecutor(1) as pool:
        series = pool.submit(_fit, cold(mechanism), nodes).result()

    def guess(numbers: Array) -> Array:
        place = (_table_coordinates(numbers) - middle.astype(numbers.dtype)) / half.astype(numbers.dtype)
        return chebyshev.evaluate(series, jnp.where(jnp.abs(place) > 1, jnp.sign(place), place))

    return replace(cold(mechanism), guess=guess)


def _fit(problem: Problem, nodes: np.ndarray) -> np.ndarray:
    def solve(numbers: Array) -> Array:
        return problem.climb(numbers, _TABLE_SLOPE).point

    with jax.enable_x64(True):
        points = jax.jit(partial(lax.map, solve))(nodes.reshape(-1, nodes.shape[-1]))
    return chebyshev.fit(np.asarray(points).reshape(*nodes.shape[:-1], -1))


def critical(mechanism: Mechanism, numbers: Array, active: Array | bool = True, warm: bool = True) -> Optimum:
    """The block that needs the most support. It has converged if it is level, and a finer rule agrees.

    A small block's work goes as its size squared, and its dissipation as its size to the power 1/(1 − B). So in
    strong ground with a B of about ½ or less, the best block has no size. Its value is 0, and its point a stand-in.
    """
    found = maximise(_warm(mechanism, len(numbers)) if warm else cold(mechanism), numbers, active)
    point, value, fixed = lax.stop_gradient((found.point, found.value, numbers))
    finer, _ = mechanism.refined().pressure(point, ground_of(fixed))
    converged = found.converged & (jnp.abs(finer - value) <= AGREEMENT * value)
    if len(numbers) != 2 or not isinstance(mechanism, Free):
        return found._replace(converged=converged)
    loses = found.converged & (jnp.maximum(value, finer) <= 0)
    shrunk = jnp.maximum(jnp.abs(value), found.scale) <= _NEGLIGIBLE
    vanishes = found.searched & ~converged & (loses | shrunk) & (fixed[1] >= _MOST_CURVED_B)
    stand_in = mechanism.starts(ground_of(jnp.array([-1, 0.7], fixed.dtype)))[0]
    point, value = jnp.where(vanishes, stand_in, found.point), jnp.where(vanishes, 0, found.value)
    return found._replace(point=point, value=value, converged=converged | vanishes)


@cache
def _about_centre(mechanism: Mechanism) -> Problem:
    """Its inputs are the centre's two variables, and then the ground's numbers."""
    whole = cold(mechanism)
    return Problem(
        lambda rest, inputs: whole.objective(jnp.append(inputs[:2], rest), inputs[2:]),
        lambda inputs: whole.starts(inputs[2:])[:, 2:],
        whole.looseness[2:],
    )


def pressure_about(mechanism: Mechanism, place: Array, numbers: Array) -> Array:
    """The greatest pressure plus σt of the blocks that turn about one centre, or NaN if none is found."""
    if len(numbers) == 1:
        return cold(mechanism).objective(place, numbers)[0]
    found = maximise(_about_centre(mechanism), jnp.append(place, numbers))
    return jnp.where(found.converged, found.value, jnp.nan)
