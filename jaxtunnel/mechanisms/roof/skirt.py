"""The skirt: a band that runs on along the roof from a tangent foot, with no ground under it.

It adds no weight, but it needs u − H(roof′), and u grows with depth. It ends where that falls to the block's own
pressure. A straight envelope allows no steeper band, and so no skirt.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.mechanisms.roof.envelope import is_curved
from jaxtunnel.mechanisms.roof.foot import Foot
from jaxtunnel.mechanisms.roof.section import Layer, Section
from jaxtunnel.mechanisms.roof.side import Rule
from jaxtunnel.numerics.batches import in_any_case
from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import Point, bracketed_root

_TOLERANCE = 1e-8  # of the longest skirt that could pay


class Skirt(NamedTuple):
    end: Array  # a place on the opening
    lift: Array  # of the block with it
    grows: Array  # whether it should go on from there


def may_have_skirt(section: Section, foot: Foot) -> Array:
    return foot.grazes & (section.opening.rise > 0) & jnp.any(is_curved(section.layers.envelope))


def add_skirt(section: Section, foot: Foot, place: Array, active: Array, rule: Rule) -> Skirt:
    """The block with a skirt, if that needs more support. It runs from the host into the layers below while it pays."""

    def through(skirt: Skirt, layer: Layer) -> tuple[Skirt, None]:
        here = layer.present & (layer.bottom >= section.host.bottom)
        short = skirt._replace(grows=skirt.grows & here)
        longer = lax.cond(in_any_case(short.grows), lambda: _within(section, layer, foot, short, rule), lambda: short)
        return longer._replace(grows=jnp.where(here, longer.grows, skirt.grows)), None

    return lax.scan(through, Skirt(place, foot.lift, active & may_have_skirt(section, foot)), section.layers)[0]


def _within(section: Section, layer: Layer, foot: Foot, skirt: Skirt, rule: Rule) -> Skirt:
    """The skirt, taken as far as it pays in one layer."""
    fixed = lax.stop_gradient((section, layer, foot, skirt))
    near, far, active = _bracket(*fixed)
    close = tolerance(far.x, _TOLERANCE) * far.x
    end = bracketed_root(lambda end: _extended(*fixed, end, rule, active)[1], near, far, close, active).x
    end = implicit(
        lambda end: jnp.where(active, _extended(section, layer, foot, skirt, end, rule, active)[1], end - skirt.end),
        jnp.where(active, end, skirt.end),
    )
    passes = active & (end > layer.last_place)
    end = jnp.where(passes, layer.last_place, end)
    return Skirt(
        end, jnp.where(active, _extended(section, layer, foot, skirt, end, rule, active)[0], skirt.lift), passes
    )


def _bracket(section: Section, layer: Layer, foot: Foot, skirt: Skirt) -> tuple[Point, Point, Array]:
    """A place where a longer skirt pays, one where it does not, and whether there are such."""
    opening, envelope = section.opening, layer.envelope
    spent = envelope.excess_dissipation(opening.slope(skirt.end))
    near = Point(skirt.end, section.parting_lift(layer, opening.y(skirt.end)) - spent - skirt.lift)
    excess, cot_phi = envelope.at_shear(foot.shear)
    dissipation, spare = foot.shear * cot_phi - excess, section.parting_lift(layer, opening.rise) - skirt.lift
    active = skirt.grows & is_curved(envelope) & (near.value > 0) & (dissipation > 0)
    # H − σt grows at least in proportion to τ, so this slope dissipates all that the water has to spare.
    steepest = envelope.at_shear(foot.shear * jnp.where(active & (spare > dissipation), spare / dissipation, 1))[1]
    far = Point(opening.place_of_slope(steepest), -spare)
    return near, far, active & (far.x > near.x) & (far.x < 1)


def _extended(
    section: Section, layer: Layer, foot: Foot, skirt: Skirt, end: Array, rule: Rule, active: Array
) -> tuple[Array, Array]:
    """The lift of the block with its skirt taken on to `end`, and how much more its rim needs."""
    opening, k = section.opening, section.k

    def need(t: Array) -> Array:
        slope = opening.slope(jnp.where(active, t, 0))
        spent = layer.envelope.excess_dissipation(jnp.where(active, slope, 1e-3))
        return section.parting_lift(layer, opening.y(t)) - jnp.where(active, spent, 0)

    def gain(t: Array) -> tuple[Array, Array]:
        widening = (1 + k) * opening.x(t) ** k * opening.half_span * 2 * (1 - t**2) / (1 + t**2) ** 2
        here = need(t)
        return (here - skirt.lift) * widening, here

    shares, weights = Rule(rule.points, 1).table(end).T
    gains, needs = jax.vmap(gain)(skirt.end + shares * (end - skirt.end))
    lift = skirt.lift + jnp.sum(weights * gains) * (end - skirt.end) / (section.area(opening.x(end)) - foot.spared)
    return lift, needs[-1] - lift
