"""Blocks that move at an angle ψ from the vertical, between a flat roof and the surface.

Everything is per side, along an axis of length two. With S = σ + σt and μ = ±tan ψ, a side is fixed by its
shear stress at the top (u) and at the roof (v), where G(τ) = S(τ) − μ·τ rises by w·h from one to the other.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.roots import rising_root, select

_LARGEST_LOG = 60.0


class Loading(NamedTuple):
    rock: PowerLaw
    mu: Array
    w: Array  # the body force along the motion
    wh: Array  # times the cover along it
    support: Array
    surcharge: Array

    @property
    def R(self) -> Array:
        return self.rock.sigma_t + self.support

    @property
    def P(self) -> Array:
        """What drives a plug."""
        return self.wh + self.surcharge - self.support

    def G(self, shear: Array) -> Array:
        return self.rock.at_shear(shear)[0] - self.mu * shear

    @property
    def least_shear(self) -> Array:
        """Where G is least. The side would turn upwards at less."""
        B, steep = self.rock.B, self.mu > 0
        log_shear = log(jnp.where(steep, self.mu * self.rock.kappa * B, 1)) * B / jnp.maximum(1 - B, 1e-12)
        return jnp.where(steep, self.rock.kappa * jnp.exp(jnp.clip(log_shear, -_LARGEST_LOG, _LARGEST_LOG)), 0)

    def shear_where(self, level: Array) -> tuple[Array, Array]:
        """The τ at which G is `level`, and whether it was found. A straight envelope may have none."""
        reachable = (self.rock.B < 1) | (self.mu * self.rock.kappa < 1)
        stride = self.rock.shear(jnp.abs(level) + self.wh / 100) + self.least_shear
        root = rising_root(
            lambda x, given: given[0].G(x) - given[1], (self, level), self.least_shear, stride, reachable
        )
        return root.x, root.converged


class Block(NamedTuple):
    """Widths are horizontal."""

    base: Array  # of each side
    top: Array  # of both
    u: Array
    v: Array
    margin: Array  # not negative if the block exists; in kPa
    converged: Array


def both_sides(loading: Loading) -> Loading:
    return jax.tree.map(lambda leaf: jnp.stack([leaf, leaf]), loading)._replace(mu=jnp.stack([loading.mu, -loading.mu]))


def _plug(sides: Loading, u: Array, v: Array, margin: Array, converged: Array) -> Block:
    def integral(shear: Array) -> Array:
        return shear * sides.rock.at_shear(shear)[0] / (1 + sides.rock.B) - sides.mu * shear**2 / 2

    spread, secant = (v - u) / sides.w, jnp.sqrt(1 + sides.mu**2)
    held = (integral(v) - integral(u)) / sides.w + (sides.surcharge + sides.rock.sigma_t - sides.G(u)) * spread
    base = held / jnp.where(sides.P > 0, sides.P, 1)
    top = jnp.sum((base - spread) * secant)
    return Block(base * secant, top, u, v, jnp.minimum(jnp.min(margin), top * sides.w[0]), jnp.all(converged))


def _published_side(side: Loading) -> tuple[Array, Array, Array, Array]:
    """u and v of the candidate that dissipates less, a margin by which either exists, and convergence."""
    rock, low = side.rock, side.least_shear
    stride = rock.shear(side.R + side.wh) + low

    def top_a(v: Array, side: Loading) -> Array:
        return side.rock.shear(side.R - side.wh + side.mu * v)

    def base_b(u: Array, side: Loading) -> Array:
        return side.rock.shear(side.R + side.mu * u)

    def fold(u: Array, side: Loading) -> Array:
        slopes = [side.rock.at_shear(shear)[1] for shear in (u, base_b(u, side))]
        return (slopes[0] - 2 * side.mu) * slopes[1] + side.mu**2

    def short_b(u: Array, side: Loading) -> Array:
        return side.G(u) + side.wh - side.G(base_b(u, side))

    possible = rock.at_shear(low + stride)[1] > side.mu
    lowest, found = side.shear_where(side.G(low) + side.wh)
    margin_a = jnp.where(possible, side.R - side.wh + side.mu * lowest - rock.at_shear(low)[0], -side.wh)
    a = rising_root(lambda v, side: side.G(v) - side.G(top_a(v, side)) - side.wh, side, lowest, stride, margin_a >= 0)
    # Candidate b can have two roots where μ > 0. The larger lies beyond the fold.
    reaches = possible & (side.R + side.mu * low > rock.at_shear(low)[0] * (1 - 1e-9))
    turn = rising_root(fold, *jax.lax.stop_gradient((side, low, low + stride / 64)), reaches & (side.mu > 0))
    margin_b = jnp.where(reaches, -short_b(turn.x, side), -side.wh)
    b = rising_root(short_b, side, turn.x, stride, margin_b >= 0)

    def dissipation(u: Array, v: Array) -> Array:
        ends = [((1 - rock.B) / (1 + rock.B) * rock.at_shear(shear)[0] + rock.sigma_t) * shear for shear in (u, v)]
        return ends[1] - ends[0]

    first, second = (top_a(a.x, side), a.x), (b.x, base_b(b.x, side))
    takes_a = (margin_a >= 0) & ((margin_b < 0) | (dissipation(*first) <= dissipation(*second)))
    converged = found & a.converged & turn.converged & b.converged
    return *select(takes_a, first, second), jnp.maximum(margin_a, margin_b), converged


@jax.jit
def published(loading: Loading) -> Block:
    """The paper's block, whose variation drops the terms of its top."""
    sides = both_sides(loading)
    return _plug(sides, *jax.vmap(_published_side)(sides))


@jax.jit
def optimal_plug(loading: Loading) -> Block:
    """The plug with the true end condition, G(u) = σt + σs."""
    sides = both_sides(loading)
    levels = (sides.rock.sigma_t + sides.surcharge)[None] + jnp.stack([0 * sides.wh, sides.wh])
    (u, v), converged = jax.vmap(jax.vmap(Loading.shear_where), (None, 0))(sides, levels)
    return _plug(sides, u, v, jnp.where(v > u, sides.P, -sides.wh), converged)


@jax.jit
def buried_arch(loading: Loading) -> Block:
    """The arch with no shear at its apex, whose sides end at a common G."""

    def surplus(level: Array, sides: Loading) -> Array:
        v, _ = jax.vmap(Loading.shear_where, (0, None))(sides, level)
        return jnp.sum(v * (level - sides.R - sides.rock.at_shear(v)[0] / (1 + sides.rock.B) + sides.mu * v / 2))

    sides = both_sides(loading)
    lowest = jnp.min(sides.G(sides.least_shear))
    possible = loading.R - lowest < loading.wh  # since its G exceeds R
    level = rising_root(surplus, sides, loading.R, loading.R / loading.rock.B + loading.wh / 100, possible)
    v, found = jax.vmap(Loading.shear_where, (0, None))(sides, level.x)
    margin = jnp.where(possible, loading.wh - level.x + lowest, -loading.wh)
    return Block(
        v * jnp.sqrt(1 + sides.mu**2) / sides.w, 0 * margin, 0 * v, v, margin, level.converged & jnp.all(found)
    )
