"""Pseudo-dynamic shaking at the surface (Choudhury and Nimbalkar, 2006). Accelerations are in g."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.numerics.trigonometry import sin_versin


class Shaking(NamedTuple):
    """Two waves of one frequency. A phase is that of the vertical one, which is positive downwards."""

    horizontal: Array
    vertical: Array
    lag: Array  # of the horizontal wave behind the vertical
    frequency: Array
    delay: Array  # of the vertical wave, on its way up through the stratum

    @classmethod
    def of(
        cls, kh: Array, kv: Array, amplification: Array, frequency: Array, thickness: Array, vp: Array, poisson: Array
    ) -> "Shaking":
        delay = thickness / vp
        cycles = frequency * delay * (jnp.sqrt((2 - 2 * poisson) / (1 - 2 * poisson)) - 1)
        return cls(amplification * kh, amplification * kv, 2 * jnp.pi * (cycles % 1), frequency, delay)

    def phase_at(self, time: Array) -> Array:
        return 2 * jnp.pi * (self.frequency * (time - self.delay) % 1)

    def time_of(self, phase: Array) -> Array:
        """The instant within the first period."""
        return (phase / (2 * jnp.pi) + self.frequency * self.delay) % 1 / self.frequency

    def at(self, phase: Array) -> tuple[Array, Array]:
        """The horizontal acceleration, and the vertical one with gravity."""
        return self.horizontal * sin_versin(phase - self.lag)[0], 1 + self.vertical * sin_versin(phase)[0]

    def strongest_phase(self, tan_psi: Array) -> Array:
        """When the acceleration along a direction ψ from the vertical is greatest."""
        sine, versine = sin_versin(self.lag)
        across, along = (self.horizontal * tan_psi * sine, self.vertical + self.horizontal * tan_psi * (1 - versine))
        return jnp.pi / 2 + jnp.arctan2(across, jnp.where((across == 0) & (along == 0), 1, along))
