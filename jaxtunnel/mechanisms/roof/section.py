"""The ground from the surface to the springline, and the part of it that one block's side passes through."""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.parameters import envelope_of
from jaxtunnel.ground.pore_water import PoreWater
from jaxtunnel.ground.strata import Either, Stratum, interface_depths, stack_strata
from jaxtunnel.mechanisms.roof.envelope import stacked
from jaxtunnel.mechanisms.roof.opening import Opening
from jaxtunnel.numerics.elementary import tolerance

# A band in undrained clay does not open, so it is given this much friction, in degrees. In float64 a block's
# pressure is then too low by about 2e-6 of the overburden, for each half-span of its height.
_LEAST_FRICTION = {"float64": 1e-4, "float32": 0.1}
# Below this tan φ a foot is found by its level, since its half-width hardly moves. Above it the half-width is cheaper,
# and surer for a wedge at the haunches. Both give the same block.
_STEEP = 0.2


class Layer(NamedTuple):
    """A layer, cut off at the springline. A stack has one more axis, from the top down."""

    top: Array
    bottom: Array  # no lower than the top, if the layer is absent or lies wholly below the roof
    first_place: Array  # the part of the roof that lies in it
    last_place: Array
    unit_weight: Array
    overburden: Array  # within the layer it is this plus unit_weight·y
    hollow: Array  # and the weight of the opening's volume is this plus unit_weight·Opening.hollow
    envelope: PowerLaw | HoekBrown | Either
    steep: Array  # whether a side in it may be close to vertical

    @property
    def present(self) -> Array:
        return self.bottom > self.top


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Site:
    """One case. Areas and volumes are those of half a tunnel, or of a chamber divided by π."""

    opening: Opening
    layers: Layer
    water: PoreWater
    surcharge: Array
    k: int = field(metadata={"static": True})  # 0 for a tunnel, 1 for a chamber

    @classmethod
    def of(cls, case: Case) -> "Site":
        opening, k = Opening.of(case), int(case.symmetry == "axisymmetric")
        depths = jnp.append(jnp.zeros_like(case.cover), interface_depths(case))
        tops = depths - case.cover
        # Thicknesses that add up to the cover leave no sliver of the next layer, however they are rounded.
        tops -= lax.stop_gradient(jnp.where(jnp.abs(tops) < tolerance(tops, 0) * case.cover, tops, 0))
        bottoms = jnp.append(jnp.where(tops[1:] < opening.rise, tops[1:], opening.rise), opening.rise)
        first, last = jax.vmap(jax.vmap(opening.place_at))(jnp.stack([tops, bottoms]))
        weights = jnp.stack([layer.unit_weight for layer in case.layers])
        gains = jnp.diff(weights, prepend=0)
        overburden, hollow = -jnp.cumsum(gains * tops), -jnp.cumsum(gains * opening.hollow(first, k))
        envelopes = stacked([_envelope(layer).weakened(case.strength_factor) for layer in case.layers])
        table = None if case.water_table is None else case.water_table - case.cover
        water = PoreWater(case.ru, table, case.water_unit_weight)
        deepest = case.surcharge + jnp.max(weights) * (case.cover + opening.rise)  # no less than any σ
        steep = lax.stop_gradient(envelopes.tangent(envelopes.sigma_t + deepest).tan_phi) < _STEEP
        layers = Layer(tops, bottoms, first, last, weights, overburden, hollow, envelopes, steep)
        return cls(opening, layers, water, case.surcharge, k)

    def area(self, x: Array) -> Array:
        """The plan area within x."""
        return x ** (1 + self.k)

    def pore_pressure(self, layer: Layer, y: Array) -> Array:
        """u at a level in a layer."""
        return self.water.pressure(y, layer.overburden + layer.unit_weight * y)

    def layer(self, index: Array) -> Layer:
        return jax.tree.map(lambda leaf: leaf[index], self.layers)

    def datum_of(self, host: Layer) -> Array:
        """The host's u − σt at the crown's level. A block's lift is its pressure less this, which keeps its digits."""
        return self.pore_pressure(host, jnp.zeros_like(self.surcharge)) - host.envelope.sigma_t


def _envelope(layer: Case) -> PowerLaw | HoekBrown:
    if layer.friction_angle is None:
        return envelope_of(layer)
    least = _LEAST_FRICTION.get(layer.friction_angle.dtype.name, _LEAST_FRICTION["float32"])
    return PowerLaw.of_line(layer.cohesion, layer.friction_angle + jnp.where(layer.friction_angle == 0, least, 0))


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Section(Site):
    """A site, for the blocks whose sides end on the opening within one layer, the host."""

    host: Layer
    strata: Stratum  # from the surface to the host's bottom

    @classmethod
    def ending_in(cls, site: Site, host: Array) -> "Section":
        """The stack keeps its length, with the host last. It starts with copies of the top layer, of no thickness."""
        layers, slots = site.layers, jnp.arange(len(site.layers.top))
        rank = jnp.cumsum(layers.present & (slots <= host))
        wanted = slots + rank[-1] + 1 - len(slots)
        source = jnp.sum(rank[None] < jnp.maximum(wanted, 1)[:, None], axis=1)
        kept = jax.tree.map(lambda leaf: leaf[source] if len(slots) > 1 else leaf, layers)
        levels = jnp.append(jnp.where(wanted > 1, kept.top, layers.top[0]), kept.bottom[-1])
        strata = stack_strata(levels, kept.unit_weight, kept.envelope, site.water)
        last = jax.tree.map(lambda leaf: leaf[-1], kept)
        return cls(site.opening, layers, site.water, site.surcharge, site.k, last, strata)

    def stratum(self, index: Array | int) -> Stratum:
        return jax.tree.map(lambda leaf: leaf[index], self.strata)

    @property
    def datum(self) -> Array:
        return self.datum_of(self.host)

    def parting_lift(self, layer: Layer, y: Array) -> Array:
        """The lift of a level crack in a layer: its u − σt, less the datum."""
        water = self.pore_pressure(layer, y) - self.pore_pressure(self.host, jnp.zeros_like(y))
        return water - (layer.envelope.sigma_t - self.host.envelope.sigma_t)
