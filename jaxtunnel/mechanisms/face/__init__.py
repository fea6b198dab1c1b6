"""The face of a circular tunnel: one block that rotates about a horizontal axis (Senent et al., 2013).

The block turns down into the tunnel, so each point of the face moves on a circle about the axis. We trace that
streamline backwards, up from the face to its *exit* from the block. There it crosses a band that opens at the friction
angle φ, and dissipates H = c·cot φ for each unit of volume that flows through it. The flow along a streamline is
constant, so the weight's work on it is γ times its rise. Collapse impends when the support's work balances both:

    p = the mean, over the streamlines and weighted by their flow, of (γ·rise − H)

The critical block is the one with the greatest p. In the order of the derivation, with lengths in diameters:

- `block`: the coordinates, and what every block reports.
- Dry, uniform ground. `free` and `rays` are the blocks, `search` finds the best, and `uniform_ground` scales it.
- Real ground. `site` is the ground, `patches` the families of blocks, `march` a block's shape, `work` its work equation
  with water, surcharge and shaking, and `shape` its size. `contest` finds the best. Uniform ground comes here too if
  it is shallow or has a surcharge, since its block may then reach the surface.

The work equation itself is `Free.pressure`, `Fan.pressure` and `work.balance`.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, View
from jaxtunnel.errors import InputError
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.mechanisms.face import contest, shape, uniform_ground
from jaxtunnel.mechanisms.face.block import SURFACE_SPOKES, Surface, Verdict
from jaxtunnel.mechanisms.face.patches import Block, in_face
from jaxtunnel.mechanisms.face.site import site_of
from jaxtunnel.numerics.roots import select

_TUNNEL_DRAWN = 1.0  # diameters behind the face
_TOUCHING = 1e-4  # diameters
# A block through the surface dissipates nothing there, so it can beat a lower one that stays buried. It is sought
# under a cover of less than so many times that one's height, plus so many diameters.
_NEAR_SURFACE_HEIGHTS, _NEAR_SURFACE_DIAMETERS = 1.6, 0.25
_SIZES = ("centre_height", "centre_setback", "height", "reach", "volume", "patch_top", "patch_bottom")


def _is_uniform(case: Case) -> bool:
    """Whether the ground is dry and uniform, with no load but its weight and a surcharge. Refuses what cannot be."""
    loads = ("surcharge", "water_table", "drawdown", "support_unit_weight", "kh")
    new = [name for name in loads if getattr(case, name) is not None]
    new += ["layers"] * (len(case.layers) > 1)
    if new and case.mechanism != "free":
        raise InputError(
            f"mechanism {case.mechanism} is the paper's, for dry and uniform ground, and does not take "
            f"{' or '.join(new)}. Use the default mechanism, free."
        )
    if case.cover is None and (placed := [name for name in new if name in ("surcharge", "water_table", "layers")]):
        raise InputError(f"face is missing cover (the depth of the crown, in m), to place {' and '.join(placed)}.")
    return set(new) <= {"surcharge", "drawdown"}


class _Answer(NamedTuple):
    verdict: Verdict
    block: Block | None  # of the search in real ground, if there was one
    is_real: Array | bool  # whether that search gave the verdict
    searched: Array | bool


def _reaches_surface(case: Case, verdict: Verdict) -> Array:
    return verdict.size.height + _TOUCHING > (jnp.inf if case.cover is None else case.cover / case.diameter)


def _answer(case: Case) -> _Answer:
    sized = case.wants(*_SIZES)
    if not _is_uniform(case):
        return _Answer(*contest.critical(contest.Question(site_of(case)), sized=sized), True, True)
    buried = uniform_ground.critical(case)
    if case.cover is None or case.mechanism != "free":
        return _Answer(buried, None, False, False)
    fails = ~buried.converged | (buried.size.height * case.diameter > case.cover)
    near = case.cover / case.diameter < _NEAR_SURFACE_HEIGHTS * buried.size.height + _NEAR_SURFACE_DIAMETERS
    searched = fails | near | (case.surcharge is not None and case.surcharge > 0)
    real, block = contest.critical(contest.Question(site_of(case)), searched, sized)
    is_real = fails | (searched & _reaches_surface(case, real) & (real.pressure > buried.pressure))
    return _Answer(select(is_real, real, buried), block, is_real, searched)


def _meets_clay(case: Case, verdict: Verdict) -> Array:
    """Whether ground with no friction lies in the face, or where the critical block reaches."""
    site = site_of(case)
    is_clay = jnp.stack([jnp.asarray(layer.friction_angle == 0) for layer in case.layers])
    reached = (verdict.size.height > 0) & (site.tops > 0.5) & (site.bases < 0.5 + verdict.size.height + _TOUCHING)
    return jnp.any(is_clay & (in_face(site) | (site.present & reached)))


@declare(
    parameters=[
        shared.DIAMETER,
        replace(
            shared.COVER, meaning=f"{shared.COVER.meaning}; without it the tunnel is deep", optional=True, doubtful=()
        ),
        replace(shared.SURCHARGE, skippable=True),
        shared.WATER_TABLE,
        shared.WATER_UNIT_WEIGHT,
        replace(shared.FACE_DRAWDOWN, skippable=True),
        replace(shared.SUPPORT_UNIT_WEIGHT, skippable=True),
        replace(shared.FACE_KH, skippable=True),
        shared.STRENGTH_FACTOR,
    ],
    by_layer=[shared.ANY_ENVELOPE_OR_CLAY, shared.UNIT_WEIGHT],
    thickness=shared.LAYER_THICKNESS,
    options=[
        Option("mechanism", ("free", "uniform", "linear"), "A free shape, or the normal stress assumed on the block")
    ],
    outputs=[
        Output("collapse_pressure", "kPa", "Total face pressure at the tunnel's axis below which the block moves"),
        Output("centre_height", "m", "Height of the axis of rotation above the tunnel's axis"),
        Output("centre_setback", "m", "Distance of the axis of rotation behind the face"),
        Output("height", "m", "Rise of the block above the crown"),
        Output("reach", "m", "Extent of the block ahead of the face"),
        Output("volume", "m3", "Volume of the block"),
        Output("patch_top", "m", "Top of the part of the face that moves, below the crown"),
        Output("patch_bottom", "m", "Bottom of the part of the face that moves, below the crown"),
    ],
    requirements=[shared.OUTWEIGHS_ITS_WATER],
    cautions=[
        Caution(
            "Some blocks would cross the ground surface (regime outcrop). The paper's mechanisms do not allow for "
            "that, so their pressures are only indicative. The default mechanism, free, does.",
            lambda _, results: results["regime"] == Regime.OUTCROP,
        ),
        Caution(
            "In {cases} ground with a friction_angle of 0 is in the block's way. No rotating block forms there (regime "
            "no_block), which says nothing of safety. Use the model heading for undrained clay.",
            lambda _, results: results["regime"] == Regime.NO_BLOCK,
        ),
    ],
    view=View.LONG_SECTION,
    needs_float64=True,
    batch_size=128,
)
def face(case: Case) -> dict[str, Any]:
    """The pressure that holds up the face of a circular tunnel, in layers and under water.

    It is a kinematic bound, so the true collapse pressure is at least this. A straight envelope has one block,
    whichever mechanism is asked for.
    """
    answer, D = _answer(case), case.diameter
    verdict, no_block = answer.verdict, _meets_clay(case, answer.verdict)
    regime = jnp.where(_reaches_surface(case, verdict) & answer.is_real, Regime.SHALLOW, Regime.DEEP)
    regime = jnp.where(verdict.pressure > 0, regime, Regime.STABLE)
    if case.cover is not None and case.mechanism != "free":
        regime = jnp.where(verdict.size.height * D > case.cover, Regime.OUTCROP, regime)
    outputs = {
        "collapse_pressure": verdict.pressure,
        "centre_height": jnp.where(verdict.has_size, verdict.yO * D, jnp.nan),
        "centre_setback": jnp.where(verdict.has_size, verdict.d * D, jnp.nan),
        "height": verdict.size.height * D,
        "reach": verdict.size.reach * D,
        "volume": verdict.size.volume * D**3,
        "patch_top": (0.5 - verdict.top) * D,
        "patch_bottom": (0.5 - verdict.bottom) * D,
    }
    outputs = {name: jnp.where(no_block, jnp.nan, value) for name, value in outputs.items()}
    return outputs | {"regime": jnp.where(no_block, Regime.NO_BLOCK, regime), "converged": verdict.converged | no_block}


@face.attach
def work_equation(case: Case, centre_height: Array, centre_setback: Array) -> Array:
    """The collapse pressure of the best block that turns about a given axis, or NaN if none is admissible.

    It is differentiable in the centre and in the parameters. `face` is its maximum over the centre.
    """
    centre = (jnp.stack([centre_height, centre_setback]) / case.diameter).astype(case.diameter.dtype)

    def in_real_ground(active: Array | bool) -> Array:
        verdict, _ = contest.critical(contest.Question(site_of(case), centre), active)
        return jnp.where(verdict.converged & ~_meets_clay(case, verdict), verdict.pressure, jnp.nan)

    if not _is_uniform(case):
        return in_real_ground(True)
    if case.cover is None or case.mechanism != "free":
        return uniform_ground.pressure_about(case, *centre)
    is_real = _answer(jax.lax.stop_gradient(case)).is_real
    return jnp.where(is_real, in_real_ground(is_real), uniform_ground.pressure_about(case, *centre))


@face.attach
def surface(case: Case) -> Surface:
    """The critical block's surface as grids of x, y and z in metres, with the normal stress on it in kPa.

    x is across the tunnel, y up from its axis, and z ahead of the face. The stress is effective. A straight envelope
    leaves it open, so there it is NaN.
    """
    answer = _answer(case)
    found = [] if answer.is_real is True else [uniform_ground.surface(case)]
    found += [] if answer.block is None else [shape.surface(site_of(case), answer.block)]
    x, y, z, stress = select(jnp.asarray(answer.is_real), found[-1], found[0])
    exists = answer.verdict.converged & answer.verdict.has_size & ~_meets_clay(case, answer.verdict)
    scaled = Surface(x * case.diameter, y * case.diameter, z * case.diameter, stress)
    return jax.tree.map(lambda grid: jnp.where(exists, grid, jnp.nan), scaled)


@face.attach
def outline(case: Case) -> Outline:
    """The block in long section. x is ahead of the face, and y is down from the surface, or from the crown."""
    found, D = surface(case), case.diameter
    axis = D / 2 + (0 if case.cover is None else case.cover)
    x, y = (jnp.append(grid[:, SURFACE_SPOKES], grid[::-1, 0]) for grid in (found.z, found.y))
    tunnel = D * jnp.array([[-_TUNNEL_DRAWN, 0, 0, -_TUNNEL_DRAWN], [-0.5, -0.5, 0.5, 0.5]], D.dtype)
    ground = None if case.cover is None else 0 * D
    return Outline(x, axis - y, tunnel[0], axis + tunnel[1], interface_depths(case), case.water_table, ground)
