"""The coarse search: every start from which a side ends on the opening as it should.

Each kind of start is tried at a few sizes. The foot of each is moved to its best place, where the side overshoots the
roof if a larger block would need more support. So the pressure peaks wherever the overshoot falls through zero.

It is one loop, whose step follows one side down and moves its foot a few times. A case's state says what that side is
for. So the mechanics are compiled once, and no case waits while another takes longer over a foot or a bracket.
"""

import math
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.ground.strata import Stratum
from jaxtunnel.mechanisms.roof.foot import Legs, reach
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.mechanisms.roof.side import Rule, Start, arch_half_width, arch_height, descend
from jaxtunnel.numerics.elementary import log, stored, tolerance
from jaxtunnel.numerics.fixed_point import Iteration
from jaxtunnel.numerics.roots import Bracket, Point, select
from jaxtunnel.numerics.stragglers import at_own_pace

COARSE = Rule(7, 2, by_ends=True)  # good to about 1e-5. With the end point, it fills a vector register
_TRIALS = 5  # sizes of each kind of start in each stratum
_MOVES = 4  # of the foot in one step, which is enough for most
_WIDEST_ARCH = 1.01  # half-spans: surely too wide, where one that just fits a flat roof is a matter of rounding
_NARROWEST_LEDGE = 1e-3  # of the widest: the first trial of a flat top below the crown
_OVERLAP = 1e-3  # of one family on the next, so that the fine rule can finish a block where the two meet
_SIZE_TOLERANCE = 1e-4  # of the step between trials
_LEAST_OVERSHOOT = 1e-6  # of its extent: less is as good as none
_PLACE_TOLERANCE = 1e-5  # relative
_OVERSHOOT_TOLERANCE = 0.05  # relative: a foot that far from the roof need not be placed closely
_SMALLEST_PLACE = 1e-6  # a foot nearer to the crown than this belongs to a block of no size
_GROUP = 264  # cases side by side


