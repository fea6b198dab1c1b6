"""The side of a block, which obeys dτ/dx = γ − ∂u/∂y and df/dx = cot φ(τ), with τ = 0 at its start.

τ depends on the curve only through ∂u/∂y, which varies slowly. So Picard's iteration converges in a few passes: take
τ along a curve, and from that the slopes of a better curve. Each pass takes all the nodes of a Gauss rule at once.
The first curve is that of dry ground, f ∝ x^m with m = 1/B.
"""

from functools import cache
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from numpy.polynomial import Polynomial

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.seepage import Seepage
from jaxtunnel.numerics.elementary import power, stored
from jaxtunnel.numerics.quadrature import gauss_legendre, running_integrals


class Rule(NamedTuple):
    """Gauss nodes in s. The share of the side's width starts as s², since f′ starts as a fractional power."""

    nodes: int
    passes: int
    crowding: float  # from 0 to 1, at the foot, where a tall side feels the tunnel's drain

    def shares(self, like: Array) -> np.ndarray:
        """The nodes, along a new first axis."""
        return table(self)[0].astype(like.dtype).reshape(-1, *[1] * like.ndim)

    def whole(self, values: Array) -> Array:
        """The integral over all the shares."""
        return jnp.tensordot(table(self)[1].astype(values.dtype), values, 1, precision="highest")

    def running(self, values: Array) -> Array:
        """The integral up to each node."""
        return jnp.tensordot(table(self)[2].astype(values.dtype), values, 1, precision="highest")


@cache
def table(rule: Rule) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The shares at the nodes, their weights, and the weights of the integral up to each."""
    s, weights = gauss_legendre(rule.nodes)
    share = Polynomial([0, 0, 1]) + rule.crowding * Polynomial([0, 0, 5, -8, 3])
    stretch = share.deriv()(s)
    return share(s), stretch * weights, stretch * running_integrals(rule.nodes)


class DrySide(NamedTuple):
    """The side in dry ground, scaled to a width and a rise of 1, with factors that make a rule exact for it."""

    slopes: Array
    of_slope: Array  # multiplies the integral of what grows like f′
    of_rise: Array  # and of what grows like f

    @classmethod
    def of(cls, rock: PowerLaw, rule: Rule) -> "DrySide":
        shares, m = rule.shares(rock.B), 1 / rock.B
        slopes = m[None] * jnp.exp((m[None] - 1) * np.log(shares))
        return cls(slopes, 1 / rule.whole(slopes), m / (m + 1) / rule.whole(shares * slopes))


class Ends(NamedTuple):
    """Where a side is meant to run: from (top, level), out by `width` and down by `rise`."""

    top: Array
    level: Array
    width: Array
    rise: Array


class Side(NamedTuple):
    shear: Array  # τ at the foot
    rise: Array  # that the slopes add up to
    work: Array  # ∫[(γ − ∂u/∂y)·x·f′ − x·∂u/∂x − (H − σt)] dx
    area: Array  # ∫x·f′ dx
    slopes: Array  # at the nodes, scaled as a `DrySide` has them


def follow(rock: PowerLaw, unit_weight: Array, water: Seepage, ends: Ends, rule: Rule) -> Side:
    """The side between these ends. It is a true one only if its own rise comes out as theirs.

    The work is integrated by parts, which spares u itself. It is that of the last curve, with H − σt written as
    τ·f′ − (σ + σt). That is stationary in both the curve and τ, so their errors count only at second order.
    """
    shares, dry = rule.shares(ends.width), DrySide.of(rock, rule)
    # Each of these gains an axis, to stand beside the nodes. So a batch may be given whole: see `cases_last`.
    rock, unit_weight, water, ends, of_slope, of_rise = jax.tree.map(
        lambda leaf: leaf[None], (rock, unit_weight, water, jax.tree.map(stored, ends), dry.of_slope, dry.of_rise)
    )
    out, steepness = ends.width * shares, ends.rise / ends.width
    arm = of_slope * ends.top + of_rise * out

    def improve(drops: Array, slopes: Array) -> Side:
        u_x, u_y = water.gradient(ends.top + out, ends.level + ends.rise * drops)
        weight = unit_weight - u_y
        shear = ends.width * rule.running(weight)
        cot_phi = power(shear * (1 / rock.kappa), 1 / rock.B - 1) * (1 / (rock.kappa * rock.B))
        mean_slope, slope = dry.of_slope * rule.whole(cot_phi), steepness * slopes
        work = weight * arm * slope - of_rise * shear * (slope - rock.B * cot_phi) - (ends.top + out) * u_x
        better = cot_phi * (1 / mean_slope)[None]
        totals = rule.whole(weight), mean_slope, rule.whole(work), rule.whole(steepness * arm * better)
        foot_shear, rise, whole_work, area = (ends.width[0] * total for total in totals)
        return Side(foot_shear, rise, whole_work, area, better)

    side = improve(rock.B * shares * dry.slopes, dry.slopes)
    for _ in range(rule.passes - 1):
        side = improve(rule.running(side.slopes), side.slopes)
    return side
