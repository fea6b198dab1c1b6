"""`roof` for a tunnel through soil over rock, with SciPy: integrate the side from each start, and maximise."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

TRIALS = 6  # of each kind of start
RTOL = 1e-6  # the loosest that holds the pressure to 1e-4
_MISSES = -1e9
Envelope = Callable[[float], tuple[float, float]]  # σ + σt -> τ and tan φ


def soil(c0: float, m: float, sigma_t: float) -> tuple[Envelope, float]:
    def at(excess: float) -> tuple[float, float]:
        shear = c0 * (excess / sigma_t) ** (1 / m)
        return shear, shear / (m * excess)

    return at, sigma_t


def rock(sigma_ci: float, mi: float, gsi: float) -> tuple[Envelope, float]:
    mb, s = mi * math.exp((gsi - 100) / 28), math.exp((gsi - 100) / 9)
    a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6

    def at(excess: float) -> tuple[float, float]:
        target = excess * mb / sigma_ci
        u = brentq(
            lambda u: u * (1 + mb / (2 * u ** (1 - a) + a * mb)) - target, target / 4, target, rtol=1e-9, xtol=1e-300
        )
        sine = a * mb / (2 * u ** (1 - a) + a * mb)
        cosine = math.sqrt(1 - sine**2)
        return sigma_ci * u**a * cosine / 2, sine / max(cosine, 1e-12)

    return at, s * sigma_ci / mb


def solve(**p: float) -> dict[str, Any]:
    layers = [soil(p["c0_1"], p["m_1"], p["sigma_t_1"]), rock(p["sigma_ci_2"], p["mi_2"], p["gsi_2"])]
    b, rise, cover, table, interface = (
        p["span"] / 2,
        max(p["rise"], 1e-9),
        p["cover"],
        p["water_table"],
        p["thickness_1"],
    )
    levels = sorted({0, interface, cover, min(table, cover + rise), cover + rise})

    def opening(y: float) -> float:
        return b * math.sqrt(max(1 - (1 - (y - cover) / rise) ** 2, 0))

    def pressure(x: float, y: float, stress: float, load: float) -> float:
        """Of the block whose side leaves (x, y) at this normal stress, with this load on its top."""
        work = load * x
        for top, bottom in pairwise(levels):
            if bottom <= y:
                continue
            (envelope, sigma_t), weight = layers[top >= interface], p[f"unit_weight_{1 + (top >= interface)}"]
            gradient, excess, start = weight - 9.81 * (top >= table), stress + sigma_t, max(top, y)
            if excess < 0:
                return _MISSES

            def rates(
                t: float, state: np.ndarray, given: Any = (envelope, sigma_t, weight, gradient, excess, start, bottom)
            ) -> list[float]:
                envelope, sigma_t, weight, gradient, excess, start, bottom = given
                drop, pace = (bottom - start) * t**3, 3 * (bottom - start) * t**2  # regular at an apex
                here = max(excess + gradient * drop, 1e-30)
                shear, slope = envelope(here)
                net = (9.81 * max(start + drop - table, 0) + here - sigma_t) * slope - shear
                hollow = opening(start + drop) if start >= cover else 0
                return [pace * slope, pace * (net + weight * (state[0] - hollow))]

            def lands(t: float, state: np.ndarray, start: float = start, bottom: float = bottom) -> float:
                return state[0] - opening(start + (bottom - start) * t**3) if start >= cover else 1

            lands.terminal = True  # type: ignore[attr-defined]
            step = 0.1 if start >= cover else 1  # or a step could pass clean through the opening
            run = solve_ivp(rates, (0, 1), [x, work], events=lands, rtol=RTOL, atol=RTOL, max_step=step)
            (x, work), stress = run.y[:, -1], stress + gradient * (bottom - start)
            if run.status == 1:
                return work / x
        return _MISSES

    tension = [sigma_t for _, sigma_t in layers]
    families = [
        lambda s: pressure(0, cover - (cover - interface) * s**2, -tension[1], 0),
        lambda s: pressure(0, interface * (1 - s**2), -tension[0], 0),
        lambda s: pressure(b * s, interface, -min(tension), 9.81 * max(interface - table, 0) - min(tension)),
        lambda s: pressure(b * s, 0, p["surcharge"], p["surcharge"]),
    ]
    best = 9.81 * max(cover - table, 0) - tension[1]
    for family in families:
        sizes = np.linspace(1e-4, 1, TRIALS)
        values = [family(size) for size in sizes]
        if max(values) > _MISSES:
            i = int(np.argmax(values))
            bounds = sizes[max(i - 1, 0)], sizes[min(i + 1, TRIALS - 1)]
            peak = minimize_scalar(lambda s, f=family: -f(s), bounds=bounds, method="bounded", options={"xatol": 1e-5})
            best = max(best, values[i], -peak.fun)
    return {"collapse_pressure": best}
