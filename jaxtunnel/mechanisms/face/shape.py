"""The size and the surface of a block in real ground."""

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.mechanisms.face.block import SURFACE_RINGS, SURFACE_SPOKES, Size, Surface
from jaxtunnel.mechanisms.face.march import March, Rule, Section, march
from jaxtunnel.mechanisms.face.patches import Block
from jaxtunnel.mechanisms.face.site import Site
from jaxtunnel.mechanisms.face.work import Measure, exits
from jaxtunnel.numerics.elementary import safe_sqrt

_STEPS_TO_A_RING = 2


def _with_ends(marched: March, steps: slice = slice(None)) -> Section:
    """The patch, the middles of these steps, and the tip."""
    middle, end = marched.slices.middle, Section(*(part[-1] for part in marched.slices.middle))
    tip = Section(*(2 * now - before for now, before in zip(end, marched.last, strict=True)))._replace(w=0 * end.w)
    return Section(
        *(jnp.concatenate([a[None], b[steps], c[None]]) for a, b, c in zip(marched.first, middle, tip, strict=True))
    )


def _places(site: Site, block: Block, sections: Section) -> tuple[Array, Array]:
    """y and z of each node. Where a steep layer has worn a section through, its nodes fall back on what is left."""
    w = jnp.pad(sections.w.at[-1].set(sections.w[-2]), ((0, 0), (1, 1)))  # the tip ends the section before it
    left = jnp.maximum(jnp.maximum(w[:, :-2], w[:, 2:]), w[:, 1:-1]) > 0
    inner, outer = jnp.min(jnp.where(left, sections.r, jnp.inf), 1), jnp.max(jnp.where(left, sections.r, 0), 1)
    order = np.arange(len(w))
    latest = jnp.max(jnp.where(jnp.any(left, axis=1)[None] & (order[None] <= order[:, None]), order[None], 0), axis=1)
    inner, outer = inner[latest, None], outer[latest, None]
    r = jnp.where(sections.r < inner, inner, jnp.where(sections.r > outer, outer, sections.r))
    return exits(site, block, r, sections.beta[latest])


def size(site: Site, block: Block, marched: March) -> Size:
    slices, (y, z) = marched.slices, _places(site, block, _with_ends(marched))
    volume = 2 * jnp.sum(Measure.of(slices.middle).over_area(slices.middle.r * slices.in_ground))
    return Size(jnp.maximum(jnp.max(y) - 0.5, 0), jnp.max(z), volume)


def surface(site: Site, block: Block) -> Surface:
    """A ring runs from the middle of the top edge, round by the bottom edge, and back."""
    marched = march(site, block, Rule(SURFACE_SPOKES - 1, _STEPS_TO_A_RING * SURFACE_RINGS, 0.9))
    rings = slice(_STEPS_TO_A_RING - 1, -_STEPS_TO_A_RING, _STEPS_TO_A_RING)
    sections, stress = _with_ends(marched, rings), marched.slices.normal_stress
    y, z = _places(site, block, sections)
    stress = jnp.nan * y if stress is None else jnp.vstack([stress[:1], stress[rings], stress[-1:]])
    half = np.r_[0, : SURFACE_SPOKES - 1, SURFACE_SPOKES - 2]
    around, side = (
        np.r_[half, half[-2::-1]],
        np.sign(np.sin(np.linspace(-np.pi, np.pi, 2 * SURFACE_SPOKES + 1)).round(9)),
    )
    x: Array = safe_sqrt(sections.w)[:, around] * side.astype(y.dtype)[None]
    return Surface(x, y[:, around], z[:, around], stress[:, around])
