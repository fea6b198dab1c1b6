"""A value means the same however it arrives, and whatever reads it."""

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from scipy import stats

import jaxtunnel as jt
from jaxtunnel.problem.inputs import read_problem
from tests.support import ARCH, normal

Quantity = pint.UnitRegistry().Quantity
SOIL = {"cohesion": 10, "normal_stress": 100}


def bars(values):
    return xr.DataArray(values, dims=("zone",) * np.ndim(values), attrs={"units": "bar"})


def series(values):
    found = pd.Series(values)
    found.attrs["units"] = "bar"
    return found


ONE_AND_TWO_BARS = [
    ["1 bar", "200 kPa"],
    [Quantity(1, "bar"), bars(2)],
    np.array(["1 bar", "2 bar"]),
    Quantity([1, 2], "bar"),
    bars([1, 2]),
    bars([1, 2]).variable,
    xr.DataArray(Quantity([1, 2], "bar"), dims="zone"),
    series([1, 2]),
    {"values": [1, "0.2 MPa"], "unit": "bar"},
    {"values": Quantity([1, 2], "bar"), "unit": "MPa"},
    {"values": bars([1, 2])},
    {"start": 1, "stop": 2, "num": 2, "unit": "bar"},
    {"start": bars(1), "stop": Quantity(0.2, "MPa"), "num": 2},
]


@pytest.mark.parametrize("value", ONE_AND_TWO_BARS, ids=range(len(ONE_AND_TWO_BARS)))
def test_a_unit_reaches_a_model_a_formula_a_distribution_and_a_function_alike(value):
    uses = [
        ("roof_arch", ARCH | {"support": value}, "support"),
        ("roof_arch", ARCH | {"support": {"formula": "0.5 * bolts"}, "bolts": value}, "bolts"),
        ("roof_arch", ARCH | {"support": normal(value, "5 kPa")}, "support_mean"),
        (lambda load: {"y": load}, {"load": value}, "load"),
    ]
    for model, parameters, name in uses:
        problem = read_problem(model, parameters)
        assert (problem.columns[name].array.tolist(), problem.declared[name].unit) == ([100, 200], "kPa")


def test_a_weight_that_failure_compares_with_a_stress_is_a_stress():
    given = ARCH | {"sigma_t": normal(100, 10), "demand": "8 t/m2"}
    result = jt.reliability("roof_arch", given, failure="sigma_t - demand < 0")
    assert result.failure_probability == pytest.approx(stats.norm.cdf(8 * 9.80665, 100, 10))


def test_a_formula_reads_every_kind_of_quantity_in_kn_and_metres():
    given = ARCH | {"support": {"formula": "force / area"}, "force": "0.1 MN", "area": "5000 cm2"}
    assert jt.sweep("roof_arch", given).support == pytest.approx(200)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"support": {"formula": "2 * x"}, "x": "3 MPaa"}, "x: unknown unit 'MPaa'"),
        ({"support": {"formula": "2 * x"}, "x": "3 t/m2"}, "mass or its weight"),
        ({"support": {"formula": "max(x, 5)"}, "x": "3 m"}, "x: m is the wrong kind"),
        ({"support": {"formula": "2 * (x + y)"}, "x": "3 m", "y": "3 kPa"}, "wrong kind"),
        ({"support": {"formula": "2 MPa"}}, "followed by MPa"),
        ({"support": {"formula": "0,5 * sigma_t"}}, "decimals with a point"),
        ({"support": ["0.1 MPa", 0.2]}, "bare number 0.2 beside 0.1 MPa"),
        ({"support": {"start": 0.1, "stop": bars(2), "num": 3}}, "bare number 0.1"),
        ({"support": normal("0.1 MPa", 0.01)}, "bare number 0.01"),
        ({"support": {"mean": 1, "std": 1}}, "missing its distribution"),
        ({"support": {"start": 0, "stop": 4, "step": 2}}, "Give num"),
        ({"support": np.timedelta64(5, "ns")}, "time span"),
    ],
)
def test_a_value_whose_unit_is_in_doubt_is_refused(changes, cause):
    with pytest.raises(jt.InputError, match=cause):
        read_problem("roof_arch", ARCH | changes)


def test_a_bare_number_may_stand_beside_the_standard_unit_and_zero_beside_any():
    problem = read_problem("roof_arch", ARCH | {"support": [0, "0.07 MPa"], "sigma_t": [50, "60 kN/m2"]})
    assert [problem.columns[name].array.tolist() for name in ("support", "sigma_t")] == [[0, 70], [50, 60]]


def test_a_unit_that_changes_a_number_unexpectedly_or_not_at_all_is_warned_of():
    with pytest.warns(jt.CautionWarning, match="50 % as 0.5"):
        assert jt.sweep("roof_arch", ARCH | {"support": {"formula": "2 * rqd"}, "rqd": "60 %"}).support == 1.2
    with pytest.warns(jt.CautionWarning, match="in kg/m3 as given"):
        assert jt.sweep(lambda density: {"y": density}, {"density": "2500 kg/m3"}).y == 2500


@pytest.mark.parametrize(
    ("name", "formula"),
    [("cohesion", "tan(friction_angle)"), ("cohesion", "tan(45 + friction_angle / 2)"), ("friction_angle", "atan(1)")],
)
def test_degrees_are_never_taken_for_radians(name, formula):
    with pytest.raises(jt.InputError, match="radians"):
        read_problem("strength_envelope", SOIL | {"friction_angle": 30, name: {"formula": formula}})


@pytest.mark.parametrize(
    "formula",
    ["tan(radians(friction_angle))", "tan(friction_angle * pi / 180)", "tan(friction_angle / 180 * pi)", "2 # m\n/ 2"],
)
def test_a_formula_that_is_right_is_accepted(formula):
    problem = read_problem("strength_envelope", SOIL | {"friction_angle": 45, "cohesion": {"formula": formula}})
    assert problem.formulas["cohesion"]({"friction_angle": 45.0}, np) == pytest.approx(1)


@pytest.mark.parametrize(
    ("spacing", "typed"),
    [
        ({"start": 0.1, "stop": 0.7, "num": 7}, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ({"start": -0.3, "stop": 0.1, "num": 5}, [-0.3, -0.2, -0.1, 0, 0.1]),
        ({"start": 2e-3, "stop": 2e3, "num": 7, "log": True}, [2e-3, 0.02, 0.2, 2, 20, 200, 2e3]),
        ({"start": 0, "stop": 1, "num": 4}, [0, 1 / 3, 2 / 3, 1]),
        ({"start": 0.07, "stop": 0.29, "num": 3, "unit": "MPa"}, [70, 180, 290]),
    ],
)
def test_a_range_holds_the_numbers_that_one_would_type(spacing, typed):
    assert read_problem(lambda x: {"y": x}, {"x": spacing}).columns["x"].array.tolist() == typed
