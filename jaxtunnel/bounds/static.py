"""The static theorem: if a stress field is in equilibrium and nowhere past yield, the ground stands.

Stresses are polynomials that may jump between triangles, so equilibrium and the continuity of traction are
equalities among control points (Makrodimopoulos and Martin, 2006).

The field goes on past the box, so that the proof is for the whole half-space. Each strip beyond the far side or
the base carries on the normal stress that meets it, with no shear. Across a strip the stress is the overburden.
"""

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.body import Body, Boundary
from jaxtunnel.bounds.program import Builder, Points, Program, tractions


def program(body: Body) -> Program:
    """The first points are the triangles' control points, in order. The rest stand for the strips."""
    mesh, ground, degree, build = body.mesh, body.ground, body.degree, Builder()
    number = body.numbers
    on_sides = number[:, bernstein.along_sides(degree)]
    forces = tractions(mesh.normals)[:, :, None]  # (triangle, side, 1, direction, stress)

    # No divergence within a triangle.
    differenced = number[:, bernstein.raised(degree)]
    rows = build.equations((*differenced.shape[:2], 1, 2))
    build.add(rows, differenced[..., None], tractions(mesh.gradients)[:, None])

    # The same traction from both sides of an edge.
    first, second = (np.divmod(sides, 3) for sides in mesh.edges.sides[body.edges_on(Boundary.NONE)].T)
    rows = build.equations((*on_sides[first].shape, 2))
    build.add(rows, on_sides[first][..., None], forces[first])
    build.add(rows, on_sides[second][:, ::-1, None], forces[second])

    # The support on the opening, nothing more than the surcharge on the surface, and no shear on the rest.
    opening = body.sides_on(Boundary.OPENING)
    points, normals = on_sides[opening][..., None], mesh.normals[opening][:, None]
    rows = build.equations((*points.shape[:2], 2), -body.overburden.ravel()[points] * normals, normals)
    build.add(rows, points, forces[opening])
    surface = body.sides_on(Boundary.SURFACE)
    build.add(build.equations((*on_sides[surface].shape, 2)), on_sides[surface][..., None], forces[surface])
    smooth = on_sides[body.sides_on(Boundary.CENTRE_LINE, Boundary.FAR_SIDE, Boundary.BASE)]
    build.add(build.equations(smooth.shape), smooth, np.array([0.0, 0, 1]))

    # A strip below the base is nearest to yield at the base, or at the top of a deeper layer. Seepage only adds
    # to a strip's effective stress, so leaving it out is safe.
    layers, depths = np.repeat(body.layer, number.shape[1]), body.depths.ravel()
    side, base = (on_sides[body.sides_on(kind)].ravel() for kind in (Boundary.FAR_SIDE, Boundary.BASE))
    deeper = [layer for layer in ground.present if layer > body.layer.max()]
    met = np.concatenate([side, np.tile(base, 1 + len(deeper))])
    strip_layers = np.concatenate([layers[side], layers[base], np.repeat(deeper, len(base))]).astype(int)
    strip_depths = np.concatenate([depths[side], depths[base], np.repeat(ground.tops[deeper], len(base))])
    strips, sign = number.size + np.arange(len(met)), np.where(np.arange(len(met)) < len(side), 1.0, -1.0)
    along, across = (np.stack([np.ones_like(sign), turn * sign, 0 * sign], axis=1) for turn in (1, -1))
    rows = build.equations(met.shape)
    build.add(rows, met, along)
    build.add(rows, strips, -along)
    build.add(build.equations(met.shape), strips, across)
    build.add(build.equations(met.shape), strips, np.array([0.0, 0, 1]))

    layers, depths = np.append(layers, strip_layers), np.append(depths, strip_depths)
    confinement = np.append(body.overburden - body.pore_pressure, ground.at_rest(strip_depths))
    return build.program(Points(layers, confinement, depths - ground.tops[layers]))
