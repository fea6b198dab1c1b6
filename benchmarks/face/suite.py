"""`face` against the paper's faceted scheme over its design charts, and against fast marching in layers."""

import time
from collections.abc import Callable, Iterator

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
_MARCHING = {  # rows of the last march, rows in the search, and whether that is thorough
    "one start, coarse": (32, 16, False),
    "four starts, coarse": (32, 16, True),
    "four starts": (64, 24, True),
}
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


def in_layers(count: int = 120) -> Iterator[Figure]:
    """Errors are from the peer's thorough search on a far finer grid. It is timed from rough to as good as ours."""
    given = {name: values[:2048] for name, values in cases.face_in_layers(100_000).items()}
    ours, each = jt.sweep("face", zipped(given)).collapse_pressure.values[:count], sweep_seconds("face", given)
    few = rows({name: values[:count] for name, values in given.items()})
    stress = (given["unit_weight_2"] * given["diameter"])[:count]
    best = np.array([face_marching.solve(row, 256, 40, thorough=True).pressure for row in few])
    for what, settings in _MARCHING.items():
        theirs, baseline = _looped(lambda row, settings=settings: face_marching.solve(row, *settings).pressure, few)
        errors = (np.sqrt(np.nanmean(((found - best) / stress) ** 2)) for found in (ours, theirs))
        detail = "{} against {}; rms errors {:.4f} and {:.4f} γD".format(duration(each), duration(baseline), *errors)
        yield Figure("`face` in three wet layers", f"fast marching, {what}, for each core", baseline / each, detail)


def _looped(solve: Callable[[dict[str, float]], float], few: list[dict[str, float]]) -> tuple[np.ndarray, float]:
    """A peer's answers, and its mean time when each case is given the lesser of two."""
    answers, times = [], []
    for row in few:
        times.append(seconds(lambda row=row: answers.append(solve(row)), repeats=2, warm_up=False))
    return np.array(answers[::2]), float(np.mean(times))


def one_core() -> Iterator[Figure]:
    yield from in_layers()
    few, against = _first(20), "the faceted scheme, for each core"
    sigma_t = np.asarray(HoekBrown.of_rock_mass(few["sigma_ci"], few["mi"], few["gsi"], 0).sigma_t)
    schemes = [_looped(lambda row, n=n: faceted.solve(**row, linear=n), rows(few)) for n in (False, True)]
    for name, mechanism in {"free": Free(), "linear": Fan(2), "uniform": Fan(1)}.items():
        (theirs, baseline), start = schemes[name != "uniform"], time.perf_counter()
        ours = jt.sweep("face", zipped(CASES) | {"mechanism": name}).collapse_pressure.values[: len(theirs)]
        whole = time.perf_counter() - start
        timings = {"1e6 cases and set-up": whole / COUNT}
        timings |= {} if name == "uniform" else {"with no table": _cold_seconds(mechanism)}
        short = ((ours - theirs) / (ours + sigma_t)).max()
        for what, each in timings.items():
            detail = f"{duration(each)} against {duration(baseline)}, whose bound is up to {short:.0%} lower"
            yield Figure(f"`face`, {name}, {what}", against, baseline / each, detail)
