"""A and B of a rock mass, fitted from its GSI (Hoek and Brown, 1997, as Liang et al. apply it)."""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.numerics.elementary import log, power

POOR_ROCK_GSI = 25  # at or below this the fit takes s = 0, and above it a = 1/2, so its results jump here
_POINTS = 8
_LEAST_CONFINEMENT = 1e-7  # kPa
_GREATEST_CONFINEMENT = 0.25  # of σci


class PowerFit(NamedTuple):
    """The constants of τ = A·σci·((σ + σt)/σci)^B."""

    A: Array
    B: Array
    sigma_t: Array


def fit_power_law(rock: HoekBrown, gsi: Array) -> PowerFit:
    """The least-squares line through log τ against log(σ + σt), at equally spaced σ3."""
    poor = gsi <= POOR_ROCK_GSI
    mb, s, a = rock.mb, jnp.where(poor, 0, rock.s), jnp.where(poor, rock.a, 0.5)
    tension = 2 * s / (jnp.sqrt(mb**2 + 4 * s) + mb)  # (√(mb² + 4s) − mb)/2, without the cancellation

    # Stresses from here on are in units of σci.
    least = _LEAST_CONFINEMENT / rock.sigma_ci
    sigma_3 = least + (_GREATEST_CONFINEMENT - least) * jnp.linspace(0, 1, _POINTS, dtype=mb.dtype)
    u = mb * sigma_3 + s
    deviator = power(u, a)
    slope = 1 + a * mb * deviator / u  # dσ1/dσ3
    above_sigma_3 = deviator / (1 + slope)
    x, y = log(sigma_3 + above_sigma_3 + tension), log(above_sigma_3 * jnp.sqrt(slope))

    B = jnp.sum((x - x.mean()) * (y - y.mean())) / jnp.sum((x - x.mean()) ** 2)
    return PowerFit(jnp.exp(y.mean() - B * x.mean()), B, tension * rock.sigma_ci)
