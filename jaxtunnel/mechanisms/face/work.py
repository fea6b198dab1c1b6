"""The work equation of a block in real ground.

Each point of the face moves on a circle about the axis. The flow along such a streamline is constant, and is r·dr·dx
for a unit rotation. So the pressure at the tunnel's axis is a mean over the patch, weighted by that flow:

    p = mean of [ u(face) + γs·y(face)  +  ∫(γ − γw) dy + kh·∫γ dz  −  H(exit) − Δu(exit) ]

u is the pore pressure at rest and Δu its loss to seepage, γs is the support's unit weight, and γw counts below the
water table. The integrals run upstream, from the face to the streamline's exit from the block. There a band dissipates
H = c·cot φ for each unit of flow. At the ground's surface there is no band, and −H is the surcharge.

The block is rigid, so pore pressure works only where a band opens: hence Δu at the exit alone. The support presses
with p − γs·y at a height y, so the pressure at the axis must make up γs·y.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.mechanisms.face.march import March, Rule, Section, ceiling, march
from jaxtunnel.mechanisms.face.patches import Block, in_face, rim_angle
from jaxtunnel.mechanisms.face.site import Site
from jaxtunnel.numerics.elementary import safe_sqrt, stored
from jaxtunnel.numerics.quadrature import gauss_legendre
from jaxtunnel.numerics.trigonometry import sin_versin

_FACE_POINTS = 12  # of a Gauss rule, good to 1e-12 on the whole face
_TRESPASS = 20
_SLIGHT = 0.1  # narrows a round section by 0.02% at the nodes next to its edges, and by less elsewhere
_TRACE = 1e-3  # of a side that has gone: it is still counted, so that a mean over the last step exists


class Balance(NamedTuple):
    pressure: Array  # NaN if the block is not admissible
    leak: Array  # the flow out less the flow in, as a share of it. It would be nil in an exact march
    marched: March


class Measure(NamedTuple):
    """The weights that integrate over a section, taking w as linear between its nodes."""

    section: Section
    X: Array
    areas: Array  # of the strips between the nodes, on one side of the centre line
    lengths: Array  # of their sides
    centroids: Array  # of those sides, from 0 at the inner node to 1 at the outer

    @classmethod
    def of(cls, section: Section) -> "Measure":
        width, w = (section.outer - section.inner)[..., None] / (section.w.shape[-1] - 1), jnp.maximum(section.w, 0)
        # So that the slope is finite where the block is pinched off, and gentle where a thin section loses a chord.
        slight = (width / 3) ** 2 + _SLIGHT * jnp.mean(w, axis=-1, keepdims=True) / w.shape[-1]
        rounded = jnp.sqrt(w**2 + slight**2)
        X = w**2 / (rounded * jnp.sqrt(rounded))
        inner, outer = X[..., :-1], X[..., 1:]
        share = inner / (inner + outer + 1e-12)
        areas = 2 / 3 * (inner + outer - share * outer) * width
        # Where a steep layer has worn the section through, its two sides have met and nothing is left to flow out.
        remains = 1 - (1 - _TRACE) / (1 + (w[..., :-1] + w[..., 1:]) ** 2 / slight**2)
        return cls(section, X, areas, remains * jnp.sqrt((outer - inner) ** 2 + width**2), (1 + share) / 3)

    def over_area(self, values: Array) -> Array:
        return jnp.sum(self.areas * (values[..., :-1] + values[..., 1:]) / 2, axis=-1)

    def along_outline(self, values: Array, on_chords: Array | None = None) -> Array:
        """The outline is the side, and a straight piece across each edge where the patch ends in a chord."""
        ends = values if on_chords is None else on_chords
        sides = self.lengths * (values[..., :-1] + self.centroids * (values[..., 1:] - values[..., :-1]))
        return jnp.sum(sides, axis=-1) + self.X[..., 0] * ends[..., 0] + self.X[..., -1] * ends[..., -1]


def flow_through(section: Section) -> Array:
    return Measure.of(section).over_area(section.r)


@partial(jax.jit, static_argnames="rule")  # so that it is traced once for each rule
def balance(site: Site, block: Block, rule: Rule) -> Balance:
    marched = march(site, block, rule)
    slices, flow_in = marched.slices, flow_through(marched.first)
    measure, r = Measure.of(slices.middle), slices.middle.r

    gain = jnp.sum(measure.over_area(r**2 * slices.work)) / flow_in  # the two integrals

    # H + Δu is averaged over the flow out, and not that in, so a march that leaks a little still gives a true mean.
    # The march stops short of the block's tip, so its last step is scaled to close it: to let out all that is left.
    flows_out = measure.along_outline(r**2 * slices.opening)
    losses = measure.along_outline(r**2 * slices.dissipation) + _seepage(site, block, marched, measure)
    closing = jnp.ones_like(flows_out).at[-1].set(flow_through(marched.last) / (flows_out[-1] + 1e-30))
    flow_out = jnp.sum(closing * flows_out)
    loss = jnp.sum(closing * losses) / flow_out

    pressure = _on_face(site, block) + gain - loss - _trespass(site, block, marched)
    return Balance(jnp.where(_admissible(block, marched), pressure, jnp.nan), flow_out / flow_in - 1, marched)


def _on_face(site: Site, block: Block) -> Array:
    """The mean of u + γs·y over the patch."""

    def flows(top_angle: Array) -> tuple[Array, Array]:
        nodes, weights = (part.astype(top_angle.dtype) for part in gauss_legendre(_FACE_POINTS))
        span = top_angle - block.bottom_angle
        sine, versine = map(stored, sin_versin(block.bottom_angle + nodes * span))
        y = versine / 2 - 0.5
        return y, span * weights * sine**2 * (block.yO - y)

    y, flow = flows(block.top_angle)
    total = site.support_unit_weight * jnp.sum(flow * y)
    if site.water is not None:
        y, wet_flow = flows(jnp.clip(rim_angle(site.water.table), block.bottom_angle, block.top_angle))
        total += site.water.unit_weight * jnp.sum(wet_flow * (site.water.table - y))
    return total / jnp.sum(flow)


def exits(site: Site, block: Block, r: Array, beta: Array) -> tuple[Array, Array]:
    """y and z of the block's surface. A streamline that was followed past the cut really left there."""
    sine, versine = (jnp.broadcast_to(stored(part)[..., None], r.shape) for part in sin_versin(beta))
    y, top = block.yO - r * (1 - versine), ceiling(site, block)
    z = jnp.where(y > top, safe_sqrt(r**2 - (block.yO - top) ** 2), r * sine) - block.d
    behind = (z < 0) & (versine < 1)  # and so still on the face
    return jnp.where(behind, block.yO - safe_sqrt(r**2 - block.d**2), jnp.minimum(y, top)), jnp.where(behind, 0, z)


