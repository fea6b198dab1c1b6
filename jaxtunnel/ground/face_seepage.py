"""Steady seepage to the open face of a lined circular tunnel, in ground of uniform permeability.

Lengths and heads are in diameters. The origin is the face's centre, with y up and z ahead. The loss of head h is
harmonic below the plane y = min(table, surface), is 0 on and above it and far away, has no flux through the lining,
and equals the hydrostatic head table − y on the wetted face.

Method
------
With d the depth below the plane, and `pond` the height of the water above it,

    h = u·e·(pond + d·u + (1 − u)·P)

u is 1 on the face, falls from the rim as distance^(1/3), and far away as 1/distance. e is 1 on the face and 0 on the
plane. So the heads on the face and on the plane are exact whatever P is, and the true field is the one that dissipates
least: no flux through the lining is the natural condition. P is the polynomial of 39 terms, in five bounded
coordinates, that minimises ∫|∇h|² (Ritz's method). It is linear in `pond`, and otherwise depends on the plane's
height alone, so it is found once for a range of heights, on first use, and splined.

Accuracy
--------
The error in h against three-dimensional finite elements (`peers/face_seepage.py`), over 26 positions of the water.
The mean is over each of 36 surfaces like a failure block's, and the points are scattered up to 3 ahead of the face.
Errors are shares of the head at the axis in the first row, and at the invert in the others. Too much h is unsafe, and
the error falls on **both** sides.

    the plane                                   mean on a block     at a point
    0.5 to 1000 above the crown, pond or not    −0.26% to +0.21%    −1.0% to +1.1%
    a pond's bed, 0.005 to 0.25 above it        −0.19% to +0.18%    −0.9% to +1.3%
    a water table, 0.002 to 0.2 above it        −0.16% to +0.19%    −0.6% to +0.6%
    a water table in the face                   −0.19% to +0.13%    −1.0% to +1.1%

Single points close to the rim do worse: about +2% under a pond with 0.1 of cover, and +8% with 0.005. Within 0.001 of
the rim the field is rounded off, which also raises h. Just under the plane, h may be negative by 1% of the head. The
field is harmonic only to this accuracy, so integrate h itself: its derivatives are for an optimiser, and are no measure
of the seepage force or of the inflow.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.typing import ArrayLike

from jaxtunnel.numerics.elementary import log

if TYPE_CHECKING:
    from scipy.interpolate import CubicSpline

_RIM_SOFTENING = 5e-4  # the distance over which the rim's infinite gradient is rounded off
_LAST_WETTED = 0.01  # h fades out as the wetted height of the face falls below this, which errs by less than 0.005
_TINY = 1e-24  # keeps the square roots differentiable on the rim, in float32 too

# The powers of the five coordinates in P. The last three count double: with degree 4, the mean on a block errs by 0.3%.
_DEGREE = 4
_POWERS = tuple(powers for powers in product(range(_DEGREE + 1), repeat=5) if sum(powers) + sum(powers[2:]) <= _DEGREE)

# The heights of the plane at which P is found. They crowd where it changes fastest; the spline errs by 0.15% in h.
_PLANES_IN_FACE = (-0.49, -0.47, -0.44, -0.39, -0.32, -0.22, -0.11, 0.0, 0.09, 0.19, 0.29, 0.38, 0.45, 0.485)
_PLANES_ABOVE = (0.505, 0.515, 0.535, 0.57, 0.63, 0.73, 0.9, 1.2, 1.7, 2.5, 3.7, 6.0, 10.0, 20.0, 50.0, 200.0, 1e4)

# The energy's quadrature, which is within 0.05% in h of one with five times the points.
_SHELLS = (1e-9, 1e-5, 1e-3, 0.02, 0.15, 0.5, 1.5, 6.0, 40.0, 400.0, 1e4, 1e6)  # distances from the rim
_SHELL_POINTS, _FAN_POINTS, _RING_POINTS = 5, 6, 10
_STEP = 1e-5  # of the differences for ∇h, as a share of the distance from the rim
_RIDGE = 1e-5  # of the first term's energy: it costs 0.1% in h, and keeps P smooth in the plane's height


class Drain(NamedTuple):
    """The loss of head around one tunnel's face. Build it with `Drain.of`."""

    plane: Array  # the height of the water table or of a pond's bed, and no lower than the invert
    pond: Array  # the depth of the water over the plane
    fade: Array  # 1, but for a water table within `_LAST_WETTED` of the invert or below it
    coefficients: Array  # of P, in the order of `_POWERS`

    @classmethod
    def of(cls, table: ArrayLike, surface: ArrayLike, xp: ModuleType = jnp) -> "Drain":
        """For a water table and a ground surface at these heights above the axis. `surface` > 1/2 may be infinite.

        `xp` is NumPy for a solve on the host.
        """
        dtype = xp.result_type(table, surface, float)
        table, surface = xp.asarray(table, dtype), xp.asarray(surface, dtype)
        plane = xp.maximum(xp.minimum(table, surface), -0.5)
        pond = xp.where(table >= surface, table - plane, 0)
        wetted = xp.minimum((plane + 0.5) / _LAST_WETTED, 1)
        for_table, for_pond = _splines()
        coefficients = (1 + plane) * _evaluate(xp, for_table, -1 / (1 + plane))
        coefficients += pond * _evaluate(xp, for_pond, -1 / (1 + xp.maximum(plane, 0.5)))
        return cls(plane, pond, wetted**2 * (3 - 2 * wetted), coefficients)

    def head_loss(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, xp: ModuleType = jnp) -> Any:
        """h at each point, in the points' precision. Inside the tunnel it is finite and continuous, and no more."""
        dtype = xp.result_type(x, y, z, float)
        plane, pond, fade, coefficients = (field.astype(dtype) for field in self)
        x, y, z = (xp.asarray(value, dtype) for value in (x, y, z))
        trial = _trial(xp, x, y, z, plane, _RIM_SOFTENING)
        polynomial = _horner(dict(zip(_POWERS, coefficients, strict=True)), trial.coordinates)
        return fade * trial.envelope * (pond + trial.head + trial.coordinates[0] * polynomial)


