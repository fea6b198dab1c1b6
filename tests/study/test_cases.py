import csv

import numpy as np
import openpyxl
import pytest

import jaxtunnel as jt

TABLE = [["Chainage", "Borehole", "sigma_ci (MPa)", "GSI"], ["100", "Süd", "1.5", "15"], ["150", "007", "12.25", "20"]]


def text(delimiter=",", end="\n", table=TABLE):
    return end.join(delimiter.join(row) for row in table) + end


SAVED = {
    "plain": text().encode(),
    "byte-order mark and CRLF": text(end="\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": text("\t").encode("utf-16"),
    "UTF-16 with no mark": text("\t").encode("utf-16-be"),
    "Windows code page": text().encode("cp1252"),
    "decimal commas": text(";").replace(".", ",").encode(),
    "a stated separator": ("sep=;\n" + text(";")).encode(),
    "stray spaces and case": text(" , ").replace("sigma_ci", "Sigma CI").encode(),
    "capitals": text().replace("sigma_ci (MPa)", "SIGMA_CI [MPA]").encode(),
    "a title and empty rows": ("Line 2, west\n\n" + text(end="\n,,,\n")).encode(),
    "quotes and old line ends": text(table=[[f'"{cell}"' for cell in row] for row in TABLE], end="\r").encode(),
    "a row of units": text(
        table=[["Chainage", "Borehole", "sigma_ci", "GSI"], ["m", "", "MPa", "-"], *TABLE[1:]]
    ).encode(),
}


def check(cases):
    assert cases["sigma_ci"].values.tolist() == [1500, 12250]
    assert cases["gsi"].values.tolist() == [15, 20]
    assert cases["gsi"].borehole.values.tolist() == ["Süd", "007"]
    assert cases["gsi"].chainage.values.tolist() == [100, 150]


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(form, tmp_path):
    (tmp_path / "t.csv").write_bytes(SAVED[form])
    check(jt.read_cases(tmp_path / "t.csv", "face"))


def test_a_workbook_is_read_from_the_sheet_that_holds_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("sections")
    for row in (["Line 2"], [], TABLE[0], [100, "Süd", 1.5, 15], [], [150, "007", "12,25", 20]):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    check(jt.read_cases(tmp_path / "t.xlsx", "face"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("mi,gsi\n5,10\n5,\n", r"row 3, column B \(gsi\): the cell is empty"),
        ("mi,gsi\n5,n/a\n", "row 2, column B .* not a number"),
        ("mi,gsi\n5,110\n", "row 2, column B .* out of range"),
        ("mi;sigma_ci\n5;1,500\n", "row 2, column B .* could be 1500 or 1.5"),
        ("mi,gsi\n5,5,10\n", "row 2, column C.* decimal commas"),
        ("mi,gsi,disturbence\n5,10,0\n", "Did you mean 'disturbance'"),
        ("mi,gis\n5,10\n", "Did you mean 'gsi'"),
        ("mi,design cover\n5,10\n", "Did you mean 'cover'"),
        ("mi,MI\n5,10\n", "both hold mi"),
        ("mi,sigma_ci (m)\n5,10\n", "wrong kind of unit"),
        ('mi,note\n5,"open\n6,x\n', "quotes"),
        ("mi,gsi\n", "no cases"),
        ("", "no row names a parameter"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_place(content, message, tmp_path):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(jt.InputError, match=f"t.csv: .*{message}"):
        jt.read_cases(tmp_path / "t.csv", "face")


def test_keywords_settle_what_the_file_leaves_open(tmp_path):
    (tmp_path / "t.csv").write_bytes("gis;sigma_ci\nŁódź;1,500\n".encode("cp1250"))
    cases = jt.read_cases(tmp_path / "t.csv", "face", labels=["gis"], decimal=",", encoding="cp1250")
    assert (cases["sigma_ci"].item(), cases["sigma_ci"].gis.item()) == (1.5, "Łódź")


def test_an_export_keeps_labels_as_text_and_numbers_whole(tmp_path):
    (tmp_path / "t.csv").write_text("name,sigma_t\n=1+1,100\nplain,0\n")
    parameters = jt.read_cases(tmp_path / "t.csv", "roof_arch") | {
        "A": [0.4, 0.5],
        "B": 0.7,
        "sigma_ci": 1e4,
        "unit_weight": 25,
    }
    jt.export_csv(jt.sweep("roof_arch", parameters), tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["name"], row["A"], row["regime"]) for row in rows[1:3]] == [
        ("'=1+1", "0.5", "deep"),
        ("plain", "0.4", "unstable"),
    ]
    np.testing.assert_allclose(float(rows[0]["height (m)"]), 170 / 17.5, rtol=1e-15)
    assert rows[2]["height (m)"] == ""


@pytest.mark.parametrize(("content", "value"), [('mi,sigma_ci\n5,"1,500"', 1500), ("mi;sigma_ci\n5,5;1,500", 1.5)])
def test_a_decimal_mark_that_only_the_rest_of_the_file_shows_is_warned_of(content, value, tmp_path):
    (tmp_path / "t.csv").write_text(content)
    with pytest.warns(jt.CautionWarning, match=f"'1,500' is read as {value}"):
        assert jt.read_cases(tmp_path / "t.csv", "face")["sigma_ci"] == value


def test_an_exponent_shows_that_a_point_is_no_thousands_mark(tmp_path):
    (tmp_path / "t.csv").write_text("mi;sigma_ci (K Pa)\n5,5;1.500E+03")
    assert jt.read_cases(tmp_path / "t.csv", "face")["sigma_ci"] == 1500
