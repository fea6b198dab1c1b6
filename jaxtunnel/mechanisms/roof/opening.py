"""The roof of the opening. Throughout this model, y is measured down from the crown."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.numerics.elementary import safe_sqrt
from jaxtunnel.numerics.trigonometry import arctan


class Opening(NamedTuple):
    """A half-ellipse, x = half_span·sin θ and y = rise·(1 − cos θ).

    A place on it is t = tan(θ/2), from 0 at the crown to 1 at the springline. Unlike x, t stays regular
    at the springline, and as the rise vanishes.
    """

    half_span: Array
    rise: Array

    @classmethod
    def of(cls, case: Case) -> "Opening":
        if case.diameter is None:
            return cls(case.span / 2, case.rise)
        return cls(case.diameter / 2, case.diameter / 2)

    def x(self, t: Array) -> Array:
        return self.half_span * 2 * t / (1 + t**2)

    def y(self, t: Array) -> Array:
        return self.rise * 2 * t**2 / (1 + t**2)

    def slope(self, t: Array) -> Array:
        return self.rise / self.half_span * 2 * t / (1 - t**2)

    def place_of_slope(self, slope: Array) -> Array:
        """Where dy/dx = slope. A flat roof has all its slopes at the corner."""
        run = jnp.where((slope > 0) | (self.rise > 0), slope, 1) * self.half_span
        return run / (self.rise + jnp.sqrt(self.rise**2 + run**2))

    def place_at(self, y: Array) -> Array:
        """Where a level meets the roof. One that passes above or below it has the nearer end."""
        beside = (y > 0) & (y < self.rise)
        return jnp.where(
            y >= self.rise, 1, safe_sqrt(jnp.where(beside, y, 0) / jnp.where(beside, 2 * self.rise - y, 1))
        )

    def hollow(self, t: Array, k: int) -> Array:
        """∫x^(1+k) dy from the crown to t: the opening's volume above that level."""
        if k:
            drop = 2 * t**2 / (1 + t**2)
            return self.half_span**2 * self.rise * drop**2 * (1 - drop / 3)
        return self.half_span * self.rise * (arctan(t) - t * (1 - t**2) / (1 + t**2) ** 2)
