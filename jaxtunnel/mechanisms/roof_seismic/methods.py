"""Each method's narrowest block, at a given instant or at the worst one of a period."""

import math
from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.flags import Regime
from jaxtunnel.errors import InputError
from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.parameters import hoek_brown_of, power_law_of
from jaxtunnel.ground.shaking import Shaking
from jaxtunnel.mechanisms.roof_seismic.blocks import Block, Loading, buried_arch, optimal_plug, published
from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import Point, select
from jaxtunnel.numerics.traversal import Peak, highest, maximum, refine_peak, traverse

_PHASES = np.pi / 2 + np.linspace(-np.pi, np.pi, 39) * 19 / 18  # a period and a little, centred on the peak of a_v
_LEANS = np.tan(np.radians(np.linspace(0, 60, 9)))
_NEARLY = 0.999
_PEAK_TOLERANCE = 2e-6  # in the phase, or in tan ψ
_GAP_TOLERANCE = 1e-3  # in the phase at which the curve comes nearest to not existing
_LEVEL = 1e-4  # a relative slope below which a minimum is smooth, and not at a bound or a jump


class Fall(NamedTuple):
    block: Block
    loading: Loading
    phase: Array
    regime: Array


class Scene(NamedTuple):
    case: Case
    rock: PowerLaw
    shaking: Shaking

    @classmethod
    def of(cls, case: Case) -> "Scene":
        waves = (case.amplification, case.frequency, case.stratum_thickness, case.vp, case.poisson)
        return cls(case, power_law_of(case), Shaking.of(case.kh, case.kv, *waves))

    def loading(self, phase: Array, mu: Array | None = None) -> Loading:
        """For motion along the resultant acceleration, unless μ = tan ψ is given."""
        (across, down), case = self.shaking.at(phase), self.case
        mu = across / down if mu is None else mu
        force = case.unit_weight * (down + across * mu)
        return Loading(self.rock, mu, force / jnp.sqrt(1 + mu**2), force * case.cover, case.support, case.surcharge)


def _settled(width: Callable[[Scene, Array], Array], scene: Scene, place: Array, bounds: np.ndarray) -> Array:
    """The place of a minimum that was found, which moves with the parameters if it is a smooth one."""
    value, slope = jax.jvp(lambda x: width(lax.stop_gradient(scene), x), (place,), (jnp.ones_like(place),))
    smooth = (jnp.abs(slope) < _LEVEL * value) & (place > bounds[0]) & (place < bounds[-1])
    return implicit(lambda x: jnp.where(smooth, jax.jacfwd(width, 1)(scene, x), x - place), place)


def by_published(scene: Scene) -> Fall:
    fixed, converged = lax.stop_gradient(scene), jnp.asarray(True)
    if scene.case.time is not None:
        phase = scene.shaking.phase_at(scene.case.time)
    else:

        def badness(phase: Array) -> Array:
            """How far the curve is from existing, and how narrow the block is."""
            loading = fixed.loading(phase)
            block = published(loading)
            narrow = jnp.where(loading.P > 0, 1 / jnp.sum(block.base), loading.P)
            return jnp.stack([jnp.minimum(-block.margin, loading.P), narrow])

        def worst_of(kind: Array) -> Peak:
            gaps, around = jnp.any(trials[:, 0] > 0), highest(Point(phases, trials[:, kind]))
            close = jnp.where(kind == 0, _GAP_TOLERANCE, tolerance(phases, _PEAK_TOLERANCE))
            return refine_peak(lambda x: badness(x)[kind], around, close, ~gaps)

        phases = jnp.asarray(_PHASES, fixed.case.cover.dtype)
        trials = traverse(badness, phases)
        peaks = lax.map(worst_of, jnp.arange(2))
        throughout, converged = peaks.value[0] <= 0, jnp.all(peaks.converged)
        worst = jnp.where(throughout, peaks.x[1], peaks.x[0])
        phase = _settled(lambda scene, x: jnp.sum(published(scene.loading(x)).base), scene, worst, _PHASES)
    loading = scene.loading(phase)
    block = published(loading)
    regime = jnp.select([loading.P <= 0, block.margin >= 0], [Regime.STABLE, Regime.SHALLOW], Regime.NO_BLOCK)
    return Fall(block._replace(converged=block.converged & converged), loading, phase, regime)


