"""Elementary functions that vectorise on a CPU, and guarded forms with finite derivatives.

XLA vectorises float64 `exp` and `sqrt` on a CPU, but calls the C library for each `log` and `pow`.
Other devices, and float32, keep their native functions.
"""

import math

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_batching import custom_vmap
from jax.typing import ArrayLike

_SERIES_TERMS = 10  # of atanh at up to 0.172: a relative error under 5e-16
_MANTISSA_BITS = 52
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


def _series_log(x: Array) -> Array:
    """log x = e·log 2 + 2·atanh((m − 1)/(m + 1)), where x = m·2^e with m between √½ and √2."""
    bits = lax.bitcast_convert_type(x, jnp.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = lax.bitcast_convert_type(bits - (exponent << _MANTISSA_BITS), jnp.float64)
    z = (mantissa - 1) / (mantissa + 1)
    series: ArrayLike = 2 / (2 * _SERIES_TERMS - 1)
    for term in reversed(range(_SERIES_TERMS - 1)):
        series = series * (z * z) + 2 / (2 * term + 1)
    value = exponent.astype(jnp.int32).astype(x.dtype) * math.log(2) + z * series
    special = jnp.where(x == 0, -jnp.inf, jnp.where(x > 0, x, jnp.nan))
    return jnp.where((x > 0) & (x < jnp.inf), value, special)


def _vector_log(x: Array) -> Array:
    return lax.platform_dependent(x, cpu=_series_log, default=jnp.log)


# A lone number has nothing to vectorise, and the series is a third of what a lone case would have to compile.
_lone_log = custom_vmap(lambda x: jnp.log(x))
_lone_log.def_vmap(lambda size, batched, x: (_vector_log(x), batched[0]))


@jax.custom_jvp
@jax.jit
def log(x: ArrayLike) -> Array:
    """The natural logarithm."""
    x = jnp.asarray(x)
    if x.dtype != jnp.float64:
        return jnp.log(x)
    return _vector_log(x) if x.ndim else _lone_log(x)


log.defjvp(lambda primals, tangents: (log(*primals), tangents[0] / primals[0]))


@jax.jit
def power(base: ArrayLike, exponent: ArrayLike) -> Array:
    """base^exponent for an exponent of 0 or more. A base of 0 or less counts as 0, with no slope."""
    flat = jnp.less_equal(base, 0)
    value = jnp.exp(exponent * log(jnp.where(flat, 1, base)))
    return jnp.where(flat & jnp.not_equal(exponent, 0), 0, value)


def safe_sqrt(x: ArrayLike) -> Array:
    """The square root, taken as 0 with no slope where x is 0 or less."""
    flat = jnp.less_equal(x, 0)
    return jnp.where(flat, 0, jnp.sqrt(jnp.where(flat, 1, x)))


def tolerance(like: Array, wanted: float) -> float:
    """A relative tolerance, widened to what the precision of `like` can resolve."""
    return max(wanted, 8 * float(jnp.finfo(like.dtype).eps))


@jax.custom_jvp
def stored(x: Array) -> Array:
    """A finite `x`, computed once however often it is used.

    XLA repeats cheap arithmetic inside every loop that uses its result, and in a long chain that costs several times
    the run and the compilation. It never repeats a division.
    """
    return x / (1 + 0 * x)


@stored.defjvp
def _stored_change(primals: tuple[Array], tangents: tuple[Array]) -> tuple[Array, Array]:
    kept = stored(*primals)
    return kept, tangents[0] / (1 + 0 * lax.stop_gradient(kept))
