"""The face of a shield drive by the wedge and prism of DAUB (2016), after Horn, and Anagnostou and Kovári."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output, Parameter
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, View
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.chords import chords
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.face_wedge.search import critical_plane
from jaxtunnel.mechanisms.face_wedge.wedge import Ground, Slice, earth_pressure
from jaxtunnel.numerics.trigonometry import arctan

_SILO_FROM = 2  # diameters of cover
_UPLIFT_SHARE = 0.9  # of the total overburden, that the support may reach at the crown
_SLIVER = 1e-9  # of the diameter: so little of a layer in the face is rounding, and raises no caution


class _Site(NamedTuple):
    ground: Ground
    least_overburden: Array  # total, at the crown
    marks: dict[str, Array]


def _pore_pressure(case: Case, depth: Array) -> Array:
    if case.water_table is None:
        return jnp.zeros_like(depth)
    return case.water_unit_weight * jnp.where(depth > case.water_table, depth - case.water_table, 0)


def _least_unit_weight(layer: Case) -> Array:
    return layer.unit_weight if layer.least_unit_weight is None else layer.least_unit_weight


def _site(case: Case) -> _Site:
    crown, invert, bases = case.cover, case.cover + case.diameter, jnp.append(interface_depths(case), jnp.inf)
    weights = jnp.stack([layer.unit_weight for layer in case.layers])
    least = jnp.stack([_least_unit_weight(layer) for layer in case.layers])

    def above(depth: Array) -> Array:
        """How much of each layer lies above a depth."""
        return jnp.diff(jnp.minimum(bases, depth), prepend=0)

    table = invert if case.water_table is None else jnp.where(case.water_table < 0, 0, case.water_table)
    over_crown, in_face = above(crown), above(invert) - above(crown)
    u_surface, u_crown, u_invert = (_pore_pressure(case, depth) for depth in (0 * crown, crown, invert))
    lines, curved = chords(case, case.surcharge + u_surface + jnp.sum(weights * above(invert)) - u_invert)

    # Each layer is a dry slice over a wet one, either of which may have no thickness.
    dry = over_crown if case.water_table is None else above(jnp.where(table < crown, table, crown))
    prism = Slice(dry, weights, lines)
    if case.water_table is not None:
        wet = Slice(over_crown - dry, weights - case.water_unit_weight, lines)
        prism = jax.tree.map(lambda *both: jnp.stack(both, axis=1).ravel(), prism, wet)
    is_silo = (
        crown > _SILO_FROM * case.diameter if case.overburden == "auto" else jnp.asarray(case.overburden == "silo")
    )
    weight, strength = jax.tree.map(lambda each: jnp.sum(each * in_face) / case.diameter, (weights, lines))
    ground = Ground(
        case.diameter, weight - (u_invert - u_crown) / case.diameter, strength, prism, case.surcharge, is_silo
    )

    exposed = in_face > _SLIVER * case.diameter
    sheared = exposed | (is_silo & (over_crown > 0))
    differs = [jnp.any(exposed & (each != each[jnp.argmax(exposed)])) for each in (*lines, weights)]
    marks = {
        "mixed": jnp.any(jnp.stack(differs)),
        "curved": jnp.any(sheared & curved),
        "undrained": jnp.any(sheared & (lines.tan_phi == 0)),
        "half_drowned": (u_crown == 0) & (u_invert > 0) & (table > crown),
        "heavy_least": jnp.any((over_crown > 0) & (least > weights)),
    }
    return _Site(ground, u_surface + jnp.sum(least * over_crown), marks)


def _factor(name: str, of: str, default: float) -> Parameter:
    aliases = (f"factor on {of} pressure", f"{of} pressure factor", f"η{of[0].upper()}")
    return Parameter(name, "1", f"Partial factor on the {of} pressure", above=0, default=default, aliases=aliases)


@declare(
    parameters=[
        shared.DIAMETER,
        shared.COVER,
        shared.SURCHARGE,
        shared.WATER_TABLE,
        shared.WATER_UNIT_WEIGHT,
        shared.SUPPORT_UNIT_WEIGHT,
        _factor("earth_factor", "earth", 1.5),
        _factor("water_factor", "water", 1.05),
        Parameter(
            "deviation",
            "kPa",
            "How far the machine's pressure may stray; 10 is usual for slurry, and 30 for earth paste",
            at_least=0,
            default=0,
            aliases=("pressure deviation", "pressure tolerance", "Regeltoleranz"),
        ),
        shared.STRENGTH_FACTOR,
    ],
    by_layer=[
        shared.ANY_ENVELOPE_OR_CLAY,
        shared.UNIT_WEIGHT,
        Parameter(
            "least_unit_weight",
            "kN/m3",
            "Total unit weight to count on against uplift; unit_weight unless given",
            above=0,
            optional=True,
            aliases=("γ min", "minimum unit weight", "min unit weight"),
        ),
    ],
    thickness=shared.LAYER_THICKNESS,
    options=[
        Option("overburden", ("auto", "full", "silo"), "The load on the wedge; auto is the silo beyond 2 diameters")
    ],
    outputs=[
        Output("least_crown_pressure", "kPa", "Lowest support pressure to set at the crown, factors included"),
        Output("greatest_crown_pressure", "kPa", "Highest support pressure to set at the crown, against uplift"),
        Output("wedge_angle", "degree", "Slope of the critical slip plane, to the horizontal"),
        Output("earth_force", "kN", "Effective force that the wedge needs on the circular face, with no factor"),
    ],
    requirements=[shared.OUTWEIGHS_ITS_WATER],
    cautions=[
        Caution(
            "In {cases} no operating range is left: least_crown_pressure exceeds greatest_crown_pressure.",
            lambda _, results: results["no_range"],
        ),
        Caution(
            "In {cases} the face is mixed, and the wedge takes the mean of its layers. A mean hides a weak layer, "
            "which the model `face` finds.",
            lambda _, results: results["mixed"],
        ),
        Caution(
            "In {cases} a curved envelope is replaced by its chord, from no stress to the effective overburden at the "
            "invert. DAUB's method has no rule for that. The model `face` takes the envelope as it is.",
            lambda _, results: results["curved"],
        ),
        Caution(
            "In {cases} the wedge or its silo shears a layer with friction_angle = 0. The method is meant for drained "
            'ground, and a deep silo overstates what undrained clay holds. Compare with overburden = "full".',
            lambda _, results: results["undrained"],
        ),
        Caution(
            "In {cases} the water table crosses the face. The method takes the water's pressure at the axis, which is "
            "then less than its mean over the face, by up to water_unit_weight * diameter / 8.",
            lambda _, results: results["half_drowned"],
        ),
        Caution(
            "In {cases} a least_unit_weight exceeds its layer's unit_weight, which raises greatest_crown_pressure.",
            lambda _, results: results["heavy_least"],
        ),
    ],
    marks=["no_range", "mixed", "curved", "undrained", "half_drowned", "heavy_least"],
    view=View.LONG_SECTION,
)
def face_wedge(case: Case) -> dict[str, Any]:
    """The range of support pressure at the crown of a shield, by the wedge method of DAUB (2016).

    It is limit equilibrium, and so no bound from either side. With E the greatest force that a wedge needs on a square
    of side D, u the pore pressure and γs the support's unit weight, before `deviation` narrows both:

        least = earth_factor·max(E, 0)/D² + water_factor·u(axis) − γs·D/2
        greatest = 0.9·(total overburden at the crown, with no surcharge)

    The least is raised until the support is water_factor·u or more at both crown and invert.

    Zizka and Thewes (2016), Recommendations for face support pressure calculations for shield tunnelling in soft
    ground, Deutscher Ausschuss für unterirdisches Bauen.
    """
    site, D = _site(case), case.diameter
    cot_theta, converged = critical_plane(site.ground)
    earth = earth_pressure(site.ground, cot_theta)

    def against_water(below_crown: Array) -> Array:
        """The pressure at the crown that balances the factored water at a level of the face."""
        return (
            case.water_factor * _pore_pressure(case, case.cover + below_crown) - case.support_unit_weight * below_crown
        )

    least = against_water(0 * D)
    for rival in (against_water(D), against_water(D / 2) + case.earth_factor * jnp.where(earth > 0, earth, 0)):
        least = jnp.where(rival > least, rival, least)
    least, greatest = least + case.deviation, _UPLIFT_SHARE * site.least_overburden - case.deviation
    stands = (earth <= 0) & (_pore_pressure(case, case.cover + D) == 0)
    return site.marks | {
        "least_crown_pressure": least,
        "greatest_crown_pressure": greatest,
        "wedge_angle": 90 - jnp.degrees(arctan(cot_theta)),
        "earth_force": earth * jnp.pi / 4 * D**2,
        "regime": jnp.where(stands, Regime.STABLE, Regime.SHALLOW),
        "no_range": least > greatest,
        "converged": converged,
    }


@face_wedge.attach
def outline(case: Case) -> Outline:
    """The wedge and its prism in long section. x is ahead of the face, and y is down from the surface."""
    D, crown = case.diameter, case.cover
    cot_theta, converged = critical_plane(_site(case).ground)
    # Round the wedge, and then round the prism.
    x = jnp.where(converged, D * cot_theta, jnp.nan) * jnp.array([0, 0, 1, 0, 0, 1, 1], D.dtype)
    y = jnp.stack([crown, crown + D, crown, crown, 0 * D, 0 * D, crown])
    tunnel = D * jnp.array([[-1, 0, 0, -1], [0, 0, 1, 1]], D.dtype)
    return Outline(x, y, tunnel[0], crown + tunnel[1], interface_depths(case), case.water_table, 0 * D)
