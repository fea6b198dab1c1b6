"""`face` against the paper's faceted scheme over its design charts, and against fast marching in layers."""

import time
from collections.abc import Iterator

import jax
import numpy as np

import jaxtunnel as jt
from benchmarks.harness import Figure, duration, seconds, sweep_seconds, zipped
from jaxtunnel.engine.compiling import compile_tuned
from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.mechanisms.face import search
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan
from peers import cases, face_marching, faceted
from peers.cases import rows

COUNT = 10**6
_RNG = np.random.default_rng(0)
_RANGES = {"diameter": (6, 12), "unit_weight": (20, 25), "sigma_ci": (1e3, 3e4), "mi": (5, 20), "gsi": (10, 25)}
CASES = {name: _RNG.uniform(*ends, COUNT) for name, ends in _RANGES.items()}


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


def in_layers(count: int = 40) -> Iterator[Figure]:
    """Errors are from the peer's thorough search on its finest grid."""
    given = cases.face_in_layers(4096)
    ours, each = jt.sweep("face", zipped(given)).collapse_pressure.values[:count], sweep_seconds("face", given)
    few = rows({name: values[:count] for name, values in given.items()})
    stress = (given["unit_weight_2"] * given["diameter"])[:count]
    best = np.array([face_marching.solve(row, 256, 32, thorough=True).pressure for row in few])
    for what, settings in (("one start", (64, 24, False)), ("our starts and trimmed patches", (128, 32, True))):
        start = time.perf_counter()
        theirs = np.array([face_marching.solve(row, *settings).pressure for row in few])
        baseline = (time.perf_counter() - start) / count
        errors = (np.sqrt(np.nanmean(((found - best) / stress) ** 2)) for found in (ours, theirs))
        detail = "{} against {}; rms errors {:.4f} and {:.4f} γD".format(duration(each), duration(baseline), *errors)
        yield Figure("`face` in three wet layers", f"fast marching with {what}, for each core", baseline / each, detail)


def one_core() -> Iterator[Figure]:
    yield from in_layers()
    few, against = _first(20), "the faceted scheme, for each core"
    sigma_t = np.asarray(HoekBrown.of_rock_mass(few["sigma_ci"], few["mi"], few["gsi"], 0).sigma_t)
    faceted.solve(**rows(few)[0])
    for name, mechanism in {"free": Free(), "linear": Fan(2), "uniform": Fan(1)}.items():
        start = time.perf_counter()
        theirs = np.array([faceted.solve(**row, linear=name != "uniform") for row in rows(few)])
        baseline, start = (time.perf_counter() - start) / len(theirs), time.perf_counter()
        ours = jt.sweep("face", zipped(CASES) | {"mechanism": name}).collapse_pressure.values[: len(theirs)]
        whole = time.perf_counter() - start
        timings = {"1e6 cases and set-up": whole / COUNT}
        timings |= {} if name == "uniform" else {"with no table": _cold_seconds(mechanism)}
        short = ((ours - theirs) / (ours + sigma_t)).max()
        for what, each in timings.items():
            detail = f"{duration(each)} against {duration(baseline)}, whose bound is up to {short:.0%} lower"
            yield Figure(f"`face`, {name}, {what}", against, baseline / each, detail)
