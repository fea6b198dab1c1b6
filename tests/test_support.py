"""The checks that the other tests rely on fail when every value is NaN."""

import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from tests.support import check_flags, check_gradients, check_never_more, solved

CASES = {"x": np.array([1.0, 2.0])}


@jt.declare(parameters=[jt.Parameter("x", "m", "Any length")], outputs=[jt.Output("y", "m", "Never found")])
def broken(case):
    return {"y": case.x * jnp.nan, "regime": jt.Regime.STABLE}


@pytest.mark.parametrize(
    "check",
    [
        lambda result: check_gradients(broken, CASES, ["y"]),
        lambda result: check_flags(result, ["y"]),
        lambda result: check_never_more(result.y, result.y),
        lambda result: np.testing.assert_allclose(result.y, 2 * result.y),
        lambda result: xr.testing.assert_identical(result, result.copy()),
    ],
    ids=["gradients", "flags", "order", "arrays", "datasets"],
)
def test_a_check_fails_on_a_model_that_gives_only_nan(check):
    result = solved(broken, CASES)
    assert (result.status == jt.Status.OK).all()
    with pytest.raises(AssertionError):
        check(result)
