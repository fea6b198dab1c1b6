import collections

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import xarray as xr

import jaxtunnel as jt
from jaxtunnel.engine import compiling
from jaxtunnel.engine.kernel import Kernel
from jaxtunnel.problem.grid import Column, Grid

ROCK = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa", "sigma_t": 100, "unit_weight": 25}


def height(B=0.7, sigma_t=100, unit_weight=25):
    return (1 + B) * sigma_t / (B * unit_weight)


def test_lists_cross_and_data_arrays_zip():
    boreholes = {"borehole": ("case", ["north", "south"])}
    pairs = {name: xr.DataArray(v, boreholes, "case") for name, v in {"B": [0.6, 0.9], "unit_weight": [20, 27]}.items()}
    cube = jt.sweep("roof_arch", ROCK | pairs | {"sigma_t": np.linspace(10, 200, 7)}, batch_size=4)
    assert cube.height.dims == ("case", "sigma_t")
    np.testing.assert_allclose(cube.height, height(cube.B, cube.sigma_t, cube.unit_weight))
    assert cube.borehole.values.tolist() == ["north", "south"]
    assert (cube.sigma_ci, cube.support) == (1e4, 0)


@pytest.mark.parametrize("seed", range(20))
def test_any_run_of_cases_is_looked_up_and_boxed_correctly(seed):
    rng = np.random.default_rng(seed)
    grid = Grid(dict(zip("abcd", rng.integers(1, 6, 4).tolist(), strict=True)))
    start, stop = sorted(rng.choice(grid.size + 1, 2, replace=False).tolist())
    numbers = np.arange(grid.size).reshape(grid.shape)
    taken = grid.take({"n": Column(grid.dims[::-1], numbers.T)}, start, stop)["n"]
    boxed = np.concatenate([numbers[box].ravel() for box, _ in grid.slabs(start, stop)])
    assert taken.tolist() == boxed.tolist() == list(range(start, stop))


def test_gradients_are_total_derivatives_through_formulas():
    parameters = ROCK | {"sigma_ci": [1e4, 2e4], "sigma_t": {"formula": "sigma_ci / 100"}}
    cube = jt.sweep("roof_arch", parameters, gradients=["sigma_ci", "support"], outputs=["height"])
    assert set(cube) == {"height", "status", "regime", "d_height_d_sigma_ci", "d_height_d_support"}
    np.testing.assert_allclose(cube.d_height_d_sigma_ci, height(sigma_t=0.01))
    assert cube.d_height_d_support.units == "m/kPa"
    assert cube.sigma_t.values.tolist() == [100, 200]


def test_a_users_function_takes_words_as_options_and_is_traced_once_for_each():
    traces = collections.Counter()

    def function(x, shape, scale=2.0):
        traces[shape] += 1
        return collections.namedtuple("Result", "y")(scale * (jnp.arctan(x) if shape == "flat" else x**2))

    x = np.linspace(0, 3, 50_001)
    cube = jt.sweep(function, {"x": x, "shape": ["flat", "steep"]})
    np.testing.assert_allclose(cube.y, 2 * np.c_[np.arctan(x), x**2], rtol=1e-14)
    assert traces["steep"] == 1


def test_a_change_inside_a_users_function_is_not_hidden_by_a_cache():
    factor = [2.0]

    def function(x):
        return {"y": factor[0] * x}

    assert jt.sweep(function, {"x": 1}).y == 2
    factor[0] = 3.0
    assert jt.sweep(function, {"x": 1}).y == 3


def test_precision_is_the_sweeps_own():
    with jax.enable_x64(False):
        assert jt.sweep("roof_arch", ROCK).height.item() == pytest.approx(height(), rel=1e-14)
    single = jt.sweep("roof_arch", ROCK, precision="float32")
    assert (single.height.dtype, single.precision) == (np.float32, "float32")


def test_a_bad_case_is_flagged_beside_good_ones():
    cube = jt.sweep("roof_arch", ROCK | {"x": [50, -50, 100], "sigma_t": {"formula": "x"}}, gradients=["B"])
    assert cube.status.values.tolist() == [0, 1, 0]
    assert np.isfinite(cube.d_height_d_B).values.tolist() == [True, False, True]


