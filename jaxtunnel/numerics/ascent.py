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


def sample(function: Callable[[Array], tuple[Array, Array]], point: Array) -> Sample:
    """`function` returns its value and its scale."""
    (value, scale), gradient = jax.value_and_grad(function, has_aux=True)(point)
    return Sample(point, value, gradient, scale)


class Box(NamedTuple):
    """The range of each variable."""

    low: Array
    high: Array

    def pins(self, at: Sample) -> Array:
        """The variables that lie on a side, and would gain nothing by leaving it."""
        noise = _NOISE * jnp.finfo(at.point.dtype).eps * at.scale
        return ((at.point <= self.low) & (at.gradient <= noise)) | ((at.point >= self.high) & (at.gradient >= -noise))


class Climb(NamedTuple):
    """A search under way. Within a `Box`, the gradient that it keeps is 0 for a variable that is pinned."""

    best: Sample  # not finite until a start is found that is
    metric: Array  # approximates the inverse of minus the Hessian
    fraction: Array  # of the full step, to try next
    evaluations: Array

    @classmethod
    def before(cls, start: Array, looseness: ArrayLike) -> "Climb":
        """`looseness` is roughly the scale over the curvature, for each variable. It only saves steps."""
        nothing, diagonal = jnp.full((), jnp.nan, start.dtype), jnp.diag(jnp.full(len(start), looseness, start.dtype))
        return cls(Sample(start, nothing, start, nothing), diagonal, nothing, jnp.int32(0))

    @property
    def promise(self) -> Array:
        """The rise to the top, were the function quadratic and the metric exact."""
        return jnp.sum(self.best.gradient * _times(self.metric, self.best.gradient)) / 2

    @property
    def stalled(self) -> Array:
        """No step uphill helps, as at a kink or the edge of the domain."""
        return self.fraction <= _SHORTEST_FRACTION

    def next_point(self, start: Array, box: Box | None = None) -> Array:
        step = _times(self.metric, self.best.gradient)
        step = step if box is None else jnp.where(box.pins(self.best), 0, step)
        step *= self.fraction * jnp.minimum(1, _LONGEST_STEP / jnp.max(jnp.abs(step)))
        point = jnp.where(self.best.finite, self.best.point + step, start)
        return point if box is None else jnp.clip(point, *box)

    def after(self, trial: Sample, box: Box | None = None) -> "Climb":
        """Having sampled the `next_point`."""
        best, metric = self.best, self.metric
        step, fall = trial.point - best.point, best.gradient - trial.gradient
        if box is not None:
            trial = trial._replace(gradient=jnp.where(box.pins(trial), 0, trial.gradient))
            fall = jnp.where(box.pins(best), 0, fall)
        promised, rise = jnp.sum(step * best.gradient), trial.value - best.value
        noise = _NOISE * jnp.finfo(rise.dtype).eps
        better = trial.finite & (rise >= _SUFFICIENT_RISE * promised - noise * best.scale)
        vertex = jnp.where(trial.finite, jnp.clip(promised / (2 * (promised - rise)), 0.1, 0.5), 0.3)
        first = jnp.where(trial.finite, metric / trial.scale, metric)
        taken = better | ~best.finite
        return Climb(
            jax.tree.map(lambda new, old: jnp.where(taken, new, old), trial, best),
            jnp.where(best.finite, jnp.where(better, _updated(metric, step, fall), metric), first),
            jnp.where(taken, 1, self.fraction * vertex),
            self.evaluations + 1,
        )


def ascend(
    function: Callable[[Array], tuple[Array, Array]], starts: Array, tolerance: float, looseness: ArrayLike = 1.0
) -> Sample:
    """The best point found, climbing from the first of `starts` at which the function is finite.

    `function` returns its value, NaN outside its domain, and its scale. The variables should be of order
    one. The climb ends when the ground is `level`, or no step helps: the caller judges the result.
    """

    def unfinished(climb: Climb) -> Array:
        climbing = ~climb.best.level(tolerance) & ~climb.stalled & (climb.evaluations < MAX_EVALUATIONS)
        return jnp.where(climb.best.finite, climbing, climb.evaluations < len(starts))

    def improve(climb: Climb) -> Climb:
        return climb.after(sample(function, climb.next_point(starts[jnp.minimum(climb.evaluations, len(starts) - 1)])))

    return lax.while_loop(unfinished, improve, Climb.before(starts[0], looseness)).best


def _times(matrix: Array, vector: Array) -> Array:
    return jnp.sum(matrix * vector[None], axis=1)


def _updated(metric: Array, step: Array, fall: Array) -> Array:
    """The metric after the gradient fell by `fall` over `step`. Where it rose, longer steps are called for."""
    curvature = jnp.sum(step * fall)
    image = _times(metric, fall) / curvature
    half = step * (1 + jnp.sum(fall * image)) / (2 * curvature) - image
    return jnp.where(curvature > 0, metric + jnp.outer(step, half) + jnp.outer(half, step), 2 * metric)
