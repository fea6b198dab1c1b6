"""The form that both theorems take: the extreme support p for which A·σ = f₀ + p·f₁, with each σ within yield."""

from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds.ground import Ground


class Points(NamedTuple):
    """Where the stresses live. Each has three: the mean, (σxx − σyy)/2 and σxy, with compression positive."""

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


def tractions(normals: np.ndarray) -> np.ndarray:
    """The matrices that take a stress to its force, along x and y, on planes with these normals."""
    x, y = normals[..., 0], normals[..., 1]
    return np.stack([np.stack([x, x, y], axis=-1), np.stack([y, -y, x], axis=-1)], axis=-2)


class Builder:
    """Collects a program's rows."""

    def __init__(self) -> None:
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
        parts = np.broadcast_arrays(rows[..., None], 3 * points[..., None] + np.arange(3), weights)
        self._triplets.append([part[parts[0] >= 0] for part in parts])

    def program(self, points: Points) -> Program:
        rows, columns, values = map(np.concatenate, zip(*self._triplets, strict=True))
        fixed, unit = map(np.concatenate, zip(*self._loads, strict=True))
        return Program(rows, columns, values, fixed, unit, points)
