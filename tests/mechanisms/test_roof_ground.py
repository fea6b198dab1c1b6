"""`roof` in the ground that all design models share: layers at any depth, absent layers, and undrained clay."""

import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases, straight_sides
from tests.support import check_gradients, solved

SIZES = ["collapse_pressure", "height", "base_half_width", "top_half_width", "dead_load"]
GROUND = cases.roof(2000, seed=1)
SAND = {"cohesion": 5, "friction_angle": 30, "unit_weight": 20}


def pressure(given):
    return solved("roof", given).collapse_pressure.values


@pytest.mark.slow
def test_a_diameter_is_a_circle_and_is_refused_beside_a_span():
    soil = SAND | {"cover": 20}
    foot = np.linspace(0.1, np.pi / 3, 10_000)  # the angle from the crown at which a straight side ends
    width = 10 * np.sin(foot)
    area = width**2 * np.sqrt(3) / 4 - 25 * (foot - np.sin(2 * foot) / 2)  # a triangle, less a segment
    assert pressure(soil | {"diameter": 10}) == pytest.approx(np.max(20 * area / width) - 5 * np.sqrt(3), rel=1e-6)
    with pytest.raises(jt.InputError, match="mixture: diameter, span"):
        jt.sweep("roof", soil | {"diameter": 10, "span": 10})


@pytest.mark.slow
@pytest.mark.parametrize("weak", [0, 0.5], ids=["frictional", "with clay"])
@pytest.mark.parametrize(("k", "symmetry"), [(0, "plane"), (1, "axisymmetric")])
def test_straight_sides_agree_wherever_the_interfaces_lie(k, symmetry, weak):
    given = cases.roof_in_logs(40, seed=k, weak=weak)
    second = [straight_sides.best_pressure(row, k) for row in cases.rows(given)]
    np.testing.assert_allclose(pressure(given | {"symmetry": symmetry}), second, rtol=2e-3, atol=0.02)


@pytest.mark.slow
def test_random_logs_converge_with_no_unflagged_nan():
    result = solved("roof", cases.roof_in_logs(5000, seed=2, weak=0.4))
    assert (result.status != jt.Status.OK).mean() < 1e-3
    assert all((np.isfinite(result[name]) == (result.status == 0)).all() for name in SIZES)


@pytest.mark.slow
def test_absent_and_deep_layers_count_for_nothing():
    given = cases.roof_in_logs(500, seed=3)
    given |= {"thickness_2": 0, "thickness_1": given["cover"] + given["rise"] + 1e-9}
    same = {f"{name}_{i}": given[f"{name}_1"] for name in SAND for i in (2, 3)}
    liquid = {name: np.full(500, 1.0 if name.startswith("unit") else 0.0) for name in same}
    found = pressure(given | liquid)
    assert np.isfinite(found).all()
    np.testing.assert_allclose(found, pressure(given | same | {"thickness_1": 0}), rtol=1e-6, atol=1e-6)


@pytest.mark.slow
def test_undrained_clay_holds_a_plug_by_its_sides():
    given = cases.roof_in_logs(200, seed=4) | {
        "rise": 0,
        "water_table": 1e3,
        "cohesion_1": 5,
        "cohesion_2": 8,
        "cohesion_3": 12,
    }
    given |= {f"friction_angle_{i}": 0 for i in (1, 2, 3)}
    bases = np.minimum(np.cumsum([0 * given["cover"], given["thickness_1"], given["thickness_2"]], 0), given["cover"])
    heights = np.diff(bases, axis=0, append=given["cover"][None])
    net = [given[f"unit_weight_{i}"] - 2 * given[f"cohesion_{i}"] / given["span"] for i in (1, 2, 3)]
    np.testing.assert_allclose(pressure(given), given["surcharge"] + np.sum(heights * net, axis=0), rtol=1e-4)


@pytest.mark.parametrize("m", [1, 1 + 1e-8])
def test_ground_with_hardly_any_friction_drops_a_plug_through_a_curved_roof(m):
    """The plug's sides are vertical, and end where its weight less their cohesion is greatest for its width."""
    given = GROUND | {"m_1": m + 0 * GROUND["m_1"], "sigma_t_1": 1e6 * GROUND["c0_1"]}
    given |= {"thickness_1": GROUND["cover"] + GROUND["span"]}
    b, rise, cover, weight = given["span"] / 2, given["rise"], given["cover"], given["unit_weight_1"]
    angle = np.linspace(1e-3, np.pi / 2, 2000)[:, None]
    x, y = b * np.sin(angle), rise * (1 - np.cos(angle))
    area = x * (cover + y) - b * rise * (angle - np.sin(2 * angle) / 2) / 2
    expected = given["surcharge"] + np.max((weight * area - given["c0_1"] * (cover + y)) / x, axis=0)
    np.testing.assert_allclose(pressure(given), expected, rtol=1e-3, atol=0.1)


