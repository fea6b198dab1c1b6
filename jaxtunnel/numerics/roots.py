"""Roots of a scalar function inside a bracket. Give them derivatives with `implicit`."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from jaxtunnel.numerics.elementary import tolerance as resolvable
from jaxtunnel.numerics.implicit import implicit

Inner = TypeVar("Inner")
Tree = TypeVar("Tree")

_LAST_STEP = 1e-7  # of a Newton iteration, relative: it leaves an error near rounding
MAX_STEPS = 80  # enough for bisection alone to exhaust float64


class Point(NamedTuple):
    """A function's value at one place."""

    x: Array
    value: Array


class Root(NamedTuple):
    x: Array
    converged: Array


def select(condition: Array, first: Tree, second: Tree) -> Tree:
    return jax.tree.map(lambda one, other: jnp.where(condition, one, other), first, second)


class Bracket(NamedTuple):
    """`bracketed_root` under way."""

    a: Point  # the newest point
    b: Point
    fraction: Array  # of the way from a to b, where to look next
    steps: Array

    @classmethod
    def of(cls, low: Point, high: Point) -> "Bracket":
        low, high = lax.stop_gradient((low, high))
        secant = low.value / (low.value - high.value)
        return cls(low, high, jnp.where(jnp.isfinite(secant), jnp.clip(secant, 0.1, 0.9), 0.5), jnp.int32(0))

    def is_closed(self, tolerance: ArrayLike) -> Array:
        return (jnp.abs(self.b.x - self.a.x) <= 2 * tolerance) | (self.a.value == 0) | (self.b.value == 0)

    def is_open(self, tolerance: ArrayLike) -> Array:
        return _straddle(self.a, self.b) & ~self.is_closed(tolerance) & (self.steps < MAX_STEPS)

    def next_place(self, tolerance: ArrayLike) -> Array:
        least = tolerance / jnp.abs(self.b.x - self.a.x)
        return self.a.x + jnp.clip(self.fraction, least, 1 - least) * (self.b.x - self.a.x)

    def narrowed(self, new: Point) -> "Bracket":
        same_side = (new.value > 0) == (self.a.value > 0)
        kept, dropped = select(same_side, self.b, self.a), select(same_side, self.a, self.b)
        return Bracket(new, kept, _next_fraction(new, kept, dropped), self.steps + 1)

    def root(self, tolerance: ArrayLike, active: ArrayLike) -> Root:
        best = jnp.where(jnp.abs(self.a.value) <= jnp.abs(self.b.value), self.a.x, self.b.x)
        found = _straddle(self.a, self.b) & self.is_closed(tolerance)
        return Root(lax.stop_gradient(best), jnp.logical_not(active) | found)


def bracketed_root(
    function: Callable[[Array], Array], low: Point, high: Point, tolerance: ArrayLike, active: ArrayLike = True
) -> Root:
    """A root between two points of opposite sign, to an absolute `tolerance` in x.

    Chandrupatla's method (1997): inverse quadratic interpolation where that is safe, and bisection
    elsewhere. A case that is not `active` takes no steps, so it never holds up a batch, and counts as
    converged. One with no sign change, or that meets a NaN, does not converge.
    """

    def unfinished(bracket: Bracket) -> Array:
        return bracket.is_open(tolerance) & active

    def narrow(bracket: Bracket) -> Bracket:
        x = bracket.next_place(tolerance)
        return bracket.narrowed(Point(x, function(x)))

    return lax.while_loop(unfinished, narrow, Bracket.of(low, high)).root(tolerance, active)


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

    def plain(x: Array, *_: Any) -> tuple[Array, Array, bool, None]:
        return *function(x), True, None

    return coupled_root(plain, None, negative, positive, guess, tolerance, active)[0]


