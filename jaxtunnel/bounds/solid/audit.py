"""Checks a solid's stress field against the static theorem itself.

Nothing here uses the program's assembly. It works in total stress, with the weight and the shaking as a body force,
from the field's values at points.
"""

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.audit import StressErrors
from jaxtunnel.bounds.solid.body import Body, Boundary


def stress_errors(body: Body, stresses: np.ndarray, support: float, of_note: float) -> StressErrors:
    """`stresses` are the control points of the total stress tensor, with compression positive.

    The errors are shares of the stress `of_note`.
    """
    effective = np.linalg.eigvalsh(stresses) - body.pore_pressure[..., None]
    past = _past_yield(body, effective[..., 0], effective[..., 2], body.layer[:, None], body.depths, of_note)
    return StressErrors(_unbalanced(body, stresses) / of_note, _mismatch(body, stresses, support) / of_note, past)


def free_field_stands(body: Body) -> bool:
    """Whether the free field is within yield down to the mesh's base. Only shaking can make it not so.

    It is straight between levels, so it is nearest to yield at one of them.
    """
    ground, base = body.ground, body.depths.max()
    layers = np.array([layer for layer in ground.present if ground.tops[layer] < base])
    tops, bases = ground.tops[layers], np.minimum(np.append(ground.tops[1:], np.inf)[layers], base)
    depths = np.stack([tops, np.clip(ground.water_table, tops, bases), bases], axis=1)
    mean, shear = ground.at_rest(depths), np.abs(body.free_shear(ground.overburden(depths, layers[:, None])))
    return _past_yield(body, mean - shear, mean + shear, layers[:, None], depths, 1 + mean.max()) <= 1e-9


def _unbalanced(body: Body, stresses: np.ndarray) -> float:
    """The greatest force out of balance, times its tetrahedron's thickness."""
    steps = np.eye(4)[1:] - np.eye(4)[0]
    along = bernstein.basis(body.degree, np.eye(4)[:, None] + 1e-20j * steps).imag / 1e-20
    edges = steps @ body.mesh.corners
    divergence = np.einsum("psc,tcij,tjs->tpi", along, stresses, np.linalg.inv(edges), optimize=True)
    force = np.multiply.outer(body.ground.unit_weights[body.layer], [[0, 1, -body.loads.kh]])
    thickness = np.linalg.svd(edges, compute_uv=False)[:, -1]
    return float(np.max(np.linalg.norm(divergence - force, axis=-1) * thickness[:, None]))


def _mismatch(body: Body, stresses: np.ndarray, support: float) -> float:
    """The greatest error in a traction. It is infinite if two tetrahedra lie on the same side of their face."""
    mesh, ground, loads = body.mesh, body.ground, body.loads
    corners = mesh.points[mesh.faces.nodes]
    points = bernstein.places(body.degree + 1) @ corners
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = (normals / np.linalg.norm(normals, axis=1, keepdims=True))[:, None]

    def seen_from(owners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The traction in these tetrahedra, and which side of the face each is on."""
        own = mesh.corners[owners]
        places = (points - own[:, :1]) @ np.linalg.inv(own[:, 1:] - own[:, :1])
        values = bernstein.basis(body.degree, np.concatenate([1 - places.sum(-1, keepdims=True), places], axis=-1))
        side = np.sign(np.sum((own.mean(axis=1) - corners[:, 0]) * normals[:, 0], axis=1))
        return np.einsum("fpc,fcij,fj->fpi", values, stresses[owners], normals[:, 0], optimize=True), side

    first, second = mesh.faces.sides.T // 4
    (traction, side), (other, other_side) = seen_from(first), seen_from(second)
    if (side == other_side)[body.boundary == Boundary.NONE].any():
        return np.inf
    depths, kind = points[..., 1:2], body.boundary[:, None, None]
    overburden = ground.overburden(depths, body.layer[first, None, None])
    free = overburden * normals + body.free_shear(overburden) * normals[..., [0, 2, 1]] * [0, 1, 1]
    pressure = support + loads.support_unit_weight * (depths - loads.support_level)
    due = np.select(
        [kind == Boundary.NONE, kind == Boundary.OPENING, kind == Boundary.SYMMETRY, kind == Boundary.LINING],
        [other, pressure * normals, traction * [1, 0, 0], traction],
        free,
    )
    return float(np.linalg.norm(traction - due, axis=-1).max())


def _past_yield(
    body: Body, least: np.ndarray, greatest: np.ndarray, layers: np.ndarray, depths: np.ndarray, of_note: float
) -> float:
    """The greatest excess of a Mohr circle's radius, as a share of the stress of note plus its own."""
    radii = (greatest - least) / 2
    return float(np.max((radii - body.ground.radius(layers, depths, (greatest + least) / 2)) / (of_note + radii)))
