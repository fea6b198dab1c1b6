import jax
import numpy as np
import pytest

import jaxtunnel as jt
from jaxtunnel.mechanisms.face import search
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan
from jaxtunnel.numerics.ascent import ascend
from peers import cases, faceted
from tests.support import DATA, check_gradients, check_reference, reference_cases, solved

ROCK = {"diameter": 10.0, "unit_weight": 24.5, "sigma_ci": 1e3, "mi": 5.0, "gsi": 15.0}
ROCKS = cases.face(20_000)
MB, S = (
    ROCKS["mi"] * np.exp((ROCKS["gsi"] - 100) / (28 - 14 * ROCKS["disturbance"])),
    np.exp((ROCKS["gsi"] - 100) / (9 - 3 * ROCKS["disturbance"])),
)
SIGMA_T, STRESS = S * ROCKS["sigma_ci"] / MB, ROCKS["unit_weight"] * ROCKS["diameter"]


@pytest.fixture(scope="module")
def lifts():
    """The pressure plus σt of random rocks, by each mechanism."""
    return {
        name: solved("face", ROCKS | {"mechanism": name}).collapse_pressure.values + SIGMA_T
        for name in ("free", "linear", "uniform")
    }


@pytest.mark.parametrize("case", reference_cases("face"))
def test_reference_cases(case):
    check_reference("face", case)


def test_random_rocks_converge():
    assert np.isfinite(solved("face", ROCKS).collapse_pressure).mean() >= 0.999


@pytest.mark.slow
def test_random_rocks_converge_and_rank_free_above_linear_above_uniform(lifts):
    assert np.isfinite(lifts["free"]).mean() >= 0.999
    assert np.isfinite(lifts["linear"] + lifts["uniform"]).mean() > 0.98
    assert not (lifts["free"] < lifts["linear"]).any()
    assert not (lifts["linear"] < lifts["uniform"]).any()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "usual", "refined"),
    [("free", Free(), Free(10, 14, 20)), ("linear", Fan(2), Fan(2, 15, 24)), ("uniform", Fan(1), Fan(1, 15, 24))],
)
def test_what_is_ok_is_within_a_hundredth_of_a_refined_run(lifts, name, usual, refined):
    a = 0.5 + (np.exp(-ROCKS["gsi"] / 15) - np.exp(-20 / 3)) / 6
    numbers = np.c_[a, np.log(MB**a * (ROCKS["sigma_ci"] / STRESS) ** (1 - a)), 0 * a]
    ok = np.flatnonzero(np.isfinite(lifts[name]))
    chosen = ok[np.argsort(numbers[ok, 1])][np.geomspace(1, len(ok), 40).astype(int) - 1]  # most of them the weakest
    problem = search.cold(refined)
    climb = jax.jit(lambda starts, n: ascend(lambda x: problem.objective(x, n), starts, 1e-4))
    both, best = jax.jit(lambda n: (problem.starts(n), search.cold(usual).climb(n, 1e-4).point)), None
    for index in chosen[::-1]:  # from its own start, the usual rule's optimum, and that of the next stronger rock
        starts, rough = both(numbers[index])
        tries = [starts, starts.at[0, : len(rough)].set(rough)] + ([starts.at[0].set(best.point)] if best else [])
        best = max((climb(each, numbers[index]) for each in tries), key=lambda found: np.nan_to_num(found.value))
        assert lifts[name][index] == pytest.approx(STRESS[index] * float(best.value), rel=0.01)


@pytest.mark.slow
def test_the_faceted_scheme_reproduces_the_printed_table():
    for mi, sigma_ci, gsi, *printed in np.loadtxt(DATA / "senent2013_table1.csv", delimiter=",", skiprows=2):
        found = [max(faceted.solve(10, 24.5, sigma_ci, mi, gsi, linear=linear), 0) for linear in (False, True)]
        np.testing.assert_allclose(found, printed[:2], atol=0.7)


@pytest.mark.slow
def test_gradients_match_finite_differences_inside_the_table_and_outside_it():
    given = cases.face(12, seed=2) | {"strength_factor": np.geomspace(0.3, 4, 12)}
    check_gradients(
        "face", given, ["collapse_pressure", "centre_height", "centre_setback", "reach", "volume"], 2e-3, 1e-4
    )


