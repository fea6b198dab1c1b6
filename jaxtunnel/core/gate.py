"""Keeps the NaNs of a failed case out of the derivatives of its neighbours."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array
from jax.custom_derivatives import SymbolicZero

Values = dict[str, Array]


def gated(function: Callable[[Values], Values]) -> Callable[[Values], Values]:
    """`function`, with derivatives of zero for a case whose real outputs are all NaN.

    Reverse mode multiplies such a case's zero cotangent by its NaN partials, and a sum over cases
    then spoils the gradient of every shared parameter. A `where` on the way in cuts that off, but its
    condition is known only once the case is solved, hence the custom rule.
    """

    def rule(primals: tuple[Values], tangents: tuple[dict[str, Any]]) -> tuple[Values, Values]:
        (values,), (changes,) = primals, tangents
        changes = {name: change for name, change in changes.items() if not isinstance(change, SymbolicZero)}
        outputs, linear = jax.linearize(lambda part: function(values | part), {n: values[n] for n in changes})
        real = [value for value in outputs.values() if jnp.issubdtype(value.dtype, jnp.floating)]
        alive = reduce(jnp.logical_or, map(jnp.isfinite, real), jnp.asarray(False))
        return outputs, linear({name: jnp.where(alive, change, 0) for name, change in changes.items()})

    wrapped = jax.custom_jvp(function)
    wrapped.defjvp(rule, symbolic_zeros=True)
    return wrapped
