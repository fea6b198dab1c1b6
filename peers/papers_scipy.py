"""The other three roof papers as plain SciPy, from their printed equations with the misprints corrected.

They share no code with the package, so the tests use them as second methods.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

TRIALS = 40


def _first_rise(function: Callable[[float], float], places: np.ndarray) -> float | None:
    """Where a function first rises through zero. NaN marks a place outside the family."""
    values = [function(places[0])]
    for i in range(1, len(places)):
        values.append(function(places[i]))
        if values[i - 1] < 0 <= values[i]:
            return brentq(function, places[i - 1], places[i])
        if values[i - 1] < 0 and not values[i] > values[i - 1] and not values[max(i - 2, 0)] > values[i - 1]:
            low = places[max(i - 2, 0)]
            hump = minimize_scalar(
                lambda x: np.nan_to_num(-function(x), nan=1e9 * (1 + x)), bounds=(low, places[i]), method="bounded"
            )
            if hump.fun < 0:
                return brentq(function, low, hump.x)
    return None


def roof_axisymmetric(**p: float) -> dict[str, Any]:
    """Wang et al., eqs 25 to 28."""
    count = sum(name.startswith("c0_") for name in p)
    bottoms = [*np.cumsum([p[f"thickness_{i}"] for i in range(1, count)]), p["cover"]]

    def block(size: float) -> tuple[float, float, float]:
        apex, width = max(p["cover"] - size, 0), max(size - p["cover"], 0)
        work, weight = p["surcharge"] * width**2, 0.0
        for i, (top, bottom) in enumerate(zip([0, *bottoms], bottoms, strict=False), 1):
            if (top := max(top, apex)) >= bottom:
                continue
            c0, m, sigma_t, gamma = (p[f"{name}_{i}"] for name in ("c0", "m", "sigma_t", "unit_weight"))
            wet = (1 + p["ru"]) * gamma
            delta = c0**-m * sigma_t * (wet / 2) ** (m - 1)
            new, B = (width**m + (bottom - top) / delta) ** (1 / m), top - delta * width**m
            high, area, core = (
                delta * (new ** (2 + m) - width ** (2 + m)) / (2 + m),
                new**2 - width**2,
                gamma * (bottom - top) * width**2,
            )
            work += core - (m + 1) * wet * high - (sigma_t - gamma * bottom + wet * B) * area
            weight, width = weight + core + gamma * ((bottom - B) * area - 2 * high), new
        return work / width**2 - p["support"], width, math.pi * weight

    arches = np.linspace(1e-6, p["cover"], 2 * TRIALS)
    places = np.unique(
        [*arches, *(p["cover"] - np.array(bottoms[:-1])), *(p["cover"] + np.geomspace(0.01, 1e4, TRIALS))]
    )
    size = _first_rise(lambda size: block(size)[0], places)
    if size is None:
        return {"regime": "stable"}
    return {
        "regime": "shallow" if size > p["cover"] else "deep",
        "base_half_width": block(size)[1],
        "weight": block(size)[2],
    }


def roof_settlement(**p: float) -> dict[str, Any]:
    """Huang et al., eqs 27 and 28."""
    R, m, gamma = p["radius"], p["m"], p["unit_weight"]
    k = p["sigma_t"] * p["c0"] ** -m * gamma ** (m - 1)

    def block(top: float, cover: float) -> tuple[float, float]:
        """−ζ over the half-width, and the half-width."""
        sharpness, area = math.sqrt(math.pi) * p["tan_beta"] / (cover + R), 2 * math.pi * R * p["convergence"]
        sag = area * p["tan_beta"] / (cover + R) * math.exp(-((sharpness * top) ** 2))

        def gap(x: float) -> float:
            return k * (x - top) ** m + sag - cover - R + math.sqrt(R * R - x * x)

        nearest = minimize_scalar(lambda x: -gap(x), bounds=(top, R), method="bounded")
        if nearest.fun > 0 or gap(top) > 0:
            return math.nan, math.nan
        L = brentq(gap, top, nearest.x)
        zeta = (p["sigma_t"] + gamma * sag) * (L - top) + m / (m + 1) * gamma * k * (L - top) ** (m + 1)
        zeta -= gamma * ((cover + R) * L - L * math.sqrt(R * R - L * L) / 2 - R * R * math.asin(L / R) / 2)
        zeta += (
            gamma * area / 2 * math.erf(sharpness * top) + p["support"] * R * math.asin(L / R) - p["surcharge"] * top
        )
        return -zeta / L, L

    critical = _first_rise(lambda cover: block(0, cover)[0], np.geomspace(0.2, 0.3 + k * R**m, TRIALS))
    result, first = {"critical_cover": critical or math.nan}, block(0, p["cover"])[0]
    if not first < 0:
        return result | {"regime": "deep" if first > 0 else "no_block"}
    top = _first_rise(lambda top: block(top, p["cover"])[0], np.linspace(0, 0.999 * R, TRIALS))
    if top is None:
        return result | {"regime": "stable"}
    return result | {"regime": "shallow", "top_half_width": top, "base_half_width": block(top, p["cover"])[1]}


def _published_width(p: dict[str, float], time: float) -> float:
    """Infinite where the roof is held up, and NaN where no curve exists."""
    B, Y, omega = p["B"], p["stratum_thickness"], 2 * math.pi * p["frequency"]
    vs, kappa = (
        p["vp"] * math.sqrt((1 - 2 * p["poisson"]) / (2 - 2 * p["poisson"])),
        p["A"] * p["sigma_ci"] ** (1 - B),
    )
    a_h = p["amplification"] * p["kh"] * math.sin(omega * (time - Y / vs))
    a_v = p["amplification"] * p["kv"] * math.sin(omega * (time - Y / p["vp"]))
    theta, w = math.atan2(a_h, 1 + a_v), p["unit_weight"] * math.hypot(a_h, 1 + a_v)
    wh, R = w * p["cover"] / math.cos(theta), p["sigma_t"] + p["support"]
    if (P := wh + p["surcharge"] - p["support"]) <= 0:
        return math.inf

    def S(shear: float) -> float:
        return (shear / kappa) ** (1 / B)

    def side(mu: float) -> tuple[float, float]:
        least, most = kappa * (max(mu, 0) * kappa * B) ** (B / (1 - B)), 4 * kappa * (R + wh) ** B
        most += kappa * (4 * abs(mu) * kappa) ** (B / (1 - B))

        def base(u: float) -> float:
            return brentq(lambda v: S(v) - mu * v - S(u) + mu * u - wh, u, 4 * most)

        found = []
        for miss in (lambda u: S(u) - R + wh - mu * base(u), lambda u: S(base(u)) - R - mu * u):
            low = minimize_scalar(miss, bounds=(least, most), method="bounded").x if miss(least) > 0 else least
            if miss(low) <= 0:
                u = brentq(miss, low, most)
                found.append((u, base(u)))
        if not found:
            return math.nan, math.nan
        u, v = min(found, key=lambda ends: np.diff([((1 - B) / (1 + B) * S(t) + p["sigma_t"]) * t for t in ends])[0])
        moment = (v * S(v) - u * S(u)) / (1 + B) - mu * (v * v - u * u) / 2
        width = (moment + (p["surcharge"] + p["sigma_t"] - S(u) + mu * u) * (v - u)) / (w * P)
        return width, width - (v - u) / w

    width, top = np.add(side(math.tan(theta)), side(-math.tan(theta)))
    return width / math.cos(theta) if top >= 0 else math.nan


def roof_seismic(**p: float) -> dict[str, Any]:
    """The published method of Liang et al., at the given time or at the worst of a period."""
    if "time" in p:
        width = _published_width(p, p["time"])
    else:
        times = np.arange(48) / (48 * p["frequency"])
        widths = [_published_width(p, time) for time in times]
        if math.isfinite(width := np.min(widths)):
            bounds = times[np.argmin(widths)] + np.array([-1, 1]) * times[1]
            width = min(
                width,
                minimize_scalar(
                    lambda t: _published_width(p, t), bounds=bounds, method="bounded", options={"xatol": 1e-7}
                ).fun,
            )
    if math.isfinite(width):
        return {"regime": "shallow", "base_width": width}
    return {"regime": "stable" if width > 0 else "no_block"}
