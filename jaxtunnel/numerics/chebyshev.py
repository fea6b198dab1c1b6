"""Chebyshev series of a vector function on the cube [−1, 1]ⁿ."""

import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.typing import NDArray


def nodes(counts: tuple[int, ...]) -> NDArray[np.float64]:
    """The grid at which `fit` takes its values, with the coordinates along the last axis."""
    return np.stack(np.meshgrid(*map(np.polynomial.chebyshev.chebpts1, counts), indexing="ij"), axis=-1)


def fit(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The coefficients of the series through `values` at the `nodes`. The last axis is the vector's."""
    for axis, count in enumerate(values.shape[:-1]):
        basis = np.polynomial.chebyshev.chebvander(np.polynomial.chebyshev.chebpts1(count), count - 1)
        values = np.moveaxis(np.tensordot(np.linalg.inv(basis), values, (1, axis)), 0, axis)
    return values


def evaluate(coefficients: NDArray[np.float64], point: Array) -> Array:
    """The series at one point."""
    counts = coefficients.shape[:-1]
    longest = int(np.argmax(counts))  # contracted first, by one matrix product for a whole batch
    polynomials = [_polynomials(x, count) for x, count in zip(point, counts, strict=True)]
    ordered = jnp.asarray(np.moveaxis(coefficients, longest, 0), point.dtype)
    total = jnp.tensordot(polynomials.pop(longest), ordered, 1, precision="highest")
    for values in polynomials:
        total = jnp.tensordot(values, total, 1, precision="highest")
    return total


def _polynomials(x: Array, count: int) -> Array:
    """T₀(x), T₁(x), ..., each doubling the degree bit by bit, so that all are found side by side."""
    low, high = jnp.ones(count, x.dtype), jnp.full(count, x)  # T(n) and T(n + 1), from n = 0
    for bit in reversed(range((count - 1).bit_length())):
        odd, middle = (np.arange(count) >> bit) % 2 == 1, 2 * low * high - x
        low, high = jnp.where(odd, middle, 2 * low**2 - 1), jnp.where(odd, 2 * high**2 - 1, middle)
    return low
