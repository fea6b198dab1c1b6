"""The optimal side of a block, followed downwards from its start.

It obeys dx/dy = tan φ(σ) and dσ/dy = γ′ − k·τ/x. Within a stratum these have the first integral

    τ·x^k − γ′·x^(1+k)/(1 + k) = constant

so τ is known at every x, and what remains is the quadrature y = ∫cot φ dx. The block above any level of
such a side needs the pressure σ + u − resistance/area there, where resistance = ∫τ·x^k dy.

In a tunnel dσ = γ′·dy, so the drop and the resistance also follow from the envelope at the two ends, with no nodes
along the side. That is a difference of large numbers in clay, or where γ′ is small. So it only ranks the blocks.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw
from jaxtunnel.ground.strata import Either, Stratum
from jaxtunnel.mechanisms.roof.envelope import area_under
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.numerics.batches import in_any_case
from jaxtunnel.numerics.elementary import log, tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.quadrature import gauss_legendre
from jaxtunnel.numerics.roots import newton_root, select

_LAST_NEWTON_STEP = 1e-4  # in the logarithm of a width, which leaves an error near 1e-8


class Rule(NamedTuple):
    """Gauss points in s, where x − x₀ ∝ s^grading, since cot φ grows from a start as a fractional power."""

    points: int
    grading: int
    by_ends: bool = False  # whether a tunnel does without the nodes, and without the block's weight

    def table(self, like: Array) -> Array:
        """Rows of a share and its weight. The end itself comes last, with no weight."""
        s, weights = gauss_legendre(self.points)
        rows = np.c_[s**self.grading, weights * self.grading * s ** (self.grading - 1)]
        return jnp.asarray(np.vstack([rows, [1, 0]]), like.dtype)


class Start(NamedTuple):
    """How a side begins: at an apex within a stratum, or at the edge of a flat top on it."""

    stratum: Array
    flat: Array
    # A flat top's half-width. For an apex, the side's half-width at the stratum's base, or, in the stratum
    # that holds the crown, its height. The side's foot moves about linearly with each of these.
    size: Array


class Side(NamedTuple):
    """A point of a side, with the integrals down to it."""

    x: Array
    y: Array
    excess: Array  # σ + σt
    shear: Array
    swept: Array  # ∫τ dσ along the envelope, up to here, if the rule goes `by_ends`
    resistance: Array  # ∫τ·x^k dy
    weight: Array  # ∫γ·x^(1+k) dy
    spared: Array  # the plan area about the crown that stays in place, if the block hangs from an interface below it

    @classmethod
    def blank(cls, section: Section) -> "Side":
        """Zeros, one for each stratum."""
        return cls(*[jnp.zeros_like(section.strata.top)] * len(cls._fields))


@partial(jax.jit, static_argnames="with_area")
def strength(stratum: Stratum, excess: Array, with_area: bool = False) -> tuple[Array, Array]:
    """τ, which is zero at the tensile limit, and ∫τ dσ if that is wanted."""

    def of(envelope: PowerLaw | HoekBrown) -> tuple[Array, Array]:
        _, shear, tan_phi = envelope.tangent(jnp.where(excess > 0, excess, 1))
        shear = jnp.where(excess > 0, shear, 0)
        return shear, area_under(envelope, shear, 1 / tan_phi) if with_area else jnp.zeros_like(shear)

    if not isinstance(mixed := stratum.envelope, Either):
        return of(mixed)
    # Rock costs several times as much, and the upper strata of a whole batch are often soil.
    soil, is_rock = of(mixed.power_law), ~mixed.is_power_law
    return lax.cond(in_any_case(is_rock), lambda: select(is_rock, of(mixed.hoek_brown), soil), lambda: soil)


def arch_height(stratum: Stratum, half_width: Array, k: int) -> Array:
    """How far below its apex an arch has this half-width."""
    gradient = stratum.effective_weight / (1 + k)
    return stratum.envelope.at_shear(gradient * half_width)[0] / gradient


def arch_half_width(stratum: Stratum, height: Array, k: int) -> Array:
    gradient = stratum.effective_weight / (1 + k)
    return strength(stratum, gradient * height)[0] / gradient


def begin(section: Section, start: Start) -> Side:
    """The top of the side. Its shear is left for `enter` to find.

    A flat top below the crown runs out from the opening. Its block is a ring, or a pair of wedges at the haunches, so
    the integrals start with what takes the middle away.
    """
    stratum = section.stratum(start.stratum)
    above_crown = stratum.bottom < 0
    apex = jnp.where(above_crown, stratum.bottom - arch_height(stratum, start.size, section.k), -start.size)
    # Ponded water adds as much to the pore pressure as to the load, so σ on the surface is the surcharge.
    excess = jnp.where(start.flat & (start.stratum == 0), section.surcharge + stratum.envelope.sigma_t, 0)
    zero = jnp.zeros_like(apex)
    x, y = jnp.where(start.flat, start.size, 0), jnp.where(start.flat, stratum.top, apex)
    if len(section.layers.top) == 1:
        return Side(x, y, excess, zero, zero, zero, zero, zero)
    below = section.layer(jnp.sum(section.layers.top[1:] <= stratum.top))
    place = jnp.where(start.flat, below.first_place, 0)
    spared = section.area(section.opening.x(place))
    hollow = jnp.where(place > 0, below.hollow + below.unit_weight * section.opening.hollow(place, section.k), 0)
    return Side(x, y, excess, zero, zero, section.parting_lift(below, y) * spared - hollow, hollow, spared)


def enter(section: Section, stratum: Stratum, side: Side, gain: Array, rule: Rule) -> Side:
    """The side just inside a stratum whose tensile strength is greater by `gain`.

    σ is continuous, unless that is more tension than the stratum bears. Such a side is not optimal, but
    the jump is charged to its resistance, so that its pressure is still that of a real block.
    """
    excess = side.excess + gain
    jump = jnp.where(excess < 0, -excess, 0)
    resistance = side.resistance + jump * section.area(side.x)
    shear, swept = strength(stratum, excess, rule.by_ends and not section.k)
    return side._replace(excess=excess + jump, shear=shear, swept=swept, resistance=resistance)


def _between_ends(stratum: Stratum, side: Side, by: Array, excess: Array, shear: Array, swept: Array) -> Side:
    """A tunnel's side where it is wider `by` so much, given the envelope there."""
    drop, resistance = (
        jnp.where(by > 0, jnp.maximum(gain / stratum.effective_weight, 0), 0)
        for gain in (excess - side.excess, swept - side.swept)
    )
    return Side(
        side.x + by, side.y + drop, excess, shear, swept, side.resistance + resistance, side.weight, side.spared
    )