@pytest.mark.slow
def test_second_derivatives_match_finite_differences():
    def pressure(x):
        return jt.face(**ROCK | {"gsi": x[0], "strength_factor": x[1]}).collapse_pressure

    both = jax.jit(jax.jacfwd(lambda x: (jax.grad(pressure)(x),) * 2, has_aux=True))
    for x in np.array([[15, 1.2], [40, 3.5]]):  # the second is outside the table, so it is searched for
        differences = [(both(x + step)[1] - both(x - step)[1]) / 2e-3 for step in 1e-3 * np.eye(2)]
        np.testing.assert_allclose(both(x)[0], differences, rtol=1e-3)


@pytest.mark.slow
def test_the_work_equation_peaks_at_the_critical_centre():
    best = jt.sweep("face", ROCK)
    centre = np.array([best.centre_height, best.centre_setback])
    pressure = jax.jit(jax.value_and_grad(lambda centre: jt.face.work_equation(*centre, **ROCK)))
    assert pressure(centre)[0] == pytest.approx(best.collapse_pressure.item(), rel=1e-5)
    off, steps = centre + np.array([2, 1]), 1e-4 * np.eye(2)
    assert pressure(off)[0] < best.collapse_pressure
    np.testing.assert_allclose(
        pressure(off)[1], [(pressure(off + h)[0] - pressure(off - h)[0]) / 2e-4 for h in steps], rtol=1e-4
    )


@pytest.mark.slow
@pytest.mark.parametrize("mechanism", ["free", "linear"])
def test_the_surface_has_the_stated_size(mechanism):
    result, surface = (jt.sweep("face", ROCK | {"mechanism": mechanism}), jt.face.surface(**ROCK, mechanism=mechanism))
    points = np.stack(surface[:3], axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    volume = abs(np.sum(a * np.cross(b, c)) + np.sum(a * np.cross(c, d))) / 6
    np.testing.assert_allclose(
        [surface.y.max() - 5, surface.z.max(), volume], [result.height, result.reach, result.volume], rtol=0.02
    )


@pytest.mark.slow
def test_a_paper_s_block_that_is_taller_than_the_cover_outcrops():
    with pytest.warns(jt.CautionWarning, match="outcrop"):
        result = jt.sweep("face", ROCK | {"gsi": 10, "cover": [5, 8], "mechanism": "linear"})
    assert result.regime.values.tolist() == [jt.Regime.OUTCROP, jt.Regime.DEEP]


@pytest.mark.slow
def test_a_power_law_tends_to_mohr_coulomb_as_it_straightens():
    soil = {
        "c0": 15,
        "m": [1, 1.001, 1.03, 1.1, 1.5, 2.5],
        "sigma_t": 15 / np.tan(np.radians(20)),
        "diameter": 10,
        "unit_weight": 18,
    }
    result = jt.sweep("face", soil)
    assert (result.status == 0).all()
    np.testing.assert_allclose(result.collapse_pressure[:2], 180 * 0.2769 - soil["sigma_t"], atol=0.3)
    assert (np.diff(result.collapse_pressure) > 0).all()
    nearly_straight = jt.sweep("face", soil | {"m": [1, 1.00001, 1.001, 1.01], "sigma_t": np.geomspace(8, 120, 60)})
    assert (nearly_straight.status == 0).all()


@pytest.mark.slow
def test_in_strong_ground_with_a_very_curved_envelope_the_block_shrinks_to_nothing():
    soil = {"m": [1.9, 2, 2.5, 3], "c0": np.geomspace(30, 300, 40), "sigma_t": 40, "diameter": 10, "unit_weight": 18}
    result = jt.sweep("face", soil)
    assert (result.status == 0).all()
    strongest = result.isel(c0=-1).sel(m=[2, 2.5, 3])
    np.testing.assert_array_equal([strongest.collapse_pressure, strongest.volume], [[-40] * 3, [0] * 3])
    assert (strongest.regime == jt.Regime.STABLE).all() and strongest.centre_height.isnull().all()
    falls = -result.collapse_pressure.diff("c0")
    assert (falls > -1e-4).all() and (falls.diff("c0") < 1e-4).all()  # convex, so no real block is dropped on the way

    def outputs(given):
        found = jt.face(**soil | given)
        return found.collapse_pressure + found.height

    slopes = jax.jit(jax.grad(outputs))({"m": 2.5, "c0": 300.0, "sigma_t": 40.0})
    assert slopes == {"m": 0, "c0": 0, "sigma_t": -1}
