"""Derivatives of a solution, taken from the equation that it solves and not from the iterations.

The pattern is: search on ``lax.stop_gradient(inputs)``, then pass what was found to `implicit`, with a
residual that closes over the live inputs.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax

Tree = TypeVar("Tree")


def implicit(residual: Callable[[Array], Array], solution: Array) -> Array:
    """`solution`, with the derivatives of every order that residual(solution) = 0 implies.

    It is a scalar or a short vector. For an optimum, the residual is the objective's gradient. Where the
    solution is no root (it lies on a bound, say), let the residual be ``solution - bound``.
    """
    solution = lax.stop_gradient(solution)
    # `lax.custom_root` would trace the derivative too, wanted or not, and tracing is much of a first run.
    traced = jax.make_jaxpr(residual)(solution)
    return _root(lambda inputs, x: jax.core.eval_jaxpr(traced.jaxpr, inputs, x), solution, traced.consts)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _root(residual: Callable[[Any, Array], list[Array]], solution: Array, inputs: Any) -> Array:
    return solution


@_root.defjvp
def _root_moves(residual: Callable[[Any, Array], list[Array]], primals: Any, tangents: Any) -> tuple[Array, Array]:
    solution, inputs = _root(residual, *primals), primals[1]
    change = jax.jvp(lambda inputs: residual(inputs, solution)[0], (inputs,), (tangents[1],))[1]
    return solution, -_tangent_solve(jax.linearize(lambda x: residual(inputs, x)[0], solution)[1], change)


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def already(function: Callable[[Any], Tree], inputs: Any, value: Tree) -> Tree:
    """function(inputs), which a search has found to be `value`. Only a derivative traces and compiles the function.

    It must close over nothing traced.
    """
    return value


already.defjvp(lambda function, primals, tangents: jax.jvp(function, primals[:1], tangents[:1]))


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def optimal_value(
    function: Callable[[Array, Any], Array], inputs: Any, point: Array, binding: Array, value: Array
) -> Array:
    """`value`, the optimum of a constrained problem, with the derivatives of every order that this implies.

    function(point, inputs) is the objective followed by as many constraints as there are variables, and
    closes over nothing traced. The constraints that are `binding` are zero, and constraint i can be solved
    for variable i. A first derivative is the Lagrangian's at a fixed point (the envelope theorem), which is far
    cheaper than moving the point.
    """
    return value


@optimal_value.defjvp
def _envelope(function: Callable[[Array, Any], Array], primals: Any, tangents: Any) -> tuple[Array, Array]:
    inputs, point, binding, _ = primals
    size = len(point)

    def lagrangian(both: Array, inputs: Any) -> Array:
        found, multipliers = function(both[:size], inputs), both[size:]
        return found[0] + jnp.sum(multipliers * jnp.where(binding, found[1:], multipliers))

    slopes = jax.jacfwd(function)(*lax.stop_gradient((point, inputs)))
    normals = jnp.where(binding[:, None], slopes[1:], 0)
    # A free direction needs no multiplier. Solve along the variables that the binding constraints fix.
    square = jnp.where(binding[:, None] & binding[None], normals.T, jnp.eye(size, dtype=point.dtype))
    multipliers = -jnp.sum(inverse(square) * jnp.where(binding, slopes[0], 0)[None], axis=1)
    both = implicit(lambda both: jax.grad(lagrangian)(both, inputs), jnp.concatenate([point, multipliers]))
    change = jax.jvp(partial(lagrangian, both), (inputs,), (tangents[0],))[1]
    return optimal_value(function, *primals), change


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def at_maximum(
    function: Callable[[Array, Array], Array], inputs: Array, point: Array, free: Array, flat: Array
) -> Array:
    """`point`, which maximises function(point, inputs) in the variables that are `free`, with its derivatives.

    It serves a function that is costly to compile: the second derivatives are central differences of exact first
    ones, which compile in a third of the time. A variable whose curvature is less than `flat` hardly moves.
    """
    return point


@at_maximum.defjvp
def _maximum_moves(function: Callable[[Array, Array], Array], primals: Any, tangents: Any) -> tuple[Array, Array]:
    (inputs, _, free, flat), point = primals, at_maximum(function, *primals)
    step, unit = float(jnp.finfo(point.dtype).eps) ** (1 / 3), jnp.eye(len(point), dtype=point.dtype)
    slopes = jax.vmap(jax.grad(function, (0, 1)), (0, None))(point[None] + step * jnp.vstack([unit, -unit]), inputs)
    by_point, by_inputs = (
        jnp.where(free[:, None], jnp.subtract(*jnp.split(both, 2)) / (2 * step), 0) for both in slopes
    )
    moves = -jnp.dot(inverse(jnp.where(free[None], by_point, 0) - flat * unit), by_inputs, precision="highest")
    return point, jnp.dot(jnp.where(jnp.isfinite(moves), moves, 0), tangents[0], precision="highest")


def _tangent_solve(linear: Callable[[Array], Array], change: Array) -> Array:
    if change.ndim == 0:
        slope = linear(jnp.ones_like(change))
        return change / jnp.where(slope == 0, 1, slope)
    return jnp.dot(inverse(jax.jacfwd(linear)(jnp.zeros_like(change))), change, precision="highest")


def inverse(matrix: Array) -> Array:
    """The inverse of a small matrix, by Gauss-Jordan elimination with partial pivoting.

    It is plain arithmetic, which vectorises across cases, where LAPACK would be called for each.
    """
    size = matrix.shape[0]
    rows = jnp.arange(size)

    def eliminate(both: Array, column: Array) -> tuple[Array, None]:
        here = (rows == column)[:, None]
        best = (rows == jnp.argmax(jnp.where(rows >= column, jnp.abs(both[:, column]), -1)))[:, None]
        pivot = jnp.sum(jnp.where(best, both, 0), axis=0)
        both = jnp.where(best, both[column][None], both)
        pivot = pivot / pivot[column]
        return jnp.where(here, pivot[None], both - jnp.outer(both[:, column], pivot)), None

    return lax.scan(eliminate, jnp.hstack([matrix, jnp.eye(size, dtype=matrix.dtype)]), rows)[0][:, size:]
