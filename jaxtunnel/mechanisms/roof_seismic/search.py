"""Each method's narrowest block, at a given instant or at the worst one of a period."""

import math
from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.flags import Regime
from jaxtunnel.errors import InputError
from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.parameters import hoek_brown_of
from jaxtunnel.mechanisms.roof_seismic.loading import Earthquake, Loading
from jaxtunnel.mechanisms.roof_seismic.work import LeaningBlock, buried_arch, optimal_plug, published_plug, wedge
from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import Point, select
from jaxtunnel.numerics.traversal import Peak, highest, maximum, refine_peak, traverse

# Trials, which only bracket a peak, so no result depends on their spacing.
_PHASES = np.pi / 2 + np.linspace(-np.pi, np.pi, 39) * 19 / 18  # a period and a little, centred on the peak of a_v
_LEANS = np.tan(np.radians(np.linspace(0, 60, 9)))  # tan ψ
_NEARLY = 0.999  # of the lean at which a straight envelope has no block
_ABSENCE, _NARROWNESS = range(2)  # the two ways in which an instant can be the worst
_PEAK_TOLERANCE = 2e-6  # in the phase, or in tan ψ
_GAP_TOLERANCE = 1e-3  # in the phase at which the curve comes nearest to not existing
_LEVEL = 1e-4  # a relative slope below which a minimum is smooth, and not at a bound or a jump


class Fall(NamedTuple):
    block: LeaningBlock
    loading: Loading
    phase: Array
    regime: Array


class _Instant(NamedTuple):
    loading: Loading
    phase: Array


def _differentiable(
    width: Callable[[Earthquake, Array], Array], quake: Earthquake, found: Array, bounds: np.ndarray
) -> Array:
    """The phase or lean of a least width that was found. It moves with the parameters if it is a smooth one."""
    value, slope = jax.jvp(lambda x: width(lax.stop_gradient(quake), x), (found,), (jnp.ones_like(found),))
    smooth = (jnp.abs(slope) < _LEVEL * value) & (found > bounds[0]) & (found < bounds[-1])
    return implicit(lambda x: jnp.where(smooth, jax.jacfwd(width, 1)(quake, x), x - found), found)


def by_published(quake: Earthquake) -> Fall:
    """The worst instant is one at which the paper's curve does not exist, or else that of the narrowest block."""
    fixed, converged = lax.stop_gradient(quake), jnp.asarray(True)
    if quake.case.time is not None:
        phase = quake.shaking.phase_at(quake.case.time)
    else:

        def badness(phase: Array) -> Array:
            """How far the curve is from existing, and how narrow the block is."""
            loading = fixed.loading(phase)
            block = published_plug(loading)
            narrow = jnp.where(loading.P > 0, 1 / jnp.sum(block.base), loading.P)
            return jnp.stack([jnp.minimum(-block.margin, loading.P), narrow])

        def worst_of(kind: Array) -> Peak:
            gaps, around = jnp.any(trials[:, _ABSENCE] > 0), highest(Point(phases, trials[:, kind]))
            close = jnp.where(kind == _ABSENCE, _GAP_TOLERANCE, tolerance(phases, _PEAK_TOLERANCE))
            return refine_peak(lambda x: badness(x)[kind], around, close, ~gaps)

        phases = jnp.asarray(_PHASES, fixed.case.cover.dtype)
        trials = traverse(badness, phases)
        peaks = lax.map(worst_of, jnp.arange(2))
        throughout, converged = peaks.value[_ABSENCE] <= 0, jnp.all(peaks.converged)
        worst = jnp.where(throughout, peaks.x[_NARROWNESS], peaks.x[_ABSENCE])
        phase = _differentiable(lambda quake, x: jnp.sum(published_plug(quake.loading(x)).base), quake, worst, _PHASES)
    loading = quake.loading(phase)
    block = published_plug(loading)
    regime = jnp.select([loading.P <= 0, block.margin >= 0], [Regime.STABLE, Regime.SHALLOW], Regime.NO_BLOCK)
    return Fall(block._replace(converged=block.converged & converged), loading, phase, regime)


def by_optimal(quake: Earthquake) -> Fall:
    """Time enters only through the force along the motion, so each direction's worst instant is known."""

    def leaning(quake: Earthquake, lean: Array) -> _Instant:
        if quake.case.time is None:
            mu = jnp.where(jnp.cos(quake.shaking.lag) < 0, -lean, lean)
            phase = quake.shaking.strongest_phase(mu)
        else:
            phase = quake.shaking.phase_at(quake.case.time)
            across, _ = quake.shaking.at(phase)
            mu = jnp.where(across < 0, -lean, lean)
        return _Instant(quake.loading(phase, mu), phase)

    def narrowest(family: Callable[[Loading], LeaningBlock], regime: Regime) -> tuple[Fall, Array]:
        def narrowness(lean: Array) -> Array:
            block = family(leaning(fixed, lean).loading)
            return jnp.where(block.margin >= 0, 1 / jnp.sum(block.base), jnp.nan)

        peak = maximum(narrowness, leans, tolerance(fixed.case.cover, _PEAK_TOLERANCE))
        lean = _differentiable(lambda quake, x: jnp.sum(family(leaning(quake, x).loading).base), quake, peak.x, _LEANS)
        loading, phase = leaning(quake, lean)
        block = family(loading)
        block = block._replace(converged=(block.converged & peak.converged) | jnp.isnan(peak.value))
        score = jnp.nan_to_num(peak.value)
        return Fall(block, loading, phase, jnp.where(score > 0, regime, Regime.NO_BLOCK)), score

    fixed = lax.stop_gradient(quake)
    # Against a straight envelope no block can lean by more than 90° − φ.
    room = jnp.where(fixed.rock.B < 1, 1, jnp.minimum(_NEARLY / (fixed.rock.kappa * float(_LEANS[-1])), 1))
    leans = room * _LEANS.astype(room.dtype)
    (plug, plug_score), (arch, arch_score) = (
        narrowest(optimal_plug, Regime.SHALLOW),
        narrowest(buried_arch, Regime.DEEP),
    )
    fall = select(arch_score > plug_score, arch, plug)
    held, unstable = leaning(fixed, leans[-1]).loading.P <= 0, fall.loading.R <= 0
    block = fall.block._replace(converged=(plug.block.converged & arch.block.converged) | unstable)
    return fall._replace(
        block=block, regime=jnp.select([unstable, held], [Regime.UNSTABLE, Regime.STABLE], fall.regime)
    )


def by_wedge(quake: Earthquake) -> Fall:
    """Straight sides at φ to the vertical. The horizontal acceleration cancels."""
    case = quake.case
    if case.cohesion is not None and case.friction_angle is not None:
        rock = PowerLaw.of_line(case.cohesion, case.friction_angle)
    elif case.gsi is not None:
        cohesion, tan_phi = hoek_brown_of(case).equivalent_line(case.unit_weight * case.cover)
        rock = PowerLaw(tan_phi, jnp.ones_like(tan_phi), cohesion / tan_phi)
    else:
        raise InputError('method = "wedge" needs cohesion and friction_angle, or else mi and gsi.')
    phase = jnp.full_like(case.cover, math.pi / 2) if case.time is None else quake.shaking.phase_at(case.time)
    loading = quake._replace(rock=rock).loading(phase, 0 * phase)
    block = wedge(loading, case.cover)
    regime = jnp.select([loading.P <= 0, block.top >= 0], [Regime.STABLE, Regime.SHALLOW], Regime.NO_BLOCK)
    return Fall(block, loading, phase, regime)
