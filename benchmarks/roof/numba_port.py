"""The algorithm of `roof` for a tunnel through soil over rock, case by case in parallel Numba.

It has the same trials, rules and tolerances. Its Newton steps take their slopes by differences on the coarse rule, and
it gives only the pressure.
A stratum is a row of (top, bottom, effective weight, σt, whether it is rock, three of its envelope, and the
weights for the area under it).
"""

import math

import numpy as np
from numba import njit, prange

from jaxtunnel.mechanisms.roof.polish import FINE
from jaxtunnel.numerics.quadrature import gauss_legendre
from peers.cases import Cases

fast = njit(fastmath=True, error_model="numpy")
_COARSE, _FINE = np.empty((0, 2)), np.asarray(FINE.table(np.zeros(())))[:-1]  # the search needs no nodes along a side
_NODES, _WEIGHTS = gauss_legendre(5)
_LOG_NODES = np.log(_NODES)
_LOWEST = math.log(1e-6)
TOP, BOTTOM, WEIGHT, TENSION, ROCK = range(5)
SHARES = 8


@fast
def _strength(s: np.ndarray, excess: float) -> tuple[float, float]:
    """τ and cot φ."""
    if excess <= 0:
        return 0.0, 0.0
    if not s[ROCK]:
        shear = s[5] * excess ** s[6]
        return shear, excess / (s[6] * shear)
    sigma_ci, mb, a = s[5:8]
    target = math.log(excess * mb / sigma_ci)
    log_u = target - 0.55
    for _ in range(2):
        share = mb / (2 * math.exp((1 - a) * log_u) + a * mb)
        value, p, q = log_u + math.log(1 + share) - target, 1 - a * share, (1 - a * share) / (1 + share)
        slope = 1 + (1 - a) * (q - p)
        log_u -= value * slope / (slope**2 - value * (1 - a) ** 2 * (q * (1 - q) - p * (1 - p)) / 2)
    w = math.exp((1 - a) * log_u)
    root = math.sqrt(w * (w + a * mb))
    return sigma_ci * math.exp(log_u) / (2 * w + a * mb) * root / w, 2 * root / (a * mb)


@fast
def _area_under(s: np.ndarray, shear: float, cot_phi: float) -> float:
    if not s[ROCK]:
        return shear**2 * cot_phi * s[6] / (1 + s[6])
    z, integral = (math.sqrt(1 + cot_phi**2) - 1) / 2, 0.0
    for i in range(len(_NODES)):
        integral += s[SHARES + i] * math.sqrt(1 + _NODES[i] * z) / (1 + 2 * _NODES[i] * z)
    return shear**2 * cot_phi * (1 - integral * (1 + 2 * z) ** 2 / (2 * (1 + z) * math.sqrt(1 + z))) / 2


@fast
def _at_shear(s: np.ndarray, shear: float) -> tuple[float, float]:
    if shear <= 0:
        return 0.0, 0.0 if s[ROCK] or s[6] < 1 else 1 / s[5]
    if not s[ROCK]:
        cot_phi = (shear / s[5]) ** (1 / s[6] - 1) / (s[5] * s[6])
        return s[6] * shear * cot_phi, cot_phi
    sigma_ci, mb, a = s[5:8]
    n = 1 / (1 - a)
    target = math.log(shear / sigma_ci) - (n - 1) * math.log(a * mb)
    log_z = max(target / (n - 0.5), (target + 0.7) / (n - 1))
    for _ in range(2):
        z = math.exp(log_z)
        p, q = 1 / (1 + z), 1 / (1 + 2 * z)
        value, slope = (n - 0.5) * log_z + math.log(q * q / p) / 2 - target, n - 1 - p / 2 + q
        log_z -= value * slope / (slope**2 - value * (p * (1 - p) / 2 - q * (1 - q)) / 2)
    z = math.exp(log_z)
    root = math.sqrt(z * (1 + z))
    return shear * root * (1 + a * (1 + 2 * z)) / (1 + z), 2 * root


