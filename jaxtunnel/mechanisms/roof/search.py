"""The critical block: the best of the survey's candidates, each finished on the fine rule."""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.mechanisms.roof.foot import Foot, Legs, cuts_opening, reach
from jaxtunnel.mechanisms.roof.polish import FINE, TOLERANCE, misfits, polished
from jaxtunnel.mechanisms.roof.section import Section, Site
from jaxtunnel.mechanisms.roof.side import Side, Start, descend
from jaxtunnel.mechanisms.roof.skirt import add_skirt, may_have_skirt
from jaxtunnel.mechanisms.roof.survey import COARSE, Candidate, Survey, Trials, next_candidate
from jaxtunnel.numerics.batches import in_any_case
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.implicit import already, implicit
from jaxtunnel.numerics.roots import select
from jaxtunnel.numerics.stragglers import only_if

_GROUP = 72  # cases whose skirts are found side by side


class Block(NamedTuple):
    start: Start
    tops: Side  # the side as it enters each stratum
    place: Array  # where it meets the opening
    end: Array  # where its skirt ends
    lift: Array  # its pressure, less the section's datum
    weight: Array


class Verdict(NamedTuple):
    host: Array  # the layer in which the block ends
    block: Block
    exists: Array  # if not, no block needs more than the smallest
    converged: Array


class _Entry(NamedTuple):
    """A block in the contest. One that could not be polished still competes, so that it is flagged if it wins."""

    block: Block
    lift: Array
    exists: Array
    sound: Array


def _entry(section: Section, trials: Trials, candidate: Candidate, active: Array) -> _Entry:
    found = polished(section, trials, candidate, active)
    place, foot, sound = jnp.exp(found.log_place), found.foot, (found.error <= TOLERANCE) & ~found.sunk
    skirted = sound & may_have_skirt(section, foot)
    skirt = only_if(skirted, partial(add_skirt, rule=FINE), section, foot, place, skirted, group=_GROUP)
    end, lift = select(skirted, skirt[:2], (place, jnp.where(sound, foot.lift, found.lift)))
    counts = active & ~found.sunk
    if len(section.layers.top) > 1:
        clearance = partial(cuts_opening, rule=COARSE._replace(by_ends=False))
        counts &= ~only_if(counts & (section.host.top > 0) & jnp.isfinite(found.size), clearance, section, found.tops)
    block = Block(trials.start(candidate.trial, found.size), found.tops, place, end, lift, foot.weight)
    return _Entry(block, jnp.where(counts, lift, -jnp.inf), counts, sound)


def _smallest(section: Section) -> Block:
    """The block of no size: at the crown, or where the host peels off the layer above at the haunches."""
    host, strata, lift = section.host, section.strata, jnp.zeros_like(section.surcharge)
    if len(section.layers.top) > 1:
        above = strata.envelope.sigma_t[jnp.sum(strata.top[1:] < host.top)]
        peels = (host.top > 0) & (above > host.envelope.sigma_t)
        slope = section.opening.slope(jnp.where(peels, host.first_place, 0))
        lift = section.parting_lift(host, host.top) - host.envelope.excess_dissipation(jnp.where(peels, slope, 1e-3))
        lift = jnp.where(peels, lift, jnp.where(host.top > 0, -jnp.inf, 0))
    # It is given the start of a plug only so that what is worked out from it stays finite.
    plug, one = Start(jnp.int32(0), jnp.asarray(True), section.opening.half_span / 2), jnp.ones_like(lift)
    return Block(plug, Side.blank(section), one, one, lift, 0 * one)


def _best_in(section: Section, active: Array) -> tuple[_Entry, Array]:
    """The best block that ends in the host, and whether the survey found every candidate."""
    trials, first = Trials.of(section)

    def compare(state: tuple[Survey, _Entry, Array]) -> tuple[Survey, _Entry, Array]:
        survey, best, surveyed = next_candidate(section, trials, state[0]), *state[1:]
        found = _entry(section, trials, survey.candidate, survey.holding & survey.candidate.exists)
        surveyed &= ~survey.holding | (survey.candidate.converged & ~jnp.isnan(found.lift))
        return survey, select(found.lift > best.lift, found, best), surveyed

    smallest, yes = _smallest(section), jnp.asarray(True)
    start = Survey.of(trials, first, active), _Entry(smallest, smallest.lift, ~yes, yes), yes
    return lax.while_loop(lambda state: in_any_case(~state[0].ended), compare, start)[1:]


def _search(site: Site) -> Verdict:
    """Tries each layer that the roof passes through as the host."""
    hosts, order = site.layers.present & (site.layers.bottom >= 0), jnp.arange(len(site.layers.top), dtype=jnp.int32)
    State = tuple[Array, Array, Verdict, Array]

    def search(state: State) -> State:
        pending, greatest, best, all_surveyed = state
        active = jnp.any(pending)
        host = jnp.argmax(jnp.where(active, pending, hosts)).astype(jnp.int32)
        section = Section.ending_in(site, host)
        (block, rank, exists, sound), surveyed = _best_in(section, active)
        better = active & (section.datum + rank > greatest)
        greatest, best = select(better, (section.datum + rank, Verdict(host, block, exists, sound)), (greatest, best))
        return pending & (order != host), greatest, best, all_surveyed & surveyed

    no = jnp.asarray(False)
    blank = jax.tree.map(
        jnp.zeros_like, jax.eval_shape(lambda site: _smallest(Section.ending_in(site, order[0])), site)
    )
    start = hosts, jnp.full_like(site.surcharge, -jnp.inf), Verdict(order[0], blank, no, no), ~no
    _, _, best, surveyed = lax.while_loop(lambda state: in_any_case(jnp.any(state[0])), search, start)
    return best._replace(converged=best.converged & surveyed)


def _moving(inputs: tuple[Site, Verdict]) -> Block:
    """The block that was found, as it moves with the ground."""
    site, (host, found, exists, _) = inputs[0], lax.stop_gradient(inputs[1])
    section = Section.ending_in(site, host)
    length = lax.stop_gradient(section.opening.x(found.place))
    guess = jnp.stack([found.start.size / length, log(found.place)])

    def follow(unknowns: Array) -> tuple[Start, Side, Foot]:
        start = found.start._replace(size=unknowns[0] * length)
        tops = descend(section, start, FINE)
        return start, tops, reach(section, Legs.of(section, tops), jnp.exp(unknowns[1]), FINE)

    def misfit(unknowns: Array) -> Array:
        overshoot, misplaced = misfits(follow(unknowns)[2], jnp.exp(unknowns[1]))
        return jnp.where(exists, jnp.stack([overshoot / length, misplaced]), unknowns - guess)

    unknowns = implicit(misfit, guess)
    (start, tops, foot), place = follow(unknowns), jnp.exp(unknowns[1])
    end, lift, _ = add_skirt(section, foot, place, exists, FINE)
    return Block(start, tops, place, end, jnp.where(exists, lift, _smallest(section).lift), foot.weight)


def critical_block(site: Site) -> Verdict:
    """The block that needs the most support, with implicit derivatives."""
    found = _search(lax.stop_gradient(site))
    return found._replace(block=already(_moving, (site, found), found.block))
