import json
import logging

import jax
import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases
from tests.support import DATA, regime_words, solved

CASES = json.loads((DATA / "reference" / "heading.json").read_text())
# More elements are never worse, so a case that passes with these passes with the default.
ENOUGH = {"sand over stiff ground": 1000, "open face under water": 350, "slurry under water": 350}
SAND = {"diameter": 10, "cover": 10, "unit_weight": 20, "cohesion": 0, "friction_angle": 30, "elements": 150}
CLAY = SAND | {"unit_weight": 18, "cohesion": 30, "friction_angle": 0}
# Kinematic bounds from a separate program, for the same cases.
FACE = {"deep and dry": 29.6, "slurry under water": 190.2, "open face under water": 100.35}
FACE |= {"sand over stiff ground": 17.8, "stiff ground over sand": 14.03}


def safe(parameters, output="safe_pressure"):
    result = jt.sweep("heading", parameters)
    assert (result.status == jt.Status.OK).all()
    return result[output].values


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_it_is_as_good_as_an_independent_bound_and_never_below_face(case):
    given = case["parameters"]
    found = safe(given | {"elements": ENOUGH.get(case["name"], 500)})
    assert found <= 1.02 * case["holds_at"]
    if case["name"] == "clay":  # Kimura and Mair measured N = 7.05 under half as much cover again
        assert found > 18 * 15 - 7.05 * 30
    else:
        assert found >= FACE[case["name"]]


def test_dry_sand_needs_more_than_a_block_finds_and_more_elements_are_never_worse():
    result = jt.sweep("heading", SAND | {"elements": [150, 300]})
    coarse, finer = result.safe_pressure.values
    assert FACE["deep and dry"] < finer < 1.2 * FACE["deep and dry"] < coarse
    assert regime_words(result) == ["deep", "deep"]


def test_corresponding_states_and_still_water_add_what_they_must():
    """Cohesion is an all-round pressure of c·cot φ, and slurry as heavy as water balances the pore pressure."""
    dry = safe(SAND | {"surcharge": 10 * np.sqrt(3)})
    assert safe(SAND | {"cohesion": 10}) == pytest.approx(dry - 10 * np.sqrt(3), abs=0.005 * dry)
    wet = {"water_table": -4, "water_unit_weight": 10, "support_unit_weight": 10, "unit_weight": 30}
    assert safe(SAND | wet | {"surcharge": 10 * np.sqrt(3)}) == pytest.approx(dry + 190, abs=0.005 * dry + 0.2)


def test_weightless_clay_is_as_far_from_blowout_as_from_collapse_and_an_unlined_length_narrows_both():
    given = CLAY | {"unit_weight": 0, "surcharge": 400, "blowout": True, "unlined_length": [0, 10], "elements": 100}
    result = jt.sweep("heading", given)
    below, above = (400 - result.safe_pressure.values) / 30, (result.safe_blowout_pressure.values - 400) / 30
    np.testing.assert_allclose(below, above, 0.03)
    assert 0 < below[1] < 4 * np.log(3) < below[0]  # the thick sphere of Davis et al. (1980), with no unlined length
    assert regime_words(result) == ["shallow", "shallow"]


MIXED = {"diameter": 8, "cover": 9, "unlined_length": 1.5, "surcharge": 20, "water_table": 3, "drawdown": 0.4}
MIXED |= {"support_unit_weight": 11, "kh": 0.05, "water_unit_weight": 9.81, "unit_weight": 20, "thickness_1": 12}
MIXED |= {"cohesion_1": 8, "friction_angle_1": 30, "cohesion_gradient_1": 0.5, "c0_2": 20, "m_2": 1.4, "sigma_t_2": 30}


