"""The balance of a wedge ahead of a square face, under a prism of ground. Stresses are effective.

The wedge slides on a plane at θ to the horizontal. Everything is written in cot θ, its length over its height.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.ground.chords import Line

SILO_COEFFICIENT = 0.8  # K1, of horizontal to vertical stress on the prism's sides
_SERIES_BELOW = 1e-4  # where two terms give (1 − exp(−x))/x to 1e-13


class Slice(NamedTuple):
    """The part of a layer that lies over the crown, on one side of the water table. A stack runs from the top down."""

    thickness: Array
    effective_weight: Array
    strength: Line


class Ground(NamedTuple):
    """What the wedge is made of, and what stands on it."""

    diameter: Array
    effective_weight: Array  # this and the strength are means over the height of the face
    strength: Line
    prism: Slice
    surcharge: Array
    is_silo: Array  # whether the prism's sides carry shear


def crown_stress(ground: Ground, cot_theta: Array) -> Array:
    """σ′v on the wedge, by Janssen's dσ/dy = γ′ − (c + K1·σ·tan φ)/R, where R is the prism's area over its perimeter.

    The prism never pulls on what lies below it.
    """
    grip = jnp.where(ground.is_silo, 2 * (1 + cot_theta) / (ground.diameter * cot_theta), 0)  # 1/R

    def descend(stress: Array, part: Slice) -> tuple[Array, None]:
        decay = SILO_COEFFICIENT * part.strength.tan_phi * grip
        gradient = part.effective_weight - part.strength.cohesion * grip - decay * stress
        stress += gradient * part.thickness * _mean_decay(decay * part.thickness)
        return jnp.where(stress < 0, 0, stress), None

    return lax.scan(descend, ground.surcharge, ground.prism)[0]


def _mean_decay(x: Array) -> Array:
    """(1 − exp(−x))/x"""
    small = x < _SERIES_BELOW
    safe = jnp.where(small, 1, x)
    return jnp.where(small, 1 - x / 2 * (1 - x / 3), -jnp.expm1(-safe) / safe)


def earth_pressure(ground: Ground, cot_theta: Array) -> Array:
    """E/D², where E is the horizontal force that holds the wedge.

        E = ((G + Pv)·(sin θ − cos θ·tan φ) − 2T − c·D²/sin θ) / (cos θ + sin θ·tan φ)

    G is its weight, Pv the prism's load, and T the shear on each triangular side. The sides bear K2 times the vertical
    stress, K2 being the mean of the coefficients at rest and active.
    """
    (c, tan_phi), weight = ground.strength, ground.effective_weight * ground.diameter
    stress, sin_phi = crown_stress(ground, cot_theta), tan_phi / jnp.sqrt(1 + tan_phi**2)
    K2 = (1 - sin_phi + (1 - sin_phi) / (1 + sin_phi)) / 2
    load = cot_theta * (weight / 2 + stress)  # (G + Pv)/D²
    sides = cot_theta * (c + K2 * tan_phi * (stress + weight / 3))  # 2T/D²
    slope_length = jnp.sqrt(1 + cot_theta**2)  # 1/sin θ
    return (load * (1 - cot_theta * tan_phi) - slope_length * (sides + c * slope_length)) / (cot_theta + tan_phi)
