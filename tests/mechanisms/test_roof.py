import numpy as np
import pytest
from scipy.integrate import simpson

import jaxtunnel as jt
from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.mechanisms.roof.envelope import area_under
from peers import cases
from tests.mechanisms.polyline import best_pressure
from tests.support import check_gradients, check_reference, reference_cases, solved

SOIL = {"c0": 10, "m": 1.3, "sigma_t": 30, "unit_weight": 22}
GROUND = cases.roof(2000, seed=1)


def pressure(given):
    return solved("roof", given, outputs=None).collapse_pressure.values


def one_soil(count, seed):
    given = cases.roof_settlement(count, seed)
    return {name: given[name] for name in (*SOIL, "cover", "surcharge")}, given


@pytest.mark.parametrize("case", reference_cases("roof"))
def test_reference_cases(case):
    check_reference("roof", case)


@pytest.mark.slow
def test_only_a_long_tunnel_with_a_curved_roof_is_cautioned():
    opening = SOIL | {"span": 10, "cover": 20}
    with pytest.warns(jt.CautionWarning, match="side walls"):
        jt.sweep("roof", opening | {"rise": [0, 5]})
    assert "cautions" not in jt.sweep("roof", opening | {"rise": 0}).attrs
    assert "cautions" not in jt.sweep("roof", opening | {"rise": 5, "symmetry": "axisymmetric"}).attrs


@pytest.mark.parametrize("gsi", [0.0, 30.0, 100.0])
def test_the_area_under_hoek_and_browns_envelope(gsi):
    rock = HoekBrown.of_rock_mass(5e3, 12.0, gsi, 0.0).weakened(1.3)
    excess, shear, tan_phi = rock.tangent_at(np.outer([1e-3, 0.1, 30], np.linspace(1e-3, 1, 401) ** 4))
    np.testing.assert_allclose(area_under(rock, shear[:, -1], 1 / tan_phi[:, -1]), simpson(shear, excess), rtol=1e-5)


@pytest.mark.slow
def test_a_few_cases_compiled_lightly_give_what_a_large_run_gives():
    few = pressure({name: values[:64] for name, values in GROUND.items()})
    np.testing.assert_allclose(few, pressure(GROUND)[:64], rtol=1e-8, atol=1e-8)


def test_closed_forms_for_a_power_law():
    B, kappa, b = 1 / 1.3, 10 / 30 ** (1 / 1.3), np.linspace(1, 9, 33)
    buried = jt.sweep("roof", SOIL | {"span": 2 * b, "rise": 0, "cover": 300})
    np.testing.assert_allclose(buried.collapse_pressure, B / (1 + B) * (22 * b / kappa) ** (1 / B) - 30, rtol=1e-6)
    shallow = jt.sweep("roof", SOIL | {"span": 2 * b + 10, "rise": 0, "cover": 5, "surcharge": 10})
    resistance = kappa * (150 ** (1 + B) - 40 ** (1 + B)) / (22 * (1 + B))
    np.testing.assert_allclose(shallow.collapse_pressure, 120 - resistance / (b + 5), rtol=1e-6)
    assert set(buried.regime.values) <= {jt.Regime.DEEP, jt.Regime.STABLE}
    assert set(shallow.regime.values) == {jt.Regime.SHALLOW}


@pytest.mark.slow
@pytest.mark.parametrize(("symmetry", "share"), [("plane", 2), ("axisymmetric", 3)])
def test_closed_forms_for_mohr_coulomb(symmetry, share):
    ground = {"cohesion": 10, "friction_angle": np.arange(15.0, 50), "unit_weight": 20, "span": np.arange(2.0, 12)}
    found = jt.sweep("roof", ground | {"rise": 0, "cover": 60, "symmetry": symmetry})
    exact = (20 * found.span / 2 / share - 10) / np.tan(np.radians(found.friction_angle))
    np.testing.assert_allclose(found.collapse_pressure, exact.T, rtol=1e-6, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("k", "symmetry"), [(0, "plane"), (1, "axisymmetric")])
