"""Where a side meets the tunnel, the narrowest top with which a block falls, and the least cover that closes it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.flags import Regime
from jaxtunnel.mechanisms.roof_settlement.side import Curve, lower_thickness, side_from
from jaxtunnel.mechanisms.roof_settlement.work import balance
from jaxtunnel.numerics.elementary import power, safe_sqrt, tolerance
from jaxtunnel.numerics.fixed_point import highest_fixed_point
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import newton_root
from jaxtunnel.numerics.traversal import first_zero

# Trials, as shares of the radius. They only bracket the first of two zeros, so no result depends on their values.
_TOPS = np.linspace(0, 1, 13)
_WIDENINGS = np.append([1e-3, 0.01, 0.04], _TOPS[1:])
_TOLERANCE = 1e-10  # of the radius
_GRAZE_TOLERANCE = 1e-5  # likewise; the overlap errs by its square
_LAST_NEWTON_STEP = 1e-8  # likewise
_MISS_PENALTY = 1e3  # times γ and the overlap, which stands in for the shortfall of a side that misses


class SettledBlock(NamedTuple):
    shortfall: Array  # the net work over the base's half-width: positive if the block falls
    overlap: Array  # how far the side would pass into the tunnel: negative if it misses
    side: tuple[Curve, ...]
    base: Array  # its half-width
    weight: Array


class Fall(NamedTuple):
    block: SettledBlock  # NaN if none falls
    regime: Array
    converged: Array


class _Zero(NamedTuple):
    share: Array
    exists: Array
    converged: Array


class _Meeting(NamedTuple):
    """The side's last curve, and the tunnel."""

    curve: Curve
    radius: Array
    cover: Array

    def overlap(self, x: Array) -> Array:
        """How far the curve lies below the tunnel's roof."""
        return self.overlap_and_slope(x)[0]

    def overlap_and_slope(self, x: Array) -> tuple[Array, Array]:
        point, over_axis = self.curve.at(x), safe_sqrt(self.radius**2 - x**2)
        return point.depth - self.cover - self.radius + over_axis, point.slope - x / over_axis


def _base(meeting: _Meeting) -> tuple[Array, Array]:
    """Where the curve first meets the tunnel, or else comes nearest to it, and their greatest overlap."""

    def parallel(share: Array) -> Array:
        """The share of the radius at which the roof has the slope that the curve has here."""
        slope = fixed.curve.at(share * fixed.radius).slope
        return slope / jnp.sqrt(1 + slope**2)

    fixed = lax.stop_gradient(meeting)
    start, one = jnp.minimum(fixed.curve.x / fixed.radius, 1), jnp.ones_like(fixed.radius)
    touching = highest_fixed_point(parallel, start, one, _GRAZE_TOLERANCE)
    graze = fixed.radius * touching.x
    overlap, close = fixed.overlap(graze), tolerance(one, _LAST_NEWTON_STEP) * fixed.radius
    hits = (overlap > 0) & (start < 1)
    root = newton_root(fixed.overlap_and_slope, fixed.curve.x, graze, (fixed.curve.x + graze) / 2, close, hits)
    x = jnp.where(hits, root.x, graze)
    base = implicit(lambda z: jnp.where(hits, meeting.overlap(z), z - x), x)
    return base, jnp.where(root.converged, overlap, jnp.nan)


@jax.jit
def _block(case: Case, top: Array, cover: Array) -> SettledBlock:
    side = side_from(case, top, cover)
    base, overlap = _base(_Meeting(side[-1], case.radius, cover))
    half = balance(case, side, base, cover)
    return SettledBlock(
        half.net_work / jnp.maximum(base, _TOLERANCE * case.radius), overlap, side, base, 2 * half.weight
    )


def _first_zero(case: Case, family: Callable[[Case, Array], SettledBlock], trials: np.ndarray, active: Any) -> _Zero:
    """The first block of a family whose net work is zero."""
    fixed = lax.stop_gradient(case)

    def penalty(block: SettledBlock) -> Array:
        return fixed.layers[-1].unit_weight * block.overlap * _MISS_PENALTY

    def shortfall(share: Array) -> Array:
        block = family(fixed, share)
        return jnp.minimum(block.shortfall, penalty(block))

    root, exists = first_zero(
        shortfall, jnp.asarray(trials, case.radius.dtype), tolerance(case.radius, _TOLERANCE), active
    )
    there = family(fixed, root.x)
    exists &= jnp.abs(there.shortfall) < penalty(there)  # or else the side has only just reached the tunnel
    share = implicit(lambda x: jnp.where(exists, family(case, x).shortfall, x - root.x), root.x)
    return _Zero(share, exists, root.converged)


def first_to_fall(case: Case) -> Fall:
    """The block with the narrowest top."""
    narrowest = _block(*lax.stop_gradient((case, 0 * case.cover, case.cover)))
    misses, deep = narrowest.overlap < 0, narrowest.shortfall > 0
    share, falls, converged = _first_zero(case, lambda c, x: _block(c, x * c.radius, c.cover), _TOPS, ~misses & ~deep)
    regime = jnp.select([misses, deep, falls], [Regime.NO_BLOCK, Regime.DEEP, Regime.SHALLOW], Regime.STABLE)
    block = _block(case, jnp.where(falls, share * case.radius, 0), case.cover)
    converged &= ~jnp.isnan(narrowest.shortfall + narrowest.overlap)
    return Fall(jax.tree.map(lambda leaf: jnp.where(falls, leaf, jnp.nan), block), regime, converged)


def critical_cover(case: Case) -> tuple[Array, Array]:
    """The least cover at which a block with no top falls, and whether the search converged."""

    def cover(case: Case, share: Array) -> Array:
        """That at which a side from the centre line widens by this share of the radius in the top layer."""
        upper = Curve.of(case.layers[0], share, share)
        depth = jnp.exp(upper.log_k) * power(share * case.radius, upper.m) + lower_thickness(case) + case.radius
        lost = 2 * jnp.pi * case.radius * case.convergence * case.tan_beta  # the trough's depth times the axis's
        return (depth + jnp.sqrt(depth**2 + 4 * lost)) / 2 - case.radius

    share, exists, converged = _first_zero(case, lambda c, x: _block(c, 0 * x, cover(c, x)), _WIDENINGS, True)
    return jnp.where(exists, cover(case, share), jnp.nan), converged
