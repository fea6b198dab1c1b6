"""`face` against the paper's faceted scheme, over the range of its design charts."""

import time
from collections.abc import Iterator

import jax
import numpy as np

import jaxtunnel as jt
from benchmarks.cases import rows
from benchmarks.face import faceted
from benchmarks.harness import Figure, duration, floor, seconds, zipped
from jaxtunnel.engine.compiling import compile_tuned
from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.mechanisms.face import search
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan

COUNT = 10**6
_RNG = np.random.default_rng(0)
_RANGES = {"diameter": (6, 12), "unit_weight": (20, 25), "sigma_ci": (1e3, 3e4), "mi": (5, 20), "gsi": (10, 25)}
CASES = {name: _RNG.uniform(*ends, COUNT) for name, ends in _RANGES.items()}
_POINTS = {"free": 80 + 120 + 113, "uniform": 8 * 4 * (4 + 8), "linear": 8 * 4 * (4 + 8)}  # of the checked block


def _first(count: int) -> dict[str, np.ndarray]:
    return {name: values[:count] for name, values in CASES.items()}


def _cold_seconds(mechanism: Free | Fan) -> float:
    """Of the search from its own start, with no table."""

    def solve(case: dict[str, jax.Array]) -> jax.Array:
        rock = HoekBrown.of_rock_mass(case["sigma_ci"], case["mi"], case["gsi"], 0.0)
        return search.critical(
            mechanism, search.numbers_of(rock, case["diameter"] * case["unit_weight"], False), warm=False
        )

    compiled = compile_tuned(jax.jit(jax.vmap(solve)).lower(_first(256)))
    return seconds(lambda: compiled(_first(256))) / 256


def one_core() -> Iterator[Figure]:
    faceted.solve(**rows(_first(1))[0])
    for name, mechanism in {"free": Free(), "linear": Fan(2), "uniform": Fan(1)}.items():
        start = time.perf_counter()
        theirs = np.array([faceted.solve(**row, linear=name != "uniform") for row in rows(_first(20))])
        baseline, start = (time.perf_counter() - start) / 20, time.perf_counter()
        ours = jt.sweep("face", zipped(_first(20)) | {"mechanism": name}).collapse_pressure.values
        set_up, count = time.perf_counter() - start, COUNT // (5 if name == "free" else 20)
        start = time.perf_counter()
        jt.sweep("face", zipped(_first(count)) | {"mechanism": name})
        each = (time.perf_counter() - start) / count
        total, gain = each + set_up / COUNT, ours - theirs
        detail = (
            f"{duration(each)} a case and {duration(set_up)} of set-up, against {duration(baseline)}; "
            f"ours is higher by {gain.min():.2f} to {gain.max():.2f} kPa"
        )
        against = "the faceted scheme, for each core"
        yield Figure(
            f"`face`, {name}, 1e6 cases", against, baseline / total, detail, 50_000 if name == "free" else 10_000
        )
        if name != "uniform":
            cold = _cold_seconds(mechanism)
            yield Figure(
                f"`face`, {name}, with no table",
                against,
                baseline / cold,
                f"{duration(cold)} against {duration(baseline)}",
                1000,
            )
        counts = {"sin": 1, "div": 1} if name == "uniform" else {"sin": 1, "exp": 1, "log": 1, "sqrt": 2, "div": 4}
        yield floor(f"`face`, {name}", each, {operation: n * _POINTS[name] for operation, n in counts.items()})
