"""The slip plane that needs the greatest force.

The search runs over t = tan(45° − θ/2), from 0 for an upright plane to 1 for a level one. In cohesive ground the force
may have two peaks: a short wedge whose prism hangs in its silo, and a longer one that bears it.
"""

import math

import jax
import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.mechanisms.face_wedge.wedge import Ground, earth_pressure
from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import Point, bracketed_root, select
from jaxtunnel.numerics.traversal import pick, traverse

_TRIALS = 48  # about two degrees apart
_STEEPEST, _FLATTEST = 1e-6, 1 - 1e-4  # t, for 89.9999° and 0.006°
_DIAGONAL = math.tan(math.pi / 8)  # t for 45°, which stands for every plane where all need the same, as in a liquid
_TOLERANCE = 1e-11  # in t
_ROUNDING = 1e-12  # of a pressure


def _cot_theta(t: Array) -> Array:
    return 2 * t / (1 - t**2)


def _with_slope(ground: Ground, t: Array) -> tuple[Array, Array]:
    return jax.jvp(lambda t: earth_pressure(ground, _cot_theta(t)), (t,), (jnp.ones_like(t),))


def critical_plane(ground: Ground) -> tuple[Array, Array]:
    """cot θ of the highest peak, with implicit derivatives, and whether it was found."""
    fixed = lax.stop_gradient(ground)
    places = jnp.linspace(_STEEPEST, _FLATTEST, _TRIALS, dtype=ground.diameter.dtype)
    values, slopes = traverse(lambda t: _with_slope(fixed, t), places)
    trials, order = Point(places, slopes), jnp.arange(_TRIALS - 1)
    State = tuple[Array, Point, Array, Array]

    def refine(state: State) -> State:
        pending, best, is_peak, converged = state
        index = jnp.argmax(pending)
        low, high = pick(trials, index), pick(trials, index + 1)
        close = tolerance(places, _TOLERANCE)
        root = bracketed_root(lambda t: _with_slope(fixed, t)[1], low, high, close, jnp.any(pending))
        peak = Point(root.x, earth_pressure(fixed, _cot_theta(root.x)))
        better = peak.value >= best.value - rounding
        return pending & (order != index), select(better, peak, best), is_peak | better, converged & root.converged

    highest = pick(Point(places, values), jnp.argmax(values))
    rounding = tolerance(places, _ROUNDING) * jnp.abs(highest.value)
    level = highest.value - jnp.min(values) <= rounding
    highest = highest._replace(x=jnp.where(level, _DIAGONAL, highest.x))
    start = (slopes[:-1] > 0) & (slopes[1:] <= 0) & ~level, highest, jnp.asarray(False), jnp.isfinite(highest.value)
    _, best, is_peak, converged = lax.while_loop(lambda state: jnp.any(state[0]), refine, start)
    return _cot_theta(implicit(lambda t: jnp.where(is_peak, _with_slope(ground, t)[1], t - best.x), best.x)), converged
