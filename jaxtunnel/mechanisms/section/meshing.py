"""The first mesh: rings about the opening that coarsen outwards, and a line along each level."""

from itertools import pairwise

import numpy as np

from jaxtunnel.bounds import seams
from jaxtunnel.bounds.delaunay import triangulate
from jaxtunnel.bounds.mesh import Mesh
from jaxtunnel.mechanisms.section.opening import Opening, Polygon
from jaxtunnel.mechanisms.section.site import Site

# These gave the least gap for 600 triangles on five reference cases. A third more or less changes it by under 10%.
_REACH = 5  # the side of the box, in depths of the invert. Clay and blow-out flow out to about 3
_GROWTH = 0.6  # of an element's size, for each unit of distance from the opening
_FIRST_RING = 0.7  # its distance from the opening, in sides of the polygon
_CLEARANCE = 0.45  # between a ring's node and a line, in sizes
_LONGEST = 1.3  # edge along a level, in sizes
_CORNER = 30  # degrees that the outline turns through, at a vertex that gets a fan
_FAN = 25  # degrees
_OVERHEAD_SPLITS = 5, 4  # rounds, and edges in each, in the ground that usually moves
# That ground is a wedge, and its coarsest triangles are those of the greatest size² over a power of their distance.
# These only steer the first mesh, so they change the work and never a bound's truth.
_WEDGE_BASE, _WEDGE_FLARE = 0.6, 0.35  # its half-width at the invert, in spans, and its gain for each unit of height
_DISTANCE_POWER = 1.5


def first_mesh(site: Site, outline: Polygon, enlargement: float = 1) -> Mesh:
    """A square box less the half opening. Its first nodes are the outline's vertices."""
    reach, levels = _REACH * enlargement * max(site.opening.bottom, site.opening.span / 2), site.ground.levels
    depths = np.unique([0, *levels[(levels > 0) & (levels < 0.999 * reach)], reach])
    reach = depths[-1] = min(reach, levels[levels >= 0.999 * reach].min(initial=np.inf))
    chains = [outline.vertices, *_levels(outline, depths), *_uprights(outline, depths)]
    free = _rings(outline, reach)
    clearance = np.minimum(np.abs(free[:, 1:] - depths).min(axis=1), reach - free[:, 0])
    room = np.minimum(_size(outline, free), outline.nearest(free).distance / _FIRST_RING)
    free = free[(clearance > _CLEARANCE * room) & (free[:, 1] > 0) & (free[:, 1] < reach)]

    numbers: dict[tuple[float, float], int] = {}
    *paths, _ = ([numbers.setdefault((x, y), len(numbers)) for x, y in part.tolist()] for part in (*chains, free))
    points = np.array(list(numbers))
    triangles = triangulate(points, (segment for path in paths for segment in pairwise(path)))
    mesh = Mesh(points, triangles[(triangles >= len(outline.vertices)).any(axis=1)])  # the opening is convex
    corners = 1 + np.flatnonzero(np.diff(outline.headings) > np.radians(_CORNER))
    return _finer_overhead(mesh.fanned(corners, _FAN), site.opening)


def _size(outline: Polygon, points: np.ndarray) -> np.ndarray:
    return outline.usual_side + _GROWTH * outline.nearest(points).distance


