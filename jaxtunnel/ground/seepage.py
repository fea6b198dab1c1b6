"""Steady seepage around a circular tunnel under a level water table (Kolymbas and Wagner, 2007)."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.trigonometry import arctan


class Seepage(NamedTuple):
    """The field of a sink inside the tunnel and of its image above the surface. y is down from the crown."""

    water_unit_weight: Array
    crown_pressure: Array
    strength: Array  # γw·(hw − ht)/(2·ln((C + n)/r)), with n = √(C² − r²)
    sink: Array  # its level, n − cover
    image: Array  # its height above the crown, n + cover

    @classmethod
    def around(
        cls, radius: Array, depth: Array, tunnel_head: Array, surface_head: Array, water_unit_weight: Array
    ) -> "Seepage":
        cover = depth - radius
        n = jnp.sqrt(cover * (depth + radius))
        strength = water_unit_weight * (surface_head - tunnel_head) / (2 * jnp.log1p((cover + n) / radius))
        crown_pressure = water_unit_weight * (tunnel_head + cover)
        return cls(water_unit_weight, crown_pressure, strength, 2 * cover * radius / (n + cover), n + cover)

    def pressure(self, x: Array, y: Array) -> Array:
        ratio = (x**2 + (y - self.sink) ** 2) / (x**2 + (y + self.image) ** 2) * (self.image / self.sink) ** 2
        return self.crown_pressure + self.water_unit_weight * y + self.strength * log(ratio)

    def gradient(self, x: Array, y: Array) -> tuple[Array, Array]:
        """∂u/∂x and ∂u/∂y. A trial curve may stray into the tunnel, so the sink is kept at a distance."""
        near, far = x**2 + (y - self.sink) ** 2, x**2 + (y + self.image) ** 2
        near = jnp.maximum(near, self.sink**2 / 2)
        scale = 2 * self.strength / (near * far)
        along = self.water_unit_weight + scale * ((y - self.sink) * far - (y + self.image) * near)
        return scale * x * (far - near), along

    def moment(self, x: Array, y: Array) -> Array:
        """∫x·∂u/∂x dx along the level y, from the centre line."""
        near, far = self.sink - y, self.image + y
        return 2 * self.strength * (far * arctan(x / far) - near * arctan(x / near))