@fast
def _widen(s: np.ndarray, top: tuple, by: float, end: tuple, rule: np.ndarray) -> tuple[float, float]:
    """The drop and the resistance gained on the way to an `end` of (σ + σt, τ, cot φ)."""
    if by <= 0:
        return 0.0, 0.0
    if not len(rule):
        return max(end[0] - top[4], 0) / s[WEIGHT], max(_area_under(s, end[1], end[2]) - top[5], 0) / s[WEIGHT]
    drop = resistance = 0.0
    for node in range(len(rule)):
        here = top[2] + s[WEIGHT] * rule[node, 0] * by
        step = rule[node, 1] * by * _at_shear(s, here)[1]
        drop, resistance = drop + step, resistance + step * here
    return drop, resistance


@fast
def _descend(strata: np.ndarray, p: tuple, start: int, flat: bool, size: float, rule: np.ndarray) -> tuple:
    """(x, y, τ, resistance, σ + σt, ∫τ dσ) as the side enters each of the last two strata."""
    s = strata[start]
    apex = s[BOTTOM] - _at_shear(s, s[WEIGHT] * size)[0] / s[WEIGHT] if s[BOTTOM] < 0 else -size
    x, y, resistance = size if flat else 0.0, s[TOP] if flat else apex, 0.0
    excess = p[4] + s[TENSION] if flat and start == 0 else 0.0
    before = last = (x, y, 0.0, 0.0, 0.0, 0.0)
    for i in range(start, 3):
        s = strata[i]
        excess += s[TENSION] - strata[i - 1, TENSION] if i > start else 0.0
        resistance, excess = resistance + max(-excess, 0) * x, max(excess, 0)
        shear, cot_phi = _strength(s, excess)
        before, last = last, (x, y, shear, resistance, excess, _area_under(s, shear, cot_phi))
        if i < 2:
            excess += s[WEIGHT] * (s[BOTTOM] - y)
            shear, cot_phi = _strength(s, excess)
            by = (shear - last[2]) / s[WEIGHT]
            x, y, resistance = x + by, s[BOTTOM], resistance + _widen(s, last, by, (excess, shear, cot_phi), rule)[1]
    return before, last


@fast
def _water(p: tuple, y: float) -> float:
    return 9.81 * (max(y - p[2], 0) - max(-p[2], 0))


@fast
def _reach(strata: np.ndarray, p: tuple, tops: tuple, t: float, rule: np.ndarray) -> tuple:
    """The overshoot, the best place, the lift, whether the side grazes, and the overshoot's extent."""
    b, rise, _, gamma, _, steep = p
    x, y = b * 2 * t / (1 + t * t), rise * 2 * t * t / (1 + t * t)
    short = y < tops[1][1] if steep else x < tops[1][0]
    dry = strata[2, TOP] >= 0 and (short or strata[2, TOP] >= strata[2, BOTTOM])
    s, top = (strata[1], tops[0]) if dry else (strata[2], tops[1])
    if steep:
        excess = top[4] + s[WEIGHT] * max(y - top[1], 0)
        shear, cot_phi = _strength(s, excess)
        by = (shear - top[2]) / s[WEIGHT]
    else:
        by = max(x - top[0], 0)
        shear = top[2] + s[WEIGHT] * by
        excess, cot_phi = _at_shear(s, shear)
    drop, resistance = _widen(s, top, by, (excess, shear, cot_phi), rule)
    hollow = gamma * b * rise * (math.atan(t) - t * (1 - t * t) / (1 + t * t) ** 2)
    relief = (top[3] + resistance + hollow) / max(top[0] + by, 1e-300)
    grazes, below = relief >= shear * cot_phi, 0.0 if steep else top[1] + drop - y
    run, overshoot = b * (cot_phi if grazes else relief / shear), below + x - top[0] - by
    lift = excess + _water(p, top[1] + drop) - relief + (0 if steep else (shear / (top[0] + by) - gamma) * overshoot)
    best = 1.0 if rise == 0 else max(run / (rise + math.hypot(rise, run)), 1e-300)
    return overshoot, best, lift, grazes, 2 * y + x * (1.0 if steep or by == 0 else cot_phi)


