"""The window of face pressure, from results whose values are set by hand."""

import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from jaxtunnel.drive.chainage import Chainage
from jaxtunnel.drive.omissions import omissions
from jaxtunnel.drive.sections import Drive, grouped
from jaxtunnel.drive.window import State, governing, window_of
from jaxtunnel.reports.drive import findings

NAN = np.nan
SHIELD = {"diameter": 10, "cover": 15, "unit_weight": 20, "cohesion": 0, "friction_angle": 30, "strength_factor": 1}
SHIELD |= {"support_unit_weight": 12}  # so the axis has 60 kPa more than the crown


def result(model, given=(), regime=jt.Regime.DEEP, **outputs):
    first = np.array(next(iter(outputs.values())), float)
    values = outputs | {"regime": np.broadcast_to(regime, first.shape)}
    values["status"] = np.where(np.isnan(first) & (values["regime"] == jt.Regime.DEEP), jt.Status.NOT_CONVERGED, 0)
    coords = {name: xr.Variable((), v, {"long_name": f"the {name}"}) for name, v in (SHIELD | dict(given)).items()}
    return xr.Dataset(
        {name: ("case", np.array(v)) for name, v in values.items()},
        coords | {"chainage": ("case", 100 * np.arange(1, len(first) + 1))},
        {"model": model, "analysis": "sweep"},
    )


def wedge(least, greatest, **given):
    return result("face_wedge", {"deviation": 10} | given, least_crown_pressure=least, greatest_crown_pressure=greatest)


def test_a_need_at_the_axis_comes_to_the_crown_and_gains_the_deviation():
    results = wedge([150, 150, 150], [200, 200, 200]), result("face", collapse_pressure=[180, 220, 255])
    window = window_of(drive := Drive.of(results))
    assert window.needs["face"].tolist() == [120, 160, 195]
    assert window.lower.tolist() == [150, 170, 205]
    assert window.state.tolist() == [State.OPEN, State.OPEN, State.CLOSED]
    assert governing(drive, window) == (2, 2, None)
    said = "\n".join(findings(results))
    assert "No window is left at 1 of 3 sections: 300." in said
    assert "The lower limit may be too low at 200." in said


@pytest.mark.parametrize("regime", [jt.Regime.DEEP, jt.Regime.NO_BLOCK])
def test_a_method_with_no_value_leaves_the_window_unknown_and_never_open(regime):
    block = result("face", regime=regime, collapse_pressure=[NAN, NAN])
    window = window_of(Drive.of([wedge([150, 250], [200, 200]), block]))
    assert window.state.tolist() == [State.UNKNOWN, State.CLOSED]
    assert np.isnan(window.lower).all()


def test_heading_establishes_the_window_where_no_block_forms_and_its_blowout_only_lowers_the_limit():
    block = result("face", regime=jt.Regime.NO_BLOCK, collapse_pressure=[NAN] * 4)
    field = result("heading", safe_pressure=[220, 220, 260, 220], safe_blowout_pressure=[900, 250, 900, 900])
    results = wedge([150, 150, 150, 210], [200] * 4), block, field
    window = window_of(Drive.of(results))
    assert (window.lower.tolist(), window.upper.tolist()) == ([170, 170, 210, 210], [200, 180, 200, 200])
    assert window.state.tolist() == [State.OPEN, State.OPEN, State.CLOSED, State.CLOSED]
    said = "\n".join(findings(results))
    assert "needlessly high at 300. The stress field sets it" in said
    assert "needlessly high at 400. The wedge closes" in said


def test_a_block_that_would_cross_the_surface_establishes_nothing():
    block = result("face", regime=jt.Regime.OUTCROP, collapse_pressure=[100])
    assert window_of(Drive.of([wedge([150], [200]), block])).state == State.UNKNOWN


def test_with_no_wedge_there_is_no_upper_limit():
    results = [result("face", collapse_pressure=[180])]
    assert window_of(Drive.of(results)).state == State.NO_UPPER_LIMIT
    assert "Every section has a window" not in " ".join(findings(results))


def test_an_uplift_limit_that_counts_on_too_much_weight_is_withheld():
    window = window_of(Drive.of([wedge([150], [300], least_unit_weight=25)]))
    assert (window.state, np.isnan(window.upper)) == (State.NO_UPPER_LIMIT, True)


def test_the_support_of_the_cross_section_has_no_part_in_the_window():
    lining = result("section", safe_pressure=[400, 500], collapse_pressure=[395, 495])
    window = window_of(drive := Drive.of([wedge([160, 150], [200, 200]), lining]))
    assert window.lower.tolist() == [160, 150]
    assert governing(drive, window) == (0, 0, 1)


def test_a_safe_bound_that_leaves_out_a_load_does_not_hide_a_block_that_needs_more():
    lining = result("section", safe_pressure=[60, 70], collapse_pressure=[59, 69])
    (said,) = [
        line for line in findings([lining, result("roof", {"ru": 0.2}, collapse_pressure=[98, 30])]) if "C." in line
    ]
    assert "98.0 kPa, at chainage 100" in said
    assert "on the unsafe side" in said


def test_results_on_different_ground_are_never_drawn_as_one_drive():
    same, other = (result("face", {"cover": cover}, collapse_pressure=[180]) for cover in (15, 16))
    assert [list(drive.results) for drive in grouped([wedge([150], [200]), other, same])] == [
        ["face_wedge", "face"],
        ["face"],
    ]
    with pytest.raises(jt.InputError, match="on the same sections"):
        jt.plot.long_section([wedge([150], [200]), other])


@pytest.mark.parametrize(
    ("kh", "said"), [(0, []), (0.1, ["kh is read by face. The results of face_wedge leave it out."])]
)
def test_a_load_that_one_method_leaves_out_is_named(kh, said):
    drive = Drive.of([wedge([150], [200]), result("face", {"kh": kh}, collapse_pressure=[180])])
    assert list(omissions(drive)) == said


@pytest.mark.parametrize(
    ("labels", "positions"),
    [
        (["0+950", "1+020.5"], [950, 1020.5]),
        (["9+50", "10+20"], [950, 1020]),
        ([30, 10], [30, 10]),
        ([10, 10], [1, 2]),
        (["portal", "1+020"], [1, 2]),
    ],
)
def test_sections_lie_at_their_chainages_or_else_in_their_order(labels, positions):
    assert Chainage({"chainage": xr.DataArray(labels, dims="case")}, 2).positions.tolist() == positions


@pytest.mark.parametrize(("unit", "metres"), [("m AOD", 10), ("ft", 3.048), ("mOD", 10), ("m a.s.l.", 10)])
def test_a_ground_level_is_read_in_its_unit(unit, metres):
    level = xr.DataArray([10.0], dims="case", attrs={"units": unit})
    assert Chainage({"ground_level": level}, 1).ground_level == pytest.approx([metres])
