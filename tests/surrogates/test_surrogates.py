import pickle
import subprocess
import sys
import warnings

import jax
import jax.numpy as jnp
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from tests.engine import host_models
from tests.support import DATA, lognormal, normal, solved, uniform, zipped

SQUARE = {"a": [0, 1], "b": [0, 1]}
ROCK = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa"}
ARCH = {"sigma_t": ["0.05 MPa", "0.2 MPa"], "unit_weight": [18, 28]}  # its height is (1 + B)·sigma_t/(B·unit_weight)
SOLVES = 80


def draws(over, count=2000):
    rng = np.random.default_rng(0)
    return {name: rng.uniform(*bounds, count) for name, bounds in over.items()}


def waves(a, b):
    return {"y": jnp.sin(5 * a) * jnp.exp(b) + b**2}


def quietly(*arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error", jt.CautionWarning)
        return jt.surrogate(*arguments, **keywords)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fit") / "fit.nc"


@pytest.fixture(scope="module")
def arch(path):
    return quietly("roof_arch", ROCK, over=ARCH, outputs=["height"], solves=SOLVES, output=path)


def test_a_fit_has_the_values_the_slopes_and_the_units_of_its_model(arch):
    found = jt.sweep(arch, {"sigma_t": ["0.08 MPa", "0.15 MPa"], "unit_weight": [20, 25]}, gradients=["unit_weight"])
    height = 1.7 / 0.7 * found.sigma_t / found.unit_weight
    np.testing.assert_allclose(found.height, height, rtol=1e-3)
    np.testing.assert_allclose(found.d_height_d_unit_weight, -height / found.unit_weight, rtol=1e-2)
    assert (found.height.units, found.sigma_t.units, arch.error.height.units) == ("m", "kPa", "m")
    assert "no bound" in found.attrs["surrogate"]
    assert found.attrs["surrogate_rms_error_height"] == arch.error.height.sel(statistic="rms") > 0


@pytest.mark.slow
def test_the_error_that_it_reports_is_about_that_on_fresh_cases():
    def rough(a, b):
        return {"y": waves(a, b)["y"] + 0.02 * jax.lax.stop_gradient(jnp.sin(1e5 * (a + 2 * b)))}

    fast, fresh = quietly(rough, over=SQUARE, solves=SOLVES), draws(SQUARE)
    errors = solved(fast, fresh).y.values - rough(**fresh)["y"]
    assert 0.5 < fast.error.y.sel(statistic="rms") / np.sqrt(np.mean(errors**2)) < 2


def test_it_never_extrapolates(arch):
    found = jt.sweep(arch, {"sigma_t": [49.9, 50, 200, 200.1], "unit_weight": 20})
    assert found.status.values.tolist() == [1, 0, 0, 1]
    assert np.isnan(found.height).values.tolist() == [True, False, False, True]
    assert "sigma_t 50 to 200 kPa" in found.attrs["broken_requirements"]


@pytest.mark.slow
@pytest.mark.parametrize("size", [0.2, 2])
def test_a_jump_is_cautioned_and_so_is_every_run_that_reads_it(size):
    def stepped(a, b):
        return {"y": waves(a, b)["y"] + size * (a + b > 0.9), "smooth": a * b}

    with pytest.warns(jt.CautionWarning, match="fits y poorly.*seems to jump"):
        fast = jt.surrogate(stepped, over=SQUARE, solves=SOLVES)
    assert "fits y poorly" in jt.sweep(fast, {"a": 0.5, "b": 0.5}).attrs["cautions"]
    assert "cautions" not in jt.sweep(fast, {"a": 0.5, "b": 0.5}, outputs=["smooth"]).attrs


@pytest.mark.slow
def test_too_few_solves_are_cautioned():
    with pytest.warns(jt.CautionWarning, match="poorly"):
        jt.surrogate(lambda a, b: {"y": jnp.sin(40 * a) * jnp.cos(30 * b)}, over=SQUARE, solves=SOLVES)


def test_the_region_of_flagged_solves_has_no_value():
    def cut(a, b):
        y = waves(a, b)["y"]
        return {"y": y, "part": jnp.where(b < 0.3, jnp.nan, y), "one": 1.0, "status": jnp.where(a > 0.7, 2, 0)}

    with pytest.warns(jt.CautionWarning, match="solves gave no value"):
        fast = jt.surrogate(cut, over=SQUARE, solves=SOLVES)
    found = solved(fast, draws(SQUARE))
    assert fast.error.attrs["flagged_solves"] == (fast.solves.a > 0.7).sum() > 0
    assert (found.status[found.a > 0.71] == jt.Status.INVALID_INPUT).all()
    assert found.part[found.b < 0.28].isnull().all()
    clear = found.isel(case=(found.a < 0.5) & (found.b > 0.55))
    for name, expected in {"y": waves(clear.a.values, clear.b.values)["y"], "one": 1}.items():
        np.testing.assert_allclose(clear[name], expected, atol=0.01)
    assert clear.part.notnull().all()
    assert "part does not exist" in found.attrs["cautions"]


@pytest.mark.slow
def test_form_solves_the_true_model_at_the_design_point(arch):
    given = {"sigma_t": lognormal(100, 15), "unit_weight": lognormal(23, 1), "limit": [14, 16]}
    found = jt.reliability(arch, given, failure="height > limit")
    variances = np.log1p(np.array([15 / 100, 1 / 23]) ** 2)
    exact = (np.log(found.limit * 0.7 / 1.7 * 23 / 100) + (variances[0] - variances[1]) / 2) / variances.sum() ** 0.5
    np.testing.assert_allclose(found.reliability_index, exact, atol=0.01)
    np.testing.assert_allclose(found.corrected_reliability_index, exact, atol=1e-4)
    sigma_t, unit_weight = found.design_point.T.values
    np.testing.assert_allclose(found.true_height, 1.7 / 0.7 * sigma_t / unit_weight)
    np.testing.assert_allclose(found.surrogate_error_height, found.limit - found.true_height, atol=1e-5)


@pytest.mark.slow
def test_form_warns_of_a_feature_that_the_solves_missed():
    def dented(a, b):
        return {"y": a + b + 0.2 * jnp.exp(-((a - 0.7) ** 2 + (b - 0.7) ** 2) / 1e-4)}

    fast, given = quietly(dented, over=SQUARE, solves=SOLVES), {"a": normal(0.5, 0.1), "b": normal(0.5, 0.1)}
    with pytest.warns(jt.CautionWarning, match="true model moves the reliability index"):
        found = jt.reliability(fast, given, failure="y > 1.4")
    assert found.corrected_reliability_index == pytest.approx(0.2 / 0.02**0.5, abs=0.01)


@pytest.mark.slow
def test_a_file_gives_the_same_numbers_in_a_new_process_and_a_pickle_does(arch, path):
    case = {"sigma_t": 77, "unit_weight": 21}
    code = f"import jaxtunnel as jt; print(jt.sweep(jt.load_surrogate({str(path)!r}), {case}).height.item())"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    for fast in (arch, pickle.loads(pickle.dumps(arch))):
        assert jt.sweep(fast, case).height.item() == float(printed)
    with xr.open_dataset(path) as stored:
        np.testing.assert_allclose(stored.height, 1.7 / 0.7 * stored.sigma_t / stored.unit_weight)


def test_a_file_of_the_first_form_still_opens():
    fast = jt.load_surrogate(DATA / "surrogate_1" / "fit.nc")
    found = jt.reliability(fast, {"sigma_t": lognormal(100, 15), "unit_weight": 20}, failure="height > 16")
    assert found.design_point.item() == pytest.approx(16 * 20 * 0.7 / 1.7, rel=1e-3)
    assert found.true_height.item() == pytest.approx(16, rel=1e-3)


def test_only_a_surrogates_file_loads():
    with pytest.raises(jt.InputError, match=r"result\.nc: it is a result, and no surrogate"):
        jt.load_surrogate(DATA / "format_1" / "result.nc")


def test_the_picture_has_every_solve(arch):
    axes = jt.plot.fit(arch)
    assert len(axes.collections[0].get_offsets()) == SOLVES
    assert axes.get_xlabel() == "true height (m)"
    plt.close(axes.figure)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"over": {"sigma_t": [100, 50], "unit_weight": [18, 28]}}, "must rise"),
        ({"over": ARCH | {"unit_weight": [0, 28]}}, "unit_weight = 0 .* out of range"),
        ({"over": ARCH | {"B": [0.5, 1]}}, "B is both"),
        ({"over": ARCH | {"unit_wieght": [1, 2]}}, "Did you mean"),
        ({"parameters": ROCK | {"A": [0.4, 0.5]}}, "A has more than one value"),
        ({"parameters": ROCK | {"A": uniform(0.4, 0.5)}}, "A has more than one value"),
        ({"solves": 3}, "solves"),
        ({"outputs": ["status"]}, "real output"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(jt.InputError, match=message):
        jt.surrogate("roof_arch", **{"parameters": ROCK, "over": ARCH} | change)


@pytest.mark.slow
def test_a_costly_model_is_solved_once_for_each_point_and_checked_at_a_few(tmp_path):
    log = tmp_path / "log"
    fast = quietly(host_models.model(log), over={"a": [0.5, 1.5], "b": [0, 1]}, solves=SOLVES)
    given = {"a": normal(1, 0.1), "b": normal(0.5, 0.1), "limit": np.linspace(0.7, 0.9, 30)}
    found = jt.reliability(fast, given, failure="y > limit")
    assert len(log.read_text().splitlines()) == SOLVES + 8 == SOLVES + found.true_y.count()
    assert found.true_y[0].notnull()  # the least reliable


@pytest.mark.slow
def test_sobol_indices_and_the_reliability_index_are_those_of_the_model_itself():
    fixed = {"rise": 0, "c0": 10, "sigma_t": 30}
    over = {"span": [4, 12], "cover": [4, 20], "m": [1.05, 1.6], "unit_weight": [17, 23], "surcharge": [0, 50]}
    fast = jt.surrogate("roof", fixed, over=over, outputs=["collapse_pressure"])
    spread = {name: uniform(*bounds) for name, bounds in over.items()}
    ours, true = (jt.sensitivity(*both, samples=2**13) for both in ((fast, spread), ("roof", fixed | spread)))
    np.testing.assert_allclose(ours[["S1", "ST"]].to_array(), true[["S1", "ST"]].to_array(), atol=0.02)
    given = {"span": 8, "cover": 12, "m": normal(1.3, 0.05), "unit_weight": normal(20, 0.6), "surcharge": normal(25, 5)}
    given |= zipped({"support": np.array([150.0, 160, 170])})
    ours, true = (
        jt.reliability(*both, failure="collapse_pressure > support")
        for both in ((fast, given), ("roof", fixed | given))
    )
    assert (true.status == jt.Status.OK).all()
    np.testing.assert_allclose(ours.reliability_index, true.reliability_index, atol=0.05)
