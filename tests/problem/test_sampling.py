import jax
import numpy as np
import pytest
import xarray as xr
from scipy import stats

import jaxtunnel as jt
from jaxtunnel.problem.distributions import Random
from tests.support import lognormal, normal, uniform

pytestmark = pytest.mark.usefixtures("unoptimised")

GUMBEL = 2 * 6**0.5 / np.pi
FAMILIES = [
    (normal(3, 2), stats.norm(3, 2)),
    ({"distribution": "lognormal", "mean": 3, "cov": 0.5}, stats.lognorm(np.log(1.25) ** 0.5, scale=3 / 1.25**0.5)),
    ({"distribution": "gumbel", "mean": 3, "std": 2}, stats.gumbel_r(3 - np.euler_gamma * GUMBEL, GUMBEL)),
    (uniform(1, 4), stats.uniform(1, 3)),
    ({"distribution": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
    ({"distribution": "truncated_normal", "mean": 1, "std": 2, "low": 0}, stats.truncnorm(-0.5, np.inf, 1, 2)),
    ({"distribution": "beta", "mean": 14, "std": 2, "low": 10, "high": 20}, stats.beta(2, 3, 10, 10)),
    ({"distribution": "beta", "alpha": 0.7, "beta": 9}, stats.beta(0.7, 9)),
]


def total(x, y):
    return {"total": x + y}


@pytest.mark.parametrize(("table", "expected"), FAMILIES)
def test_quantiles_and_their_slopes_match_scipy_far_into_the_tails(table, expected):
    variable, z = Random.read("x", table), np.linspace(-5, 5, 21)
    row = {column: np.float64(table[argument]) for argument, column in variable.columns.items()}
    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(variable.at), (0, None)))(z, row)
    np.testing.assert_allclose(values, expected.ppf(stats.norm.cdf(z)), rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(slopes, stats.norm.pdf(z) / expected.pdf(values), rtol=1e-6)


@pytest.mark.parametrize("method", ["monte_carlo", "latin_hypercube", "sobol"])
def test_samples_depend_on_the_seed_alone_and_fill_their_range(method):
    square, count = {"x": uniform(0, 1), "y": uniform(0, 1)}, 2048 if method == "sobol" else 1500
    cube = jt.sweep(total, square, samples=count, method=method, seed=5)
    xr.testing.assert_allclose(
        cube, jt.sweep(total, square, samples=count, method=method, seed=5, batch_size=37), rtol=1e-14
    )
    assert not np.allclose(cube.x, jt.sweep(total, square, samples=count, method=method, seed=6).x)
    np.testing.assert_allclose(cube.total, cube.x + cube.y)
    assert stats.kstest(cube.total, stats.triang(0.5, 0, 2).cdf).pvalue > 0.01
    if method != "monte_carlo":
        assert sorted((cube.y.values * count).astype(int)) == list(range(count))


def test_correlation_is_that_of_the_parameters_themselves_as_their_spread_is_swept():
    parameters = {"x": lognormal(10, [1, 6]), "y": uniform(20, 40)}
    cube = jt.sweep(total, parameters, samples=2**15, method="sobol", correlation={("x", "y"): -0.6})
    np.testing.assert_allclose(xr.corr(cube.x, cube.y, "sample"), -0.6, atol=0.003)


@pytest.mark.parametrize(
    ("x", "correlation", "message"),
    [
        ({"distribution": "lognormla", "mean": 1, "std": 1}, None, "Did you mean 'lognormal'"),
        (normal(1, -1), None, "std must be positive"),
        (lognormal(0, 1), None, "mean must be positive"),
        (uniform(2, 1), None, "less than high"),
        ({"distribution": "normal", "mean": 1}, None, "missing std"),
        ({"distribution": "beta", "mean": 0.5, "std": 0.6}, None, "std² must be less"),
        (normal(0, 1), [("x", "y", 0.9), ("y", "z", 0.9), ("x", "z", -0.9)], "not positive definite"),
        (normal(0, 1), [[1, 0.5, 0], [0.4, 1, 0], [0, 0, 1]], "symmetric"),
        (normal(0, 1), [("x", "w", 0.1)], "unknown random parameter"),
        (lognormal(1, 3), [("x", "y", -0.9)], "allow"),
    ],
)
def test_bad_distributions_are_refused(x, correlation, message):
    with pytest.raises(jt.InputError, match=message):
        jt.sweep(
            lambda x, y, z: {"s": x}, {"x": x, "y": normal(0, 1), "z": normal(0, 1)}, samples=9, correlation=correlation
        )
