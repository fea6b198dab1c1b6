"""The opening and the ground above it. Throughout this model, y is measured down from the crown."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.parameters import envelope_of
from jaxtunnel.ground.pore_water import PoreWater
from jaxtunnel.ground.strata import Stratum, stack_strata
from jaxtunnel.numerics.trigonometry import arctan


class Opening(NamedTuple):
    """A half-ellipse, x = half_span·sin θ and y = rise·(1 − cos θ).

    A place on it is t = tan(θ/2), from 0 at the crown to 1 at the springline. Unlike x, t stays regular
    at the springline, and as the rise vanishes.
    """

    half_span: Array
    rise: Array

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

    def hollow(self, t: Array, k: int) -> Array:
        """∫x^(1+k) dy from the crown to t: the opening's volume above that level."""
        if k:
            drop = 2 * t**2 / (1 + t**2)
            return self.half_span**2 * self.rise * drop**2 * (1 - drop / 3)
        return self.half_span * self.rise * (arctan(t) - t * (1 - t**2) / (1 + t**2) ** 2)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Section:
    """One case. Areas and volumes are those of half a tunnel, or of a chamber divided by π."""

    opening: Opening
    strata: Stratum  # from the surface to the springline
    host: PowerLaw | HoekBrown  # the envelope of the last layer, which holds the opening
    water: PoreWater
    overburden: Array  # at the crown
    surcharge: Array
    k: int = field(metadata={"static": True})  # 0 for a tunnel, 1 for a chamber

    @classmethod
    def of(cls, case: Case) -> "Section":
        layers = case.layers
        depths = [jnp.zeros_like(case.cover)]
        for layer in layers[:-1]:
            depths.append(depths[-1] + layer.thickness)
        tops = [depth - case.cover for depth in depths]
        overburden = sum(
            (layer.unit_weight * layer.thickness for layer in layers[:-1]), -tops[-1] * layers[-1].unit_weight
        )
        table = None if case.water_table is None else case.water_table - case.cover
        water = PoreWater(case.ru, table, case.water_unit_weight)
        envelopes = [envelope_of(layer).weakened(case.strength_factor) for layer in layers]
        weights = jnp.stack([layer.unit_weight for layer in layers])
        strata = stack_strata(jnp.stack([*tops, case.rise]), weights, envelopes, water)
        opening, k = Opening(case.span / 2, case.rise), int(case.symmetry == "axisymmetric")
        return cls(opening, strata, envelopes[-1], water, overburden, case.surcharge, k)

    @property
    def host_weight(self) -> Array:
        return self.strata.unit_weight[-1]

    def stratum(self, index: Array | int) -> Stratum:
        return jax.tree.map(lambda leaf: leaf[index], self.strata)

    def area(self, x: Array) -> Array:
        """The plan area within x."""
        return x ** (1 + self.k)

    def pore_pressure(self, y: Array) -> Array:
        """u at a level in the last layer."""
        return self.water.pressure(y, self.overburden + self.host_weight * y)
