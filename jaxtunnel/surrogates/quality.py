"""How good a fit is, judged on solves that it did not see, and what to say if it is not."""

import numpy as np
from scipy.spatial import KDTree

# Errors as shares of the output's standard deviation over the box. Sobol indices err by about the first.
_POOR_RMS, _POOR_LARGEST = 0.03, 0.25
_LEAST_JUMP = 0.05
_NEIGHBOURS = 4  # of each solve, between which a jump is looked for
_MISSED = 0.25  # of a jump: the least error that it leaves in the fit at one of its two ends


def errors(values: np.ndarray, held_out: np.ndarray) -> tuple[float, float]:
    """The root mean square and the largest."""
    sizes = np.abs(held_out - values)
    return float(np.sqrt(np.nanmean(sizes**2))), float(np.nanmax(sizes))


def fault(points: np.ndarray, data: np.ndarray, held_out: np.ndarray, lengths: np.ndarray, roughness: float) -> str:
    """What is wrong with a fit and what to do, or nothing. `roughness` is the share by which the model itself jumps."""
    known = np.isfinite(data[:, 0])
    values, spread = data[known, 0], np.std(data[known, 0])
    rms, largest = errors(values, held_out[known])
    if largest <= 64 * np.finfo(float).eps * np.abs(values).max():
        return ""
    least = _LEAST_JUMP * spread + 2 * roughness * np.abs(values)
    if _jumps(points[known], data[known], np.abs(held_out[known] - values), lengths, least):
        return (
            "It seems to jump, which no smooth fit can follow. Narrow the ranges to one side of the jump, or use the "
            "model itself."
        )
    if rms > _POOR_RMS * spread or largest > _POOR_LARGEST * spread:
        return (
            "Give it more solves, narrower ranges or fewer parameters. If that does not help, it has a jump or a kink."
        )
    return ""


def _jumps(points: np.ndarray, data: np.ndarray, missed: np.ndarray, lengths: np.ndarray, least: np.ndarray) -> bool:
    """Whether two neighbours differ by more than the slopes at both can explain, and the fit misses that."""
    other = KDTree(points / lengths).query(points / lengths, _NEIGHBOURS + 1)[1][:, 1:]
    step = points[other] - points[:, None]
    by_near, by_far = np.sum(data[:, None, 1:] * step, axis=-1), np.sum(data[other, 1:] * step, axis=-1)
    unexplained = np.abs(data[other, 0] - data[:, :1] - (by_near + by_far) / 2) - np.abs(by_near - by_far)
    return bool(np.any((unexplained > least[:, None]) & (missed[:, None] > _MISSED * unexplained)))
