"""Sines and arctangents in plain arithmetic, which vectorises on a CPU where XLA's own may not."""

import math

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

_TERMS = {"float64": 11, "float32": 7}  # of Taylor's series at up to π/2: to rounding error
_HALVINGS = 3  # of an arctangent, which leave at most π/16 for its series


def _series(squared: Array, first_power: int) -> Array:
    total: ArrayLike = 0.0
    for term in reversed(range(_TERMS.get(squared.dtype.name, 7))):
        total = total * squared + (-1) ** term / math.factorial(2 * term + first_power)
    return jnp.asarray(total)


def _by_series(angle: Array) -> tuple[Array, Array]:
    half = angle / 2 - math.pi * jnp.floor(angle / (2 * math.pi) + 0.5)
    sine, cosine = half * _series(half * half, 1), _series(half * half, 0)
    # The divisor is 1/2. XLA keeps a quotient, but would repeat a polynomial wherever it is used.
    twice = sine / ((sine * sine + cosine * cosine) / 2)
    return twice * cosine, twice * sine


def _native(angle: Array) -> tuple[Array, Array]:
    return jnp.sin(angle), 2 * jnp.sin(angle / 2) ** 2


@jax.custom_jvp
@jax.jit
def sin_versin(angle: Array) -> tuple[Array, Array]:
    """sin and 1 − cos of an angle of a few turns at most. Both keep their digits at small angles."""
    return lax.platform_dependent(angle, cpu=_by_series, default=_native)


@sin_versin.defjvp
def _slopes(primals: tuple[Array], tangents: tuple[Array]) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
    sine, versine = sin_versin(*primals)
    return (sine, versine), ((1 - versine) * tangents[0], sine * tangents[0])


def _arctan_by_series(x: Array) -> Array:
    for _ in range(_HALVINGS):
        x = x / (1 + jnp.sqrt(1 + x * x))
    total: ArrayLike = 0.0
    for term in reversed(range(_TERMS.get(x.dtype.name, 7))):
        total = total * (x * x) + (-1) ** term / (2 * term + 1)
    return 2**_HALVINGS * x * total


@jax.custom_jvp
@jax.jit
def arctan(x: Array) -> Array:
    """The arctangent of a number whose square is finite."""
    return lax.platform_dependent(x, cpu=_arctan_by_series, default=jnp.arctan)


arctan.defjvp(lambda primals, tangents: (arctan(*primals), tangents[0] / (1 + primals[0] ** 2)))
