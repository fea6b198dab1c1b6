"""Checks the fields that the solver returns against the theorems themselves.

Nothing here uses the programs' assembly. It works in total stress, with the weight as a body force, from the
fields' values at points. Errors are shares of the stress that the caller says is of note.
"""

from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds import bernstein
from jaxtunnel.bounds.body import Body, Boundary

_ALONG, _ALONG_WEIGHTS = (np.polynomial.legendre.leggauss(4) + np.array([[1], [0]])) / 2
_WITHIN = np.array([(1 - u, u * (1 - v), u * v) for u in _ALONG for v in _ALONG])  # exact to degree 6
_WITHIN_WEIGHTS = 2 * np.outer(_ALONG * _ALONG_WEIGHTS, _ALONG_WEIGHTS).ravel()
_ON_SIDES = np.array([np.roll(np.stack([0 * _ALONG, 1 - _ALONG, _ALONG], axis=1), side, axis=1) for side in range(3)])
_GOLDEN = (np.sqrt(5) - 1) / 2
_GOLDEN_STEPS = 50  # which narrow a range by 4e-11


class StressErrors(NamedTuple):
    equilibrium: float
    traction: float
    past_yield: float


class Work(NamedTuple):
    """Of a flow. The ground fails wherever support·intake < loads − dissipation."""

    loads: float  # of the weight, the surcharge and the pore water
    dissipation: float
    intake: float  # the area that enters the opening in unit time
    jump: float  # the velocity's worst break or slip past a fixed boundary, as a share of its greatest


def stress_errors(body: Body, stresses: np.ndarray, support: float, of_note: float) -> StressErrors:
    """`stresses` are the control points of the total σxx, σyy and σxy, with compression positive."""
    mesh, ground = body.mesh, body.ground
    slopes = _slopes(body, stresses, body.degree, bernstein.places(body.degree))
    weight = ground.unit_weights[body.layer, None]
    unbalanced = np.hypot(slopes[..., 0, 0] + slopes[..., 2, 1], slopes[..., 2, 0] + slopes[..., 1, 1] - weight)
    thickness = 2 * mesh.areas / mesh.side_lengths.max(axis=1)

    xx, yy, xy = _on_sides(stresses, body.degree).transpose(2, 0, 1)
    x, y = mesh.normals.reshape(-1, 2, 1).transpose(1, 0, 2)
    normal, shear = xx * x * x + yy * y * y + 2 * xy * x * y, (yy - xx) * x * y + xy * (x * x - y * y)
    first, second = mesh.edges.sides.T
    kind, load = body.boundary[:, None], ground.overburden(np.zeros(1), np.zeros(1, int))
    due = np.select(
        [kind == Boundary.NONE, kind == Boundary.OPENING, kind == Boundary.SURFACE],
        [normal[second, ::-1], support, load],
        normal[first],
    )
    mismatch = np.hypot(normal[first] - due, shear[first] - np.where(kind == Boundary.NONE, shear[second, ::-1], 0))

    layers = np.broadcast_to(body.layer[:, None], body.depths.shape)
    effective = stresses - body.pore_pressure[..., None] * [1, 1, 0]
    past = [_past_yield(body, effective, layers, body.depths, of_note)]
    for boundary, carried in ((Boundary.FAR_SIDE, 0), (Boundary.BASE, 1)):
        met, depths, own = (
            field[:, bernstein.along_sides(body.degree)][body.sides_on(boundary)]
            for field in (stresses[..., carried] - body.overburden, body.depths, layers)
        )
        deeper = [layer for layer in ground.present if boundary == Boundary.BASE and layer > own.max()]
        for layer, depth in ((own, depths), *((0 * own + i, 0 * depths + ground.tops[i]) for i in deeper)):
            strip = np.stack([ground.at_rest(depth) + met, ground.at_rest(depth), 0 * met], axis=-1)
            past.append(_past_yield(body, strip, layer, depth, of_note))
    equilibrium = np.max(unbalanced * thickness[:, None])
    return StressErrors(float(equilibrium / of_note), float(mismatch.max() / of_note), float(np.max(past)))


