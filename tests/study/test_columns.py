"""A column is read as what its heading means, is asked about, or is named as a label."""

import pytest

import jaxtunnel as jt
from jaxtunnel import catalogue
from tests.support import command, values_of, written

pytestmark = pytest.mark.filterwarnings("error::jaxtunnel.CautionWarning")


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        ("Friction angle, φ′ [°]", "friction_angle", 20),
        ("Cohesion (c') (bar)", "cohesion", 2000),
        ("FrictionAngle", "friction_angle", 20),
        ("c'2 (kPa)", "cohesion_2", 20),
        ("Layer 3 γ", "unit_weight_3", 20),
        ("Thickness (layer 1) (cm)", "thickness_1", 0.2),
        ("γw", "water_unit_weight", 20),
        ("sigma_ci_MPa", "sigma_ci", 20_000),
        ("gamma_kN_m3", "unit_weight", 20),
        ("Cover in mm", "cover", 0.02),
        ("Surface load / MPa", "surcharge", 20_000),
        ("ru %", "ru", 0.2),
        ("C (kPa)", "cohesion", 20),
        ("GWL (m bgl)", "water_table", 20),
        ("Reibungswinkel", "friction_angle", 20),
    ],
)
def test_a_heading_is_understood(heading, name, value, tmp_path):
    assert values_of(jt.read_cases(written(tmp_path, f"span;{heading}", "8;20"), "roof")) == {
        "span": [8],
        name: [value],
    }


@pytest.mark.parametrize("model", catalogue.names())
def test_every_declared_alias_heads_its_own_parameters_column(model, tmp_path):
    declared = catalogue.load(model).signature.declared.values()
    aliases = [(parameter, alias) for parameter in declared for alias in parameter.aliases]
    assert aliases
    for parameter, alias in aliases:
        value = next(value for value in (0.25, 2) if parameter.admits(value))
        path = written(tmp_path, f"id;{alias} ({parameter.unit})", f"S1;{value}")
        assert values_of(jt.read_cases(path, model)) == {parameter.name: [value]}, alias


@pytest.mark.parametrize(
    ("model", "lines", "cause"),
    [
        ("roof", ["span,GWL (m)", "8,102"], "column B: 'GWL .m.' is ambiguous. Is it water_table"),
        ("roof_seismic", ["kh,q", "0.1,20"], "Is it support .* or surcharge"),
        ("face", ["gsi,D", "50,0.7"], "disturbance .* or diameter"),
        ("roof", ["span,UCS,sigci", "8,1,2"], "both hold sigma_ci"),
        ("roof", ["span,GSI %", "8,50"], "is an index"),
        ("roof", ["span,cover (')", "8,50"], "unknown unit"),
        ("roof", ["span,φ (Grad)", "8,30"], "deg or gon"),
        ("roof", ["span,cover (m)", "m,ft", "8,30"], "two units, m and ft"),
        ("roof", [",kips", "span,sigma_ci", "8,30"], "kips is the wrong kind"),
        ("roof", ["span,UCS", "8,30 MPa", "8,40"], "bare number 40 beside 30 MPa"),
        ("roof", ["All strengths in MPa", "", "span,UCS", "8,30"], "row 1, column A speaks of MPa"),
        ("roof", ["span,UCS", "8,30", "Note: lengths are in feet"], "row 3, column A speaks of feet"),
        ("roof", ["span,UCS,Unit", "8,30,MPa"], "column C .Unit. speaks of MPa"),
        ("roof", [",Layer 2", "span,cohesion", "8,30"], "every layer"),
        ("roof", ["span,8,9", "cover,20,30"], "down the first column"),
        ("roof_arch", ["A,1,2", "B,3,4"], "Give the columns a header"),
    ],
)
def test_a_column_that_could_mean_two_things_is_refused(model, lines, cause, tmp_path):
    with pytest.raises(jt.InputError, match=cause):
        jt.read_cases(written(tmp_path, *lines), model)


