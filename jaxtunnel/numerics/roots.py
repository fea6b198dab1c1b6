"""Roots of a scalar function inside a bracket. Give them derivatives with `implicit`."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

MAX_STEPS = 80  # enough for bisection alone to exhaust float64


class Point(NamedTuple):
    """A function's value at one place."""

    x: Array
    value: Array


class Root(NamedTuple):
    x: Array
    converged: Array


def select(condition: Array, first: Point, second: Point) -> Point:
    return jax.tree.map(lambda one, other: jnp.where(condition, one, other), first, second)


def bracketed_root(
    function: Callable[[Array], Array],
    low: Point,
    high: Point,
    tolerance: ArrayLike,
    active: ArrayLike = True,
) -> Root:
    """A root between two points of opposite sign, to an absolute `tolerance` in x.

    Chandrupatla's method (1997): inverse quadratic interpolation where that is safe, and bisection
    elsewhere. A case that is not `active` takes no steps, so it never holds up a batch, and counts as
    converged. One with no sign change, or that meets a NaN, does not converge.
    """

    def found(a: Point, b: Point) -> Array:
        return (jnp.abs(b.x - a.x) <= 2 * tolerance) | (a.value == 0) | (b.value == 0)

    def unfinished(state: tuple[Point, Point, Array, Array]) -> Array:
        a, b, _, steps = state
        return _straddle(a, b) & ~found(a, b) & (steps < MAX_STEPS) & active

    def narrow(state: tuple[Point, Point, Array, Array]) -> tuple[Point, Point, Array, Array]:
        a, b, fraction, steps = state
        least = tolerance / jnp.abs(b.x - a.x)
        x = a.x + jnp.clip(fraction, least, 1 - least) * (b.x - a.x)
        new = Point(x, function(x))
        same_side = (new.value > 0) == (a.value > 0)
        b, dropped = select(same_side, b, a), select(same_side, a, b)
        return new, b, _next_fraction(new, b, dropped), steps + 1

    low, high = lax.stop_gradient((low, high))
    secant = low.value / (low.value - high.value)
    first = jnp.where(jnp.isfinite(secant), jnp.clip(secant, 0.1, 0.9), 0.5)
    a, b, _, _ = lax.while_loop(unfinished, narrow, (low, high, first, jnp.int32(0)))
    best = jnp.where(jnp.abs(a.value) <= jnp.abs(b.value), a.x, b.x)
    return Root(lax.stop_gradient(best), jnp.logical_not(active) | (_straddle(a, b) & found(a, b)))


def newton_root(
    function: Callable[[Array], tuple[Array, Array]],
    negative: Array,
    positive: Array,
    guess: Array,
    tolerance: ArrayLike,
    active: ArrayLike = True,
) -> Root:
    """A root between a place where the function is negative and one where it is positive.

    `function` returns its value and its slope. A Newton step that would leave the bracket, or that
    fails to halve the step before last, gives way to bisection. It stops at a step under `tolerance`.
    """
    State = tuple[Array, Array, Array, Array, Array, Array]

    def unfinished(state: State) -> Array:
        *_, last, _, steps = state
        return (last > tolerance) & (steps < MAX_STEPS) & active

    def improve(state: State) -> State:
        x, negative, positive, last, before, steps = state
        value, slope = function(x)
        negative, positive = jnp.where(value < 0, x, negative), jnp.where(value < 0, positive, x)
        newton = jnp.where(value == 0, x, x - value / slope)
        safe = ((newton - negative) * (newton - positive) <= 0) & (2 * jnp.abs(newton - x) <= before)
        new = jnp.where(safe, newton, (negative + positive) / 2)
        return (
            new,
            negative,
            positive,
            jnp.where(jnp.isnan(value), jnp.nan, jnp.abs(new - x)),
            last,
            steps + 1,
        )

    far = jnp.full_like(guess, jnp.inf)
    start = lax.stop_gradient((guess, negative, positive, far, far, jnp.int32(0)))
    x, _, _, last, _, _ = lax.while_loop(unfinished, improve, start)
    return Root(lax.stop_gradient(x), jnp.logical_not(active) | (last <= tolerance))


def _straddle(a: Point, b: Point) -> Array:
    return jnp.sign(a.value) * jnp.sign(b.value) <= 0


def _next_fraction(a: Point, b: Point, c: Point) -> Array:
    """How far from a towards b to look next, c being the point last dropped."""
    xi, phi = (a.x - b.x) / (c.x - b.x), (a.value - b.value) / (c.value - b.value)
    weight_b = a.value / (b.value - a.value) * c.value / (b.value - c.value)
    weight_c = a.value / (c.value - a.value) * b.value / (c.value - b.value)
    smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
    return jnp.where(smooth, weight_b + weight_c * (c.x - a.x) / (b.x - a.x), 0.5)