@fast
def _land(strata: np.ndarray, p: tuple, start: int, flat: bool, size: float, x: float) -> tuple[float, float, float]:
    """From a first log place x: the best one, the overshoot, and that as a share of its extent."""
    tops = _descend(strata, p, start, flat, size, _COARSE)
    last = last_move = above = 0.0
    below = _LOWEST - 1
    for step in range(80):
        foot = _reach(strata, p, tops, math.exp(x), _COARSE)
        move, miss = max(math.log(foot[1]), _LOWEST) - x, abs(foot[0] / foot[4])
        if move == 0:
            break
        below, above = (x, above) if move > 0 else (below, x)
        gain = (last - x) / (move - last_move) if step and move != last_move else 1.0
        new = max(x + (gain * move if gain > 0 else move + x - last), _LOWEST)
        last, last_move, x = x, move, new if below < new <= above else (below + above) / 2
        if abs(x - last) <= max(0.05 * min(miss, 1) if step else 0, 1e-5):
            break
    return x, foot[0], miss


@fast
def _with_skirt(strata: np.ndarray, p: tuple, t: float, lift: float) -> float:
    """Beyond a tangent foot, the band runs on along the roof while that needs more support."""
    (b, rise), (sigma_ci, mb, a) = p[:2], strata[2, 5:8]
    x, step = b * 2 * t / (1 + t * t), 0.002 * (1 - t)
    while t + step < 1:
        middle, t = t + step / 2, t + step
        steep = math.hypot(1, rise / b * 2 * middle / (1 - middle**2)) - 1
        spent = sigma_ci * (a * mb * steep / 2) ** (1 / (1 - a)) * (1 - a) / (a * mb)
        need = _water(p, rise * 2 * middle**2 / (1 + middle**2)) - spent
        if need <= lift:
            break
        wider = b * 2 * t / (1 + t * t)
        x, lift = wider, lift + (need - lift) * (wider - x) / wider
    return lift


@fast
def _refine(strata: np.ndarray, p: tuple, start: int, flat: bool, ends: tuple, places: tuple) -> tuple[float, float]:
    """The size and the log place of the candidate in a bracket."""
    (a, fa, b, fb), (inside, outside), width = ends, places, ends[2] - ends[0]
    for _ in range(80):
        size = b - fb * (b - a) / (fb - fa)
        place, overshoot, miss = _land(strata, p, start, flat, size, max(inside, outside))
        if abs(size - b) < 1e-4 * width or miss < 1e-6:
            return size, place if miss < 1e-2 else inside
        inside, outside = (place, outside) if overshoot >= 0 else (inside, place)
        scale = 1 - overshoot / fb
        a, fa = (b, fb) if overshoot * fb < 0 else (a, fa * (scale if scale > 0 else 0.5))
        b, fb = size, overshoot
    return size, inside


@fast
def _misfits(strata: np.ndarray, p: tuple, tops: tuple, z: float, rule: np.ndarray) -> tuple[float, float, tuple]:
    t = math.exp(z)
    foot = _reach(strata, p, tops, t, rule)
    return foot[0], 2 * (foot[1] - t) / (foot[1] + t), foot


@fast
def _polish(strata: np.ndarray, p: tuple, start: int, flat: bool, size: float, z: float, most: float) -> float:
    shift = 0.0
    for _ in range(24):
        gap, rise, foot = _misfits(strata, p, _descend(strata, p, start, flat, size, _FINE), z, _FINE)
        miss = abs(gap) * math.cosh(z) / p[0]
        tops, h = _descend(strata, p, start, flat, size, _COARSE), 1e-6 * (size + 1e-3)
        here, out = _misfits(strata, p, tops, z, _COARSE), _misfits(strata, p, tops, z - 1e-6, _COARSE)
        up = _misfits(strata, p, _descend(strata, p, start, flat, size + h, _COARSE), z, _COARSE)
        by_size, rise_by_size = (up[0] - here[0]) / h, (up[1] - here[1]) / h
        closing, drift = -gap / by_size, (out[0] - here[0]) / 1e-6 / by_size
        ascent, bend = rise + closing * rise_by_size, (here[1] - out[1]) / 1e-6 + drift * rise_by_size
        wanted = -ascent / bend if bend < 0 else math.copysign(1, ascent)
        stride = min(max(abs(shift) * (0.6 if wanted * shift < 0 else 2), 1e-3), 0.25) if shift else 0.25
        shift = min(max(wanted, -stride), stride, -z) if miss < 0.02 else 0.0
        size, z = min(max(size + closing + drift * shift, size / 8), 1.001 * most), z + shift
        if max(miss, abs(rise), abs(shift)) <= 1e-4:
            break
    return _with_skirt(strata, p, math.exp(z), foot[2]) if foot[3] else foot[2]


