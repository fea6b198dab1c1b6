"""The algorithm of `roof_seepage` for one layer with B above ½, case by case in parallel Numba.

It has the same rules, Newton steps and tolerances. The derivatives in the start and the foot are carried by hand.
"""

import math

import numpy as np
from numba import njit, prange

from jaxtunnel.mechanisms.roof_seepage.block import COARSE, FINE
from jaxtunnel.mechanisms.roof_seepage.side import table
from peers.cases import Cases

fast = njit(fastmath=True, error_model="numpy")
_COARSE, _FINE = ((*table(rule), np.log(table(rule)[0]), rule.passes) for rule in (COARSE, FINE))
_NODES = FINE.nodes
_ROUGH, _POLISHED, _NEAREST = 0.02, 1e-3, -30.0
PLACE, LOG_C, DRIFT, CLIMB, UPHILL, LIFT, STEEPNESS, SPARE, RISE, TOP, WEIGHT, ERROR = range(12)
GRAZE, KNOT, PEAK, ZERO = range(4)
SLOPE, DROP, LOAD, DRY = range(0, 12, 3)  # rows of values at the nodes, each followed by its two derivatives


@fast
def _dry(rule: tuple, m: float, slopes: np.ndarray) -> tuple[float, float]:
    """Fills in the slopes of a dry side, and returns the factors that make the rule exact for it."""
    shares, weights, _, logs, _ = rule
    first = second = 0.0
    for i in range(len(shares)):
        slopes[i] = m * math.exp((m - 1) * logs[i])
        first, second = first + weights[i] * slopes[i], second + weights[i] * slopes[i] * shares[i]
    return 1 / first, m / (m + 1) / second


@njit(fastmath=True, inline="always")
def _running(running: np.ndarray, rows: np.ndarray, row: int, node: int) -> tuple[float, float, float]:
    value = by_c = by_place = 0.0
    for j in range(len(running)):
        weight = running[node, j]
        value, by_c, by_place = (
            value + weight * rows[row, j],
            by_c + weight * rows[row + 1, j],
            by_place + weight * rows[row + 2, j],
        )
    return value, by_c, by_place


