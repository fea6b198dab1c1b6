import jax
import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases, wedge_forces
from tests.support import check_gradients, check_reference, reference_cases, solved

OUTPUTS = ["least_crown_pressure", "greatest_crown_pressure", "wedge_angle", "earth_force"]
GROUND = cases.face_wedge(2000, seed=1)
DRIVE = {"diameter": 10, "cover": 15, "unit_weight": 18}
SAND = DRIVE | {"cohesion": 0, "friction_angle": 30}


def results(given):
    found = solved("face_wedge", given)
    assert (found.status == jt.Status.OK).all()
    return found[OUTPUTS].to_array().values


def cautions(given):
    return jt.sweep("face_wedge", given).attrs.get("cautions", "")


@pytest.mark.parametrize("case", reference_cases("face_wedge"))
def test_reference_cases(case):
    check_reference("face_wedge", case)


def test_the_deviation_leaves_the_printed_operating_range():
    given = reference_cases("face_wedge")[0].values[0]["parameters"] | {"deviation": 10}
    np.testing.assert_allclose(results(given)[:2], [200.8, 219.5], atol=0.05)


def test_a_balance_of_forces_agrees_in_layered_wet_ground():
    rows = cases.rows({name: values[:150] for name, values in GROUND.items()})
    second = np.array([[found[name] for name in OUTPUTS] for found in (wedge_forces.solve(**row) for row in rows)]).T
    for ours, theirs, atol in zip(results(GROUND)[:, :150], second, (0.01, 1e-9, 0.03, 0.3), strict=True):
        np.testing.assert_allclose(ours, theirs, 1e-4, atol)


def test_the_higher_of_two_peaks_is_found():
    """A cohesive prism hangs in its silo over a short wedge, and bears on a long one."""
    given = {"diameter": 10, "cover": 40, "water_table": 99, "surcharge": 0, "support_unit_weight": 0}
    given |= {"thickness_1": 40, "friction_angle_1": 3, "unit_weight_1": 20}
    given |= {"cohesion_2": 0, "friction_angle_2": 20, "unit_weight_2": 20}
    cohesions = np.linspace(30, 50, 41)
    second = [wedge_forces.solve(**given, cohesion_1=cohesion) for cohesion in cohesions]
    _, _, angle, force = results(given | {"cohesion_1": cohesions})
    np.testing.assert_allclose(force, [found["earth_force"] for found in second], 1e-4)
    assert np.diff(angle).max() > 5


def test_random_cases_have_no_nan():
    assert np.isfinite(results(cases.face_wedge(100_000))).all()


@pytest.mark.slow
def test_splitting_a_layer_or_adding_an_absent_one_changes_nothing():
    soil = {name: GROUND[f"{name}_1"] for name in ("cohesion", "friction_angle", "unit_weight")}
    whole = soil | {name: value for name, value in GROUND.items() if not name[-1].isdigit()}
    absent = {"thickness_2": 0, "cohesion_2": 500, "friction_angle_2": 0, "unit_weight_2": 5}
    split = whole | absent | {"thickness_1": GROUND["thickness_1"]}
    np.testing.assert_allclose(results(split), results(whole), 1e-8, 1e-8)


def test_water_acts_as_buoyancy_plus_its_own_pressure():
    wet = GROUND | {"water_table": -3, "water_factor": 1, "support_unit_weight": 9.81}
    weights = {f"unit_weight_{i}": GROUND[f"unit_weight_{i}"] - 9.81 for i in (1, 2, 3)}
    dry = results(wet | weights | {"water_unit_weight": 0, "support_unit_weight": 0})
    np.testing.assert_allclose(results(wet)[0], dry[0] + 9.81 * (GROUND["cover"] + 3), 1e-9)


def test_the_strength_factor_divides_cohesion_and_tan_phi():
    weaker = {f"cohesion_{i}": GROUND[f"cohesion_{i}"] / 1.25 for i in (1, 2, 3)}
    for name in (f"friction_angle_{i}" for i in (1, 2, 3)):
        weaker[name] = np.degrees(np.arctan(np.tan(np.radians(GROUND[name])) / 1.25))
    np.testing.assert_allclose(results(GROUND | {"strength_factor": 1.25}), results(GROUND | weaker), 1e-8, 1e-8)


