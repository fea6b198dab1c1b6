"""A map of the face's reliability index over 10,000 designs."""

import time
from collections.abc import Iterator

import jax
import numpy as np
import openturns as ot

import jaxtunnel as jt
from benchmarks.harness import Figure, duration, seconds
from peers.openturns_form import form_index

MOMENTS = {"sigma_ci": (2000, 500), "mi": (7, 1), "gsi": (18, 2.5), "unit_weight": (24, 1)}
DESIGNS = {"diameter": np.linspace(6, 12, 100), "support": np.linspace(25, 70, 100)}


def all_cores() -> Iterator[Figure]:
    random = {name: {"distribution": "lognormal", "mean": mean, "std": std} for name, (mean, std) in MOMENTS.items()}

    def ours() -> np.ndarray:
        return jt.reliability("face", DESIGNS | random, failure="collapse_pressure > support").reliability_index.values

    def pressure(x: jax.Array, diameter: float) -> jax.Array:
        return jt.face(diameter=diameter, **dict(zip(MOMENTS, x, strict=True))).collapse_pressure

    value, gradient = jax.jit(pressure), jax.jit(jax.grad(pressure))

    def theirs(diameter: float, support: float) -> float:
        function = ot.PythonFunction(
            4,
            1,
            lambda x: [float(value(np.array(x), diameter))],
            gradient=lambda x: np.asarray(gradient(np.array(x), diameter))[:, None],
        )
        return form_index(function, MOMENTS, support)

    mine, chosen = seconds(ours) / 10_000, np.random.default_rng(0).integers(0, 100, (100, 2))
    theirs(DESIGNS["diameter"][0], 30.0)
    start = time.perf_counter()
    indices = [theirs(DESIGNS["diameter"][i], DESIGNS["support"][j]) for i, j in chosen]
    each, gap = (time.perf_counter() - start) / len(chosen), np.abs(ours()[tuple(chosen.T)] - indices).max()
    detail = f"{duration(mine)} against {duration(each)} a design; indices within {gap:.0e}"
    yield Figure("FORM map of `face`", "OpenTURNS with our jitted model and gradient", each / mine, detail)
