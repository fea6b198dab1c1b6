"""What a mechanism hands over for drawing."""

from enum import Enum, auto
from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

OPENING_POINTS = 97


class View(Enum):
    """How a model's outline lies in the ground."""

    CROSS_SECTION = auto()  # across a long tunnel
    LONG_SECTION = auto()  # along the tunnel, with x ahead of its face
    REVOLVED = auto()  # through the axis of a round block


class Outline(NamedTuple):
    """A vertical section, in metres: x from the centre line, and y downwards from the surface.

    A model with no ground surface measures y from its roof, and has no `surface`.
    """

    x: Array  # the block, as a closed polygon; NaN where there is none
    y: Array
    opening_x: Array  # the boundary of the opening
    opening_y: Array
    interfaces: Array | None = None  # the depths of the boundaries between layers
    water_table: Array | None = None  # its depth, negative for ponded water
    surface: Array | None = None  # its depth, so zero


def mirrored(x: Array, y: Array) -> tuple[Array, Array]:
    """The closed polygon whose right half runs through these points, from the centre line and back."""
    return jnp.concatenate([x, -x[::-1]]), jnp.concatenate([y, y[::-1]])


def circle(radius: Array, depth: Array) -> tuple[Array, Array]:
    """The boundary of a circular tunnel whose axis lies at `depth`."""
    angle = jnp.linspace(0, 2 * jnp.pi, OPENING_POINTS)
    return radius * jnp.sin(angle), depth - radius * jnp.cos(angle)


def flat_roof(half_width: Array, depth: Array) -> tuple[Array, Array]:
    """A flat roof of no set span, drawn a little wider than its block."""
    return 1.25 * jnp.stack([-half_width, half_width]), jnp.stack([depth, depth])