@pytest.mark.slow
def test_the_silo_is_taken_beyond_two_diameters():
    found = jt.sweep("face_wedge", SAND | {"cover": [20, 20.01], "overburden": ["auto", "full", "silo"]}).earth_force
    auto, full, silo = found.transpose("overburden", "cover").values
    np.testing.assert_allclose(auto, [full[0], silo[1]])
    assert (silo < 0.8 * full).all()


def test_a_liquid_needs_its_own_pressure_on_every_plane():
    found = results(DRIVE | {"cohesion": 0, "friction_angle": 0})
    np.testing.assert_allclose(found[2:], [45, 18 * 20 * np.pi * 25])


@pytest.mark.slow
def test_a_curved_envelope_counts_as_its_chord_up_to_the_stress_at_the_invert():
    curved, shear = DRIVE | {"c0": 10, "m": 1.5, "sigma_t": 30}, 10 * (1 + 18 * 25 / 30) ** (1 / 1.5)
    chord = {"cohesion": 10, "friction_angle": np.degrees(np.arctan((shear - 10) / (18 * 25)))}
    np.testing.assert_allclose(results(curved), results(DRIVE | chord), 1e-9)
    assert "chord" in cautions(curved)
    assert "chord" not in cautions(curved | {"m": 1})


@pytest.mark.slow
def test_rock_counts_only_where_the_wedge_cuts_it():
    rock = {"sigma_ci": 2000, "mi": 8, "gsi": 20}
    low, high = jt.sweep("strength_envelope", rock | {"normal_stress": [0, 18 * 25]}).shear_strength.values
    chord = {"cohesion": low, "friction_angle": np.degrees(np.arctan((high - low) / (18 * 25)))}
    layered = SAND | {f"{name}_2": value for name, value in rock.items()}
    found = results(layered | {"thickness_1": np.array([15.0, 25.0])})
    np.testing.assert_allclose(found.T, [results(DRIVE | chord), results(SAND)], 1e-8)
    assert not cautions(layered | {"thickness_1": 25})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"deviation": 80}, "no operating range"),
        ({"thickness_1": 20, "friction_angle_2": 35}, "mixed"),
        ({"friction_angle": 0, "cohesion": 80}, "undrained"),
        ({"water_table": 20}, "crosses the face"),
        ({"least_unit_weight": 19}, "exceeds its layer's"),
    ],
)
def test_cautions(change, words):
    assert not cautions(SAND)
    assert words in cautions(SAND | change)


def test_the_outline_is_the_wedge_under_its_prism():
    outline, length = jt.face_wedge.outline(**SAND), 10 / np.tan(np.radians(results(SAND)[2]))
    np.testing.assert_allclose(np.unique(outline.x), [0, length])
    np.testing.assert_allclose(np.unique(outline.y), [0, 15, 25])


def test_the_program_has_as_many_loops_for_twelve_layers_as_for_two():
    def loops(count):
        given = DRIVE | {"sigma_ci": 2e3, "mi": 8, "gsi": 20} | {f"thickness_{i}": 2 for i in range(1, count)}
        text = jax.jit(lambda given: jt.face_wedge(**given)).lower(given).as_text()
        return text.count("stablehlo.while"), text.count("stablehlo.exponential")

    assert loops(12) == loops(2) > (0, 0)


@pytest.mark.slow
def test_gradients_match_finite_differences():
    given = cases.face_wedge(64, seed=4)
    away_from_zero = ("surcharge", "thickness_1", "thickness_2", "cohesion_1", "cohesion_2", "cohesion_3")
    given |= {name: given[name] + 0.5 for name in away_from_zero}
    check_gradients("face_wedge", given, OUTPUTS)
    rock = {name: values for name, values in cases.face(64).items() if name != "diameter"}
    check_gradients("face_wedge", rock | {name: given[name] for name in ("diameter", "cover", "water_table")}, OUTPUTS)
