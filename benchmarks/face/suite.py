"""`face` against the paper's faceted scheme, over the range of its design charts."""

import time
from collections.abc import Iterator

import jax
import numpy as np

import jaxtunnel as jt
from benchmarks.cases import rows
from benchmarks.face import faceted
from benchmarks.floors import floor
from benchmarks.harness import Figure, duration, seconds, sweep_seconds, zipped
from jaxtunnel.engine.compiling import compile_tuned
from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.mechanisms.face import search
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan

COUNT = 10**6
_REFINEMENT = 4  # brings the faceted scheme within 1% of pressure + σt, the accuracy that `face` states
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


def _baseline(count: int, linear: bool, refinement: int) -> tuple[float, np.ndarray]:
    start = time.perf_counter()
    found = [faceted.solve(**row, linear=linear, refinement=refinement) for row in rows(_first(count))]
    return (time.perf_counter() - start) / count, np.array(found)


def one_core() -> Iterator[Figure]:
    faceted.solve(**rows(_first(1))[0])
    sigma_t = np.asarray(HoekBrown.of_rock_mass(*(CASES[name][:20] for name in ("sigma_ci", "mi", "gsi")), 0).sigma_t)
    meshes = {"the paper's mesh": (20, 1), f"a mesh {_REFINEMENT} times as fine": (5, _REFINEMENT)}
    baselines = {
        linear: {mesh: _baseline(count, linear, refinement) for mesh, (count, refinement) in meshes.items()}
        for linear in (False, True)
    }
    for name, mechanism in {"free": Free(), "linear": Fan(2), "uniform": Fan(1)}.items():
        start = time.perf_counter()
        jt.sweep("face", zipped(CASES) | {"mechanism": name})
        whole = (time.perf_counter() - start) / COUNT
        each = sweep_seconds("face", _first(2**15), {"mechanism": name})
        ours = jt.sweep("face", zipped(_first(20)) | {"mechanism": name}).collapse_pressure.values
        timings = [("1e6 cases and set-up", whole, 50_000 if name == "free" else 10_000)]
        timings += [] if name == "uniform" else [("with no table", _cold_seconds(mechanism), 1000)]
        for what, mine, target in timings:
            for mesh, (theirs, values) in baselines[name != "uniform"].items():
                short = ((ours[: len(values)] - values) / (ours + sigma_t)[: len(values)]).max()
                detail = f"{duration(mine)} against {duration(theirs)}, which is up to {short:.1%} lower"
                yield Figure(f"`face`, {name}, {what}", f"{mesh}, for each core", theirs / mine, detail, target)
        yield floor(f"`face`, {name}", each, "face", CASES, mechanism=name)
