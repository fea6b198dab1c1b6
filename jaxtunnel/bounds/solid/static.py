"""The static theorem in three dimensions: the same equalities among control points as in `bounds.static`.

Where the mesh ends, the traction is that of the free field, which goes on from there. So the proof is for the whole
half-space, and all that the support does not carry is passed to the lining. The unknowns are the stresses less the
overburden, so they keep the shear of shaking.
"""

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.program import SOLID, Builder, Points, Program, tractions
from jaxtunnel.bounds.solid.body import Body, Boundary

_FREE = Boundary.SURFACE, Boundary.FAR


def program(body: Body) -> Program:
    """The points are the control points of the tetrahedra, in order."""
    mesh, ground, loads, build = body.mesh, body.ground, body.loads, Builder(SOLID)
    number = np.arange(body.depths.size).reshape(body.depths.shape)
    on_sides = number[:, bernstein.on_faces(body.degree)]
    forces = tractions(mesh.normals)[:, :, None]  # (tetrahedron, side, 1, direction, stress)
    depths, overburden = body.depths.ravel(), body.overburden.ravel()

    # Within a tetrahedron the divergence is the force of shaking.
    differenced = number[:, bernstein.raised(body.degree, 4)]
    shaking = np.multiply.outer(ground.unit_weights[body.layer], [[[0, 0, -loads.kh / body.degree]]])
    rows = build.equations((*differenced.shape[:2], 1, 3), shaking)
    build.add(rows, differenced[..., None], tractions(mesh.gradients)[:, None])

    # The same traction from both sides of a face.
    first, second = (np.divmod(sides, 4) for sides in mesh.faces.sides[body.boundary == Boundary.NONE].T)
    rows = build.equations((*on_sides[first].shape, 3))
    build.add(rows, on_sides[first][..., None], forces[first])
    build.add(rows, on_sides[second][..., None], forces[second])

    # The support on the opening.
    opening = body.sides_on(Boundary.OPENING)
    points, normals = on_sides[opening][..., None], mesh.normals[opening][:, None]
    excess = loads.support_unit_weight * (depths[points] - loads.support_level) - overburden[points]
    build.add(build.equations((*points.shape[:2], 3), excess * normals, normals), points, forces[opening])

    # No shear on the plane of symmetry, and the free field's traction on the surface and where the mesh ends.
    mirror = body.sides_on(Boundary.SYMMETRY)
    shears = np.delete(forces[mirror], 0, axis=2)
    build.add(build.equations((*on_sides[mirror].shape, 2)), on_sides[mirror][..., None], shears)
    free = body.sides_on(*_FREE)
    outer, turned = on_sides[free], mesh.normals[free][:, None, [0, 2, 1]] * [0, 1, 1]
    rows = build.equations((*outer.shape, 3), body.free_shear(overburden[outer, None]) * turned)
    build.add(rows, outer[..., None], forces[free])

    layers = np.repeat(body.layer, body.depths.shape[1])
    return build.program(Points(layers, overburden - body.pore_pressure.ravel(), depths - ground.tops[layers]))


def velocities(body: Body, multipliers: np.ndarray) -> np.ndarray:
    """The control points, one degree lower, of the flow that the first rows' multipliers describe. It proves nothing.

    It takes a unit of volume into the opening, or out of it.
    """
    mesh, degree = body.mesh, body.degree
    count = len(bernstein.lattice(degree - 1, 4))
    moments = multipliers[: 3 * count * len(mesh)].reshape(len(mesh), count, 3) / degree
    return -np.linalg.solve(bernstein.averaging(degree - 1, 4), moments) * count / mesh.volumes[:, None, None]


def flow_through(body: Body, multipliers: np.ndarray, boundary: Boundary) -> float:
    """The net volume that crosses the surface or the mesh's edge, by the last rows' multipliers, for that unit."""
    normals, count = body.mesh.normals[body.sides_on(*_FREE)], len(bernstein.lattice(body.degree))
    flows = np.einsum("fpi,fi->f", multipliers[-count * normals.size :].reshape(-1, count, 3), normals)
    return float(abs(flows[body.boundary[np.isin(body.boundary, _FREE)] == boundary].sum()))
