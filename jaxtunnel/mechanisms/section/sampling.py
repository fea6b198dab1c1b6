"""A bracket's fields as plain values at points, for users and for pictures."""

from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.body import Boundary
from jaxtunnel.bounds.bracket import Bracket

_DEGREE = 3  # of the lattice of samples, which is enough to recover every field exactly


class Fields(NamedTuple):
    """The right half of a section, in m and kPa: x from the centre line, and y down from the surface.

    Each triangle has ten samples, its corners among them, so a field is shaped (triangle, 10, ...). Where no support
    holds the opening, only the flow exists and the rest is NaN.
    """

    nodes: np.ndarray  # (node, 2)
    triangles: np.ndarray  # (triangle, 3)
    layer: np.ndarray  # of each triangle, numbered from 1
    opening: np.ndarray  # (edge, 2): the nodes of the edges on it
    samples: np.ndarray  # their x and y
    stress: np.ndarray  # total σxx, σyy and σxy that stand under the static bound, with compression positive
    pore_pressure: np.ndarray
    strength_used: np.ndarray  # the radius of the effective Mohr circle, over the largest about its centre
    velocity: np.ndarray  # along x and y, that fails under the kinematic bound; the greatest speed is 1
    static_pressure: float
    kinematic_pressure: float
    blowout: "Fields | None" = None  # the same for blow-out, on a mesh of its own, if it was asked for


def fields_of(found: Bracket) -> Fields:
    body, places = found.body, bernstein.places(_DEGREE)
    values, samples = bernstein.basis(body.degree, places), body.mesh.at(places)
    stress, pore_pressure = values @ found.stresses * (np.nan if found.unstable else 1), body.pore_pressure @ values.T
    velocity = bernstein.basis(body.degree + 1, places) @ found.velocities
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    centres, radii = (xx + yy) / 2 - pore_pressure, np.hypot((xx - yy) / 2, xy)
    return Fields(
        body.mesh.points,
        body.mesh.triangles,
        body.layer + 1,
        body.mesh.edges.nodes[body.edges_on(Boundary.OPENING)],
        samples,
        stress,
        pore_pressure,
        body.ground.share_used(body.layer[:, None], samples[..., 1], centres, radii, found.goal.least_pressure),
        velocity / np.linalg.norm(velocity, axis=-1).max(),
        np.nan if found.unstable else found.standing.pressure,
        np.nan if found.unstable else found.flowing.pressure,
    )
