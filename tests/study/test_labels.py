"""A label rides along with the cases, and changes nothing."""

import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from tests.support import ARCH, normal, written

RANDOM = ARCH | {"unit_weight": normal(20, 1), "limit": 15}
RUNS = {
    "sweep": lambda given, **more: jt.sweep("roof_arch", given | {"limit": None}, samples=3, **more),
    "sobol": lambda given, **more: jt.sensitivity(
        "roof_arch", given | {"limit": None}, of="height", samples=64, **more
    ),
    "importance": lambda given, **more: jt.reliability(
        "roof_arch", given, failure="height > limit", method="importance", samples=64, **more
    ),
}


@pytest.mark.parametrize("run", RUNS)
def test_labels_named_like_every_part_of_a_result_leave_it_as_it_was(run, tmp_path):
    strengths = xr.DataArray([90, 100], dims="case")
    plain = RUNS[run](RANDOM | {"sigma_t": strengths})
    inner = ("index", "first", "total", "weight", "tally", "share_of_samples", "cautions")
    names = {*plain.variables, *plain.dims, *plain.attrs, *inner} - {"case"}
    labelled = strengths.assign_coords({name: ("case", [3, 5]) for name in names})
    found = RUNS[run](RANDOM | {"sigma_t": labelled}, output=tmp_path / "r.nc").load()
    labels = [name for name in found.coords if name not in plain.coords]
    assert sorted(found[name].long_name for name in labels) == sorted(names)
    assert all(found[name].values.tolist() == [3, 5] and name not in found.attrs for name in labels)
    xr.testing.assert_identical(found.drop_vars(labels), plain)


@pytest.mark.parametrize("unit", ["days since blasting", "hours since 2020-01-01", "days", "seconds"])
def test_a_labels_unit_is_not_taken_for_dates_or_time_spans(unit, tmp_path):
    cases = jt.read_cases(written(tmp_path, f"Age ({unit}),sigma_t", "4,100", "9,50"), "roof_arch")
    jt.sweep("roof_arch", ARCH | cases, output=tmp_path / "r.nc").close()
    age = xr.load_dataset(tmp_path / "r.nc", decode_timedelta=True).age
    assert (age.dtype.kind, age.values.tolist(), age.long_name) == ("i", [4, 9], f"Age ({unit})")


def test_a_labels_attributes_cannot_change_its_values_or_stop_the_write(tmp_path):
    ring = xr.Variable("case", [4, 9], {"scale_factor": 10, "source": None, "checked": True})
    result = jt.sweep(
        "roof_arch", ARCH | {"B": xr.DataArray([0.5, 0.6], {"ring": ring}, "case")}, output=tmp_path / "r"
    )
    np.testing.assert_array_equal(result.ring, [4, 9])


@pytest.mark.parametrize(
    ("heading", "cells", "kept"),
    [
        ("Part", ["1.9", "1.10"], ["1.9", "1.10"]),
        ("Section", ["1.10", "1.20"], ["1.10", "1.20"]),
        ("Borehole", ["1E3", "2E1"], ["1E3", "2E1"]),
        ("Borehole", ["12A", "13"], ["12A", "13"]),
        ("Chainage", ["1+250", "1+300"], ["1+250", "1+300"]),
        ("Chainage", ["100.50", "150"], [100.5, 150]),
        ("Offset (m)", ["1.50 m", "2 m"], [1.5, 2]),
    ],
)
def test_a_label_is_a_number_only_if_that_loses_nothing(heading, cells, kept, tmp_path):
    cases = jt.read_cases(written(tmp_path, f"{heading},A", *(f"{cell},0.5" for cell in cells)), "roof_arch")
    assert [label.values.tolist() for label in cases["A"].coords.values()] == [kept]


def test_every_label_gets_a_name_of_its_own(tmp_path):
    path = written(tmp_path, ",Zone (old),Zone (new),Zone (new),#,2024,A", "0,a,b,c,d,e,0.5")
    names = ["zone", "zone_new", "zone_new_2", "label_", "label_2024", "column_a"]
    assert list(jt.read_cases(path, "roof_arch")["A"].coords) == names
