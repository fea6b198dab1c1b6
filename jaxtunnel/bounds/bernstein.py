"""Polynomials on a triangle, or with four `corners` on a tetrahedron, in Bernstein's basis.

A polynomial lies in the convex hull of its coefficients, the *control points*. So a convex condition that holds at
those holds over the whole element, which is what makes a bound rigorous.
"""

from functools import cache
from itertools import product
from math import factorial, prod

import numpy as np


@cache
def lattice(degree: int, corners: int = 3) -> np.ndarray:
    """The powers of the barycentric coordinates, for each control point."""
    others = product(range(degree + 1), repeat=corners - 1)
    return np.array([(degree - sum(rest), *rest[::-1]) for rest in others if sum(rest) <= degree])


def places(degree: int, corners: int = 3) -> np.ndarray:
    """The barycentric coordinates of the control points."""
    return lattice(degree, corners) / degree if degree else np.full((1, corners), 1 / corners)


def _numbers(degree: int, powers: np.ndarray) -> np.ndarray:
    return (powers[..., None, :] == lattice(degree, powers.shape[-1])).all(axis=-1).argmax(axis=-1)


@cache
def raised(degree: int, corners: int = 3) -> np.ndarray:
    """For each control point of a gradient, those of the polynomial that it is a difference of."""
    return _numbers(degree, lattice(degree - 1, corners)[:, None] + np.eye(corners, dtype=int))


@cache
def along_sides(degree: int) -> np.ndarray:
    """The control points of each side. Side i runs from corner i + 1 to corner i + 2."""
    first = np.array([(0, degree - step, step) for step in range(degree + 1)])
    return _numbers(degree, np.stack([np.roll(first, side, axis=1) for side in range(3)]))


@cache
def on_faces(degree: int) -> np.ndarray:
    """The control points of each face of a tetrahedron. Face i has every corner but i, in their order."""
    return _numbers(degree, np.stack([np.insert(lattice(degree), face, 0, axis=1) for face in range(4)]))


def basis(degree: int, points: np.ndarray) -> np.ndarray:
    """Each basis function, along a new last axis, at points in barycentric coordinates."""
    corners = points.shape[-1]
    return _multinomials(degree, corners) * np.prod(points[..., None, :] ** lattice(degree, corners), axis=-1)


def _multinomials(degree: int, corners: int = 3) -> np.ndarray:
    return np.array([factorial(degree) / prod(map(factorial, powers)) for powers in lattice(degree, corners)])


@cache
def from_values(degree: int, corners: int = 3) -> np.ndarray:
    """The matrix that takes a polynomial's values at `places` to its control points."""
    return np.linalg.inv(basis(degree, places(degree, corners)))


@cache
def averaging(degree: int, corners: int = 3) -> np.ndarray:
    """The matrix that takes control points to the polynomial's means, weighted by each basis function."""
    powers, factors = lattice(degree, corners), _multinomials(degree, corners)
    sums = _numbers(2 * degree, powers[:, None] + powers)
    products = np.outer(factors, factors) / _multinomials(2 * degree, corners)[sums]
    return products * len(powers) / len(lattice(2 * degree, corners))
