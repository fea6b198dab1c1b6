"""A candidate, finished on the fine rule by Newton's method on its size and its foot together.

Most take one step. But where a side has two good places for its foot, the survey ends on the jump between them, and
the best block lies some way off. So the steps are guarded: each closes the gap to the roof, and then moves the foot the
way that the pressure rises.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.mechanisms.roof.foot import Foot, Legs, reach
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.mechanisms.roof.side import Rule, Side, Start, descend
from jaxtunnel.mechanisms.roof.survey import Candidate, Trials
from jaxtunnel.numerics.elementary import stored
from jaxtunnel.numerics.roots import select
from jaxtunnel.numerics.stragglers import at_own_pace

FINE = Rule(15, 3)  # gives a block to about 1e-8. With the end point, it fills two vector registers
TOLERANCE = 1e-4  # a misfit that one last step takes to about 1e-8
_CLOSED = 0.02  # of the block's width: a gap so narrow that the slope of the pressure can be trusted
_STRIDE = 0.25  # at most, in the place's logarithm
_SHALLOW = 0.01  # in the same: a foot this near to the host's top, and bound for it, is let go
_SMALLEST = 1e-6  # of a family's sizes, to start from: a start of no size has no slopes
_MOST_STEPS = 24
_GROUP = 136  # cases side by side


class Polish(NamedTuple):
    size: Array
    log_place: Array
    shift: Array  # the latest in that
    tops: Side  # these two are carried along the latest step
    foot: Foot
    lift: Array  # of the latest block with a closed gap, or else of the candidate
    error: Array
    sunk: Array  # whether the foot has left by the host's top, and so belongs to the layer above
    steps: Array

    @property
    def goes_on(self) -> Array:
        return (self.error > TOLERANCE) & ~self.sunk & (self.steps < _MOST_STEPS)


def misfits(foot: Foot, place: Array) -> tuple[Array, Array]:
    """Both are 0 where the side ends on the opening, at the place that suits it best."""
    return foot.overshoot, 2 * (foot.best_place - place) / (jnp.abs(foot.best_place) + place)


def polished(section: Section, trials: Trials, candidate: Candidate, active: Array) -> Polish:
    zero, no = jnp.zeros_like(candidate.size), jnp.asarray(False)
    foot, steps = Foot(*[zero] * len(Foot._fields))._replace(grazes=no), jnp.where(active, 0, jnp.int32(_MOST_STEPS))
    least, most = trials.sizes_beside(candidate.trial)
    size = jnp.maximum(candidate.size, least + _SMALLEST * (most - least))
    first = Polish(size, candidate.log_place, zero, Side.blank(section), foot, zero, zero + 1, no, steps)
    inputs = section, trials.start(candidate.trial, size), (least, most, trials.lowest, trials.highest)
    return at_own_pace(lambda now: now.goes_on, _step, inputs, first, _GROUP, apart=section.host.steep)


def _step(inputs: tuple[Section, Start, tuple[Array, ...]], now: Polish) -> Polish:
    (section, start, (least, most, lowest, highest)), one = inputs, jnp.ones_like(now.size)
    tops, by_size = jax.jvp(lambda size: descend(section, start._replace(size=size), FINE), (now.size,), (one,))

    def grown(by: Array) -> Side:
        return jax.tree.map(lambda top, rate: top + by * rate, tops, by_size)

    def follow(moves: Array) -> tuple[Foot, tuple[Array, Array]]:
        place = jnp.exp(now.log_place + moves[1])
        foot = reach(section, Legs.of(section, grown(moves[0])), place, FINE)
        return foot._replace(grazes=foot.grazes.astype(one.dtype)), misfits(foot, place)

    rates, (foot, (gap, rise)) = jax.jacfwd(lambda z: (follow(z),) * 2, has_aux=True)(jnp.zeros(2, one.dtype))
    feet, (gap_rates, rise_rates) = rates
    x = section.opening.x(jnp.exp(now.log_place))
    miss = jnp.abs(gap / (x * (1 - foot.spared / section.area(x))))

    # Along the blocks whose gap is closed, `ascent` has the sign of the pressure's slope.
    closing, drift = -gap / gap_rates[0], -gap_rates[1] / gap_rates[0]
    ascent, bend = rise + closing * rise_rates[0], rise_rates[1] + drift * rise_rates[0]
    wanted, room = jnp.where(bend < 0, -ascent / bend, jnp.sign(ascent)), now.log_place - lowest
    stride = jnp.where(now.shift == 0, _STRIDE, jnp.abs(now.shift) * jnp.where(wanted * now.shift < 0, 0.6, 2))
    # A wedge at the haunches is only as deep as its foot lies below the host's top, so that too sets the scale.
    stride = jnp.minimum(jnp.clip(stride, TOLERANCE, _STRIDE), 0.7 * room)
    shift = jnp.clip(wanted, -stride, jnp.minimum(stride, highest - now.log_place))
    shift = stored(jnp.where(miss < _CLOSED, shift, 0))
    grow = stored(jnp.clip(closing + drift * shift, 7 / 8 * (least - now.size), most - now.size))

    moved = jax.tree.map(lambda value, rates: value + grow * rates[0] + shift * rates[1], foot, feet)
    error = jnp.maximum(jnp.maximum(miss, jnp.abs(rise)), jnp.abs(wanted))
    after = Polish(
        size=now.size + grow,
        log_place=now.log_place + shift,
        shift=jnp.where(miss < _CLOSED, shift, now.shift),
        tops=grown(grow),
        foot=moved._replace(grazes=foot.grazes > 0),
        lift=jnp.where((now.steps == 0) | (miss < _CLOSED), foot.lift, now.lift),
        error=error,
        sunk=(miss < _CLOSED) & (wanted < -room) & (room < _SHALLOW),
        steps=now.steps + 1,
    )
    return select(now.goes_on, after, now)