def test_a_bound_is_homogeneous_in_the_stresses_and_in_the_lengths():
    """Euler's theorem holds on any one mesh, so it checks the derivatives far more closely than a difference can."""
    weights = ["unit_weight", "water_unit_weight", "support_unit_weight", "cohesion_gradient_1"]
    lengths = ["diameter", "cover", "unlined_length", "thickness_1", "water_table"]
    stresses = ["surcharge", "cohesion_1", "c0_2", "sigma_t_2"]
    with pytest.warns(jt.CautionWarning) as caught:
        result = jt.sweep("heading", MIXED | {"elements": 100}, gradients=weights + lengths + stresses)
    for words in ("more tetrahedra than elements allows", "taken to be sealed"):
        assert any(words in str(warning.message) for warning in caught)
    for scaled in (weights, lengths):
        total = sum(MIXED[name] * result[f"d_safe_pressure_d_{name}"].item() for name in scaled + stresses)
        assert total == pytest.approx(result.safe_pressure.item(), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "steps"),
    [
        (CLAY | {"unlined_length": 3, "elements": 350}, {"unlined_length": 1, "cover": 1}),
        (
            MIXED | {"elements": 100, "water_table": -2},
            {"cohesion_1": 3, "water_table": 1, "drawdown": 0.1, "kh": 0.03},
        ),
    ],
)
def test_gradients_match_differences_over_a_wide_step(given, steps):
    """The mesh changes over the step, so the bound wanders, by up to a hundredth."""
    result = jt.sweep("heading", given, gradients=list(steps))
    for name, step in steps.items():
        behind, ahead = safe(given | {name: [given[name] - step, given[name] + step]})
        slope = result[f"d_safe_pressure_d_{name}"].item()
        assert 2 * step * slope == pytest.approx(ahead - behind, abs=0.1 * abs(ahead - behind) + 0.01 * ahead), name


def test_jit_vmap_and_grad_accept_it_and_lining_up_to_the_face_has_a_slope_too():
    def need(unlined_length):
        return jt.heading(**CLAY, unlined_length=unlined_length).safe_pressure

    values, slopes = jax.jit(jax.vmap(jax.value_and_grad(need)))(np.array([0.0, -1]))
    assert np.isnan(values[1])
    assert slopes[0] > 0


@pytest.mark.parametrize(
    ("change", "cause"), [({"cohesion": 5}, "no pressure was found"), ({"kh": 0.3}, "level ground itself")]
)
def test_ground_that_cannot_be_proved_to_stand_is_flagged(change, cause, caplog):
    with caplog.at_level(logging.WARNING, "jaxtunnel"):
        result = jt.sweep("heading", CLAY | change)
    assert result.status == jt.Status.NOT_CONVERGED
    assert np.isnan(result.safe_pressure)
    assert cause in caplog.text


def test_the_fields_are_within_yield_carry_the_pressure_and_flow_into_the_tunnel():
    found = jt.heading.fields(**SAND, support_unit_weight=12, water_table=6)
    x, y, z = np.moveaxis(found.samples, -1, 0)
    assert len(found.tetrahedra) <= SAND["elements"]
    assert (found.pore_pressure >= 9.81 * np.maximum(y - 6, 0) - 1e-9).all()
    least, _, greatest = np.moveaxis(np.linalg.eigvalsh(found.stress), -1, 0) - found.pore_pressure
    assert (greatest <= 3 * least + 0.01).all()
    assert np.max(greatest - 3 * least) > -0.01
    on_face = (z == 0) & (np.hypot(x, y - 15) < 5) & (np.isin(found.tetrahedra, found.opening).sum(1) == 3)[:, None]
    due = np.outer(found.static_pressure + 12 * (y[on_face] - 15), [0, 0, 1])
    np.testing.assert_allclose(found.stress[on_face][:, 2], due, atol=0.02)
    assert found.velocity[on_face][:, 2].mean() < 0 < found.velocity[on_face][:, 1].mean()


@pytest.mark.slow
@pytest.mark.parametrize(("ground", "elements"), [(cases.face_in_layers, 350), (cases.heading, 175)])
def test_random_cases_are_never_below_face(ground, elements):
    """With air under water the two are equal, at the invert, so this checks the margin for the solver's errors too."""
    given = ground(6)
    ours, block = solved("heading", given | {"elements": elements}), solved("face", given)
    assert (ours.status == jt.Status.OK).sum() >= 4
    assert (ours.safe_pressure >= block.collapse_pressure)[ours.status == jt.Status.OK].all()
