"""Where to touch a curved envelope with lines: closely at the stresses that do the work, and sparsely elsewhere."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from jaxtunnel.bounds.conic import Solution
from jaxtunnel.bounds.ground import Ground

# Spacings are in the logarithm of a circle's centre.
_BIN = 0.05
_WIDEST = 2.3
_FIRST = 0.9  # about the stresses at rest, before any solve says more
_BELOW, _ABOVE = 1e-3, 1e2  # the ends of the range, as multiples of the least pressure and greatest stress of note
_CHORD_LOSS = 0.02  # of the radius, for a spacing of 1: B·(1 − B)/12 at its greatest


def choose(
    ground: Ground, layer: int, least: float, greatest: float, solved: Sequence[Solution], allowed: float, most: int
) -> np.ndarray:
    """Centres for a layer whose stresses of note lie between `least` and `greatest`.

    They are spaced so that, if the ground flows as it did when `solved`, chords cost the pressure `allowed`,
    unless that takes more than `most` of them.
    """
    strength = ground.strengths[layer]
    if strength.envelope.is_straight:
        return np.ones(1)
    greatest += strength.envelope.sigma_t
    edges = np.arange(np.log(_BELOW * least), np.log(_ABOVE * greatest) + _BIN, _BIN)
    if solved:
        work = sum(_work(ground, layer, solution, edges) for solution in solved) / len(solved)
        density = np.cbrt(gaussian_filter1d(work, 0.3 / _BIN) / _BIN)
        density *= np.sqrt(_CHORD_LOSS * density.sum() * _BIN / allowed)
    else:
        density = ((edges[1:] > np.log(least)) & (edges[1:] < np.log(greatest))) / _FIRST
    extra = np.clip(density, 1 / _WIDEST, 1 / _BIN) - 1 / _WIDEST
    room = max((most - 2) / _BIN - len(extra) / _WIDEST, 1)
    counted = np.append(0, np.cumsum(1 / _WIDEST + extra * room / max(extra.sum(), room)) * _BIN)
    return np.exp(np.interp(np.linspace(0, counted[-1], int(counted[-1]) + 2), counted, edges))


def _work(ground: Ground, layer: int, solution: Solution, edges: np.ndarray) -> np.ndarray:
    own = solution.points.layer == layer
    centres = np.clip(solution.points.centres(ground, solution.stresses)[own], *np.exp(edges[[1, -2]]))
    return np.histogram(np.log(centres), edges, weights=np.maximum(solution.shearing[own], 0))[0]
