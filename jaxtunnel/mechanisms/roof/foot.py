"""Where a side ends on the opening, and the pressure that its block needs."""

from functools import partial
from operator import itemgetter
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.ground.strata import Stratum
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.mechanisms.roof.side import Rule, Side, widen, width_gained
from jaxtunnel.numerics.batches import in_any_case
from jaxtunnel.numerics.elementary import safe_sqrt
from jaxtunnel.numerics.roots import select

_CLEARANCE_POINTS = 32  # in each stratum
_GRAZE = 1e-4  # of the rise: a side that enters the opening by less has only touched it


class Foot(NamedTuple):
    """A side, followed out to the half-width of some place on the opening.

    In a steep host, such as clay, a side hardly widens. So there it is followed down to the place's level instead.
    """

    overshoot: Array  # how far the side lies below that place, or inside it; positive if a larger block would fit
    extent: Array  # at most, how fast that changes with the place's logarithm
    best_place: Array  # where the roof has the slope on which this side should end
    lift: Array  # the block's pressure, less the section's datum
    shear: Array
    grazes: Array  # whether it should end as a tangent to the roof
    weight: Array
    spared: Array  # as the side has it


class Legs(NamedTuple):
    """The side as it enters the host's last stratum, and the one above, which a water table may have cut off it."""

    stratum: Stratum
    top: Side
    dry_weight: Array
    dry_top: Side

    @classmethod
    def of(cls, section: Section, tops: Side) -> "Legs":
        above = -1 if section.water.table is None else -2
        top, dry_top = (jax.tree.map(itemgetter(index), tops) for index in (-1, above))
        stratum = section.stratum(-1)._replace(envelope=section.host.envelope)
        return cls(stratum, top, section.strata.effective_weight[above], dry_top)

    def reaching(self, section: Section, x: Array, y: Array) -> tuple[Stratum, Side]:
        """The stratum in which the side reaches a place, and the side at its top."""
        stratum, top = self.stratum, self.top
        if section.water.table is None:
            return stratum, top
        cut_beside_roof = (stratum.top >= 0) & (stratum.top > section.host.top)
        dry = cut_beside_roof & (jnp.where(section.host.steep, y < top.y, x < top.x) | (stratum.top >= stratum.bottom))
        weight = jnp.where(dry, self.dry_weight, stratum.effective_weight)
        return stratum._replace(effective_weight=weight), select(dry, self.dry_top, top)


@partial(jax.jit, static_argnames="rule")
def reach(section: Section, legs: Legs, place: Array, rule: Rule) -> Foot:
    """The foot of a side at a place on the opening.

    Moving the foot outwards adds ground that needs σ + u − τ·roof′, so the best foot is where that equals
    the block's own pressure. But a side cannot meet a roof steeper than itself: it then ends as a tangent.
    Nor does it pass the host's bottom, where a stronger layer may make it end on the interface.
    """
    opening, host, k = section.opening, section.host, section.k
    x, y = opening.x(place), opening.y(place)
    stratum, top = legs.reaching(section, x, y)
    down = lax.cond(in_any_case(host.steep), lambda: width_gained(stratum, top, y - top.y, k, rule), lambda: 0 * x)
    by = jnp.where(host.steep, down, x - top.x)
    side, cot_phi = widen(stratum, top, jnp.where(by < 0, 0, by), k, rule)
    hollow, area = host.hollow + host.unit_weight * opening.hollow(place, k), section.area(side.x)
    need = side.excess + section.parting_lift(host, side.y)
    relief = (side.resistance + hollow - need * side.spared) / (area - side.spared)
    # On the corner of a wedge at the haunches both are nil, and rounding must not decide where the foot goes next.
    grazes = (relief >= side.shear * cot_phi) | (side.shear == 0)
    best_place = opening.place_of_slope(jnp.where(grazes, cot_phi, relief / jnp.where(grazes, 1, side.shear)))
    stopped = (best_place > host.last_place) & (host.last_place < 1)
    overshoot = jnp.where(host.steep, 0, side.y - y) + jnp.where(host.steep | (by < 0), x - side.x, 0)
    extent = 2 * y + x * jnp.where(host.steep | (by < 0), 1, cot_phi)
    # The work of closing the gap, which makes an error in the side's start count only at second order.
    closing = ((1 + k) * side.shear / side.x - host.unit_weight) * overshoot * area / (area - side.spared)
    closing = jnp.where(host.steep, 0, closing)
    best_place, lift = jnp.where(stopped, host.last_place, best_place), need - relief + closing
    return Foot(overshoot, extent, best_place, lift, side.shear, grazes & ~stopped, side.weight - hollow, side.spared)


def cuts_opening(section: Section, tops: Side, rule: Rule) -> Array:
    """Whether a side passes through the opening on its way down to the host, and so bounds no block."""
    opening, shares = section.opening, jnp.linspace(0, 1, _CLEARANCE_POINTS, dtype=tops.x.dtype)

    def clears(leg: tuple[Stratum, Side, Array]) -> Array:
        stratum, top, gain = leg
        side = jax.vmap(lambda share: widen(stratum, top, share * gain, section.k, rule)[0])(shares)
        roof = opening.rise * (1 - safe_sqrt(1 - (side.x / opening.half_span) ** 2))
        return (stratum.bottom > section.host.top) | jnp.all(side.y <= roof + _GRAZE * opening.rise)

    return ~jnp.all(lax.map(clears, (section.strata, tops, jnp.diff(tops.x, append=tops.x[-1]))))
