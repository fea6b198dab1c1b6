"""The loads on a block that moves at an angle ψ from the vertical, and the law that its sides follow.

1. At any instant the waves and gravity give a body force w along the motion, through a length h = cover/cos ψ.
2. Let S = σ + σt, and μ = tan ψ on the leading side and −tan ψ on the trailing one. Along the side that dissipates
   least, G(τ) = S(τ) − μ·τ rises by w for each unit of length along the motion.
3. So a side is fixed by its shear stress at the top (u) and at the roof (v), where G(v) − G(u) = w·h.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.parameters import power_law_of
from jaxtunnel.ground.shaking import Shaking
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.roots import rising_root

_LARGEST_LOG = 60.0  # of a shear stress over κ, which float32 still holds


class Loading(NamedTuple):
    rock: PowerLaw
    mu: Array
    w: Array
    wh: Array
    support: Array
    surcharge: Array

    @property
    def R(self) -> Array:
        """What resists on the roof."""
        return self.rock.sigma_t + self.support

    @property
    def P(self) -> Array:
        """What drives a plug."""
        return self.wh + self.surcharge - self.support

    def S(self, shear: Array) -> Array:
        excess, _ = self.rock.at_shear(shear)
        return excess

    def cot_phi(self, shear: Array) -> Array:
        """dS/dτ, which is the side's slope."""
        _, cot_phi = self.rock.at_shear(shear)
        return cot_phi

    def G(self, shear: Array) -> Array:
        return self.S(shear) - self.mu * shear

    @property
    def least_shear(self) -> Array:
        """Where G is least. The side would turn upwards at less."""
        B, steep = self.rock.B, self.mu > 0
        log_shear = log(jnp.where(steep, self.mu * self.rock.kappa * B, 1)) * B / jnp.maximum(1 - B, 1e-12)
        return jnp.where(steep, self.rock.kappa * jnp.exp(jnp.clip(log_shear, -_LARGEST_LOG, _LARGEST_LOG)), 0)

    def shear_where(self, level: Array) -> tuple[Array, Array]:
        """The τ at which G is `level`, and whether it was found. A straight envelope may have none."""

        def miss(shear: Array, given: tuple[Loading, Array]) -> Array:
            loading, level = given
            return loading.G(shear) - level

        reachable = (self.rock.B < 1) | (self.mu * self.rock.kappa < 1)
        stride = self.rock.shear(jnp.abs(level) + self.wh / 100) + self.least_shear
        root = rising_root(miss, (self, level), self.least_shear, stride, reachable)
        return root.x, root.converged


def both_sides(loading: Loading) -> Loading:
    """The leading side and the trailing one, along an axis of length two."""
    return jax.tree.map(lambda leaf: jnp.stack([leaf, leaf]), loading)._replace(mu=jnp.stack([loading.mu, -loading.mu]))


class Earthquake(NamedTuple):
    """A case's rock under its waves."""

    case: Case
    rock: PowerLaw
    shaking: Shaking

    @classmethod
    def of(cls, case: Case) -> "Earthquake":
        waves = (case.amplification, case.frequency, case.stratum_thickness, case.vp, case.poisson)
        return cls(case, power_law_of(case), Shaking.of(case.kh, case.kv, *waves))

    def loading(self, phase: Array, mu: Array | None = None) -> Loading:
        """For motion along the resultant acceleration, unless μ = tan ψ is given."""
        (across, down), case = self.shaking.at(phase), self.case
        mu = across / down if mu is None else mu
        force = case.unit_weight * (down + across * mu)
        return Loading(self.rock, mu, force / jnp.sqrt(1 + mu**2), force * case.cover, case.support, case.surcharge)
