"""Layered ground as one stack of arrays, so that a loop can run through it however many layers it has."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import Envelope, HoekBrown, PowerLaw, Tangent
from jaxtunnel.ground.pore_water import PoreWater


class Either(NamedTuple):
    """An envelope whose kind is data, for a stack that holds both kinds."""

    is_power_law: Array
    power_law: PowerLaw
    hoek_brown: HoekBrown

    def _ask(self, question: Callable[[Envelope], Any]) -> Any:
        return jax.lax.cond(self.is_power_law, lambda: question(self.power_law), lambda: question(self.hoek_brown))

    @property
    def sigma_t(self) -> Array:
        return jnp.where(self.is_power_law, self.power_law.sigma_t, self.hoek_brown.sigma_t)

    def tangent(self, excess: Array) -> Tangent:
        return self._ask(lambda envelope: envelope.tangent(excess))

    def at_shear(self, shear: Array) -> tuple[Array, Array]:
        return self._ask(lambda envelope: envelope.at_shear(shear))


class Stratum(NamedTuple):
    """A layer, or its part on one side of the water table. A stack has one more axis, from the top down."""

    top: Array
    bottom: Array
    unit_weight: Array
    effective_weight: Array  # γ − ∂u/∂y
    envelope: PowerLaw | HoekBrown | Either


def interface_depths(case: Case) -> Array:
    """The depth of each boundary between layers. A single layer has none."""
    dtype = case.layers[0].unit_weight.dtype
    return jnp.cumsum(jnp.array([layer.thickness for layer in case.layers[:-1]], dtype))


def stack_strata(
    levels: Array, unit_weights: Array, envelopes: Sequence[PowerLaw | HoekBrown], water: PoreWater
) -> Stratum:
    """The layers between these levels. A water table adds one stratum, of no thickness if it lies outside."""
    layers = (unit_weights, _stack_envelopes(envelopes))
    submerged: Array | bool = False
    if water.table is not None:
        cut = jnp.sum(levels[1:-1] < water.table)  # the layer that is cut in two
        submerged = jnp.arange(len(levels)) > cut
        layers = jax.tree.map(
            lambda leaf: jnp.where(submerged, jnp.append(leaf[0], leaf), jnp.append(leaf, leaf[-1])), layers
        )
        table = jnp.where(water.table > levels[0], water.table, levels[0])
        table = jnp.where(table < levels[-1], table, levels[-1])
        index = jnp.arange(len(levels) + 1)
        kept = jnp.where(index > cut, jnp.append(levels[0], levels), jnp.append(levels, levels[-1]))
        levels = jnp.where(index == cut + 1, table, kept)
    weights, envelope = layers
    return Stratum(levels[:-1], levels[1:], weights, water.effective_weight(weights, submerged), envelope)


def _stack_envelopes(envelopes: Sequence[PowerLaw | HoekBrown]) -> PowerLaw | HoekBrown | Either:
    def stack(kind: type) -> Any:
        spare = next(envelope for envelope in envelopes if isinstance(envelope, kind))
        filled = [envelope if isinstance(envelope, kind) else spare for envelope in envelopes]
        return jax.tree.map(lambda *leaves: jnp.stack(leaves), *filled)

    if len(set(map(type, envelopes))) == 1:
        return stack(type(envelopes[0]))
    is_power_law = jnp.array([isinstance(envelope, PowerLaw) for envelope in envelopes])
    return Either(is_power_law, stack(PowerLaw), stack(HoekBrown))
