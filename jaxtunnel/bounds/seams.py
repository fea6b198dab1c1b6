"""Splits a mesh so that the nodes on the two faces of a thin seam stay opposite each other.

A seam passes its tractions straight through. Were its nodes staggered, those would have to be one polynomial along
its whole length, which locks the static bound.
"""

import numpy as np

from jaxtunnel.bounds.mesh import Mesh

_THIN = 0.1  # a thickness, as a share of an edge's length
_OPPOSITE = 0.02  # the same, for the offset between two nodes that face each other
_FLAT = 200  # degrees: the two angles that face an edge, above which it is flipped


def split(mesh: Mesh, edges: np.ndarray) -> tuple[Mesh, np.ndarray]:
    """As `Mesh.split`. An edge along a seam stands for both its faces, between whose new nodes there will be a rung."""
    x, y = mesh.points[mesh.edges.nodes].T
    left, right, depth, level = x.min(axis=0), x.max(axis=0), y.mean(axis=0), y[0] == y[1]
    along = np.flatnonzero(np.abs(y[1] - y[0]) < _THIN * (right - left))
    asked = np.intersect1d(edges, along)[:, None]
    width = (right - left)[asked]
    facing = np.abs(left[asked] - left[along]) + np.abs(right[asked] - right[along]) < _OPPOSITE * width
    facing &= np.abs(depth[asked] - depth[along]) < _THIN * width
    in_seam = (facing & level[along]).sum(axis=1) >= 2
    ladder = along[facing[in_seam].any(axis=0)]
    diagonals = mesh.edges.nodes[ladder[~level[ladder]]]
    finer, parents = mesh.split(np.union1d(np.setdiff1d(edges, ladder), ladder[level[ladder]]))
    return _flipped(finer, diagonals) if len(diagonals) else finer, parents


def _flipped(mesh: Mesh, diagonals: np.ndarray) -> Mesh:
    keys = [np.sort(nodes, axis=1) @ [len(mesh.points), 1] for nodes in (mesh.edges.nodes, diagonals)]
    sides = mesh.edges.sides
    flat = np.isin(*keys) & (sides[:, 1] >= 0) & (mesh.angles.ravel()[sides].sum(axis=1) > _FLAT)
    triangles, used = mesh.triangles.copy(), set[int]()
    for (a, b), pair in zip(mesh.edges.nodes[flat], sides[flat], strict=True):
        c, d = mesh.triangles.ravel()[pair]
        if used.isdisjoint(pair // 3):
            used.update(pair // 3)
            triangles[pair // 3] = (c, a, d), (c, d, b)
    return Mesh(mesh.points, triangles)
