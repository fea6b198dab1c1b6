"""The stable fixed point of a map. Give it derivatives with `implicit`."""

from collections.abc import Callable
from typing import Any, TypeVar

import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.numerics.roots import MAX_STEPS, Root

Extra = TypeVar("Extra")


def highest_fixed_point(
    function: Callable[[Array], tuple[Array, Extra]], low: Array, high: Array, extra: Extra, tolerance: float
) -> tuple[Root, Extra]:
    """The x = function(x) that iteration reaches from `high`, or `low` if it sinks that far.

    The map must not exceed `high`. It also returns something extra, shaped like `extra`, which is handed
    back from the last place tried. Secant steps speed the iteration, and bisection guards it once a place
    is known that the map raises.
    """
    State = tuple[Array, Array, Array, Array, Array, Array, Any]

    def unfinished(state: State) -> Array:
        x, last, *_, steps, _ = state
        return (steps == 0) | ((jnp.abs(x - last) > tolerance) & (steps < MAX_STEPS))

    def improve(state: State) -> State:
        x, last, last_move, below, above, steps, _ = state
        image, extra = function(x)
        move = jnp.maximum(image, low) - x
        below, above = jnp.where(move > 0, x, below), jnp.where(move > 0, above, x)
        gain = jnp.where(steps == 0, 1, (last - x) / (move - last_move))
        # Where the moves are growing there is no fixed point nearby, so lengthen the stride.
        new = jnp.maximum(x + jnp.where(gain > 0, gain * move, move + x - last), low)
        new = jnp.where(move == 0, x, jnp.where((new > below) & (new <= above), new, (below + above) / 2))
        return jnp.where(jnp.isnan(move), move, new), x, move, below, above, steps + 1, extra

    start = (high, high, jnp.zeros_like(high), low - 1, high, jnp.int32(0), extra)
    x, last, *_, extra = lax.while_loop(unfinished, improve, start)
    return Root(last, jnp.abs(x - last) <= tolerance), extra
