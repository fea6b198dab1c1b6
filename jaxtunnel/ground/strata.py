"""Layered ground as one stack of arrays, so that a loop can run through it however many layers it has."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw, Tangent
from jaxtunnel.ground.pore_water import PoreWater
from jaxtunnel.numerics.batches import in_any_case
from jaxtunnel.numerics.roots import select

Answer = TypeVar("Answer")


class Either(NamedTuple):
    """An envelope whose kind is data, for a stack that holds both kinds."""

    is_power_law: Array
    power_law: PowerLaw
    hoek_brown: HoekBrown

    def ask(self, question: Callable[[Any], Answer], blank: Answer) -> Answer:
        """The answer for this envelope, shaped like `blank`. A batch of cases pays only for the kinds that it holds."""
        kind = self.is_power_law
        first = jax.lax.cond(in_any_case(kind), lambda: question(self.power_law), lambda: blank)
        return jax.lax.cond(in_any_case(~kind), lambda: select(kind, first, question(self.hoek_brown)), lambda: first)

    @property
    def sigma_t(self) -> Array:
        return jnp.where(self.is_power_law, self.power_law.sigma_t, self.hoek_brown.sigma_t)

    @jax.jit
    def tangent(self, excess: Array) -> Tangent:
        return self.ask(lambda envelope: envelope.tangent(excess), Tangent(*[jnp.zeros_like(excess)] * 3))

    @jax.jit
    def at_shear(self, shear: Array) -> tuple[Array, Array]:
        return self.ask(lambda envelope: envelope.at_shear(shear), (jnp.zeros_like(shear), jnp.zeros_like(shear)))

    @jax.jit
    def excess_dissipation(self, cot_phi: Array) -> Array:
        return self.ask(lambda envelope: envelope.excess_dissipation(cot_phi), jnp.zeros_like(cot_phi))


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
    levels: Array, unit_weights: Array, envelopes: PowerLaw | HoekBrown | Either, water: PoreWater
) -> Stratum:
    """The layers between these levels. A water table adds one stratum, of no thickness if it lies outside."""
    layers = (unit_weights, envelopes)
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


def stack_envelopes(envelopes: Sequence[PowerLaw | HoekBrown]) -> PowerLaw | HoekBrown | Either:
    """The layers' envelopes as one, whose fields have one more axis."""

    def stack(kind: type) -> Any:
        spare = next(envelope for envelope in envelopes if isinstance(envelope, kind))
        filled = [envelope if isinstance(envelope, kind) else spare for envelope in envelopes]
        return jax.tree.map(lambda *leaves: jnp.stack(leaves), *filled)

    if len(set(map(type, envelopes))) == 1:
        return stack(type(envelopes[0]))
    is_power_law = jnp.array([isinstance(envelope, PowerLaw) for envelope in envelopes])
    return Either(is_power_law, stack(PowerLaw), stack(HoekBrown))
