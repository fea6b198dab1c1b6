import json

import jax
import numpy as np
import pytest

import jaxtunnel as jt
from peers.sections import awkward, roof_pressure
from tests.support import DATA, normal, regime_words
from validation.sections import wilson_cases

CASES = json.loads((DATA / "reference" / "section.json").read_text())
QUICK = ("dry sand", "clay, undrained", "under the water table", "soil-like rock", "box")
SILT = {"diameter": 10, "cover": 12, "unit_weight": 20, "cohesion": 10, "friction_angle": 28, "target_gap": 0.08}
CLAY = SILT | {"cohesion": 50, "friction_angle": 0}


def bounds(parameters):
    result = jt.sweep("section", parameters)
    assert (result.status == jt.Status.OK).all()
    return np.array([result.collapse_pressure, result.safe_pressure])


def overlap(one, other, spare=0):
    return bool(np.all(one[0] <= one[1]) and np.all(one[0] <= other[1] + spare) and np.all(other[0] <= one[1] + spare))


@pytest.mark.parametrize(
    "case", [pytest.param(c, id=c["name"], marks=() if c["name"] in QUICK else pytest.mark.slow) for c in CASES]
)
def test_a_bracket_overlaps_an_independent_one(case):
    given, between = case["parameters"], case["between"]
    least = 0.1 * given.get("unit_weight", 20) * given["span"]
    is_close = np.ptp(between["collapse"]) <= 0.012 * max(between["collapse"][0], least)
    gap = 0.02 if is_close else 0.1
    result = jt.sweep("section", given | {"blowout": "blowout" in between, "target_gap": gap})
    ours = {
        "collapse": ("collapse_pressure", "safe_pressure"),
        "blowout": ("safe_blowout_pressure", "blowout_pressure"),
    }
    for limit, theirs in between.items():
        low, high = (result[name].item() for name in ours[limit])
        assert overlap((low, high), theirs, spare=0.005 * theirs[1] + 0.1)
        assert high - low <= gap * max(abs(high), 1.2 * least)
    assert result.gap <= gap


@pytest.mark.parametrize(
    ("given", "theirs"),
    [pytest.param(*case, marks=() if i == 6 else pytest.mark.slow) for i, case in enumerate(wilson_cases())],
)
def test_a_bracket_overlaps_that_of_wilson_et_al(given, theirs):
    ours = bounds(given)
    assert overlap(ours, theirs)
    assert np.ptp(ours) <= 0.02 * max(abs(ours[0]), 0.1 * given["unit_weight"] * given["diameter"])


@pytest.mark.parametrize("index", [2, 3, 14, 15, 16])
def test_awkward_ground_is_bracketed(index):
    result = jt.sweep("section", awkward(20)[index] | {"target_gap": 0.1})
    assert result.status == jt.Status.OK
    assert 0 <= result.gap <= 0.1


@pytest.mark.slow
def test_no_block_of_roof_needs_more_than_the_safe_pressure():
    cases = [case for case in awkward(24) if not any(name.startswith("gsi") for name in case)]
    pairs = [(need, case) for case in cases if np.isfinite(need := roof_pressure(case))]
    solved = [(need, jt.sweep("section", case | {"target_gap": 0.2})) for need, case in pairs]
    margins = [result.safe_pressure.item() - need for need, result in solved if result.status == jt.Status.OK]
    assert len(margins) >= max(5, len(pairs) - 1)  # one is all but unstable, and is flagged
    assert np.min(margins) >= 0


def test_splitting_a_layer_or_adding_an_absent_one_changes_nothing_beyond_the_gap():
    split = {"thickness_1": 7, "thickness_2": 0, "cohesion_2": 0, "friction_angle_2": 0, "thickness_3": 9.3}
    assert overlap(bounds(SILT | split), bounds(SILT))
    np.testing.assert_allclose(bounds(SILT | {"thickness_1": 0, "cohesion_1": 500}), bounds(SILT), rtol=1e-9)


def test_a_seam_of_a_millimetre_counts():
    seam = CLAY | {"cover": 5, "thickness_1": 10, "thickness_2": 0.001, "cohesion_2": 0.5, "target_gap": 0.04}
    assert bounds(seam)[0] > bounds(seam | {"thickness_2": 0})[1]


