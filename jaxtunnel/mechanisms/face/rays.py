"""The blocks of Senent et al. (2013), on whose surface the normal stress is uniform, or linear in height.

The stress fixes t = tan φ everywhere, and the surface β(x, r) then solves an eikonal equation from the rim.
Its characteristics are followed from s = 0 on the rim to s = 1 in the plane of the tip. The variables after
the centre's are ln(σ + σt) at the face's centre, and the logarithm of its ratio from invert to crown.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.mechanisms.face.block import SURFACE_RINGS, SURFACE_SPOKES, Ground, Size, Surface, centre, typical_start
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.runge_kutta import integrate, trajectory
from jaxtunnel.numerics.traversal import summit
from jaxtunnel.numerics.trigonometry import arctan, sin_versin

_RETREATS = 8  # starts, each with less stress and a further axis, in case the one before is not admissible
_GENTLE_TILT = 0.6
_CHORDS = 12  # of the face, for the volume


class Rays(NamedTuple):
    """Each field has one value for each ray, from the invert's to the crown's."""

    x: Array
    r: Array
    beta: Array
    nx: Array  # the direction of the ray in the plane (x, r)
    nr: Array
    u: Array  # the envelope's measure of the normal stress
    swept: Array  # ∫J ds, where J·ds·dθ is the flow through the face that the ray stands for
    work: Array  # ∫J·G ds
    turned: Array  # ∫J·β ds


@cache
def _around(intervals: int) -> tuple[np.ndarray, ...]:
    """The rays' angles and weights, and the spectral derivatives of an odd and of an even function."""
    angle, modes = np.linspace(0, np.pi, intervals + 1), np.arange(intervals + 1)
    weights = np.where((modes == 0) | (modes == intervals), 1, 2) * np.pi / intervals
    sines, cosines = np.sin(np.outer(angle, modes)), np.cos(np.outer(angle, modes))
    return (angle, weights, cosines * modes @ np.linalg.pinv(sines, 1e-9), -sines * modes @ np.linalg.inv(cosines))


