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
        ("[parameters]", "[optimize]\n[sensitivity]\n[parameters]", "one analysis"),
        ("[parameters]", "[sensitivity]\nsample = 5\n[parameters]", "Did you mean 'samples'"),
    ],
)
def test_a_bad_study_is_refused_with_its_file_and_key(old, new, message, tmp_path):
    (tmp_path / "s.toml").write_text(STUDY.replace(old, new), "utf-8")
    with pytest.raises(jt.InputError, match=f"s.toml: .*{message}"):
        jt.run_study(tmp_path / "s.toml")
