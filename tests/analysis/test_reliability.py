"""Probabilities are those of the public RPrepo benchmarks, or closed forms."""

import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr
from scipy import stats

import jaxtunnel as jt
from tests.support import lognormal, normal

pytestmark = pytest.mark.usefixtures("unoptimised")

PLANE = {"x1": normal(0, 1), "x2": normal(0, 1)}
MARGIN = {"r": normal(4, 1), "s": normal(2, 1)}


def margin(r, s):
    return {"g": r - s}


def rp22(x1, x2):
    return {"g": 2.5 - (x1 + x2) / 2**0.5 + 0.1 * (x1 - x2) ** 2}


def rp8(x1, x2, x3, x4, x5, x6):
    return {"g": x1 + 2 * x2 + 2 * x3 + x4 - 5 * x5 - 5 * x6}


def four_branch(x1, x2):
    bowl, along = 3 + 0.1 * (x1 - x2) ** 2, (x1 + x2) / 2**0.5
    return {"g": jnp.minimum(bowl - jnp.abs(along), 7 / 2**0.5 - jnp.abs(x1 - x2))}


RP8 = {f"x{i}": lognormal(120, 12) for i in range(1, 5)} | {"x5": lognormal(50, 10), "x6": lognormal(40, 8)}
BENCHMARKS = [(margin, MARGIN, 0.07865), (rp22, PLANE, 4.2073e-3), (rp8, RP8, 7.898e-4)]


def holds(result, probability):
    return result.failure_probability_low <= probability <= result.failure_probability_high


def test_form_is_exact_for_a_plane_on_either_side_of_the_origin():
    means = np.array([0.5, 2, 4, 9])
    result = jt.reliability(margin, MARGIN | {"r": normal(means, 1)}, failure="g < 0")
    np.testing.assert_allclose(result.reliability_index, (means - 2) / 2**0.5, atol=1e-9)
    np.testing.assert_allclose(result.design_point.sel(parameter="s"), (means + 2) / 2, atol=1e-6)
    np.testing.assert_allclose(result.importance_factor, 0.5)
    assert result.failure_probability.sel(r_mean=4) == pytest.approx(0.07865, rel=1e-4)


@pytest.mark.parametrize(("function", "parameters", "probability"), BENCHMARKS)
def test_sorm_is_within_a_tenth(function, parameters, probability):
    result = jt.reliability(function, parameters, failure="g < 0", method="sorm")
    assert result.failure_probability == pytest.approx(probability, rel=0.1)


@pytest.mark.parametrize("method", ["monte_carlo", "importance", "subset"])
@pytest.mark.parametrize(("function", "parameters", "probability"), BENCHMARKS)
def test_sampling_holds_the_benchmarks(function, parameters, probability, method):
    samples = 2_000_000 if method == "monte_carlo" else None
    result = jt.reliability(function, parameters, failure="g < 0", method=method, samples=samples, confidence=0.99)
    assert holds(result, probability)
    assert result.failure_probability_high < 2 * result.failure_probability_low


@pytest.mark.slow
def test_subset_intervals_cover_the_four_branch_system_as_often_as_they_claim():
    runs = (jt.reliability(four_branch, PLANE, failure="g < 0", method="subset", seed=s) for s in range(40))
    assert sum(bool(holds(run, 2.2228e-3)) for run in runs) >= 34


def test_form_leaves_a_saddle_and_follows_a_sharp_curve():
    saddle = jt.reliability(lambda x1, x2: {"g": 3 - x1 - 0.5 * x2**2}, PLANE, failure="g < 0")
    assert saddle.reliability_index == pytest.approx(5**0.5, abs=1e-6)
    sharp = jt.reliability(lambda x1, x2: {"g": 3 - x1 + 2 * (x2 - 1) ** 2}, PLANE, failure="g < 0")
    x2 = np.linspace(0, 1, 100001)
    assert sharp.reliability_index == pytest.approx(np.hypot(3 + 2 * (x2 - 1) ** 2, x2).min(), abs=1e-5)


def test_correlated_lognormals_match_their_closed_form():
    parameters = {"r": lognormal(5, 2), "s": lognormal(2, 1)}
    result = jt.reliability(margin, parameters, failure="r < s", correlation=[("r", "s", -0.4)])
    r, s = np.log1p(0.4**2), np.log1p(0.5**2)
    expected = (np.log(2.5) - r / 2 + s / 2) / np.sqrt(r + s - 2 * np.log1p(-0.4 * 0.4 * 0.5))
    assert result.reliability_index == pytest.approx(expected, abs=1e-6)


def test_form_says_when_there_is_no_limit_state():
    with pytest.warns(jt.CautionWarning, match="did not reach"):
        result = jt.reliability(lambda x1, x2: {"g": 1 + jnp.exp(x1) + x2**2}, PLANE, failure="g < 0")
    assert result.status == jt.Status.NOT_CONVERGED
    assert np.isnan(result.failure_probability)


@pytest.mark.parametrize("method", ["monte_carlo", "subset"])
def test_there_is_an_interval_when_no_sample_fails(method):
    result = jt.reliability(margin, MARGIN, failure="g < -1000", method=method, samples=10_000)
    assert result.failure_probability == result.failure_probability_low == 0
    assert 0 < result.failure_probability_high <= 1.0001 * (1 - 0.025 ** (1 / 10_000))


@pytest.mark.parametrize("method", ["monte_carlo", "importance", "subset"])
def test_flagged_samples_are_counted_and_widen_the_bounds(method):
    def partly(x1, x2):
        return {"g": jnp.where(x2 > 2, jnp.nan, 2 - x1)}

    with pytest.warns(jt.CautionWarning, match="flagged"):
        result = jt.reliability(partly, PLANE, failure="g < 0", method=method, confidence=0.999)
    tail = stats.norm.sf(2)
    assert result.flagged_samples > 0
    assert holds(result, tail * (1 - tail))
    assert holds(result, tail * (2 - tail))


def test_the_count_of_failures_does_not_depend_on_the_batch():
    runs = [
        jt.reliability(margin, MARGIN, failure="g < 0", method="monte_carlo", samples=10_001, batch_size=size)
        for size in (64, 1000)
    ]
    xr.testing.assert_identical(*runs)
    assert runs[0].failed_samples == (jt.sweep(margin, MARGIN, samples=10_001).g < 0).sum()


def test_design_finds_the_mean_that_meets_a_target_or_says_that_none_does(tmp_path):
    parameters = {"r": normal(4, 1), "s": normal([2, 5, 50], 1)}
    with pytest.warns(jt.CautionWarning, match="meet the target"):
        result = jt.reliability(
            margin,
            parameters,
            failure="g < 0",
            over={"r_mean": [0, 20]},
            target={"reliability_index": 3},
            output=tmp_path / "a.nc",
        )
    np.testing.assert_allclose(result.r_mean, np.array([2, 5, np.nan]) + 3 * 2**0.5, atol=1e-4)
    assert result.status.values.tolist() == [0, 0, 2]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"failure": "gg < 0"}, "unknown name 'gg'. Did you mean 'g'"),
        ({"failure": "g"}, "must compare"),
        ({"method": "from"}, "Did you mean 'form'"),
        ({"correlation": [("r", "s", 1.2)]}, "positive definite"),
        ({"over": {"r_mean": [0, 9]}}, "needs a target"),
        ({"method": "subset", "confidence": 95}, "between 0 and 1"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(jt.InputError, match=message):
        jt.reliability(margin, MARGIN, **{"failure": "g < 0"} | changes)
