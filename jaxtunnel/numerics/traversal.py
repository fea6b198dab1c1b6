"""Searches along a one-parameter family: traverse it coarsely, then refine what was found."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from jaxtunnel.numerics.roots import MAX_STEPS, Point, Root, bracketed_root, select

Tree = TypeVar("Tree")

_GOLDEN = 0.3819660112501051


class Crossing(NamedTuple):
    """Neighbouring trials, with the function negative at the first and not at the second."""

    before: Point
    after: Point
    exists: Array


class Peak(NamedTuple):
    x: Array
    value: Array
    converged: Array


def traverse(function: Callable[[Array], Tree], places: Array) -> Tree:
    """The function at each place, in turn, so that a batch of cases stays small enough for the cache."""
    return lax.map(function, places)


def pick(trials: Tree, index: Array) -> Tree:
    """One trial of a traversal. An index beyond either end gives the trial at that end."""
    return jax.tree.map(lambda leaf: leaf[jnp.clip(index, 0, len(leaf) - 1)], trials)


def first_crossing(trials: Point) -> Crossing:
    """Where the values first rise to zero. NaN marks a trial that does not count."""
    rises = (trials.value[:-1] < 0) & (trials.value[1:] >= 0)
    index = jnp.argmax(rises)
    return Crossing(pick(trials, index), pick(trials, index + 1), jnp.any(rises))


def highest(trials: Point) -> tuple[Point, Point, Point]:
    """The highest trial between its two neighbours. At an end it stands in for the missing one."""
    index = jnp.argmax(jnp.where(jnp.isnan(trials.value), -jnp.inf, trials.value))
    return pick(trials, index - 1), pick(trials, index), pick(trials, index + 1)


def refine_peak(
    function: Callable[[Array], Array],
    around: tuple[Point, Point, Point],
    tolerance: ArrayLike,
    active: ArrayLike = True,
) -> Peak:
    """The maximum that three points in rising order of x surround, to an absolute `tolerance` in x.

    It needs no slope: parabolic steps, with golden sections where those stall (after Brent, 1973). NaN
    counts as lower than any value. Where the slope is known, a root of it is cheaper and sharper.
    """
    State = tuple[Point, Point, Point, Array, Array, Array]

    def narrow(left: Point, best: Point, right: Point) -> Array:
        return jnp.maximum(best.x - left.x, right.x - best.x) <= 2 * tolerance

    def unfinished(state: State) -> Array:
        return ~narrow(*state[:3]) & (state[-1] < 2 * MAX_STEPS) & active

    def improve(state: State) -> State:
        left, best, right, last, before, steps = state
        a, b = left.x - best.x, right.x - best.x
        p, q = a * (best.value - right.value), b * (best.value - left.value)
        vertex = (a * p - b * q) / (2 * (p - q))
        longer = jnp.where(b > -a, b, a)
        trusted = (vertex > a) & (vertex < b) & (2 * jnp.maximum(jnp.abs(vertex), tolerance) < before)
        # From an end, the shortest step shows at once whether the peak is there.
        move = jnp.where(trusted, vertex, jnp.where(a * b == 0, 0, _GOLDEN * longer))
        move = jnp.where(jnp.abs(move) < tolerance, jnp.sign(longer) * tolerance, move)
        new = Point(best.x + move, function(best.x + move))
        better = new.value > best.value
        loser = select(better, best, new)
        on_left = better == (move > 0)
        left, right = select(on_left, loser, left), select(on_left, right, loser)
        size = jnp.where(trusted, jnp.abs(move), jnp.abs(longer))
        return left, select(better, new, best), right, size, last, steps + 1

    around = lax.stop_gradient(around)
    width = around[2].x - around[0].x
    left, best, right, *_ = lax.while_loop(unfinished, improve, (*around, width, width, jnp.int32(0)))
    best = lax.stop_gradient(best)
    return Peak(best.x, best.value, jnp.logical_not(active) | narrow(left, best, right))


def maximum(function: Callable[[Array], Array], places: Array, tolerance: float) -> Peak:
    """The greatest value between the first place and the last: the highest trial, refined."""
    around = highest(Point(places, traverse(function, places)))
    return refine_peak(function, around, tolerance, jnp.isfinite(around[1].value))


def first_zero(
    function: Callable[[Array], Array], places: Array, tolerance: float, active: ArrayLike = True
) -> tuple[Root, Array]:
    """Where a function that starts negative first rises to zero, and whether it does.

    A hump may reach zero between two trials, so each peak before the first crossing is refined.
    `tolerance` is in x, and a peak is found to its square root.
    """
    trials = Point(places, traverse(function, places))
    padded, order = jnp.pad(trials.value, 1, constant_values=-jnp.inf), jnp.arange(len(places))
    humps = (trials.value > padded[:-2]) & (trials.value >= padded[2:]) & (jnp.cumsum(trials.value >= 0) == 0)

    def probe(state: tuple[Array, Crossing, Array]) -> tuple[Array, Crossing, Array]:
        pending, crossing, converged = state
        index = jnp.argmax(pending)
        left, middle, right = (pick(trials, index + shift) for shift in (-1, 0, 1))
        peak = refine_peak(function, (left, middle, right), tolerance**0.5, jnp.any(pending))
        hump = Crossing(left, Point(peak.x, peak.value), peak.value >= 0)
        return (
            pending & (order != index) & ~hump.exists,
            select(hump.exists, hump, crossing),
            converged & peak.converged,
        )

    start = (humps & active, first_crossing(trials), ~jnp.isnan(jnp.sum(trials.value)))
    _, crossing, converged = lax.while_loop(lambda state: jnp.any(state[0]), probe, start)
    exists = crossing.exists & active
    root = bracketed_root(function, crossing.before, crossing.after, tolerance, exists)
    return Root(root.x, root.converged & (converged | jnp.logical_not(active))), exists


def summit(values: Array) -> Array:
    """The maximum of a smooth function from equally spaced values: that of a parabola through three."""
    index = jnp.clip(jnp.argmax(values), 1, len(values) - 2)
    left, middle, right = (values[index + shift] for shift in (-1, 0, 1))
    slope, bend = (right - left) / 2, 2 * middle - left - right
    inside = jnp.abs(slope) < bend
    return jnp.where(inside, middle + slope**2 / (2 * jnp.where(inside, bend, 1)), jnp.maximum(left, right))
