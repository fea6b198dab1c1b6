"""A statistic is what it claims to be in the far tails, and says so where its premise fails."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from scipy import stats

import jaxtunnel as jt
from jaxtunnel.problem.distributions import Random
from tests.support import ARCH, normal, uniform

pytestmark = pytest.mark.usefixtures("unoptimised")


def quantiles(table, z, dtype):
    """A distribution's values at these standard normal points, and their slopes."""
    variable = Random.read("x", table)
    with jax.enable_x64(dtype == "float64"):
        row = {column: jnp.asarray(table[argument], dtype) for argument, column in variable.columns.items()}
        return jax.jit(jax.vmap(jax.value_and_grad(lambda z: variable.at(z, row))))(jnp.asarray(z, dtype))


@pytest.mark.parametrize(("dtype", "error"), [("float64", 1e-9), ("float32", 1e-4)])
@pytest.mark.parametrize("ends", [{"low": 60}, {"high": -13}, {"low": -45, "high": -44.9}, {"low": -1, "high": 2}])
def test_a_truncated_normal_has_its_quantiles_however_far_out_it_is_cut(ends, dtype, error):
    z, exact = np.linspace(-4, 4, 9), stats.truncnorm(ends.get("low", -np.inf), ends.get("high", np.inf))
    values, slopes = quantiles({"distribution": "truncated_normal", "mean": 0, "std": 1} | ends, z, dtype)
    expected = exact.ppf(stats.norm.cdf(z))
    np.testing.assert_allclose(values, expected, atol=error, rtol=0)
    np.testing.assert_allclose(slopes, stats.norm.pdf(z) / exact.pdf(expected), rtol=1000 * error)


def test_a_gumbel_variable_stays_finite_in_its_long_tail():
    z = np.array([3.0, 10, 20])
    values, _ = quantiles({"distribution": "gumbel", "mean": np.euler_gamma, "std": np.pi / 6**0.5}, z, "float32")
    np.testing.assert_allclose(values, stats.gumbel_r.isf(stats.norm.sf(z)), rtol=1e-5)


@pytest.mark.parametrize(("method", "measure"), [("sobol", "ST"), ("dgsm", "ST_bound")])
def test_an_output_that_varies_only_by_rounding_has_indices_of_zero(method, measure):
    def nearly_flat(x, slope):
        return {"y": jnp.cosh(x) ** 2 - jnp.sinh(x) ** 2 + slope * x}

    with pytest.warns(jt.CautionWarning, match="For 1 designs y is constant"):
        result = jt.sensitivity(nearly_flat, {"x": normal(0, 0.3), "slope": [0, 1e-9]}, method=method, samples=1024)
    np.testing.assert_allclose(result[measure].squeeze(), [0, 1], atol=0.02)
    assert (result.status == jt.Status.OK).all()


@pytest.mark.parametrize("slope", [0, 2])
def test_derivatives_are_not_offered_as_a_bound_across_a_jump(slope):
    def stepped(a, b):
        return {"y": jnp.where(a > 0, 1.0, -1.0) + slope * b}

    with pytest.warns(jt.CautionWarning, match="jumps"):
        result = jt.sensitivity(stepped, {"a": uniform(-1, 1), "b": uniform(-1, 1)}, method="dgsm")
    assert (result.ST_bound >= np.array([1, slope**2 / 3]) / (1 + slope**2 / 3)).all()


@pytest.mark.filterwarnings("error::jaxtunnel.CautionWarning")
def test_a_bound_that_is_met_exactly_is_not_taken_for_broken():
    for seed in range(3):
        given = {"a": normal(0, 1), "b": normal(0, 2)}
        result = jt.sensitivity(lambda a, b: {"y": a + b}, given, method="dgsm", seed=seed)
        np.testing.assert_allclose(result.ST_bound, [0.2, 0.8], rtol=0.03)


@pytest.mark.slow
def test_subset_simulation_is_unbiased_with_ten_chains_and_says_when_it_needs_more():
    def estimate(index, seed):
        given = ARCH | {"x": normal(0, 1), "index_sought": index}
        question = {"failure": "x > index_sought", "method": "subset", "samples": 1000, "seed": seed}
        return jt.reliability("roof_arch", given, **question).failure_probability.item()

    assert np.mean([estimate(3.5, seed) for seed in range(100)]) == pytest.approx(stats.norm.sf(3.5), rel=0.15)
    with pytest.warns(jt.CautionWarning, match="1,000 samples are too few"):
        estimate(6, 0)


def test_importance_sampling_keeps_its_weights_finite_in_float32():
    question = {"failure": "g < 0", "method": "importance", "precision": "float32"}
    result = jt.reliability(lambda x: {"g": 20 - x}, {"x": normal(0, 1)}, **question)
    assert result.reliability_index == pytest.approx(20, abs=0.01)
    assert result.reliability_index_low < 20.01 < result.reliability_index_high + 0.02


@pytest.mark.parametrize("bounds", [[0, "3 bar"], xr.DataArray([0, 3], attrs={"units": "bar"})], ids=["text", "array"])
def test_bounds_keep_their_unit(bounds):
    over, given = {"support": bounds}, ARCH | {"sigma_t": normal(100, 10)}
    assert jt.optimize("roof_arch", ARCH, over=over, target={"height": "3000 cm"}).support == pytest.approx(100)
    question = {"failure": "2 * demand < sigma_t", "over": {"demand": bounds}, "target": {"reliability_index": 2}}
    assert jt.reliability("roof_arch", given, **question).demand.item() == pytest.approx(60)
