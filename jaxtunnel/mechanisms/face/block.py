"""What the face's mechanisms share. Lengths are in diameters. Stresses are in γD, but in real ground in kPa.

The origin is the face's centre, with y up. The block rotates about a horizontal axis at the height yO and a
distance d behind the face. A mechanism's variables begin with ln(yO − ½) and ln d.
"""

from typing import NamedTuple, Protocol

import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw

Ground = PowerLaw | HoekBrown
_TYPICAL_DEVIATOR = 0.29  # σ1 − σ3 on a critical block's surface
_FLATTEST_START = 0.07  # sin φ


class Size(NamedTuple):
    height: Array  # above the crown
    reach: Array  # ahead of the face
    volume: Array


class Verdict(NamedTuple):
    """The critical block. Its pressure is in kPa."""

    pressure: Array
    yO: Array
    d: Array
    top: Array  # of the patch of the face that it covers
    bottom: Array
    size: Size
    has_size: Array  # if not, its centre means nothing
    converged: Array


class Surface(NamedTuple):
    """A grid over a block's surface, from its rim inwards along the first axis, and around it along the second.

    x is across the tunnel, y is up from its axis, and z is ahead of the face.
    """

    x: Array
    y: Array
    z: Array
    normal_stress: Array


class Mechanism(Protocol):
    def __hash__(self) -> int: ...

    def pressure(self, point: Array, ground: Ground) -> tuple[Array, Array]:
        """The collapse pressure plus σt, NaN if the block is not admissible, and the size of its terms."""

    def refined(self) -> "Mechanism":
        """The same blocks, integrated more finely."""

    def starts(self, ground: Ground) -> Array: ...

    @property
    def looseness(self) -> tuple[float, ...]:
        """For each variable, roughly the pressure over its curvature. It speeds the search, and moves no answer."""

    def size(self, point: Array, ground: Ground) -> Size: ...

    def surface(self, point: Array, ground: Ground) -> Surface:
        """With σ + σt for the normal stress."""


SURFACE_RINGS, SURFACE_SPOKES = 24, 24  # intervals from the rim inwards, and around half of it


def centre(point: Array) -> tuple[Array, Array]:
    """yO and d."""
    return 0.5 + jnp.exp(point[0]), jnp.exp(point[1])


def typical_stress(ground: Ground, weight: Array | float = 1.0) -> tuple[Array, Array]:
    """σ + σt and cos φ that are usual on the surface of a critical block whose γ·D is `weight`."""

    def improve(_: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
        excess, cot_phi = ground.at_shear(_TYPICAL_DEVIATOR / 2 * weight * state[1])
        return excess, cot_phi / jnp.sqrt(1 + cot_phi**2)

    one = jnp.ones_like(ground.sigma_t)
    return lax.fori_loop(0, 4, improve, (one, one))


def typical_start(ground: Ground) -> tuple[Array, Array, Array]:
    """A centre's two variables that suit the ground, with sin φ and σ + σt on the block's surface.

    The constants are fitted to the critical centres of the `linear` block in Hoek-Brown rock, against sin φ.
    """
    excess, cos_phi = typical_stress(ground)
    p = jnp.maximum(jnp.sqrt(1 - cos_phi**2), _FLATTEST_START)
    yO, d = 0.63 + 0.73 * p**2 + 0.006 / p**2, (0.45 + 0.4 * p + 0.003 / p**2) * cos_phi
    return jnp.log(jnp.stack([yO - 0.5, d])), p, excess
