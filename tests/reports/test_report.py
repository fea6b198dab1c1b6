import math
from statistics import NormalDist

import numpy as np
import pytest

import jaxtunnel as jt
from jaxtunnel import catalogue
from jaxtunnel.reports import methods, words
from tests.reports.pages import TYPED, Page, numbers
from tests.support import ARCH, DATA, normal

FULL = "The results in full"


def reported(result, folder, **keywords):
    jt.report(result, folder / "r.html", **keywords)
    return Page(folder / "r.html")


def test_a_study_is_reported_with_its_numbers_its_side_and_its_text_as_typed(tmp_path):
    study = f"# {' '.join(TYPED)}\nmodel = 'roof_arch'\n\n[parameters]\n"
    study += "".join(f"{name} = {value}\n" for name, value in (ARCH | {"unit_weight": [20, 25]}).items())
    (tmp_path / "s.toml").write_text(study, "utf-8")
    jt.run_study(tmp_path / "s.toml", output=tmp_path / "s.nc").close()
    page = reported(tmp_path / "s.nc", tmp_path)
    assert page.column(FULL, "height") == ["15.00", "12.00"]  # 3·sigma_t/unit_weight
    assert "unsafe side" in page.row("Which side each number of roof_arch errs on", "base_half_width")["Errs"]
    assert page.row("What computed the results", "jaxtunnel")["Value"] == jt.__version__
    assert (page.code, len(page.pictures)) == ([study], 2)
    assert "script" not in page.tags
    assert str(tmp_path) not in page.text


def test_a_result_of_the_first_format_is_summarised(tmp_path):
    page = reported(DATA / "format_1" / "result.nc", tmp_path, title="Old")
    assert page.code == [(DATA / "format_1" / "study.toml").read_text("utf-8")]
    assert page.row("Inputs, in the units that the calculation used", "sigma_t")["Source"] == "formula: sigma_ci / 100"


def test_a_users_function_gets_no_method_of_ours_and_its_failed_case_is_named(tmp_path, unoptimised):
    def face(cover):
        return {"collapse_pressure": cover**0.5}

    page = reported(jt.sweep(face, {"cover": [4.0, -1.0, 9.0]}), tmp_path)
    assert page.column(FULL, "collapse_pressure") == ["2.000", "failed", "3.000"]
    assert page.tables["The flagged cases of face"] == [{"cover": "-1", "Flag": "invalid_input"}]
    assert "not one of jaxtunnel's own" in page.text
    assert "Senent" not in page.text


def test_a_reliability_is_reported_with_its_question(tmp_path, unoptimised):
    def margin(load, strength):
        return {"spare": strength - load}

    found = jt.reliability(margin, {"load": normal(10, 3), "strength": normal(20, 4)}, failure="spare < 0")
    page = reported(found, tmp_path)
    assert "How likely is it that spare < 0" in page.text
    shown = [page.row(FULL, name)["Value"] for name in ("reliability_index", "failure_probability")]
    assert numbers(shown) == pytest.approx([2, NormalDist().cdf(-2)], 5e-4)


@pytest.mark.parametrize("name", catalogue.names())
def test_every_model_has_a_method_a_source_and_a_side_for_outputs_that_it_has(name):
    notes, outputs = methods.notes()["models"][name], {output.name for output in catalogue.load(name).outputs}
    assert {"title", "question", "method", "assumptions", "source"} <= notes.keys()
    assert notes.get("errs", {}).keys() <= outputs
    assert "others" in notes or {output for output in outputs if "pressure" in output} <= notes["errs"].keys()


@pytest.mark.parametrize(
    ("value", "shown"),
    [(999.96, "1000"), (12345.6, "12346"), (-0.0, "0"), (7.23e-5, "7.230e-05"), (math.nan, "–"), (np.int8(3), "3")],
)
def test_a_number_keeps_four_figures(value, shown):
    assert words.number(value) == shown


def test_what_is_no_whole_result_is_refused(tmp_path):
    cube = jt.sweep("roof_arch", ARCH)
    for given, message in (
        (cube.height, "not a DataArray"),
        (cube[["height"]], "Keep the flags"),
        (cube.drop_attrs(), "lost its attributes"),
        ([], "no result"),
        (tmp_path / "none.nc", "no such file"),
    ):
        with pytest.raises(jt.InputError, match=message):
            jt.report(given, tmp_path / "r.html")
    assert not list(tmp_path.iterdir())
