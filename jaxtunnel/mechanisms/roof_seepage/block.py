"""One trial block: the Euler-Lagrange curve that ends at a given foot, and its work equation.

y is measured down from the crown. A block is labelled by the `place` of its foot. Its start is described
by `log_c`: were the side f = c·(x − l)^m with m = 1/B, as it is under a uniform effective weight, that
would fix the apex of an arch, or the top half-width l of a plug. The true side must then meet the foot.
"""

from dataclasses import dataclass, field
from functools import cache, partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.seepage import Seepage
from jaxtunnel.numerics.elementary import log, power
from jaxtunnel.numerics.runge_kutta import integrate, trajectory
from jaxtunnel.numerics.trigonometry import arctan

COARSE = 4  # Runge-Kutta steps that find the way
FINE = 24  # and that give the answer: exact in dry ground, 1e-6 as a rule, and 6e-5 at worst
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


class Side(NamedTuple):
    """The state along the side, from its start."""

    shear: Array
    rise: Array  # f, less its value at the start
    work: Array
    area: Array  # ∫x·f′ dx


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


@cache
def side_mesh(steps: int) -> np.ndarray:
    """Shares of the side's width, crowded at the start, where f′ is a fractional power, and at the tunnel."""
    s = np.linspace(0, 1, steps + 1)
    return s**2 * (6 - 8 * s + 3 * s**2) if steps == COARSE else s**3 * (20 - 45 * s + 36 * s**2 - 10 * s**3)


def mesh_weights(rock: PowerLaw, steps: int) -> Array:
    """Factors that make the mesh integrate x^(m−1) and x^m exactly, as a dry side calls for."""
    mesh, m = side_mesh(steps), 1 / rock.B
    points = np.concatenate([mesh[1:], (mesh[1:] + mesh[:-1]) / 2])
    weights = np.concatenate([np.diff(mesh) + np.append(np.diff(mesh)[1:], 0), 4 * np.diff(mesh)]) / 6
    values = weights.astype(m.dtype) * jnp.exp((m - 1) * np.log(points).astype(m.dtype))
    first = jnp.sum(values) + jnp.where(rock.B == 1, float(mesh[1]) / 6, 0)
    return 1 / jnp.stack([m * first, (m + 1) * jnp.sum(values * points.astype(m.dtype))])


def _start(stratum: Stratum, foot: Foot, log_c: Array) -> tuple[Array, Array, Array]:
    """The side's rise and its width, and the logarithm of the rise of an arch on this foot."""
    log_arch, room = log_c + log(foot.x) / stratum.rock.B, stratum.thickness + foot.drop
    spare = log_arch - log(room)
    plug = spare > 0
    shrunk = jnp.exp(jnp.where(plug, -stratum.rock.B * spare, spare))
    return room * jnp.where(plug, 1, shrunk), foot.x * jnp.where(plug, shrunk, 1), log_arch


def _follow(stratum: Stratum, foot: Foot, rise: Array, width: Array, weights: Array, march: partial[Side]) -> Side:
    """dτ/dx = γ − ∂u/∂y and df/dx = cot φ(τ). The work is integrated by parts, which spares u itself."""
    rock, top, level = stratum.rock, foot.x - width, stratum.base + foot.drop - rise
    compliance, exponent, flattest = 1 / rock.kappa, 1 / rock.B - 1, 1 / (rock.kappa * rock.B)

    @partial(jax.checkpoint, prevent_cse=False)  # a gradient would otherwise store more than the cache holds
    def rates(share: Array, side: Side) -> Side:
        out = share * width
        u_x, u_y = stratum.water.gradient(top + out, level + side.rise)
        weight, slope = stratum.unit_weight - u_y, flattest * power(side.shear * compliance, exponent)
        moment = slope * (top * weights[0] + out * weights[1])
        work = weight * moment - (1 - rock.B) * side.shear * slope * weights[1] - (top + out) * u_x
        return Side(width * weight, width * slope * weights[0], width * work, width * moment)

    return march(rates, Side(*[jnp.zeros_like(width)] * 4))


def block(stratum: Stratum, place: Array, log_c: Array, weights: Array, steps: int) -> Block:
    foot, water, rock = stratum.foot(place), stratum.water, stratum.rock
    rise, width, log_arch = _start(stratum, foot, log_c)
    side = _follow(stratum, foot, rise, width, weights, partial(integrate, mesh=side_mesh(steps)))
    top, (excess, slope) = foot.x - width, rock.at_shear(side.shear)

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


@partial(jax.jit, static_argnames="steps")
def trial(stratum: Stratum, place: Array, log_c: Array, weights: Array, steps: int) -> Trial:
    found, change = jax.jvp(lambda c: block(stratum, place, c, weights, steps), (log_c,), (jnp.ones_like(log_c),))
    step = -found.miss / change.miss
    closed = jax.tree.map(lambda value, rate: value + step * rate, found, change)
    foot, width = stratum.foot(place), stratum.rock.B * (stratum.foot(place).x - found.top_half_width)
    # How the start must move to follow the foot. A plug's top has no strength, so widening it gains σt.
    follow = (foot.slope - closed.slope) / (found.rise * change.miss)
    margin = closed.margin + jnp.where(found.top_half_width > 0, stratum.rock.sigma_t * follow * width, 0)
    drift = foot.x * foot.stretch * (follow - 1 / width + foot.slope / found.rise)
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
    foot, steps = stratum.foot(place), 2 * FINE
    rise, width, _ = _start(stratum, foot, log_c)
    side = _follow(
        stratum, foot, rise, width, mesh_weights(stratum.rock, steps), partial(trajectory, mesh=side_mesh(steps))
    )
    return foot.x + width * (side_mesh(steps).astype(width.dtype) - 1), stratum.base + foot.drop - rise + side.rise
