"""The first mesh: a fan about the face's rim and rings beyond it, in a half-plane that is turned about the axis.

In that half-plane r is the distance from the axis and z that ahead of the face, both in radii. A point's *bearing* is
its angle about the rim, in degrees: 0 towards the face's centre, 90 ahead, 180 outwards and 270 back along the lining.
Beside an unlined length the bearing stays at 180, and the fan goes on about the lining's end.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds.solid.mesh import Mesh
from jaxtunnel.bounds.solid.slicing import drawn_to, sliced
from jaxtunnel.mechanisms.heading.site import ON, Site

_MOST_BAYS = 4  # along an unlined length
_BAY = 2.0  # the length of one, as a multiple of the ring's radius


class Plan(NamedTuple):
    """The shape of a first mesh."""

    sides: int  # of the tunnel's polygon
    on_axis: float  # how far ahead the fan meets the axis
    fan: float  # its radius
    bearings: Sequence[float]  # of its points
    rings: Sequence[float]  # the radius of each one beyond it
    arcs: int  # in each of those


class _Point(NamedTuple):
    order: float  # along its ring: the bearing, plus the share of the unlined length that it has passed
    r: float
    z: float


def first_mesh(site: Site, plan: Plan) -> Mesh:
    tunnel = site.tunnel
    points, triangles = _half_plane(plan, tunnel.unlined_length / tunnel.radius)
    r, z = points.T
    across = r[:, None, None] * tunnel.spokes
    nodes = np.concatenate([across, np.broadcast_to(z[:, None, None], (*across.shape[:2], 1))], axis=-1)
    nodes = tunnel.radius * nodes.reshape(-1, 3) + [0, tunnel.axis, 0]
    numbers = np.arange(len(nodes)).reshape(len(r), -1)
    numbers[r == 0] = numbers[r == 0, :1]
    # A triangle sweeps a prism, which is cut in three by the order of its corners, so that its neighbours agree.
    a, b, c = (np.stack([numbers[corner, :-1], numbers[corner, 1:]]) for corner in np.sort(triangles, axis=1).T)
    thirds = (a[0], b[0], c[0], c[1]), (a[0], b[0], b[1], c[1]), (a[0], a[1], b[1], c[1])
    tetrahedra = np.sort(np.moveaxis(np.array(thirds), 1, -1).reshape(-1, 4), axis=1)
    mesh = Mesh.of(nodes, tetrahedra[np.diff(tetrahedra, axis=1).all(axis=1)])
    free = (tunnel.gauge(mesh.points) > 1 + ON) | (mesh.points[:, 2] > 0)
    return sliced(drawn_to(mesh, site.levels, free), site.levels)


def _half_plane(plan: Plan, unlined: float) -> tuple[np.ndarray, np.ndarray]:
    """Points, and the triangles between each ring and the next."""
    bays = _bays(unlined, plan.fan)
    rings = [
        [_Point(180 + share, 1, -share * unlined) for share in np.linspace(0, 1, bays + 1)],
        [_Point(0, 0, 0), *_ring(plan.on_axis, plan.fan, plan.bearings, unlined)],
    ]
    for radius in plan.rings:
        ahead = np.sqrt(radius**2 - 1)
        bearings = np.linspace(np.degrees(np.arctan(ahead)), 270, plan.arcs + 1)[1:]
        rings.append(_ring(ahead, radius, bearings.tolist(), unlined))
    numbers = {point: number for number, point in enumerate(point for ring in rings for point in ring)}
    pairs = [(rings[0], rings[1]), *pairwise([rings[1][1:], *rings[2:]])]
    triangles = [[numbers[point] for point in triangle] for pair in pairs for triangle in _zipped(*pair)]
    return np.array(list(numbers))[:, 1:], np.array(triangles)


def _bays(unlined: float, radius: float) -> int:
    return min(int(np.ceil(unlined / (_BAY * radius))), _MOST_BAYS)


def _ring(on_axis: float, radius: float, bearings: Sequence[float], unlined: float) -> list[_Point]:
    points, bays = [_Point(np.degrees(np.arctan(on_axis)), 0, on_axis)], _bays(unlined, radius)
    for bearing in bearings:
        behind, angle = bearing > 180, np.radians(bearing)
        r = 1 if bearing == 270 else 1 - radius * np.cos(angle)
        points.append(_Point(bearing + behind, r, radius * np.sin(angle) - behind * unlined))
    if unlined > radius / 2:
        points += [_Point(180 + share, 1 + radius, -share * unlined) for share in (np.arange(bays) + 0.5) / bays]
    return sorted(points)


def _zipped(inner: Sequence[_Point], outer: Sequence[_Point]) -> Iterator[tuple[_Point, _Point, _Point]]:
    """Each side of either ring, in their order, with the point of the other ring that is then current."""
    sides = [(a.order + b.order, which, b) for which, ring in enumerate((inner, outer)) for a, b in pairwise(ring)]
    current = [inner[0], outer[0]]
    for _, which, point in sorted(sides):
        yield current[0], current[1], point
        current[which] = point
