"""The search for the critical block in real ground.

A coarse march ranks a few starts in every family. BFGS climbs from the best of them, with the gradient by autodiff,
and gives up on one that cannot catch the leader. A fine march then decides between the first two, and the blocks of no
size. Derivatives follow the coarse optimum as it moves, so they are those of the value that is returned.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.flatten_util import ravel_pytree

from jaxtunnel.mechanisms.face import patches, shape, work
from jaxtunnel.mechanisms.face.block import Size, Verdict
from jaxtunnel.mechanisms.face.march import Rule
from jaxtunnel.mechanisms.face.patches import Block, Family
from jaxtunnel.mechanisms.face.site import Site, Straight
from jaxtunnel.numerics.ascent import Climb, Sample, sample
from jaxtunnel.numerics.implicit import at_maximum
from jaxtunnel.numerics.roots import select
from jaxtunnel.numerics.stragglers import first_smoothly_if, only_if, smoothly_if

# The fine march is good to about 0.0002·γD, and to 0.002·γD where φ jumps. A coarse one only has to place the optimum.
FINE = Rule(32, 72, 0.75)
_COARSE, _LESS_COARSE = Rule(8, 12, 1.2), Rule(12, 20, 1.2)  # the second, where the stress or the seepage varies
_CLIMBS = 4
_LANES = 32  # cases side by side

# As shares of γ·D, and for slopes of the patch's own γ·a.
_SOUGHT_SLOPE, _FOUND_SLOPE = 1e-6, 3e-3  # what a slope leaves of the pressure is about 25 times its square
_UNCLIMBED = 0.06  # a start that is this far behind the leader is not climbed
_TOO_CLOSE = 0.006  # for the coarse march to call
_NO_GAIN = 2e-4  # over the leader, in its own family
_HOPE = 4  # times the rise that BFGS expects of a climb, before it is given up
_SLIGHT_TRIM = 0.1
_MOST_LEAK = 0.02
_MOST_EVALUATIONS = 60
_FLAT = 1e-5  # a variable with less curvature than this stays where it is


class Question(NamedTuple):
    site: Site
    centre: Array | None = None  # (yO, d), if it is given and not sought


class Entry(NamedTuple):
    """A block in the contest."""

    value: Array  # by the coarse march
    family: Family
    point: Array
    converged: Array


def _block(question: Question, family: Family, point: Array) -> Block:
    return patches.block_at(question.site, family, point, question.centre)


def _coarse(question: Question, block: Block) -> work.Balance:
    site = question.site
    return work.balance(
        site, block, _COARSE if isinstance(site.strength, Straight) and not site.seeps else _LESS_COARSE
    )


def _stress(site: Site) -> Array:
    """γ·D at the face."""
    return jnp.max(jnp.where(patches.in_face(site), site.unit_weights, 0))


def _best(count: int, *entries: Entry) -> Entry:
    """The best of several stacks of entries, in order."""
    merged = jax.tree.map(lambda *leaves: jnp.concatenate(leaves), *entries)
    order = lax.top_k(merged.value, count)[1]
    return jax.tree.map(lambda leaf: leaf[order], merged)


def _starts(question: Question, family: Family) -> Entry:
    def rank(point: Array) -> Array:
        block = _block(question, family, point)
        found = _coarse(question, block)
        is_new = work.summit_of(block, found.marched) > patches.next_cut_below(question.site, family)
        return jnp.where(is_new & jnp.isfinite(found.pressure), found.pressure, -jnp.inf)

    points = patches.starts(question.site, family)
    each = jax.tree.map(lambda index: jnp.full(len(points), index), family)
    return Entry(lax.map(rank, points), each, points, jnp.zeros(len(points), bool))


def _heats(question: Question, active: Array) -> Entry:
    """The best starts of all families."""
    every, exists = patches.families(question.site)
    passed = jnp.cumsum(exists)

    def next_family(state: tuple[Array, Entry]) -> tuple[Array, Entry]:
        done, best = state
        family, needed = (
            jax.tree.map(lambda index: index[jnp.argmax(passed > done)], every),
            active & (done < passed[-1]),
        )
        return done + 1, _best(_CLIMBS, best, only_if(needed, _starts, question, family, group=_LANES))

    shapes = jax.eval_shape(_starts, question, jax.tree.map(lambda index: index[0], every))
    blank = jax.tree.map(lambda leaf: jnp.zeros((_CLIMBS, *leaf.shape[1:]), leaf.dtype), shapes)
    first = jnp.int32(0), blank._replace(value=blank.value - jnp.inf)
    return lax.while_loop(lambda state: active & (state[0] < passed[-1]), next_family, first)[1]


def _sample(question: Question, family: Family, point: Array) -> Sample:
    scale = patches.typical_weight(question.site, family)
    return sample(lambda point: (_coarse(question, _block(question, family, point)).pressure, scale), point)


def _finalists(question: Question, active: Array) -> Entry:
    """The best block, the best of any other family, and the first untrimmed. The climbs run side by side."""
    starts, stress = _heats(question, active), _stress(question.site)
    box, smallest = patches.box(starts.point[0]), work.smallest_blocks(question.site)[0]
    same_family = jnp.all(jnp.stack(starts.family)[:, None] == jnp.stack(starts.family)[:, :, None], axis=0)
    level = max(_SOUGHT_SLOPE, 1e3 * float(jnp.finfo(stress.dtype).eps))

    def values(climbs: Climb) -> Array:
        return jnp.where(jnp.isfinite(climbs.best.value), climbs.best.value, starts.value)

    def unfinished(climbs: Climb) -> Array:
        now = values(climbs)
        rival = jnp.maximum(jnp.max(now), smallest + _TOO_CLOSE / 2 * stress) - _TOO_CLOSE * stress
        kin = jnp.max(jnp.where(same_family & (now[None] > now[:, None]), now[None], -jnp.inf), axis=1)
        hope = _HOPE * jax.vmap(lambda climb: climb.promise)(climbs)
        climbing = jax.vmap(lambda best: best.finite & ~best.level(level))(climbs.best) & ~climbs.stalled
        climbing &= (now + hope >= jnp.maximum(rival, kin + _NO_GAIN * stress)) & (
            climbs.evaluations < _MOST_EVALUATIONS
        )
        return jnp.where(climbs.evaluations == 0, now > rival - _UNCLIMBED * stress, climbing)

    def advance(climb: Climb, start: Entry, needed: Array) -> Climb:
        trial = only_if(needed, _sample, question, start.family, climb.next_point(start.point, box), group=_LANES)
        return select(needed, climb.after(trial, box), climb)

    climbs = lax.while_loop(
        lambda climbs: jnp.any(unfinished(climbs)),
        lambda climbs: jax.vmap(advance)(climbs, starts, unfinished(climbs)),
        jax.vmap(Climb.before, (0, None))(starts.point, patches.looseness(question.site)),
    )
    converged = jax.vmap(
        lambda climb: climb.best.level(_FOUND_SLOPE) | (climb.promise < _NO_GAIN * stress) | climb.stalled
    )(climbs)
    found = Entry(values(climbs), starts.family, climbs.best.point, converged)
    first = jnp.argmax(found.value)
    others = found._replace(value=jnp.where(same_family[first] & (jnp.arange(_CLIMBS) != first), -jnp.inf, found.value))
    two = _best(2, others)
    # The coarse march blurs a cut along the patch's top, and so may trim a patch that is better whole.
    leader, trim = jax.tree.map(lambda leaf: leaf[:1], two), two.point[0, 2]
    whole = leader._replace(
        value=jnp.where((trim > 0) & (trim < _SLIGHT_TRIM), leader.value, -jnp.inf), point=leader.point.at[:, 2].set(0)
    )
    return jax.tree.map(lambda *leaves: jnp.concatenate(leaves), two, whole)


def _judged(question: Question, entry: Entry, needed: Array, sized: bool) -> Verdict:
    """One block by the fine march. Only its pressure has derivatives unless it is `sized`."""
    known, unpack = ravel_pytree((question, jnp.stack(entry.family).astype(entry.point.dtype)))

    def unpacked(known: Array) -> tuple[Question, Family]:
        asked, layers = unpack(known)
        return asked, Family(*lax.stop_gradient(layers).astype(jnp.int32))

    def coarse(point: Array, known: Array) -> Array:
        asked, family = unpacked(known)
        return _coarse(asked, _block(asked, family, point)).pressure

    def fine(packed: Array) -> Array:
        inputs, point = packed[: len(known)], packed[len(known) :]
        asked, family = unpacked(inputs)
        box, flat = patches.box(point), _FLAT * patches.typical_weight(asked.site, family)
        block = _block(asked, family, at_maximum(coarse, inputs, point, (point > box.low) & (point < box.high), flat))
        found = work.balance(asked.site, block, FINE)
        size = shape.size(asked.site, block, found.marched)
        return jnp.stack([found.pressure, found.leak, block.yO, block.d, block.top, block.bottom, *size])

    packed = jnp.concatenate([known, entry.point])
    pressure, leak, yO, d, top, bottom, *size = (smoothly_if if sized else first_smoothly_if)(needed, fine, packed)
    return Verdict(pressure, yO, d, top, bottom, Size(*size), needed, entry.converged & (jnp.abs(leak) < _MOST_LEAK))


def critical(question: Question, active: Array | bool = True, sized: bool = False) -> tuple[Verdict, Block]:
    """The block that needs the most support. A case that is not `active` is not searched."""
    fixed = lax.stop_gradient(question)
    active = active & jnp.all(jnp.isfinite(ravel_pytree(fixed)[0]))
    finalists, stress, (smallest, y) = (
        _finalists(fixed, active),
        _stress(fixed.site),
        work.smallest_blocks(question.site),
    )

    needed = active & (finalists.value > jnp.maximum(finalists.value[0], smallest) - _TOO_CLOSE * stress)
    verdicts = jax.vmap(lambda entry, needed: _judged(question, entry, needed, sized))(finalists, needed)
    better = jnp.argmax(jnp.where(needed & jnp.isfinite(verdicts.pressure), verdicts.pressure, -jnp.inf))
    verdict, entry = jax.tree.map(lambda leaf: leaf[better], (verdicts, finalists))

    nothing, yes = jnp.zeros_like(y), jnp.asarray(True)
    no_size = Verdict(smallest, nothing, nothing, y, y, Size(nothing, nothing, nothing), ~yes, yes)
    verdict = jax.tree.map(partial(jnp.where, verdict.has_size & (verdict.pressure > smallest)), verdict, no_size)
    searched = active & jnp.isfinite(finalists.value[0]) & jnp.all(jnp.isfinite(verdicts.pressure))
    # A leader that the fine march does not bear out has kept better blocks from their climb.
    searched &= verdict.pressure > finalists.value[0] - _UNCLIMBED * stress
    return verdict._replace(converged=verdict.converged & searched), _block(fixed, entry.family, entry.point)
