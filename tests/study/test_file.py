import pytest

import jaxtunnel as jt

STUDY = """# Gewölbe
model = "roof_arch"
[parameters]
A = 0.5
B = 0.7
sigma_ci = "10 MPa"
sigma_t = [100, 200]
unit_weight = "25 kN/m³"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_study_reads_the_same_however_it_was_saved(encoding, end, tmp_path):
    (tmp_path / "s.toml").write_bytes(STUDY.replace("\n", end).encode(encoding))
    result = jt.run_study(tmp_path / "s.toml")
    assert result.height.values == pytest.approx([170 / 17.5, 340 / 17.5])
    assert (result.study, result.title) == (STUDY, "Gewölbe")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"10 MPa"', "10 MPa", "not valid TOML.*line 6.*quotes"),
        ("roof_arch", "roof_arc", "Did you mean 'roof_arch'"),
        ('"roof_arch"', "[1]", "unknown model"),
        ('model = "roof_arch"', "", "missing model"),
        ("[parameters]", "[parameter]", "Did you mean 'parameters'"),
        ("A = 0.5", 'cases = "t.csv"', "Move it above"),
        ("A = 0.5", "A = 2020-01-01", "not a number"),
        ("[parameters]", 'cases = "none.csv"\n[parameters]', "none.csv: there is no such file"),
        ("[parameters]", "[reliability]\nmethod = 'form'\n[parameters]", "missing failure"),
        ("[parameters]", f'cases = "{"t" * 300}"\n[parameters]', "too long"),
        ("[parameters]", "[optimize]\n[sensitivity]\n[parameters]", "one analysis"),
        ("[parameters]", "[sensitivity]\nsample = 5\n[parameters]", "Did you mean 'samples'"),
    ],
)
def test_a_bad_study_is_refused_with_its_file_and_key(old, new, message, tmp_path):
    (tmp_path / "s.toml").write_text(STUDY.replace(old, new), "utf-8")
    with pytest.raises(jt.InputError, match=f"s.toml: .*{message}"):
        jt.run_study(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("B = 0.8", "given twice"),
        ("[parameters]", "given twice"),
        ("support = 0,5", "decimals with a point"),
        ("support = .5", "digit on each side"),
        ("support = 1, 2", "square brackets"),
        ("support = [1, 2", "Close its bracket"),
        ("support = “5 kPa”", "Use straight quotes"),
        ("support: 5", "Write = between"),
        ("water table = 5", "underscores"),
        ("support =", "Give it a value"),
        ('file = "C:\\Users\\me"', "backslash"),
        ("wet = True", "small letters"),
    ],
)
def test_a_slip_in_toml_gets_its_own_cure(line, cure, tmp_path):
    (tmp_path / "s.toml").write_text(f"{STUDY}{line}\n", "utf-8")
    with pytest.raises(jt.InputError, match=cure):
        jt.run_study(tmp_path / "s.toml")


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "NetCDF"),
        (b"PK\x03\x04" + bytes(99), "workbook"),
        (b"\xd8\0\0\0" * 9 + b"\1", "not a text file"),
        (b"section,cover\nS1,5\n", "case table"),
        (b"", "empty"),
    ],
)
def test_another_kind_of_file_is_called_what_it_is(content, kind, tmp_path):
    (tmp_path / "s").write_bytes(content)
    with pytest.raises(jt.InputError, match=kind):
        jt.run_study(tmp_path / "s")
