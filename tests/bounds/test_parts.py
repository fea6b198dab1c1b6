"""The mesh, the seepage field and the envelopes, each against something known."""

import numpy as np
import pytest

from jaxtunnel.bounds import bernstein, seams, strength
from jaxtunnel.bounds.body import Body, Boundary
from jaxtunnel.bounds.bracket import Limit
from jaxtunnel.bounds.closing import closed
from jaxtunnel.ground import envelopes
from jaxtunnel.mechanisms.section.meshing import first_mesh
from peers.sections import awkward
from tests.bounds.sites import SILT, body_of, site_of


@pytest.mark.parametrize("case", awkward(60, seed=1), ids=range(60))
def test_a_mesh_fills_the_ground_follows_every_level_and_keeps_to_the_outline(case):
    site = site_of(case)
    body, opening = body_of(site), site.opening
    edges = np.random.default_rng(0).choice(len(body.boundary), 100)
    for mesh in (body.mesh, seams.split(body.mesh, edges)[0]):
        assert mesh.areas.min() > 0
        hole = case["span"] / 2 * (np.pi / 4 * (case["rise"] + case["invert_depth"]) + case["wall_height"])
        assert mesh.points.max() ** 2 - mesh.areas.sum() == pytest.approx(hole, rel=5e-3)
        depths = mesh.corners[..., 1, None]
        assert not ((depths.min(axis=1) < site.ground.levels) & (depths.max(axis=1) > site.ground.levels)).any()
    present = [
        number for number in range(1, 5) if f"unit_weight_{number}" in case and case.get(f"thickness_{number}", 1)
    ]
    assert np.unique(body.layer + 1).tolist() == present
    on_opening = body.mesh.points[body.mesh.edges.nodes[body.edges_on(Boundary.OPENING)]]
    assert np.linalg.norm(np.diff(on_opening, axis=1), axis=-1).sum() <= opening.span + opening.height + 1e-9
    assert site.outline(0.02).nearest(opening.at(np.linspace(0, 3, 3001))).distance.max() < 1e-3 * case["span"]


@pytest.mark.parametrize(("cover", "table"), [(15, 2), (3, 0), (40, 10), (12, -6)])
def test_seepage_to_a_circle_matches_the_series_in_bipolar_coordinates(cover, table):
    site = site_of(SILT | {"cover": cover, "water_table": table, "drawdown": 1})
    body = Body.of(first_mesh(site, site.outline(0.01)), site.ground)
    x, y = body.mesh.at(bernstein.places(2))[body.wet].transpose(2, 0, 1) - np.array([0, max(table, 0)])[:, None, None]
    axis = cover + 5 - max(table, 0)
    focus, wall, n = np.sqrt(axis**2 - 25), np.arccosh(axis / 5), np.arange(1, 40)[:, None, None]
    bipolar = np.log((y + focus + 1j * x) / (y - focus + 1j * x))
    waves = np.exp(-n * wall) * np.cos(n * bipolar.imag) * np.sinh(n * bipolar.real) / np.sinh(n * wall)
    exact = (focus + max(-table, 0)) * bipolar.real / wall + 2 * focus * waves.sum(axis=0)
    found = body.head_loss[body.wet] @ bernstein.basis(2, bernstein.places(2)).T
    np.testing.assert_allclose(found, exact, atol=2.5e-3 * (axis - min(table, 0)))


@pytest.mark.parametrize(
    "ground",
    [
        {"sigma_ci": 5e3, "mi": 10, "gsi": 25},
        {"sigma_ci": 5e3, "mi": 10, "gsi": 25, "strength_factor": 1.4},
        {"A": 0.5, "B": 0.7, "sigma_ci": 1e3, "sigma_t": 20},
        {"c0": 30, "m": 2.6, "sigma_t": 40},
    ],
)
def test_chords_lie_inside_a_curved_envelope_and_tangents_outside(ground):
    (own,) = site_of({"diameter": 10, "cover": 10, "unit_weight": 20} | ground).ground.strengths
    if "gsi" in ground:
        exact = envelopes.HoekBrown.of_rock_mass(5e3, 10.0, 25.0, 0.0).weakened(ground.get("strength_factor", 1))
    else:
        exact = (envelopes.PowerLaw.of_rock if "A" in ground else envelopes.PowerLaw.of_soil)(**ground)
    excess, shear, _ = map(np.asarray, exact.tangent(np.geomspace(1e-16, 1e5, 100_000)))
    centres, knots = np.geomspace(0.5, 3e3, 40), np.geomspace(1, 1e3, 12)
    largest = np.hypot(centres[:, None] - excess, shear).min(axis=1)  # the distance to the envelope
    np.testing.assert_allclose(own.radius(centres, 0 * centres), largest, rtol=1e-4)
    inner, outer = (lines.at(centres[:, None]).min(axis=1) for lines in (own.inside(knots), own.outside(knots)))
    assert (inner <= largest * (1 + 1e-6)).all()
    assert (outer >= largest * (1 - 1e-6)).all()
    assert (outer / inner)[(centres > 1) & (centres < 1e3)].max() < 1.04


def test_a_cut_off_caps_the_least_principal_stress():
    clay = strength.Strength(strength.Straight(50, 0, 2), tension_cutoff=10)
    np.testing.assert_allclose(clay.radius(np.array([-10.0, 20, 200]), np.full(3, 5)), [0, 30, 60])


def test_a_box_that_props_the_ground_up_is_enlarged():
    site = site_of(SILT | {"cover": 20, "cohesion": 60, "friction_angle": 0})
    found = closed(
        lambda by: first_mesh(site, site.outline(0.02), 0.25 * by), site.ground, site.goal(Limit.COLLAPSE, 0.04)
    )
    assert found.body.mesh.points.max() > 3 * 30
    assert 0.96 * 265.09 < found.flowing.pressure < 266.04  # the reference case "clay, undrained"
    assert 265.09 < found.standing.pressure < 1.04 * 266.04
