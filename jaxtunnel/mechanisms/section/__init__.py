"""The support that a whole section needs, bracketed by finite-element limit analysis.

Read `opening` and `site` for the problem, `meshing` for its first mesh, and `solving` for the bracket, which
`jaxtunnel.bounds` closes. `morphing` moves the mesh for derivatives, and `sampling` gives the fields at points.
"""

from dataclasses import replace
from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, OneOf, Option, Output, Parameter, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.host import Host
from jaxtunnel.core.model import declare
from jaxtunnel.ground.flattening import ONLY_COHESION_GROWS, flattened
from jaxtunnel.ground.parameters import (
    ANY_ENVELOPE_OR_CLAY,
    COHESION_GRADIENT,
    COVER,
    DIAMETER,
    DRAWDOWN,
    INVERT_DEPTH,
    LAYER_THICKNESS,
    OUTWEIGHS_ITS_WATER,
    RISE,
    SPAN,
    STRENGTH_FACTOR,
    SURCHARGE,
    TENSION_CUTOFF,
    UNIT_WEIGHT,
    WALL_HEIGHT,
    WATER_TABLE,
    WATER_UNIT_WEIGHT,
)
from jaxtunnel.mechanisms.section import solving
from jaxtunnel.mechanisms.section.sampling import Fields, fields_of

_HOST = Host(seconds=2, noise=("gap",))
_OPENING = OneOf(
    {
        "circle": (replace(DIAMETER, meaning="Diameter of a circular tunnel"),),
        "any shape": (
            replace(SPAN, meaning="Width of the opening", doubtful=("W", "L")),
            replace(RISE, meaning="Height of the elliptical roof; 0 is flat"),
            WALL_HEIGHT,
            INVERT_DEPTH,
        ),
    }
)


def _opening(case: Case) -> dict[str, Array]:
    if case.diameter is None:
        return {name: getattr(case, name) for name in ("span", "rise", "wall_height", "invert_depth")}
    radius = case.diameter / 2
    return {"span": case.diameter, "rise": radius, "wall_height": jnp.zeros_like(radius), "invert_depth": radius}


def numbers_of(case: Case) -> dict[str, Array]:
    """What `Site.of` reads."""
    return _opening(case) | {"cover": case.cover, "target_gap": case.target_gap} | flattened(case)


@declare(
    parameters=[
        _OPENING,
        COVER,
        SURCHARGE,
        WATER_TABLE,
        WATER_UNIT_WEIGHT,
        DRAWDOWN,
        STRENGTH_FACTOR,
        Parameter(
            "target_gap",
            "1",
            "Gap between the bounds at which to stop",
            above=0,
            at_most=1,
            default=0.02,
            aliases=("gap target", "gap tolerance"),
            doubtful=("tolerance",),
        ),
    ],
    by_layer=[
        ANY_ENVELOPE_OR_CLAY,
        replace(UNIT_WEIGHT, above=-jnp.inf, at_least=0),
        COHESION_GRADIENT,
        TENSION_CUTOFF,
    ],
    thickness=LAYER_THICKNESS,
    options=[Option("blowout", (False, True), "Whether to bracket the greatest support too")],
    outputs=[
        Output("collapse_pressure", "kPa", "Total support pressure below which the ground falls in"),
        Output("safe_pressure", "kPa", "Total support pressure at which it stands, with no factor of safety"),
        Output("gap", "1", "Their difference, as a share of collapse_pressure or of 0.1 * unit_weight * span"),
        Output("blowout_pressure", "kPa", "Support pressure above which the ground is pushed out", only_with="blowout"),
        Output("safe_blowout_pressure", "kPa", "Support pressure up to which it still stands", only_with="blowout"),
    ],
    requirements=[
        Requirement(
            "the opening needs some height: a rise, a wall_height or an invert_depth",
            lambda case: sum(size for name, size in _opening(case).items() if name != "span") > 0,
        ),
        OUTWEIGHS_ITS_WATER,
        ONLY_COHESION_GROWS,
    ],
    cautions=[
        Caution(
            "In {cases} the mesh ran out of elements before target_gap. Their bounds hold, and are further apart.",
            lambda _, results: results["wide"],
        )
    ],
    marks=["wide"],
    host=_HOST,
)
def section(case: Case) -> dict[str, Any]:
    """The support that a whole tunnel section needs, bracketed from both sides.

    Finite-element limit analysis in plane strain, for perfectly plastic ground with associated flow. "Safe" is the
    static theorem's word, and holds no factor of safety. Real sand dilates less than its friction angle, which
    weakens it.

    safe_pressure is the least support that a stress field in equilibrium and within yield can carry. collapse_pressure
    is the most by which the work of the loads exceeds the dissipation, over flows that bring a unit of area into the
    opening. The true value lies between them, by the static and the kinematic theorem.
    """
    numbers = numbers_of(case)
    low = _HOST.solve(solving.solve, numbers, solving.OUTPUTS, solving.Limit.COLLAPSE)
    high = dict.fromkeys(low, jnp.full_like(case.cover, jnp.nan))
    converged = jnp.isfinite(low["regime"])
    if case.blowout and case.wants("blowout_pressure", "safe_blowout_pressure"):
        high = _HOST.solve(solving.solve, numbers, solving.OUTPUTS, solving.Limit.BLOWOUT)
        converged &= (low["regime"] == Regime.UNSTABLE) | jnp.isfinite(high["static"])
    return {
        "collapse_pressure": low["kinematic"],
        "safe_pressure": low["static"],
        "gap": low["gap"],
        "blowout_pressure": high["kinematic"],
        "safe_blowout_pressure": high["static"],
        "regime": low["regime"],
        "wide": (low["gap"] > case.target_gap) | (high["gap"] > case.target_gap),
        "converged": converged,
    }


@section.attach
def fields(case: Case) -> Fields:
    """The mesh, the stresses that stand and the flow that fails, as NumPy arrays. It solves the case again."""
    numbers = {name: float(value) for name, value in numbers_of(case).items()}
    found = fields_of(solving.bracketed(numbers, solving.Limit.COLLAPSE))
    return (
        found._replace(blowout=fields_of(solving.bracketed(numbers, solving.Limit.BLOWOUT))) if case.blowout else found
    )
