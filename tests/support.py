"""Helpers that the tests of every model share."""

import json
from pathlib import Path

import jax
import numpy as np
import pytest

import jaxtunnel as jt

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def reference_cases(model):
    """The cases of tests/data/reference/<model>.json, for pytest.mark.parametrize."""
    cases = json.loads((DATA / "reference" / f"{model}.json").read_text())
    return [pytest.param(case, id=case["name"]) for case in cases]


def check_reference(model, case):
    result = model(**case["parameters"])
    assert result.status == jt.Status.OK
    for name, expected in case["expected"].items():
        if name == "regime":
            assert jt.Regime(int(result.regime)).name.lower() == expected
        else:
            np.testing.assert_allclose(
                getattr(result, name), expected, case["rtol"], case["atol"], err_msg=name
            )


def batched(model, **options):
    """The model as a jitted function of a dict of equally long arrays."""
    return jax.jit(jax.vmap(lambda parameters: model(**parameters, **options)))


def central_difference(function, parameters, name, relative_step=1e-5):
    """The derivative of function(parameters), any pytree, in one parameter."""
    step = relative_step * max(abs(parameters[name]), 1e-2)
    up, down = (function(parameters | {name: parameters[name] + sign * step}) for sign in (1, -1))
    return jax.tree.map(lambda high, low: (high - low) / (2 * step), up, down)


def normal(mean, std):
    return {"distribution": "normal", "mean": mean, "std": std}


def lognormal(mean, std):
    return {"distribution": "lognormal", "mean": mean, "std": std}


def uniform(low, high):
    return {"distribution": "uniform", "low": low, "high": high}
