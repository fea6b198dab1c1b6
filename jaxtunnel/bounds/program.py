"""The form that both theorems take: the extreme support p for which A·σ = f₀ + p·f₁, with each σ within yield."""

from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds.ground import Ground

PLANE, SOLID = 3, 7  # the numbers in a stress
# An orthonormal basis, in the order that Clarabel gives a semidefinite cone: xx, xy, yy, xz, yz, zz.
_PAIRS = np.eye(3)[np.transpose(np.tril_indices(3))]
TENSORS = np.array([(np.outer(a, b) + np.outer(b, a)) / np.sqrt(2 + 2 * a @ b) for a, b in _PAIRS])


class Points(NamedTuple):
    """Where the stresses live, with compression positive. Each is the centre of its Mohr circle, and then the rest.

    In plane strain the rest is (σxx − σyy)/2 and σxy. In a solid it is a symmetric tensor, as weights of `TENSORS`.
    """

    layer: np.ndarray
    confinement: np.ndarray  # the effective stress that the mean is counted from
    below_top: np.ndarray  # the depth within the layer

    def centres(self, ground: Ground, stresses: np.ndarray) -> np.ndarray:
        """Of the effective Mohr circles, each from its envelope's origin."""
        origins = np.array([strength.envelope.sigma_t for strength in ground.strengths])
        return stresses[:, 0] + self.confinement + origins[self.layer]


class Program(NamedTuple):
    rows: np.ndarray  # A, as triplets that may repeat
    columns: np.ndarray
    values: np.ndarray
    fixed_load: np.ndarray  # f₀
    unit_load: np.ndarray  # f₁
    points: Points
    width: int  # PLANE or SOLID


def tractions(normals: np.ndarray) -> np.ndarray:
    """The matrices that take a stress to its force, along each axis, on planes with these normals."""
    if normals.shape[-1] == 3:
        return np.concatenate([normals[..., None], np.einsum("kij,...j->...ik", TENSORS, normals)], axis=-1)
    x, y = normals[..., 0], normals[..., 1]
    return np.stack([np.stack([x, x, y], axis=-1), np.stack([y, -y, x], axis=-1)], axis=-2)


class Builder:
    """Collects a program's rows."""

    def __init__(self, width: int = PLANE) -> None:
        self._width = width
        self._triplets: list[list[np.ndarray]] = []
        self._loads: list[list[np.ndarray]] = []
        self._count = 0

    def equations(
        self, shape: tuple[int, ...], fixed: np.ndarray | float = 0, unit: np.ndarray | float = 0
    ) -> np.ndarray:
        """New rows, with their loads."""
        rows = self._count + np.arange(np.prod(shape, dtype=int)).reshape(shape)
        self._count += rows.size
        self._loads.append([np.broadcast_to(load, shape).ravel() for load in (fixed, unit)])
        return rows

    def add(self, rows: np.ndarray, points: np.ndarray, weights: np.ndarray) -> None:
        """Adds to each row the stress at a point, weighted along the last axis of `weights`. Row −1 is no row."""
        parts = np.broadcast_arrays(rows[..., None], self._width * points[..., None] + np.arange(self._width), weights)
        self._triplets.append([part[parts[0] >= 0] for part in parts])

    def program(self, points: Points) -> Program:
        rows, columns, values = map(np.concatenate, zip(*self._triplets, strict=True))
        fixed, unit = map(np.concatenate, zip(*self._loads, strict=True))
        return Program(rows, columns, values, fixed, unit, points, self._width)
