"""The settlement, axisymmetric and seismic roofs."""

import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases, papers_scipy
from tests.support import (
    check_against,
    check_flags,
    check_gradients,
    check_never_more,
    check_reference,
    reference_cases,
    solved,
)

SIZES = {
    "roof_settlement": ["base_half_width", "top_half_width", "weight"],
    "roof_axisymmetric": ["height", "base_half_width", "top_half_width", "weight"],
    "roof_seismic": ["base_width", "top_width", "leading_width", "trailing_width"],
}


def named(model, name):
    return next(case.values[0]["parameters"] for case in reference_cases(model) if case.id == name)


@pytest.mark.parametrize(
    ("model", "case"),
    [pytest.param(m, *c.values, id=f"{m}: {c.id}", marks=c.marks) for m in SIZES for c in reference_cases(m)],
)
def test_reference_cases(model, case):
    check_reference(model, case)


@pytest.mark.parametrize("model", SIZES)
def test_random_cases_converge_and_agree_with_scipy(model):
    given = getattr(cases, model)(100_000)
    result = solved(model, given)
    check_flags(result, SIZES[model])
    check_against(getattr(papers_scipy, model), result, given, 150)


@pytest.mark.slow
@pytest.mark.parametrize("model", SIZES)
def test_gradients_match_finite_differences(model):
    given = getattr(cases, model)(24, seed=1)
    given = {name: values + 0.05 * (name in ("m", "m_1", "m_2", "m_3", "ru")) for name, values in given.items()}
    check_gradients(model, given, SIZES[model] + ["critical_cover"] * (model == "roof_settlement"))


@pytest.mark.slow
def test_the_worst_instant_is_that_of_a_dense_search():
    given = cases.roof_seismic(400, seed=2)
    times = given.pop("time")
    worst = solved("roof_seismic", given)
    check_flags(worst, SIZES["roof_seismic"])
    check_against(papers_scipy.roof_seismic, worst, given, 20)
    check_never_more(worst.base_width, solved("roof_seismic", given | {"time": times}).base_width)
    check_gradients(
        "roof_seismic", {name: values[:12] for name, values in given.items()}, ["base_width", "top_width"], 2e-3, 1e-4
    )


@pytest.mark.slow
def test_the_optimal_block_always_exists_and_is_never_wider_than_the_published():
    given = cases.roof_seismic(5000, seed=3)
    given["B"][:500] = 1
    optimal = solved("roof_seismic", given | {"method": "optimal"})
    check_flags(optimal, SIZES["roof_seismic"])
    assert not (optimal.regime == jt.Regime.NO_BLOCK).any()
    check_never_more(optimal.base_width, solved("roof_seismic", given).base_width, 1e-9)
    del given["time"]
    worst = solved("roof_seismic", given | {"method": "optimal"})
    check_never_more(worst.base_width, optimal.base_width, 1e-9)
    again = solved("roof_seismic", given | {"method": "optimal", "time": worst.worst_time.values})
    np.testing.assert_allclose(again.base_width, worst.base_width, rtol=1e-6)


BASES = {
    "one soil": ("roof_settlement", named("roof_settlement", "base"), "base_half_width"),
    "two soils": ("roof_settlement", named("roof_settlement", "two layers"), "base_half_width"),
    "chamber": ("roof_axisymmetric", named("roof_axisymmetric", "two layers"), "base_half_width"),
    "chamber's weight": ("roof_axisymmetric", named("roof_axisymmetric", "two layers"), "weight"),
    "quake": ("roof_seismic", named("roof_seismic", "published, t=0.1"), "base_width"),
}
RISING = {
    "one soil": "c0",
    "two soils": "c0_2 m_1",
    "chamber": "c0_1 c0_2 support",
    "chamber's weight": "c0_1 support cover",
    "quake": "sigma_ci gsi support",
}
FALLING = {  # the paper claims that the chamber's weight rises with the unit weight
    "one soil": "m unit_weight radius",
    "two soils": "m_2",
    "chamber": "m_1 m_2 unit_weight_1 surcharge ru",
    "chamber's weight": "m_1,m_2 ru surcharge unit_weight_1,unit_weight_2",
    "quake": "kv amplification disturbance unit_weight surcharge",
}


@pytest.mark.parametrize(
    ("base", "name", "sign"),
    [
        pytest.param(base, name, sign, marks=pytest.mark.slow if base == "two soils" else ())
        for sign, trends in ((1, RISING), (-1, FALLING))
        for base in trends
        for name in trends[base].split()
    ],
)
def test_the_papers_trends(base, name, sign):
    model, given, output = BASES[base]
    values = solved(model, given | {each: given[each] * np.array([0.96, 1, 1.04]) for each in name.split(",")})[output]
    assert (sign * values.diff("case") > 0).all()


def test_the_published_sign_of_pore_pressure_warns_and_names_roof():
    with pytest.warns(jt.CautionWarning, match="`roof`"):
        jt.sweep(*BASES["chamber"][:2])


@pytest.mark.slow
def test_a_straight_lower_soil_cannot_continue_the_slope():
    given = BASES["two soils"][1] | {"m_2": [1, 1 + 1e-9, 1.3], "interface": ["slope", "normal_stress"]}
    assert jt.sweep("roof_settlement", given).status.values.tolist() == [[1, 0], [0, 0], [0, 0]]