def widen(stratum: Stratum, side: Side, by: Array, k: int, rule: Rule) -> tuple[Side, Array]:
    """The side where it is wider `by` so much, and cot φ there."""

    def shear_at(gain: Array) -> Array:
        if not k:
            return side.shear + stratum.effective_weight * gain
        x = side.x + gain
        share = jnp.where(x > 0, side.x, 0) / jnp.where(x > 0, x, 1)
        return side.shear * share + stratum.effective_weight * gain * (1 + share) / 2

    if rule.by_ends and not k:
        excess, cot_phi = stratum.envelope.at_shear(shear := shear_at(by))
        return _between_ends(stratum, side, by, excess, shear, area_under(stratum.envelope, shear, cot_phi)), cot_phi

    def integrands(node: Array) -> tuple[Array, ...]:
        x, shear = side.x + node[0] * by, shear_at(node[0] * by)
        excess, cot_phi = stratum.envelope.at_shear(shear)
        drop = node[1] * cot_phi
        return drop, drop * shear * x**k, drop * x ** (1 + k), excess, cot_phi

    *terms, excess, cot_phi = jax.vmap(integrands)(rule.table(by))
    (drop, resistance, volume), excess, cot_phi = map(jnp.sum, terms), excess[-1], cot_phi[-1]
    shear = shear_at(by)
    resistance, weight = side.resistance + by * resistance, side.weight + by * volume * stratum.unit_weight
    return Side(side.x + by, side.y + by * drop, excess, shear, side.swept, resistance, weight, side.spared), cot_phi


def _at_base(stratum: Stratum, side: Side, k: int, rule: Rule) -> Side:
    """The side where it leaves a stratum."""
    if k or not rule.by_ends:
        return widen(stratum, side, width_gained(stratum, side, stratum.bottom - side.y, k, rule), k, rule)[0]
    excess = side.excess + stratum.effective_weight * (stratum.bottom - side.y)
    shear, swept = strength(stratum, excess, with_area=True)
    return _between_ends(stratum, side, (shear - side.shear) / stratum.effective_weight, excess, shear, swept)


def width_gained(stratum: Stratum, side: Side, thickness: Array, k: int, rule: Rule) -> Array:
    """How much a side widens as it drops by so much."""
    gradient = stratum.effective_weight / (1 + k)
    # This is exact in a tunnel. In a chamber it is exact for an arch, and for a straight envelope.
    estimate = (strength(stratum, side.excess + gradient * thickness)[0] - side.shear) / gradient
    if not k:
        return estimate
    level = side._replace(y=jnp.zeros_like(thickness))
    fixed_stratum, fixed_side, drop, estimate = lax.stop_gradient((stratum, level, thickness, estimate))
    thick = (drop > 0) & (estimate > 0)

    def overshoot(log_gain: Array) -> tuple[Array, Array]:
        gain = jnp.exp(log_gain)
        end, cot_phi = widen(fixed_stratum, fixed_side, gain, k, rule)
        return log(end.y / drop), gain * cot_phi / end.y

    guess = log(jnp.where(thick, estimate, 1))
    found = newton_root(overshoot, guess - 30, guess + 30, guess, tolerance(guess, _LAST_NEWTON_STEP), thick)

    def miss(gain: Array) -> Array:
        return widen(stratum, level, gain, k, rule)[0].y - thickness

    return implicit(miss, jnp.where(thick, jnp.exp(found.x), 0))


@partial(jax.jit, static_argnames="rule")
def descend(section: Section, start: Start, rule: Rule) -> Side:
    """The side as it enters each stratum, along a new first axis. Above its start, it waits there."""
    sigma_t = section.strata.envelope.sigma_t
    gains = jnp.diff(sigma_t, prepend=sigma_t[:1])
    count = len(gains)

    def cross(side: Side, index: Array) -> tuple[Side, Side]:
        started = index >= start.stratum

        def through() -> tuple[Side, Side]:
            stratum = section.stratum(index)
            top = enter(section, stratum, side, jnp.where(index > start.stratum, gains[index], 0), rule)
            base = _at_base(stratum, top, section.k, rule)._replace(y=stratum.bottom)
            return select(started, (base, top), (side, side))

        return lax.cond(in_any_case(started), through, lambda: (side, side))

    side, tops = lax.scan(cross, begin(section, start), jnp.arange(count - 1))
    last = enter(section, section.stratum(-1), side, jnp.where(count - 1 > start.stratum, gains[-1], 0), rule)
    return jax.tree.map(jnp.append, tops, last)
