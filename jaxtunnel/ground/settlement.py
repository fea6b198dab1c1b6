"""Movement of the surface by stochastic medium theory: ground lost at a point leaves a Gaussian trough."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array
from jax.scipy.special import erf


class Trough(NamedTuple):
    area: Array  # of the ground lost
    depth: Array  # at which it is lost
    tan_beta: Array

    @property
    def sharpness(self) -> Array:
        return jnp.pi * (self.tan_beta / self.depth) ** 2

    def settlement(self, x: Array) -> Array:
        return self.area * self.tan_beta / self.depth * jnp.exp(-self.sharpness * x**2)

    def area_within(self, x: Array) -> Array:
        """The integral of the settlement from the centre line."""
        return self.area / 2 * erf(jnp.sqrt(self.sharpness) * x)

    def movements(self, x: Array) -> dict[str, Array]:
        settlement, bend = self.settlement(x), 1 - 2 * self.sharpness * x**2
        return {
            "settlement": settlement,
            "horizontal_displacement": settlement * x / self.depth,
            "tilt": -2 * self.sharpness * x * settlement,
            "horizontal_strain": settlement * bend / self.depth,
            "curvature": -2 * self.sharpness * bend * settlement,
        }
