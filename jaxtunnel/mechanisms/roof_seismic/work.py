"""The width at which a block's net work is zero, under one loading. The symbols are those of `loading`.

Across the motion, a side widens the block by Δ = (v − u)/w, and the work equation gives its part of the base:

    base = ([τ·S/(1 + B) − μ·τ²/2]ᵤᵛ/w + (σs + σt − G(u))·Δ)/P

G(v) − G(u) = w·h is one condition on u and v. The blocks below differ in the second.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.mechanisms.roof_seismic.loading import Loading, both_sides
from jaxtunnel.numerics.roots import rising_root, select


class LeaningBlock(NamedTuple):
    """Widths are horizontal."""

    base: Array  # of each side
    top: Array  # of both
    u: Array
    v: Array
    margin: Array  # not negative if the block exists; in kPa
    converged: Array


def _plug(sides: Loading, u: Array, v: Array, margin: Array, converged: Array) -> LeaningBlock:
    """The block that reaches the surface, with these shear stresses at the ends of its sides."""

    def integral(shear: Array) -> Array:
        return shear * sides.S(shear) / (1 + sides.rock.B) - sides.mu * shear**2 / 2

    spread, secant = (v - u) / sides.w, jnp.sqrt(1 + sides.mu**2)
    held = (integral(v) - integral(u)) / sides.w + (sides.surcharge + sides.rock.sigma_t - sides.G(u)) * spread
    base = held / jnp.where(sides.P > 0, sides.P, 1)
    top = jnp.sum((base - spread) * secant)
    return LeaningBlock(base * secant, top, u, v, jnp.minimum(jnp.min(margin), top * sides.w[0]), jnp.all(converged))


@jax.jit
def optimal_plug(loading: Loading) -> LeaningBlock:
    """The plug with the true end condition, G(u) = σt + σs."""
    sides = both_sides(loading)
    levels = (sides.rock.sigma_t + sides.surcharge)[None] + jnp.stack([0 * sides.wh, sides.wh])
    (u, v), converged = jax.vmap(jax.vmap(Loading.shear_where), (None, 0))(sides, levels)
    return _plug(sides, u, v, jnp.where(v > u, sides.P, -sides.wh), converged)


@jax.jit
def buried_arch(loading: Loading) -> LeaningBlock:
    """The arch with no shear at its apex, whose sides end at a common G. It must fit under the surface."""

    def net_work(level: Array, sides: Loading) -> Array:
        """Times w, for sides that end at G = level."""
        v, _ = jax.vmap(Loading.shear_where, (0, None))(sides, level)
        return jnp.sum(v * (level - sides.R - sides.S(v) / (1 + sides.rock.B) + sides.mu * v / 2))

    sides = both_sides(loading)
    lowest = jnp.min(sides.G(sides.least_shear))
    possible = loading.R - lowest < loading.wh  # since its G exceeds R
    level = rising_root(net_work, sides, loading.R, loading.R / loading.rock.B + loading.wh / 100, possible)
    v, found = jax.vmap(Loading.shear_where, (0, None))(sides, level.x)
    margin = jnp.where(possible, loading.wh - level.x + lowest, -loading.wh)
    base = v * jnp.sqrt(1 + sides.mu**2) / sides.w
    return LeaningBlock(base, 0 * margin, 0 * v, v, margin, level.converged & jnp.all(found))


@jax.jit
def published_plug(loading: Loading) -> LeaningBlock:
    """The paper's block, whose variation drops the terms of its top."""
    sides = both_sides(loading)
    return _plug(sides, *jax.vmap(_published_side)(sides))


def _published_side(side: Loading) -> tuple[Array, Array, Array, Array]:
    """u and v of the candidate that dissipates less, a margin by which either exists, and convergence.

    Candidate a has S(u) = R − w·h + μ·v, and candidate b has S(v) = R + μ·u. The choice is that of eqs 47 and 48.
    """
    rock, low = side.rock, side.least_shear
    stride = rock.shear(side.R + side.wh) + low

    def u_of_a(v: Array, side: Loading) -> Array:
        return side.rock.shear(side.R - side.wh + side.mu * v)

    def v_of_b(u: Array, side: Loading) -> Array:
        return side.rock.shear(side.R + side.mu * u)

    def miss_of_a(v: Array, side: Loading) -> Array:
        return side.G(v) - side.G(u_of_a(v, side)) - side.wh

    def miss_of_b(u: Array, side: Loading) -> Array:
        return side.G(u) + side.wh - side.G(v_of_b(u, side))

    def fold(u: Array, side: Loading) -> Array:
        """Zero where `miss_of_b` is least."""
        return (side.cot_phi(u) - 2 * side.mu) * side.cot_phi(v_of_b(u, side)) + side.mu**2

    def dissipation(u: Array, v: Array) -> Array:
        """Times w."""
        at_top, at_roof = (((1 - rock.B) / (1 + rock.B) * side.S(shear) + rock.sigma_t) * shear for shear in (u, v))
        return at_roof - at_top

    possible = side.cot_phi(low + stride) > side.mu
    lowest, found = side.shear_where(side.G(low) + side.wh)
    margin_a = jnp.where(possible, side.R - side.wh + side.mu * lowest - side.S(low), -side.wh)
    a = rising_root(miss_of_a, side, lowest, stride, margin_a >= 0)
    # Candidate b can have two roots where μ > 0. The larger lies beyond the fold.
    reaches = possible & (side.R + side.mu * low > side.S(low) * (1 - 1e-9))
    turn = rising_root(fold, *jax.lax.stop_gradient((side, low, low + stride / 64)), reaches & (side.mu > 0))
    margin_b = jnp.where(reaches, -miss_of_b(turn.x, side), -side.wh)
    b = rising_root(miss_of_b, side, turn.x, stride, margin_b >= 0)

    first, second = (u_of_a(a.x, side), a.x), (b.x, v_of_b(b.x, side))
    takes_a = (margin_a >= 0) & ((margin_b < 0) | (dissipation(*first) <= dissipation(*second)))
    converged = found & a.converged & turn.converged & b.converged
    return *select(takes_a, first, second), jnp.maximum(margin_a, margin_b), converged


def wedge(loading: Loading, cover: Array) -> LeaningBlock:
    """Straight sides at φ to the vertical, in ground with a straight envelope: half the base is cover·(u + v)/(2·P)."""
    rock, both = loading.rock, jnp.ones(2, cover.dtype)
    u, v = (rock.kappa * (rock.sigma_t + loading.surcharge + weight) * both for weight in (0, loading.wh))
    base = cover * (u + v) / 2 / jnp.where(loading.P > 0, loading.P, 1)
    top = jnp.sum(base) - 2 * cover * rock.kappa
    return LeaningBlock(base, top, u, v, top, jnp.asarray(True))
