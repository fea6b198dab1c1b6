"""The algorithm of `roof_seepage` for one layer with B above ½, case by case in parallel Numba.

It has the same meshes, Newton steps and tolerances. The derivative in the start is carried by hand.
"""

import math

import numpy as np
from numba import njit, prange

from jaxtunnel.mechanisms.roof_seepage.block import COARSE, FINE, side_mesh
from peers.cases import Cases

fast = njit(fastmath=True, error_model="numpy")
_COARSE, _FINE = side_mesh(COARSE), side_mesh(FINE)
_ROUGH, _POLISHED, _NEAREST = 0.02, 1e-3, -30.0
PLACE, LOG_C, DRIFT, CLIMB, UPHILL, LIFT, STEEPNESS, SPARE, RISE, TOP, WEIGHT, ERROR = range(12)
GRAZE, KNOT, PEAK, ZERO = range(4)


@fast
def _weights(mesh: np.ndarray, m: float) -> tuple[float, float]:
    first, second, before = 0.0, 0.0, 0.0
    for i in range(len(mesh) - 1):
        middle, size = (mesh[i] + mesh[i + 1]) / 2, (mesh[i + 1] - mesh[i]) / 6
        mid, after = middle ** (m - 1), mesh[i + 1] ** (m - 1)
        first += size * (before + 4 * mid + after)
        second += size * (before * mesh[i] + 4 * mid * middle + after * mesh[i + 1])
        before = after
    return 1 / (m * first), 1 / ((m + 1) * second)


@fast
def _trial(p: tuple, place: float, near: tuple, fine: bool) -> tuple:
    kappa, B, sigma_t, gamma, r, cover, water, strength, sink, image = p[:10]
    (w0, w1), mesh = (p[12:14], _FINE) if fine else (p[10:12], _COARSE)
    log_c = near[LOG_C] + near[DRIFT] * min(max(place - near[PLACE], -0.5), 0.5)
    t = math.exp(place)
    secant = math.sqrt(1 + t * t)
    L = r * t / secant
    drop, hollow = (L * t / (1 + secant), r * r * (2 / 3 * t**3 if t < 1e-3 else math.atan(t) - t / secant**2) / 2)
    spare = log_c + math.log(L) / B - math.log(cover + drop)
    rise, width = (cover + drop) * math.exp(min(spare, 0)), L * math.exp(-B * max(spare, 0))
    d_rise, d_width = (0.0, -B * width) if spare > 0 else (rise, 0.0)
    top = L - width
    tau = f = work = area = d_tau = d_f = d_work = 0.0
    for i in range(len(mesh) - 1):
        h, tau0, f0, d_tau0, d_f0 = mesh[i + 1] - mesh[i], tau, f, d_tau, d_f
        k_tau = k_f = dk_tau = dk_f = 0.0
        for look, share in ((0.0, h / 6), (h / 2, h / 3), (h / 2, h / 3), (h, h / 6)):
            s, shear, d_shear = mesh[i] + look, tau0 + look * k_tau, d_tau0 + look * dk_tau
            x, dx = top + s * width, (s - 1) * d_width
            y, dy = drop - rise + f0 + look * k_f, d_f0 + look * dk_f - d_rise
            a, b = y - sink, y + image
            near_, far = 1 / max(x * x + a * a, sink * sink / 2), 1 / (x * x + b * b)
            u_x, weight = (2 * strength * x * (near_ - far), gamma - water - 2 * strength * (a * near_ - b * far))
            u_xx = 2 * strength * ((a * a - x * x) * near_**2 - (b * b - x * x) * far**2)
            u_xy = -4 * strength * x * (a * near_**2 - b * far**2)
            d_weight = u_xx * dy - u_xy * dx
            slope = math.exp((1 / B - 1) * math.log(shear / kappa)) / (kappa * B) if shear > 0 else 0.0
            d_slope = (1 / B - 1) * slope * d_shear / shear if shear > 0 else 0.0
            arm, d_arm = top * w0 + s * width * w1, d_width * (s * w1 - w0)
            net = weight * arm - (1 - B) * shear * w1
            rate = slope * net - x * u_x
            d_rate = d_slope * net + slope * (d_weight * arm + weight * d_arm - (1 - B) * d_shear * w1)
            d_rate -= dx * u_x + x * (u_xx * dx + u_xy * dy)
            k_tau, dk_tau = width * weight, d_width * weight + width * d_weight
            k_f, dk_f = width * slope * w0, (d_width * slope + width * d_slope) * w0
            tau, f, d_tau, d_f = (tau + share * k_tau, f + share * k_f, d_tau + share * dk_tau, d_f + share * dk_f)
            work, area = work + share * width * rate, area + share * width * slope * arm
            d_work += share * (d_width * rate + width * d_rate)
    J = d_f / f - d_rise / rise
    step = -math.log(f / rise) / J
    tau += step * d_tau
    slope = (tau / kappa) ** (1 / B - 1) / (kappa * B)
    mean = (work + step * d_work - gamma * hollow + sigma_t * (top - step * d_width)) / L
    follow = (t - slope) / (rise * J)
    margin = tau * (B * slope - t) - mean + (sigma_t * follow * B * width if spare > 0 else 0.0)
    drift, steepness = L / secant**2 * (follow - 1 / (B * width) + t / rise), math.log(slope) - place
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
    p = (
        kappa,
        B,
        sigma_t,
        gamma,
        r,
        cover,
        water,
        strength,
        n - cover,
        n + cover,
        *_weights(_COARSE, 1 / B),
        *_weights(_FINE, 1 / B),
    )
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
