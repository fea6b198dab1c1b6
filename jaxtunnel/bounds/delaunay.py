"""A Delaunay triangulation that keeps given segments, which Qhull by itself cannot."""

from collections import deque
from collections.abc import Iterable

import numpy as np
from scipy.spatial import Delaunay

from jaxtunnel.bounds.mesh import Mesh, cross
from jaxtunnel.errors import SolveError

_GUARDS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])  # far points, so that no straight line is on the hull


def triangulate(points: np.ndarray, segments: Iterable[tuple[int, int]]) -> np.ndarray:
    """Triangles that cover the points, among whose edges are the segments. These must not cross."""
    centre = points.mean(axis=0)
    guarded = np.concatenate([points, centre + 3 * np.ptp(points, axis=0).max() * _GUARDS])
    triangles = Delaunay(guarded - points[0], qhull_options="Qc Q12 Qt").simplices
    if len(np.unique(triangles)) < len(guarded):
        raise SolveError("two nodes are too close to tell apart")
    triangles = np.where(Mesh(guarded, triangles).areas[:, None] > 0, triangles, triangles[:, ::-1])
    facing = {(a, b): c for turn in range(3) for a, b, c in np.roll(triangles, turn, axis=1).tolist()}
    for segment in segments:
        if segment not in facing:
            _recover(guarded, facing, *segment)
    return np.array([(a, b, c) for (a, b), c in facing.items() if a < min(b, c) and max(b, c) < len(points)])


def _recover(points: np.ndarray, facing: dict[tuple[int, int], int], start: int, end: int) -> None:
    """Flips the edges that cross a segment until none does (Sloan, 1993). `facing` is the corner left of an edge."""

    def crosses(a: np.ndarray | int, b: np.ndarray | int, c: int, d: int) -> np.ndarray:
        ab, cd = points[b] - points[a], points[d] - points[c]
        apart = cross(ab, points[c] - points[a]) * cross(ab, points[d] - points[a]) < 0
        return apart & (cross(cd, points[a] - points[c]) * cross(cd, points[b] - points[c]) < 0)

    edges = np.array([edge for edge in facing if edge[0] < edge[1]])
    waiting = deque(edges[crosses(edges[:, 0], edges[:, 1], start, end)].tolist())
    for _ in range(4 * len(waiting) ** 2):
        if not waiting:
            break
        a, b = waiting.popleft()
        c, d = facing[a, b], facing[b, a]
        if not crosses(a, b, c, d):  # the two triangles are not convex yet
            waiting.append([a, b])
            continue
        del facing[a, b], facing[b, a]
        facing |= {(a, d): c, (d, c): a, (c, a): d, (d, b): c, (b, c): d, (c, d): b}
        if crosses(c, d, start, end):
            waiting.append([c, d])
    if (start, end) not in facing:
        raise SolveError("a boundary or an interface could not be followed")
