"""The classical fourth-order Runge-Kutta rule, on a fixed mesh."""

from collections.abc import Callable
from typing import TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

State = TypeVar("State")  # any pytree of arrays


def step(slope: Callable[[Array, State], State], s: Array, state: State, size: Array) -> State:
    """One step of d(state)/ds = slope(s, state)."""

    def advance(rate: State, by: Array) -> State:
        return jax.tree.map(lambda value, change: value + by * change, state, rate)

    k1 = slope(s, state)
    k2 = slope(s + size / 2, advance(k1, size / 2))
    k3 = slope(s + size / 2, advance(k2, size / 2))
    k4 = slope(s + size, advance(k3, size))
    return advance(jax.tree.map(lambda a, b, c, d: a + 2 * (b + c) + d, k1, k2, k3, k4), size / 6)


def integrate(slope: Callable[[Array, State], State], start: State, mesh: ArrayLike) -> State:
    """The state at the mesh's last point, from `start` at its first."""
    return _march(slope, start, mesh)[0]


def trajectory(slope: Callable[[Array, State], State], start: State, mesh: ArrayLike) -> State:
    """The states at the mesh's points, along a new first axis."""
    rest = _march(slope, start, mesh)[1]
    return jax.tree.map(lambda first, others: jnp.concatenate([first[None], others]), start, rest)


def _march(slope: Callable[[Array, State], State], start: State, mesh: ArrayLike) -> tuple[State, State]:
    def advance(state: State, interval: tuple[Array, Array]) -> tuple[State, State]:
        state = step(slope, interval[0], state, interval[1])
        return state, state

    points = jnp.asarray(mesh, jnp.result_type(*jax.tree.leaves(start)))
    return lax.scan(advance, start, (points[:-1], jnp.diff(points)))
