"""The block of free shape, which assumes no stress field.

The streamline through a point of the face, traced backwards, leaves the block after turning by an angle Δ(x, y). Any Δ
that is zero on the rim and positive inside is admissible. It is a bubble times a polynomial, even in x. The
variables after the centre's are the logarithm of the plain bubble's size, and the other terms' shares of it.

In polar coordinates r and β about the axis, the block's surface is β = atan(d/h) + Δ, where h = yO − y and
r² = d² + h². The flow runs along β, and meets that surface at the angle φ for which cot φ = r·|∇β|, over x and r.
"""

from dataclasses import dataclass, replace
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.mechanisms.face.block import SURFACE_RINGS, SURFACE_SPOKES, Ground, Size, Surface, centre, typical_start
from jaxtunnel.numerics.quadrature import gauss_legendre
from jaxtunnel.numerics.traversal import summit
from jaxtunnel.numerics.trigonometry import sin_versin

_PROFILE_POINTS = 33  # on the centre line, which give the height and the reach to about 1e-4


@cache
def _half_disc(rings: int, spokes: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x, y and weights that sum to one: Gauss points along the radius, and the midpoint rule around it."""
    rho, weights = gauss_legendre(rings)
    angle = (np.arange(spokes) + 0.5) * np.pi / spokes
    x, y = np.outer(rho, np.sin(angle)) / 2, np.outer(rho, np.cos(angle)) / 2
    return x.ravel(), y.ravel(), np.repeat(2 * rho * weights / spokes, spokes)


def _monomials(degree: int, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Each bubble·x^i·y^j and its slopes in x and y, shaped (term, 3, point). The slopes are complex steps."""

    def terms(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        powers = [(i, total - i) for total in range(degree + 1) for i in range(0, total + 1, 2)]
        return np.array([(1 - 4 * x**2 - 4 * y**2) * x**i * y**j for i, j in powers])

    return np.stack([terms(x, y), terms(x + 1e-30j, y).imag * 1e30, terms(x, y + 1e-30j).imag * 1e30], axis=1)


@cache
def _orthonormaliser(degree: int) -> np.ndarray:
    """Makes the terms orthogonal in their gradients, each as steep as the plain bubble."""
    x, y, weights = _half_disc(degree + 3, 2 * degree + 4)
    slopes = _monomials(degree, x, y)[:, 1:]
    gram = np.einsum("iap,jap,p->ij", slopes, slopes, weights)
    return np.linalg.inv(np.linalg.cholesky(gram / gram[0, 0]))


@dataclass(frozen=True)
class Free:
    degree: int = 6
    rings: int = 8
    spokes: int = 10
    strict: bool = False  # a search may pass through shapes that dip behind the face, which only lose work

    def refined(self) -> "Free":
        return replace(self, rings=self.rings + 2, spokes=self.spokes + 2, strict=True)

    def _turn(self, point: Array, x: np.ndarray, y: np.ndarray) -> list[Array]:
        """Δ and its slopes in x and y."""
        basis = np.einsum("ij,jap->aip", _orthonormaliser(self.degree), _monomials(self.degree, x, y))
        coefficients = jnp.exp(point[2]) * jnp.append(jnp.ones_like(point[2]), point[3:])
        return [jnp.dot(coefficients, part.astype(point.dtype), precision="highest") for part in basis]

    def _exit(self, point: Array, x: np.ndarray, y: np.ndarray) -> tuple[Array, Array, Array, Array, Array]:
        """For points of the face: their depth h under the axis, Δ, and where they leave the block, with cot φ."""
        (yO, d), (turn, across, up) = centre(point), self._turn(point, x, y)
        h, (sine, versine) = yO - y.astype(point.dtype), sin_versin(turn)
        squared = d**2 + h**2
        cot_phi = jnp.sqrt(squared * across**2 + ((d + squared * up) / h) ** 2)
        return h, turn, h * versine + d * sine, h * sine - d * versine, cot_phi

    def pressure(self, point: Array, ground: Ground) -> tuple[Array, Array]:
        """The mean of each streamline's rise less H − σt, weighted by h, which is its speed through the face."""
        x, y, weights = _half_disc(self.rings, self.spokes)
        h, turn, rise, _, cot_phi = self._exit(point, x, y)
        net = weights.astype(point.dtype) * h * (rise - ground.excess_dissipation(cot_phi))
        value = jnp.sum(jnp.where(turn > 0, net, jnp.nan) if self.strict else net) / centre(point)[0]
        return value, jnp.maximum(value, jnp.exp(point[1] + point[2]) / 8)

    def starts(self, ground: Ground) -> Array:
        if isinstance(ground, HoekBrown):
            K = ground.mb**ground.a / ground.factor
            growth = jnp.maximum(0.4 / K, 1) ** (1 / ground.a)
            # In strong rock the block is a sliver, whose thickness follows a power of K/F².
            thin = (K / ground.factor ** (K**2 / (1 + K**2))) ** (-0.5 / ground.a)
            yO = jnp.select([K < 0.4, K < 2], [1.15 * growth, 0.87], 1.3)
            d = jnp.where(K < 0.4, 0.73 * growth, jnp.minimum(0.5, 1.3 * thin))
            first = jnp.log(jnp.stack([yO - 0.5, d, jnp.minimum(1.5, 0.3 * thin * (1 + thin))]))
        else:
            # Up to B = ½ a block of no size is a local maximum. Start as in weaker ground, to reach a real one first.
            kappa = jnp.where(ground.B <= 0.5, jnp.minimum(ground.kappa, 0.1 + 0.45 * ground.B), ground.kappa)
            place, sin_phi, _ = typical_start(ground._replace(kappa=kappa))
            first = jnp.append(place, jnp.log(jnp.minimum(1.2, 0.2 * jnp.sqrt(1 / sin_phi**2 - 1))))
        return jnp.pad(first, (0, len(_orthonormaliser(self.degree)) - 1))[None]

    @property
    def looseness(self) -> tuple[float, ...]:
        return (4, 4, 4, *[0.15] * (len(_orthonormaliser(self.degree)) - 1))

    def size(self, point: Array, ground: Ground) -> Size:
        line = np.linspace(-0.5, 0.5, _PROFILE_POINTS)
        _, _, rise, ahead, _ = self._exit(point, 0 * line, line)
        x, y, weights = _half_disc(self.rings, self.spokes)
        h, turn, *_ = self._exit(point, x, y)
        volume = jnp.pi / 4 * jnp.sum(weights.astype(point.dtype) * h * turn)
        return Size(summit((line - 0.5).astype(point.dtype) + rise), summit(ahead), volume)

    def surface(self, point: Array, ground: Ground) -> Surface:
        rho, angle = np.linspace(1, 0, SURFACE_RINGS + 1), np.linspace(-np.pi, np.pi, 2 * SURFACE_SPOKES + 1)
        x, y = np.outer(rho, np.sin(angle)).ravel() / 2, -np.outer(rho, np.cos(angle)).ravel() / 2
        _, _, rise, ahead, cot_phi = self._exit(point, x, y)
        spent, shear = jax.jvp(ground.excess_dissipation, (cot_phi,), (jnp.ones_like(cot_phi),))
        grids = (jnp.asarray(x, point.dtype), y.astype(point.dtype) + rise, ahead, shear * cot_phi - spent)
        return Surface(*(grid.reshape(len(rho), -1) for grid in grids))
