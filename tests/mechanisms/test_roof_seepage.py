import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases
from peers.roof_seepage_scipy import solve
from tests.support import (
    check_against,
    check_flags,
    check_gradients,
    check_reference,
    reference_cases,
    regime_words,
    solved,
)

SIZES = ["height", "base_half_width", "top_half_width", "weight"]
TABLE_6 = reference_cases("roof_seepage")[0].values[0]["parameters"]


@pytest.mark.parametrize("case", reference_cases("roof_seepage"))
def test_reference_cases(case):
    check_reference("roof_seepage", case)


def test_a_dry_flat_roof_gives_the_closed_form():
    rock = {
        "A": 2 / 3,
        "B": [0.5, 0.6, 0.7, 0.8, 0.9, 1],
        "sigma_ci": 1e4,
        "sigma_t": 100,
        "unit_weight": 25,
        "support": 7,
    }
    flat = {"radius": 1e10, "depth": 1e10 + 50, "tunnel_head": 0, "water_unit_weight": 0}
    found, exact = jt.sweep("roof_seepage", rock | flat), jt.sweep("roof_arch", rock)
    for name in ("height", "base_half_width", "weight"):
        np.testing.assert_allclose(found[name], exact[name], rtol=1e-6)


@pytest.mark.parametrize("curved", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_random_cases_converge_and_agree_with_scipy(curved):
    given = cases.roof_seepage(100_000)
    if curved:  # for B below a half, the smallest block is finite
        given |= {"A": given["A"] / 8, "B": given["B"] * 0.4 + 0.08}
    result = solved("roof_seepage", given)
    check_flags(result, SIZES)
    assert (np.isnan(result.collapse_pressure) == result.regime.isin([jt.Regime.NO_BLOCK, jt.Regime.UNKNOWN])).all()
    check_against(solve, result, given, 30)


@pytest.mark.slow
def test_gradients_match_finite_differences_and_stay_finite_beside_no_block():
    given = cases.roof_seepage(24, seed=3) | {"surface_head": np.full(24, 0.5), "support": np.full(24, 5.0)}
    given["B"] = np.minimum(given["B"], 0.95)
    given["A"][:3], given["B"][:3], given["sigma_ci"][:3] = [0.35, 0.02, 0.02], [0.5, 0.4, 0.45], 3e4
    assert {"no_block", "deep", "stable"} <= set(regime_words(solved("roof_seepage", given)))
    check_gradients("roof_seepage", given, ["collapse_pressure", *SIZES], rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "values", "sign"),
    [
        ("A", [0.2, 0.5], 1),
        ("B", [0.8, 0.9], -1),
        ("unit_weight", [24, 29], -1),
        ("tunnel_head", [-17, -16.7], -1),
        ("depth", [49.5, 50], -1),
    ],
)
def test_the_papers_trends_in_the_blocks_width(name, values, sign):
    width = jt.sweep("roof_seepage", TABLE_6 | {name: values}).base_half_width
    assert sign * width.diff(name) > 0


def test_impossible_cases_are_flagged():
    result = jt.sweep("roof_seepage", TABLE_6 | {"depth": [3, 50], "tunnel_head": [-16.68, 500]})
    assert result.status.values.tolist() == [[1, 1], [0, 1]]
    assert "depth must exceed" in result.broken_requirements
