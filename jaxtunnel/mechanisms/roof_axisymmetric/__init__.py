"""A round block over a flat roof in layered soil. `work` has its mechanics, and `search` finds the first to fall."""

from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, View, flat_roof, mirrored
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.roof_axisymmetric.search import first_to_fall
from jaxtunnel.mechanisms.roof_axisymmetric.work import Ground, Soil

_SIDE_POINTS = 25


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
    """The smallest round block that falls from a flat roof in layered soil: an arch, or a plug.

    In each layer its side is y = δ·x^m + constant, with δ = σt·((1 + ru)·γ/2)^(m−1)/c0^m as published. After Wang,
    Liu, Liu, Zhang, Yang and Liu (2019), Mathematical Problems in Engineering, 8164702.
    """
    block, regime, converged = first_to_fall(case)
    crossed = {f"interface_half_width_{i}": jnp.where(w > 0, w, jnp.nan) for i, w in enumerate(block.radii[1:-1], 1)}
    return crossed | {
        "height": case.cover - block.apex,
        "base_half_width": block.radii[-1],
        "top_half_width": block.radii[0],
        "weight": block.weight,
        "regime": regime,
        "converged": converged,
    }


@roof_axisymmetric.attach
def outline(case: Case) -> Outline:
    """The block in section, with the interfaces. Turned about x = 0, it is the block's surface."""
    soil, block = Ground.of(case).soil, first_to_fall(case).block

    def side(layer: Soil, start: Array, end: Array) -> tuple[Array, Array]:
        x = jnp.linspace(start, end, _SIDE_POINTS)
        return x, jnp.maximum(layer.top, block.apex) + layer.delta * (x**layer.m - start**layer.m)

    x, y = jax.vmap(side)(soil, block.radii[:-1], block.radii[1:])
    x, y = mirrored(jnp.pad(x.ravel(), 1), jnp.concatenate([block.apex[None], y.ravel(), case.cover[None]]))
    roof = flat_roof(jnp.nan_to_num(block.radii[-1], nan=case.cover), case.cover)
    return Outline(x, y, *roof, interface_depths(case), surface=0 * case.cover)
