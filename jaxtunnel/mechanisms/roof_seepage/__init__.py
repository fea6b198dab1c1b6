"""The roof of a circular tunnel in steady seepage (Liu et al., 2021)."""

from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Option, Output, Parameter, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, circle, mirrored
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.seepage import Seepage
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.roof_seepage.block import FINE, Stratum, side_points
from jaxtunnel.mechanisms.roof_seepage.search import Searcher, falling_block, peak_lift
from jaxtunnel.numerics.roots import MAX_STEPS, select
from jaxtunnel.numerics.traversal import pick

_ROOF_POINTS = 25


class Fall(NamedTuple):
    """The block that falls from one stratum."""

    falls: Array
    unstable: Array
    point: Array  # its start and its foot
    base_half_width: Array
    top_half_width: Array
    height: Array  # above the crown
    weight: Array
    converged: Array


def _water(case: Case) -> Seepage:
    return Seepage.around(case.radius, case.depth, case.tunnel_head, case.surface_head, case.water_unit_weight)


def _levels(case: Case) -> Array:
    """The top of each layer, and then the crown, measured down from the crown."""
    cover = case.depth - case.radius
    return jnp.concatenate([-cover[None], interface_depths(case) - cover, 0 * cover[None]])


def _strata(case: Case) -> list[Stratum]:
    levels, last = _levels(case), len(case.layers) - 1
    return [
        Stratum(
            shared.power_law_of(layer),
            layer.unit_weight,
            _water(case),
            levels[index + 1],
            levels[index + 1] - levels[index],
            case.radius,
            flat=index < last,
            buried=last > 0,
            tunnel_water=case.tunnel_water and index == last,
        )
        for index, layer in enumerate(case.layers)
    ]


def _outweighs_its_seepage(case: Case) -> Array:
    gradients = _water(case).gradient(jnp.zeros(1, case.radius.dtype), _levels(case))[1]
    checks = [layer.unit_weight > jnp.max(gradients[i : i + 2]) for i, layer in enumerate(case.layers)]
    return reduce(jnp.logical_and, checks) | (case.depth <= case.radius)


def _fall(stratum: Stratum, point: Array, support: Array, falls: Array, unstable: Array, converged: Array) -> Fall:
    point, found = falling_block(stratum, point, support, falls)
    foot = stratum.foot(point[1])
    height = found.rise - foot.drop - stratum.base
    return Fall(falls, unstable, point, foot.x, found.top_half_width, height, found.weight, converged)


def _from_tunnel(stratum: Stratum, support: Array) -> tuple[Fall, Array, Array]:
    """The lowest block, the collapse pressure, and whether any curve meets the tunnel."""
    search, support = Searcher.of(stratum), support - stratum.smallest_pressure
    fixed = lax.stop_gradient(support)
    family = search.traverse(jnp.isfinite(search.stratum.smallest_log_c + fixed))
    peak, reaching = search.peaks(family, fixed)
    first = pick(family.trials, jnp.asarray(0))
    unstable = family.exists & (first.lift >= fixed)
    falls = family.exists & ~unstable & (peak.at.lift >= fixed)

    earlier = family.trials.place < reaching.place
    index = jnp.argmax(~earlier | (family.trials.lift >= fixed))
    high = select(pick(earlier, index), pick(family.trials, index), reaching)
    point, converged = search.zero(first, pick(family.trials, index - 1), high, reaching.place, fixed, falls)
    fall = _fall(stratum, point, support, falls, unstable, family.converged & peak.converged & converged)
    return fall, stratum.smallest_pressure + peak_lift(stratum, peak), family.exists


def _from_flat_roof(below: Fall, stratum: Stratum) -> tuple[Fall, Fall]:
    """The block that follows a plug out of the stratum above it. On a flat roof, Ω/L only rises."""
    opened = below.falls & (below.top_half_width > 0)
    stratum = replace(stratum, size=jnp.where(opened, below.top_half_width, stratum.size))
    search, support = Searcher.of(stratum), -stratum.smallest_pressure
    fixed, end = lax.stop_gradient(support), jnp.zeros_like(support)
    widest, settled, _ = lax.while_loop(
        lambda state: opened & ~state[1] & (state[2] < MAX_STEPS),
        lambda state: (*search.at(end, state[0], FINE, opened), state[2] + 1),
        (search.smallest, jnp.asarray(False), jnp.int32(0)),
    )
    falls = opened & (fixed > 0) & (widest.lift >= fixed)
    point, converged = search.zero(search.smallest, search.smallest, widest, end, fixed, falls)
    converged &= ~opened | (settled & jnp.isfinite(widest.lift))
    fall = _fall(stratum, point, support, falls, opened & (fixed <= 0), converged)
    return fall, fall


