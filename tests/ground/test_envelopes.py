import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from jaxtunnel.ground.envelopes import HoekBrown, PowerLaw


def build(constructor, *values):
    return constructor(*map(jnp.float64, values))


CURVED = [
    build(PowerLaw.of_rock, 0.5, 0.7, 1e4, 100),
    build(PowerLaw.of_soil, 10, 1.3, 30),
    build(HoekBrown.of_rock_mass, 1e3, 5, 15, 0),
    build(HoekBrown.of_rock_mass, 1e5, 25, 80, 0.5),
]


@pytest.mark.parametrize("envelope", [*CURVED, *(envelope.weakened(1.4) for envelope in CURVED)])
def test_slope_and_dissipation_are_those_of_the_tangent(envelope):
    excess = jnp.float64(50)
    point = envelope.tangent(excess)
    assert point.tan_phi == pytest.approx(float(jax.grad(lambda e: envelope.tangent(e).shear)(excess)))
    intercept = point.shear / point.tan_phi - excess
    assert envelope.excess_dissipation(1 / point.tan_phi) == pytest.approx(float(intercept))


def test_hoek_brown_is_the_envelope_of_its_mohr_circles():
    rock, sigma = CURVED[2], 40.0
    sigma_ci, mb, s, a = map(float, rock[:4])

    def shear_squared(sigma_3):
        sigma_1 = sigma_3 + sigma_ci * (mb * sigma_3 / sigma_ci + s) ** a
        return (sigma_1 - sigma) * (sigma - sigma_3)

    best = minimize_scalar(lambda sigma_3: -shear_squared(sigma_3), bounds=(0, sigma), method="bounded")
    assert rock.tangent(sigma + rock.sigma_t).shear == pytest.approx(np.sqrt(-best.fun), rel=1e-10)


@pytest.mark.parametrize("rock", [*CURVED[2:], build(HoekBrown.of_rock_mass, 250, 4, 0, 1)])
def test_hoek_brown_inverts_at_any_stress(rock):
    excess = jnp.logspace(-12, 9, 200)
    np.testing.assert_allclose(jax.vmap(rock.tangent)(excess).excess, excess, rtol=1e-13)


def test_a_straight_envelope_is_mohr_coulomb():
    line = build(PowerLaw.of_line, 10, 30)
    assert line.tangent(100 + line.sigma_t).shear == pytest.approx(10 + 100 / 3**0.5)
    assert line.excess_dissipation(1 / line.kappa) == 0
    assert line.excess_dissipation(1.01 / line.kappa) == np.inf