@pytest.mark.parametrize(
    ("model", "lines", "read", "caution"),
    [
        ("roof", ["span,Verkehrslast (kPa)", "8,20"], ["span"], "nothing gives surcharge"),
        ("roof", ["span,Highest groundwater", "8,2"], ["span"], "nothing gives water_table"),
        ("roof", ["span,γ'", "8,10"], ["span"], "could be unit_weight"),
        ("roof", ["sigma_ci,UCS", "8,10"], ["sigma_ci"], "could be sigma_ci"),
        ("roof", ["sigma_ci,mi,gsi,c',φ'", "8,10,50,1,30"], ["sigma_ci", "mi", "gsi"], "could be"),
        ("roof_arch", ["gsi,D", "50,10"], ["gsi"], "could be disturbance"),
        ("face", ["diameter,Deviation (kPa)", "8,20"], ["diameter"], "reads deviation, and face does not"),
        ("roof", ["span,Wall height (m)", "8,3"], ["span"], "section reads wall_height, and roof does not"),
        ("section", ["span,Symmetry", "8,plane"], ["span"], "roof reads symmetry, and section does not"),
        ("face", ["diameter,Tension cutoff 2", "8,20"], ["diameter"], "reads tension_cutoff_2, and face does not"),
    ],
)
def test_a_label_that_could_be_a_parameter_is_warned_of(model, lines, read, caution, tmp_path):
    with pytest.warns(jt.CautionWarning, match=caution):
        assert list(jt.read_cases(written(tmp_path, *lines), model)) == read
    labels = lines[0].split(",")[len(read) :]
    assert list(jt.read_cases(written(tmp_path, *lines), model, labels=labels)) == read


def test_other_columns_settle_a_symbol_and_plain_labels_pass_in_silence(tmp_path):
    header = "Chainage (m),Cover class,Ring,Diameter,GSI,D"
    path = written(tmp_path, "Ft Worth outfall,Checked: MM", header, "100,deep,17,8,50,0.7")
    assert values_of(jt.read_cases(path, "face")) == {"diameter": [8], "gsi": [50], "disturbance": [0.7]}


def test_a_name_that_a_formula_uses_is_not_taken_for_a_symbol(tmp_path):
    written(tmp_path, "UCS (MPa),q (t/m2)", "10,2")
    study = 'model = "roof_arch"\ncases = "t.csv"\n[parameters]\nA = 0.5\nB = 0.5\nunit_weight = 20\n'
    formulas = 'sigma_ci = {formula = "UCS"}\nsigma_t = {formula = "UCS / 100"}\nsupport = {formula = "q"}'
    (tmp_path / "s.toml").write_text(study + formulas)
    assert jt.run_study(tmp_path / "s.toml").height.item() == pytest.approx(3 * (100 + 2 * 9.80665) / 20)


def test_the_summary_says_how_the_table_was_read(tmp_path):
    written(tmp_path, "Device,UCS (MPa),σt", "north,10,100")
    study = 'model = "roof_arch"\ncases = "t.csv"\n[parameters]\nA = 0.5\nB = 0.5\nunit_weight = 20\n'
    (tmp_path / "s.toml").write_text(study)
    assert command("run", "s.toml", cwd=tmp_path).stdout.splitlines()[1:6] == [
        "t.csv: 1 case",
        "column B (UCS (MPa)): sigma_ci, in kPa, converted from MPa",
        "column C (σt): sigma_t, in kPa",
        "labels: Device",
        "defaults: support = 0 kPa",
    ]


@pytest.mark.parametrize("cell", ["60 %", "6 t/m2"])
def test_a_column_that_only_a_formula_reads_may_not_mix_bare_numbers_with_a_unit(cell, tmp_path):
    with pytest.raises(jt.InputError, match="bare number"):
        jt.read_cases(written(tmp_path, "span,x", f"8,{cell}", "9,0.5"), "roof", extra=["x"])
