"""Splits the triangles that hold the gap between the bounds, across the direction in which the ground shears."""

import numpy as np

from jaxtunnel.bounds import bernstein, kinematic, seams
from jaxtunnel.bounds.body import Body
from jaxtunnel.bounds.conic import Outcome, Solution
from jaxtunnel.bounds.mesh import Mesh

# These gave the least gap for 800 triangles on six cases, and none of them is critical.
_STATIC_WEIGHT = 0.25  # of the shares that the static program's own flow finds
_EVEN = 0.1  # of a triangle's share, that is spread evenly over it
_PLAIN_LENGTH = 0.3  # of an edge, beside the change of velocity along it
_BATCH = 0.5  # of the best edge's claim: those with more are split together
_RATE = 0.8  # a triangle that is cut in n keeps n to the minus this of its gap


def gap_shares(body: Body, flowing: Solution, standing: Solution) -> np.ndarray:
    """Each control point's share of the gap between the kinematic solution, `flowing`, and the static one.

    By virtual work the gap is the sum of (σ_kinematic − σ_static):ε̇, of which no term is negative. Where a side
    has no bound yet, the shares are those of the shear.
    """

    def by_triangle(field: np.ndarray) -> np.ndarray:
        return field[: body.depths.size].reshape(*body.depths.shape, 3)

    def unspent(one: Solution, other: Solution) -> np.ndarray:
        stresses = by_triangle(one.stresses) - bernstein.averaging(body.degree) @ by_triangle(other.stresses)
        return _shares(np.maximum(np.sum(stresses * by_triangle(one.flow), axis=-1), 0))

    if flowing.outcome == standing.outcome == Outcome.SOLVED:
        return (1 - _STATIC_WEIGHT) * unspent(flowing, standing) + _STATIC_WEIGHT * unspent(standing, flowing)
    flows = [one.flow for one in (flowing, standing) if one.outcome != Outcome.ANY_PRESSURE]
    shears = [_shares(np.linalg.norm(by_triangle(flow)[..., 1:], axis=-1)) for flow in flows]
    return _shares(sum(shears, np.zeros_like(body.depths)))


def refined(body: Body, flowing: Solution, standing: Solution, remainder: float, size: range) -> tuple[Mesh, bool]:
    """A finer mesh with a number of triangles within `size`, and whether it should leave only this share of the gap.

    It splits in rounds with no solve between them, each time handing a triangle's share down to its parts.
    """
    first, density, metrics = body.mesh, gap_shares(body, flowing, standing), _metrics(body, flowing)
    mesh, shares, origins = first, density.sum(axis=1), np.arange(len(density))
    density = density + _EVEN * density.mean(axis=1, keepdims=True) + np.finfo(float).tiny ** 0.5
    kept = np.arange(1, 5.0) ** -_RATE  # by a triangle with none, one, two or three of its edges split
    while True:
        lengths = np.einsum("tsi,tij,tsj->ts", mesh.side_vectors, metrics[origins], mesh.side_vectors)
        claims = shares[:, None] * (lengths / lengths.max(axis=1, keepdims=True)) ** 2
        claims = np.bincount(mesh.edges.of_triangle.ravel(), claims.ravel())
        order = np.argsort(-claims)
        turns = np.sort(np.argsort(order)[mesh.edges.of_triangle], axis=1)
        gains = np.cumsum(np.bincount(turns.ravel(), np.outer(shares, -np.diff(kept)).ravel()))
        least, most = ((count - len(mesh.triangles)) // 2 for count in (size.start, size.stop))
        enough = max(int(np.searchsorted(gains, shares.sum() - remainder)) + 1, least)
        batch = max(int(np.sum(claims >= _BATCH * claims.max())), len(claims) // 100)
        mesh, parents = seams.split(mesh, order[: max(min(enough, most, batch), 1)])
        if min(enough, most) <= batch:
            return mesh, enough <= most
        origins = origins[parents]
        offsets = mesh.corners.mean(axis=1) - first.corners.mean(axis=1)[origins]
        places = np.maximum(1 / 3 + np.einsum("tai,ti->ta", first.gradients[origins], offsets), 0)
        weights = mesh.areas * np.sum(bernstein.basis(body.degree, places) * density[origins], axis=1)
        shares = weights * (shares * np.bincount(parents) ** -_RATE / np.bincount(parents, weights))[parents]


def _metrics(body: Body, flowing: Solution) -> np.ndarray:
    """For each triangle, a measure of squared length by how much the velocity changes."""
    plain = np.broadcast_to(np.eye(2), (len(body.depths), 2, 2))
    if flowing.outcome != Outcome.SOLVED:
        return plain
    velocities = kinematic.velocities(body, flowing)[:, bernstein.raised(body.degree + 1)]
    slopes = np.einsum("tpav,tai->tpvi", velocities, body.mesh.gradients)
    metrics = np.einsum("tpvi,tpvj->tij", slopes, slopes)
    sizes = np.maximum(np.trace(metrics, axis1=1, axis2=2), np.finfo(float).tiny)
    return np.nan_to_num(metrics / sizes[:, None, None]) + _PLAIN_LENGTH * plain


def _shares(amounts: np.ndarray) -> np.ndarray:
    total = amounts.sum()
    return amounts / total if 0 < total < np.inf else np.full(amounts.shape, 1 / amounts.size)