@fast
def _follow(p: tuple, fine: bool, ends: tuple, by_c: tuple, by_place: tuple) -> tuple:
    """τ, the rise, the work and the area, the derivatives of the first three in log c, and the rise's in the place.

    `ends` is (top, level, width, rise), and the next two are its derivatives.
    """
    kappa, B, _, gamma, _, _, water, strength, sink, image = p[:10]
    (w0, w1), (shares, weights, running, _, passes) = (p[12:14], _FINE) if fine else (p[10:12], _COARSE)
    (top, level, width, rise), (d_top, d_level, d_width, d_rise) = ends, by_c
    n, rows, steep = len(shares), p[14], rise / width
    d_steep, exponent, compliance, flattest = (d_rise - steep * d_width) / width, 1 / B - 1, 1 / kappa, 1 / (kappa * B)
    for i in range(n):
        rows[SLOPE, i], rows[SLOPE + 1, i], rows[SLOPE + 2, i] = rows[DRY + fine, i], 0.0, 0.0
        rows[DROP, i], rows[DROP + 1, i], rows[DROP + 2, i] = B * shares[i] * rows[SLOPE, i], 0.0, 0.0
    tau = d_tau = f = d_f = e_f = work = d_work = area = 0.0
    for number in range(passes):
        tau = d_tau = f = d_f = e_f = work = d_work = area = 0.0
        for i in range(n):
            x, dx, ex = top + shares[i] * width, d_top + shares[i] * d_width, by_place[0] + shares[i] * by_place[2]
            y, dy = level + rise * rows[DROP, i], d_level + d_rise * rows[DROP, i] + rise * rows[DROP + 1, i]
            ey = by_place[1] + by_place[3] * rows[DROP, i] + rise * rows[DROP + 2, i]
            a, b = y - sink, y + image
            near, far = 1 / max(x * x + a * a, sink * sink / 2), 1 / (x * x + b * b)
            u_x, weight = 2 * strength * x * (near - far), gamma - water - 2 * strength * (a * near - b * far)
            u_xx = 2 * strength * ((a * a - x * x) * near**2 - (b * b - x * x) * far**2)
            u_xy = -4 * strength * x * (a * near**2 - b * far**2)
            rows[LOAD, i], rows[LOAD + 1, i], rows[LOAD + 2, i] = weight, u_xx * dy - u_xy * dx, u_xx * ey - u_xy * ex
            tau, d_tau = tau + weights[i] * weight, d_tau + weights[i] * rows[LOAD + 1, i]
            work, d_work = work - weights[i] * x * u_x, d_work - weights[i] * (dx * u_x + x * (u_xx * dx + u_xy * dy))
        for i in range(n):
            load, d_load, e_load = _running(running, rows, LOAD, i)
            shear, d_shear = width * load, d_width * load + width * d_load
            cot = math.exp(exponent * math.log(shear * compliance)) * flattest if shear > 0 else 0.0
            growth = exponent * cot / shear if shear > 0 else 0.0
            d_cot, e_cot = growth * d_shear, growth * (by_place[2] * load + width * e_load)
            if number == passes - 1:
                arm, d_arm = top * w0 + shares[i] * width * w1, d_top * w0 + shares[i] * d_width * w1
                slope, d_slope = steep * rows[SLOPE, i], d_steep * rows[SLOPE, i] + steep * rows[SLOPE + 1, i]
                net = rows[LOAD, i] * arm - w1 * shear
                d_net = rows[LOAD + 1, i] * arm + rows[LOAD, i] * d_arm - w1 * d_shear
                work, area = work + weights[i] * (net * slope + w1 * B * shear * cot), area + weights[i] * arm * cot
                d_work += weights[i] * (d_net * slope + net * d_slope + w1 * B * (d_shear * cot + shear * d_cot))
            rows[SLOPE, i], rows[SLOPE + 1, i], rows[SLOPE + 2, i] = cot, d_cot, e_cot
            f, d_f, e_f = f + w0 * weights[i] * cot, d_f + w0 * weights[i] * d_cot, e_f + w0 * weights[i] * e_cot
        if number < passes - 1:
            for i in range(n):
                rows[SLOPE, i] /= f
                rows[SLOPE + 1, i] = (rows[SLOPE + 1, i] - rows[SLOPE, i] * d_f) / f
                rows[SLOPE + 2, i] = (rows[SLOPE + 2, i] - rows[SLOPE, i] * e_f) / f
            for i in range(n):
                rows[DROP, i], rows[DROP + 1, i], rows[DROP + 2, i] = _running(running, rows, SLOPE, i)
    changes = d_width * tau + width * d_tau, d_width * f + width * d_f, d_width * work + width * d_work
    return width * tau, width * f, width * work, rise * area / f, *changes, by_place[2] * f + width * e_f


