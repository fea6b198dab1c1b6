"""The meshed ground about half of an opening, in three dimensions.

x runs from the plane of symmetry, y down from the surface, and z along the tunnel. Stresses are counted from the *free
field*: an isotropic stress equal to the overburden, and under shaking the shear on level planes that balances it. That
carries the weight and the surcharge by itself, and is the whole stress outside the mesh.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.solid.mesh import Mesh


class Boundary(IntEnum):
    """What a face lies on."""

    NONE = 0
    OPENING = 1  # which only the support holds
    LINING = 2  # which is rigid and rough, and so takes any traction
    SYMMETRY = 3
    SURFACE = 4
    FAR = 5  # where the free field takes over


class Loads(NamedTuple):
    """What acts besides the ground's own weight and still water."""

    support_level: float  # the depth at which the support's pressure is stated
    support_unit_weight: float
    kh: float  # the ground is pushed towards −z
    head_loss: Callable[[np.ndarray], np.ndarray]  # at points, if the opening were a drain


@dataclass(frozen=True)
class Body:
    mesh: Mesh
    ground: Ground
    loads: Loads
    boundary: np.ndarray  # of each face
    layer: np.ndarray  # of each tetrahedron
    degree: int = 2  # of the stresses

    def sides_on(self, *kinds: Boundary) -> tuple[np.ndarray, np.ndarray]:
        """The tetrahedron of each face on these boundaries, and which of its sides that is."""
        return np.divmod(self.mesh.faces.sides[np.isin(self.boundary, kinds), 0], 4)

    @cached_property
    def positions(self) -> np.ndarray:
        """Of each tetrahedron's control points."""
        return self.mesh.at(bernstein.places(self.degree, 4))

    @property
    def depths(self) -> np.ndarray:
        return self.positions[..., 1]

    @cached_property
    def overburden(self) -> np.ndarray:
        return self.ground.overburden(self.depths, self.layer[:, None])

    def free_shear(self, overburden: np.ndarray) -> np.ndarray:
        """σyz of the free field under this overburden. Only the ground is shaken, and not what lies on it."""
        return -self.loads.kh * (overburden - self.ground.overburden(np.zeros(1), np.zeros(1, int)).item())

    @cached_property
    def pore_pressure(self) -> np.ndarray:
        """Its control points. Still water's is convex, so where the table cuts a tetrahedron it errs high, and safe.

        The loss to seepage is the polynomial nearest to it by least squares, which does the same work on any flow
        that the mesh can tell apart.
        """
        head = self.ground.head(self.depths, self.depths > self.ground.water_table)
        if self.ground.drawdown and head.any():
            places, projection = _least_squares(self.degree)
            head = head - self.ground.drawdown * self.loads.head_loss(self.mesh.at(places)) @ projection.T
        return self.ground.water_unit_weight * head


@cache
def _least_squares(degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss points in a tetrahedron, and the matrix that takes values there to the control points of their fit."""
    nodes, weights = (np.polynomial.legendre.leggauss(degree + 3) + np.array([[1], [0]])) / 2
    u, v, w = (axis.ravel() for axis in np.meshgrid(nodes, nodes, nodes, indexing="ij"))
    places = np.stack([1 - u, u * (1 - v), u * v * (1 - w), u * v * w], axis=1)
    root = np.sqrt(u * u * v * np.einsum("i,j,k->ijk", weights, weights, weights).ravel())
    return places, np.linalg.pinv(root[:, None] * bernstein.basis(degree, places)) * root
