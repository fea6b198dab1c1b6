import jax
import numpy as np
import pytest

from jaxtunnel.numerics.elementary import log, power, safe_sqrt


def test_log_matches_the_c_library():
    rng = np.random.default_rng(0)
    x = np.concatenate([10 ** rng.uniform(-300, 300, 5000), 1 + rng.uniform(-0.5, 0.5, 5000) ** 3])
    np.testing.assert_allclose(log(x), np.log(x), rtol=1e-15)


def test_log_keeps_its_special_values():
    x = np.array([0, 1, -1, np.inf, np.nan])
    np.testing.assert_array_equal(log(x), [-np.inf, 0, np.nan, np.inf, np.nan])


def test_power_has_exact_derivatives():
    assert jax.hessian(power)(3.0, 2.5) == pytest.approx(2.5 * 1.5 * 3**0.5)
    assert jax.grad(power, 1)(3.0, 2.5) == pytest.approx(3**2.5 * np.log(3))


def test_guarded_functions_are_flat_at_zero_and_pass_nan_on():
    assert jax.value_and_grad(power, (0, 1))(0.0, 0.5) == (0, (0, 0))
    assert jax.value_and_grad(safe_sqrt)(0.0) == (0, 0)
    assert np.isnan([power(np.nan, 2.0), safe_sqrt(np.nan)]).all()
