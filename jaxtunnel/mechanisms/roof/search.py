"""The critical block: the best of every start from which a side ends on the opening as it should."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.mechanisms.roof.foot import Foot, Legs, cuts_opening, reach
from jaxtunnel.mechanisms.roof.section import Section, Site
from jaxtunnel.mechanisms.roof.side import Rule, Side, Start, arch_half_width, arch_height, descend
from jaxtunnel.mechanisms.roof.skirt import add_skirt
from jaxtunnel.numerics.elementary import log, stored, tolerance
from jaxtunnel.numerics.fixed_point import highest_fixed_point
from jaxtunnel.numerics.implicit import implicit, inverse
from jaxtunnel.numerics.roots import Point, bracketed_solution, select
from jaxtunnel.numerics.stragglers import only_if
from jaxtunnel.numerics.traversal import traverse

# With the end point, each rule fills whole vector registers.
COARSE = Rule(7, 2, by_ends=True)  # ranks the blocks to about 1e-5
FINE = Rule(15, 3)  # gives the critical one to about 1e-8
_TRIALS = 5  # sizes of each kind of start in each stratum
_WIDEST_ARCH = 1.01  # half-spans: surely too wide, where one that just fits a flat roof is a matter of rounding
_SIZE_TOLERANCE = 1e-4  # of the step between trials
_PLACE_TOLERANCE = 1e-5  # relative
_SMALLEST_PLACE = 1e-6  # a foot nearer to the crown than this belongs to a block of no size
_NARROWEST_LEDGE = 1e-3  # of the widest: the first trial of a flat top below the crown
_POLISH_TOLERANCE = 1e-4  # a misfit that one last Newton step takes to about 1e-8
_POLISH_STEPS = 12
_GROUP = 136  # cases refined side by side, gathered from those of a batch that have a start left


class Block(NamedTuple):
    section: Section
    start: Start
    tops: Side  # the side as it enters each stratum
    place: Array  # where it meets the opening
    end: Array  # where its skirt ends
    lift: Array  # its pressure, less the section's datum
    weight: Array
    exists: Array  # if not, no block needs more than the smallest
    converged: Array


class _Landing(NamedTuple):
    tops: Side
    log_place: Array
    foot: Foot


class _Candidate(NamedTuple):
    start: Start
    log_place: Array
    lift: Array
    exists: Array


def _log_places(section: Section) -> tuple[Array, Array]:
    """The logarithms of the first and the last place for a foot."""
    first, last = (log(jnp.maximum(t, _SMALLEST_PLACE)) for t in (section.host.first_place, section.host.last_place))
    return first, last


@jax.jit
def _land(section: Section, start: Start, active: Array) -> _Landing:
    """The side from a start, with its foot at the best place. An idle case takes one step."""
    tops, (first, last), zero = descend(section, start, COARSE), _log_places(section), jnp.zeros_like(start.size)
    legs = Legs.of(section, tops)

    def move(log_place: Array) -> tuple[Array, Foot]:
        foot = reach(section, legs, jnp.exp(log_place), COARSE)
        # A negative place, as a wedge at the haunches may ask for, gives NaN and so ends the search where it stands.
        return stored(log(jnp.where(foot.best_place == 0, _SMALLEST_PLACE / 2, foot.best_place))), foot

    low, blank = jnp.where(active, first, last), Foot(zero, zero, zero, zero, zero > 0, zero, zero)
    found, foot = highest_fixed_point(move, low, last, blank, tolerance(zero, _PLACE_TOLERANCE))
    return _Landing(tops, found.x, foot)


def _traverse(section: Section) -> tuple[Start, Array]:
    """Trial starts and their overshoots, shaped (stratum, apex or flat top, size). NaN marks no trial."""
    strata, half_span = section.strata, section.opening.half_span
    count = len(strata.top)
    shares = jnp.linspace(0, 1, _TRIALS, dtype=half_span.dtype)
    # Under ground of no more tensile strength, a slight arch always needs more support than a flat top.
    peels = jnp.append(True, jnp.diff(strata.envelope.sigma_t) < 0)

    def starts_in(index: Array) -> tuple[Start, Array]:
        stratum = section.stratum(index)
        room = jnp.minimum(stratum.bottom, 0) - stratum.top
        widths = shares * jnp.minimum(arch_half_width(stratum, room, section.k), _WIDEST_ARCH * half_span)
        heights = jax.vmap(lambda width: arch_height(stratum, width, section.k))(widths)
        corner = section.opening.x(section.opening.place_at(stratum.top))
        ledges = jnp.where(corner > 0, jnp.maximum(shares, _NARROWEST_LEDGE), shares) * (half_span - corner)
        sizes = jnp.stack([jnp.where(stratum.bottom < 0, widths, heights), corner + ledges])
        flat = jnp.broadcast_to(jnp.array([[False], [True]]), sizes.shape)
        return Start(jnp.full(sizes.shape, index), flat, sizes), jnp.stack([room > 0, peels[index]])

    starts, possible = jax.vmap(starts_in)(jnp.arange(count))
    families = jnp.arange(2 * count).reshape(count, 2)

    def attempt(state: tuple[Array, Array]) -> tuple[Array, Array]:
        """Tries every size of the next kind of start. Each case skips the kinds that it cannot have."""
        pending, overshoot = state
        active = jnp.any(pending)
        family = jnp.where(active, jnp.argmax(pending), families[-1, 0])  # an idle case has no stratum to cross
        sizes = starts.size.reshape(-1, _TRIALS)[family]
        found = traverse(
            lambda size: _land(section, Start(family // 2, family % 2 == 1, size), active).foot.overshoot, sizes
        )
        return pending & (families != family), jnp.where((families == family)[..., None], found[None, None], overshoot)

    overshoot = lax.while_loop(lambda state: jnp.any(state[0]), attempt, (possible, starts.size * jnp.nan))[1]

    def join(growing: Array, level: tuple[Array, Array]) -> tuple[Array, Array]:
        """An arch that outgrows its stratum goes on as a flat top or a higher arch, despite rounding."""
        (arches, flat_tops), peels = level
        arches = arches.at[0].max(jnp.where(growing, 0, -jnp.inf))
        growing = jnp.where(jnp.isnan(arches[-1]), growing, arches[-1] >= 0)
        flat_tops = flat_tops.at[0].max(jnp.where(growing, 0, -jnp.inf))
        return growing & ~peels, jnp.stack([arches, flat_tops])

    return starts, lax.scan(join, jnp.asarray(False), (overshoot, peels), reverse=True)[1]


def _refine(section: Section, start: Start, low: Point, high: Point, active: Array) -> tuple[_Candidate, Array]:
    """The block between two trial sizes whose side ends as it should, and whether it was found."""

    def overshoot(size: Array) -> tuple[Array, _Landing]:
        landing = _land(section, start._replace(size=size), active)
        return landing.foot.overshoot, landing

    root, (tops, log_place, foot) = bracketed_solution(overshoot, low, high, _SIZE_TOLERANCE * (high.x - low.x), active)
    start = start._replace(size=root.x)
    lift = add_skirt(section, foot, jnp.exp(log_place), COARSE, active).lift
    # A foot that sinks to the host's top belongs to the layer above, and one that sinks to the crown has no block.
    exists = (log_place > _log_places(section)[0] + _PLACE_TOLERANCE) & (jnp.exp(log_place) > 2 * _SMALLEST_PLACE)
    if len(section.layers.top) > 1:
        exists &= ~only_if(exists & (section.host.top > 0), partial(cuts_opening, rule=COARSE), section, tops)
    return _Candidate(start, log_place, lift, exists), root.converged & ~jnp.isnan(lift)


def _smallest_lift(section: Section, active: Array) -> Array:
    """The lift of the block of no size: at the crown, or where the host peels off the layer above at the haunches."""
    if len(section.layers.top) == 1:
        return jnp.zeros_like(section.surcharge)
    host, strata = section.host, section.strata
    above = strata.envelope.sigma_t[jnp.sum(strata.top[1:] < host.top)]
    peels = active & (host.top > 0) & (above > host.envelope.sigma_t)
    slope = section.opening.slope(jnp.where(peels, host.first_place, 0))
    lift = section.parting_lift(host, host.top) - host.envelope.excess_dissipation(jnp.where(peels, slope, 1e-3))
    return jnp.where(peels, lift, jnp.where(host.top > 0, -jnp.inf, 0))


def _best_candidate(section: Section) -> tuple[_Candidate, Array]:
    """The pressure peaks wherever the overshoot falls through zero. Refine each such start, and compare."""
    starts, overshoot = _traverse(section)
    pending = jnp.pad((overshoot[..., :-1] >= 0) & (overshoot[..., 1:] < 0), ((0, 0), (0, 0), (0, 1))).ravel()
    starts, overshoot = jax.tree.map(jnp.ravel, (starts, overshoot))
    State = tuple[Array, _Candidate, Array]

    def refine(state: State) -> State:
        pending, best, converged = state
        index, active = jnp.argmax(pending), jnp.any(pending)
        start = jax.tree.map(lambda leaf: leaf[index], starts)
        low, high = (Point(starts.size[i], overshoot[i]) for i in (index, index + 1))
        found, settled = only_if(active, _refine, section, start, low, high, active, group=_GROUP)
        better = found.exists & (found.lift > best.lift)
        return pending & (jnp.arange(len(pending)) != index), select(better, found, best), converged & settled

    # This stands for the block of no size. It is a plug only so that the steps to come stay finite.
    plug = Start(starts.stratum[0], jnp.asarray(True), section.opening.half_span / 2)
    zero = jnp.zeros_like(plug.size)
    nothing = _Candidate(plug, zero, _smallest_lift(section, jnp.asarray(True)), jnp.asarray(False))
    start = (pending, nothing, jnp.asarray(True))
    return lax.while_loop(lambda state: jnp.any(state[0]), refine, start)[1:]


def _best_host(site: Site) -> tuple[Array, _Candidate, Array]:
    """The layer in which the critical block ends, of those that the roof passes through, and that block."""
    hosts, order = site.layers.present & (site.layers.bottom >= 0), jnp.arange(len(site.layers.top))
    if len(order) == 1:
        return order[0], *_best_candidate(Section.ending_in(site, order[0]))
    State = tuple[Array, Array, tuple[Array, _Candidate], Array]

    def search(state: State) -> State:
        pending, greatest, best, converged = state
        host = jnp.argmax(jnp.where(jnp.any(pending), pending, hosts))
        section = Section.ending_in(site, host)
        found, settled = _best_candidate(section)
        pressure = section.datum + found.lift
        best = select(pressure > greatest, (host, found), best)
        return pending & (order != host), jnp.maximum(pressure, greatest), best, converged & settled

    zero, no, first = jnp.zeros_like(site.surcharge), jnp.asarray(False), jnp.argmax(hosts)
    start = hosts, zero - jnp.inf, (first, _Candidate(Start(first, no, zero), zero, zero, no)), jnp.any(hosts)
    _, _, (host, found), converged = lax.while_loop(lambda state: jnp.any(state[0]), search, start)
    return host, found, converged


def critical_block(site: Site) -> Block:
    """The block that needs the most support, with implicit derivatives."""
    host, found, converged = _best_host(lax.stop_gradient(site))
    section, exists = Section.ending_in(site, host), found.exists
    fixed = lax.stop_gradient(section)
    length = fixed.opening.x(jnp.exp(found.log_place))
    guess = jnp.stack([found.start.size / length, found.log_place])

    def follow(section: Section, unknowns: Array) -> tuple[Start, Side, Foot]:
        start = found.start._replace(size=unknowns[0] * length)
        tops = descend(section, start, FINE)
        return start, tops, reach(section, Legs.of(section, tops), jnp.exp(unknowns[1]), FINE)

    def misfit(section: Section, unknowns: Array) -> Array:
        foot = follow(section, unknowns)[2]
        both = jnp.stack([foot.overshoot / length, log(jnp.where(exists, foot.best_place, 1)) - unknowns[1]])
        return jnp.where(exists, both, unknowns - guess)

    def polish(state: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        unknowns, _, steps = state
        slopes, value = jax.jacfwd(lambda z: (misfit(fixed, z),) * 2, has_aux=True)(unknowns)
        new = unknowns - jnp.dot(inverse(slopes), value, precision="highest")
        return new.at[0].max(unknowns[0] / 8), jnp.max(jnp.abs(value)), steps + 1

    unknowns, error, _ = lax.while_loop(
        lambda state: (state[1] > _POLISH_TOLERANCE) & (state[2] < _POLISH_STEPS),
        polish,
        (guess, jnp.full_like(length, jnp.inf), jnp.int32(0)),
    )
    unknowns = implicit(lambda z: misfit(section, z), unknowns)
    start, tops, foot = follow(section, unknowns)
    place = jnp.exp(unknowns[1])
    end, lift, _ = add_skirt(section, foot, place, FINE, exists)
    converged &= (error <= _POLISH_TOLERANCE) & jnp.isfinite(lift)
    converged &= ~exists | (place >= (1 - _POLISH_TOLERANCE) * section.host.first_place)
    lift = jnp.where(exists, lift, _smallest_lift(section, ~exists))
    return Block(section, start, tops, place, end, lift, foot.weight, exists, converged)