def by_optimal(scene: Scene) -> Fall:
    """Time enters only through the force along the motion, so each direction's worst instant is known."""

    def leaning(scene: Scene, lean: Array) -> tuple[Loading, Array]:
        if scene.case.time is None:
            mu = jnp.where(jnp.cos(scene.shaking.lag) < 0, -lean, lean)
            phase = scene.shaking.strongest_phase(mu)
        else:
            phase = scene.shaking.phase_at(scene.case.time)
            mu = jnp.where(scene.shaking.at(phase)[0] < 0, -lean, lean)
        return scene.loading(phase, mu), phase

    def narrowest(family: Callable[[Loading], Block], regime: Regime) -> tuple[Fall, Array]:
        def narrowness(lean: Array) -> Array:
            block = family(leaning(fixed, lean)[0])
            return jnp.where(block.margin >= 0, 1 / jnp.sum(block.base), jnp.nan)

        peak = maximum(narrowness, leans, tolerance(fixed.case.cover, _PEAK_TOLERANCE))
        lean = _settled(lambda scene, x: jnp.sum(family(leaning(scene, x)[0]).base), scene, peak.x, _LEANS)
        loading, phase = leaning(scene, lean)
        block = family(loading)
        block = block._replace(converged=(block.converged & peak.converged) | jnp.isnan(peak.value))
        score = jnp.nan_to_num(peak.value)
        return Fall(block, loading, phase, jnp.where(score > 0, regime, Regime.NO_BLOCK)), score

    fixed = lax.stop_gradient(scene)
    # Against a straight envelope no block can lean by more than 90° − φ.
    room = jnp.where(fixed.rock.B < 1, 1, jnp.minimum(_NEARLY / (fixed.rock.kappa * float(_LEANS[-1])), 1))
    leans = room * _LEANS.astype(room.dtype)
    (plug, plug_score), (arch, arch_score) = (
        narrowest(optimal_plug, Regime.SHALLOW),
        narrowest(buried_arch, Regime.DEEP),
    )
    fall = select(arch_score > plug_score, arch, plug)
    held, unstable = leaning(fixed, leans[-1])[0].P <= 0, fall.loading.R <= 0
    block = fall.block._replace(converged=(plug.block.converged & arch.block.converged) | unstable)
    return fall._replace(
        block=block, regime=jnp.select([unstable, held], [Regime.UNSTABLE, Regime.STABLE], fall.regime)
    )


def by_wedge(scene: Scene) -> Fall:
    """Straight sides at φ to the vertical. The horizontal acceleration cancels."""
    case = scene.case
    if case.cohesion is not None and case.friction_angle is not None:
        rock = PowerLaw.of_line(case.cohesion, case.friction_angle)
    elif case.gsi is not None:
        cohesion, tan_phi = hoek_brown_of(case).equivalent_line(case.unit_weight * case.cover)
        rock = PowerLaw(tan_phi, jnp.ones_like(tan_phi), cohesion / tan_phi)
    else:
        raise InputError('method = "wedge" needs cohesion and friction_angle, or else mi and gsi.')
    phase = jnp.full_like(case.cover, math.pi / 2) if case.time is None else scene.shaking.phase_at(case.time)
    loading = scene._replace(rock=rock).loading(phase, 0 * phase)
    u, v = (
        rock.kappa * (rock.sigma_t + case.surcharge + depth) * jnp.ones(2, phase.dtype) for depth in (0, loading.wh)
    )
    base = case.cover * (u + v) / 2 / jnp.where(loading.P > 0, loading.P, 1)
    top = jnp.sum(base) - 2 * case.cover * rock.kappa
    regime = jnp.select([loading.P <= 0, top >= 0], [Regime.STABLE, Regime.SHALLOW], Regime.NO_BLOCK)
    return Fall(Block(base, top, u, v, top, jnp.asarray(True)), loading, phase, regime)