def test_pressures_scale_with_the_stresses_and_not_with_the_lengths():
    np.testing.assert_allclose(bounds(SILT | {"unit_weight": 2e4, "cohesion": 1e4}), 1e3 * bounds(SILT), rtol=1e-3)
    assert overlap(bounds(SILT | {"diameter": 0.1, "cover": 0.12, "unit_weight": 2000}), bounds(SILT))


def test_the_same_line_gives_the_same_bracket_in_every_envelope():
    slope, plain = np.tan(np.radians(28)), {k: v for k, v in SILT.items() if k not in ("cohesion", "friction_angle")}
    assert overlap(bounds(plain | {"c0": 10, "m": 1, "sigma_t": 10 / slope}), bounds(SILT))
    nearly = {"A": 2 * slope, "B": 0.9999, "sigma_ci": 100, "sigma_t": 10 / slope, "strength_factor": 2}
    assert overlap(bounds(plain | nearly), bounds(SILT))


def test_a_pond_over_a_sealed_opening_adds_its_own_pressure():
    shallow, deep = bounds(SILT | {"water_table": [0, -7], "target_gap": 1}).T
    np.testing.assert_allclose(deep - shallow, 7 * 9.81, atol=0.02 * shallow[0])


def test_the_regime_says_what_the_ground_does():
    result = jt.sweep(
        "section", SILT | {"cover": [4, 60], "friction_angle": 40, "cohesion": [1, 150], "target_gap": 0.3}
    )
    assert regime_words(result) == ["shallow", "stable", "deep", "stable"]
    assert ((result.safe_pressure <= 0) == (result.regime == jt.Regime.STABLE)).all()


def test_no_pressure_holds_a_tall_opening_in_very_soft_clay():
    tall = {"span": 4, "rise": 0, "wall_height": 12, "cover": 8, "unit_weight": 18, "cohesion": 5, "friction_angle": 0}
    result = jt.sweep("section", tall | {"blowout": True})
    assert (result.status, regime_words(result)) == (jt.Status.OK, ["unstable"])
    assert all(result[name].isnull() for name in result.data_vars if name.endswith("pressure"))
    assert np.isnan(jt.section.fields(**tall).stress).all()


def test_blow_out_is_given_on_request_only():
    quick = CLAY | {"target_gap": 0.2}
    assert jt.section(**quick)._fields == ("collapse_pressure", "safe_pressure", "gap", "status", "regime")
    result = jt.sweep("section", quick | {"blowout": [False, True]})
    assert result.safe_blowout_pressure.isnull().values.tolist() == [True, False]
    asked = result.sel(blowout=True)
    assert asked.safe_pressure < 20 * 17 < asked.safe_blowout_pressure < asked.blowout_pressure


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"span": 8}, "mixture"),
        ({"drawdown": 1.5}, "drawdown"),
        ({"thickness_1": -1}, "thickness_1"),
        ({"water_table": 3, "unit_weight": 9}, "water_unit_weight"),
        ({"diameter": None, "span": 8, "rise": 0}, "height"),
        ({"thickness_1": 5, "sigma_ci_2": 1e3, "mi_2": 5, "gsi_2": 20, "cohesion_gradient": 1}, "cohesion_gradient"),
    ],
)
def test_a_case_that_cannot_be_is_named(change, cause):
    with pytest.raises(jt.InputError, match=cause):
        jt.section.fields(**SILT | change)


def test_the_fields_carry_the_support_and_stay_within_strength():
    found = jt.section.fields(**SILT)
    np.testing.assert_allclose([found.kinematic_pressure, found.static_pressure], bounds(SILT), rtol=1e-6)
    x, y = found.samples.transpose(2, 0, 1)
    assert np.abs(found.stress[..., 1][(y == 0) & ((y == 0).sum(axis=1, keepdims=True) > 1)]).max() < 0.01
    xx, yy, xy = found.stress.transpose(2, 0, 1)
    used = np.hypot((xx - yy) / 2, xy) / (10 * np.cos(np.radians(28)) + (xx + yy) / 2 * np.sin(np.radians(28)))
    assert used.max() == pytest.approx(1, abs=1e-3)
    np.testing.assert_allclose(found.strength_used, used, atol=1e-3)
    assert (found.velocity[(x == 0) & (y < 12), 1] > 0).all()


