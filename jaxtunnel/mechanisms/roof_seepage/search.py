"""The search along the family of blocks: its ends, the peaks of Ω/L, and the first zero of Ω."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.mechanisms.roof_seepage.block import COARSE, FINE, Block, Stratum, Trial, block, trial
from jaxtunnel.mechanisms.roof_seepage.side import Rule
from jaxtunnel.numerics.batches import cases_last
from jaxtunnel.numerics.elementary import log, safe_sqrt, tolerance
from jaxtunnel.numerics.implicit import implicit, optimal_value
from jaxtunnel.numerics.roots import MAX_STEPS, Root, coupled_root, select
from jaxtunnel.numerics.stragglers import only_if
from jaxtunnel.numerics.traversal import pick

_NEAREST = {"float64": -30.0, "float32": -12.0}  # the place that stands for the crown
_MICROSCOPIC = 1e-7  # radians: a family that ends within this of the crown is no family
_STEEPEST = 15.0
_GROUP = 520  # cases that shoot side by side, gathered from those of a batch that still need a shot
_TRIALS = 7  # the family's ends, either side of its change from arches to plugs, and three between
_ROUGH = 0.02  # the last step to an end of the family, or to a place that the fine rule will polish
_POLISHED = 1e-3  # the last step on the fine rule, which leaves an error near 1e-6
_SETTLED = {COARSE: 0.15, FINE: 3e-3}  # a step in log_c whose second-order remainder does not matter
_CURVED = 0.6  # below this B that remainder grows quickly
_TRIAL = {rule: cases_last(partial(trial, rule=rule)) for rule in (COARSE, FINE)}
_FINE_BLOCK = cases_last(partial(block, rule=FINE))

Bracket = tuple[Array, Array, Array]  # where a function is negative, where it is positive, and a guess between


class Family(NamedTuple):
    """What the traversal found, on the coarse rule."""

    trials: Trial
    exists: Array
    converged: Array


class Peak(NamedTuple):
    at: Trial
    binding: Array  # 0 at a smooth peak, 1 where the side grazes the roof, 2 where the apex is at the crown
    converged: Array


class Searcher(NamedTuple):
    stratum: Stratum

    @classmethod
    def of(cls, stratum: Stratum) -> "Searcher":
        return cls(lax.stop_gradient(stratum))

    @property
    def nearest(self) -> Array:
        return jnp.full_like(self.stratum.size, _NEAREST[self.stratum.size.dtype.name])

    @property
    def smallest(self) -> Trial:
        """The limit of the arches as they shrink."""
        zero = jnp.zeros_like(self.nearest)
        return Trial(self.nearest, self.stratum.smallest_log_c, zero, zero, zero, zero + 1, zero, zero + 1, zero + 1)

    def at(self, place: Array, near: Trial, rule: Rule, needed: Array) -> tuple[Trial, Array]:
        """One shot from the start that a nearby trial predicts, and whether that was close enough."""
        found = only_if(needed, _TRIAL[rule], self.stratum, place, near.log_c_at(place), group=_GROUP)
        return found, ~(found.error > _SETTLED[rule] * jnp.minimum(self.stratum.rock.B / _CURVED, 1) ** 2)

    def place_of(self, log_x: Array) -> Array:
        """The place of a half-width, or one near the springline if the tunnel is narrower."""
        log_share = log_x - log(self.stratum.size)
        if self.stratum.flat:
            return log_share
        return jnp.minimum(log_share, 0) - log(jnp.maximum(1 - jnp.exp(2 * log_share), 1e-4)) / 2

    def edges(self, active: Array) -> tuple[Array, Trial, Array, Array]:
        """Where the family starts, grazes the roof, and turns from arches to plugs."""
        stratum, B = self.stratum, self.stratum.rock.B
        # For B < ½ the smallest block is finite. An arch from the crown then comes nearest to the roof here.
        closest = log(jnp.maximum(safe_sqrt(1 - 2 * B) / B, _MICROSCOPIC))

        def spare(at: Trial, room: Array) -> tuple[Array, Array]:
            """ln(an arch's rise / the room for it), and its slope."""
            foot = stratum.foot(at.place)
            opening = foot.stretch * foot.x * foot.slope / (room + foot.drop)
            return at.log_c + log(foot.x) / B - log(room + foot.drop), at.drift + foot.stretch / B - opening

        def edge(state: tuple[Array, Trial, Array], which: Array) -> tuple[Any, Any]:
            first, near, exists = state
            to_surface = self.place_of(B * (log(stratum.thickness) - near.log_c))
            rise = jnp.minimum(near.log_c + log(stratum.size) / B, log(stratum.thickness + stratum.size))
            grazing = jnp.clip((1 - B) * rise + B * near.log_c - log(B), first, _STEEPEST)
            negative, positive, guess, needed = lax.switch(
                which,
                [
                    lambda: (first, closest, closest, B < 0.5),
                    lambda: (first * 0 + _STEEPEST, first, grazing, exists),
                    lambda: (first, near.place, jnp.clip(to_surface, first, near.place), exists & plugs(near)),
                ],
            )

            def margin(place: Array, near: Trial, going: Array) -> tuple[Array, Array, Array, Trial]:
                found, settled = self.at(place, near, COARSE, going)
                value, slope = spare(found, jnp.where(which == 0, 0, stratum.thickness))
                growth = found.drift + stratum.foot(place).stretch / B - jnp.where(value > 0, slope, 0)
                turning = (1 - B) * growth + B * found.drift - 1
                return *select(which == 1, (found.steepness, turning), (value, slope)), settled, found

            close = jnp.where(which == 0, tolerance(B, _POLISHED), _ROUGH)
            root, near = coupled_root(margin, near, negative, positive, guess, close, needed & active)
            starts = (which == 0) & needed
            exists = jnp.where(starts, (root.x < closest) | (near.headroom >= 0), exists)
            place = jnp.where(needed, root.x, jnp.where(which == 0, first, jnp.inf))
            return (jnp.where(starts, root.x, first), near, exists), (place, near, root.converged)

        def plugs(at: Trial) -> Array:
            return spare(at, stratum.thickness)[0] > 0

        begins = spare(self.smallest._replace(place=closest), 0 * B)[0] >= 0
        (*_, exists), (places, trials, converged) = lax.scan(edge, (self.nearest, self.smallest, begins), jnp.arange(3))
        return places, pick(trials, jnp.asarray(0)), exists & active, jnp.all(converged)

    def traverse(self, active: Array) -> Family:
        (first, last, knot), near, exists, converged = self.edges(active)

        def angle(place: Array) -> Array:  # tan(θ/2)
            return jnp.exp(place) / (1 + jnp.sqrt(1 + jnp.exp(2 * place)))

        # Ω/L has a kink at the first plug, and may peak on either side of it. So a trial stands on each.
        split = (knot - _ROUGH > first) & (knot + _ROUGH < last)
        low, high, before, after = map(angle, (first, last + _ROUGH, knot - _ROUGH, knot + _ROUGH))
        shares = jnp.linspace(0, 1, _TRIALS, dtype=first.dtype)
        either = jnp.stack(
            [low, (2 * low + before) / 3, (low + 2 * before) / 3, before, after, (after + high) / 2, high]
        )
        angles = jnp.where(split, either, low + (high - low) * shares)
        places = log(2 * angles / (1 - angles**2))

        def unfinished(state: tuple[Array, Array, Trial, Trial]) -> Array:
            return (state[0] < _TRIALS) & (state[1] < MAX_STEPS) & exists

        def visit(state: tuple[Array, Array, Trial, Trial]) -> tuple[Array, Array, Trial, Trial]:
            index, steps, near, trials = state
            found, settled = self.at(places[index], near, COARSE, unfinished(state))
            here = jnp.arange(_TRIALS) == index
            return (index + settled, steps + 1, found, jax.tree.map(lambda a, b: jnp.where(here, a, b), found, trials))

        trials = jax.tree.map(lambda leaf: jnp.full(_TRIALS, leaf), self.smallest)
        start = (jnp.where(self.stratum.rock.B < 0.5, 0, 1), jnp.int32(0), near, trials)
        index, _, _, trials = lax.while_loop(unfinished, visit, start)
        return Family(trials, exists, converged & (~exists | ((index == _TRIALS) & jnp.isfinite(trials.lift.sum()))))

    def peaks(self, family: Family, support: Array) -> tuple[Peak, Trial]:
        """The highest peak, and the first that reaches the support (or else the highest again)."""
        rising = (_uphill(family.trials) >= 0).at[0].set(True).at[-1].set(False)
        gaps = jnp.arange(_TRIALS - 1)

        def climb(near: Trial, other: tuple[Array, Array], ends: Bracket, rule: Rule, active: Array) -> Any:
            def secant(place: Array, state: Any, going: Array) -> tuple[Array, Array, Array, Any]:
                found, settled = self.at(place, state[0], rule, going)
                value, (_, last, last_value, slope) = _uphill(found), state
                slope = jnp.where(jnp.isnan(last_value) | (place == last), slope, (value - last_value) / (place - last))
                return value, slope, settled, (found, *select(settled, (place, value, slope), state[1:]))

            close = tolerance(near.place, _POLISHED if rule == FINE else _ROUGH)
            return coupled_root(secant, (near, near.place, *other), *ends, close, active)

        def refine(state: tuple[Array, Peak, Trial]) -> tuple[Array, Peak, Trial]:
            pending, best, first = state
            gap, active = jnp.argmax(pending), jnp.any(pending)
            left, right = pick(family.trials, gap), pick(family.trials, gap + 1)
            up, down = jnp.maximum(_uphill(left), 0), jnp.minimum(_uphill(right), -1e-9)
            guess = right.place + log(jnp.exp(left.place - right.place) * down / (down - up) + up / (up - down))
            slope = (down - up) / (right.place - left.place)
            root, (near, *_, slope) = climb(right, (down, slope), (right.place, left.place, guess), COARSE, active)
            around = (root.x + 1, jnp.maximum(root.x - 1, family.trials.place[0] - _ROUGH), root.x)
            polished, (near, *_) = climb(near, (jnp.nan * slope, slope), around, FINE, active)
            moved = polished.x - near.place
            found = near._replace(
                place=polished.x, log_c=near.log_c_at(polished.x), lift=near.lift + near.climb * moved
            )
            binding = jnp.where(_uphill(near) == near.ascent, 0, jnp.where(_uphill(near) == near.steepness, 1, 2))
            converged = best.converged & root.converged & polished.converged
            best = select(best.at.lift > found.lift, best, Peak(found, binding, converged))
            best = best._replace(converged=converged)
            return pending & (gaps != gap), best, select(first.lift >= support, first, best.at)

        nothing = self.smallest._replace(lift=jnp.full_like(support, -jnp.inf))
        start = (rising[:-1] & ~rising[1:] & family.exists, Peak(nothing, jnp.asarray(0), jnp.asarray(True)), nothing)
        return lax.while_loop(lambda state: jnp.any(state[0]), refine, start)[1:]

    def zero(self, first: Trial, low: Trial, high: Trial, limit: Array, support: Array, active: Array) -> Any:
        """The place and start at which the lift is the support: coarsely between two trials, then finely."""

        def excess(at: Trial) -> tuple[Array, Array]:
            """The lift grows as a power of the width, so its logarithm is nearly straight."""
            gain = at.lift - first.lift
            return jnp.where(gain <= 0, -jnp.inf, log(gain / (support - first.lift))), at.climb / gain

        def solve(near: Trial, ends: Bracket, rule: Rule) -> tuple[Root, Trial]:
            def function(place: Array, near: Trial, going: Array) -> tuple[Array, Array, Array, Trial]:
                found, settled = self.at(place, near, rule, going)
                return *excess(found), settled, found

            close = tolerance(support, _POLISHED if rule == FINE else _ROUGH)
            return coupled_root(function, near, *ends, close, active)

        (below, slope), above = excess(low), excess(high)[0]
        chord = low.place + (high.place - low.place) * below / (below - above)
        guess = jnp.where(slope > 0, (low.place - below / slope + chord) / 2, high.place - self.stratum.rock.B * above)
        guess = jnp.where((guess >= low.place) & (guess < high.place), guess, high.place - 0.1)
        rough, near = solve(high, (low.place, high.place, jnp.maximum(guess, low.place)), COARSE)
        root, near = solve(near, (first.place, limit, rough.x), FINE)
        return jnp.stack([near.log_c_at(root.x), root.x]), rough.converged & root.converged


def _uphill(at: Trial) -> Array:
    """Positive where a wider block needs more support. It changes sign at either end of the family too."""
    return jnp.minimum(jnp.maximum(at.ascent, -at.headroom), at.steepness)


def _fine(point: Array, stratum: Stratum) -> Block:
    return block(stratum, point[1], point[0], FINE)


@jax.custom_jvp
def _fine_if(needed: Array, point: Array, stratum: Stratum) -> Block:
    """`_fine`, at no cost where it is not needed, unless a derivative is."""
    return only_if(needed, _FINE_BLOCK, stratum, point[1], point[0], group=_GROUP)


_fine_if.defjvp(lambda primals, tangents: jax.jvp(_fine, primals[1:], tangents[1:]))


def _peak_problem(point: Array, inputs: tuple[Stratum, Array]) -> Array:
    found = _fine(point, inputs[0])
    return jnp.stack([found.lift, found.miss, jnp.where(inputs[1] == 1, found.steepness, found.headroom)])


def peak_lift(stratum: Stratum, peak: Peak) -> Array:
    """The greatest lift in the family, with its derivatives."""
    point, binding = (jnp.stack([peak.at.log_c, peak.at.place]), jnp.stack([jnp.asarray(True), peak.binding > 0]))
    return optimal_value(_peak_problem, (stratum, peak.binding.astype(point.dtype)), point, binding, peak.at.lift)


def falling_block(stratum: Stratum, point: Array, support: Array, falls: Array) -> tuple[Array, Block]:
    """The block at a zero that was found, with its derivatives. Where none falls it is a finite stand-in."""
    point = jnp.where(falls, point, lax.stop_gradient(jnp.stack([stratum.smallest_log_c, -jnp.ones_like(support)])))

    def misfit(moved: Array) -> Array:
        found = _fine(moved, stratum)
        return jnp.where(falls, jnp.stack([found.miss, found.lift - support]), moved - point)

    solved = implicit(misfit, point)
    return solved, _fine_if(falls, solved, stratum)