@fast
def _case(row: np.ndarray) -> float:
    c0, m, tension, soil_weight, sigma_ci, mi, gsi, rock_weight, thickness, span, rise, cover, surcharge, table = row
    mb, a = mi * math.exp((gsi - 100) / 28), 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
    soil = (soil_weight, tension, 0.0, c0 / tension ** (1 / m), 1 / m, 0.0)
    rock = (rock_weight, math.exp((gsi - 100) / 9) * sigma_ci / mb, 1.0, sigma_ci, mb, a)
    cut, interface = min(table - cover, rise), thickness - cover
    levels, strata = (-cover, min(cut, interface), max(cut, interface), rise), np.empty((3, SHARES + len(_NODES)))
    shares = _WEIGHTS * np.exp((2 / (1 - a) - 1.5) * _LOG_NODES)
    strata[:, SHARES:] = shares / (shares.sum() * (2 / (1 - a) - 0.5))
    for i in range(3):
        layer = soil if i == 0 or (i == 1 and cut <= interface) else rock
        strata[i, :SHARES] = (levels[i], levels[i + 1], *layer)
        strata[i, WEIGHT] -= 9.81 * (i == 2 or (i == 1 and cut <= interface))

    deepest = rock[1] + surcharge + max(soil_weight, rock_weight) * (cover + rise)
    p = (span / 2, rise, table - cover, rock_weight, surcharge, 1.0 * (_strength(strata[2], deepest)[1] > 5))
    best, growing = 0.0, False
    for start in range(2, -1, -1):
        s = strata[start]
        room, peels = min(s[BOTTOM], 0) - s[TOP], start == 0 or s[TENSION] < strata[start - 1, TENSION]
        widest = min(_strength(s, s[WEIGHT] * room)[0] / s[WEIGHT], 1.01 * p[0])
        for flat in (False, True):
            if not (peels if flat else room > 0):
                continue
            before = value = inside = 0.0
            by_height = not flat and s[BOTTOM] >= 0
            most = p[0] if flat else _at_shear(s, s[WEIGHT] * widest)[0] / s[WEIGHT] if by_height else widest
            for trial in range(5):
                size = _at_shear(s, s[WEIGHT] * trial / 4 * widest)[0] / s[WEIGHT] if by_height else trial / 4 * most
                place, overshoot, _ = _land(strata, p, start, flat, size, 0.0)
                if trial and value >= 0 > overshoot:
                    root, z = _refine(strata, p, start, flat, (before, value, size, overshoot), (inside, place))
                    if z > _LOWEST + 0.7:
                        best = max(best, _polish(strata, p, start, flat, root, z, most))
                before, value, inside = size, max(overshoot, 0) if growing and not trial else overshoot, place
            growing = not flat and value >= 0
    return 9.81 * max(cover - table, 0) - rock[1] + best


@njit(parallel=True)
def _all(rows: np.ndarray) -> np.ndarray:
    results = np.empty(len(rows))
    for i in prange(len(rows)):
        results[i] = _case(rows[i])
    return results


def solve(cases: Cases) -> dict[str, np.ndarray]:
    """The cases must be those of `peers.cases.roof`, in its order."""
    return {"collapse_pressure": _all(np.stack(list(cases.values()), axis=1))}