def _levels(outline: Polygon, depths: np.ndarray) -> list[np.ndarray]:
    """The nodes along each level. All choose from one list of offsets, so those of close levels face each other."""
    (x, y), reach, near = outline.vertices.T, depths[-1], outline.usual_side
    flat = max((np.sort(x[y == end]) for end in y[[0, -1]]), key=len)
    within = flat if len(flat) > 1 else np.linspace(0, x.max(), max(round(x.max() / near), 1) + 1)
    widths = np.log1p(_GROWTH * (reach - within[-1]) / near)
    beyond = near / _GROWTH * np.expm1(np.linspace(0, widths, round(widths / _GROWTH) + 1)[1:-1])
    offsets, lines = np.concatenate([within, within[-1] + beyond, [reach]]), []
    for depth in depths:
        sizes = _size(outline, np.stack([offsets, np.full_like(offsets, depth)], axis=1))
        chosen, waiting = [], [(0, len(offsets) - 1)]
        while waiting:
            first, last = waiting.pop()
            middle = len(within) - 1 if first < len(within) - 1 < last else (first + last) // 2
            if first < middle and offsets[last] - offsets[first] > _LONGEST * sizes[middle]:
                chosen.append(middle)
                waiting += [(first, middle), (middle, last)]
        start = x[y == depth].max(initial=0)
        inner = np.sort(offsets[chosen])
        inner = inner[inner > start + _CLEARANCE * near * (start > 0)]
        lines.append(np.stack([[start, *inner, reach], np.full(len(inner) + 2, depth)], axis=1))
    return lines


def _uprights(outline: Polygon, depths: np.ndarray) -> list[np.ndarray]:
    """The nodes along the centre line and the far side."""
    y, reach, ends = outline.vertices[:, 1], depths[-1], []
    for away in (np.append(y[0], depths[depths < y[0]][::-1]), np.append(y[-1], depths[depths > y[-1]])):
        ends += [((0, one), (0, other)) for one, other in pairwise(away)]
    ends += [((reach, one), (reach, other)) for one, other in pairwise(depths)]
    shares, lines = np.append(0, np.geomspace(1e-5, 1, 60)), []
    for start, end in np.array(ends, float):
        middles = start + np.outer((shares[1:] + shares[:-1]) / 2, end - start)
        counted = np.append(0, np.cumsum(np.linalg.norm(end - start) * np.diff(shares) / _size(outline, middles)))
        inner = np.interp(np.linspace(0, counted[-1], max(round(counted[-1]), 1) + 1)[1:-1], counted, shares)
        lines.append(np.array([start, *(start + np.outer(inner, end - start)), end]))
    return lines


def _rings(outline: Polygon, reach: float) -> np.ndarray:
    """Nodes on curves parallel to the outline. The first has one over each side of it."""

    def outwards(headings: np.ndarray) -> np.ndarray:
        return np.stack([np.sin(headings), -np.cos(headings)], axis=-1)

    vertices, near = outline.vertices, outline.usual_side
    heights = _FIRST_RING * np.minimum(outline.lengths, 1.5 * near)[:, None]
    rings = [(vertices[1:] + vertices[:-1]) / 2 + heights * outwards(outline.headings)]
    turning = outwards(np.linspace(np.append(0, outline.headings), np.append(outline.headings, np.pi), 7, axis=1))
    offset = _FIRST_RING * near
    while (offset := offset + np.sin(np.pi / 3) * (near + _GROWTH * offset)) < np.sqrt(2) * reach:
        curve = (vertices[:, None] + offset * turning).reshape(-1, 2)
        arc = np.append(0, np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1)))
        count = max(round(arc[-1] / (near + _GROWTH * offset)), 2)
        rings.append(np.stack([np.interp((np.arange(count) + 0.5) * arc[-1] / count, arc, z) for z in curve.T], axis=1))
    return np.concatenate(rings)


def _finer_overhead(mesh: Mesh, opening: Opening) -> Mesh:
    """Splits the coarsest triangles in a wedge over the opening, which would otherwise hide where the gap lies."""
    rounds, edges = _OVERHEAD_SPLITS
    for _ in range(rounds):
        x, y = mesh.corners.mean(axis=1).T
        overhead = (y < opening.bottom) & (x < _WEDGE_BASE * opening.span + _WEDGE_FLARE * (opening.bottom - y))
        distance = np.hypot(x, y - opening.cover - opening.height / 2)
        coarsest = np.argsort(-(overhead * mesh.side_lengths.max(axis=1) ** 2 / distance**_DISTANCE_POWER))[:edges]
        mesh, _ = seams.split(mesh, mesh.edges.of_triangle[coarsest, mesh.side_lengths[coarsest].argmax(axis=1)])
    return mesh