@fast
def _trial(p: tuple, place: float, near: tuple, fine: bool) -> tuple:
    kappa, B, sigma_t, gamma, r, cover, water = p[:7]
    log_c = near[LOG_C] + near[DRIFT] * min(max(place - near[PLACE], -0.5), 0.5)
    t = math.exp(place)
    secant = math.sqrt(1 + t * t)
    L = r * t / secant
    drop, hollow = (L * t / (1 + secant), r * r * (2 / 3 * t**3 if t < 1e-3 else math.atan(t) - t / secant**2) / 2)
    spare = log_c + math.log(L) / B - math.log(cover + drop)
    rise, width = (cover + drop) * math.exp(min(spare, 0)), L * math.exp(-B * max(spare, 0))
    d_rise, d_width = (0.0, -B * width) if spare > 0 else (rise, 0.0)
    top = L - width
    out = L / secant**2
    e_rise = t * out if spare > 0 else rise * out / (B * L)
    e_width = B * width * e_rise / rise if spare > 0 else out
    by_c, by_place = (-d_width, -d_rise, d_width, d_rise), (out - e_width, t * out - e_rise, e_width, e_rise)
    tau, f, work, area, d_tau, d_f, d_work, e_f = _follow(p, fine, (top, drop - rise, width, rise), by_c, by_place)
    J = d_f / f - d_rise / rise
    step = -math.log(f / rise) / J
    tau += step * d_tau
    slope = (tau / kappa) ** (1 / B - 1) / (kappa * B)
    mean = (work + step * d_work - gamma * hollow + sigma_t * (top - step * d_width)) / L
    drift, steepness = (e_rise / rise - e_f / f) / J, math.log(slope) - place
    margin = tau * (B * slope - t) - mean + (sigma_t * (1 + B * width * (drift / out - t / rise)) if spare > 0 else 0.0)
    found = (
        place,
        log_c + step / math.sqrt(1 + step**2),
        drift,
        margin / secant**2,
        min(margin / (tau * slope), steepness),
    )
    return (
        *found,
        mean + water * drop,
        steepness,
        spare + step,
        rise - drop,
        top,
        2 * gamma * (area - hollow),
        abs(step),
    )


@fast
def _solve(p: tuple, task: int, near: tuple, ends: tuple, fine: bool, given: float) -> tuple[float, tuple, float]:
    """Safeguarded Newton steps. `given` is the support for a zero, and the first slope for a peak."""
    (negative, positive, x), B, slope = ends, p[1], given
    last = before = 1e9
    known, last_x, last_value = False, 0.0, 0.0
    for _ in range(80):
        near = _trial(p, x, near, fine)
        if near[ERROR] > (3e-3 if fine else 0.15):
            continue
        t = math.exp(x)
        stretch, sine = 1 / (1 + t * t), t / math.sqrt(1 + t * t)
        opening = stretch * p[4] * sine * t / (p[5] + p[4] * (1 - sine / t))
        growth = near[DRIFT] + stretch / B
        if task == GRAZE:
            value, slope = (near[STEEPNESS], (1 - B) * (opening if near[SPARE] > 0 else growth) + B * near[DRIFT] - 1)
        elif task == KNOT:
            value, slope = near[SPARE], growth - opening
        elif task == PEAK:
            value = near[UPHILL]
            slope = (value - last_value) / (x - last_x) if known and x != last_x else slope
            known, last_x, last_value = True, x, value
        else:
            value, slope = (math.log(near[LIFT] / given), near[CLIMB] / near[LIFT]) if near[LIFT] > 0 else (-1e9, 1.0)
        negative, positive = (x, positive) if value < 0 else (negative, x)
        new = x - value / slope
        if (new - negative) * (new - positive) > 0 or 2 * abs(new - x) > before:
            new = (negative + positive) / 2
        x, last, before = new, abs(new - x), last
        if last <= (_POLISHED if fine else _ROUGH):
            break
    return x, near, slope


@fast
def _angle(place: float) -> float:
    return math.exp(place) / (1 + math.sqrt(1 + math.exp(2 * place)))


