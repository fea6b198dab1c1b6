"""Helpers that the tests of every model share."""

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path

import jax
import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from peers.cases import rows

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
ARCH = {"A": 0.5, "B": 0.5, "sigma_ci": 1e4, "sigma_t": 100, "unit_weight": 20}  # its height is 3·sigma_t/unit_weight


def kernel_of(model, parameters):
    """What a sweep of a model compiles anew for: the names that it passes, and the options."""
    model = getattr(jt, model)
    names = parameters.keys() - {option.name for option in model.options}
    return frozenset(model.signature.bind(names).parameters), model.choose(parameters)


def reference_cases(model):
    """The cases of tests/data/reference/<model>.json, for pytest.mark.parametrize.

    Only those that share the commonest kernel are quick, so a model adds one compilation to `make test`.
    """
    cases = json.loads((DATA / "reference" / f"{model}.json").read_text())
    kernels = [kernel_of(model, case["parameters"]) for case in cases]
    quick = statistics.mode(kernels)
    return [
        pytest.param(case, id=case["name"], marks=() if kernel == quick else pytest.mark.slow)
        for case, kernel in zip(cases, kernels, strict=True)
    ]


def check_reference(model, case):
    result = jt.sweep(model, case["parameters"])
    assert result.status == jt.Status.OK
    for name, expected in case["expected"].items():
        if name == "regime":
            assert jt.Regime(int(result.regime)).name.lower() == expected
        else:
            np.testing.assert_allclose(getattr(result, name), expected, case["rtol"], case["atol"], err_msg=name)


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


def zipped(cases):
    """Equally long arrays as one list of cases. Anything else stays fixed."""
    return {name: xr.DataArray(v, dims="case") if isinstance(v, np.ndarray) else v for name, v in cases.items()}


def solved(model, cases, **keywords):
    return jt.sweep(model, zipped(cases), **keywords)


def regime_words(result):
    return [jt.Regime(value).name.lower() for value in result.regime.values.ravel()]


def check_against(solve, result, cases, count, rtol=1e-4, atol=1e-4):
    """The first cases of a result agree with a second method, in regime and in value."""
    for index, row in enumerate(rows({name: values[:count] for name, values in cases.items()})):
        for name, expected in solve(**row).items():
            if name == "regime":
                assert regime_words(result.isel(case=index)) == [expected], row
            else:
                np.testing.assert_allclose(result[name][index], expected, rtol, atol, err_msg=f"{name}: {row}")


def check_never_more(lesser, greater, rtol=0.0):
    """One result never exceeds another where both exist, and both do in a tenth of the cases at least."""
    both = np.isfinite(lesser + greater)
    assert both.mean() >= 0.1
    assert (lesser <= greater + rtol * abs(greater))[both].all()


def check_flags(result, sizes, failures=0):
    """Next to nothing fails, and a size exists exactly where a block falls."""
    assert (result.status == jt.Status.NOT_CONVERGED).mean() <= failures
    assert (result.status == jt.Status.OK).mean() > 0.95
    falls = result.regime.isin(
        [jt.Regime.DEEP, jt.Regime.SHALLOW] if result.model != "roof_settlement" else [jt.Regime.SHALLOW]
    )
    assert falls.any()
    for name in sizes:
        assert (np.isfinite(result[name]) == falls).all(), name


def check_gradients(model, cases, outputs, rtol=1e-4, step=1e-5):
    """Every derivative matches a central difference, as a share of the output for a share of the parameter."""
    names = [name for name, value in cases.items() if isinstance(value, np.ndarray)]
    result = solved(model, cases, gradients=names, outputs=outputs)
    for name in names:
        h = step * np.maximum(abs(cases[name]), 1e-2)
        up, down = (solved(model, cases | {name: cases[name] + sign * h}) for sign in (1, -1))
        smooth = (up.status == 0) & (down.status == 0) & (up.get("regime", 0) == down.get("regime", 0))
        for output in outputs:
            slope, scale = result[f"d_{output}_d_{name}"], abs(result[output]) + 1e-2
            assert (np.isfinite(slope) == np.isfinite(result[output])).all(), (output, name)
            error = abs(slope - (up[output] - down[output]) / (2 * h)) / (abs(slope) + scale * step / h)
            compared = smooth & np.isfinite(result[output] + up[output] + down[output])
            assert compared.any(), f"no case has {output} on both sides of a step in {name}"
            assert (error <= rtol)[compared].all(), (output, name, error.values)


def command(*arguments, cwd=None, env=None):
    words = [sys.executable, "-m", "jaxtunnel", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, cwd=cwd, env=os.environ | (env or {}))


def written(folder, *lines):
    """A case table of these lines."""
    (folder / "t.csv").write_text("\n".join(lines) + "\n", "utf-8")
    return folder / "t.csv"


def values_of(cases):
    return {name: array.values.tolist() for name, array in cases.items()}
