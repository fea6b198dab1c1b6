"""Reports of every kind and size, opened in Chromium. `.ci/run` installs it, and without it they are skipped."""

import os
import shutil

import numpy as np
import pytest
import xarray as xr
from playwright.sync_api import sync_playwright

import jaxtunnel as jt
from tests.reports.pages import HEADER, TYPED, Page, numbers, typed_drive, wedges
from tests.support import ARCH, DATA, ROOT, normal, written

pytestmark = pytest.mark.slow

A4_TEXT_WIDTH = round(175 / 25.4 * 96)  # pixels between the margins
OVERFLOWING = """() => [...document.querySelectorAll("body *:not(wbr)")].filter(element =>
    element.getBoundingClientRect().right > document.documentElement.clientWidth + 0.5
    || element.clientWidth && element.scrollWidth > element.clientWidth + 1
).map(element => element.outerHTML.slice(0, 100)).slice(0, 5)"""
FACE = "The face pressure at the crown"


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        (pytest.fail if os.environ.get("JAXTUNNEL_NEEDS_BROWSER") else pytest.skip)("chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


def opened(browser, path):
    """Checks a report on a telephone, on a desktop and on paper, and returns the text that the browser shows."""
    tab, faults, requests = browser.new_page(offline=True), [], []
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        tab.on(event, lambda fault: faults.append(str(fault)))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(path.as_uri())
    widths = tab.evaluate("[...document.images].map(image => image.naturalWidth)")
    for media, width in (("screen", 400), ("screen", 1200), ("print", A4_TEXT_WIDTH)):
        tab.emulate_media(media=media)
        tab.set_viewport_size({"width": width, "height": 900})
        assert tab.evaluate(OVERFLOWING) == [], (media, width)
    text = tab.inner_text("body")
    tab.close()
    assert faults == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert min(widths) > 300
    assert "No picture." not in text
    assert path.stat().st_size < 5e6
    return text


def test_the_check_itself_sees_an_overflow(browser, tmp_path):
    (tmp_path / "wide.html").write_text('<p style="width: 500px">wide</p>')
    with pytest.raises(AssertionError, match="'screen', 400"):
        opened(browser, tmp_path / "wide.html")


def test_markup_is_shown_and_not_run(browser, tmp_path):
    text = opened(browser, typed_drive(tmp_path))
    assert all(text.count(typed) > 3 for typed in TYPED)


def test_long_words_and_many_columns_wrap(browser, tmp_path):
    word, extra = "W" * 90, range(9)
    lines = [f"{HEADER},{','.join(f'Remark{word}{i}' for i in extra)}"]
    lines += [f"{123456.789 + row},{word}{row},15,2,18,17,{','.join(word for _ in extra)}" for row in range(3)]
    wedges(tmp_path, *lines, output=tmp_path / "r.html", title=word)
    assert word in opened(browser, tmp_path / "r.html")


def test_three_models_on_the_example_agree_with_their_files(browser, tmp_path):
    lines = (ROOT / "sweeps" / "crossing.csv").read_text("utf-8").splitlines()
    floating = lines[-1].replace(",20.0,0,34,", ",5.0,0,34,")
    jt.assess(
        written(tmp_path, *lines[:2], lines[8], lines[11], floating), {"target_gap": 0.1}, output=tmp_path / "r.html"
    )
    assert "No window is left at 1 of 3 sections: 1440 (BH07)" in opened(browser, tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    wedge, face, section = (xr.load_dataset(tmp_path / f"r.{name}.nc") for name in ("face_wedge", "face", "section"))
    for caption, heading, stored in (
        (FACE, "Wedge", wedge.least_crown_pressure),
        (FACE, "Upper limit", wedge.greatest_crown_pressure),
        (FACE, "Block", face.collapse_pressure - 12 * 10 / 2),
        ("The support of the cross-section", "Stands at", section.safe_pressure),
        ("The support of the cross-section", "Falls in below", section.collapse_pressure),
    ):
        np.testing.assert_allclose(numbers(page.column(caption, heading)), stored, 0, 0.05)
    assert page.column(FACE, "Block")[2] == page.column("The support of the cross-section", "Stands at")[2] == "failed"


def test_heading_runs_when_asked_and_comes_to_the_crown(browser, tmp_path):
    clay = {"diameter": 10, "unit_weight": 18, "cohesion": 30, "friction_angle": 0, "support_unit_weight": 12}
    table = written(tmp_path, "Chainage,cover", "100,16")
    jt.assess(table, clay | {"elements": 300}, models="heading", output=tmp_path / "r.html")
    assert "A, by heading" in opened(browser, tmp_path / "r.html")
    at_axis = xr.load_dataset(tmp_path / "r.heading.nc").safe_pressure.item()
    assert (18 * 21 - at_axis) / 30 == pytest.approx(7, abs=1.2)  # Kimura and Mair's stability number at C/D = 1.5
    (shown,) = numbers(Page(tmp_path / "r.html").column(FACE, "Stress field"))
    assert shown == pytest.approx(at_axis - 12 * 10 / 2, abs=0.05)


def test_a_thousand_sections_are_all_listed(browser, tmp_path):
    cover = 12 + 7 * np.sin(np.arange(1000) / 40)
    rows = [f"{5 * i},BH{i},{depth:.2f},{depth - 14:.2f},{8 if i % 97 == 5 else 18},7" for i, depth in enumerate(cover)]
    found = wedges(tmp_path, HEADER, *(row.replace("18,7", "18,17") for row in rows), output=tmp_path / "r.html")
    assert "face_wedge: 11 cases invalid_input" in opened(browser, tmp_path / "r.html")
    shown = numbers(Page(tmp_path / "r.html").column(FACE, "Wedge"))
    np.testing.assert_allclose(shown, found["face_wedge"].least_crown_pressure, 0, 0.05)


def test_a_million_cases_are_summarised(browser, tmp_path):
    grid = {"sigma_t": np.linspace(50, 200, 1000), "unit_weight": np.linspace(15, 25, 1000)}
    jt.sweep("roof_arch", ARCH | grid, output=tmp_path / "r.nc").close()
    jt.report(tmp_path / "r.nc", tmp_path / "r.html")
    assert "The 1,000,000 values" in opened(browser, tmp_path / "r.html")
    row = Page(tmp_path / "r.html").row("The range of each output, and where its ends lie", "height")
    assert (row["Least"], row["Greatest"]) == ("6.000", "40.00")  # 3·sigma_t/unit_weight


def test_every_kind_of_result_goes_into_one_report(browser, tmp_path):
    def beam(load, span):
        return {"moment": load * span**2 / 8}

    random = {"load": normal(50, 5), "span": normal(4, 0.1)}
    fast = jt.surrogate(beam, {}, over={"load": [10, 90], "span": [3, 5]}, solves=16, output=tmp_path / "fit.nc")
    results = [
        jt.sweep("roof_arch", ARCH),
        jt.sweep(beam, random, samples=500),
        jt.sensitivity(beam, random, samples=256),
        jt.reliability(beam, random | {"limit": [120, 130]}, failure="moment > limit", method="monte_carlo"),
        jt.reliability(fast, random, failure="moment > 130"),
        jt.optimize(beam, {"load": 50}, over={"span": [1, 9]}, target={"moment": [100, 225]}),
        tmp_path / "fit.nc",
        DATA / "format_1" / "result.nc",
    ]
    jt.report(results, tmp_path / "r.html")
    text = opened(browser, tmp_path / "r.html")
    assert text.count("Question.") == len(results)
    assert "span: from 4.000 to 6.000" in text
    assert "This comes from a surrogate." in text
    assert f"the error is {fast.error.moment.sel(statistic='rms').item():#.4g} rms" in text