@fast
def _case(row: np.ndarray) -> tuple[float, float, float, float]:
    """The collapse pressure, and the block's height, half-width and weight, which are 0 if none falls."""
    A, B, sigma_ci, sigma_t, gamma, r, depth, head, support = row
    cover, n, kappa, water = depth - r, math.sqrt(depth**2 - r**2), A * sigma_ci ** (1 - B), 9.81
    strength = -water * head / (2 * math.log((depth + n) / r))
    rows = np.empty((DRY + 2, _NODES))
    factors = *_dry(_COARSE, 1 / B, rows[DRY]), *_dry(_FINE, 1 / B, rows[DRY + 1])
    p = (kappa, B, sigma_t, gamma, r, cover, water, strength, n - cover, n + cover, *factors, rows)
    weight, base = (
        gamma - water + 2 * strength * (1 / (n - cover) + 1 / (n + cover)),
        water * (head + cover) - sigma_t,
    )
    log_c = math.log(weight / kappa) / B - math.log(weight)
    smallest, support = (_NEAREST, log_c, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0), support - base

    guess = (1 - B) * min(log_c + math.log(r) / B, math.log(depth)) + B * log_c - math.log(B)
    last, near, _ = _solve(p, GRAZE, smallest, (15.0, _NEAREST, max(guess, _NEAREST)), False, 0.0)
    angles = np.linspace(0, _angle(last + _ROUGH), 7)
    if near[SPARE] > 0:
        share = min(math.exp(B * (math.log(cover) - near[LOG_C])) / r, 0.99995)
        ends = (_NEAREST, near[PLACE], min(math.log(share / math.sqrt(1 - share**2)), near[PLACE]))
        knot = _solve(p, KNOT, near, ends, False, 0.0)[0]
        if knot + _ROUGH < last:
            before, after = _angle(knot - _ROUGH), _angle(knot + _ROUGH)
            angles[1:6] = before / 3, 2 * before / 3, before, after, (after + angles[6]) / 2
    trials = [smallest]
    for angle in angles[1:]:
        near = _trial(p, math.log(2 * angle / (1 - angle**2)), trials[-1], False)
        while near[ERROR] > 0.15:
            near = _trial(p, near[PLACE], near, False)
        trials.append(near)

    best, reaching = -1e9, smallest
    for i in range(6):
        left, right = trials[i], trials[i + 1]
        if left[UPHILL] >= 0 and (right[UPHILL] < 0 or i == 5):
            up, down = left[UPHILL], min(right[UPHILL], -1e-9)
            guess = right[PLACE] + math.log((math.exp(left[PLACE] - right[PLACE]) * down - up) / (down - up))
            x, near, slope = _solve(
                p, PEAK, right, (right[PLACE], left[PLACE], guess), False, (down - up) / (right[PLACE] - left[PLACE])
            )
            x, near, _ = _solve(p, PEAK, near, (x + 1, x - 1, x), True, slope)
            reaching = near if best < support else reaching
            best = max(best, near[LIFT] + near[CLIMB] * (x - near[PLACE]))
    if support <= 0 or best < support:
        return base + best, 0.0, 0.0, 0.0

    i = 1
    while trials[i][PLACE] < reaching[PLACE] and trials[i][LIFT] < support:
        i += 1
    low, high = trials[i - 1], trials[i] if trials[i][PLACE] < reaching[PLACE] else reaching
    guess = high[PLACE] - B * math.log(high[LIFT] / support)
    x, near, _ = _solve(p, ZERO, high, (low[PLACE], high[PLACE], max(guess, low[PLACE])), False, support)
    x, near, _ = _solve(p, ZERO, near, (_NEAREST, reaching[PLACE], x), True, support)
    block = _trial(p, x, near, True)
    return base + best, block[RISE], r / math.sqrt(1 + math.exp(-2 * x)), block[WEIGHT]


@njit(parallel=True)
def _all(rows: np.ndarray) -> np.ndarray:
    results = np.empty((len(rows), 4))
    for i in prange(len(rows)):
        results[i, 0], results[i, 1], results[i, 2], results[i, 3] = _case(rows[i])
    return results


def solve(cases: Cases) -> dict[str, np.ndarray]:
    names = ("A", "B", "sigma_ci", "sigma_t", "unit_weight", "radius", "depth", "tunnel_head", "support")
    results = _all(np.stack([cases[name] for name in names], axis=1))
    return dict(zip(("collapse_pressure", "height", "base_half_width", "weight"), results.T, strict=True))
