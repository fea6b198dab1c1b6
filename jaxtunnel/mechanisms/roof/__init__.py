"""The support that a given opening needs, in any layered ground."""

from functools import reduce
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import OPENING_POINTS, Outline, View, mirrored
from jaxtunnel.ground.parameters import (
    ANY_ENVELOPE,
    COVER,
    LAST_LAYER_HOLDS_CROWN,
    RISE,
    RU,
    SPAN,
    STRENGTH_FACTOR,
    SURCHARGE,
    UNIT_WEIGHT,
    WATER_TABLE,
    WATER_UNIT_WEIGHT,
)
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.roof.search import FINE, critical_block
from jaxtunnel.mechanisms.roof.section import Section
from jaxtunnel.mechanisms.roof.side import widen

_STRATUM_POINTS = 33
_ROOF_POINTS = 49


def _outweighs_its_water(case: Case) -> Array:
    base, checks = 0, [jnp.asarray(True)]
    for layer in case.layers if case.water_table is not None else ():
        base = case.cover + case.rise if layer.thickness is None else base + layer.thickness
        checks.append((case.water_table >= base) | ((1 - case.ru) * layer.unit_weight > case.water_unit_weight))
    return reduce(jnp.logical_and, checks)


@declare(
    parameters=[
        SPAN,
        RISE,
        COVER,
        SURCHARGE,
        RU,
        WATER_TABLE,
        WATER_UNIT_WEIGHT,
        STRENGTH_FACTOR,
    ],
    by_layer=[ANY_ENVELOPE, UNIT_WEIGHT],
    options=[Option("symmetry", ("plane", "axisymmetric"), "A long tunnel, or a round chamber")],
    outputs=[
        Output("collapse_pressure", "kPa", "Total support pressure below which a block falls"),
        Output("height", "m", "Height of the critical block above the crown"),
        Output("base_half_width", "m", "Half-width of the block on the opening"),
        Output("top_half_width", "m", "Half-width of the block's flat top; 0 for an arch"),
        Output("dead_load", "kPa", "Weight of the block over its plan area"),
    ],
    requirements=[
        LAST_LAYER_HOLDS_CROWN,
        Requirement(
            "below the water table, (1 - ru) * unit_weight must exceed water_unit_weight", _outweighs_its_water
        ),
    ],
    cautions=[
        Caution(
            "One falling block leaves out the side walls. For a long tunnel with a curved roof, `roof` has found only "
            "a quarter to two thirds of the support that is needed, and `stable` does not mean safe. "
            "The model `section` brackets it.",
            lambda case, _: (case.rise > 0) & (case.symmetry == "plane"),
        )
    ],
    view=lambda options: View.REVOLVED if options["symmetry"] == "axisymmetric" else View.CROSS_SECTION,
    batch_size=512,
)
def roof(case: Case) -> dict[str, Any]:
    """The support that stops every block from falling out of a given roof.

    The critical block is a buried arch, a slab that peels off a stronger layer, or a plug that reaches the
    surface. It is described even where the pressure is negative, and the regime `stable`.
    """
    section = Section.of(case)
    block = critical_block(section)
    pressure = section.pore_pressure(jnp.zeros_like(case.cover)) - section.host.sigma_t + block.lift
    half_width = section.opening.x(block.end)
    sizes = {
        "height": -block.tops.y[0],
        "base_half_width": half_width,
        "top_half_width": block.tops.x[0],
        "dead_load": block.weight / section.area(half_width),
    }
    falling = jnp.where(block.start.flat & (block.start.stratum == 0), Regime.SHALLOW, Regime.DEEP)
    return {name: jnp.where(block.exists, size, 0) for name, size in sizes.items()} | {
        "collapse_pressure": pressure,
        "regime": jnp.where(pressure > 0, jnp.where(block.exists, falling, Regime.UNSTABLE), Regime.STABLE),
        "converged": block.converged,
    }


@roof.attach
def outline(case: Case) -> Outline:
    """The critical block in section, with the roof, the interfaces and the water table."""
    section = Section.of(case)
    block, opening, dtype = critical_block(section), section.opening, case.cover.dtype
    foot_x, foot_y = opening.x(block.place), opening.y(block.place)
    gains = jnp.minimum(jnp.append(block.tops.x[1:], foot_x), foot_x) - block.tops.x
    shares = jnp.linspace(0, 1, _STRATUM_POINTS, dtype=dtype)
    along = jax.vmap(lambda stratum, top, by: widen(stratum, top, by, section.k, FINE)[0], (None, None, 0))
    side = jax.vmap(along)(section.strata, block.tops, jnp.outer(jnp.maximum(gains, 0), shares))
    # The side runs down to the foot and out along any skirt; the underside leads back to the crown.
    underside = block.end * jnp.linspace(1, 0, _ROOF_POINTS, dtype=dtype)
    skirt = jnp.linspace(block.place, block.end, _STRATUM_POINTS)
    places = jnp.append(skirt, underside)
    x = jnp.concatenate([jnp.zeros(1, dtype), jnp.minimum(side.x.ravel(), foot_x), opening.x(places)])
    y = jnp.concatenate([block.tops.y[:1], jnp.minimum(side.y.ravel(), foot_y), opening.y(places)])
    x, y = (jnp.where(block.exists & block.converged, values, jnp.nan) for values in mirrored(x, y + case.cover))
    places = jnp.linspace(-1, 1, OPENING_POINTS, dtype=dtype)
    return Outline(
        x,
        y,
        opening.x(places),
        opening.y(places) + case.cover,
        interface_depths(case),
        case.water_table,
        jnp.zeros_like(case.cover),
    )
