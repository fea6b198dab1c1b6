"""`face` in layers, under water and near the surface. Each set of names compiles anew, so the tests share a few."""

import json

import jax
import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases, face_marching, face_seepage
from tests.support import DATA, regime_words, solved

REFERENCE = json.loads((DATA / "reference" / "face_ground.json").read_text())
RANDOM = cases.face_in_layers(400)
BY_LAYER = ("unit_weight", "cohesion", "friction_angle")
SAND = {"diameter": 10, "cover": 15, "unit_weight": 20, "cohesion": 0, "friction_angle": 30}
N_GAMMA = {15: 0.4059, 20: 0.2769, 30: 0.1478, 40: 0.0838, 50: 0.0467}  # by a separate program's converged facets
ROCKS = {
    "diameter": np.array([10.0, 10, 6, 12]),
    "unit_weight": np.array([24.5, 24.5, 22, 26]),
    "sigma_ci": np.array([1e3, 5e3, 2e3, 2e4]),
    "mi": np.array([5.0, 5, 9, 12]),
    "gsi": np.array([10.0, 20, 15, 25]),
}


def in_three_layers(*given):
    """Cases of up to three layers under the names of RANDOM, with one of those at the end to keep every name in use."""

    def padded(case):
        plain = {"water_table": 1e3, "surcharge": 0, "support_unit_weight": 0, "kh": 0}
        plain |= {"thickness_1": 100, "thickness_2": 100}
        for name in BY_LAYER:
            plain |= {f"{name}_{n}": case.get(name, case.get(f"{name}_2")) for n in "123"}
        return plain | case

    rows = [padded(case) for case in given]
    return {name: np.array([*(row[name] for row in rows), values.max()], float) for name, values in RANDOM.items()}


def pressures(*given):
    return solved("face", in_three_layers(*given)).collapse_pressure.values[:-1]


def stress(case):
    return case["diameter"] * 20


@pytest.fixture(scope="module")
def random():
    return solved("face", RANDOM)


@pytest.mark.parametrize(
    "case", [pytest.param(case, id=case["name"]) for case in REFERENCE if "drawdown" not in case["parameters"]]
)
def test_reference_cases(case):
    given = case["parameters"]
    result = solved("face", in_three_layers(given)).isel(case=0)
    assert result.collapse_pressure.item() == pytest.approx(case["reaches"], abs=0.0015 * stress(given))
    np.testing.assert_allclose(
        np.array([result.patch_top, result.patch_bottom]) / given["diameter"], case["patch"], atol=0.04
    )
    assert (regime_words(result) == ["shallow"]) == ("outcrop" in case["name"])


def test_random_ground_converges_and_a_centre_exists_where_a_block_has_a_size(random):
    assert (random.status == jt.Status.OK).mean() >= 0.995
    ok = random.isel(case=random.status == jt.Status.OK)
    assert np.isfinite(ok.collapse_pressure).all()
    assert (np.isfinite(ok.centre_height) == (ok.patch_bottom > ok.patch_top)).all()
    assert ((ok.patch_top >= 0) & (ok.patch_bottom <= ok.diameter * (1 + 1e-12)) & (ok.height <= ok.cover + 1e-9)).all()


def test_splitting_deep_dry_sand_anywhere_gives_the_uniform_coefficient():
    splits = [{"thickness_1": top, "thickness_2": below} for top, below in ((5, 0), (38, 4), (41, 8), (0, 45))]
    for angle, coefficient in N_GAMMA.items():
        found = pressures(*(SAND | split | {"cover": 40, "friction_angle": angle} for split in splits))
        np.testing.assert_allclose(found, 200 * coefficient, atol=0.12)


def test_an_absent_layer_changes_nothing_whatever_it_holds():
    weak = {"thickness_1": 17, "thickness_2": 0, "friction_angle_3": 22, "cohesion_3": 4}
    first, *others = pressures(
        *(SAND | weak | {"friction_angle_2": angle, "cohesion_2": angle} for angle in (30, 0, 60))
    )
    np.testing.assert_allclose(others, first, rtol=1e-9)


def test_a_support_as_heavy_as_water_meets_buoyant_ground_and_the_water_at_the_axis():
    layers = SAND | {"thickness_1": 18, "friction_angle_1": 24, "cohesion_1": 3, "surcharge": 30}
    wet, dry = pressures(layers | {"water_table": -4, "support_unit_weight": 9.81}, layers | {"unit_weight": 20 - 9.81})
    assert wet == pytest.approx(dry + 9.81 * 24, abs=0.01)