def _collapse(case: Case) -> tuple[Fall, Array, Array]:
    """The blocks, from the top layer down, with the lowest one's collapse pressure."""
    *upper, lowest = _strata(case)
    fall, pressure, exists = _from_tunnel(lowest, case.support)
    falls = jax.tree.map(lambda leaf: leaf[None], fall)
    if upper:
        stack = jax.tree.map(lambda *leaves: jnp.stack(leaves), *upper)
        falls = jax.tree.map(
            lambda *parts: jnp.concatenate(parts), lax.scan(_from_flat_roof, fall, stack, reverse=True)[1], falls
        )
    return falls, pressure, exists


@declare(
    parameters=[
        shared.RADIUS,
        shared.DEPTH,
        Parameter("tunnel_head", "m", "Total head on the tunnel's wall, from the ground surface"),
        Parameter(
            "surface_head",
            "m",
            "Total head at the ground surface; positive under ponded water",
            default=0,
            aliases=("head at surface",),
            doubtful=("hw", "GWL", "water level", "water table", "ponding"),
        ),
        shared.WATER_UNIT_WEIGHT,
        shared.SUPPORT,
    ],
    by_layer=[shared.POWER_LAW_OR_FIT, shared.UNIT_WEIGHT],
    options=[Option("tunnel_water", (False, True), "Whether the water on the tunnel's wall holds the block up")],
    outputs=[
        Output("collapse_pressure", "kPa", "Support pressure below which a block falls"),
        Output("height", "m", "Height of the falling ground above the crown"),
        Output("base_half_width", "m", "Half-width of the block on the tunnel"),
        Output("top_half_width", "m", "Half-width of the block's flat top; 0 for an arch"),
        Output("weight", "kN/m", "Weight of the falling ground for each metre of tunnel"),
    ],
    requirements=[
        Requirement("depth must exceed radius plus the layers' thicknesses", lambda case: _levels(case)[-2] < 0),
        Requirement("unit_weight must exceed the pore pressure's gradient above the crown", _outweighs_its_seepage),
    ],
    cautions=[shared.GSI_IS_FITTED],
    batch_size=8200,  # not a power of two, or the arrays of a batch would all fall on the same lines of a CPU's cache
)
def roof_seepage(case: Case) -> dict[str, Any]:
    """The smallest block that falls from a circular tunnel in steady seepage, and the support that stops all.

    In layered ground the fall works upwards, and `collapse_pressure` concerns the lowest layer alone.
    """
    blocks, pressure, exists = _collapse(case)
    lowest, highest = pick(blocks, jnp.asarray(len(case.layers))), pick(blocks, jnp.argmax(blocks.falls))
    unstable, outcrops = jnp.any(blocks.unstable), blocks.falls[0] & (blocks.top_half_width[0] > 0)
    regime = jnp.where(lowest.falls, jnp.where(outcrops, Regime.SHALLOW, Regime.DEEP), Regime.STABLE)
    weight = jnp.sum(jnp.where(blocks.falls, blocks.weight, 0))
    sizes = {"height": highest.height, "top_half_width": highest.top_half_width, "weight": weight}
    return {name: jnp.where(lowest.falls & ~unstable, size, jnp.nan) for name, size in sizes.items()} | {
        "base_half_width": jnp.where(lowest.falls, lowest.base_half_width, jnp.nan),
        "collapse_pressure": jnp.where(exists, pressure, jnp.nan),
        "regime": jnp.where(exists, jnp.where(unstable, Regime.UNSTABLE, regime), Regime.NO_BLOCK),
        "converged": jnp.all(blocks.converged),
    }


@roof_seepage.attach
def outline(case: Case) -> Outline:
    """The falling ground in section, with the tunnel and the interfaces."""
    blocks, cover = _collapse(case)[0], case.depth - case.radius
    highest = jnp.argmax(blocks.falls)
    top = jnp.stack([0 * cover, -blocks.height[highest]])[:, None]
    parts = [top]
    for index, stratum in enumerate(_strata(case)):
        if stratum.flat:
            stratum = replace(stratum, size=blocks.top_half_width[index + 1])
        side = jnp.stack(side_points(stratum, blocks.point[index, 1], blocks.point[index, 0]))
        parts.append(jnp.where(blocks.falls[index], side, top))
    under = blocks.base_half_width[-1] * jnp.linspace(1, 0, _ROOF_POINTS, dtype=cover.dtype)
    parts.append(jnp.stack([under, case.radius - jnp.sqrt(case.radius**2 - under**2)]))
    x, y = jnp.where(blocks.falls[-1] & jnp.all(blocks.converged), jnp.hstack(parts), jnp.nan)
    tunnel = circle(case.radius, case.depth)
    return Outline(*mirrored(x, y + cover), *tunnel, interface_depths(case), -case.surface_head, 0 * cover)
