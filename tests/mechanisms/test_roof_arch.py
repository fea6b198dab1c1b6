import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jaxtunnel as jt
from tests.support import central_difference, check_reference, reference_cases

ROCK = {"A": 0.5, "B": 0.7, "sigma_ci": 1e4, "sigma_t": 100.0, "unit_weight": 25.0, "support": 20.0}


@pytest.mark.parametrize("case", reference_cases("roof_arch"))
def test_printed_tables(case):
    check_reference("roof_arch", case)


def test_support_acts_like_tensile_strength():
    stronger = jt.roof_arch(**ROCK | {"sigma_t": 120.0, "support": 0.0})
    np.testing.assert_allclose(jt.roof_arch(**ROCK), stronger, rtol=1e-14)


def test_the_outline_encloses_the_weight():
    outline = jt.roof_arch.outline(**ROCK)
    area = abs(np.trapezoid(outline.y, outline.x))
    assert area * ROCK["unit_weight"] == pytest.approx(float(jt.roof_arch(**ROCK).weight), rel=1e-3)


def test_gsi_goes_through_the_fit():
    # A, B and sigma_t of this rock mass come from an independent SciPy solution.
    fitted = jt.roof_arch(A=0.502978872, B=0.698256799, sigma_ci=5e4, sigma_t=78.9837511, unit_weight=27)
    np.testing.assert_allclose(jt.roof_arch(sigma_ci=5e4, mi=10, gsi=45, unit_weight=27), fitted, rtol=1e-6)


def test_ground_with_no_tension_or_support_is_unstable():
    result = jt.roof_arch(**ROCK | {"sigma_t": 0, "support": 0})
    assert (result.status, result.regime) == (jt.Status.OK, jt.Regime.UNSTABLE)
    assert np.isnan(result.height)


def test_gradients_match_finite_differences():
    def sizes(parameters):
        return jnp.stack(jt.roof_arch(**parameters)[:3])

    for name, slope in jax.jacrev(sizes)(ROCK).items():
        np.testing.assert_allclose(slope, central_difference(sizes, ROCK, name), rtol=1e-7, atol=1e-9)
