"""The face of a circular tunnel: one block that rotates about a horizontal axis (Senent et al., 2013)."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, View
from jaxtunnel.ground.parameters import ANY_ENVELOPE, COVER, DIAMETER, STRENGTH_FACTOR, UNIT_WEIGHT, envelope_of
from jaxtunnel.mechanisms.face.block import SURFACE_SPOKES, Ground, Mechanism, Surface, centre
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan
from jaxtunnel.mechanisms.face.search import critical, ground_of, numbers_of, pressure_about
from jaxtunnel.numerics.roots import select

_STRAIGHTEST = 0.98  # the B beyond which a free shape cannot compete
_MOST_CURVED = 0.7  # the B below which the linear block cannot: it first wins near 0.82
_TUNNEL_DRAWN = 1.0  # diameters behind the face


def _mechanisms(case: Case) -> list[Mechanism]:
    """The families of blocks that compete. A polynomial shape falls short as a power law straightens."""
    if case.friction_angle is not None:
        return [Fan(0)]
    if case.mechanism != "free":
        return [Fan(2 if case.mechanism == "linear" else 1)]
    return [Free()] if case.gsi is not None else [Free(), Fan(2)]


def _competes(mechanism: Mechanism, B: Array) -> Array:
    return B < _STRAIGHTEST if isinstance(mechanism, Free) else B > _MOST_CURVED


def _scaled(case: Case) -> tuple[Array, Array, Array]:
    """The ground's numbers, the unit of stress γD, and σt."""
    ground, stress = envelope_of(case).weakened(case.strength_factor), case.unit_weight * case.diameter
    return numbers_of(ground, stress, case.friction_angle is not None), stress, ground.sigma_t


def _best(case: Case, describe: Callable[[Mechanism, Array, Ground], Any]) -> tuple[Array, Array, Array, Any]:
    """The critical block's pressure plus σt, its centre's variables, whether it was found, and a description."""
    numbers, mechanisms, found = _scaled(case)[0], _mechanisms(case), []
    for mechanism in mechanisms:
        best = critical(mechanism, numbers, len(mechanisms) == 1 or _competes(mechanism, numbers[1]))
        # A block that was not found may be NaN, which must not reach its rival's gradient.
        point, own = select(best.converged, (best.point, numbers), lax.stop_gradient((best.point, numbers)))
        found.append((best.value, point[:2], best.converged, describe(mechanism, point, ground_of(own))))
    return reduce(lambda a, b: select(a[2] & ~(b[2] & (b[0] > a[0])), a, b), found)


@declare(
    parameters=[
        ANY_ENVELOPE,
        DIAMETER,
        UNIT_WEIGHT,
        replace(COVER, meaning="Depth of the crown, to check that the block is buried", optional=True, doubtful=()),
        STRENGTH_FACTOR,
    ],
    options=[
        Option("mechanism", ("free", "uniform", "linear"), "A free shape, or the normal stress assumed on the block")
    ],
    outputs=[
        Output("collapse_pressure", "kPa", "Face pressure below which the block moves"),
        Output("centre_height", "m", "Height of the axis of rotation above the tunnel's axis"),
        Output("centre_setback", "m", "Distance of the axis of rotation behind the face"),
        Output("height", "m", "Rise of the block above the crown"),
        Output("reach", "m", "Extent of the block ahead of the face"),
        Output("volume", "m3", "Volume of the block"),
    ],
    cautions=[
        Caution(
            "Some blocks would cross the ground surface (regime outcrop). The mechanism does not allow for "
            "that, so their pressures are only indicative.",
            lambda _, results: results["regime"] == Regime.OUTCROP,
        )
    ],
    view=View.LONG_SECTION,
    needs_float64=True,
    batch_size=128,
)
def face(case: Case) -> dict[str, Any]:
    """The pressure that holds up the face of a circular tunnel in dry, uniform ground.

    A straight envelope has one block, whichever mechanism is asked for.
    """

    def measure(mechanism: Mechanism, point: Array, ground: Ground) -> Any:
        if not case.wants("height", "reach", "volume"):
            point, ground = lax.stop_gradient((point, ground))
        return (mechanism if isinstance(mechanism, Free) else mechanism.refined()).size(point, ground)

    (_, stress, sigma_t), (value, place, converged, size) = _scaled(case), _best(case, measure)
    pressure, (yO, d), D = stress * value - sigma_t, centre(place), case.diameter
    height, reach, volume = (jnp.where(value > 0, part, 0) for part in size)
    regime = jnp.where(pressure > 0, Regime.DEEP, Regime.STABLE)
    return {
        "collapse_pressure": pressure,
        "centre_height": jnp.where(value > 0, yO * D, jnp.nan),
        "centre_setback": jnp.where(value > 0, d * D, jnp.nan),
        "height": height * D,
        "reach": reach * D,
        "volume": volume * D**3,
        "regime": regime if case.cover is None else jnp.where(height * D > case.cover, Regime.OUTCROP, regime),
        "converged": converged,
    }


@face.attach
def work_equation(case: Case, centre_height: Array, centre_setback: Array) -> Array:
    """The collapse pressure of the best block that turns about a given axis, or NaN if none is admissible.

    It is differentiable in the centre and in the parameters. `face` is its maximum over the centre.
    """
    numbers, stress, sigma_t = _scaled(case)
    place = jnp.log(jnp.stack([centre_height / case.diameter - 0.5, centre_setback / case.diameter]))
    found = [pressure_about(mechanism, place.astype(numbers.dtype), numbers) for mechanism in _mechanisms(case)]
    return stress * reduce(jnp.fmax, found) - sigma_t


@face.attach
def surface(case: Case) -> Surface:
    """The critical block's surface as grids of x, y and z in metres, with the normal stress on it in kPa.

    x is across the tunnel, y up from its axis, and z ahead of the face. A straight envelope leaves the
    stress open, so there it is NaN.
    """
    _, stress, sigma_t = _scaled(case)
    value, _, converged, found = _best(case, lambda mechanism, point, ground: mechanism.surface(point, ground))
    x, y, z = (grid * case.diameter for grid in found[:3])
    scaled = Surface(x, y, z, found.normal_stress * stress - sigma_t)
    return jax.tree.map(lambda grid: jnp.where(converged & (value > 0), grid, jnp.nan), scaled)


@face.attach
def outline(case: Case) -> Outline:
    """The block in long section. x is ahead of the face, and y is down from the surface, or from the crown."""
    found, D = surface(case), case.diameter
    axis = D / 2 + (0 if case.cover is None else case.cover)
    x, y = (jnp.append(grid[:, SURFACE_SPOKES], grid[::-1, 0]) for grid in (found.z, found.y))
    tunnel = D * jnp.array([[-_TUNNEL_DRAWN, 0, 0, -_TUNNEL_DRAWN], [-0.5, -0.5, 0.5, 0.5]], D.dtype)
    return Outline(x, axis - y, tunnel[0], axis + tunnel[1], surface=None if case.cover is None else 0 * D)
