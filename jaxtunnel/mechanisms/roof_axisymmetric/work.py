"""The work equation of a round block that drops at unit speed (Wang et al., 2019, eqs 19 to 28).

x is the radius and y the depth. In each layer τ = c0·(1 + σ/σt)^(1/m), and the pore pressure is u = u′·y.

1. The side that dissipates least is y = δ·x^m + constant, with δ = (σt/c0)·((γ − u′)/(2·c0))^(m−1).
2. So the radius at the bottom of a layer follows from that at its top, and the block from its apex or its top.
3. The support that it needs is (weight + the water's work − dissipation + σs·top area)/base area.

Areas and volumes here are divided by π.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.numerics.elementary import log, power


class Soil(NamedTuple):
    """One layer, or all of them from the top down."""

    top: Array
    bottom: Array
    m: Array
    sigma_t: Array
    unit_weight: Array
    pore_gradient: Array  # u′, which the paper has negative
    delta: Array


class Ground(NamedTuple):
    soil: Soil
    surcharge: Array
    support: Array

    @classmethod
    def of(cls, case: Case) -> "Ground":
        c0, m, sigma_t, weight, ru = (
            jnp.stack([getattr(layer, name) for layer in case.layers])
            for name in ("c0", "m", "sigma_t", "unit_weight", "ru")
        )
        gradient, depths = (1 if case.pore_work == "physical" else -1) * ru * weight, interface_depths(case)
        delta = sigma_t / c0 * power((weight - gradient) / (2 * c0), m - 1)
        soil = Soil(jnp.pad(depths, (1, 0)), jnp.append(depths, case.cover), m, sigma_t, weight, gradient, delta)
        return cls(soil, case.surcharge, case.support)

    @property
    def roof_pore_pressure(self) -> Array:
        return self.soil.pore_gradient[-1] * self.soil.bottom[-1]


class Above(NamedTuple):
    """The part of a block above some depth."""

    radius: Array  # at that depth
    net_work: Array  # of its weight and the water, less what its side dissipates
    weight: Array


class RoundBlock(NamedTuple):
    shortfall: Array  # the support that it needs, less what it has: positive when it falls
    apex: Array  # the depth of its top
    radii: Array  # at its top, and at the bottom of each layer
    weight: Array


def through_layer(above: Above, layer: Soil, apex: Array) -> Above:
    """The block down to the bottom of one more layer. A layer over the apex adds nothing."""
    top = jnp.where(apex > layer.top, apex, layer.top)
    inside, begun = layer.bottom > top, above.radius > 0
    drop = jnp.where(inside, layer.bottom - top, 1)
    earlier = layer.delta * power(above.radius, layer.m)  # the drop that would bring this layer's side to that radius
    radius = jnp.exp(log((earlier + drop) / layer.delta) / layer.m)
    # The side's share of the plan area, 1 − (above.radius/radius)², in a form that keeps its digits in a wide plug.
    ring = jnp.where(begun, -jnp.expm1(-2 / layer.m * jnp.log1p(drop / jnp.where(begun, earlier, 1))), 1)
    volume = layer.m / (layer.m + 2) * radius**2 * (drop + earlier * ring)
    dissipation = (
        layer.sigma_t * ring * radius**2 + (1 - 1 / layer.m) * (layer.unit_weight - layer.pore_gradient) * volume
    )
    water = layer.pore_gradient * ((top * ring + drop) * radius**2 - volume)
    weight = layer.unit_weight * volume
    below = Above(radius, above.net_work + weight + water - dissipation, above.weight + weight)
    return jax.tree.map(lambda after, before: jnp.where(inside, after, before), below, above)


def block_under(ground: Ground, apex: Array, top_radius: Array) -> RoundBlock:
    """An arch has its apex at some depth, and no top. A plug has a top, at the surface."""

    def descend(above: Above, layer: Soil) -> tuple[Above, Array]:
        below = through_layer(above, layer, apex)
        return below, below.radius

    whole, radii = lax.scan(descend, Above(top_radius, 0 * apex, 0 * apex), ground.soil)
    resolved = whole.radius > 0
    needed = (whole.net_work + ground.surcharge * top_radius**2) / jnp.where(resolved, whole.radius, 1) ** 2
    vanishing = ground.roof_pore_pressure - ground.soil.sigma_t[-1]  # the limit, for a block too small to resolve
    shortfall = jnp.where(resolved, needed, vanishing) - ground.support
    return RoundBlock(shortfall, apex, jnp.append(top_radius, radii), jnp.pi * whole.weight)
