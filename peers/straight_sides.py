"""A second method for `roof` in Mohr-Coulomb layers at any depth, with no code of the package.

Such a block's sides are straight in each layer. So it tries a row of feet on the opening, follows each side up to its
apex or to a flat top on an interface or the surface, and weighs the block in thin level slices.
"""

import numpy as np

FEET, SLICES = 1500, 400
CLAY = 1e-4  # degrees, in place of no friction at all


def best_pressure(p: dict[str, float], k: int) -> float:
    """The greatest pressure that a block needs. k is 0 for a tunnel, and 1 for a chamber."""
    count = sum(name.startswith("cohesion") for name in p)
    b, rise, cover = p["span"] / 2, p["rise"], p["cover"]
    tops = np.cumsum([0, *(p[f"thickness_{i}"] for i in range(1, count))]) - cover  # below the crown
    layers = [
        (top, p[f"unit_weight_{i}"], p[f"cohesion_{i}"], np.tan(np.radians(p[f"friction_angle_{i}"] or CLAY)))
        for i, top, bottom in zip(range(1, count + 1), tops, [*tops[1:], np.inf], strict=True)
        if min(bottom, rise) > top
    ]

    def water(y: np.ndarray) -> np.ndarray:
        return 9.81 * np.maximum(y + cover - p["water_table"], 0)

    def opening(y: np.ndarray) -> np.ndarray:
        return b * np.sqrt(1 - (1 - np.clip(y / rise, 0, 1)) ** 2) if rise else 0 * y

    angles = np.linspace(0, np.pi / 2, FEET)[1:]
    y = np.append(rise * (1 - np.cos(angles)), [top for top, *_ in layers if top > 0])
    x = foot = np.append(b * np.sin(angles), opening(y[len(angles) :]))
    work, admissible, best = np.zeros_like(x), np.ones(len(x), bool), -np.inf
    for index, (top, weight, cohesion, tan_phi) in reversed(list(enumerate(layers))):
        end = np.minimum(np.maximum(top, y - x / tan_phi), y)
        share = np.linspace(0, 1, SLICES + 1)[:, None]
        crown = np.clip(0, end, y)  # the slices are finest beside the opening
        levels = np.vstack([y + (crown - y) * share, crown + (end - crown) * share[1:]])
        side = np.maximum(x - (y - levels) * tan_phi, 0)
        admissible &= (side >= opening(levels) - 1e-9).all(axis=0) | (end == y)
        work -= weight * np.trapezoid(side ** (1 + k) - opening(levels) ** (1 + k), levels, axis=0)
        work -= np.trapezoid(water(levels) - cohesion / tan_phi, side ** (1 + k), axis=0)
        cut, x, y = (end == top) & (end < y), side[-1], end
        if index:  # the crack runs in whichever layer bears less tension
            on_top = water(top) - min(cohesion / tan_phi, layers[index - 1][2] / layers[index - 1][3])
            peels = cohesion / tan_phi < layers[index - 1][2] / layers[index - 1][3]
        else:
            on_top, peels = water(top) + p["surcharge"], True
        spared = opening(np.array(top)) ** (1 + k)
        with np.errstate(all="ignore"):
            flat = (work + on_top * (x ** (1 + k) - spared)) / (foot ** (1 + k) - spared)
        best = flat.max(initial=best, where=cut & admissible & peels)
    return (work / foot ** (1 + k)).max(initial=best, where=admissible & (x < 1e-9))
