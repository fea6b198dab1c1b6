"""One table of cases serves every design model."""

import warnings

import jax
import numpy as np
import pytest

import jaxtunnel as jt
from tests.support import written

# Fill that thins out, sand, and undrained clay that lies below the tunnel.
LOGS = (
    "Borehole,D (m),cover,surcharge,water_table,support_unit_weight,deviation,drawdown,ru,target_gap,"
    "thickness_1,unit_weight_1,cohesion_1,friction_angle_1,thickness_2,unit_weight_2,cohesion_2,friction_angle_2,"
    "unit_weight_3,cohesion_3,friction_angle_3",
    "BH1,8,10,10,3,12,10,0,0,0.2,3,18,0,28,25,20,2,33,19,150,0",
    "BH2,8,10,10,3,12,10,0,0,0.2,0,,-,,28,20,2,33,19,150,0",
    "BH3,8,10,10,3,12,10,0,0,0.2,0,0,0,0,28,20,2,33,19,150,0",
    "BH4,8,10,10,3,12,10,0,0,0.2,3,20,2,33,25,20,2,33,19,150,0",
)
FOREIGN = {
    "roof": {"support_unit_weight", "deviation", "drawdown", "target_gap"},
    "face": {"deviation", "ru", "target_gap"},
    "face_wedge": {"drawdown", "ru", "target_gap"},
    "section": {"support_unit_weight", "deviation", "ru"},
    "heading": {"deviation", "ru", "target_gap"},
}


@pytest.mark.parametrize("model", FOREIGN)
def test_columns_of_another_model_are_labels_and_are_named(model, tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cases = jt.read_cases(written(tmp_path, *LOGS), model)
    assert set(cases["diameter"].coords) == {"borehole", *FOREIGN[model]}
    assert len(caught) == len(FOREIGN[model])
    for name in FOREIGN[model]:
        assert any(f"reads {name}, and {model} does not" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    "model", [name if name == "face_wedge" else pytest.param(name, marks=pytest.mark.slow) for name in FOREIGN]
)
def test_an_absent_layer_may_be_blank_or_zero(model, tmp_path):
    budget = {"elements": 250} if model == "heading" else {}
    result = jt.sweep(model, jt.read_cases(written(tmp_path, *LOGS), model) | budget, output=tmp_path / "result.nc")
    main = {"face_wedge": "least_crown_pressure", "heading": "safe_pressure"}.get(model, "collapse_pressure")
    pressure = result[main].values
    assert (result.status == jt.Status.OK).all()
    assert (pressure > 9.81 * 7).all()
    np.testing.assert_allclose(
        pressure[1:3], pressure[3], rtol={"section": 0.02, "heading": 0.03, "face": 1e-4}.get(model, 1e-6)
    )
    assert np.isnan(result.cohesion_1[1])


def test_a_layer_that_is_there_may_not_be_blank(tmp_path):
    with pytest.raises(jt.InputError, match=r"row 3, column L \(unit_weight_1\): the cell is empty"):
        jt.read_cases(written(tmp_path, *LOGS[:2], LOGS[2].replace(",0,,-", ",1,,-")), "roof")
    ground = {
        "diameter": 8,
        "cover": 10,
        "unit_weight": 20,
        "friction_angle": 30,
        "cohesion_1": np.nan,
        "cohesion_2": 5,
    }
    with pytest.raises(jt.InputError, match="cohesion_1 = nan"):
        jt.sweep("face_wedge", ground | {"thickness_1": [0, 1]})


@pytest.mark.slow
def test_a_blank_layer_spoils_no_gradient():
    drive = {"diameter": 8.0, "cover": 20.0, "unit_weight": 20.0, "cohesion": 2.0, "friction_angle": 30.0}
    blank = {"thickness_1": 0, "cohesion_1": np.nan, "unit_weight_1": np.nan}
    slopes = [jax.grad(lambda p, more=more: jt.face_wedge(**p, **more).earth_force)(drive) for more in (blank, {})]
    np.testing.assert_allclose(*map(jax.tree.leaves, slopes), equal_nan=False)
