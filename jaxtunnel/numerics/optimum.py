"""The maximum of a function over its variables, as a differentiable function of its inputs.

A guess is kept if the gradient there shows it to be the maximum, and otherwise a search takes over.
Either way the value is the function's own at the point returned, and the derivatives are that value's:
through the guess where it was kept, and by the implicit function theorem where it was not.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.numerics.ascent import Sample, ascend, sample
from jaxtunnel.numerics.implicit import inverse
from jaxtunnel.numerics.stragglers import only_if, smoothly_if

# Slopes, as shares of the function's scale. What a slope leaves of the value goes as its square.
GUESS_SLOPE = 1e-2  # a guess is kept at this
_SOUGHT_SLOPE = {"float64": 1e-8, "float32": 1e-4}  # a search ends at this, if rounding lets it
_FOUND_SLOPE = {"float64": 1e-5, "float32": GUESS_SLOPE}  # and has converged if it came down to this
_FEW, _MANY = 8, 64  # cases that search side by side, where a guess has failed and where there is none
_RIDGE = 1e-12  # of the largest curvature: a variable that has no effect stays where it is


@dataclass(frozen=True)
class Problem:
    """Functions of a vector of inputs. They must not close over traced values."""

    objective: Callable[[Array, Array], tuple[Array, Array]]  # (point, inputs) -> value and scale
    starts: Callable[[Array], Array]  # points to search from, in order of preference
    looseness: tuple[float, ...]  # as `ascend` takes it
    guess: Callable[[Array], Array] | None = None

    def climb(self, inputs: Array, slope: float) -> Sample:
        """A search from the starts, down to this slope."""
        return ascend(lambda point: self.objective(point, inputs), self.starts(inputs), slope, np.array(self.looseness))


class Optimum(NamedTuple):
    point: Array
    value: Array
    slope: Array  # in the point
    scale: Array
    converged: Array
    searched: Array  # there was no guess, or it was not good enough


def maximise(problem: Problem, inputs: Array, active: Array | bool = True) -> Optimum:
    """The maximum for these inputs. A case that is not `active` is not searched for."""
    found = _find(problem, lax.stop_gradient(inputs), jnp.asarray(active))
    return found._replace(point=_point(problem, inputs, found), value=_value(problem, inputs, found))


def _find(problem: Problem, inputs: Array, active: Array) -> Optimum:
    search = partial(problem.climb, slope=_SOUGHT_SLOPE[inputs.dtype.name])
    active &= jnp.all(jnp.isfinite(inputs))
    guess = problem.guess and sample(lambda point: problem.objective(point, inputs), problem.guess(inputs))
    kept = guess.level(GUESS_SLOPE) if guess else jnp.asarray(False)
    searched = active & ~kept
    best = only_if(searched, search, inputs, group=_FEW if guess else _MANY)
    converged = kept | (searched & best.level(_FOUND_SLOPE[inputs.dtype.name]))
    if guess:
        best = jax.tree.map(partial(jnp.where, kept), guess, best)
    return Optimum(best.point, best.value, best.gradient, best.scale, converged, searched)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _point(problem: Problem, inputs: Array, found: Optimum) -> Array:
    return found.point


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _value(problem: Problem, inputs: Array, found: Optimum) -> Array:
    return found.value


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _slope(problem: Problem, inputs: Array, found: Optimum) -> Array:
    return found.slope


@_slope.defjvp
def _slope_change(problem: Problem, primals: Any, tangents: Any) -> tuple[Array, Array]:
    def slope(inputs: Array) -> Array:
        return jax.grad(problem.objective, has_aux=True)(_point(problem, inputs, primals[1]), inputs)[0]

    return _slope(problem, *primals), jax.jvp(slope, primals[:1], tangents[:1])[1]


@_point.defjvp
def _point_change(problem: Problem, primals: Any, tangents: Any) -> tuple[Array, Array]:
    (inputs, found), change = primals, tangents[0]
    point, size = _point(problem, inputs, found), len(found.point)

    def sensitivity(both: Array) -> Array:
        gradient = jax.grad(lambda point, inputs: problem.objective(point, inputs)[0])
        second = jax.jacfwd(lambda both: gradient(both[:size], both[size:]))(both)
        ridge = _RIDGE * jnp.max(jnp.abs(second[:, :size])) * jnp.eye(size, dtype=both.dtype)
        return jnp.dot(inverse(ridge - second[:, :size]), second[:, size:], precision="highest")

    slopes = smoothly_if(found.searched & found.converged, sensitivity, jnp.concatenate([point, inputs]))
    return point, jnp.sum(slopes * change[None], axis=1) + _guess_change(problem, inputs, change, found)


@_value.defjvp
def _value_change(problem: Problem, primals: Any, tangents: Any) -> tuple[Array, Array]:
    """At a point that was searched for, the value's slope in the point vanishes (the envelope theorem)."""
    (inputs, found), change = primals, tangents[0]
    by_inputs, _ = jax.grad(problem.objective, 1, has_aux=True)(_point(problem, inputs, found), inputs)
    by_point, by_inputs = (
        jnp.where(found.converged, slope, 0) for slope in (_slope(problem, inputs, found), by_inputs)
    )
    total = jnp.sum(by_inputs * change) + jnp.sum(by_point * _guess_change(problem, inputs, change, found))
    return _value(problem, inputs, found), total


def _guess_change(problem: Problem, inputs: Array, change: Array, found: Optimum) -> Array:
    if problem.guess is None:
        return jnp.zeros_like(found.point)
    kept = found.converged & ~found.searched
    return jnp.where(kept, jax.jvp(problem.guess, (inputs,), (jnp.where(kept, change, 0),))[1], 0)
