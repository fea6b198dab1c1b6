"""The classical fourth-order Runge-Kutta rule, with a fixed number of equal steps."""

from collections.abc import Callable
from typing import TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax

State = TypeVar("State")  # any pytree of arrays


def step(slope: Callable[[Array, State], State], s: Array, state: State, size: float) -> State:
    """One step of d(state)/ds = slope(s, state)."""

    def advance(rate: State, by: float) -> State:
        return jax.tree.map(lambda value, change: value + by * change, state, rate)

    k1 = slope(s, state)
    k2 = slope(s + size / 2, advance(k1, size / 2))
    k3 = slope(s + size / 2, advance(k2, size / 2))
    k4 = slope(s + size, advance(k3, size))
    return advance(jax.tree.map(lambda a, b, c, d: a + 2 * (b + c) + d, k1, k2, k3, k4), size / 6)


def integrate(slope: Callable[[Array, State], State], start: State, steps: int) -> State:
    """The state at s = 1, from `start` at s = 0."""
    return _march(slope, start, steps)[0]


def trajectory(slope: Callable[[Array, State], State], start: State, steps: int) -> State:
    """The states at s = 0, 1/steps, ..., 1, along a new first axis."""
    rest = _march(slope, start, steps)[1]
    return jax.tree.map(lambda first, others: jnp.concatenate([first[None], others]), start, rest)


def _march(slope: Callable[[Array, State], State], start: State, steps: int) -> tuple[State, State]:
    def advance(state: State, s: Array) -> tuple[State, State]:
        state = step(slope, s, state, 1 / steps)
        return state, state

    dtype = jnp.result_type(*jax.tree.leaves(start))
    return lax.scan(advance, start, jnp.arange(steps, dtype=dtype) / steps)