def work(body: Body, velocities: np.ndarray, greatest_stress: float) -> Work:
    """`velocities` are control points. A flow that breaks the flow rule pays for it at `greatest_stress`."""
    mesh, ground, degree = body.mesh, body.ground, body.degree
    first, second = mesh.edges.sides.T
    along = _on_sides(velocities, degree + 1)
    outflow = np.einsum("spi,si,p->s", along, mesh.normals.reshape(-1, 2), _ALONG_WEIGHTS) * mesh.side_lengths.ravel()
    kind = body.boundary[:, None, None]
    due = np.select(
        [kind == Boundary.NONE, kind == Boundary.CENTRE_LINE, (kind == Boundary.FAR_SIDE) | (kind == Boundary.BASE)],
        [along[second, ::-1], along[first] * [0, 1], 0],
        along[first],
    )
    jump = np.abs(along[first] - due).max() / max(np.abs(along).max(), np.finfo(float).tiny)

    def integral(values: np.ndarray) -> float:
        return float(mesh.areas @ values @ _WITHIN_WEIGHTS)

    slopes = _slopes(body, velocities, degree + 1, bernstein.places(degree))
    slopes = np.einsum("cp,tpvi->tcvi", bernstein.from_values(degree), slopes)
    dilation = slopes[..., 0, 0] + slopes[..., 1, 1]
    shear = np.hypot(slopes[..., 0, 0] - slopes[..., 1, 1], slopes[..., 0, 1] + slopes[..., 1, 0])
    within = bernstein.basis(degree, _WITHIN).T
    loads = integral(
        ground.unit_weights[body.layer, None] * (velocities[..., 1] @ bernstein.basis(degree + 1, _WITHIN).T)
    )
    loads += integral((body.pore_pressure @ within) * (dilation @ within))
    loads -= (
        ground.overburden(np.zeros(1), np.zeros(1, int)).item()
        * outflow[first[body.boundary == Boundary.SURFACE]].sum()
    )

    # The dissipation is convex in the strain rate, so that of the control points is no less than the true one.
    shares = within * _WITHIN_WEIGHTS
    depths, dissipation = body.depths @ within @ shares.T / shares.sum(axis=1), np.zeros_like(shear)
    for layer in np.unique(body.layer):
        own = body.layer == layer
        dissipation[own] = _dissipation(body, layer, depths[own], dilation[own], shear[own], greatest_stress)
    intake = outflow[first[body.boundary == Boundary.OPENING]].sum()
    return Work(loads, integral(dissipation @ within), float(intake), float(jump))


def _dissipation(
    body: Body, layer: int, depths: np.ndarray, dilation: np.ndarray, shear: np.ndarray, greatest: float
) -> np.ndarray:
    """The most work that any Mohr circle within yield does on each strain rate, by golden section."""
    strength, below_top = body.ground.strengths[layer], depths - body.ground.tops[layer]
    origin = strength.envelope.sigma_t

    def done(centres: np.ndarray) -> np.ndarray:
        return strength.radius(centres, below_top) * shear - (centres - origin) * dilation

    near, far = np.maximum(strength.tip(below_top), origin - greatest), np.full_like(depths, origin + greatest)
    best = near + _GOLDEN * (far - near)
    most = done(best)
    for _ in range(_GOLDEN_STEPS):
        tried = near + _GOLDEN * (best - near)
        value = done(tried)
        better = value > most
        near, far = np.where(better, near, far), np.where(better, best, tried)
        best, most = np.where(better, tried, best), np.maximum(value, most)
    return most


def _past_yield(body: Body, effective: np.ndarray, layers: np.ndarray, depths: np.ndarray, of_note: float) -> float:
    """The greatest excess of a Mohr circle's radius, as a share of the stress of note plus its own."""
    xx, yy, xy = np.moveaxis(effective, -1, 0)
    radii = np.hypot((xx - yy) / 2, xy)
    return float(np.max((radii - body.ground.radius(layers, depths, (xx + yy) / 2)) / (of_note + radii)))


def _on_sides(control_points: np.ndarray, degree: int) -> np.ndarray:
    """A field's values along every side, as (side, point, component)."""
    values = np.einsum("spc,tcv->tspv", bernstein.basis(degree, _ON_SIDES), control_points, optimize=True)
    return values.reshape(-1, *values.shape[2:])


def _slopes(body: Body, control_points: np.ndarray, degree: int, places: np.ndarray) -> np.ndarray:
    """A field's gradient, as (triangle, place, component, direction), by a complex step along two sides."""
    steps = np.array([[-1, 1, 0], [-1, 0, 1]])
    along = bernstein.basis(degree, places[:, None] + 1e-20j * steps).imag / 1e-20
    return np.einsum(
        "psc,tcv,tis->tpvi", along, control_points, np.linalg.inv(steps @ body.mesh.corners), optimize=True
    )
