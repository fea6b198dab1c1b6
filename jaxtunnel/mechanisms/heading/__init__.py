"""A pressure at which the face of a lined tunnel is proved to stand: a static bound in three dimensions.

Read `tunnel` and `site` for the problem, `planning` and `meshing` for its first mesh, and `solving` for the ladder of
finer ones, each of which `jaxtunnel.bounds.solid` solves and audits. `morphing` moves the mesh for derivatives, and
`sampling` gives the fields at points.
"""

from dataclasses import replace
from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxtunnel.bounds.bracket import Limit
from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output, Parameter
from jaxtunnel.core.host import Host
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import View
from jaxtunnel.core.units import Pure
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.flattening import ONLY_COHESION_GROWS, flattened
from jaxtunnel.mechanisms.heading import solving
from jaxtunnel.mechanisms.heading.sampling import Fields, fields_of

_HOST = Host(seconds=80, time_limit=7200, roughness=0.03)


def numbers_of(case: Case) -> dict[str, Array]:
    """What `Site.of` reads, and the budget."""
    names = ("diameter", "cover", "unlined_length", "support_unit_weight", "kh", "elements")
    return {name: getattr(case, name) for name in names} | flattened(case)


@declare(
    parameters=[
        shared.DIAMETER,
        shared.COVER,
        Parameter(
            "unlined_length",
            "m",
            "Length behind the face that only the support holds",
            at_least=0,
            default=0,
            aliases=("unsupported length", "unlined heading"),
            doubtful=("round length", "advance length"),
        ),
        shared.SURCHARGE,
        shared.WATER_TABLE,
        shared.WATER_UNIT_WEIGHT,
        shared.FACE_DRAWDOWN,
        shared.SUPPORT_UNIT_WEIGHT,
        shared.FACE_KH,
        shared.STRENGTH_FACTOR,
        Parameter(
            "elements",
            "1",
            "The most tetrahedra that a mesh may have",
            at_least=1,
            default=1400,
            pure=Pure.INDEX,
            aliases=("mesh budget",),
        ),
    ],
    by_layer=[
        shared.ANY_ENVELOPE_OR_CLAY,
        replace(shared.UNIT_WEIGHT, above=-jnp.inf, at_least=0),
        shared.COHESION_GRADIENT,
    ],
    thickness=shared.LAYER_THICKNESS,
    options=[Option("blowout", (False, True), "Whether to bound the greatest pressure too")],
    outputs=[
        Output("safe_pressure", "kPa", "Total pressure at the axis at which the face stands, with no factor of safety"),
        Output("safe_blowout_pressure", "kPa", "Pressure at the axis up to which it still stands", only_with="blowout"),
    ],
    requirements=[shared.OUTWEIGHS_ITS_WATER, ONLY_COHESION_GROWS],
    cautions=[
        Caution(
            "In {cases} even the coarsest mesh has more tetrahedra than elements allows. It was solved "
            "all the same. The bound holds, but is far from the best: raise elements.",
            lambda _, results: results["over_budget"],
        ),
        Caution(
            "In {cases} the ground yields out to the edge of the mesh. The bound holds, but is more cautious than it "
            "need be.",
            lambda _, results: results["cramped"],
        ),
        Caution(
            "In {cases} water is drawn to the face, and the unlined length is taken to be sealed, which errs on the "
            "safe side.",
            lambda case, _: case.water_table is not None and (case.drawdown > 0) & (case.unlined_length > 0),
        ),
    ],
    marks=["over_budget", "cramped"],
    view=View.LONG_SECTION,
    host=_HOST,
)
def heading(case: Case) -> dict[str, Any]:
    """A pressure at which the face of a lined circular tunnel is proved to stand, in any ground and in undrained clay.

    Finite-element limit analysis in three dimensions, for perfectly plastic ground with associated flow. "Safe" is the
    static theorem's word, and holds no factor of safety. Real sand dilates less than its friction angle, which
    weakens it.

    safe_pressure is the least pressure that a stress field in equilibrium and within yield can carry, over the fields
    of the mesh. The true collapse pressure is no more than this, and no less than that of `face`.
    """
    numbers = numbers_of(case)
    low = _HOST.solve(solving.solve, numbers, solving.OUTPUTS, Limit.COLLAPSE)
    high = dict.fromkeys(low, jnp.full_like(case.cover, jnp.nan))
    converged = jnp.isfinite(low["pressure"])
    if case.blowout and case.wants("safe_blowout_pressure"):
        high = _HOST.solve(solving.solve, numbers, solving.OUTPUTS, Limit.BLOWOUT)
        converged &= jnp.isfinite(high["pressure"])
    marks = {name: (low[name] > 0) | (high[name] > 0) for name in ("over_budget", "cramped")}
    return marks | {
        "safe_pressure": low["pressure"],
        "safe_blowout_pressure": high["pressure"],
        "regime": low["regime"],
        "converged": converged,
    }


@heading.attach
def fields(case: Case) -> Fields:
    """The mesh, the stresses that stand and the flow that they suggest, as NumPy arrays. It solves the case again."""
    numbers = {name: float(value) for name, value in numbers_of(case).items()}
    found = fields_of(solving.best(numbers, Limit.COLLAPSE)[1])
    return found._replace(blowout=fields_of(solving.best(numbers, Limit.BLOWOUT)[1])) if case.blowout else found