def test_the_pressure_scales_with_the_stresses_and_with_the_size(random):
    lengths = ("diameter", "cover", "thickness_1", "thickness_2", "water_table")
    stresses = ("surcharge", "cohesion_1", "cohesion_2", "cohesion_3")
    larger = solved("face", RANDOM | {name: 2 * RANDOM[name] for name in (*lengths, *stresses)})
    np.testing.assert_allclose(larger.collapse_pressure, 2 * random.collapse_pressure, rtol=1e-9)
    np.testing.assert_allclose(larger.volume, 8 * random.volume, rtol=1e-9)


@pytest.mark.parametrize(("name", "step"), [("surcharge", 40), ("kh", 0.1), ("cohesion_2", -1)])
def test_more_load_or_less_strength_never_needs_less(random, name, step):
    changed = solved("face", RANDOM | {name: RANDOM[name] + step if step > 0 else RANDOM[name] / 2})
    rise = ((changed.collapse_pressure - random.collapse_pressure) / stress(RANDOM)).values
    assert np.nanmin(rise) > -0.003
    assert np.nanmax(rise) > 0.01


def test_clay_in_the_way_is_flagged_and_clay_elsewhere_is_not():
    def seam(top):
        return SAND | {"thickness_1": top, "thickness_2": 1, "friction_angle_2": 0, "cohesion_2": 40}

    with pytest.warns(jt.CautionWarning, match="In 2 of 5 cases .* heading"):
        result = solved("face", in_three_layers(seam(19), seam(13.5), seam(2), seam(25)))
    assert regime_words(result)[:4] == ["no_block", "no_block", "deep", "deep"]
    np.testing.assert_allclose(result.collapse_pressure[:4], [np.nan, np.nan, 29.56, 29.56], atol=0.1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (SAND | {"mechanism": "linear", "kh": 0.1}, "does not take kh"),
        (SAND | {"mechanism": "uniform", "thickness_1": 4}, "does not take layers"),
        (SAND | {"cover": None, "water_table": 2}, "missing cover"),
    ],
)
def test_ground_that_a_call_cannot_place_is_refused(given, cause):
    with pytest.raises(jt.InputError, match=cause):
        jt.sweep("face", given)


@pytest.mark.slow
def test_fast_marching_agrees_and_finds_no_block_that_needs_more(random):
    rows = cases.rows({name: values[:30] for name, values in RANDOM.items()})
    theirs = np.array([face_marching.solve(row, 128, 32, thorough=True).pressure for row in rows])
    more = (theirs - random.collapse_pressure.values[:30]) / stress(RANDOM)[:30]
    assert more.max() < 0.003
    assert np.median(abs(more)) < 0.0003


def test_a_section_that_a_steep_layer_wears_through_lets_nothing_more_out():
    """Dense sand over soft ground in the face. The block ends in a ridge, before its edges have met."""
    many = cases.face_in_layers(100_000)
    rows = cases.rows({name: values[[16877, 10285, 32312, 73333]] for name, values in many.items()})
    result = solved("face", in_three_layers(*rows))
    for index, (row, cut) in enumerate(zip(rows, [0, 0, 1, 0], strict=True)):
        ours, D = result.isel(case=index), row["diameter"]
        same = face_marching.Block(0, 0.5, -0.5, cut, ours.centre_height.item() / D, ours.centre_setback.item() / D)
        theirs = face_marching.pressure(face_marching.ground_of(row), same, 512)
        assert ours.collapse_pressure.item() == pytest.approx(theirs, abs=0.002 * stress(row))
        assert ours.height.item() == pytest.approx(face_marching.height(row, same), abs=0.02 * D)


@pytest.mark.slow
def test_seepage_to_an_open_face_matches_finite_elements():
    (reference,) = [case for case in REFERENCE if "drawdown" in case["parameters"]]
    tables = np.array([0.0, -6, 19, 26])
    given = in_three_layers(*(reference["parameters"] | {"water_table": table} for table in tables))
    result = solved("face", given | {"drawdown": 1}).collapse_pressure.values[:-1]
    assert result[0] >= reference["reaches"]  # a block that turns about the crown needs more, as the marching confirms
    for table, ours in zip(tables, result, strict=True):
        head = face_seepage.solve((25 - table) / 10, 2.5)
        row = reference["parameters"] | {"water_table": table}
        theirs = face_marching.solve(row, 128, 32, loss=lambda x, y, z, head=head: 98.1 * head(x, y, np.maximum(z, 0)))
        assert ours == pytest.approx(theirs.pressure, rel=0.015)


