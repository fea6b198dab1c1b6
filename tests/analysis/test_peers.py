"""On the models themselves, the analyses agree with SALib, OpenTURNS and each other."""

import numpy as np
import openturns as ot
import pytest
from SALib.analyze import sobol as analyse
from SALib.sample import sobol as sample

import jaxtunnel as jt
from peers.openturns_form import form_index
from tests.support import lognormal, solved, uniform

pytestmark = pytest.mark.slow
FACE = {"diameter": 10, "unit_weight": 24}, {"sigma_ci": (2000, 500), "mi": (7, 1), "gsi": (18, 2.5)}
ROOF = (
    {"span": 8, "rise": 2, "cover": 9, "sigma_t": 30, "unit_weight": 20},
    {"c0": (14, 3), "m": (1.4, 0.05), "surcharge": (30, 10)},
)
PROBLEMS = {"face": (*FACE, 22), "roof": (*ROOF, 120)}


@pytest.mark.parametrize("model", PROBLEMS)
def test_sobol_indices_agree_with_salib(model):
    fixed, moments, _ = PROBLEMS[model]
    bounds = {name: [mean - 1.7 * std, mean + 1.7 * std] for name, (mean, std) in moments.items()}
    problem = {"num_vars": 3, "names": list(bounds), "bounds": list(bounds.values())}
    points = sample.sample(problem, 2048, calc_second_order=False, seed=0)
    values = solved(model, fixed | dict(zip(bounds, points.T, strict=True))).collapse_pressure.values
    theirs = analyse.analyze(problem, values, calc_second_order=False, seed=0)
    ours = jt.sensitivity(model, fixed | {name: uniform(*ends) for name, ends in bounds.items()}, samples=2048)
    np.testing.assert_allclose([ours.S1, ours.ST], [theirs["S1"], theirs["ST"]], atol=0.02)


@pytest.mark.parametrize("model", PROBLEMS)
def test_form_agrees_with_openturns_and_with_monte_carlo(model):
    fixed, moments, support = PROBLEMS[model]
    random = {name: lognormal(*pair) for name, pair in moments.items()}
    form = jt.reliability(model, fixed | random | {"support": support}, failure="collapse_pressure > support")

    def pressure(x):
        return [jt.sweep(model, fixed | dict(zip(moments, x, strict=True))).collapse_pressure.item()]

    assert form.reliability_index == pytest.approx(
        form_index(ot.PythonFunction(3, 1, pressure), moments, support), abs=2e-3
    )
    drawn = np.random.default_rng(0).standard_normal((3, 60_000))
    spreads = {name: np.log1p((std / mean) ** 2) ** 0.5 for name, (mean, std) in moments.items()}
    samples = {
        name: moments[name][0] * np.exp(s * z - s**2 / 2) for (name, s), z in zip(spreads.items(), drawn, strict=True)
    }
    assert 0.002 < form.failure_probability < 0.3
    assert form.failure_probability == pytest.approx(
        (solved(model, fixed | samples).collapse_pressure > support).mean(), rel=0.25
    )
