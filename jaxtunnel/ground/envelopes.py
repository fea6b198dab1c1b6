"""Strength envelopes, behind one interface.

Stresses enter as the *excess* σ + σt over the tensile limit, which keeps its digits in strong rock,
where σt dwarfs the stress that the block's weight adds.
"""

from typing import NamedTuple, Protocol

import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.numerics.elementary import log, power
from jaxtunnel.numerics.implicit import implicit

_HALLEY_STEPS = 2  # to Hoek and Brown's u, at any stress: from σ to 1e-12, and from τ to 1e-11


def _halley_step(value: Array, slope: Array, bend: Array) -> Array:
    return value * slope / (slope**2 - value * bend / 2)


class Tangent(NamedTuple):
    """A point of an envelope, with the slope there."""

    excess: Array  # σ + σt
    shear: Array  # τ
    tan_phi: Array  # dτ/dσ


class Envelope(Protocol):
    """Shear strength τ as a concave function of the effective normal stress σ."""

    @property
    def sigma_t(self) -> Array:
        """The tensile strength: τ vanishes at σ = −σt."""

    def tangent(self, excess: Array) -> Tangent:
        """The envelope at σ = excess − σt, for a positive excess."""

    def u_at(self, excess: Array) -> Array:
        """The envelope's own measure of stress, about proportional to the excess."""

    def tangent_at(self, u: Array) -> Tangent:
        """The envelope at that measure, which takes no iteration."""

    def at_shear(self, shear: Array) -> tuple[Array, Array]:
        """The excess and cot φ where the strength is `shear`, which may be zero."""

    def excess_dissipation(self, cot_phi: Array) -> Array:
        """H − σt, where H = c·cot φ is what a band that opens at φ dissipates for each unit of volume."""

    def weakened(self, factor: Array) -> "Envelope":
        """The envelope with τ divided by `factor`."""


class PowerLaw(NamedTuple):
    """τ = κ·(σ + σt)^B. With B = 1 it is Mohr and Coulomb's straight line, and κ = tan φ."""

    kappa: Array
    B: Array
    sigma_t: Array

    @classmethod
    def of_rock(cls, A: Array, B: Array, sigma_ci: Array, sigma_t: Array) -> "PowerLaw":
        """τ = A·σci·((σ + σt)/σci)^B"""
        return cls(A * power(sigma_ci, 1 - B), B, sigma_t)

    @classmethod
    def of_soil(cls, c0: Array, m: Array, sigma_t: Array) -> "PowerLaw":
        """τ = c0·(1 + σ/σt)^(1/m)"""
        return cls(c0 / power(sigma_t, 1 / m), 1 / m, sigma_t)

    @classmethod
    def of_line(cls, cohesion: Array, friction_angle: Array) -> "PowerLaw":
        """τ = c + σ·tan φ, with φ in degrees."""
        tan_phi = jnp.tan(jnp.radians(friction_angle))
        return cls(tan_phi, jnp.ones_like(tan_phi), cohesion / tan_phi)

    def shear(self, excess: Array) -> Array:
        return self.kappa * power(excess, self.B)

    def tangent(self, excess: Array) -> Tangent:
        shear = self.shear(excess)
        return Tangent(excess, shear, self.B * shear / excess)

    def u_at(self, excess: Array) -> Array:
        return excess

    def tangent_at(self, u: Array) -> Tangent:
        return self.tangent(u)

    def at_shear(self, shear: Array) -> tuple[Array, Array]:
        cot_phi = power(shear / self.kappa, 1 / self.B - 1) / (self.kappa * self.B)
        return self.B * shear * cot_phi, cot_phi

    def excess_dissipation(self, cot_phi: Array) -> Array:
        """A straight envelope gives 0 up to its own cot φ, and no band can open at less than its φ."""
        straight = self.B >= 1
        curved = power(self.kappa * self.B * cot_phi, 1 / jnp.where(straight, 1, 1 - self.B))
        admissible = self.kappa * cot_phi <= 1 + 8 * jnp.finfo(curved.dtype).eps
        return jnp.where(straight, jnp.where(admissible, 0, jnp.inf), (1 - self.B) / self.B * curved)

    def weakened(self, factor: Array) -> "PowerLaw":
        return self._replace(kappa=self.kappa / factor)