@pytest.mark.slow
def test_a_block_is_found_past_a_jump_in_the_best_place_for_its_foot():
    """Almost frictionless ground over a stronger layer. The plug that needs most ends well down in that."""
    row = {"cover": 11.61, "water_table": 14.03, "surcharge": 3.63, "span": 13.09, "rise": 6.54}
    for n, layer in enumerate([(0, 0.46, 21.28), (6.3, 1.08, 20.98), (17.79, 6.32, 21.36)], 1):
        row |= {f"{name}_{n}": value for name, value in zip(SAND, layer, strict=True)}
    row |= {"thickness_1": 8.61, "thickness_2": 3.69}
    found = pressure({name: np.array([value], float) for name, value in row.items()})
    assert found == pytest.approx(straight_sides.best_pressure(row, 0), rel=2e-4)


@pytest.mark.slow
def test_rounding_does_not_decide_whether_a_wedge_at_the_haunches_is_found():
    (row,) = cases.rows({name: values[47:48] for name, values in cases.roof_in_logs(100_000, weak=0.4).items()})
    rng = np.random.default_rng(0)
    given = {name: value * (1 + 1e-9 * rng.normal(size=64)) for name, value in row.items()}
    found = pressure(given | {"symmetry": "axisymmetric"})
    np.testing.assert_allclose(found, straight_sides.best_pressure(row, 1), rtol=1e-3)


def test_the_pressure_does_not_drop_as_an_interface_passes_the_crown():
    """A thin, strong layer under a weak one is where it may rise: a side may then step out along the interface."""
    given = {name: values[GROUND["rise"] > 0.5] for name, values in GROUND.items()}
    above, at, below = (pressure(given | {"thickness_1": given["cover"] + gap}) for gap in (-1e-9, 0, 1e-9))
    np.testing.assert_allclose(below, at, rtol=1e-3, atol=0.01, equal_nan=False)
    assert (abs(at - above) < 0.01 + 1e-3 * abs(at)).mean() > 0.97
    assert not (at < above - 0.01 - 1e-3 * abs(at)).any()


@pytest.mark.slow
def test_splitting_a_layer_beside_the_opening_changes_nothing():
    """The ground is wet and its envelope curved, so skirts run across the split."""
    given = {name.removesuffix("_1"): values for name, values in GROUND.items() if not name.endswith("_2")}
    del given["thickness"]
    whole = pressure(given | {"thickness_1": 0})
    split = pressure(given | {"thickness_1": given["cover"] + given["rise"] * np.linspace(0, 1, 2000) ** 2})
    np.testing.assert_allclose(split, whole, rtol=1e-5, atol=1e-4)
    assert np.isfinite(split).mean() > 0.999


def test_an_interface_across_the_roof_is_cautioned():
    found = solved("roof", GROUND | {"thickness_1": GROUND["cover"] + 0.1})
    assert "an interface crosses" in found.attrs["cautions"]
    assert "an interface crosses" not in solved("roof", GROUND).attrs["cautions"]


@pytest.mark.slow
def test_gradients_match_finite_differences():
    given = cases.roof(48, seed=5)
    given |= {name: given[name] + 0.1 for name in ("m_1", "rise", "surcharge")}
    given["thickness_1"] = given["cover"] + given["rise"] * np.linspace(-0.5, 1.2, 48)
    check_gradients("roof", given, SIZES, 2e-3, 1e-5)


@pytest.mark.slow
def test_weak_ground_peels_off_at_the_haunches_and_is_drawn_there():
    ground = {"cohesion_1": 100, "cohesion_2": 1, "friction_angle": 20, "unit_weight": 20}
    x, y, *_ = jt.roof.outline(diameter=10, cover=8, thickness_1=8.3, **ground)
    # Each wedge is a triangle less a segment, and the critical one is the heaviest for its width.
    first, last = np.arccos(4.7 / 5), np.radians(np.linspace(25, 70, 10_000))
    width, drop = 5 * (np.sin(last) - np.sin(first)), 4.7 - 5 * np.cos(last)
    area = (width - drop * np.tan(np.radians(20))) * drop / 2 - 25 * (last - first - np.sin(last - first)) / 2
    drawn = abs(np.sum(x * np.roll(y, 1) - y * np.roll(x, 1))) / 2
    assert drawn == pytest.approx(2 * area[np.argmax(area / width)], rel=2e-3)
    assert (np.hypot(x, y - 13) > 5 - 1e-6).all()
