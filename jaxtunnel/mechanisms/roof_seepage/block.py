"""One trial block: the Euler-Lagrange curve that ends at a given foot, and its work equation.

y is measured down from the crown. A block is labelled by the `place` of its foot. Its start is described
by `log_c`: were the side f = c·(x − l)^m with m = 1/B, as it is under a uniform effective weight, that
would fix the apex of an arch, or the top half-width l of a plug. The true side must then meet the foot.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.seepage import Seepage
from jaxtunnel.mechanisms.roof_seepage.side import Ends, Rule, follow
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.trigonometry import arctan

COARSE = Rule(6, 1, 0.9)  # finds the way
FINE = Rule(12, 3, 0.9)  # gives the answer: exact in dry ground, 1e-6 as a rule, and 1e-4 for tall blocks
_DRAWN = Rule(47, 3, 0.9)
_SMALL_SLOPE = 0.01  # below this a series for the circle's segment keeps more digits than its formula
_LONGEST_PREDICTION = 0.5  # in the place


class Foot(NamedTuple):
    x: Array
    drop: Array  # below the roof's top
    slope: Array
    hollow: Array  # ∫x·roof′ dx
    stretch: Array  # d(ln x)/d(place)


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Stratum:
    """A layer, with the roof under it: the tunnel, or the flat top of a plug that has fallen from below."""

    rock: PowerLaw
    unit_weight: Array
    water: Seepage
    base: Array  # the level of the roof's top
    thickness: Array  # above that
    size: Array  # the tunnel's radius, or the flat roof's half-width
    flat: bool = field(metadata={"static": True})
    buried: bool = field(metadata={"static": True})  # its top may be an interface, along which u varies
    tunnel_water: bool = field(metadata={"static": True})

    def foot(self, place: Array) -> Foot:
        """On the tunnel a place is the logarithm of the roof's slope, and on a flat roof that of x/size."""
        t, zero = jnp.exp(place), jnp.zeros_like(place)
        if self.flat:
            return Foot(self.size * t, zero, zero, zero, zero + 1)
        secant = jnp.sqrt(1 + t**2)
        series = t**3 * (2 / 3 - 4 / 5 * t**2 + 6 / 7 * t**4)
        segment = jnp.where(t < _SMALL_SLOPE, series, arctan(t) - t / secant**2)
        x = self.size * t / secant
        return Foot(x, x * t / (1 + secant), t, self.size**2 * segment / 2, 1 / secant**2)

    @property
    def smallest_pressure(self) -> Array:
        """The support that a block of no size needs."""
        u = self.water.pressure(jnp.zeros_like(self.base), self.base) if self.flat else self.water.crown_pressure
        return (0 if self.tunnel_water else u) - self.rock.sigma_t

    @property
    def smallest_log_c(self) -> Array:
        weight = self.unit_weight - self.water.gradient(jnp.zeros_like(self.base), self.base)[1]
        return log(weight / self.rock.kappa) / self.rock.B - log(weight)


class Block(NamedTuple):
    lift: Array  # Ω/L at no support, less the `smallest_pressure`
    miss: Array  # ln(the side's rise / the rise that would meet the foot)
    steepness: Array  # ln(f′/roof′) at the foot, where the side must cut the roof from above
    headroom: Array  # ln(the rise of an arch / the roof's drop): an apex must not lie below the crown
    margin: Array  # what ground added at the foot needs beyond the block's own pressure: σ + u − τ·roof′ − Ω/L
    shear: Array
    slope: Array  # f′ at the foot
    rise: Array
    top_half_width: Array
    weight: Array


class Trial(NamedTuple):
    """A block after one Newton step on its start, with the rates at which it changes along the family."""

    place: Array
    log_c: Array
    error: Array  # the size of that step
    drift: Array  # d(log_c)/d(place)
    climb: Array  # d(lift)/d(place)
    ascent: Array  # the same, scaled to order one
    lift: Array
    steepness: Array
    headroom: Array

    def log_c_at(self, place: Array) -> Array:
        return self.log_c + self.drift * jnp.clip(place - self.place, -_LONGEST_PREDICTION, _LONGEST_PREDICTION)


