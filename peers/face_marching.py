"""`face` in real ground by fast marching, in Numba, with Nelder and Mead's search. Straight envelopes only.

It is the speed baseline, and a second method. It solves r·|∇β₁| = cot φ on a grid of streamlines, from the rim
inwards, and then sums the work equation between each streamline's two ends. Lengths are in diameters, y is up from the
tunnel's axis, and the rotation axis is at the height yO and a distance d behind the face.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.optimize import minimize

FAILED, _NEVER = -1e9, 1e3
Pair = tuple[float, float]
_compiled = njit(fastmath=True, error_model="numpy")


class Ground(NamedTuple):
    """Layers from the top down, absent ones left out. Stresses are in kPa."""

    tops: np.ndarray
    weights: np.ndarray  # γ·D
    tan_phi: np.ndarray
    H: np.ndarray  # c·cot φ
    table: float
    water: float  # γw·D
    surcharge: float
    support: float  # γs·D
    kh: float


class Block(NamedTuple):
    pressure: float
    top: float  # of the patch
    bottom: float
    cut: int  # the layer at whose top it is cut off
    yO: float
    d: float


def ground_of(case: Mapping[str, float]) -> Ground:
    D, count = case["diameter"], 1 + sum(name.startswith("thickness") for name in case)

    def by_layer(name: str) -> np.ndarray:
        return np.array([case.get(f"{name}_{n + 1}", case.get(name, np.inf)) for n in range(count)], float)

    thickness, tan_phi = by_layer("thickness"), np.tan(np.radians(by_layer("friction_angle")))
    axis = case["cover"] + D / 2
    tops = (axis - np.append(0, np.cumsum(thickness[:-1]))) / D
    layers = tops, by_layer("unit_weight") * D, tan_phi / case.get("strength_factor", 1), by_layer("cohesion") / tan_phi
    return Ground(
        *(values[thickness > 0] for values in layers),
        (axis - case.get("water_table", 1e6)) / D,
        case.get("water_unit_weight", 9.81) * D,
        *map(float, (case.get("surcharge", 0), case.get("support_unit_weight", 0) * D, case.get("kh", 0))),
    )


@_compiled
def _layer(tops: np.ndarray, y: float, cut: int) -> int:
    k = cut
    while k + 1 < len(tops) and y < tops[k + 1]:
        k += 1
    return k


@_compiled
def _arrival(ground: Ground, cut: int, yO: float, r: float, times: Pair, steps: Pair) -> float:
    """The β at which the front reaches a streamline from its neighbours, through each layer on its way."""
    beta = min(times[0], times[1])
    k = _layer(ground.tops, yO - r * math.cos(min(beta, math.pi)) + 1e-12, cut)
    spent = 0.0  # the share of the way that lay in deeper layers
    while True:
        slowness = 1 / (r * ground.tan_phi[k])
        found = min(times[0] + slowness * steps[0], times[1] + slowness * steps[1])
        if found > max(times[0], times[1]):
            a, b = 1 / steps[0] ** 2, 1 / steps[1] ** 2
            root = math.sqrt(max((a + b) * slowness**2 - a * b * (times[0] - times[1]) ** 2, 0))
            found = (a * times[0] + b * times[1] + root) / (a + b)
        whole = max(found - min(times[0], times[1]), 1e-300)
        cosine = (yO - ground.tops[k]) / r
        if k == cut or cosine <= -1 or beta + (1 - spent) * whole <= math.acos(min(cosine, 1)):
            return beta + (1 - spent) * whole
        crossing = max(math.acos(min(cosine, 1)), beta)
        spent, beta, k = spent + (crossing - beta) / whole, crossing, k - 1


@_compiled
def _update(ground: Ground, cut: int, yO: float, d: float, grid: tuple, i: int, j: int) -> float:
    """From the earlier of a streamline's two neighbours each way. Past the rim, the rim itself is the neighbour."""
    x, r, dx, dr, half_width, beta, done = grid
    slowness = 1 / (r[i] * ground.tan_phi[_layer(ground.tops, yO - math.sqrt(r[i] ** 2 - d**2), cut)])
    across, along = (_NEVER, dx), (_NEVER, dr)  # a time, and how far away
    for side in (-1, 1):
        one, other = (_NEVER, dx), (_NEVER, dr)
        if j + side >= len(x) or (j + side >= 0 and x[j + side] >= half_width[i]):
            one = math.asin(d / r[i]), max(half_width[i] - x[j], 1e-9)
        elif j + side >= 0 and done[i, j + side]:
            one = beta[i, j + side], dx
        if not 0 <= i + side < len(r) or x[j] >= half_width[i + side]:
            rim = math.hypot(d, max(yO + side * math.sqrt(0.25 - x[j] ** 2), 0))
            rim = min(max(rim, r[0] - dr / 2), r[-1] + dr / 2)
            other = math.asin(min(d / rim, 1)), max(abs(rim - r[i]), 1e-9)
        elif done[i + side, j]:
            other = beta[i + side, j], dr
        across = one if one[0] + slowness * one[1] < across[0] + slowness * across[1] else across
        along = other if other[0] + slowness * other[1] < along[0] + slowness * along[1] else along
    if min(across[0], along[0]) == _NEVER:
        return _NEVER
    return _arrival(ground, cut, yO, r[i], (across[0], along[0]), (across[1], along[1]))


