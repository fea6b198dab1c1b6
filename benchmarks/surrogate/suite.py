"""A surrogate of `section`: its error on fresh cases, beside the error that it reports and that of other forms."""

import time
from collections.abc import Iterator

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr

import jaxtunnel as jt
from benchmarks.harness import Figure, duration, seconds
from benchmarks.surrogate import rivals
from jaxtunnel.surrogates.model import Surrogate
from jaxtunnel.surrogates.record import Record

OVER = {
    "diameter": [6, 14],
    "cover": [8, 30],
    "cohesion": [2, 30],
    "friction_angle": [20, 38],
    "unit_weight": [17, 22],
    "surcharge": [0, 50],
}
_SPREAD = {name: {"distribution": "uniform", "low": low, "high": high} for name, (low, high) in OVER.items()}
_FORMS = rivals.gradient_kriging, rivals.sparse_polynomial, rivals.plain_kriging, rivals.scipy_splines
_OUTPUT = "safe_pressure"
_TIMED_SOLVES = 6


def one_core() -> Iterator[Figure]:
    """It solves 260 cases, which takes about a quarter of an hour."""
    fast = jt.surrogate("section", over=OVER, solves=200)
    yield from accuracy(fast, jt.sweep("section", _SPREAD, samples=60, method="latin_hypercube", seed=7))
    yield from harder_shapes(Record.read(fast.solves).box.points(fast.solves))
    yield speed(fast)


def accuracy(fast: Surrogate, fresh: xr.Dataset) -> Iterator[Figure]:
    true, box = fresh[_OUTPUT].values, Record.read(fast.solves).box

    def rms(fitted: np.ndarray) -> float:
        return float(np.sqrt(np.mean((fitted - true) ** 2)))

    fitted = jt.sweep(fast, {name: xr.DataArray(fresh[name].values, dims="case") for name in OVER})[_OUTPUT].values
    reported, largest = fast.error[_OUTPUT].values
    detail = f"{rms(fitted):.2f} kPa rms and {np.abs(fitted - true).max():.2f} at most, of a mean of {true.mean():.1f}"
    yield Figure(
        "surrogate's rms error, in per cent", "the mean of fresh solves", 100 * rms(fitted) / true.mean(), detail
    )
    detail = f"{reported:.2f} kPa rms and {largest:.2f} at most"
    yield Figure("the error that it reports", "that on fresh solves", reported / rms(fitted), detail)
    points, data = box.points(fast.solves), box.data(fast.solves, _OUTPUT)
    for form in _FORMS:
        errors = [rms(form(points[:count], data[:count], box.points(fresh))) for count in (32, 64, len(points))]
        detail = f"{errors[0]:.2f} kPa from 32 solves, and {errors[1]:.2f} from 64"
        yield Figure(f"rms error of {form.__name__.replace('_', ' ')}, in kPa", "fresh solves", errors[-1], detail)


def kink(x: jax.Array) -> jax.Array:
    """As where one mechanism takes over from another."""
    return jnp.maximum(x[0] + x[1] * x[2], 0.5 + 0.5 * x[3]) + 0.1 * x[4]


def waves(x: jax.Array) -> jax.Array:
    """After Ishigami and Homma."""
    return jnp.sin(6.28 * x[0]) * (1 + 0.1 * (6.28 * x[2] - 3.14) ** 4) + 7 * jnp.sin(6.28 * x[1]) ** 2


def harder_shapes(points: np.ndarray) -> Iterator[Figure]:
    fresh = np.random.default_rng(0).random((1000, points.shape[1]))
    for shape in (kink, waves):
        data, true = np.column_stack(jax.vmap(jax.value_and_grad(shape))(points)), jax.vmap(shape)(fresh)
        ours, theirs = (float(np.sqrt(np.mean((form(points, data, fresh) - true) ** 2))) for form in _FORMS[:2])
        detail = f"{theirs:.2g} against {ours:.2g} rms"
        yield Figure(f"error of a sparse polynomial on {shape.__name__}", "gradient kriging", theirs / ours, detail)


def speed(fast: Surrogate) -> Figure:
    jt.sweep("section", _SPREAD | {"target_gap": 1}, samples=1)  # compiles, and starts the worker
    begun = time.perf_counter()
    jt.sweep("section", _SPREAD | {"target_gap": 0.02}, samples=_TIMED_SOLVES, method="latin_hypercube", seed=8)
    solve = (time.perf_counter() - begun) / _TIMED_SOLVES
    grid = {name: np.linspace(*bounds, 10) for name, bounds in OVER.items()}
    case = seconds(lambda: jt.sweep(fast, grid, outputs=[_OUTPUT])) / 10 ** len(OVER)
    return Figure(
        "surrogate, in a sweep of 1e6",
        "a solve of `section`",
        solve / case,
        f"{duration(case)} against {duration(solve)}",
    )
