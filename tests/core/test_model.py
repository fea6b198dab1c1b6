import pickle

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jaxtunnel as jt
from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.model import declare
from jaxtunnel.core.units import read_quantity

ROCK = {"A": 0.5, "B": 0.7, "sigma_ci": 1e4, "sigma_t": 100.0, "unit_weight": 25.0}
SOIL = ["c0", "m", "sigma_t", "unit_weight", "span", "rise", "cover"]


def test_a_model_follows_the_callers_precision_and_says_once_if_it_needs_more():
    @declare(
        parameters=[Parameter("x", "m", "x")], outputs=[Output("y", "m", "y")], has_regime=False, needs_float64=True
    )
    def double(case):
        return {"y": 2 * case.x}

    with jax.enable_x64(False), pytest.warns(jt.CautionWarning, match="jax_enable_x64") as caught:
        assert [double(x=1).y.dtype for _ in range(2)] == [jnp.float32] * 2
    assert len(caught) == 1
    assert double(x=1).y.dtype == jnp.float64


def test_a_bad_case_leaves_its_neighbours_gradients_finite():
    def total(A):
        return jnp.nansum(jax.vmap(lambda B: jt.roof_arch(**ROCK | {"A": A, "B": B}).weight)(jnp.array([0.7, -1])))

    assert jax.grad(total)(0.5) == pytest.approx(total(0.5) / 0.5)


def test_models_and_results_pickle():
    result = jt.roof_arch(**ROCK)
    assert pickle.loads(pickle.dumps(jt.roof_arch)) is jt.roof_arch
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)), result)


def test_layers_take_their_own_names_first_and_may_differ_in_envelope():
    upper, lower = jt.roof.signature.bind(
        [*SOIL, "thickness_1", "cohesion_2", "friction_angle_2", "unit_weight_2"]
    ).layers
    assert (upper["c0"], upper["cohesion"], upper["unit_weight"]) == ("c0", None, "unit_weight")
    assert (lower["c0"], lower["cohesion"], lower["unit_weight"]) == (None, "cohesion_2", "unit_weight_2")


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (["c0_2"], "missing thickness_1"),
        (["cohesion", "friction_angle"], "mixture"),
        (["gsi"], "would not use"),
        (["c0_99"], "at most 32"),
    ],
)
def test_names_that_describe_no_one_case_are_refused(extra, message):
    with pytest.raises(jt.InputError, match=message):
        jt.roof.signature.bind([*SOIL, *extra])


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [("30MPa", "kPa", 3e4), ("2 N/mm²", "kPa", 2e3), ("20 mm", "m", 0.02), ("30°", "degree", 30), ("15 %", "1", 0.15)],
)
def test_quantities_convert(text, unit, value):
    assert read_quantity("x", text, unit) == value
