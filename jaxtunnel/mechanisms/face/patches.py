"""The families of blocks that compete in real ground, and the variables that pick one block from a family.

A block covers a patch of the face between two horizontal chords, and is cut off flat at the top of some layer, or by
the ground's surface. Its variables are, in order:

- the spin a/h and the logarithm of d/h, for a patch of height a whose middle is h under the axis and d ahead of it;
- the shares trimmed from the patch's top and bottom, of the angle that the layer there takes up on the rim;
- if an envelope is curved, ln u for each layer, and the coefficients by which ln u varies over the surface. Here u
  is no pore pressure, but the envelope's measure of the normal stress, which fixes φ. Any choice is admissible.
"""

from functools import cache
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.mechanisms.face.block import typical_stress
from jaxtunnel.mechanisms.face.site import Site, Straight
from jaxtunnel.numerics.ascent import Box
from jaxtunnel.numerics.elementary import log, stored
from jaxtunnel.numerics.trigonometry import arctan, sin_versin

_THINNEST = 1e-6  # of a layer's part of the face: less is rounding error
_MOST_TRIMMED = 0.85  # a smaller patch gains little on one of no size
_SPINS = 0.01, 1.98  # from as good as a translation, to an axis level with the patch's top
_STEEPNESS = -6.0, 3.0  # ln(d/h)
_STRESS_SHAPE = 1.2, 0.3, 0.6, 0.4, 0.1, 0.3, -0.3, 0.2  # to start from: about the optimum in weak Hoek-Brown rock
_STRESS_TERMS = len(_STRESS_SHAPE)

# Starts, as changes to the first four variables of the block that suits uniform ground. The second is a tall block,
# which may reach weak ground or the surface. The others cover the lower and the upper part of their patch.
_CHANGES = np.array([[0, 0, 0, 0], [-0.2, 0.7, 0, 0], [0.1, -0.1, 0.4, 0], [-0.4, 0, 0, 0.4]])
STARTS = len(_CHANGES)


class Family(NamedTuple):
    """Three layers, by their index."""

    upper: Array  # holds the patch's top
    lower: Array  # holds its bottom
    cut: Array  # the block ends at this layer's top, which for layer 0 is the ground's surface


class Block(NamedTuple):
    family: Family
    top_angle: Array  # of the patch's top, around the rim from the invert
    bottom_angle: Array
    top: Array
    bottom: Array
    yO: Array  # the height of the axis of rotation
    d: Array  # its distance behind the face
    stress: Array  # the variables that describe u. It is empty if every envelope is straight


@cache
def _every_family(layers: int) -> np.ndarray:
    return np.array(
        [(upper, lower, cut) for lower in range(layers) for upper in range(lower + 1) for cut in range(upper + 1)]
    ).T


def in_face(site: Site) -> Array:
    """For each layer, whether the face has part of it."""
    return jnp.minimum(site.tops, 0.5) - jnp.maximum(site.bases, -0.5) > _THINNEST


def _worth_cutting(site: Site) -> Array:
    """For each layer, whether to end a block at its top. Ground above that dissipates no more only adds weight."""
    index = np.arange(len(site.tops))
    above = jnp.max(jnp.where(site.present[None] & (index[None] < index[:, None]), index[None], -1), axis=1)
    stronger = site.strength.sigma_t[above] > site.strength.sigma_t if isinstance(site.strength, Straight) else True
    return (index == 0) | (site.present & (above >= 0) & stronger)


def families(site: Site) -> tuple[Family, Array]:
    """Every family that so many layers could have, and whether this site has it."""
    upper, lower, cut = _every_family(len(site.tops))
    exists = in_face(site)[upper] & in_face(site)[lower] & _worth_cutting(site)[cut]
    return Family(*(jnp.asarray(index, jnp.int32) for index in (upper, lower, cut))), exists


def next_cut_below(site: Site, family: Family) -> Array:
    """The height of the next lower cut. A block that stays under it is in that cut's family too."""
    index = np.arange(len(site.tops))
    return jnp.max(
        jnp.where(_worth_cutting(site) & (index > family.cut) & (index <= family.upper), site.tops, -jnp.inf)
    )


