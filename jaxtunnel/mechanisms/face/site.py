"""Real ground, as a block at the face meets it.

Lengths are in diameters, with y up from the tunnel's axis. Stresses are in kPa, and so a unit weight is γ·D.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.face_seepage import Drain
from jaxtunnel.ground.parameters import envelope_of
from jaxtunnel.ground.strata import Either, interface_depths, stack_envelopes

FAR = 1e3  # past any block: the surface where no cover is given, and the base of the last layer
_LEAST_TAN_PHI = 1e-7  # stands for φ = 0, where a band opens no volume and still dissipates c for each unit of area


class Straight(NamedTuple):
    """Mohr-Coulomb layers. A band opens at φ whatever the stress, and H is the constant σt = c·cot φ."""

    tan_phi: Array
    sigma_t: Array


class Curved(NamedTuple):
    """Layers of which some are curved. A straight one is a power law here, and a kind that no layer has is None."""

    is_hoek_brown: Array  # 1 or 0
    hoek_brown: HoekBrown | None
    power_law: PowerLaw | None

    def ask(self, question: Callable[[Any], Any]) -> Any:
        """question(envelope) of each layer's own envelope. Its arrays have the layers along their first axis."""
        answers = [question(kind) for kind in (self.hoek_brown, self.power_law) if kind is not None]
        if len(answers) == 1:
            return answers[0]
        return jax.tree.map(lambda rock, other: jnp.where(self.is_hoek_brown > 0, rock, other), *answers)

    @property
    def sigma_t(self) -> Array:
        return self.ask(lambda envelope: envelope.sigma_t)


class Water(NamedTuple):
    table: Array
    unit_weight: Array
    drawdown: Array | None  # None where the face is sealed

    def at_rest(self, y: Array) -> Array:
        return self.unit_weight * jnp.where(y < self.table, self.table - y, 0)


class Site(NamedTuple):
    """A field by layer runs from the top down."""

    tops: Array  # by layer. The first is the ground's surface
    unit_weights: Array  # by layer
    strength: Straight | Curved  # by layer
    surcharge: Array
    water: Water | None
    support_unit_weight: Array
    kh: Array

    @property
    def bases(self) -> Array:
        return jnp.append(self.tops[1:], -FAR)

    @property
    def present(self) -> Array:
        return self.tops > self.bases

    @property
    def seeps(self) -> bool:
        return self.water is not None and self.water.drawdown is not None

    def pore_pressure_lost(self, x: Array, y: Array, z: Array) -> Array:
        """To seepage towards the face."""
        if self.water is None or self.water.drawdown is None:
            return jnp.zeros_like(x)
        head = Drain.of(self.water.table, self.tops[0]).head_loss(x, y, z)
        return self.water.drawdown * self.water.unit_weight * head


def site_of(case: Case) -> Site:
    D, layers = case.diameter, case.layers
    axis = D / 2 + (FAR * D if case.cover is None else case.cover)
    depths = jnp.append(jnp.zeros_like(D), interface_depths(case))
    water = None
    if case.water_table is not None:
        water = Water((axis - case.water_table) / D, case.water_unit_weight * D, case.drawdown)
    surcharge, support, kh = (0 * D if v is None else v for v in (case.surcharge, case.support_unit_weight, case.kh))
    tops, weights = jnp.maximum((axis - depths) / D, -FAR), jnp.stack([layer.unit_weight for layer in layers]) * D
    return Site(tops, weights, _strength(case), surcharge, water, support * D, kh)


def _strength(case: Case) -> Straight | Curved:
    def envelope(layer: Case) -> PowerLaw | HoekBrown:
        if layer.friction_angle is None:
            return envelope_of(layer)
        tan_phi = jnp.maximum(jnp.tan(jnp.radians(layer.friction_angle)), _LEAST_TAN_PHI)
        return PowerLaw(tan_phi, jnp.ones_like(tan_phi), layer.cohesion / tan_phi)

    stack = stack_envelopes([envelope(layer).weakened(case.strength_factor) for layer in case.layers])
    if isinstance(stack, Either):
        return Curved((~stack.is_power_law).astype(case.diameter.dtype), stack.hoek_brown, stack.power_law)
    if isinstance(stack, HoekBrown):
        return Curved(jnp.ones_like(stack.a), stack, None)
    if all(layer.friction_angle is not None for layer in case.layers):
        return Straight(stack.kappa, stack.sigma_t)
    return Curved(jnp.zeros_like(stack.B), None, stack)
