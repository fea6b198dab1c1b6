"""One case as the host sees it, from the flat numbers that JAX hands over."""

from dataclasses import dataclass, replace

import numpy as np

from jaxtunnel.bounds.bracket import Goal, Limit
from jaxtunnel.bounds.ground import Ground, Numbers
from jaxtunnel.bounds.solid.body import Body, Boundary, Loads
from jaxtunnel.bounds.solid.mesh import Mesh
from jaxtunnel.ground.face_seepage import Drain
from jaxtunnel.mechanisms.heading.tunnel import Tunnel

RESOLUTION = 1e-3  # diameters: levels that are closer are made one, and a thinner layer is made this thick
ON = 1e-9  # radii: a node that is this near to a boundary is on it
_GIVEN_AWAY = 1e-3  # of the pressure, by the solver's tolerance and by the chords of a curved envelope
_LEAST_SHARE = 0.1  # of γ·D, which stands for the pressure where that is less
_LEAST_PRESSURE = 1e-3  # kPa, for weightless ground


@dataclass(frozen=True)
class Site:
    tunnel: Tunnel
    ground: Ground
    support_unit_weight: float
    kh: float

    @classmethod
    def of(cls, numbers: Numbers, sides: int) -> "Site":
        tunnel = Tunnel(numbers["diameter"], numbers["cover"], numbers["unlined_length"], sides)
        return cls(tunnel, Ground.of(numbers), numbers["support_unit_weight"], numbers["kh"])

    def rounded(self) -> "Site":
        """The site with nothing finer than a mesh can resolve. No layer is lost, nor any unlined length."""
        least, length = RESOLUTION * self.tunnel.diameter, self.tunnel.unlined_length
        tunnel = replace(self.tunnel, unlined_length=length and max(length, least))
        marks = np.append(tunnel.corner_depths, tunnel.axis)
        return replace(self, tunnel=tunnel, ground=self.ground.rounded(least, marks))

    @property
    def levels(self) -> list[float]:
        """The depths that the mesh must follow. Still water needs no faces on its table."""
        ground = self.ground
        seeps = ground.drawdown > 0 and 0 < ground.water_table < self.tunnel.axis + self.tunnel.radius
        return sorted({*ground.tops.tolist(), *[float(ground.water_table)] * int(seeps)})

    def goal(self, limit: Limit) -> Goal:
        depths = self.tunnel.axis + self.tunnel.radius * np.linspace(-1, 1, 5)
        layers, stresses = self.ground.layer_at(depths), self.ground.at_rest(depths)
        least = max(_LEAST_SHARE * self.ground.unit_weights[layers].mean() * self.tunnel.diameter, _LEAST_PRESSURE)
        weakest = self.ground.radius(layers, depths, stresses).min()
        return Goal(limit, _GIVEN_AWAY, float(least), float(max(stresses.mean(), weakest, least)))

    def body(self, mesh: Mesh) -> Body:
        corners, tunnel = mesh.points[mesh.faces.nodes], self.tunnel
        x, y, z = corners.T / tunnel.radius
        within = (tunnel.gauge(corners).T < 1 + ON) & (z < ON)
        unlined = within & (z > -tunnel.unlined_length / tunnel.radius - ON)
        boundary = np.select(
            [mesh.faces.sides[:, 1] >= 0, *(on.all(axis=0) for on in (x == 0, y == 0, unlined, within))],
            [Boundary.NONE, Boundary.SYMMETRY, Boundary.SURFACE, Boundary.OPENING, Boundary.LINING],
            Boundary.FAR,
        )
        return Body(mesh, self.ground, self.loads, boundary, self.ground.layer_at(mesh.corners[..., 1].mean(axis=1)))

    @property
    def loads(self) -> Loads:
        return Loads(self.tunnel.axis, self.support_unit_weight, self.kh, self._head_loss)

    def _head_loss(self, points: np.ndarray) -> np.ndarray:
        """That about the circular tunnel, at points that are drawn in so that the prism's wall falls on its wall."""
        tunnel, table = self.tunnel, self.ground.water_table
        x, y, z = np.moveaxis((points - [0, tunnel.axis, 0]) * [1, -1, 1] / tunnel.diameter, -1, 0)
        gauge = np.maximum(tunnel.gauge(points), ON)
        inwards = 1 + (gauge / np.maximum(2 * np.hypot(x, y), ON) - 1) / np.maximum(gauge, 1) ** 3
        drain = Drain.of((tunnel.axis - table) / tunnel.diameter, tunnel.axis / tunnel.diameter, np)
        loss = tunnel.diameter * drain.head_loss(inwards * x, inwards * y, z, np)
        return np.clip(loss, 0, np.maximum(points[..., 1] - table, 0))