@pytest.fixture(scope="module")
def gradient_errors():
    """A few differences straddle a change of block, where the pressure has a corner or a step of some pascals."""
    given = {name: values + 0.05 for name, values in cases.face_in_layers(60, seed=1).items()}
    given["drawdown"] = np.linspace(0.1, 0.9, 60)
    result = solved("face", given, gradients=list(given), outputs=["collapse_pressure"])
    errors = {}
    for name, values in given.items():
        step = 1e-4 * abs(values)
        up, down = (solved("face", given | {name: values + sign * step}).collapse_pressure for sign in (1, -1))
        slope = result[f"d_collapse_pressure_d_{name}"].values
        errors[name] = abs(slope - (up - down).values / (2 * step)) / (abs(slope) + 0.01 * stress(given) / abs(values))
        assert np.isfinite(slope).all(), name
        assert (slope != 0).any(), name
    return errors


@pytest.mark.slow
@pytest.mark.parametrize("name", [*RANDOM, "drawdown"])
def test_gradients_match_finite_differences(gradient_errors, name):
    assert np.mean(gradient_errors[name] < 1e-3) >= 0.9


@pytest.mark.slow
def test_no_gradient_is_often_out_by_a_hundredth(gradient_errors):
    assert all(np.mean(error < 1e-2) >= 0.95 for error in gradient_errors.values())


@pytest.mark.slow
def test_a_block_that_would_cross_the_surface_is_cut_off_by_it_and_the_rest_are_unchanged():
    soil = {"diameter": 10, "unit_weight": 20, "cohesion": 0, "friction_angle": 15}
    result, deep = jt.sweep("face", soil | {"cover": [4, 7, 30]}), jt.sweep("face", soil).collapse_pressure.item()
    assert regime_words(result) == ["shallow", "shallow", "deep"]
    assert result.collapse_pressure[0] == pytest.approx(76.25, abs=0.3)  # the reference case
    assert result.collapse_pressure[2] == pytest.approx(deep, rel=1e-12)
    assert (result.height[:2] == result.cover[:2]).all()


@pytest.mark.slow
def test_layers_of_rock_and_soil_keep_the_checks_that_need_no_reference():
    deep = solved("face", ROCKS).collapse_pressure.values
    D, soil = ROCKS["diameter"], {"cohesion_3": 0, "friction_angle_3": 30}
    layered = ROCKS | soil | {"cover": 4 * D, "thickness_1": 4.4 * D, "thickness_2": 2 * D, "support_unit_weight": 9.81}
    wet = layered | {"unit_weight": ROCKS["unit_weight"] + 9.81, "water_table": 0}
    split = solved("face", wet).collapse_pressure.values
    np.testing.assert_allclose(split - 9.81 * 4.5 * D, deep, atol=0.15)

    # With the sand raised to the axis, under strong rock, the sand's own patch governs.
    mixed = wet | {"thickness_2": 0.1 * D, "sigma_ci": 1e5, "gsi": 60}
    sand = {"diameter": D, "cover": 4 * D, "thickness_1": 4.5 * D, "cohesion_1": 1e3 + 0 * D, "water_table": 0 * D}
    rows = cases.rows(sand | {"unit_weight": wet["unit_weight"]})
    expected = pressures(*(SAND | row | {"support_unit_weight": 9.81} for row in rows))
    np.testing.assert_allclose(solved("face", mixed).collapse_pressure, expected, atol=0.15)


@pytest.mark.slow
def test_the_work_equation_and_the_surface_describe_the_critical_block():
    given = {name: values[0] for name, values in in_three_layers(REFERENCE[8]["parameters"]).items()}
    best = solved("face", in_three_layers(REFERENCE[8]["parameters"])).isel(case=0)
    centres = np.array([best.centre_height, best.centre_setback]) + np.array([[0, 0], [2, 0], [0, -2]])
    found = jax.vmap(lambda centre: jt.face.work_equation(*centre, **given))(centres)
    assert found[0] == pytest.approx(best.collapse_pressure.item(), abs=0.02)
    assert (found[1:] < found[0] - 0.2).all()

    surface = jt.face.surface(**given)
    points = np.stack(surface[:3], axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    volume = abs(np.sum(a * np.cross(b, c)) + np.sum(a * np.cross(c, d))) / 6
    np.testing.assert_allclose(
        [surface.y.max() - 4, surface.z.max(), volume], [0.5, best.reach, best.volume], rtol=0.03
    )
