"""Polynomials on a triangle in Bernstein's basis.

A polynomial lies in the convex hull of its coefficients, the *control points*. So a convex condition that holds at
those holds over the whole triangle, which is what makes a bound rigorous.
"""

from functools import cache
from math import factorial, prod

import numpy as np


@cache
def lattice(degree: int) -> np.ndarray:
    """The powers of the three barycentric coordinates, for each control point."""
    return np.array([(degree - j - k, j, k) for k in range(degree + 1) for j in range(degree + 1 - k)])


def places(degree: int) -> np.ndarray:
    """The barycentric coordinates of the control points."""
    return lattice(degree) / degree if degree else np.full((1, 3), 1 / 3)


def _numbers(degree: int, powers: np.ndarray) -> np.ndarray:
    return (powers[..., None, :] == lattice(degree)).all(axis=-1).argmax(axis=-1)


@cache
def raised(degree: int) -> np.ndarray:
    """For each control point of a gradient, the three of the polynomial that it is a difference of."""
    return _numbers(degree, lattice(degree - 1)[:, None] + np.eye(3, dtype=int))


@cache
def along_sides(degree: int) -> np.ndarray:
    """The control points of each side. Side i runs from corner i + 1 to corner i + 2."""
    first = np.array([(0, degree - step, step) for step in range(degree + 1)])
    return _numbers(degree, np.stack([np.roll(first, side, axis=1) for side in range(3)]))


def basis(degree: int, points: np.ndarray) -> np.ndarray:
    """Each basis function, along a new last axis, at points in barycentric coordinates."""
    return _multinomials(degree) * np.prod(points[..., None, :] ** lattice(degree), axis=-1)


def _multinomials(degree: int) -> np.ndarray:
    return np.array([factorial(degree) / prod(map(factorial, powers)) for powers in lattice(degree)])


@cache
def from_values(degree: int) -> np.ndarray:
    """The matrix that takes a polynomial's values at `places` to its control points."""
    return np.linalg.inv(basis(degree, places(degree)))


@cache
def averaging(degree: int) -> np.ndarray:
    """The matrix that takes control points to the polynomial's means, weighted by each basis function."""
    sums = _numbers(2 * degree, lattice(degree)[:, None] + lattice(degree))
    products = np.outer(_multinomials(degree), _multinomials(degree)) / _multinomials(2 * degree)[sums]
    return products * len(lattice(degree)) / len(lattice(2 * degree))