def _seepage(site: Site, block: Block, marched: March, measure: Measure) -> Array | float:
    """For each step, the flow out times Δu where it leaves."""
    if not site.seeps:
        return 0.0
    slices, r = marched.slices, marched.slices.middle.r
    y, z = exits(site, block, r, slices.middle.beta)
    # Δu falls steeply off the rim, so a node that crosses the face in this step is put in the middle of its part ahead.
    middle = (block.yO - y) * slices.turn[:, None] * slices.ahead / 2 * (1 - slices.ahead**4)
    # The greater of the two, with no corner to stall a climb.
    further = jnp.sqrt(jnp.sqrt(jnp.maximum(z, 0) ** 4 + middle**4 + 1e-24))
    z = jnp.where(y < 0.5, further, z)
    edges = np.array([0, -1])  # one Gauss point on each half of a chord
    x = jnp.hstack([measure.X, measure.X[:, edges] / np.sqrt(3).item()])
    lost = site.pore_pressure_lost(*map(stored, (x, jnp.hstack([y, y[:, edges]]), jnp.hstack([z, z[:, edges]]))))
    flow = r**2 * slices.opening
    return measure.along_outline(flow * lost[:, :-2], flow[:, edges] * lost[:, -2:])


def _trespass(site: Site, block: Block, marched: March) -> Array:
    """A penalty, far above what it could gain, on a block that curls back into the tunnel over its own patch."""
    slices = marched.slices
    y, z = (part[:, 0] for part in exits(site, block, slices.middle.inner[:, None], slices.middle.beta))
    behind, below_crown = jnp.maximum(-z, 0), jnp.maximum(0.5 - y, 0)
    depth = behind * below_crown / (behind + below_crown + 1e-12)
    return (
        _TRESPASS * site.unit_weights[block.family.upper] * jnp.sum(slices.turn * depth**2) / (block.top - block.bottom)
    )


def _admissible(block: Block, marched: March) -> Array:
    """No band may open by its whole radius in a step, as one can where the march runs from soil into strong rock."""
    middle, followed = marched.slices.middle, jnp.all(marched.slices.opening < 1)
    return (block.yO > block.top) & (block.d > 0) & jnp.all(middle.outer > middle.inner) & followed


def summit_of(block: Block, marched: March) -> Array:
    """Roughly the greatest height of the block, were it not cut off."""
    middle = marched.slices.middle
    cosine = 1 - sin_versin(middle.beta)[1]
    return block.yO - jnp.min(jnp.minimum(middle.inner * cosine, middle.outer * cosine)[len(cosine) // 2 :])


def smallest_blocks(site: Site) -> tuple[Array, Array]:
    """The greatest pressure that a block of no size needs, and its height y on the face.

    It is u + γs·y − σt, which in each layer is greatest at one end.
    """
    y = jnp.concatenate([jnp.minimum(site.tops, 0.5), jnp.maximum(site.bases, -0.5)])
    pressure = site.support_unit_weight * y - jnp.tile(site.strength.sigma_t, 2)
    if site.water is not None:
        pressure += site.water.at_rest(y) * (1 if site.water.drawdown is None else 1 - site.water.drawdown)
    best = jnp.argmax(jnp.where(jnp.tile(in_face(site), 2), pressure, -jnp.inf))
    return pressure[best], y[best]