class Trials(NamedTuple):
    """The starts in the order of the search: from the lowest stratum up, apexes before flat tops, and by size."""

    sizes: Array
    following: Array  # for each family of `_TRIALS` sizes, the next that this ground can have
    lowest: Array  # the logarithms of the first and the last place for a foot
    highest: Array

    @classmethod
    def of(cls, section: Section) -> tuple["Trials", Array]:
        """With the first family."""
        strata, half_span = section.strata, section.opening.half_span
        shares = jnp.linspace(0, 1, _TRIALS, dtype=half_span.dtype)
        # Under ground of no more tensile strength, a slight arch always needs more support than a flat top.
        peels = jnp.append(True, jnp.diff(strata.envelope.sigma_t) < 0)
        room = jnp.minimum(strata.bottom, 0) - strata.top

        def sizes_in(stratum: Stratum, room: Array) -> Array:
            widths = shares * jnp.minimum(arch_half_width(stratum, room, section.k), _WIDEST_ARCH * half_span)
            heights = jax.vmap(lambda width: arch_height(stratum, width, section.k))(widths)
            corner = section.opening.x(section.opening.place_at(stratum.top))
            ledges = jnp.where(corner > 0, jnp.maximum(shares, _NARROWEST_LEDGE), shares) * (half_span - corner)
            return jnp.append(jnp.where(stratum.bottom < 0, widths, heights), corner + ledges)

        possible = jnp.stack([room > 0, peels], axis=1)[::-1].ravel()
        order = jnp.arange(len(possible), dtype=jnp.int32)
        following = jnp.min(jnp.where(possible[None] & (order[None] > order[:, None]), order[None], len(order)), axis=1)
        ends = (log(jnp.maximum(t, _SMALLEST_PLACE)) for t in (section.host.first_place, section.host.last_place))
        trials = cls(jax.vmap(sizes_in)(strata, room)[::-1].ravel(), following, *ends)
        return trials, jnp.where(possible[0], 0, following[0])

    @staticmethod
    def family(trial: Array) -> Array:
        return lax.div(trial, jnp.int32(_TRIALS))

    @staticmethod
    def rank(trial: Array) -> Array:
        """By size, within its family."""
        return lax.rem(trial, jnp.int32(_TRIALS))

    def after(self, trial: Array) -> Array:
        return jnp.where(self.rank(trial) < _TRIALS - 1, trial + 1, self.following[self.family(trial)] * _TRIALS)

    def start(self, trial: Array, size: Array) -> Start:
        family = self.family(trial)
        return Start(jnp.maximum(len(self.following) // 2 - 1 - (family >> 1), 0), (family & 1) == 1, size)

    def sizes_beside(self, trial: Array) -> tuple[Array, Array]:
        """The least and the greatest size in a trial's family."""
        sizes = self.sizes.reshape(-1, _TRIALS)[self.family(trial)]
        return sizes[0], sizes[-1] * (1 + _OVERLAP)


class Candidate(NamedTuple):
    """A start whose side ends as it should."""

    trial: Array  # of its family
    size: Array
    log_place: Array
    exists: Array
    converged: Array


class Survey(NamedTuple):
    """A search under way. It halts when it has a second candidate in sight and the first has not been taken."""

    trial: Array  # that is being tried, or that ends the bracket
    ended: Array
    size: Array  # of the side in hand
    foot: Iteration  # on the logarithm of its place
    before: Point  # the latest trial's size and overshoot
    growing: Array  # whether the arches below were all too small
    refining: Array
    bracket: Bracket
    close: Array  # the tolerance of that
    inside: Array  # the logarithm of the place, for the latest side that overshot
    outside: Array  # and for the latest that did not
    holding: Array  # whether it has a candidate
    candidate: Candidate

    @classmethod
    def of(cls, trials: Trials, first: Array, active: Array) -> "Survey":
        trial, high, no = first * _TRIALS, trials.highest, jnp.asarray(False)
        size, foot = trials.sizes[trial], Iteration.of(high, trials.lowest, high)
        point, nothing = Point(size, size), Candidate(trial, size, high, no, no)
        return cls(trial, ~active, size, foot, point, no, no, Bracket.of(point, point), size, high, high, no, nothing)

    @property
    def goes_on(self) -> Array:
        return ~self.ended & ~(self.holding & self.refining)


def next_candidate(section: Section, trials: Trials, survey: Survey) -> Survey:
    """The survey, taken on until it halts or ends. It then holds the next candidate, if there is one."""
    fresh = survey._replace(holding=jnp.asarray(False))
    return at_own_pace(lambda survey: survey.goes_on, _step, (section, trials), fresh, _GROUP, apart=section.host.steep)


def _land(section: Section, trials: Trials, survey: Survey) -> tuple[Iteration, Array, Array]:
    """Moves the foot of the side in hand. Returns that, the overshoot, and whether it is known well enough."""
    legs = Legs.of(section, descend(section, trials.start(survey.trial, survey.size), COARSE))
    finest = tolerance(survey.size, _PLACE_TOLERANCE)
    State = tuple[Iteration, Array, Array]

    def move(_: Array, state: State) -> State:
        now, landed = state[0], state[2]
        foot = reach(section, legs, jnp.exp(now.x), COARSE)
        # A negative place, as a wedge at the haunches may ask for, gives NaN and so ends the search where it stands.
        best = stored(log(jnp.where(foot.best_place == 0, _SMALLEST_PLACE / 2, foot.best_place)))
        moved, miss = now.after(best, trials.lowest), jnp.abs(foot.overshoot / foot.extent)
        enough = jnp.where(now.steps > 0, jnp.fmax(_OVERSHOOT_TOLERANCE * jnp.minimum(miss, 1), finest), finest)
        overshoot = jnp.where(survey.refining & (miss < _LEAST_OVERSHOOT), 0, foot.overshoot)
        return select(landed, state, (moved, overshoot, ~moved.goes_on(enough)))

    return lax.fori_loop(0, _MOVES, move, (survey.foot, survey.size, ~survey.goes_on))


def _step(inputs: tuple[Section, Trials], survey: Survey) -> Survey:
    section, trials = inputs
    foot, overshoot, landed = _land(section, trials, survey)
    place = jnp.where(jnp.isnan(foot.x), foot.last, foot.x)
    onward = _next_side(trials, _noted(trials, survey, overshoot, place))
    return select(landed & survey.goes_on, onward, survey._replace(foot=foot))


def _noted(trials: Trials, survey: Survey, overshoot: Array, log_place: Array) -> Survey:
    """With what the side in hand has shown. A trial may open a bracket, and any other side narrows one."""
    rank, is_trial = trials.rank(survey.trial), ~survey.refining
    # An arch that outgrows its stratum goes on as a flat top or a higher arch, despite rounding.
    joins = is_trial & (rank == 0) & survey.growing
    here = Point(survey.size, jnp.where(joins, jnp.maximum(overshoot, 0), overshoot))
    outgrows = ~trials.start(survey.trial, survey.size).flat & (overshoot >= 0)
    crossed = is_trial & (rank > 0) & (survey.before.value >= 0) & (overshoot < 0)
    narrows = survey.refining & survey.bracket.is_open(survey.close)
    bracket = select(narrows, survey.bracket.narrowed(here), survey.bracket)
    return survey._replace(
        before=select(is_trial, here, survey.before),
        growing=jnp.where(is_trial & (rank == _TRIALS - 1), outgrows, survey.growing),
        refining=survey.refining | crossed,
        bracket=select(crossed, Bracket.of(survey.before, here), bracket),
        close=jnp.where(crossed, _SIZE_TOLERANCE * (here.x - survey.before.x), survey.close),
        inside=jnp.where(here.value >= 0, log_place, survey.inside),
        outside=jnp.where(here.value < 0, log_place, survey.outside),
    )


def _next_side(trials: Trials, survey: Survey) -> Survey:
    """Further into the bracket or, with a candidate from one that has closed, on to the next trial."""
    is_open, root = survey.bracket.is_open(survey.close), survey.bracket.root(survey.close, True)
    found = survey.refining & ~is_open & ~survey.holding
    refining, inside = survey.refining & ~found, survey.inside
    # A foot that sinks to the host's top belongs to the layer above, and one that sinks to the crown has no block.
    exists = (inside > trials.lowest + _PLACE_TOLERANCE) & (inside > math.log(2 * _SMALLEST_PLACE))
    following = trials.after(survey.trial)
    ended = ~refining & (following == len(trials.sizes))
    trial = jnp.where(refining | ended, survey.trial, following)
    within = jnp.where(is_open, survey.bracket.next_place(survey.close), root.x)
    # Within a bracket the foot starts from the lower of its ends' feet, which is near.
    first_place = jnp.where(refining, jnp.maximum(inside, survey.outside), trials.highest)
    return survey._replace(
        trial=trial,
        ended=ended,
        size=jnp.where(refining, within, trials.sizes[trial]),
        foot=Iteration.of(first_place, trials.lowest, trials.highest),
        refining=refining,
        holding=survey.holding | found,
        candidate=select(found, Candidate(survey.trial, root.x, inside, exists, root.converged), survey.candidate),
    )
