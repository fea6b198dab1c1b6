"""The usual way to bracket a circular tunnel: one graded mesh of crossed quadrilaterals, made finer everywhere.

It shares our programs and our solver. It is told the coarsest mesh that reaches the gap, and pays for no other.
"""

import time
from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds.body import Body
from jaxtunnel.bounds.bracket import Limit, solve
from jaxtunnel.bounds.mesh import Mesh, cross
from jaxtunnel.mechanisms.section.site import Site

_FEWEST_RAYS = 25  # which keep the polygon as near the circle as ours
_FINER = 2**0.25  # along each direction, from one mesh to the next
_MOST_TRIANGLES = 30_000


class Reached(NamedTuple):
    seconds: float
    triangles: int
    gap: float


def crossed_mesh(site: Site, rays: int, reach: float) -> Mesh:
    """Rays from the axis to a square of side `reach`, and rings whose spacing grows with the radius."""
    radius, axis, rings = site.opening.span / 2, site.opening.cover + site.opening.span / 2, round(0.45 * rays)
    angles = np.linspace(0, np.pi, rays + 1)
    for corner in (np.arctan2(reach, axis), np.arctan2(reach, axis - reach)):
        angles[np.argmin(np.abs(angles - corner))] = corner
    x, y = np.sin(angles), -np.cos(angles)
    lengths = 1 / np.maximum(x / reach, np.maximum(-y / axis, y / (reach - axis)))
    radii = radius * (lengths[:, None] / radius) ** np.linspace(0, 1, rings + 1)
    points = np.stack([radii * x[:, None], axis + radii * y[:, None]], axis=-1).reshape(-1, 2)
    points = np.select([np.abs(points) < 1e-9, np.abs(points - reach) < 1e-9], [0, reach], points)
    number = np.arange(len(points)).reshape(radii.shape)
    quads = np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1).reshape(-1, 4)
    a, b, c, d = points[quads].transpose(1, 0, 2)
    crossings = a + (cross(b - a, d - b) / cross(c - a, d - b))[:, None] * (c - a)
    middles = len(points) + np.arange(len(quads))
    triangles = [np.stack([quads[:, side - 1], quads[:, side], middles], axis=1) for side in range(4)]
    return Mesh(np.concatenate([points, crossings]), np.concatenate(triangles))


def reach_gap(site: Site, degree: int, gap: float) -> Reached:
    """The first mesh that reaches the gap, or else the finest. The box is no larger than the mechanism needs."""
    reach = site.opening.bottom * (1.5 if site.ground.strengths[0].envelope.tan_phi else 3)
    rays = float(_FEWEST_RAYS)
    while True:
        begun = time.perf_counter()
        mesh = crossed_mesh(site, round(rays), reach)
        found = solve(Body.of(mesh, site.ground, degree), site.goal(Limit.COLLAPSE, gap))
        reached = Reached(time.perf_counter() - begun, len(mesh.triangles), found.gap)
        if found.gap <= gap or len(mesh.triangles) > _MOST_TRIANGLES:
            return reached
        rays *= _FINER