WET = {"water_table": 4, "drawdown": 0.5, "surcharge": 20}
HORSESHOE = {"span": 9, "rise": 4, "wall_height": 2.5, "invert_depth": 1, "cover": 9, "unit_weight": 20}
TWO_CLAYS = {"cohesion_1": 25, "thickness_1": 11, "cohesion_2": 50, "cohesion_gradient_2": 2, "friction_angle": 0}
ROCK = {"diameter": 10, "cover": 15, "unit_weight": 25, "sigma_ci": 1000, "mi": 6, "gsi": 15}
GRADIENTS = [  # the case, and a step in each parameter
    (SILT | WET, {"cohesion": 5, "unit_weight": 3, "drawdown": 0.2, "diameter": 2}),
    (SILT | WET, {"friction_angle": 3, "water_table": 3, "cover": 3, "strength_factor": 0.15, "water_unit_weight": 2}),
    (HORSESHOE | TWO_CLAYS, {"span": 2, "wall_height": 1.5, "rise": 1.5, "thickness_1": 1.2, "cohesion_gradient_2": 2}),
    (ROCK, {"sigma_ci": 200, "gsi": 3, "mi": 1}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("given", "steps"), GRADIENTS)
def test_gradients_match_differences_over_a_wide_step(given, steps):
    given = (
        {"strength_factor": 1, "water_unit_weight": 9.81} | given | {"target_gap": 0.01 if "rise" in steps else 0.02}
    )
    result = jt.sweep("section", given, gradients=list(steps))
    for name, step in steps.items():
        behind, ahead = bounds(given | {name: [given[name] - step, given[name] + step]}).T
        slopes = [result[f"d_{output}_d_{name}"].item() for output in ("collapse_pressure", "safe_pressure")]
        # Each bound wanders with its mesh, by up to a quarter of the gap.
        np.testing.assert_allclose(2 * step * np.array(slopes), ahead - behind, 0.04, 0.005 * ahead[0], err_msg=name)


def test_a_bound_is_homogeneous_in_the_stresses_and_in_the_lengths():
    """Euler's theorem holds on any one mesh, so it checks the derivatives far more closely than a difference can."""
    given = HORSESHOE | WET | {"cohesion_1": 8, "friction_angle_1": 30, "tension_cutoff_1": 3, "thickness_1": 11}
    given |= {"c0_2": 20, "m_2": 1.4, "sigma_t_2": 30, "water_unit_weight": 9.81, "blowout": True, "target_gap": 0.3}
    weights, lengths = ["unit_weight", "water_unit_weight"], [*[*HORSESHOE][:5], "thickness_1", "water_table"]
    stresses = ["surcharge", "cohesion_1", "tension_cutoff_1", "c0_2", "sigma_t_2"]
    result = jt.sweep("section", given, gradients=weights + lengths + stresses)
    for output in ("collapse_pressure", "safe_pressure", "blowout_pressure", "safe_blowout_pressure"):
        for scaled in (weights, lengths):
            total = sum(given[name] * result[f"d_{output}_d_{name}"].item() for name in scaled + stresses)
            assert total == pytest.approx(result[output].item(), rel=0.03), output


def test_jit_vmap_and_grad_accept_it_and_a_bad_case_spares_its_neighbour():
    def need(cohesion):
        return jt.section(**CLAY | {"cohesion": cohesion, "target_gap": 0.2}).safe_pressure

    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(need)))(np.array([50.0, -1]))
    assert np.isnan(values[1])
    assert slopes[1] == 0
    assert 50 * float(slopes[0]) == pytest.approx(
        float(values[0]) - 20 * 17, rel=0.25
    )  # the stability number, near enough
    with jax.enable_x64(False):
        assert need(50.0).dtype == np.float32
        assert float(need(50.0)) == pytest.approx(float(values[0]), rel=1e-5)


@pytest.mark.slow
def test_a_factor_of_safety_and_a_reliability_index_in_clay():
    """With no weight the support is the surcharge less N·cu, and Wilson et al. bracket N at 2.43 to 2.45."""
    clay = {"diameter": 10, "cover": 10, "unit_weight": 0, "friction_angle": 0, "surcharge": 400}
    factor = jt.optimize(
        "section", clay | {"cohesion": 60}, over={"strength_factor": [0.5, 3]}, target={"safe_pressure": 300}
    )
    assert 0.95 * 2.43 * 60 / 100 < factor.strength_factor < 1.01 * 2.45 * 60 / 100
    index = jt.reliability("section", clay | {"cohesion": normal(60, 6)}, failure="safe_pressure > 300")
    assert (60 - 100 / (0.95 * 2.43)) / 6 < index.reliability_index < (60 - 100 / 2.45) / 6
