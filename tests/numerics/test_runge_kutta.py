import jax.numpy as jnp
import numpy as np
import pytest

from jaxtunnel.numerics.runge_kutta import integrate, trajectory


def growth(s, y):
    return 2 * s * y


def test_the_rule_is_of_fourth_order():
    coarse, fine = (abs(integrate(growth, jnp.asarray(1.0), np.linspace(0, 1, steps + 1)) - np.e) for steps in (16, 32))
    assert coarse / fine == pytest.approx(16, rel=0.1)


def test_a_trajectory_holds_both_ends():
    expected = np.exp(np.linspace(0, 1, 33) ** 2)
    np.testing.assert_allclose(trajectory(growth, jnp.asarray(1.0), np.linspace(0, 1, 33)), expected, rtol=1e-7)
