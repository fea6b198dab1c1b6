"""Sines that vectorise on a CPU, where XLA calls the C library for each one."""

import math

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.typing import ArrayLike

_TERMS = {"float64": 11, "float32": 7}  # of Taylor's series at up to π/2: to rounding error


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