@_compiled
def _push(keys: np.ndarray, cells: np.ndarray, size: int, key: float, cell: int) -> None:
    while size and keys[(size - 1) // 2] > key:
        keys[size], cells[size] = keys[(size - 1) // 2], cells[(size - 1) // 2]
        size = (size - 1) // 2
    keys[size], cells[size] = key, cell


@_compiled
def _pop(keys: np.ndarray, cells: np.ndarray, size: int) -> int:
    """The first cell of a heap that then has `size` entries."""
    first, at = cells[0], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (2 * at + 2 < size and keys[2 * at + 2] < keys[2 * at + 1])
        if keys[child] >= keys[size]:
            break
        keys[at], cells[at], at = keys[child], cells[child], child
    keys[at], cells[at] = keys[size], cells[size]
    return first


@_compiled
def _exits(ground: Ground, cut: int, top: float, bottom: float, yO: float, d: float, rows: int) -> tuple:
    """x, r, the face's half-width and β₁ of a grid of streamlines over half of the patch, and which lie on it."""
    inner, outer = math.hypot(d, yO - top), math.hypot(d, yO - bottom)
    widest = math.sqrt(0.25 - min(max(0, bottom), top) ** 2)
    columns = max(rows // 2, min(int(rows * widest / (top - bottom) / 2), 4 * rows))
    dr, dx = (outer - inner) / rows, widest / columns
    r, x = inner + (np.arange(rows) + 0.5) * dr, (np.arange(columns) + 0.5) * dx
    half_width = np.sqrt(0.25 - (yO - np.sqrt(r**2 - d**2)) ** 2)
    beta, done = np.full((rows, columns), _NEVER), np.zeros((rows, columns), np.bool_)
    keys, cells, size = np.empty(5 * beta.size), np.empty(5 * beta.size, np.int64), 0
    grid = x, r, dx, dr, half_width, beta, done

    for i in range(rows):
        for j in range(columns):
            beside = min(half_width[max(i - 1, 0)], half_width[i] - dx, half_width[min(i + 1, rows - 1)])
            if x[j] < half_width[i] and (x[j] >= beside or i in (0, rows - 1) or j == columns - 1):
                beta[i, j] = _update(ground, cut, yO, d, grid, i, j)
                _push(keys, cells, size, beta[i, j], i * columns + j)
                size += 1
    while size:
        size -= 1
        cell = _pop(keys, cells, size)
        i, j = cell // columns, cell % columns
        if done[i, j]:
            continue
        done[i, j] = True
        for a, b in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
            inside = 0 <= a < rows and 0 <= b < columns and x[b] < half_width[a]
            found = _update(ground, cut, yO, d, grid, a, b) if inside and not done[a, b] else np.inf
            if inside and found < beta[a, b]:
                beta[a, b] = found
                _push(keys, cells, size, found, a * columns + b)
                size += 1
    return x, r, half_width, beta, done


@_compiled
def _streamline(ground: Ground, cut: int, yO: float, d: float, r: float, beta: float) -> tuple[float, float, float]:
    """σv(face) − [σv − u](exit) + kh·∫γ dz + γs·y(face), at rest, with the exit's y and z."""
    start = yO - math.sqrt(r**2 - d**2)
    end = min(yO - r * math.cos(min(beta, math.pi)), ground.tops[cut])
    total, y, z = ground.water * max(ground.table - end, 0) + ground.support * start, start, 0.0
    for k in range(_layer(ground.tops, start, cut), cut - 1, -1):
        level = min(ground.tops[k], end)
        ahead = math.sqrt(max(r**2 - (yO - level) ** 2, 0)) - d
        total += ground.weights[k] * (level - y + ground.kh * (ahead - z))
        y, z = level, ahead
    return total, end, z


@_compiled
def _sums(
    ground: Ground, cut: int, top: float, bottom: float, yO: float, d: float, rows: int
) -> tuple[float, np.ndarray]:
    """The pressure with the water at rest, and each streamline's weight and exit."""
    x, r, half_width, beta, inside = _exits(ground, cut, top, bottom, yO, d, rows)
    exits, total, n = np.zeros((4, inside.sum())), 0.0, 0
    height = np.empty_like(beta)
    for i in range(rows):
        height[i] = yO - r[i] * np.cos(np.minimum(beta[i], math.pi))
    for i in range(rows):
        for j in range(len(x)):
            if not inside[i, j] or beta[i, j] <= math.asin(d / r[i]):
                continue
            gain, y, z = _streamline(ground, cut, yO, d, r[i], beta[i, j])
            if z < 0 and y < 0.5 and x[j] ** 2 + y**2 < 0.25:  # it would come back into the tunnel
                return FAILED, exits
            # H jumps at an interface, so it is averaged over the heights at which the cell's streamlines leave.
            spread = 1e-9
            for a, b in ((1, 0), (0, 1)):
                up = (i + a, j + b) if i + a < rows and j + b < len(x) and inside[i + a, j + b] else (i, j)
                down = (i - a, j - b) if i >= a and j >= b and inside[i - a, j - b] else (i, j)
                spread += ((height[up] - height[down]) / max(up[0] + up[1] - down[0] - down[1], 1)) ** 2
            last = _layer(ground.tops, bottom + 1e-9, cut)
            H = ground.H[last]
            for k in range(last, cut - 1, -1):
                beyond = -ground.surcharge if k == 0 else ground.H[max(k - 1, cut)]
                H += (beyond - ground.H[k]) * min(max((height[i, j] - ground.tops[k]) / math.sqrt(spread) + 0.5, 0), 1)
            last_in_row = j + 1 == len(x) or not inside[i, j + 1]
            weight = r[i] * (half_width[i] / (2 * x[0]) - j if last_in_row else 1)
            total += weight * (gain - H)
            exits[0, n], exits[1, n], exits[2, n], exits[3, n] = weight, x[j], y, z
            n += 1
    if n == 0:
        return FAILED, exits
    return total / exits[0].sum(), exits[:, :n]


Loss = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]  # of pore pressure at (x, y, z), in kPa


def pressure(ground: Ground, block: Block, rows: int, loss: Loss | None = None) -> float:
    """Of one block, extrapolated from `rows` and half as many, since the marching is of first order."""
    found = []
    for count in (rows // 2, rows):
        value, (weight, *place) = _sums(ground, block.cut, block.top, block.bottom, block.yO, block.d, count)
        if value == FAILED:
            return FAILED
        found.append(value - (np.average(loss(*place), weights=weight) if loss else 0))
    return 2 * found[1] - found[0]


def height(case: Mapping[str, float], block: Block, rows: int = 256) -> float:
    """Of a block above the crown, in metres."""
    exits = _sums(ground_of(case), block.cut, block.top, block.bottom, block.yO, block.d, rows)[1]
    return max(exits[2].max() - 0.5, 0) * case["diameter"]


def _candidates(ground: Ground) -> Iterator[tuple[float, float, int]]:
    """Each patch between two of crown, interfaces and invert, under each cut that could help it."""
    levels = [0.5, *(top for top in ground.tops if abs(top) < 0.5 - 1e-6), -0.5]
    for n, top in enumerate(levels[:-1]):
        for bottom in levels[n + 1 :]:
            for cut in range(_layer(ground.tops, top - 1e-9, 0) + 1):
                if cut == 0 or ground.H[cut - 1] > ground.H[cut]:
                    yield top, bottom, cut


def _spots(ground: Ground, loss: Loss | None) -> Iterator[Block]:
    """Patches of no size, at each end of each layer's part of the face."""
    for k, (top, base) in enumerate(zip(ground.tops, [*ground.tops[1:], -np.inf], strict=True)):
        for y in (min(top, 0.5), max(base, -0.5)) if top > -0.5 and base < 0.5 else ():
            water = ground.water * max(ground.table - y, 0) - (loss(*np.array([[0], [y], [0]]))[0] if loss else 0)
            yield Block(water - ground.H[k] + ground.support * y, y, y, k, np.nan, np.nan)


def solve(
    case: Mapping[str, float], rows: int = 64, search_rows: int = 24, thorough: bool = False, loss: Loss | None = None
) -> Block:
    """The block that needs most. A `thorough` search also starts from a tall block, and moves the patch's ends."""
    ground = ground_of(case)
    found = list(_spots(ground, loss))
    for top, bottom, cut in _candidates(ground):

        def block(v: np.ndarray, top: float = top, bottom: float = bottom, cut: int = cut) -> Block:
            trims = np.clip(v[2:], 0, 0.9) if len(v) > 2 else (0, 0)
            low = bottom + trims[1] * (top - bottom)
            high = top - trims[0] * (top - low)
            up, back = (high - low) * np.exp(np.clip(v[:2], -4, 5))
            return Block(np.nan, high, low, cut, high + up, back)

        starts = [(-1.1, -0.6), (0.5, 0.7), (-1, -0.6, 0.4, 0), (-1, -0.6, 0, 0.4)] if thorough else [(-1.1, -0.6)]
        for start in starts:
            simplex = np.vstack([start, start + 0.3 * np.eye(len(start))])
            options = {"initial_simplex": simplex, "xatol": 0.05, "fatol": 1e-4 * ground.weights.mean()}
            best = minimize(
                lambda v: -pressure(ground, block(v), search_rows, loss), start, method="Nelder-Mead", options=options
            )
            found.append(block(best.x)._replace(pressure=-best.fun))
    near = max(one.pressure for one in found) - 0.05 * ground.weights.mean()
    finer = [
        one._replace(pressure=pressure(ground, one, rows, loss)) if one.top > one.bottom else one
        for one in found
        if one.pressure > near or one.top == one.bottom
    ]
    # A search can exploit the grid where a block grazes an interface, so the leader must also win on a finer one.
    confirmed = []
    while thorough and finer and (not confirmed or max(finer).pressure > max(confirmed).pressure):
        one = finer.pop(finer.index(max(finer)))
        confirmed.append(one._replace(pressure=pressure(ground, one, 4 * rows, loss)) if one.top > one.bottom else one)
    return max(confirmed or finer)