def test_a_caution_is_raised_once():
    with pytest.warns(jt.CautionWarning, match="GSI enters") as caught:
        jt.sweep(
            "roof_arch", {"sigma_ci": 1e4, "mi": 5, "gsi": np.linspace(30, 60, 99), "unit_weight": 25}, batch_size=4
        )
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"unit_wieght": 25}, "Did you mean 'unit_weight'"),
        ({"unit_weight": None}, "missing unit_weight"),
        ({"B": [0.5, 1.5]}, r"B = 1.5 \(value 2 of 2\) is out of range"),
        ({"B": float("nan")}, "out of range"),
        ({"B": {"formula": "3 / 2"}}, "out of range"),
        ({"B": True}, "not a number"),
        ({"sigma_ci": "10 m"}, "wrong kind of unit"),
        ({"sigma_ci": "10 MPx"}, "unknown unit"),
        ({"A": []}, "empty"),
        ({"A": [[1, 2], [3]]}, "not a number"),
        ({"A": np.ones((2, 2))}, "DataArray"),
        ({"A": {"start": 1, "stop": 2}}, "missing num"),
        ({"A": {"start": 1, "stop": 2, "num": 0}}, "whole number"),
        ({"A": {"formula": "__import__('os')"}}, "unknown function"),
        ({"A": {"formula": "B.real"}}, "only numbers"),
        ({"A": {"formula": "B ^ 2"}}, r"\*\*"),
        ({"A": {"formula": "-" * 500 + "1"}}, "nesting"),
        ({"A": {"formula": "(" * 500 + "1" + ")" * 500}}, "nesting"),
        ({"A": {"formula": "sigma_c / 1e5"}}, "Did you mean 'sigma_ci'"),
        ({"A": {"formula": "B"}, "B": {"formula": "A"}}, "circle"),
        ({"A": xr.DataArray([1, 2], dims="k"), "B": xr.DataArray([1, 1, 1], dims="k")}, "equally long"),
        ({"A": xr.DataArray([1, 2], {"k": [0, 1]}), "B": xr.DataArray([1, 1], {"k": [1, 0]})}, "Align"),
        ({"A": {"distribution": "normal", "mean": 1, "std": 0.1}}, "how many samples"),
        ({name: {"start": 0.1, "stop": 1, "num": 10**7} for name in "AB"}, "limit"),
        ({name: {"start": 0.1, "stop": 1, "num": 5 * 10**5} for name in "AB"}, "TB of memory"),
    ],
)
def test_bad_input_is_refused_with_its_cause(changes, message):
    with pytest.raises(jt.InputError, match=message):
        jt.sweep("roof_arch", ROCK | changes)


def test_a_batch_is_halved_when_memory_runs_out(monkeypatch):
    run, tried = Kernel._run, []

    def scarce(self, rows, count, choices, batch):
        tried.append(batch)
        if batch > 4:
            raise jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: out of memory")
        return run(self, rows, count, choices, batch)

    monkeypatch.setattr(Kernel, "_run", scarce)
    cube = jt.sweep("roof_arch", ROCK | {"sigma_t": np.arange(1.0, 11)}, batch_size=16)
    assert tried == [16, 8, 4]
    np.testing.assert_allclose(cube.height, height(sigma_t=cube.sigma_t))


def test_the_cache_is_used_and_survives_damage_and_upgrades(monkeypatch, tmp_path):
    monkeypatch.setenv("JAXTUNNEL_CACHE", str(tmp_path))
    compiled, compile_brief = [], compiling.compile_brief
    monkeypatch.setattr(compiling, "compile_brief", lambda lowered: compiled.append(1) or compile_brief(lowered))

    def compiles_in_a_new_process():
        monkeypatch.setattr(compiling, "_loaded", {})
        compiled.clear()
        assert jt.sweep("roof_arch", ROCK).height == pytest.approx(height())
        return len(compiled)

    assert [compiles_in_a_new_process() for _ in range(2)] == [1, 0]
    (entry,) = tmp_path.glob("*.kernel")
    entry.write_bytes(entry.read_bytes()[:-10] + bytes(10))
    assert compiles_in_a_new_process() == 1
    monkeypatch.setattr(compiling, "code_version", lambda: "another JAX")
    assert compiles_in_a_new_process() == 1


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_tuned_compilation_keeps_every_function_right(dtype):
    x = np.linspace(0.01, 0.99, 512, dtype=dtype)
    groups = ["sqrt exp log log10 log1p expm1 sin cos tan tanh sinh cbrt", "arcsin arccos", "arctan"]
    for names in map(str.split, groups):
        function = jax.jit(lambda x, names=names: [x**x, *(getattr(jnp, name)(x) for name in names)])
        found = compiling.compile_tuned(function.lower(x))(x)
        expected = [x**x, *(getattr(np, name)(x) for name in names)]
        np.testing.assert_allclose(found, expected, rtol=50 * np.finfo(dtype).eps)


def test_a_new_formula_does_not_compile_the_model_again(monkeypatch):
    monkeypatch.setattr(compiling, "_loaded", {})
    for formula in ("2 * unit_weight", "3 * unit_weight"):
        jt.sweep("roof_arch", ROCK | {"sigma_t": {"formula": formula}})
    with_formulas = set(compiling._loaded)
    jt.sweep("roof_arch", ROCK)
    assert set(compiling._loaded) == with_formulas


def test_kernels_are_unloaded_before_the_process_runs_out_of_memory_maps(monkeypatch):
    monkeypatch.setattr(compiling, "_loaded", {})
    monkeypatch.setattr(compiling, "_memory_maps", lambda: 20_000 * len(compiling._loaded))
    for power in range(4):
        assert jt.sweep(lambda x: {"y": x**power}, {"x": 2}).y == 2**power  # noqa: B023
    assert len(compiling._loaded) == 2
