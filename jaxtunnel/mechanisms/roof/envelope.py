"""What `roof` asks of a strength envelope, beyond what every envelope answers."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.strata import Either, stack_envelopes
from jaxtunnel.numerics.quadrature import gauss_legendre
from jaxtunnel.numerics.roots import select

Answer = TypeVar("Answer")

_NODES = 5  # for Hoek and Brown's ∫τ dσ: to 1e-6 at a friction angle over 20°, and 2e-5 at any


class Mixed(Either):
    """Works out both kinds, and keeps one. Here that costs less than a branch does, to run and to compile."""

    def ask(self, question: Callable[[Any], Answer], blank: Answer) -> Answer:
        return select(self.is_power_law, question(self.power_law), question(self.hoek_brown))


def stacked(envelopes: Sequence[PowerLaw | HoekBrown]) -> PowerLaw | HoekBrown | Either:
    stack = stack_envelopes(envelopes)
    return Mixed(*stack) if isinstance(stack, Either) else stack


def is_curved(envelope: PowerLaw | HoekBrown | Either) -> Array | bool:
    if isinstance(envelope, Either):
        return ~envelope.is_power_law | (envelope.power_law.B < 1)
    return isinstance(envelope, HoekBrown) or envelope.B < 1


def area_under(envelope: PowerLaw | HoekBrown | Either, shear: Array, cot_phi: Array) -> Array:
    """∫τ dσ, from the tensile limit to the point that has this τ and cot φ. By parts it is (τ²·cot φ − ∫τ² d cot φ)/2.

    For Hoek and Brown, cot φ = 2√(z·(1 + z)), and τ² d cot φ is proportional to z^p·√(1 + z)/(1 + 2z) dz, with
    p = 2/(1 − a) − 3/2. So the nodes, in z, take no iteration.
    """
    if isinstance(envelope, Either):
        return envelope.ask(lambda kind: area_under(kind, shear, cot_phi), shear)
    if isinstance(envelope, PowerLaw):
        return shear**2 * cot_phi * envelope.B / (1 + envelope.B)
    z, p = (jnp.sqrt(1 + (cot_phi / envelope.factor) ** 2) - 1) / 2, 2 / (1 - envelope.a) - 1.5
    total = scale = jnp.zeros_like(z)
    for node, weight in np.transpose(gauss_legendre(_NODES)).tolist():
        share = weight * jnp.exp(p * float(np.log(node)))
        total, scale = total + share * jnp.sqrt(1 + node * z) / (1 + 2 * node * z), scale + share
    integral = total / (scale * (p + 1))  # scaled so that the rule is exact for z^p
    return shear**2 * cot_phi * (1 - integral * (1 + 2 * z) ** 2 / (2 * (1 + z) * jnp.sqrt(1 + z))) / 2
