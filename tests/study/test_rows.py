"""No row is invented, and none is lost."""

import re
import zipfile

import openpyxl
import pytest

import jaxtunnel as jt
from tests.support import values_of, written

pytestmark = pytest.mark.filterwarnings("error::jaxtunnel.CautionWarning")
HEADER, CASES = "Section,cover,GSI", ["S1,10,30", "S2,20,45", "S3,45,60"]


def covers(path):
    return jt.read_cases(path, "roof")["cover"].values.tolist()


def saved(folder, rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(folder / "t.xlsx")
    return folder / "t.xlsx"


def with_results(path, result, calculated):
    """Saves a result for every formula, as a spreadsheet does, or as a program that only writes formulas does."""
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    with zipfile.ZipFile(path, "w") as book:
        for name, text in parts.items():
            text = re.sub(r"</f><v ?(/>|></v>)", f"</f><v>{result}</v>", text)
            book.writestr(name, text.replace('fullCalcOnLoad="1"', "") if calculated else text)
    return path


@pytest.mark.parametrize(
    "footer",
    ["Total,75,135", "Gesamt:,75,", "Mean value,25,45", "Max,45,60", "Std dev,18.03,15", ",75,135", "Source: site log"],
)
def test_a_footer_is_left_out_and_named(footer, tmp_path):
    with pytest.warns(jt.CautionWarning, match=r"row 5.*left out"):
        assert covers(written(tmp_path, HEADER, *CASES, footer)) == [10, 20, 45]


def test_subtotals_are_left_out_and_a_repeated_header_is_passed_over(tmp_path):
    lines = [HEADER, *CASES[:2], "Subtotal,30,75", HEADER, CASES[2], "S4,5,20", "Subtotal,50,80", "Total,80,155"]
    with pytest.warns(jt.CautionWarning, match=r"row 4 \(Subtotal\), row 8 \(Subtotal\), row 9 \(Total\): left out"):
        assert covers(written(tmp_path, *lines)) == [10, 20, 45, 5]


@pytest.mark.parametrize(("row", "cover"), [("Max cover,50,40", 50), ("Ortalama,25,45", 25)])
def test_a_row_that_only_may_be_a_footer_is_kept_and_named(row, cover, tmp_path):
    with pytest.warns(jt.CautionWarning, match=r"row 5.*solved as a case"):
        assert covers(written(tmp_path, HEADER, *CASES, row)) == [10, 20, 45, cover]


@pytest.mark.parametrize(
    "labels", [("min", "max", "mean"), ("Lower", "Upper", "Mean"), ("S1", "S2", "S3"), ("S1", "S2", "007")]
)
def test_scenarios_are_cases_although_one_is_the_mean_of_the_others(labels, tmp_path):
    lines = [f"{label},{cover}" for label, cover in zip(labels, (10, 30, 20), strict=True)]
    assert covers(written(tmp_path, "Case,cover", *lines)) == [10, 30, 20]


def test_a_section_with_no_values_is_not_taken_for_a_note(tmp_path):
    with pytest.raises(jt.InputError, match=r"row 5, column B .*empty"):
        covers(written(tmp_path, HEADER, *CASES, "S4,,"))


@pytest.mark.parametrize("above", ["Surcharge,20", "surcharge = 20 kPa", "S0,5,25"])
def test_values_above_the_header_are_named(above, tmp_path):
    with pytest.warns(jt.CautionWarning, match="row 1: values above the header"):
        assert covers(written(tmp_path, above, HEADER, *CASES)) == [10, 20, 45]


@pytest.mark.parametrize(
    "lines",
    [
        ["m,cm", "Chainage,cover"],
        ["Chainage,cover", "m,cm"],
        ["Chainage,Cover depth", "x,C", "(m),(cm)"],
        ["Units:,[cm]", "", "Chainage,cover"],
    ],
)
def test_the_header_is_told_from_its_units_and_symbols(lines, tmp_path):
    assert values_of(jt.read_cases(written(tmp_path, *lines, "100,250"), "roof")) == {"cover": [2.5]}


def test_a_case_whose_labels_name_parameters_is_not_the_header(tmp_path):
    assert covers(written(tmp_path, "Class,Grade,cover", "A,B,7", "c,m,8")) == [7, 8]


def test_hidden_rows_and_columns_are_read_and_named(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True

    with pytest.warns(jt.CautionWarning) as caught:
        assert covers(saved(tmp_path, [["id", "cover"], ["a", 5], ["b", 6]], hide)) == [5, 6]
    assert [str(w.message).split(": ", 1)[1][:19] for w in caught] == ["row 2: hidden or fi", "column B (cover) is"]


def test_a_formula_counts_only_once_it_has_been_calculated(tmp_path):
    rows = [["surcharge"], [10], ["=A2-10"]]
    for path in (lambda: saved(tmp_path, rows), lambda: with_results(saved(tmp_path, rows), 0, calculated=False)):
        with pytest.raises(jt.InputError, match=r"row 3, column A .*never calculated"):
            jt.read_cases(path(), "roof")
    path = with_results(saved(tmp_path, rows), 0, calculated=True)
    assert values_of(jt.read_cases(path, "roof")) == {"surcharge": [10, 0]}


def test_a_formula_that_sums_its_column_is_no_case(tmp_path):
    with pytest.warns(jt.CautionWarning, match="row 4: left out"):
        assert covers(with_results(saved(tmp_path, [["cover"], [5], [7], ["=SUM(A2:A3)"]]), 12, True)) == [5, 7]


def test_merged_cells_reach_every_row_and_make_no_new_one(tmp_path):
    rows = [["Zone", "span", "cover"], [None, "ft"], ["N", 10, 20], [None, None, 30], ["S", 20, 40], [], ["W", 10, 10]]

    def merge(sheet):
        for cells in ("A1:A2", "B2:C2", "A3:A4", "B3:B4", "A5:A6", "B5:B6", "C5:C6"):
            sheet.merge_cells(cells)

    cases = jt.read_cases(saved(tmp_path, rows, merge), "roof")
    assert values_of(cases) == {"span": [3.048, 3.048, 6.096, 3.048], "cover": [6.096, 9.144, 12.192, 3.048]}
    assert cases["span"].zone.values.tolist() == ["N", "N", "S", "W"]


def formatted(folder, heading, value, code):
    return saved(folder, [["span", heading], [8, value]], lambda sheet: setattr(sheet["B2"], "number_format", code))


@pytest.mark.parametrize(
    ("heading", "value", "code", "expected"),
    [
        ("ru", 0.125, "0%", 0.125),
        ("ru [%]", 0.125, "0.0%", 0.125),
        ("ru", 12.5, '0.0"%"', 0.125),
        ("sigma_ci", 12.34, r"0\ \M\P\a", 12_340),
        ("sigma_ci", 12.5, '[Blue]General" MPa";[Red]-General" MPa"', 12_500),
        ("sigma_ci", 12_500, '[>=1000]0.0,"MPa";0"kPa"', 12_500),
        ("sigma_ci", 12_500, '_(* #,##0.00_);_(* (#,##0.00);_(* "-"??_);_(@_)', 12_500),
        ("sigma_ci (MPa)", 12.5, "0.00E+00", 12_500),
        ("water_table", -2, '0.0 "ft"', -0.6096),
    ],
)
def test_a_cell_is_read_in_the_unit_that_its_format_shows(heading, value, code, expected, tmp_path):
    assert list(values_of(jt.read_cases(formatted(tmp_path, heading, value, code), "roof")).values())[1] == [expected]


@pytest.mark.parametrize(
    ("heading", "code", "cause"),
    [("sigma_ci (kPa)", '0 "MPa"', "format shows MPa"), ("gsi", "0%", "is an index"), ("cover", "d-mmm", "a date")],
)
def test_a_format_that_contradicts_its_column_is_refused(heading, code, cause, tmp_path):
    with pytest.raises(jt.InputError, match=cause):
        jt.read_cases(formatted(tmp_path, heading, 5, code), "roof")


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [(42, "0000", "0042"), (7, '"BH-"00', "BH-07"), (1250, "0+000", "1+250"), (1.1, "0.00", "1.10"), (12, "0", 12)],
)
def test_a_label_is_what_its_cell_shows(value, code, shown, tmp_path):
    assert jt.read_cases(formatted(tmp_path, "Borehole", value, code), "roof")["span"].borehole.item() == shown
