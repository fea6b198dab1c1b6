"""Where a side ends on the opening, and the pressure that its block needs."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.strata import Stratum
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.mechanisms.roof.side import Rule, Side, widen
from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import Point, bracketed_root, select

_SKIRT_TOLERANCE = 1e-8  # of the longest skirt that could pay


class Foot(NamedTuple):
    """A side, followed out to the half-width of some place on the opening."""

    overshoot: Array  # how far the side lies below that place; positive if a larger block would fit
    best_place: Array  # where the roof has the slope on which this side should end
    lift: Array  # the block's pressure, less the u − σt of the smallest block at the crown
    shear: Array
    grazes: Array  # whether it should end as a tangent to the roof
    weight: Array


def last_leg(section: Section, tops: Side, x: Array) -> tuple[Stratum, Side]:
    """The stratum in which the side reaches x, and the side at its top."""
    stratum, top = section.stratum(-1)._replace(envelope=section.host), jax.tree.map(lambda a: a[-1], tops)
    if section.water.table is None:
        return stratum, top
    dry = (stratum.top >= 0) & ((x < top.x) | (stratum.top >= stratum.bottom))
    weight = jnp.where(dry, section.strata.effective_weight[-2], stratum.effective_weight)
    return stratum._replace(effective_weight=weight), select(dry, jax.tree.map(lambda a: a[-2], tops), top)


def reach(section: Section, tops: Side, place: Array, rule: Rule) -> Foot:
    """The foot of a side at a place on the opening.

    Moving the foot outwards adds ground that needs σ + u − τ·roof′, so the best foot is where that equals
    the block's own pressure. But a side cannot meet a roof steeper than itself: it then ends as a tangent.
    """
    opening, k = section.opening, section.k
    x, y = opening.x(place), opening.y(place)
    stratum, top = last_leg(section, tops, x)
    too_wide = jnp.where(top.x > x, top.x - x, 0)
    side, cot_phi = widen(stratum, top, x - top.x + too_wide, k, rule)
    hollow, area = section.host_weight * opening.hollow(place, k), section.area(side.x)
    relief = (side.resistance + hollow) / area
    grazes = relief >= side.shear * cot_phi
    slope = jnp.where(grazes, cot_phi, relief / jnp.where(grazes, 1, side.shear))
    overshoot = side.y - y - too_wide
    lift = side.excess + _water_gained(section, side.y) - relief
    # The work of closing the gap, which makes an error in the side's start count only at second order.
    lift += ((1 + k) * side.shear / side.x - section.host_weight) * overshoot
    return Foot(overshoot, opening.place_of_slope(slope), lift, side.shear, grazes, side.weight - hollow)


def _water_gained(section: Section, y: Array) -> Array:
    return section.pore_pressure(y) - section.pore_pressure(jnp.zeros_like(y))


def add_skirt(section: Section, foot: Foot, place: Array, rule: Rule, active: Array) -> tuple[Array, Array]:
    """The place where the block ends, and its lift, with a skirt of no thickness if that needs more support.

    Beyond a tangent foot the band can run on along the roof. That ground has no weight, but it needs
    u − H(roof′), and u grows with depth. The skirt ends where this falls to the block's own pressure.
    A straight envelope allows no steeper band, and so no skirt.
    """
    fixed = lax.stop_gradient((section, foot, place))
    excess, cot_phi = fixed[0].host.at_shear(fixed[1].shear)
    dissipation = fixed[1].shear * cot_phi - excess
    spare = _water_gained(fixed[0], fixed[0].opening.rise) - fixed[1].lift
    curved = section.host.B < 1 if isinstance(section.host, PowerLaw) else True
    active &= foot.grazes & curved & (dissipation > 0) & (spare > dissipation) & (section.opening.rise > 0)
    # H − σt grows at least in proportion to τ, so this slope dissipates all that the water has to spare.
    steepest = fixed[0].host.at_shear(fixed[1].shear * jnp.where(active, spare / dissipation, 1))[1]
    far = fixed[0].opening.place_of_slope(steepest)

    def gain(end: Array) -> Array:
        return _skirt(*fixed, end, rule, active)[1]

    near = Point(fixed[2], _water_gained(fixed[0], fixed[0].opening.y(fixed[2])) - dissipation - fixed[1].lift)
    active &= (near.value > 0) & (far > near.x) & (far < 1)
    close = tolerance(far, _SKIRT_TOLERANCE) * far
    end = bracketed_root(gain, near, Point(far, -spare), close, active).x
    end = implicit(
        lambda end: jnp.where(active, _skirt(section, foot, place, end, rule, active)[1], end - place),
        jnp.where(active, end, place),
    )
    return end, jnp.where(active, _skirt(section, foot, place, end, rule, active)[0], foot.lift)


def _skirt(section: Section, foot: Foot, place: Array, end: Array, rule: Rule, active: Array) -> tuple[Array, Array]:
    """The lift of the block with a skirt from `place` to `end`, and how much more its rim needs."""
    opening, k = section.opening, section.k

    def need(t: Array) -> Array:
        slope = opening.slope(jnp.where(active, t, 0))
        spent = section.host.excess_dissipation(jnp.where(active, slope, 1e-3))
        return _water_gained(section, opening.y(t)) - jnp.where(active, spent, 0)

    def add(total: Array, node: Array) -> tuple[Array, None]:
        t = place + node[0] * (end - place)
        widening = (1 + k) * opening.x(t) ** k * opening.half_span * 2 * (1 - t**2) / (1 + t**2) ** 2
        return total + node[1] * (need(t) - foot.lift) * widening, None

    total, _ = lax.scan(add, jnp.zeros_like(end), Rule(rule.points, 1).table(end))
    lift = foot.lift + total * (end - place) / section.area(opening.x(end))
    return lift, need(end) - lift
