"""The shape of a block in real ground, found plane by plane.

Take the planes through the axis of rotation, each at an angle β from the vertical below it. The block's section in one
of them has a half-width X(r) at each distance r from the axis, between an inner and an outer edge. A band opens at φ,
so as β grows the section's outline moves inwards at the speed r·tan φ, with the φ of the layer where it then is:

    ∂w/∂β = −r·tan φ·√(4w + (∂w/∂r)²)        w = X²
    d ln r/dβ = +tan φ at the inner edge, and −tan φ at the outer

The march starts in the plane through the patch's bottom, with the patch carried back along its streamlines. Behind the
face nothing moves. w is held at equally spaced r between the edges, where it is close to a parabola.

Properties jump at the face and at each interface. Each takes its mean over the cell that a node stands for in one step,
which keeps the pressure differentiable in the centre and in the depth of every layer.
"""

from functools import cache, partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.mechanisms.face.patches import Block, stress_measure
from jaxtunnel.mechanisms.face.site import FAR, Site, Straight
from jaxtunnel.numerics.elementary import stored
from jaxtunnel.numerics.trigonometry import arctan, sin_versin

_DAMPING = 0.025  # of the sixth difference of w in a whole step, about as in the fifth-order upwind scheme
_MOST_TURN, _MOST_CLIMB = 5.0, 2.5  # of all steps together, in radians and in heights of the cut above the patch
_KINK = 1.75  # how far the differences smear the kink at the face. Fitted so that refining shows no first-order error
_LOOKAHEAD = 2  # steps, for a steeper layer above
_SUMMED_NODES = 16  # up to here a product and a sum are faster on a CPU than a matrix product


class Rule(NamedTuple):
    nodes: int
    steps: int
    # The nodes that the outline may cross in a step. Beside a chord they drift the other way, which doubles that. So
    # above 0.78 a long march can grow rough.
    courant: float


class Section(NamedTuple):
    """The block in one plane."""

    beta: Array
    inner: Array
    outer: Array
    w: Array  # at each node

    @property
    def r(self) -> Array:
        along = np.linspace(0, 1, self.w.shape[-1]).astype(self.w.dtype).reshape(*[1] * self.inner.ndim, -1)
        return self.inner[..., None] + along * (self.outer - self.inner)[..., None]


class Slice(NamedTuple):
    """One step. Its arrays have a value for each node, which counts only the part of the step ahead of the face."""

    middle: Section
    turn: Array  # Δβ
    ahead: Array  # the share of it that is ahead of the face
    opening: Array  # tan φ·Δβ: the flow out through a unit length of outline, over r²
    dissipation: Array  # H·tan φ·Δβ
    work: Array  # of the weight, less buoyancy, and of kh, on a unit of flow, over r
    in_ground: Array  # the part of Δβ that is under the cut
    normal_stress: Array | None  # σ, where an envelope is curved


class March(NamedTuple):
    first: Section
    slices: Slice  # stacked
    last: Section  # what the last step starts with. All of it leaves the block in that step


class _Pace(NamedTuple):
    """What the step before found, from which the next one's length is chosen."""

    inner_speed: Array
    outer_speed: Array
    steepest: Array  # about the greatest tan φ
    sine: Array  # of β


class _Cell(NamedTuple):
    """The spread of a quantity over a cell, across whose two sides it changes by ±a and ±b."""

    reach: Array  # a + b
    plateau: Array  # |a − b|
    density: Array

    @classmethod
    def of(cls, a: Array, b: Array) -> "_Cell":
        a, b = jnp.sqrt(a * a + b * b / 16 + 1e-18), jnp.sqrt(b * b + a * a / 16 + 1e-18)  # never a sharp ramp
        return cls(a + b, jnp.abs(a - b), 1 / (8 * a * b))

    def share_above(self, excess: Array) -> Array:
        """Of the cell, where the quantity exceeds a level. At the cell's middle it does so by `excess`."""
        reach, plateau, density = (jnp.broadcast_to(part, excess.shape) for part in self)
        distance = jnp.minimum(jnp.abs(excess), reach)
        tail = ((reach - distance) ** 2 - jnp.maximum(plateau - distance, 0) ** 2) * density
        return stored(jnp.where(excess > 0, 1 - tail, tail))


