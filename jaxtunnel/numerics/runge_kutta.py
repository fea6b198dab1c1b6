"""The classical fourth-order Runge-Kutta rule, on a fixed mesh."""

from collections.abc import Callable
from typing import TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.typing import ArrayLike

State = TypeVar("State")  # any pytree of arrays

# For each stage: how far into the step it looks, and the weight of the stage before it.
_STAGES = np.array([[0, 0], [1 / 2, 1 / 6], [1 / 2, 1 / 3], [1, 1 / 3]])


def step(slope: Callable[[Array, State], State], s: Array, state: State, size: Array) -> State:
    """One step of d(state)/ds = slope(s, state). A loop over the stages compiles `slope` once, not four times."""

    def added(base: State, rate: State, by: Array) -> State:
        return jax.tree.map(lambda value, change: value + by * change, base, rate)

    def stage(both: tuple[State, State], shares: Array) -> tuple[tuple[State, State], None]:
        rate, total = both
        return (slope(s + shares[0], added(state, rate, shares[0])), added(total, rate, shares[1])), None

    (rate, total), _ = lax.scan(stage, (jax.tree.map(jnp.zeros_like, state), state), size * _STAGES.astype(size.dtype))
    return added(total, rate, size / 6)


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
