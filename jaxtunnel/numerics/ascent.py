"""The maximum of a smooth function of a few variables, by the quasi-Newton method BFGS.

The function is evaluated at one place in the program, whether for a start, a step or a shorter step.
That keeps the compilation short, and lets each case of a batch go at its own pace.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

MAX_EVALUATIONS = 200
_LONGEST_STEP = 0.5  # in any one variable
_SHORTEST_FRACTION = 1e-5  # of a step: a search that is cut back further has met the edge of the domain
_SUFFICIENT_RISE = 1e-4  # Armijo's constant
_NOISE = 64  # roundings in a value


class Sample(NamedTuple):
    """A function at one point. Its `scale` is the size of the terms that its value is made of."""

    point: Array
    value: Array
    gradient: Array
    scale: Array

    @property
    def finite(self) -> Array:
        return jnp.isfinite(self.value + jnp.sum(self.gradient))

    def level(self, tolerance: float) -> Array:
        """Whether no slope exceeds `tolerance` times the scale."""
        return self.finite & jnp.all(jnp.abs(self.gradient) <= tolerance * self.scale)


class _Search(NamedTuple):
    best: Sample
    metric: Array  # approximates the inverse of minus the Hessian
    fraction: Array  # of the full step, to try next
    evaluations: Array


def sample(function: Callable[[Array], tuple[Array, Array]], point: Array) -> Sample:
    """`function` returns its value and its scale."""
    (value, scale), gradient = jax.value_and_grad(function, has_aux=True)(point)
    return Sample(point, value, gradient, scale)


def ascend(
    function: Callable[[Array], tuple[Array, Array]], starts: Array, tolerance: float, looseness: ArrayLike = 1.0
) -> Sample:
    """The best point found, climbing from the first of `starts` at which the function is finite.

    `function` returns its value, NaN outside its domain, and its scale. The variables should be of order
    one. The climb ends when the ground is `level`, or no step helps: the caller judges the result.
    `looseness` is roughly the scale over the curvature, for each variable. It only saves steps.
    """
    diagonal = jnp.diag(jnp.full(starts.shape[1], looseness, starts.dtype))
    noise = _NOISE * jnp.finfo(starts.dtype).eps

    def unfinished(search: _Search) -> Array:
        climbing = ~search.best.level(tolerance) & (search.fraction > _SHORTEST_FRACTION)
        climbing &= search.evaluations < MAX_EVALUATIONS
        return jnp.where(search.best.finite, climbing, search.evaluations < len(starts))

    def improve(search: _Search) -> _Search:
        best, metric, fraction, evaluations = search
        step = _times(metric, best.gradient)
        step *= fraction * jnp.minimum(1, _LONGEST_STEP / jnp.max(jnp.abs(step)))
        start = starts[jnp.minimum(evaluations, len(starts) - 1)]
        trial = sample(function, jnp.where(best.finite, best.point + step, start))

        promised, rise = jnp.sum(step * best.gradient), trial.value - best.value
        better = trial.finite & (rise >= _SUFFICIENT_RISE * promised - noise * best.scale)
        vertex = jnp.where(trial.finite, jnp.clip(promised / (2 * (promised - rise)), 0.1, 0.5), 0.3)
        metric = jnp.where(better, _updated(metric, step, best.gradient - trial.gradient), metric)
        taken = better | ~best.finite
        return _Search(
            jax.tree.map(lambda new, old: jnp.where(taken, new, old), trial, best),
            jnp.where(best.finite, metric, diagonal / trial.scale),
            jnp.where(taken, 1, fraction * vertex),
            evaluations + 1,
        )

    nothing = jnp.full((), jnp.nan, starts.dtype)
    first = _Search(Sample(starts[0], nothing, starts[0], nothing), diagonal, nothing, jnp.int32(0))
    return lax.while_loop(unfinished, improve, first).best


def _times(matrix: Array, vector: Array) -> Array:
    return jnp.sum(matrix * vector[None], axis=1)


def _updated(metric: Array, step: Array, fall: Array) -> Array:
    """The metric after the gradient fell by `fall` over `step`. Where it rose, longer steps are called for."""
    curvature = jnp.sum(step * fall)
    image = _times(metric, fall) / curvature
    half = step * (1 + jnp.sum(fall * image)) / (2 * curvature) - image
    return jnp.where(curvature > 0, metric + jnp.outer(step, half) + jnp.outer(half, step), 2 * metric)
