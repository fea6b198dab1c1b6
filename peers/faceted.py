"""The point-by-point scheme of Senent et al. (2013), in Numba, with Nelder and Mead's search.

It is the speed baseline for `face`, and a second method. Lengths are in diameters and stresses in γD. A
point is (x, y, z) from the axis of rotation: across, up, and ahead.
"""

import math

import numpy as np
from numba import njit
from scipy.optimize import minimize

RIM_POINTS = 200
STEP = math.radians(1)
_FAILED = -1e9
_LOG_EXCESS = np.linspace(-12, 3, 1501)  # where the envelope is tabulated, as the paper does


def _envelope(sigma_ci: float, mi: float, gsi: float, disturbance: float) -> tuple[np.ndarray, float]:
    """sin φ and (c·cot φ − σt) against ln(σ + σt), and σt."""
    mb, s = (mi * math.exp((gsi - 100) / (28 - 14 * disturbance)), math.exp((gsi - 100) / (9 - 3 * disturbance)))
    a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
    u = np.geomspace(1e-16, 1e4, 4000)
    sine = a * mb / (2 * u ** (1 - a) + a * mb)
    excess = np.log(sigma_ci * (u / mb + u**a * (1 - sine) / 2))
    spent = np.exp(np.interp(_LOG_EXCESS, excess, np.log(sigma_ci * u * (1 - a) / (a * mb))))
    return np.stack([np.interp(_LOG_EXCESS, excess, sine), spent]), s * sigma_ci / mb


@njit(fastmath=True, error_model="numpy")
def _tangent(table: np.ndarray, excess: float) -> tuple[float, float]:
    place = min(max((math.log(max(excess, 1e-9)) + 12) * 100, 0), 1499)
    i, share = int(place), place - int(place)
    return table[0, i] + share * (table[0, i + 1] - table[0, i]), table[1, i] + share * (table[1, i + 1] - table[1, i])


@njit(fastmath=True, error_model="numpy")
def _tip(table: np.ndarray, yO: float, d: float, e0: float, k: float) -> tuple[float, float]:
    """The angle and the radius at which the spirals from the invert and the crown meet."""
    beta, crown = math.atan2(d, yO + 0.5), math.atan2(d, yO - 0.5)
    outer, inner, step = math.hypot(d, yO + 0.5), math.hypot(d, yO - 0.5), STEP / 8
    while beta < math.pi:
        gap = outer - inner
        sine = _tangent(table, e0 - k * (yO - outer * math.cos(beta)))[0]
        outer *= math.exp(-step * sine / math.sqrt(1 - sine**2))
        sine = _tangent(table, e0 - k * (yO - inner * math.cos(beta)))[0]
        inner *= math.exp(min(max(beta + step - crown, 0), step) * sine / math.sqrt(1 - sine**2))
        beta += step
        if outer <= inner:
            return beta - step * (inner - outer) / (gap + inner - outer), (outer + inner) / 2
    return -1.0, 0.0


@njit(fastmath=True, error_model="numpy")
def _facet(p: tuple, q: tuple, s: tuple, sine: float, spent: float) -> float:
    """The weight's work over the facet's prism to the plane x = 0, less the facet's dissipation."""
    a, b = (q[0] - p[0], q[1] - p[1], q[2] - p[2]), (s[0] - p[0], s[1] - p[1], s[2] - p[2])
    nx, ny, nz = ((a[1] * b[2] - a[2] * b[1]) / 2, (a[2] * b[0] - a[0] * b[2]) / 2, (a[0] * b[1] - a[1] * b[0]) / 2)
    x, y, z = (p[0] + q[0] + s[0]) / 3, (p[1] + q[1] + s[1]) / 3, (p[2] + q[2] + s[2]) / 3
    return nx * x * z - spent * sine * math.sqrt((y * y + z * z) * (nx * nx + ny * ny + nz * nz))