@cache
def _differences(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Matrices for the slope on (0, 1), and for the damping. A parabola has none, and nor have the edges."""
    slope = np.zeros((nodes, nodes))
    for node in range(nodes):
        count = min(3 + min(node, nodes - 1 - node), 5)
        near = np.arange(count) + np.clip(node - 2, 0, nodes - count)
        slope[near, node] = np.linalg.inv(np.vander(near - node, increasing=True))[1] * (nodes - 1)
    third = np.diff(np.eye(nodes), 3, axis=0)
    return slope, third.T @ third * (np.arange(nodes) % (nodes - 1) > 0)


def _apply(w: Array, matrix: np.ndarray) -> Array:
    if len(w) > _SUMMED_NODES:
        return jnp.dot(w, matrix.astype(w.dtype), precision="highest")
    return stored(jnp.sum(w[:, None] * matrix.astype(w.dtype), axis=0))


def on_face(block: Block, nodes: int) -> Section:
    """The patch, carried back along its streamlines to the plane through its bottom."""
    yO, d, index = block.yO, block.d, np.arange(nodes)
    inner, outer = (jnp.sqrt(d**2 + (yO - y) ** 2) for y in (block.top, block.bottom))
    section = Section(arctan(d / (yO - block.bottom)), inner, outer, jnp.zeros(nodes, d.dtype))
    y = jnp.select([index == 0, index == nodes - 1], [block.top, block.bottom], yO - jnp.sqrt(section.r**2 - d**2))
    return section._replace(w=0.25 - y**2)


def ceiling(site: Site, block: Block) -> Array:
    return site.tops[block.family.cut]


class _Layers(NamedTuple):
    """The layers that one block can meet. Its patch's lowest runs on downwards, so none below blurs into it."""

    tops: Array
    is_lid: Array  # the one just under the cut. The march runs on past the cut with its φ, which has no effect below
    at_surface: Array

    @classmethod
    def of(cls, site: Site, block: Block) -> "_Layers":
        index, family = np.arange(len(site.tops)), block.family
        tops = jnp.where(index > family.lower, -FAR, jnp.where(index < family.cut, ceiling(site, block), site.tops))
        return cls(tops, index == jnp.argmax(site.present & (index >= family.cut)), family.cut == 0)

    def lid(self, values: Array) -> Array:
        return jnp.sum(jnp.where(self.is_lid[:, None], values, 0), axis=0)


def _mean(above: Array, values: Array, beyond: Array) -> Array:
    """Over a cell, of `values` by layer and `beyond` the cut, given the cell's share above each layer's top."""
    below = jnp.concatenate([above[1:], jnp.ones_like(above[:1])])
    return stored(jnp.sum((below - above) * values, axis=0) + above[0] * beyond)


def _bands(
    site: Site, block: Block, layers: _Layers, r: Array, left: Array
) -> tuple[Array, Array, Array, Array | None]:
    """tan φ, H and σ by layer and node, and H on the cut. A flat cut opens at the angle of the flow through it."""
    if isinstance(site.strength, Straight):
        tan_phi, H = (values[:, None] for values in site.strength)
        return tan_phi, H, layers.lid(H), None
    strength = jax.tree.map(lambda leaf: leaf[:, None], site.strength)
    u = stress_measure(block, np.linspace(-1, 1, len(r)).astype(r.dtype), left)
    excess, shear, tan_phi = map(stored, strength.ask(lambda envelope: envelope.tangent_at(u)))
    cosine = jnp.minimum(((block.yO - layers.tops[0]) / r) ** 2, 1 - 1e-6)
    # Where the flow is flatter than the band, the block does not reach the cut.
    cot = jnp.minimum(jnp.sqrt(cosine / (1 - cosine) + 1e-18), 1 / layers.lid(tan_phi))
    lid = jax.tree.map(lambda leaf: layers.lid(leaf), strength)
    on_cut = lid.sigma_t + lid.ask(lambda envelope: envelope.excess_dissipation(cot * (1 - 1e-6)))
    return tan_phi, strength.sigma_t + shear / tan_phi - excess, on_cut, excess - strength.sigma_t


def _turn(block: Block, layers: _Layers, rule: Rule, here: Section, pace: _Pace, last: Array) -> tuple[Array, Array]:
    """Δβ, and the share that it is of the longest stable step. The last step closes the block.

    Where φ is small the block hardly narrows, and is followed to the cut, or to β = π, instead.
    """
    stable = pace.steepest * (here.inner + here.outer) / 2 * (rule.nodes - 1) / rule.courant
    rate = jnp.where(last, pace.inner_speed + pace.outer_speed, stable) / (here.outer - here.inner)
    climb = here.outer * pace.sine / (layers.tops[0] - block.bottom)
    fine = jnp.where(last, 0.1, 1) * rule.steps**2 * (1 / _MOST_TURN**2 + (climb / _MOST_CLIMB) ** 2)
    turn = lax.rsqrt(rate**2 + fine + 1 / jnp.maximum(jnp.pi - here.beta, 1e-4) ** 2)
    return turn, rate * turn


def _steepest(layers: _Layers, tan_phi: Array, means: Array, low: Array, high: Array, cell: Array) -> Array:
    """A smooth maximum of tan φ, over the nodes and over the layers that fill a cell or more between two heights."""
    bases = jnp.append(layers.tops[1:], -FAR)
    filled = (jnp.maximum(jnp.minimum(layers.tops, high) - jnp.maximum(bases, low), 0) / cell) ** 2
    ahead = stored(jnp.mean(tan_phi, axis=1) * filled / (1 + filled))
    fourth, fifth = (jnp.mean(means**n) + jnp.sum(ahead**n) for n in (4, 5))
    return fifth / fourth


def march(site: Site, block: Block, rule: Rule) -> March:
    first, layers, d = on_face(block, rule.nodes), _Layers.of(site, block), block.d
    along, (slope, damping) = np.linspace(0, 1, rule.nodes).astype(d.dtype), _differences(rule.nodes)

    @partial(jax.checkpoint, prevent_cse=False)  # recomputing costs less than storing
    def step(state: tuple[Section, _Pace], last: Array) -> tuple[tuple[Section, _Pace], Slice]:
        here, pace = state
        turn, courant = _turn(block, layers, rule, here, pace, last)

        # Where each node's cell lies, if the edges keep their speeds.
        inwards, outwards = pace.inner_speed * turn, pace.outer_speed * turn
        depth, drift = here.outer - here.inner - (inwards + outwards) / 2, inwards - along * (inwards + outwards)
        r, half_cell = here.inner + inwards / 2 + along * depth, depth / (2 * rule.nodes - 2)
        sine, versine = map(stored, sin_versin(here.beta + turn / 2))
        cosine = 1 - versine
        y, heights = block.yO - r * cosine, _Cell.of((r * sine * turn - cosine * drift) / 2, half_cell * cosine)
        above = heights.share_above(y[None] - layers.tops[:, None])
        reach = jnp.where(cosine > 0, sine, 1)  # a streamline that has crossed the face's plane stays in the ground
        distances = _Cell.of((r * jnp.maximum(cosine, 0) * turn + reach * drift) / 2, half_cell * reach)
        ahead = distances.share_above(jnp.where(along == 1, FAR, r * reach - d))
        turned = turn * ahead

        # The ground there.
        tan_phi, H, on_cut, stress = _bands(site, block, layers, r, depth / (first.outer - first.inner))
        on_cut = jnp.where(layers.at_surface, -site.surcharge, on_cut)
        mean_tan_phi = _mean(above, tan_phi, layers.lid(tan_phi))
        opening = stored(mean_tan_phi * turned)
        dissipation = _mean(above, H * tan_phi, on_cut * layers.lid(tan_phi)) * turned
        weight = buoyant = _mean(above, site.unit_weights[:, None], jnp.zeros_like(d))
        if site.water is not None:
            buoyant -= site.water.unit_weight * heights.share_above(jnp.minimum(site.water.table, layers.tops[0]) - y)
        work = (buoyant * sine + site.kh * weight * cosine) * turned

        # The outline moves in. The nodes drift with the edges, and so through w.
        inwards = stored(here.inner * opening[0] * (1 + opening[0] / 2))
        outwards = stored(here.outer * opening[-1] * (1 - opening[-1] / 2))
        drift, damped = inwards - along * (inwards + outwards), _DAMPING * courant * _apply(here.w, damping)

        # w has a kink where the face crosses, and the slope that counts is the one ahead of it.
        lean = mean_tan_phi * sine
        kink = stored(_KINK * (1 - ahead) * lean * lax.rsqrt(cosine**2 + lean**2 / 4))

        def change(w: Array, share: float) -> Array:
            dw_dr = _apply(w, slope) / (here.outer - here.inner - share * (inwards + outwards))
            squared = 4 * jnp.maximum(w, 0) + 1e-20
            slope_ahead = dw_dr - kink * jnp.sqrt(squared + dw_dr**2) * (along > 0)
            erosion = opening * (here.r + share * drift) * jnp.sqrt(squared + slope_ahead**2)
            return stored(drift * dw_dr - erosion - damped)

        at_start = change(here.w, 0)
        whole = jnp.where(last, at_start / 2, change(here.w + change(here.w + at_start / 3, 1 / 3) / 2, 1 / 2))
        after = Section(here.beta + turn, here.inner + inwards, here.outer - outwards, here.w + whole)
        middle = jax.tree.map(lambda a, b: (a + b) / 2, here, after)._replace(w=here.w + (at_start + whole) / 4)

        heights_next = y[-1] - half_cell, y[0] + depth * jnp.maximum(-cosine, 0) + _LOOKAHEAD * here.outer * sine * turn
        steepest = _steepest(layers, tan_phi, mean_tan_phi, *heights_next, 2 * half_cell)
        pace = _Pace(inwards / turn, outwards / turn, steepest, sine)
        stress = None if stress is None else _mean(above, stress, layers.lid(stress))
        kept = jax.tree.map(partial(jnp.where, last), here, after)
        return (kept, pace), Slice(middle, turn, ahead, opening, dissipation, work, (1 - above[0]) * turned, stress)

    tan_phi = _bands(site, block, layers, first.r, jnp.ones_like(d))[0]
    steepest = jnp.maximum(tan_phi[block.family.lower, -1], tan_phi[block.family.upper, 0])
    pace = _Pace(0 * d, tan_phi[block.family.lower, -1] * first.outer, steepest, d / first.outer)
    (last, _), slices = lax.scan(step, (first, pace), np.arange(rule.steps) == rule.steps - 1)
    return March(first, slices, last)
