import re
import shlex

import numpy as np
import openpyxl
import pytest
import xarray as xr
from typer.testing import CliRunner

import jaxtunnel as jt
from jaxtunnel.cli import app
from tests.reports.pages import HEADER, ROWS, SHIELD, TYPED, Page, numbers, typed_drive, wedges
from tests.support import ROOT, command, written

FACE = "The face pressure at the crown"
INPUTS = "Inputs, in the units that the calculation used"


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    return typed_drive(tmp_path_factory.mktemp("drive"))


@pytest.fixture(scope="module")
def page(drive):
    return Page(drive)


def test_the_window_of_daubs_example_is_the_printed_one(page):
    row = page.tables[FACE][0]
    assert (row["Lower limit"], row["Upper limit"], row["Window"]) == ("200.8", "219.5", "18.7")


def test_a_section_with_no_window_is_named_and_drawn(page):
    row, name = page.tables[FACE][1], f"200 ({TYPED[1]})"
    assert float(row["Upper limit"]) == pytest.approx(0.9 * (10 * 10 + 5 * 17) - 10)
    assert row["Remark"].startswith("no window")
    assert f"No window is left at 1 of 4 sections: {name}." in page.text
    assert f"At chainage {name}: B, the greatest shortfall; no window is left." in page.text
    assert "shortfall" in page.pictures[2]


def test_a_row_that_fails_is_shown_as_failed_and_the_rest_are_reported(page):
    assert [cell == "failed" for cell in page.column(FACE, "Wedge")] == [False, False, True, False]
    assert page.tables[FACE][2]["Remark"] == "not established; face_wedge: invalid_input"
    assert f"face_wedge failed at 300 ({TYPED[2]})." in page.text
    assert "unit_weight must be at least water_unit_weight" in page.text


def test_the_numbers_are_those_of_the_result_file(drive, page):
    stored = xr.load_dataset(drive.with_name("typed.face_wedge.nc"))
    for name in ("least_crown_pressure", "greatest_crown_pressure", "wedge_angle", "earth_force"):
        np.testing.assert_allclose(numbers(page.column("The results of face_wedge", name)), stored[name], 5e-4)
    np.testing.assert_allclose(numbers(page.column(FACE, "Wedge")), stored.least_crown_pressure, 0, 0.05)
    assert stored.attrs["cautions"].splitlines()[0] in page.text


def test_each_input_has_its_unit_and_says_whether_it_is_a_default(page):
    shown = [list(page.row(INPUTS, name).values())[1:] for name in ("cover", "deviation", "earth_factor")]
    assert shown == [["5 to 18", "m", "table"], ["10", "kPa", "given"], ["1.5", "", "default"]]
    assert page.column("Inputs and labels of each section", "water_table") == ["2", "-10", "2", "10"]


def test_what_was_typed_appears_as_typed_in_the_page_and_its_pictures(page):
    assert not {"script", "b"} & set(page.tags)
    assert f"Calculation report\n{' '.join(TYPED)}\n" in page.text
    assert page.column("Inputs and labels of each section", "<b>Note</b> & $") == ["x"] * 4
    assert page.column(FACE, "Chainage (m)") == [f"{100 * i} ({name})" for i, name in enumerate(TYPED, 1)]
    assert set(TYPED) <= set(page.pictures[0])


def test_the_command_in_the_report_repeats_it_and_so_do_its_files(drive, page, monkeypatch):
    monkeypatch.chdir(drive.parent)
    run = CliRunner().invoke(app, shlex.split(page.code[0])[1:], catch_exceptions=False)
    assert "No window is left at 1 of 4 sections" in run.stdout
    CliRunner().invoke(app, ["report", "t.face_wedge.nc", "-o", "again.html"], catch_exceptions=False)
    assert Page(drive.with_name("t.html")).tables[FACE] == page.tables[FACE]
    assert drive.with_name("again.html").read_bytes() == drive.with_name("t.html").read_bytes()


def test_a_workbook_in_feet_gives_the_same_window(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Station", "Cover (ft)", "Water table (ft)", "unit_weight", "least_unit_weight"])
    book.active.append(["12+50", 15 / 0.3048, 2 / 0.3048, 18, 17])
    book.save(tmp_path / "t.xlsx")
    found = jt.assess(tmp_path / "t.xlsx", SHIELD, models=["face_wedge"])["face_wedge"]
    assert found.least_crown_pressure.item() == pytest.approx(200.8, abs=0.05)
    assert [path.name for path in tmp_path.iterdir()] == ["t.xlsx"]


def test_a_column_for_a_model_that_is_not_run_is_warned_of(tmp_path):
    with pytest.warns(jt.CautionWarning, match="reads kh"):
        wedges(tmp_path, f"{HEADER},kh", f"{ROWS[0]},0.2")


@pytest.mark.parametrize(
    ("change", "keywords", "message"),
    [
        ({"diamter": 10}, {}, "Did you mean 'diameter'"),
        ({"diameter": None}, {}, "missing diameter .* Give it as a column"),
        ({"diameter": [8, 10]}, {}, "diameter must be one value"),
        ({"diameter": "10 kPa"}, {}, "diameter"),
        ({"cover": 10}, {}, "cover is given, and is a column"),
        ({"kh": 0.1}, {"models": "face_wedge"}, "kh is read by face.* and this runs only face_wedge"),
        ({}, {"models": "wedge,face"}, "face_wedge"),
        ({}, {"models": []}, "models is empty"),
        ({}, {"output": "t.csv"}, "it is an input"),
        ({}, {"output": "report.pdf"}, "must end in .html"),
    ],
)
def test_bad_input_is_refused_before_any_work(change, keywords, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(jt.InputError, match=message):
        jt.assess(written(tmp_path, HEADER, *ROWS), SHIELD | change, **{"output": "r.html"} | keywords)
    assert [path.name for path in tmp_path.iterdir()] == ["t.csv"]


def test_the_default_name_never_replaces_a_page_that_is_no_report(tmp_path):
    (tmp_path / "t.html").write_text("mine")
    with pytest.raises(jt.InputError, match="is no earlier report"):
        CliRunner().invoke(app, ["assess", str(written(tmp_path, HEADER, *ROWS))], catch_exceptions=False)
    assert (tmp_path / "t.html").read_text() == "mine"


@pytest.mark.slow
def test_the_readmes_table_and_command_give_a_report(tmp_path):
    readme = (ROOT / "README.md").read_text("utf-8")
    header, _, *rows = re.search(r"^\| Chainage.*?\n\n", readme, re.DOTALL | re.MULTILINE)[0].strip().splitlines()
    book = openpyxl.Workbook()
    book.active.append(header.strip("| ").split(" | "))
    for row in rows:
        book.active.append([float(cell) for cell in row.strip("| ").split(" | ")])
    book.save(tmp_path / "sections.xlsx")
    words = re.search(r"jaxtunnel (assess sections.xlsx .*)", readme)[1].split()
    run = command(*words, "--models", "face_wedge", cwd=tmp_path)
    assert (run.returncode, run.stderr) == (0, "")
    upper = numbers(Page(tmp_path / "sections.html").column(FACE, "Upper limit"))
    assert upper == pytest.approx([0.9 * 12 * 19 - 10, 0.9 * 15 * 19.5 - 10], abs=0.051)