@njit(fastmath=True, error_model="numpy")
def _pressure(table: np.ndarray, yO: float, d: float, e0: float, k: float) -> float:
    """The collapse pressure plus σt."""
    tip, centre = _tip(table, yO, d, e0, k)
    if tip < math.atan2(d, yO - 0.5):
        return _FAILED
    half = RIM_POINTS // 2
    old, new = np.empty((half + 2, 3)), np.empty((half + 2, 3))  # x, r and the polar angle about the tip
    count, beta, work, plane = 0, 0.0, 0.0, 0
    while beta < tip:
        if plane < half:
            angle = (plane + 0.5) * math.pi / half
            x, h = math.sin(angle) / 2, yO + math.cos(angle) / 2
            ahead, r = math.atan2(d, h), math.hypot(d, h)
            around = math.atan2(x, r - centre)
            count = max(count, 1)
            new[0], new[count] = (-x, r, -around), (x, r, around)
            first, pairs = 1, count - 1
        else:
            ahead, first, pairs = beta + STEP, 0, count
            old[count] = old[0, 0], old[0, 1], old[0, 2] + 2 * math.pi
        c0, s0, c1, s1 = math.cos(beta), math.sin(beta), math.cos(ahead), math.sin(ahead)
        turn_c, turn_s = math.cos(ahead - beta), math.sin(ahead - beta)
        for i in range(pairs):
            (x0, r0, a0), (x1, r1, a1) = old[i], old[i + 1]
            sine, spent = _tangent(table, e0 - k * (yO - (r0 + r1) / 2 * c0))
            length = math.hypot(x1 - x0, r1 - r0) + 1e-300
            nx, nr = math.sqrt(1 - sine**2) * (r0 - r1) / length, math.sqrt(1 - sine**2) * (x1 - x0) / length
            along, middle = nr * turn_c + sine * turn_s, (a0 + a1) / 2
            reach = (nx * x0 + nr * r0 - along * centre) / (nx * math.sin(middle) + along * math.cos(middle) + 1e-300)
            reach = min(max(reach, 0), max(math.hypot(x0, r0 - centre), math.hypot(x1, r1 - centre)))
            x, r = reach * math.sin(middle), centre + reach * math.cos(middle)
            new[first + i] = x, r, middle
            work += _facet((x0, -r0 * c0, r0 * s0), (x1, -r1 * c0, r1 * s0), (x, -r * c1, r * s1), sine, spent)
        if plane >= half:
            new[count] = new[0]
        for i in range(count if plane else 0):  # the reversed facets
            (x0, r0, _), (x1, r1, _), (x, r, _) = new[i], new[i + 1], old[i + 1 - first]
            sine, spent = _tangent(table, e0 - k * (yO - r * c0))
            work += _facet((x1, -r1 * c1, r1 * s1), (x0, -r0 * c1, r0 * s1), (x, -r * c0, r * s0), sine, spent)
        old, new, beta, count, plane = new, old, ahead, count + first, plane + 1
    return work / (math.pi * yO / 4)


def solve(
    diameter: float,
    unit_weight: float,
    sigma_ci: float,
    mi: float,
    gsi: float,
    disturbance: float = 0,
    linear: bool = True,
) -> float:
    """The collapse pressure in kPa."""
    stress = unit_weight * diameter
    table, sigma_t = _envelope(sigma_ci / stress, mi, gsi, disturbance)
    deviator = 2 * (table[1] + np.exp(_LOG_EXCESS)) * table[0] / (1 - table[0] ** 2)
    typical = int(np.argmax(deviator > 0.29))  # the start that `face` takes
    p = table[0, typical]
    yO, d = 0.63 + 0.73 * p**2 + 0.006 / p**2, (0.45 + 0.4 * p + 0.003 / p**2) * math.sqrt(1 - p**2)
    start = np.array([math.log(yO - 0.5), math.log(d), _LOG_EXCESS[typical], p * (3.5 - 1.4 * p)])[: 3 + linear]

    def loss(z: np.ndarray) -> float:
        e0 = math.exp(z[2])
        return -_pressure(
            table, 0.5 + math.exp(z[0]), math.exp(z[1]), e0, 2 * e0 * math.tanh(z[3] / 2) if linear else 0.0
        )

    simplex = np.vstack([start, start + 0.2 * np.eye(len(start))])
    found = minimize(
        loss, start, method="Nelder-Mead", options={"initial_simplex": simplex, "xatol": 1e-3, "fatol": 1e-6}
    )
    return (-found.fun - sigma_t) * stress