@dataclass(frozen=True)
class Fan:
    stresses: int  # how many variables describe the stress: 2 if linear, 1 if uniform, 0 for a straight envelope
    intervals: int = 7  # eight rays fill a vector register
    steps: int = 4

    def refined(self) -> "Fan":
        return replace(self, steps=2 * self.steps)

    def _excess(self, point: Array) -> tuple[Array, Array]:
        """σ + σt = e₀ − k·y."""
        e0 = jnp.exp(point[2]) if self.stresses else jnp.ones_like(point[0])
        return e0, 2 * e0 * jnp.tanh(point[3] / 2) if self.stresses == 2 else 0 * e0

    def _march(self, point: Array, ground: Ground, march: Callable[..., Rays]) -> tuple[Rays, Any]:
        """The rays, and the function G of them: the rise of a streamline that leaves there, less H − σt."""
        (yO, d), (e0, k) = centre(point), self._excess(point)
        angle, _, odd, even = (part.astype(point.dtype) for part in _around(self.intervals))
        x, y = np.sin(angle) / 2, -np.cos(angle) / 2
        u = ground.u_at(e0 - k * y if self.stresses == 2 else e0)

        def strength(u: Array) -> tuple[Array, Array, Array, Array]:
            """t, H − σt, and the rates of t and u with y."""
            here, change = jax.jvp(ground.tangent_at, (u,), (jnp.ones_like(u),))
            return (
                here.tan_phi,
                here.shear / here.tan_phi - here.excess,
                -k * change.tan_phi / change.excess,
                -k / change.excess,
            )

        uniform = None if self.stresses == 2 else [jnp.full(len(x), part) for part in strength(u)]
        h = yO - y
        r = jnp.sqrt(d**2 + h**2)
        beta, along_x, along_r = arctan(d / h), -y, -x * h / r
        length = jnp.sqrt(along_x**2 + along_r**2)
        m = (uniform or strength(u))[0] * x * d / (r * length)
        q = jnp.sqrt(1 - m**2)
        lag, spread = beta[-1] - beta, log(r[0] / r[-1])

        def net(rays: Rays) -> Array:
            return (
                jnp.sqrt(rays.r**2 - d**2) - rays.r * (1 - sin_versin(rays.beta)[1]) - (uniform or strength(rays.u))[1]
            )

        @partial(jax.checkpoint, prevent_cse=False)  # recomputing costs less than storing, to compile and to run
        def rates(_: Array, rays: Rays) -> Rays:
            (t, _, t_y, u_y), (sine, versine) = uniform or strength(rays.u), sin_versin(rays.beta)
            turning = (spread - t[0] * lag[0]) / (t[0] + t[-1]) + lag
            speed = rays.r * t * turning
            bending = (t - rays.r * (1 - versine) * t_y) * rays.nx * turning
            rising = rays.r * sine * turning - speed * rays.nr * (1 - versine)
            widths = jnp.dot(even, rays.r, precision="highest"), jnp.dot(odd, rays.x, precision="highest")
            J = rays.r * speed * (rays.nx * widths[0] - rays.nr * widths[1])
            path = (speed * rays.nx, speed * rays.nr, turning, bending * rays.nr, -bending * rays.nx, u_y * rising)
            return Rays(*path, J, J * net(rays), J * rays.beta)

        normal = (m * along_x + q * along_r) / length, (m * along_r - q * along_x) / length
        start = Rays(*jnp.broadcast_arrays(x, r, beta, *normal, u, *[0 * r] * 3))
        return march(rates, start, np.linspace(0, 1, self.steps + 1)), net

    def _mean(self, point: Array, rays: Rays, total: Array, at_tip: Array) -> Array:
        """A mean over the face, weighted by h. Taking the tip's value out first cancels most of the error."""
        weights = _around(self.intervals)[1].astype(point.dtype)
        return at_tip + jnp.sum(weights * (total - at_tip * rays.swept)) / (jnp.pi * centre(point)[0] / 4)

    def pressure(self, point: Array, ground: Ground) -> tuple[Array, Array]:
        rays, net = self._march(point, ground, integrate)
        at_tip, (yO, d) = net(rays)[-1], centre(point)
        admissible = (rays.beta[-1] > arctan(d / (yO - 0.5))) & (rays.beta[-1] < jnp.pi) & jnp.all(rays.u > 0)
        value = jnp.where(admissible, self._mean(point, rays, rays.work, at_tip), jnp.nan)
        return value, jnp.maximum(value, d * (rays.beta[-1] - arctan(d / yO)) / 16)

    def starts(self, ground: Ground) -> Array:
        place, p, excess = typical_start(ground)
        # A nearly straight envelope has no pull on the stress, which must not run out at the tip as the axis moves.
        tilt = p * (3.5 - 1.4 * p) * (_GENTLE_TILT if isinstance(ground, PowerLaw) else 1)
        first = jnp.append(place, jnp.stack([jnp.log(excess), tilt]))
        retreat = np.outer(np.arange(_RETREATS), [0, 0.2, -0.6, -0.05]).astype(first.dtype)
        return (first[None] + retreat)[:, : 2 + self.stresses]

    @property
    def looseness(self) -> tuple[float, ...]:
        return (10, 5, 2, 100)[: 2 + self.stresses]

    def size(self, point: Array, ground: Ground) -> Size:
        (yO, d), (path, _) = centre(point), self._march(point, ground, trajectory)
        end = jax.tree.map(lambda leaf: leaf[-1], path)
        r, (sine, versine) = path.r[:, :: self.intervals].T, sin_versin(path.beta[:, :: self.intervals].T)
        height, reach = (jnp.max(jax.vmap(summit)(z)) for z in (yO - 0.5 - r * (1 - versine), r * sine - d))
        chords = np.arange(1, _CHORDS + 1).astype(point.dtype) * np.pi / (_CHORDS + 1)
        h = yO - np.cos(chords) / 2
        on_face = jnp.sum(np.sin(chords) ** 2 * h * arctan(d / h)) * jnp.pi / (2 * _CHORDS + 2)
        return Size(height, reach, self._mean(point, end, end.turned, end.beta[-1]) * jnp.pi * yO / 4 - on_face)

    def surface(self, point: Array, ground: Ground) -> Surface:
        (yO, d), (e0, k) = centre(point), self._excess(point)
        path, _ = replace(self, intervals=SURFACE_SPOKES, steps=SURFACE_RINGS)._march(point, ground, trajectory)
        x, y = jnp.maximum(path.x, 0), yO - path.r * jnp.cos(path.beta)
        excess = e0 - k * y if self.stresses else jnp.nan * y  # a straight envelope leaves it open
        halves = ((-x, x), (y, y), (path.r * jnp.sin(path.beta) - d,) * 2, (excess, excess))
        return Surface(*(jnp.hstack([left[:, :0:-1], right]) for left, right in halves))
