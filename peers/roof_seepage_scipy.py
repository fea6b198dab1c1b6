"""`roof_seepage` for one layer, as one would write it with SciPy: shoot from each start to the tunnel.

It shares no code or formulation with the package, so the tests use it as a second method.
"""

import math
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

TRIALS = 12  # arches, and as many plugs
RTOL = 1e-8  # the loosest that holds the sizes to 1e-4 beside a double root


class Roof:
    def __init__(self, tunnel_water: bool = False, **given: float) -> None:
        self.p = {"surface_head": 0, "water_unit_weight": 9.81, "support": 0} | given
        self.r, self.C, self.tunnel_water = given["radius"], given["depth"], tunnel_water
        self.n, self.cover = math.sqrt(self.C**2 - self.r**2), self.C - self.r
        self.k = (self.p["surface_head"] - given["tunnel_head"]) / (2 * math.log((self.C + self.n) / self.r))

    def u(self, x: float, y: float) -> float:
        ratio = (x * x + (y - self.n) ** 2) / (x * x + (y + self.n) ** 2)
        return self.p["water_unit_weight"] * (self.p["surface_head"] + y + self.k * math.log(ratio))

    def rates(self, x: float, state: np.ndarray) -> list[float]:
        tau, f, p, n = max(state[0], 0), state[1], self.p, self.n
        pull = 2 * self.k * ((f - n) / (x * x + (f - n) ** 2) - (f + n) / (x * x + (f + n) ** 2))
        slope = (tau / (p["A"] * p["sigma_ci"])) ** (1 / p["B"] - 1) / (p["A"] * p["B"])
        work = self.u(x, f) - p["sigma_t"] - (1 - p["B"]) * tau * slope
        return [p["unit_weight"] - p["water_unit_weight"] * (1 + pull), slope, work, f]

    def block(self, size: float) -> dict[str, float] | None:
        """A size up to the cover is an apex's height; the rest is a plug's top half-width."""
        top, level = max(size - self.cover, 0), max(self.cover - size, 0)

        def hits(x: float, state: np.ndarray) -> float:
            return state[1] - self.C + math.sqrt(max(self.r**2 - x * x, 0))

        def nearest(x: float, state: np.ndarray) -> float:  # or a long step could pass clean through
            return self.rates(x, state)[1] * math.sqrt(max(self.r**2 - x * x, 0)) - x

        hits.terminal, hits.direction, nearest.direction = True, 1, -1  # type: ignore[attr-defined]
        options: dict[str, Any] = {"rtol": RTOL, "atol": RTOL / 100, "dense_output": True}
        run = solve_ivp(self.rates, (top, self.r), [0, level, 0, 0], events=[hits, nearest], **options)
        inside = [x for x in run.t_events[1] if x > top and hits(x, run.sol(x)) > 0]
        if not inside and run.status != 1:
            return None
        width = brentq(lambda x: hits(x, run.sol(x)), top, inside[0]) if inside else run.t[-1]
        _, _, work, depth = run.sol(width)
        sine = width / self.r
        under = self.C * width - self.r**2 * (sine * math.sqrt(1 - sine**2) + math.asin(sine)) / 2
        work += self.p["unit_weight"] * (under - depth) + self.u(0, 0) * top
        work -= self.tunnel_water * self.p["water_unit_weight"] * (self.p["tunnel_head"] * width + under)
        sizes = {"height": self.cover - level, "base_half_width": width, "top_half_width": top}
        return sizes | {"weight": 2 * self.p["unit_weight"] * (under - depth), "pressure": work / width}

    def pressure(self, size: float) -> float:
        found = self.block(size)
        return -1e9 if found is None else found["pressure"]


def solve(**parameters: Any) -> dict[str, Any]:
    roof = Roof(**parameters)
    support, low, high = roof.p["support"], 1e-9 * roof.r, roof.cover + roof.r
    first = roof.pressure(low)
    if first == -1e9:
        return {"regime": "no_block"}
    last = low
    while high > 1.001 * last:  # the largest block that meets the tunnel
        middle = math.sqrt(last * high)
        last, high = (last, middle) if roof.block(middle) is None else (middle, high)
    sizes = [low, *(np.linspace(0, 1, TRIALS + 1)[1:] ** 2 * min(last, roof.cover))]
    sizes += list(np.linspace(roof.cover, last, TRIALS + 1)[1:]) if last > roof.cover else []
    values = [first, *map(roof.pressure, sizes[1:])]
    trials = list(zip(sizes, values, strict=True))
    for i, (before, after) in enumerate(zip([low, *sizes], [*sizes[1:], high], strict=False)):
        if before < after and values[i] >= max(values[max(i - 1, 0) : i + 2]):
            options = {"xatol": 1e-5 * (after - before)}
            peak = minimize_scalar(
                lambda s: -roof.pressure(s), bounds=(before, after), method="bounded", options=options
            )
            trials.append((peak.x, -peak.fun))
    trials.sort()
    result = {"collapse_pressure": max(value for _, value in trials)}
    index = next((i for i, (_, value) in enumerate(trials) if value >= support), None)
    if not index:
        return result | {"regime": "stable" if index is None else "unstable"}
    size = brentq(lambda s: roof.pressure(s) - support, trials[index - 1][0], trials[index][0], rtol=1e-7)
    block = {name: value for name, value in roof.block(size).items() if name != "pressure"}
    return result | block | {"regime": "shallow" if size > roof.cover else "deep"}
