"""Pore water at rest: a share of the overburden, a water table, or both."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array


class PoreWater(NamedTuple):
    """u = ru·overburden + γw·max(y − table, 0), with y downwards from any datum."""

    ru: Array
    table: Array | None  # None where there is no water table
    unit_weight: Array

    def pressure(self, y: Array, overburden: Array) -> Array:
        """u at the level y, under ground that weighs `overburden`."""
        if self.table is None:
            return self.ru * overburden
        return self.ru * overburden + self.unit_weight * jnp.where(y > self.table, y - self.table, 0)

    def effective_weight(self, unit_weight: Array, submerged: Array | bool) -> Array:
        """γ − ∂u/∂y, in ground above or below the table."""
        return (1 - self.ru) * unit_weight - jnp.where(submerged, self.unit_weight, 0)