def test_no_polyline_needs_more_support_and_the_best_comes_close(k, symmetry):
    given = cases.roof(10, seed=k)
    given["m_1"] = np.maximum(given["m_1"], 1.2)
    found = pressure(given | {"symmetry": symmetry})
    direct = np.array([best_pressure(row, k) for row in cases.rows(given)])
    assert (direct <= found + 1e-3).all()
    np.testing.assert_allclose(direct, found, rtol=2e-3, atol=2e-3)


def test_random_cases_converge_with_no_unflagged_nan():
    result = solved("roof", cases.roof(100_000))
    assert (result.status != jt.Status.OK).mean() < 1e-4
    assert all(
        (np.isfinite(result[name]) == (result.status == 0)).all() for name in result if result[name].dtype == float
    )


@pytest.mark.slow
def test_it_is_never_below_what_the_papers_imply():
    soil, given = one_soil(300, 2)
    plug = solved("roof_settlement", given | {"convergence": 0, "support_work": "projected"})
    circle = pressure(soil | {"span": 2 * given["radius"], "rise": given["radius"]})
    assert (circle >= given["support"])[plug.regime.isin([jt.Regime.DEEP, jt.Regime.SHALLOW])].all()

    def holds(width, symmetry):
        known = np.isfinite(width.values)
        found = pressure(soil | {"span": np.where(known, width, 1), "rise": 0, "symmetry": symmetry})
        return known.sum() > 50 and (found >= given["support"] - 1e-4)[known].all()

    assert holds(2 * solved("roof_axisymmetric", soil | {"support": given["support"]}).base_half_width, "axisymmetric")
    rock = {"A": soil["c0"] / soil["sigma_t"], "B": 1 / soil["m"], "sigma_ci": soil["sigma_t"], "kh": 0, "kv": 0}
    at_rest = (
        cases.roof_seismic(300)
        | rock
        | {name: given[name] for name in ("sigma_t", "unit_weight", "cover", "support", "surcharge")}
    )
    for method in ("published", "optimal"):
        assert holds(solved("roof_seismic", at_rest | {"method": method}).base_width, "plane")


@pytest.mark.slow
def test_splitting_a_layer_changes_nothing():
    soil, given = one_soil(2000, 3)
    whole = soil | {"span": 2 * given["radius"], "rise": given["radius"] * given["tan_beta"] / 2}
    np.testing.assert_allclose(
        pressure(whole | {"thickness_1": 0.6 * soil["cover"]}), pressure(whole), rtol=1e-6, atol=1e-5
    )


@pytest.mark.parametrize(
    "change",
    [
        {"water_table": GROUND["water_table"] - 2},
        {"ru": 0.1},
        {"surcharge": GROUND["surcharge"] + 20},
        {"span": GROUND["span"] + 1},
    ],
)
def test_more_water_more_surcharge_or_a_wider_flat_roof_never_lowers_the_pressure(change):
    ground = GROUND | ({"rise": 0} if "span" in change else {})
    assert (pressure(ground | change) >= pressure(ground) - 1e-4).all()


def test_scaling_stresses_and_weights_scales_the_pressure():
    names = ("c0_1", "sigma_t_1", "unit_weight_1", "sigma_ci_2", "unit_weight_2", "surcharge")
    scaled = GROUND | {name: 3 * GROUND[name] for name in names} | {"water_unit_weight": 3 * 9.81}
    np.testing.assert_allclose(pressure(scaled), 3 * pressure(GROUND), rtol=1e-6, atol=1e-5)


def test_the_pressure_is_continuous_where_the_regime_changes():
    result = jt.sweep("roof", SOIL | {"span": np.linspace(2.5, 3.2, 1401), "rise": 0, "cover": 7, "surcharge": 30})
    assert set(result.regime.values) == {jt.Regime.DEEP, jt.Regime.SHALLOW}
    assert 0 < np.diff(result.collapse_pressure).min() <= np.diff(result.collapse_pressure).max() < 0.03


@pytest.mark.slow
def test_gradients_match_finite_differences():
    given = cases.roof(16, seed=4)
    given |= {"m_1": given["m_1"] + 0.1, "rise": given["rise"] + 0.1, "surcharge": given["surcharge"] + 1}
    check_gradients(
        "roof", given, ["collapse_pressure", "height", "base_half_width", "top_half_width", "dead_load"], 2e-3, 1e-4
    )