class HoekBrown(NamedTuple):
    """The exact Mohr envelope of σ1 − σ3 = σci·u^a, where u = mb·σ3/σci + s (Hoek et al., 2002)."""

    sigma_ci: Array
    mb: Array
    s: Array
    a: Array
    factor: Array  # divides τ

    @classmethod
    def of_rock_mass(cls, sigma_ci: Array, mi: Array, gsi: Array, disturbance: Array) -> "HoekBrown":
        mb = mi * jnp.exp((gsi - 100) / (28 - 14 * disturbance))
        s = jnp.exp((gsi - 100) / (9 - 3 * disturbance))
        a = 0.5 + (jnp.exp(-gsi / 15) - jnp.exp(-20 / 3)) / 6
        return cls(sigma_ci, mb, s, a, jnp.ones_like(a))

    @property
    def sigma_t(self) -> Array:
        return self.s * self.sigma_ci / self.mb

    def equivalent_line(self, overburden: Array) -> tuple[Array, Array]:
        """Hoek's (2002) equivalent cohesion and tan φ, for a tunnel under this vertical stress."""
        mb, s, a = self.mb, self.s, self.a
        Q = (1 + a) * (2 + a)
        strength = (mb + 4 * s - a * (mb - 8 * s)) * (mb / 4 + s) ** (a - 1) / (2 * Q)  # σcm/σci
        n = 0.47 * strength * (strength * self.sigma_ci / overburden) ** -0.94  # σ3max/σci
        confined = (s + mb * n) ** (a - 1)
        T = 6 * a * mb * confined
        root = Q * jnp.sqrt(1 + T / Q)
        return self.sigma_ci * ((1 + 2 * a) * s + (1 - a) * mb * n) * confined / root, T / (2 * root)

    def tangent_at(self, u: Array) -> Tangent:
        """The envelope where it touches the Mohr circle of a positive u. This needs no iteration."""
        w, slope = power(u, 1 - self.a), self.a * self.mb  # dσ1/dσ3 = 1 + slope/w
        root = jnp.sqrt(w * (w + slope))
        above_sigma_3 = self.sigma_ci * u / (2 * w + slope)
        shear, tan_phi = above_sigma_3 * root / w, slope / (2 * root)
        return Tangent(self.sigma_ci * u / self.mb + above_sigma_3, shear / self.factor, tan_phi / self.factor)

    def u_at(self, excess: Array) -> Array:
        """The u of the Mohr circle that touches the envelope at a positive excess."""

        def mismatch(log_u: Array, rock: HoekBrown, target: Array) -> tuple[Array, Array]:
            """The misfit in ln(σ + σt), and the share that (σ − σ3) is of (σ3 + σt)."""
            share = rock.mb / (2 * jnp.exp((1 - rock.a) * log_u) + rock.a * rock.mb)
            return log_u + log(1 + share) - target, share

        def improve(_: Array, log_u: Array) -> Array:
            (value, share), a = mismatch(log_u, *fixed), fixed[0].a
            p = 1 - a * share
            q = p / (1 + share)
            slope, bend = 1 + (1 - a) * (q - p), (1 - a) ** 2 * (q * (1 - q) - p * (1 - p))
            return log_u - _halley_step(value, slope, bend)

        target = log(excess * self.mb / self.sigma_ci)
        fixed = lax.stop_gradient((self, target))
        middle = fixed[1] - 0.55  # of its range, since the share lies between 0 and 2
        log_u = lax.fori_loop(0, _HALLEY_STEPS, improve, middle)
        return jnp.exp(implicit(lambda log_u: mismatch(log_u, self, target)[0], log_u))

    def tangent(self, excess: Array) -> Tangent:
        return self.tangent_at(self.u_at(excess))

    def at_shear(self, shear: Array) -> tuple[Array, Array]:
        """With z = u^(1−a)/(a·mb) and n = 1/(1 − a), τ is proportional to z^(n−½)·√(1 + z)/(1 + 2z)."""

        def mismatch(log_z: Array, n: Array, target: Array) -> Array:
            z = jnp.exp(log_z)
            return (n - 0.5) * log_z + log((1 + z) / (1 + 2 * z) ** 2) / 2 - target

        n, loaded = 1 / (1 - self.a), shear > 0
        shear = jnp.where(loaded, shear, 1) * self.factor
        target = log(shear / self.sigma_ci) - (n - 1) * log(self.a * self.mb)
        fixed_n, fixed_target = lax.stop_gradient((n, target))
        log_z = jnp.maximum(fixed_target / (fixed_n - 0.5), (fixed_target + 0.7) / (fixed_n - 1))  # asymptotes

        def improve(_: Array, log_z: Array) -> Array:
            value, z = mismatch(log_z, fixed_n, fixed_target), jnp.exp(log_z)
            p, q = 1 / (1 + z), 1 / (1 + 2 * z)
            slope, bend = fixed_n - 1 - p / 2 + q, p * (1 - p) / 2 - q * (1 - q)
            return log_z - _halley_step(value, slope, bend)

        log_z = lax.fori_loop(0, _HALLEY_STEPS, improve, log_z)
        z = jnp.exp(implicit(lambda log_z: mismatch(log_z, n, target), log_z))
        root = jnp.where(loaded, jnp.sqrt(z * (1 + z)), 0)
        return shear * root * (1 + self.a * (1 + 2 * z)) / (1 + z), 2 * root * self.factor

    def excess_dissipation(self, cot_phi: Array) -> Array:
        squared = (cot_phi / self.factor) ** 2
        # (1 − sin φ)/sin φ, in a form that keeps its digits as φ nears 90°.
        steepness = squared / (jnp.sqrt(1 + squared) + 1)
        u = power(self.a * self.mb * steepness / 2, 1 / (1 - self.a))
        return self.sigma_ci * u * (1 - self.a) / (self.a * self.mb)

    def weakened(self, factor: Array) -> "HoekBrown":
        return self._replace(factor=self.factor * factor)