class _Trial(NamedTuple):
    """The parts of h that do not depend on P."""

    envelope: Any  # u·e
    head: Any  # d·u
    coordinates: tuple[Any, ...]  # of P, of which the first is 1 − u


def _trial(xp: ModuleType, x: Any, y: Any, z: Any, plane: Any, softening: float) -> _Trial:
    """`xp` is NumPy or JAX. ξ and η are the face's oblate spheroidal coordinates."""
    outside = 4 * (x * x + y * y + z * z) - 1  # ξ² − η²
    square = outside * outside + 16 * z * z
    exact = xp.sqrt(square + _TINY)  # ξ² + η², which near the rim is 4 times the distance from it
    soft = xp.sqrt(square + (4 * softening) ** 2)
    # The lesser of ξ and |η| comes from ξ·η = 2z, since a difference would lose its digits near the face.
    greater = xp.sqrt((exact + xp.abs(outside)) / 2)
    lesser, side, rounding = 2 * z / greater, xp.where(z < 0, -1, 1), exact / soft
    xi = rounding * xp.where(outside > 0, greater, side * lesser)
    eta = rounding * xp.where(outside > 0, lesser, side * greater)

    # ξ grows as the square root of the distance from the rim, as for a bare disc. The lining makes that a cube root.
    away = xi * xp.exp((np.log if xp is np else log)(1 + 1 / soft) / 6)
    u, radius = 1 / (1 + away), xp.sqrt(soft)
    bearing = eta * xp.sqrt(1 + xi * xi) / radius  # 1 on the face and on the axis ahead, and −1 far behind

    # e follows a sink and its image: 1 − e goes as distance/plane near the face, and e as d/distance² far off.
    wet = y < plane
    depth = xp.where(wet, plane - y, 0)
    e = depth / xp.where(wet, depth + away * (depth + radius) / (4 * (1 + plane)), 1)
    return _Trial(u * e, depth * u, (away * u, bearing, 1 / (1 + radius), 2 * y * u, 1 - e))


def _horner(terms: dict[tuple[int, ...], Array], coordinates: Sequence[Array]) -> Array:
    """The polynomial with these coefficients, each under the powers of its term."""
    if not coordinates:
        return terms[()]
    *lower, total = (
        _horner({powers[1:]: value for powers, value in terms.items() if powers[0] == power}, coordinates[1:])
        for power in range(1 + max(powers[0] for powers in terms))
    )
    for factor in reversed(lower):
        total = total * coordinates[0] + factor
    return total


