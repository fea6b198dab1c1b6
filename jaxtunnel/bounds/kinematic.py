"""The kinematic theorem: if the loads do more work on some flow than the ground can dissipate, the ground fails.

Velocities are continuous polynomials, nil past the box. The program is the equation of virtual work for each of
their control points, with one stress at each control point of the strain rate. Its multipliers are the velocities.
"""

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.body import Body, Boundary
from jaxtunnel.bounds.conic import Solution
from jaxtunnel.bounds.program import Builder, Points, Program, tractions


def freedoms(body: Body) -> np.ndarray:
    """The row of each velocity, as (triangle, control point, direction), and −1 where it is held."""
    mesh, degree = body.mesh, body.degree + 1
    edges, count = mesh.edges, len(mesh.triangles)
    on_sides, inner = bernstein.along_sides(degree), bernstein.lattice(degree).min(axis=1) > 0
    number = np.empty((count, len(inner)), np.int64)
    number[:, on_sides[:, 0]] = mesh.triangles[:, [1, 2, 0]]
    forwards = (edges.sides[edges.of_triangle, 0] == np.arange(3 * count).reshape(-1, 3))[..., None]
    steps = np.where(forwards, np.arange(degree - 1), np.arange(degree - 1)[::-1])
    number[:, on_sides[:, 1:-1]] = len(mesh.points) + (degree - 1) * edges.of_triangle[..., None] + steps
    shared = len(mesh.points) + (degree - 1) * len(edges.nodes)
    number[:, inner] = shared + np.arange(count * inner.sum()).reshape(count, inner.sum())

    free = np.ones((number.max() + 1, 2), bool)
    free[number[:, on_sides][body.sides_on(Boundary.FAR_SIDE, Boundary.BASE)]] = False
    free[number[:, on_sides][body.sides_on(Boundary.CENTRE_LINE)], 0] = False
    return np.where(free, np.cumsum(free).reshape(free.shape) - 1, -1)[number]


def program(body: Body) -> Program:
    mesh, degree, rows, build = body.mesh, body.degree + 1, freedoms(body), Builder()
    number = body.numbers

    # The work of the support, and of the overburden that it replaces, which is linear along an edge.
    opening = body.sides_on(Boundary.OPENING)
    loaded = rows[:, bernstein.along_sides(degree)][opening]
    force = (mesh.normals * mesh.side_lengths[..., None])[opening][:, None] / (degree + 1)
    start, end = body.overburden[:, bernstein.along_sides(body.degree)[:, [0, -1]]][opening].T[..., None]
    overburden = start + (end - start) * np.arange(1, degree + 2) / (degree + 2)
    fixed, unit = (
        np.bincount(loaded.ravel() + 1, np.broadcast_to(load, loaded.shape).ravel(), rows.max() + 2)[1:]
        for load in (-overburden[..., None] * force, force)
    )
    build.equations(fixed.shape, fixed, unit)

    weights = tractions(mesh.gradients * (degree * mesh.areas / number.shape[1])[:, None, None])
    build.add(rows[:, bernstein.raised(degree)], number[..., None, None], weights[:, None])

    def mean(field: np.ndarray) -> np.ndarray:
        return (field @ bernstein.averaging(body.degree).T).ravel()

    layers = np.repeat(body.layer, number.shape[1])
    below_top = mean(body.depths) - body.ground.tops[layers]
    return build.program(Points(layers, mean(body.overburden - body.pore_pressure), below_top))


def velocities(body: Body, solution: Solution) -> np.ndarray:
    """Their control points, as (triangle, control point, direction)."""
    return np.append(solution.multipliers, 0)[freedoms(body)]
