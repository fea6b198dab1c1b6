"""A bound's fields as plain values at points, for users and for pictures."""

from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.solid.body import Boundary
from jaxtunnel.bounds.solid.bound import Bound

_DEGREE = 4  # of the lattice of samples


class Fields(NamedTuple):
    """The right half of a heading, in m and kPa: x from the centre line, y down from the surface, z ahead of the face.

    Each tetrahedron has 35 samples, its corners among them, so a field is shaped (tetrahedron, 35, ...).
    """

    nodes: np.ndarray  # (node, 3)
    tetrahedra: np.ndarray  # (tetrahedron, 4)
    layer: np.ndarray  # of each tetrahedron, numbered from 1
    opening: np.ndarray  # (face, 3): the nodes of the faces that only the support holds
    samples: np.ndarray  # their x, y and z
    stress: np.ndarray  # the total 3 × 3 tensor that stands, with compression positive
    pore_pressure: np.ndarray
    strength_used: np.ndarray  # the radius of the greatest effective Mohr circle, over the largest about its centre
    velocity: np.ndarray  # from the multipliers, which shows where the ground would move and proves nothing
    static_pressure: float
    blowout: "Fields | None" = None  # the same for blow-out, on a mesh of its own, if it was asked for


def fields_of(found: Bound) -> Fields:
    body, places = found.body, bernstein.places(_DEGREE, 4)
    values, samples = bernstein.basis(body.degree, places), body.mesh.at(places)
    stress, pore_pressure = np.einsum("pc,tcij->tpij", values, found.stresses), body.pore_pressure @ values.T
    least, _, greatest = np.moveaxis(np.linalg.eigvalsh(stress), -1, 0)
    centres, radii = (greatest + least) / 2 - pore_pressure, (greatest - least) / 2
    velocity = bernstein.basis(body.degree - 1, places) @ found.velocities
    return Fields(
        body.mesh.points,
        body.mesh.tetrahedra,
        body.layer + 1,
        body.mesh.faces.nodes[body.boundary == Boundary.OPENING],
        samples,
        stress,
        pore_pressure,
        body.ground.share_used(body.layer[:, None], samples[..., 1], centres, radii, found.goal.least_pressure),
        velocity / np.linalg.norm(velocity, axis=-1).max(),
        found.standing.pressure,
    )
