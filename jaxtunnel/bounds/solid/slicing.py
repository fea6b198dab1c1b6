"""Makes a mesh follow the levels of the ground."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from jaxtunnel.bounds.solid.mesh import EDGE_CORNERS, FACE_CORNERS, Mesh

_NEAR = 0.12  # of the height of the tetrahedra about a node
_LEAST_KEPT = 0.5  # of the volume of each


def sliced(mesh: Mesh, levels: Sequence[float]) -> Mesh:
    """The mesh cut at these depths, less whatever lies above the least of them.

    A slice of a tetrahedron is convex, so it is the cone from its first node over the faces that do not hold it, each
    fanned from its own first node. Neighbours then agree on every face that they share.
    """
    levels, points, depths = sorted(set(levels)), list(mesh.points), mesh.points[:, 1]
    crossings: dict[tuple[int, int, float], int] = {}

    def crossing(one: int, other: int, level: float) -> int:
        if (one, other, level) not in crossings:
            share = (level - depths[one]) / (depths[other] - depths[one])
            point = points[one] + share * (points[other] - points[one])
            crossings[one, other, level] = len(points)
            points.append(np.array([point[0], level, point[2]]))
        return crossings[one, other, level]

    elements: list[list[int]] = []
    for nodes in mesh.tetrahedra.tolist():
        least, most = depths[nodes].min(), depths[nodes].max()
        for top, base in pairwise([*levels, np.inf]):
            if top >= most or base <= least:
                continue
            # Each vertex of the slice, with the corners of the tetrahedron that it lies between.
            vertices = {node: {corner} for corner, node in enumerate(nodes) if top <= depths[node] <= base}
            for pair in EDGE_CORNERS.tolist():
                ends = nodes[pair[0]], nodes[pair[1]]
                for level in (top, base):
                    if depths[[*ends]].min() < level < depths[[*ends]].max():
                        vertices[crossing(*ends, level)] = set(pair)
            faces = {frozenset(v for v, own in vertices.items() if own <= set(face)) for face in FACE_CORNERS.tolist()}
            faces |= {frozenset(v for v in vertices if points[v][1] == level) for level in (top, base)}
            elements += _coned([face for face in faces if len(face) >= 3], min(vertices))
    return Mesh.of(np.array(points), np.array(sorted(elements)))


def _coned(faces: list[frozenset[int]], apex: int) -> Iterator[list[int]]:
    for face in faces:
        if apex not in face:
            edges = [face & other for other in faces if len(face & other) == 2]
            yield from ([apex, min(face), *sorted(edge)] for edge in edges if min(face) not in edge)


def drawn_to(mesh: Mesh, levels: Sequence[float], free: np.ndarray) -> Mesh:
    """The mesh with those `free` nodes that lie near a level moved onto it, which spares thin slices."""
    points, before = mesh.points.copy(), np.linalg.det(mesh.corners[:, 1:] - mesh.corners[:, :1])
    for node in np.flatnonzero(free):
        about, moved = np.flatnonzero((mesh.tetrahedra == node).any(axis=1)), points.copy()
        moved[node, 1] = min(levels, key=lambda level: abs(level - points[node, 1]))
        corners = moved[mesh.tetrahedra[about]]
        kept = np.linalg.det(corners[:, 1:] - corners[:, :1]) / before[about]
        if abs(moved[node, 1] - points[node, 1]) < _NEAR * np.ptp(corners[..., 1]) and kept.min() > _LEAST_KEPT:
            points = moved
    return mesh.moved(points)