def _evaluate(xp: ModuleType, spline: "CubicSpline", at: Array) -> Array:
    knots, pieces = xp.asarray(spline.x[:-1], at.dtype), xp.asarray(spline.c, at.dtype)
    piece = xp.sum(at >= knots[1:])
    cubic, quadratic, linear, constant = pieces[:, piece]
    offset = at - knots[piece]
    return ((cubic * offset + quadratic) * offset + linear) * offset + constant


@cache
def _splines() -> tuple["CubicSpline", "CubicSpline"]:
    """P without a pond over 1 + plane, and P for each unit of pond. Both level off against −1/(1 + plane)."""
    from scipy.interpolate import CubicSpline  # slow to import, and a sealed face has no need of it

    planes = np.array(_PLANES_IN_FACE + _PLANES_ABOVE)
    for_pond, for_table = np.stack([_least_dissipation(plane) for plane in planes], axis=1)
    knots, covered = -1 / (1 + planes), planes > 0.5
    return CubicSpline(knots, for_table / (1 + planes[:, None])), CubicSpline(knots[covered], for_pond[covered])


def _least_dissipation(plane: float) -> np.ndarray:
    """The coefficients of P for a unit head on the face, and for the head plane − y."""
    points, volume, from_rim = _quadrature(plane)

    def shapes(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
        trial = _trial(np, x, y, z, plane, softening=1e-12)
        terms = {_POWERS[0]: trial.envelope * trial.coordinates[0]}
        for powers in _POWERS[1:]:  # each is an earlier term times one coordinate
            axis = next(axis for axis, power in enumerate(powers) if power)
            terms[powers] = terms[*powers[:axis], powers[axis] - 1, *powers[axis + 1 :]] * trial.coordinates[axis]
        return np.array([trial.envelope, trial.envelope * trial.head, *terms.values()])

    here, step = shapes(*points), _STEP * from_rim
    slopes = ((shapes(*points + np.outer(axis, step)) - here) * (np.sqrt(volume) / step) for axis in np.eye(3))
    energy = np.sum([slope @ slope.T for slope in slopes], axis=0)
    ridge = _RIDGE * energy[2, 2] * np.eye(len(_POWERS))
    return np.linalg.solve(energy[2:, 2:] + ridge, -energy[2:, :2]).T


def _quadrature(plane: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Points that fill the saturated ground where x > 0, with their volumes and their distances from the rim.

    Each section through the axis has polar coordinates about the rim, and the angle runs from the face or the axis to
    the lining. Each of its points then sweeps the part of its ring that is below the plane. The angle's range is split
    where that ring touches the plane, since the integrand has a kink there.
    """
    logarithm, weight = _gauss(np.log(_SHELLS), _SHELL_POINTS)
    distance = np.exp(logarithm)[:, None]
    first, touching = (np.arccos(np.clip((0.5 - r) / distance[:, 0], -1, 1)) for r in (0, abs(plane)))
    quarters = np.broadcast_to(np.pi / 2 * np.arange(1, 4), (len(first), 3))
    edges = np.sort(np.minimum(np.column_stack([first, touching, 2 * np.pi - touching, quarters]), 1.5 * np.pi))
    angle, fan = _gauss(edges, _FAN_POINTS)
    area = weight[:, None] * distance**2 * fan
    r, z = 0.5 - distance * np.cos(angle), distance * np.sin(angle)
    kept = (area > 0) & (r > max(-plane, 0))
    r, z, area, distance = (value[kept][:, None] for value in np.broadcast_arrays(r, z, area, distance))
    top = np.arccos(np.minimum(plane / r, 1))
    azimuth, arc = _gauss(np.hstack([top, np.full_like(top, np.pi)]), _RING_POINTS)
    fields = np.reshape(
        np.broadcast_arrays(r * np.sin(azimuth), r * np.cos(azimuth), z, area * r * arc, distance), (5, -1)
    )
    return fields[:3], fields[3], fields[4]


def _gauss(edges: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Gauss's points and weights on the panels between the edges, along the last axis."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half, shape = np.diff(edges)[..., None] / 2, (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + half * (1 + nodes)).reshape(shape), (half * weights).reshape(shape)
