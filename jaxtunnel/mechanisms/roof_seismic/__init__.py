"""A flat roof under shallow cover in an earthquake. Read `loading`, then `work`, then `search`."""

from dataclasses import replace
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, OneOf, Option, Output, Parameter, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, flat_roof
from jaxtunnel.core.units import Pure
from jaxtunnel.errors import InputError
from jaxtunnel.ground import parameters as shared
from jaxtunnel.mechanisms.roof_seismic.loading import Earthquake, Loading, both_sides
from jaxtunnel.mechanisms.roof_seismic.search import Fall, by_optimal, by_published, by_wedge

_METHODS = {"published": by_published, "optimal": by_optimal, "wedge": by_wedge}
_FOR_WEDGE = tuple(replace(p, optional=True, meaning=f"{p.meaning}, for the wedge") for p in shared.MOHR_COULOMB)
_STRENGTH = {name: (*group, *_FOR_WEDGE) for name, group in shared.POWER_LAW_OR_FIT.sets.items()}
_SIDE_POINTS = 49


def _fall(case: Case) -> tuple[Fall, Array]:
    """The block, and whether it falls."""
    if (case.cohesion is None) != (case.friction_angle is None):
        raise InputError("roof_seismic needs cohesion and friction_angle together, or neither.")
    fall = _METHODS[case.method](Earthquake.of(case))
    return fall, (fall.regime == Regime.SHALLOW) | (fall.regime == Regime.DEEP)


@declare(
    parameters=[
        OneOf(_STRENGTH | {"Mohr-Coulomb": shared.MOHR_COULOMB}),
        shared.UNIT_WEIGHT,
        shared.COVER,
        shared.SUPPORT,
        shared.SURCHARGE,
        Parameter(
            "kh",
            "1",
            "Horizontal acceleration at the stratum's base, in g",
            at_least=0,
            pure=Pure.GRAVITIES,
            aliases=("horizontal seismic coefficient",),
            doubtful=("PGA", "ah"),
        ),
        Parameter(
            "kv",
            "1",
            "Vertical acceleration at the stratum's base, in g",
            at_least=0,
            pure=Pure.GRAVITIES,
            aliases=("vertical seismic coefficient",),
            doubtful=("av",),
        ),
        Parameter(
            "amplification",
            "1",
            "Ratio of the accelerations at the surface to those at the base",
            above=0,
            aliases=("amplification factor", "fa"),
            doubtful=("f",),
        ),
        Parameter("frequency", "Hz", "Frequency of the shaking", above=0, aliases=("freq",), doubtful=("f", "ω")),
        Parameter("stratum_thickness", "m", "Thickness of the stratum that the waves cross", at_least=0),
        Parameter("vp", "m/s", "Speed of the longitudinal wave", above=0, aliases=("P-wave velocity", "P-wave speed")),
        Parameter(
            "poisson",
            "1",
            "Poisson's ratio",
            at_least=0,
            below=0.5,
            aliases=("ν", "Poisson's ratio", "Poisson ratio"),
            doubtful=("μ", "v"),
        ),
        Parameter("time", "s", "The instant; by default the worst of a period", optional=True, doubtful=("t",)),
    ],
    options=[Option("method", tuple(_METHODS), "The paper's curves, the optimal ones, or straight sides")],
    outputs=[
        Output("base_width", "m", "Width of roof at which a block falls"),
        Output("top_width", "m", "Width of the block at the surface; 0 for an arch"),
        Output("leading_width", "m", "Part of the base on the side that a positive horizontal acceleration pushes to"),
        Output("trailing_width", "m", "Part of the base on the other side"),
        Output("resultant_angle", "degree", "Angle of the resultant acceleration from the vertical"),
        Output("worst_time", "s", "The instant of these results: the worst of the first period, unless given"),
    ],
    requirements=[Requirement("amplification * kv must be less than 1", lambda case: case.amplification * case.kv < 1)],
    cautions=[
        replace(shared.GSI_IS_FITTED, applies=lambda case, _: case.gsi is not None and case.method != "wedge"),
        Caution(
            'Some cases are no_block, which does not mean that they are stable. Use method="optimal" for them.',
            lambda case, results: (case.method != "optimal") & (results["regime"] == Regime.NO_BLOCK),
        ),
    ],
    batch_size=256,
)
def roof_seismic(case: Case) -> dict[str, Any]:
    """The width of flat roof at which a block falls in an earthquake. The tunnel must be narrower.

    The block leans at ψ from the vertical. Along each side σ + σt ∓ τ·tan ψ grows as the body force does, and the work
    equation gives the width. After Liang, Cui, Li, Shan, Yang and Donà (2025), "Pseudo-dynamic analysis of asymmetric
    collapse mechanism in shallow tunnels".
    """
    (block, _, phase, regime), falls = _fall(case)
    shaking = Earthquake.of(case).shaking
    leading, trailing = block.base
    widths = {"base_width": jnp.sum(block.base), "top_width": block.top}
    widths |= {"leading_width": leading, "trailing_width": trailing}
    return {name: jnp.where(falls, width, jnp.nan) for name, width in widths.items()} | {
        "resultant_angle": jnp.degrees(jnp.arctan2(*shaking.at(phase))),
        "worst_time": shaking.time_of(phase) if case.time is None else case.time,
        "regime": regime,
        "converged": block.converged & ~(falls & jnp.isnan(block.top)),
    }


@roof_seismic.attach
def outline(case: Case) -> Outline:
    """The block in section, with the leading side on the right."""
    (block, loading, *_), falls = _fall(case)

    def side(loading: Loading, u: Array, v: Array, base: Array) -> tuple[Array, Array]:
        shear, cosine = jnp.linspace(u, v, _SIDE_POINTS), 1 / jnp.sqrt(1 + loading.mu**2)
        across, along = (shear - v) / loading.w, (loading.S(shear) - loading.S(v)) / loading.w
        return base + cosine * (across + loading.mu * along), case.cover + cosine * (along - loading.mu * across)

    x, y = jax.vmap(side)(both_sides(loading), block.u, block.v, block.base)
    x, y = (jnp.where(falls, part, jnp.nan) for part in (jnp.append(x[0], -x[1, ::-1]), jnp.append(y[0], y[1, ::-1])))
    roof = flat_roof(jnp.where(falls, jnp.max(block.base), case.cover), case.cover)
    return Outline(x, y, *roof, surface=0 * case.cover)
