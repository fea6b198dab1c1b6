import matplotlib.pyplot as plt
import numpy as np
import pytest

import jaxtunnel as jt
from peers import cases
from tests.support import solved

ROCK = {"A": [0.3, 0.5], "B": 0.7, "sigma_ci": 1e4, "sigma_t": [0, 50, 100], "unit_weight": 25}


@pytest.fixture(autouse=True)
def closing():
    yield
    plt.close("all")


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize(
    "model",
    ["roof_arch"]
    + [
        pytest.param(name, marks=pytest.mark.slow)
        for name in ("roof_seepage", "roof_settlement", "roof_axisymmetric", "roof_seismic", "roof")
    ],
)
def test_a_section_is_to_scale_and_as_wide_as_its_block(model):
    cube = solved(model, getattr(cases, model)(64))
    width = cube.base_width if model == "roof_seismic" else 2 * cube.base_half_width
    index = int(width.argmax("case"))
    ax = jt.plot.section(cube.isel(case=index))
    (block,) = (patch for patch in ax.patches if patch.get_label() == "block")
    assert np.ptp(block.get_xy()[:, 0]) == pytest.approx(width[index].item(), rel=1e-4)
    assert (ax.get_aspect(), ax.yaxis_inverted()) == (1, True)


def test_cases_with_no_value_are_shown_as_what_they_are():
    cube, given = jt.sweep("roof_arch", ROCK), plt.subplots()[1]
    assert jt.plot.heat_map(cube, "height", ax=given) is given
    assert legend(given) == ["unstable"]
    chart = jt.plot.chart(cube, "weight")
    assert (chart.get_xlabel(), chart.get_ylabel()) == ("sigma_t (kPa)", "weight (kN/m)")
    assert legend(chart) == ["A = 0.3", "A = 0.5", "unstable"]
    assert legend(jt.plot.family(cube.sel(A=0.5)))[0] == "sigma_t = 0 kPa (unstable)"


def test_a_label_called_model_does_not_hide_the_model():
    case = jt.sweep("roof_arch", ROCK).isel(A=0, sigma_t=1).assign_coords(model="face")
    assert jt.plot.overview(case).get_title().startswith("roof_arch: deep")


@pytest.mark.slow
def test_a_round_block_is_drawn_in_three_dimensions():
    cube = solved("roof_axisymmetric", cases.roof_axisymmetric(64))
    assert jt.plot.block(cube.isel(case=int(cube.base_half_width.argmax("case")))).name == "3d"


def test_a_cube_is_not_taken_for_a_case():
    with pytest.raises(jt.InputError, match=r"\.sel"):
        jt.plot.section(jt.sweep("roof_arch", ROCK))


SILT = {"diameter": 10, "cover": 12, "unit_weight": 20, "cohesion": 10, "friction_angle": 28, "target_gap": 1}


@pytest.mark.parametrize("picture", ["mechanism", "strength_used", "mesh", "block"])
def test_a_mesh_is_drawn_to_scale_about_its_opening(picture):
    ax = getattr(jt.plot, picture)(jt.sweep("section", SILT | {"water_table": 3}))
    ax.figure.canvas.draw()
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    assert ax.get_aspect() == 1
    assert 5 < right == -left < 40
    assert top < 12 < 22 < bottom < 50


@pytest.mark.parametrize("picture", ["mechanism", "strength_used", "mesh"])
def test_a_heading_and_its_face_are_drawn_to_one_scale(picture):
    clay = {"diameter": 7, "cover": 8, "unit_weight": 18, "cohesion": 30, "friction_angle": 0, "elements": 150}
    ax = getattr(jt.plot, picture)(jt.sweep("heading", clay))
    ax.figure.canvas.draw()
    (front,) = ax.child_axes
    along, across = (np.diff(panel.transData.transform([(0, 8), (1, 9)]), axis=0) for panel in (ax, front))
    np.testing.assert_allclose(along, across, rtol=1e-6)
    assert along[0, 0] == pytest.approx(-along[0, 1])
    assert front.collections


@pytest.mark.slow
def test_a_heading_has_the_block_of_face_over_it():
    sand = {"diameter": 10, "cover": 15, "unit_weight": 20, "cohesion": 0, "friction_angle": 30}
    ax = jt.plot.strength_used(jt.sweep("heading", sand | {"kh": 0.01, "elements": 150}))
    (block,) = (line for line in ax.lines if line.get_label() == "the block of face")
    assert 1 < block.get_xdata().max() < 5
    assert block.get_ydata().max() == pytest.approx(25, abs=0.1)


def test_a_chart_draws_a_bracket_as_a_band():
    cube = jt.sweep("section", SILT | {"cohesion": [5, 10]})
    band = jt.plot.overview(cube).collections[0].get_paths()[0].vertices[:, 1]
    assert set(band) == {*cube.collapse_pressure.values, *cube.safe_pressure.values}