def _ends(stratum: Stratum, foot: Foot, log_c: Array) -> tuple[Ends, Array]:
    """Where the side starts, and the logarithm of the rise of an arch on this foot."""
    log_arch, room = log_c + log(foot.x) / stratum.rock.B, stratum.thickness + foot.drop
    spare = log_arch - log(room)
    plug = spare > 0
    shrunk = jnp.exp(jnp.where(plug, -stratum.rock.B * spare, spare))
    rise, width = room * jnp.where(plug, 1, shrunk), foot.x * jnp.where(plug, shrunk, 1)
    return Ends(foot.x - width, stratum.base + foot.drop - rise, width, rise), log_arch


def block(stratum: Stratum, place: Array, log_c: Array, rule: Rule) -> Block:
    foot, water, rock = stratum.foot(place), stratum.water, stratum.rock
    ends, log_arch = _ends(stratum, foot, log_c)
    side = follow(rock, stratum.unit_weight, water, ends, rule)
    top, rise, (excess, slope) = ends.top, ends.rise, rock.at_shear(side.shear)

    work = side.work - stratum.unit_weight * foot.hollow + rock.sigma_t * top
    if stratum.buried:
        work -= water.moment(top, stratum.base - stratum.thickness)
    gained = water.water_unit_weight * foot.drop  # u at the foot, less u under the apex
    if stratum.flat:
        gained = water.pressure(foot.x, stratum.base) - water.pressure(jnp.zeros_like(top), stratum.base)
    elif stratum.tunnel_water:
        work, gained = work + water.water_unit_weight * foot.hollow, 0 * gained
    return Block(
        lift=work / foot.x + gained,
        miss=log(side.rise / rise),
        steepness=log(slope) - place,
        headroom=log_arch - log(jnp.where(stratum.flat, 1, foot.drop)),
        margin=excess - side.shear * foot.slope - work / foot.x,
        shear=side.shear,
        slope=slope,
        rise=rise,
        top_half_width=top,
        weight=2 * stratum.unit_weight * (side.area - foot.hollow),
    )


def trial(stratum: Stratum, place: Array, log_c: Array, rule: Rule) -> Trial:
    found, rates = jax.linearize(lambda place, log_c: block(stratum, place, log_c, rule), place, log_c)
    one, zero = jnp.ones_like(place), jnp.zeros_like(place)
    change = rates(zero, one)
    step, drift = -found.miss / change.miss, -rates(one, zero).miss / change.miss
    closed = jax.tree.map(lambda value, rate: value + step * rate, found, change)
    foot, width = stratum.foot(place), stratum.rock.B * (stratum.foot(place).x - found.top_half_width)
    # How fast a plug's top widens as its foot moves out. The top has no strength, so that gains σt.
    widening = 1 + width * (drift / (foot.x * foot.stretch) - foot.slope / found.rise)
    margin = closed.margin + jnp.where(found.top_half_width > 0, stratum.rock.sigma_t * widening, 0)
    ascent = margin / (found.shear * found.slope)
    log_c += step / jnp.sqrt(1 + step**2)  # a long step could drop the apex into the tunnel
    return Trial(
        place,
        log_c,
        jnp.abs(step),
        drift,
        margin * foot.stretch,
        ascent,
        closed.lift,
        closed.steepness,
        closed.headroom,
    )


def side_points(stratum: Stratum, place: Array, log_c: Array) -> tuple[Array, Array]:
    """The side, from its start to its foot."""
    ends, _ = _ends(stratum, stratum.foot(place), log_c)
    side = follow(stratum.rock, stratum.unit_weight, stratum.water, ends, _DRAWN)
    out, down = (jnp.pad(v, 1, constant_values=(0, 1)) for v in (_DRAWN.shares(place), _DRAWN.running(side.slopes)))
    return ends.top + ends.width * out, ends.level + ends.rise * down
