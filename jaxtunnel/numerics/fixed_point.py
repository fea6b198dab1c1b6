"""The stable fixed point of a map. Give it derivatives with `implicit`."""

from collections.abc import Callable
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

from jaxtunnel.numerics.roots import MAX_STEPS, Root


class Iteration(NamedTuple):
    """Secant steps speed it, and bisection guards it once a place is known that the map raises."""

    x: Array  # to try next
    last: Array
    last_move: Array
    below: Array  # a place that the map raises
    above: Array  # and one that it does not
    steps: Array

    @classmethod
    def of(cls, start: Array, low: Array, high: Array) -> "Iteration":
        return cls(start, start, jnp.zeros_like(start), low - 1, high, jnp.int32(0))

    def after(self, image: Array, low: Array) -> "Iteration":
        """Having found that the map takes x to `image`."""
        x, last, move = self.x, self.last, jnp.maximum(image, low) - self.x
        below, above = jnp.where(move > 0, x, self.below), jnp.where(move > 0, self.above, x)
        gain = jnp.where(self.steps == 0, 1, (last - x) / (move - self.last_move))
        # Where the moves are growing there is no fixed point nearby, so lengthen the stride.
        new = jnp.maximum(x + jnp.where(gain > 0, gain * move, move + x - last), low)
        new = jnp.where(move == 0, x, jnp.where((new > below) & (new <= above), new, (below + above) / 2))
        return Iteration(jnp.where(jnp.isnan(move), move, new), x, move, below, above, self.steps + 1)

    def goes_on(self, tolerance: ArrayLike) -> Array:
        return (self.steps == 0) | ((jnp.abs(self.x - self.last) > tolerance) & (self.steps < MAX_STEPS))


def highest_fixed_point(function: Callable[[Array], Array], low: Array, high: Array, tolerance: float) -> Root:
    """The x = function(x) that iteration reaches from `high`, or `low` if it sinks that far.

    The map must not exceed `high`.
    """
    found = lax.while_loop(
        lambda now: now.goes_on(tolerance), lambda now: now.after(function(now.x), low), Iteration.of(high, low, high)
    )
    return Root(found.last, jnp.abs(found.x - found.last) <= tolerance)
