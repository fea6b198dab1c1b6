"""The support that a given opening needs, in any layered ground."""

from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, OneOf, Option, Output, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import OPENING_POINTS, Outline, View, mirrored
from jaxtunnel.ground.parameters import (
    ANY_ENVELOPE_OR_CLAY,
    COVER,
    DIAMETER,
    LAYER_THICKNESS,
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
from jaxtunnel.mechanisms.roof.opening import Opening
from jaxtunnel.mechanisms.roof.polish import FINE
from jaxtunnel.mechanisms.roof.search import critical_block
from jaxtunnel.mechanisms.roof.section import Section, Site
from jaxtunnel.mechanisms.roof.side import widen

_STRATUM_POINTS = 33
_ROOF_POINTS = 49
_OPENING = OneOf(
    {
        "circle": (replace(DIAMETER, meaning="Diameter of a circular tunnel, or of a spherical chamber"),),
        "any shape": (replace(SPAN, doubtful=("W", "L")), RISE),
    }
)


def _outweighs_its_water(case: Case) -> Array:
    if case.water_table is None:
        return jnp.asarray(True)
    site = Site.of(case)
    drowned = site.layers.present & (site.layers.bottom > case.water_table - case.cover)
    return jnp.all(~drowned | (site.water.effective_weight(site.layers.unit_weight, True) > 0))


def _interface_crosses_roof(case: Case) -> Array:
    levels = interface_depths(case) - case.cover
    return jnp.any((levels > 0) & (levels < Opening.of(case).rise))


@declare(
    parameters=[
        _OPENING,
        COVER,
        SURCHARGE,
        RU,
        WATER_TABLE,
        WATER_UNIT_WEIGHT,
        STRENGTH_FACTOR,
    ],
    by_layer=[ANY_ENVELOPE_OR_CLAY, UNIT_WEIGHT],
    thickness=LAYER_THICKNESS,
    options=[Option("symmetry", ("plane", "axisymmetric"), "A long tunnel, or a round chamber")],
    outputs=[
        Output("collapse_pressure", "kPa", "Total support pressure below which a block falls"),
        Output("height", "m", "Height of the critical block's top above the crown"),
        Output("base_half_width", "m", "Half-width of the block on the opening"),
        Output("top_half_width", "m", "Half-width of the block's flat top; 0 for an arch"),
        Output("dead_load", "kPa", "Weight of the block over its plan area"),
    ],
    requirements=[
        Requirement(
            "below the water table, (1 - ru) * unit_weight must exceed water_unit_weight", _outweighs_its_water
        ),
    ],
    cautions=[
        Caution(
            "One falling block leaves out the side walls. For a long tunnel with a curved roof, `roof` has found only "
            "a quarter to two thirds of the support that is needed, and `stable` does not mean safe. "
            "The model `section` brackets it.",
            lambda case, _: (Opening.of(case).rise > 0) & (case.symmetry == "plane"),
        ),
        Caution(
            "In {cases} an interface crosses the curved roof. `roof` tries the blocks that span the crown, and those "
            "that peel off that interface. Others may fall from a weak layer at the haunches.",
            lambda case, _: _interface_crosses_roof(case),
        ),
    ],
    view=lambda options: View.REVOLVED if options["symmetry"] == "axisymmetric" else View.CROSS_SECTION,
    batch_size=8264,  # not a power of two, or the arrays of a batch would all fall on the same lines of a CPU's cache
)
def roof(case: Case) -> dict[str, Any]:
    """The support that stops every block from falling out of a given roof.

    The critical block is a buried arch, a slab that peels off a stronger layer, or a plug that reaches the
    surface. It is described even where the pressure is negative, and the regime `stable`.
    """
    site = Site.of(case)
    host, block, exists, converged = critical_block(site)
    pressure, half_width = site.datum_of(site.layer(host)) + block.lift, site.opening.x(block.end)
    sizes = {
        "height": -block.tops.y[0],
        "base_half_width": half_width,
        "top_half_width": block.tops.x[0],
        "dead_load": block.weight / (site.area(half_width) - block.tops.spared[0]),
    }
    falling = jnp.where(block.start.flat & (block.start.stratum == 0), Regime.SHALLOW, Regime.DEEP)
    return {name: jnp.where(exists, size, 0) for name, size in sizes.items()} | {
        "collapse_pressure": pressure,
        "regime": jnp.where(pressure > 0, jnp.where(exists, falling, Regime.UNSTABLE), Regime.STABLE),
        "converged": converged,
    }


@roof.attach
def outline(case: Case) -> Outline:
    """The critical block in section, with the roof, the interfaces and the water table."""
    site, dtype = Site.of(case), case.cover.dtype
    host, block, exists, converged = critical_block(site)
    section, opening = Section.ending_in(site, host), site.opening
    foot_x, foot_y = opening.x(block.place), opening.y(block.place)
    gains = jnp.minimum(jnp.append(block.tops.x[1:], foot_x), foot_x) - block.tops.x
    shares = jnp.linspace(0, 1, _STRATUM_POINTS, dtype=dtype)
    along = jax.vmap(lambda stratum, top, by: widen(stratum, top, by, section.k, FINE)[0], (None, None, 0))
    side = jax.vmap(along)(section.strata, block.tops, jnp.outer(jnp.maximum(gains, 0), shares))
    # A block at the haunches is joined to the crown along the roof, by the points of a stratum that it is not in.
    hangs, to_corner = block.tops.spared[0] > 0, opening.place_at(block.tops.y[0]) * shares
    side_x = side.x.at[0].set(jnp.where(hangs, opening.x(to_corner), side.x[0]))
    side_y = side.y.at[0].set(jnp.where(hangs, opening.y(to_corner), side.y[0]))
    # The side runs down to the foot and out along any skirt; the underside leads back to the crown.
    underside = block.end * jnp.linspace(1, 0, _ROOF_POINTS, dtype=dtype)
    skirt = jnp.linspace(block.place, block.end, _STRATUM_POINTS)
    places = jnp.append(skirt, underside)
    x = jnp.concatenate([jnp.zeros(1, dtype), jnp.minimum(side_x.ravel(), foot_x), opening.x(places)])
    y = jnp.concatenate([jnp.where(hangs, 0, block.tops.y[:1]), jnp.minimum(side_y.ravel(), foot_y), opening.y(places)])
    x, y = (jnp.where(exists & converged, values, jnp.nan) for values in mirrored(x, y + case.cover))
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
