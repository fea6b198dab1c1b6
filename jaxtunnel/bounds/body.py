"""The meshed ground about half of an opening, in plane strain.

It fills a box with a corner at the origin: x runs from the centre line, and y down from the surface. Stresses are
counted from an isotropic one equal to the overburden, which carries the weight and the surcharge by itself. What
is left is free of body force, and loaded only on the opening, by the support less the overburden.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from jaxtunnel.bounds import bernstein, seepage
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.mesh import Mesh


class Boundary(IntEnum):
    """What an edge lies on."""

    NONE = 0
    OPENING = 1
    SURFACE = 2
    CENTRE_LINE = 3
    FAR_SIDE = 4
    BASE = 5


@dataclass(frozen=True)
class Body:
    mesh: Mesh
    ground: Ground
    boundary: np.ndarray  # of each edge
    layer: np.ndarray  # of each triangle
    wet: np.ndarray  # whether each triangle lies below the water table
    degree: int = 2  # of the stresses, and of the strain rates

    @classmethod
    def of(cls, mesh: Mesh, ground: Ground, degree: int = 2) -> "Body":
        """The mesh's edges must follow every interface and the water table."""
        x, y = mesh.points[mesh.edges.nodes].T
        boundary = np.select(
            [mesh.edges.sides[:, 1] >= 0, *(on.all(axis=0) for on in (y == 0, x == 0, x == x.max(), y == y.max()))],
            [Boundary.NONE, Boundary.SURFACE, Boundary.CENTRE_LINE, Boundary.FAR_SIDE, Boundary.BASE],
            Boundary.OPENING,
        )
        depth = mesh.corners[..., 1].mean(axis=1)
        return cls(mesh, ground, boundary, ground.layer_at(depth), depth > ground.water_table, degree)

    def changed(self, points: np.ndarray, ground: Ground) -> "Body":
        """The same elements, a little moved, or in slightly other ground."""
        body = replace(self, mesh=self.mesh.moved(points), ground=ground)
        if np.array_equal(points, self.mesh.points) and ground.water_table == self.ground.water_table:
            vars(body)["head_loss"] = self.head_loss
        return body

    def edges_on(self, *kinds: Boundary) -> np.ndarray:
        return np.flatnonzero(np.isin(self.boundary, kinds))

    def sides_on(self, *kinds: Boundary) -> tuple[np.ndarray, np.ndarray]:
        """The triangle of each edge on these boundaries, and which of its sides that is."""
        return np.divmod(self.mesh.edges.sides[self.edges_on(*kinds), 0], 3)

    @cached_property
    def depths(self) -> np.ndarray:
        """Of each triangle's control points."""
        return self.mesh.at(bernstein.places(self.degree))[..., 1]

    @property
    def numbers(self) -> np.ndarray:
        """Of each triangle's control points, counting through the mesh."""
        return np.arange(self.depths.size).reshape(self.depths.shape)

    @cached_property
    def overburden(self) -> np.ndarray:
        return self.ground.overburden(self.depths, self.layer[:, None])

    @cached_property
    def head_loss(self) -> np.ndarray:
        """The control points of the head that a drained opening would take from the water."""
        places, far = bernstein.places(self.degree), self.edges_on(Boundary.FAR_SIDE, Boundary.BASE)
        drain = self.edges_on(Boundary.OPENING)
        values = seepage.head_loss(self.mesh, self.wet, drain, far, self.ground.water_table, places)
        return values @ bernstein.from_values(self.degree).T

    @cached_property
    def pore_pressure(self) -> np.ndarray:
        head = self.ground.head(self.depths, self.wet[:, None])
        if self.ground.drawdown:
            head = head - self.ground.drawdown * self.head_loss
        return self.ground.water_unit_weight * head
