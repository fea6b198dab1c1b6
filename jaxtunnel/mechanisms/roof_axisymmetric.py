"""A round block over a flat roof in layered soil (Wang et al., 2019).

In each layer the side is y = δ·x^m + constant. Areas and volumes here are divided by π.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, View, flat_roof, mirrored
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.numerics.elementary import log, power, tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.traversal import first_zero

_ARCH_SHARES = np.array([0.03, 0.15, 0.3, 0.5, 0.75, 1])  # of the widest arch that a layer holds
_PLUG_SIZES = np.array([0.03, 0.12, 0.25, 0.45, 0.7, 1, 1.5, 2.2, 3.2, 5, 8, 14])  # asinh(top / an arch's base)
_SMALLEST = 1e-9
_TOLERANCE = 1e-11  # along the family
_SIDE_POINTS = 25


class Soil(NamedTuple):
    """The layers, from the top down."""

    top: Array
    bottom: Array
    m: Array
    sigma_t: Array
    unit_weight: Array
    pore_gradient: Array  # u/y, negative as the paper has it
    delta: Array


class Ground(NamedTuple):
    soil: Soil
    surcharge: Array
    support: Array


class Block(NamedTuple):
    surplus: Array  # the support that it needs, beyond what it has
    apex: Array  # the depth of its top
    widths: Array  # at its top, and at the bottom of each layer
    weight: Array


def _ground(case: Case) -> Ground:
    c0, m, sigma_t, weight, ru = (
        jnp.stack([getattr(layer, name) for layer in case.layers])
        for name in ("c0", "m", "sigma_t", "unit_weight", "ru")
    )
    gradient, depths = (1 if case.pore_work == "physical" else -1) * ru * weight, interface_depths(case)
    delta = sigma_t / c0 * power((weight - gradient) / (2 * c0), m - 1)
    soil = Soil(jnp.pad(depths, (1, 0)), jnp.append(depths, case.cover), m, sigma_t, weight, gradient, delta)
    return Ground(soil, case.surcharge, case.support)


def _descend(soil: Soil, apex: Array, top_width: Array) -> tuple[Array, Array, Array]:
    """The half-width at the bottom of each layer, the net work of the weight and the sides, and the weight."""

    def cross(state: tuple[Array, Array, Array], layer: Soil) -> tuple[tuple[Array, Array, Array], Array]:
        width, work, weight = state
        top = jnp.where(apex > layer.top, apex, layer.top)
        inside, begun = layer.bottom > top, width > 0
        drop = jnp.where(inside, layer.bottom - top, 1)
        above = layer.delta * power(width, layer.m)  # the drop that brought this curve to that width
        new = jnp.exp(log((above + drop) / layer.delta) / layer.m)
        # 1 − (width/new)², in a form that keeps its digits in a wide plug.
        gained = jnp.where(begun, -jnp.expm1(-2 / layer.m * jnp.log1p(drop / jnp.where(begun, above, 1))), 1)
        volume = layer.m / (layer.m + 2) * new**2 * (drop + above * gained)
        band = layer.sigma_t * gained * new**2 + (1 - 1 / layer.m) * (layer.unit_weight - layer.pore_gradient) * volume
        water = layer.pore_gradient * ((top * gained + drop) * new**2 - volume)
        crossed = (new, work + layer.unit_weight * volume + water - band, weight + layer.unit_weight * volume)
        state = jax.tree.map(lambda after, before: jnp.where(inside, after, before), crossed, state)
        return state, state[0]

    (_, work, weight), widths = lax.scan(cross, (top_width, 0 * apex, 0 * apex), soil)
    return widths, work, weight


def _block(ground: Ground, scale: Array, place: Array) -> Block:
    """Up to place i, arches with their apex in the i-th layer from the roof. Beyond the last, plugs."""
    soil, count = ground.soil, len(ground.soil.m)
    passed = jnp.clip(jnp.ceil(place) - 1, 0, count - 1)
    layer = jax.tree.map(lambda leaf: leaf[count - 1 - passed.astype(int)], soil)
    plug = place > count
    apex = jnp.where(plug, 0, layer.bottom - (layer.bottom - layer.top) * power(place - passed, layer.m))
    top_width = jnp.where(plug, scale * jnp.sinh(place - count), 0)
    widths, work, weight = _descend(soil, apex, top_width)
    # A block too small to resolve has the limit's pressure.
    smallest, resolved = soil.pore_gradient[-1] * soil.bottom[-1] - soil.sigma_t[-1], widths[-1] > 0
    pressure = (work + ground.surcharge * top_width**2) / jnp.where(resolved, widths[-1], 1) ** 2
    surplus = jnp.where(resolved, pressure, smallest) - ground.support
    return Block(surplus, apex, jnp.append(top_width, widths), jnp.pi * weight)


def _first_to_fall(case: Case) -> tuple[Block, Array, Array]:
    """The block, the regime, and whether the search converged."""
    ground, count = _ground(case), len(case.layers)
    fixed = lax.stop_gradient(ground)
    scale = _descend(fixed.soil, *[0 * fixed.support] * 2)[0][-1]
    places = np.concatenate([[_SMALLEST], *(i + _ARCH_SHARES for i in range(count)), count + _PLUG_SIZES])
    unstable = fixed.soil.pore_gradient[-1] * fixed.soil.bottom[-1] >= fixed.soil.sigma_t[-1] + fixed.support
    root, falls = first_zero(
        lambda place: _block(fixed, scale, place).surplus,
        jnp.asarray(places, scale.dtype),
        tolerance(scale, _TOLERANCE) * (count + _PLUG_SIZES[-1]).item(),
        ~unstable,
    )
    place = implicit(
        lambda x: jnp.where(falls, _block(ground, scale, x).surplus, x - 0.5), jnp.where(falls, root.x, 0.5)
    )
    regime = jnp.select(
        [unstable, ~falls, place > count], [Regime.UNSTABLE, Regime.STABLE, Regime.SHALLOW], Regime.DEEP
    )
    block = jax.tree.map(lambda leaf: jnp.where(falls, leaf, jnp.nan), _block(ground, scale, place))
    return block, regime, root.converged


@declare(
    parameters=[shared.COVER, shared.SUPPORT, shared.SURCHARGE],
    by_layer=[*shared.SOIL_POWER_LAW, shared.UNIT_WEIGHT, shared.RU],
    options=[Option("pore_work", ("published", "physical"), "The sign of the pore pressure's work")],
    outputs=[
        Output("height", "m", "Height of the block"),
        Output("base_half_width", "m", "Radius of the block at the roof"),
        Output("top_half_width", "m", "Radius of the block at the surface; 0 for an arch"),
        Output("interface_half_width", "m", "Radius of the block at an interface that it crosses", per_interface=True),
        Output("weight", "kN", "Weight of the block"),
    ],
    requirements=[shared.LAST_LAYER_HOLDS_CROWN],
    cautions=[
        Caution(
            "With the published sign, pore pressure appears to help the roof, which is unsafe. Use "
            'pore_work="physical", or the model `roof`.',
            lambda case, _: (case.pore_work == "published") & (sum(layer.ru for layer in case.layers) > 0),
        )
    ],
    batch_size=512,
    view=View.REVOLVED,
)
def roof_axisymmetric(case: Case) -> dict[str, Any]:
    """The smallest round block that falls from a flat roof in layered soil: an arch, or a plug."""
    block, regime, converged = _first_to_fall(case)
    crossed = {f"interface_half_width_{i}": jnp.where(w > 0, w, jnp.nan) for i, w in enumerate(block.widths[1:-1], 1)}
    return crossed | {
        "height": case.cover - block.apex,
        "base_half_width": block.widths[-1],
        "top_half_width": block.widths[0],
        "weight": block.weight,
        "regime": regime,
        "converged": converged,
    }


@roof_axisymmetric.attach
def outline(case: Case) -> Outline:
    """The block in section, with the interfaces. Turned about x = 0, it is the block's surface."""
    soil, block = _ground(case).soil, _first_to_fall(case)[0]

    def side(layer: Soil, start: Array, end: Array) -> tuple[Array, Array]:
        x = jnp.linspace(start, end, _SIDE_POINTS)
        return x, jnp.maximum(layer.top, block.apex) + layer.delta * (x**layer.m - start**layer.m)

    x, y = jax.vmap(side)(soil, block.widths[:-1], block.widths[1:])
    x, y = mirrored(jnp.pad(x.ravel(), 1), jnp.concatenate([block.apex[None], y.ravel(), case.cover[None]]))
    roof = flat_roof(jnp.nan_to_num(block.widths[-1], nan=case.cover), case.cover)
    return Outline(x, y, *roof, interface_depths(case), surface=0 * case.cover)
