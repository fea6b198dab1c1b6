"""The work equation of half a block that drops at unit speed.

With L₁ and L₂ the half-widths of its top and its base, and q the support,

    −ζ = weight + σs·L₁ − dissipation − q·(R·asin(L₂/R) as published, or L₂ as projected)

and the block falls when ζ is negative.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.mechanisms.roof_settlement.side import Curve, ends, trough
from jaxtunnel.numerics.elementary import safe_sqrt


class Balance(NamedTuple):
    net_work: Array  # −ζ
    weight: Array


def balance(case: Case, side: tuple[Curve, ...], base: Array, cover: Array) -> Balance:
    """For the block within this side, which meets the tunnel at the half-width `base`."""
    upper, lower, R = side[0], side[-1], case.radius
    top, angle = upper.x, jnp.arcsin(jnp.minimum(base / R, 1 - jnp.finfo(R.dtype).eps))
    # All the ground over the base, less the trough, and less what lies outside the side.
    over_base = (cover + R) * base - (base * safe_sqrt(R**2 - base**2) + R**2 * angle) / 2
    weight = lower.unit_weight * over_base - upper.unit_weight * trough(case, cover).area_within(top)
    dissipation = 0 * R
    for curve, x in zip(side, ends(side, base), strict=True):
        end = curve.at(x)
        weight, dissipation = weight - curve.unit_weight * end.area_above, dissipation + end.dissipation
    weight += (upper.unit_weight - lower.unit_weight) * lower.y * lower.x  # the upper soil was weighed as the lower
    support = case.support * (R * angle if case.support_work == "arc" else base)
    return Balance(weight + case.surcharge * top - dissipation - support, weight)
