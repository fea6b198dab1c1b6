"""The roof of a shallow circular tunnel under a settlement trough. Read `side`, then `work`, then `search`."""

from typing import Any

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Option, Output, Requirement
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, circle, mirrored
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.roof_settlement.search import critical_cover, first_to_fall
from jaxtunnel.mechanisms.roof_settlement.side import ends, lower_thickness, trough

_SIDE_POINTS = 33


def _trough_is_shallow(case: Case) -> Array:
    deepest = trough(case, case.cover).settlement(0 * case.cover)
    return (deepest < case.cover - lower_thickness(case)) & (case.convergence < case.radius)


@declare(
    parameters=[shared.RADIUS, shared.COVER, shared.SUPPORT, shared.SURCHARGE, shared.CONVERGENCE, shared.TAN_BETA],
    by_layer=[*shared.SOIL_POWER_LAW, shared.UNIT_WEIGHT],
    max_layers=2,
    options=[
        Option("support_work", ("arc", "projected"), "The length over which the support works"),
        Option("interface", ("slope", "normal_stress"), "What is continuous where the side crosses the interface"),
    ],
    outputs=[
        Output("base_half_width", "m", "Half-width of the block on the tunnel"),
        Output("top_half_width", "m", "Half-width of the block at the surface"),
        Output("interface_half_width", "m", "Half-width of the block at the interface", per_interface=True),
        Output("weight", "kN/m", "Weight of the block for each metre of tunnel"),
        Output("critical_cover", "m", "Least cover at which the block closes at the surface; NaN if there is none"),
    ],
    requirements=[
        shared.LAST_LAYER_HOLDS_CROWN,
        Requirement(
            "the trough must lie within the top layer, and convergence be less than radius", _trough_is_shallow
        ),
        Requirement(
            'with interface = "slope", the lower layer needs m above 1',
            lambda case: len(case.layers) == 1 or case.interface != "slope" or case.layers[1].m > 1,
        ),
    ],
    batch_size=256,
)
def roof_settlement(case: Case) -> dict[str, Any]:
    """The block that falls from a shallow circular tunnel to a settled surface, in one soil or two.

    Its side is y = k·(x − L₁)^m + W(L₁), with k = σt·γ^(m−1)/c0^m, from the top's half-width L₁ in the trough W. After
    Huang, Zhou and Yang, "Roof failure of shallow tunnel based on simplified stochastic medium theory".

    A `deep` block closes below the surface, and this mechanism does not describe its size.
    """
    block, regime, converged = first_to_fall(case)
    least_cover, found = critical_cover(case) if case.wants("critical_cover") else (jnp.nan, True)
    return {
        "base_half_width": block.base,
        "top_half_width": block.side[0].x,
        "interface_half_width_1": block.side[-1].x,
        "weight": block.weight,
        "critical_cover": least_cover,
        "regime": regime,
        "converged": converged & found,
    }


@roof_settlement.attach
def outline(case: Case) -> Outline:
    """The block in section, under its trough."""
    block, along = first_to_fall(case).block, jnp.linspace(0, 1, _SIDE_POINTS, dtype=case.radius.dtype)
    x = [block.side[0].x * along]
    y = [trough(case, case.cover).settlement(x[0])]
    for curve, end in zip(block.side, ends(block.side, block.base), strict=True):
        x.append(curve.x + (end - curve.x) * along)
        y.append(curve.at(x[-1]).depth)
    x.append(block.base * along[::-1])
    y.append(case.cover + case.radius - jnp.sqrt(case.radius**2 - x[-1] ** 2))
    tunnel = circle(case.radius, case.cover + case.radius)
    return Outline(*mirrored(jnp.hstack(x), jnp.hstack(y)), *tunnel, interface_depths(case), surface=0 * case.cover)
