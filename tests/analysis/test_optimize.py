import jax.numpy as jnp
import numpy as np
import pytest

import jaxtunnel as jt

pytestmark = pytest.mark.usefixtures("unoptimised")


def valley(x, y, a):
    return {"f": (a - x) ** 2 + 100 * (y - x**2) ** 2, "sum": x + y, "product": x * y}


def test_a_curved_valley_is_followed_to_its_minimum_or_its_bound():
    result = jt.optimize(valley, {"a": [-1, 0.5, 1, 3]}, over={"x": [-2, 2], "y": [-1, 5]}, minimize="f")
    np.testing.assert_allclose([result.x, result.y], [[-1, 0.5, 1, 2], [1, 0.25, 1, 4]], atol=1e-5)


def test_the_highest_of_several_peaks_and_a_kink_are_found():
    def hills(x, at):
        return {"waves": jnp.sin(3 * x) + 0.1 * x, "tent": -jnp.abs(x - at)}

    waves = jt.optimize(hills, {"at": 1}, over={"x": [0, 5]}, maximize="waves")
    assert waves.x == pytest.approx((4 * np.pi + np.arccos(-0.1 / 3)) / 3, abs=1e-6)
    np.testing.assert_allclose(jt.optimize(hills, {"at": [1.3, 9]}, over={"x": [0, 5]}, maximize="tent").x, [1.3, 5])


def test_a_target_is_met_or_flagged():
    rock = {"A": 0.5, "B": 0.7, "sigma_ci": 1e4, "sigma_t": 100, "unit_weight": 25}
    result = jt.optimize("roof_arch", rock, over={"support": [0, "0.5 MPa"]}, target={"height": [12, 30, 500]})
    np.testing.assert_allclose(result.support, np.array([12, 30, np.nan]) * 25 * 0.7 / 1.7 - 100, rtol=1e-7)
    assert result.status.values.tolist() == [0, 0, 2]


def test_two_targets_fix_two_parameters():
    result = jt.optimize(valley, {"a": 0}, over={"x": [0, 2.5], "y": [2.5, 9]}, target={"sum": 5, "product": 6})
    np.testing.assert_allclose([result.x, result.y], [2, 3], atol=1e-4)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"over": {"x": [0, 1]}}, "give one of"),
        ({"over": {"x": [1, 0]}, "minimize": "f"}, "must rise"),
        ({"over": {"x": 1}, "minimize": "f"}, "two bounds"),
        ({"over": {"x": [0, 1]}, "minimize": "summ"}, "Did you mean 'sum'"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(jt.InputError, match=message):
        jt.optimize(valley, {"a": 1, "y": 1}, **keywords)
