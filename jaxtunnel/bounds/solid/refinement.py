"""Which edges of a solid mesh to halve."""

from functools import cache

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.program import SOLID
from jaxtunnel.bounds.solid.bound import Bound
from jaxtunnel.bounds.solid.mesh import EDGE_CORNERS, Mesh


def refined(found: Bound, most: int) -> Mesh:
    """Up to `most` tetrahedra. They nest in the old ones, so the old field still stands, and the bound cannot worsen.

    Yield is asked of control points, which overshoot the stress itself. That costs pressure along an edge in so far as
    the stress and the plastic flow both change along it. Where no field stood, the flow alone says where to refine.
    """
    mesh, standing = found.body.mesh, found.standing
    flow, stresses = (part.reshape(len(mesh), -1, SOLID)[..., 1:] for part in (standing.flow, standing.stresses))
    one, other = _pairs(found.body.degree)
    change = flow[:, one] - flow[:, other]
    against = stresses[:, one] - stresses[:, other] if found.solved else change
    costs = np.nan_to_num(np.abs(np.sum(change * against, axis=-1)).sum(axis=-1)) + np.finfo(float).tiny
    lengths = np.linalg.norm(np.diff(mesh.corners[:, EDGE_CORNERS], axis=2)[:, :, 0], axis=-1)
    costs *= (lengths / lengths.max(axis=1, keepdims=True)) ** 2  # which keeps the tetrahedra from growing thin
    edges = mesh.edges.of_tetrahedron.ravel()
    return mesh.split(np.argsort(-np.bincount(edges, costs.ravel()) / np.bincount(edges), kind="stable"), most)


@cache
def _pairs(degree: int) -> np.ndarray:
    """For each edge, the control points that are neighbours in its direction."""
    return bernstein.raised(degree, 4).T[EDGE_CORNERS].transpose(1, 0, 2)
