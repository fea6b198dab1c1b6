import jax.numpy as jnp
import numpy as np
import pytest

import jaxtunnel as jt
from tests.support import lognormal, normal, uniform

pytestmark = pytest.mark.usefixtures("unoptimised")

CUBE = {name: uniform(-np.pi, np.pi) for name in ("x1", "x2", "x3")}
EXACT = {"S1": [0.3139, 0.4424, 0], "ST": [0.5576, 0.4424, 0.2437]}


def ishigami(x1, x2, x3):
    return {"y": jnp.sin(x1) + 7 * jnp.sin(x2) ** 2 + 0.1 * x3**4 * jnp.sin(x1)}


def plane(a, b, weight):
    return {"y": 1e6 + weight * a + 2 * b}


def test_ishigami_indices_hold():
    result = jt.sensitivity(ishigami, CUBE, of="y")
    np.testing.assert_allclose([result[name] for name in EXACT], list(EXACT.values()), atol=0.01)


@pytest.mark.slow
def test_ishigami_indices_hold_for_any_seed_and_their_intervals_cover_as_often_as_they_claim():
    covered = []
    for seed in range(50):
        result = jt.sensitivity(ishigami, CUBE, of="y", seed=seed)
        for name, exact in EXACT.items():
            np.testing.assert_allclose(result[name], exact, atol=0.01)
            covered += list((result[f"{name}_low"] <= exact).values & (exact <= result[f"{name}_high"]).values)
    assert 0.89 <= np.mean(covered) <= 0.99


def test_indices_repeat_over_a_grid_and_ignore_a_large_mean():
    result = jt.sensitivity(plane, {"a": normal(0, 1), "b": normal(3, 1), "weight": [0, 2, 4]}, samples=4096)
    np.testing.assert_allclose(result.S1.sel(parameter="a"), [0, 0.5, 0.8], atol=0.01)
    np.testing.assert_allclose(result.standard_deviation, np.hypot([0, 2, 4], 2), rtol=0.01)


def test_morris_effects_of_a_plane_are_its_rise_across_each_range():
    result = jt.sensitivity(plane, {"a": uniform(0, 2), "b": uniform(1, 2), "weight": -3}, method="morris")
    np.testing.assert_allclose([result.mu, result.mu_star, result.sigma], [[-6, 2], [6, 2], [0, 0]], atol=1e-5)


def test_derivative_measures_match_their_integrals_and_bound_the_total_indices():
    result = jt.sensitivity(ishigami, CUBE, method="dgsm", samples=2**13)
    squares = [(1 + 0.2 * np.pi**4 / 5 + 0.01 * np.pi**8 / 9) / 2, 24.5, 0.08 * np.pi**6 / 7]
    np.testing.assert_allclose(result.dgsm, squares, rtol=0.02)
    assert (result.ST_bound >= EXACT["ST"]).all()


@pytest.mark.parametrize("a", [3.0, lognormal(3, 1)])
def test_elasticities_of_a_power_law_are_its_exponents(a):
    result = jt.sensitivity(lambda a, b: {"y": a**2 / b}, {"a": a, "b": 2}, method="elasticity")
    assert result.y == pytest.approx(4.5)
    np.testing.assert_allclose(result.elasticity, [2, -1][: result.sizes["parameter"]])


def test_flagged_samples_are_counted():
    with pytest.warns(jt.CautionWarning, match="left out"):
        result = jt.sensitivity(lambda a: {"y": jnp.sqrt(a)}, {"a": uniform(-1, 3)}, samples=1024)
    assert result.flagged_samples == pytest.approx(1024 * (1 - 0.75**2), rel=0.02)


def test_sobol_refuses_correlated_parameters():
    with pytest.raises(jt.InputError, match="independent"):
        jt.sensitivity(ishigami, CUBE, correlation=[("x1", "x2", 0.3)])