def coupled_root(
    function: Callable[[Array, Inner, Array], tuple[Array, Array, Array | bool, Inner]],
    inner: Inner,
    negative: Array,
    positive: Array,
    guess: Array,
    tolerance: ArrayLike,
    active: ArrayLike = True,
) -> tuple[Root, Inner]:
    """`newton_root` for a function that has an iteration of its own, which advances one step at each call.

    `function` takes x, its inner state, and whether this case still needs it. It returns its value and slope,
    whether they can be trusted yet, and the new state. So each case of a batch goes at its own pace,
    where nested loops would all wait.
    """
    State = tuple[Array, Array, Array, Array, Array, Array, Any]

    def unfinished(state: State) -> Array:
        *_, last, _, steps, _ = state
        return (last > tolerance) & (steps < MAX_STEPS) & active

    def improve(state: State) -> State:
        x, negative, positive, last, before, steps, inner = state
        value, slope, trusted, inner = function(x, inner, unfinished(state))
        negative, positive = jnp.where(value < 0, x, negative), jnp.where(value < 0, positive, x)
        newton = jnp.where(value == 0, x, x - value / slope)
        safe = ((newton - negative) * (newton - positive) <= 0) & (2 * jnp.abs(newton - x) <= before)
        new = jnp.where(safe, newton, (negative + positive) / 2)
        moved = (new, negative, positive, jnp.where(jnp.isnan(value), jnp.nan, jnp.abs(new - x)), last)
        kept = (jnp.where(trusted, one, other) for one, other in zip(moved, state, strict=False))
        return *kept, steps + 1, inner  # type: ignore[return-value]

    far = jnp.full_like(guess, jnp.inf)
    start = lax.stop_gradient((guess, negative, positive, far, far, jnp.int32(0), inner))
    x, _, _, last, _, _, inner = lax.stop_gradient(lax.while_loop(unfinished, improve, start))
    return Root(x, jnp.logical_not(active) | (last <= tolerance)), inner


def rising_root(
    function: Callable[[Array, Any], Array], inputs: Any, low: Array, stride: Array, active: ArrayLike = True
) -> Root:
    """The root above `low` of function(x, inputs), which rises without bound, with its derivatives.

    `stride` is a guess at how far off it is. If the function is not negative at `low`, that is returned.
    """
    fixed, start, stride = lax.stop_gradient((inputs, low, stride))

    def with_slope(x: Array) -> tuple[Array, Array]:
        return jax.jvp(lambda x: function(x, fixed), (x,), (jnp.ones_like(x),))

    def unbounded(state: tuple[Array, Array, Array, Array]) -> Array:
        return (state[2] < 0) & (state[3] < MAX_STEPS) & active

    def widen(state: tuple[Array, Array, Array, Array]) -> tuple[Array, Array, Array, Array]:
        high = jnp.where(state[3] == 0, start, start + stride + 2 * (state[1] - start))
        return state[1], high, function(high, fixed), state[3] + 1

    below, high, value, steps = lax.while_loop(unbounded, widen, (start, start, -jnp.ones_like(start), jnp.int32(0)))
    inside = active & (steps > 1)
    root = newton_root(with_slope, below, high, high, resolvable(high, _LAST_STEP) * high, inside)
    x = implicit(lambda x: jnp.where(inside, function(x, inputs), x - low), root.x)
    return Root(x, root.converged & ((value >= 0) | jnp.logical_not(active)))


def _straddle(a: Point, b: Point) -> Array:
    return jnp.sign(a.value) * jnp.sign(b.value) <= 0


def _next_fraction(a: Point, b: Point, c: Point) -> Array:
    """How far from a towards b to look next, c being the point last dropped."""
    xi, phi = (a.x - b.x) / (c.x - b.x), (a.value - b.value) / (c.value - b.value)
    weight_b = a.value / (b.value - a.value) * c.value / (b.value - c.value)
    weight_c = a.value / (c.value - a.value) * b.value / (c.value - b.value)
    smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
    return jnp.where(smooth, weight_b + weight_c * (c.x - a.x) / (b.x - a.x), 0.5)