def rim_angle(y: Array) -> Array:
    """From the invert round to the height y, which may be outside the face."""
    inside = jnp.abs(y) < 0.5
    safe = jnp.where(inside, y, 0)
    return jnp.where(inside, 2 * arctan(jnp.sqrt((0.5 + safe) / (0.5 - safe))), jnp.where(y > 0, jnp.pi, 0))


def block_at(site: Site, family: Family, point: Array, centre: Array | None = None) -> Block:
    """A given `centre`, (yO, d), takes the place of the first two variables."""
    tops, bases = rim_angle(site.tops), rim_angle(site.bases)
    low = stored(bases[family.lower] + point[3] * (tops[family.lower] - bases[family.lower]))
    floor = jnp.where(family.upper == family.lower, low, bases[family.upper])
    high = stored(tops[family.upper] - point[2] * (tops[family.upper] - floor))
    top, bottom = stored(sin_versin(jnp.stack([high, low]))[1] / 2 - 0.5)
    if centre is None:
        h = (top - bottom) / point[0]
        centre = jnp.stack([(top + bottom) / 2 + h, h * jnp.exp(point[1])])
    yO, d = stored(centre)
    return Block(family, high, low, top, bottom, yO, d, point[4:])


def stress_measure(block: Block, across: np.ndarray, left: Array) -> Array:
    """u, by layer and streamline. `across` runs from −1 at the block's top to 1 at its bottom, in a section whose
    depth is the share `left` of the patch's."""
    levels, shape = block.stress[:-_STRESS_TERMS], block.stress[-_STRESS_TERMS:]
    gone = 1 - left
    even = shape[0] * log(left) + shape[1] * gone + across**2 * (shape[2] * left + shape[3] * gone)
    odd = left * (shape[4] + shape[5] * gone + shape[6] * across**2) + shape[7] * gone**2
    varied = even + across * odd
    return jnp.exp(levels)[:, None] * jnp.exp(varied)[None]


def typical_weight(site: Site, family: Family) -> Array:
    """γ·a, where a is the height of the untrimmed patch. It is the size of the terms that the search can change."""
    height = jnp.minimum(site.tops[family.upper], 0.5) - jnp.maximum(site.bases[family.lower], -0.5)
    return height * (site.unit_weights[family.upper] + site.unit_weights[family.lower]) / 2


def starts(site: Site, family: Family) -> Array:
    """Points to search from. The first is fitted to the critical centres of uniform ground, against p = sin φ."""
    dtype, stress = site.tops.dtype, []
    if isinstance(site.strength, Straight):
        cos_phi = 1 / jnp.sqrt(1 + site.strength.tan_phi**2)
    else:
        excess, cos_phi = site.strength.ask(lambda envelope: typical_stress(envelope, typical_weight(site, family)))
        stress = [log(site.strength.ask(lambda envelope: envelope.u_at(excess))) + 0.2, jnp.array(_STRESS_SHAPE, dtype)]
    cos_phi = (cos_phi[family.upper] + cos_phi[family.lower]) / 2
    p = jnp.sqrt(jnp.maximum(1 - cos_phi**2, 0.06))
    h, d = 0.67 + 0.7 * p**2, (0.4 + 0.35 * p) * cos_phi
    first = jnp.concatenate([jnp.stack([1 / h, log(d / h)]), jnp.zeros(2, dtype), *stress])
    return first[None] + np.pad(_CHANGES, ((0, 0), (0, len(first) - 4))).astype(dtype)


def box(point: Array) -> Box:
    ranges = [_SPINS, _STEEPNESS, *[(0, _MOST_TRIMMED)] * 2, *[(-np.inf, np.inf)] * (len(point) - 4)]
    return Box(*jnp.array(ranges, point.dtype).T)


def looseness(site: Site) -> np.ndarray:
    """For each variable, roughly `typical_weight` over the pressure's curvature. It moves no answer."""
    stress = [] if isinstance(site.strength, Straight) else [*[40] * len(site.tops), *[100] * _STRESS_TERMS]
    return np.array([30, 10, 2, 2, *stress])
