"""What a variable holds, read a part at a time, so that a cube need not fit in memory."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from jaxtunnel.problem.grid import Grid

_VALUES_AT_ONCE = 2**21


class Extremes(NamedTuple):
    least: float
    greatest: float
    least_at: int  # a flat index, or -1 if there is no value
    greatest_at: int
    undefined: int


def parts(array: xr.DataArray) -> Iterator[tuple[int, np.ndarray]]:
    """Flat runs of its values, each with the index of its first."""
    grid = Grid(dict(zip(map(str, array.dims), array.shape, strict=True)))
    for start in range(0, grid.size, _VALUES_AT_ONCE):
        for box, run in grid.slabs(start, min(start + _VALUES_AT_ONCE, grid.size)):
            yield start + run.start, array.variable[box].values.ravel()


def extremes(array: xr.DataArray) -> Extremes:
    lows, highs, undefined = [], [], 0
    for start, part in parts(array):
        known = np.flatnonzero(~np.isnan(part))
        undefined += part.size - known.size
        if known.size:
            low, high = known[part[known].argmin()], known[part[known].argmax()]
            lows.append((part[low], start + int(low)))
            highs.append((part[high], start + int(high)))
    (least, at), (greatest, other) = (
        min(lows, default=(np.nan, -1)),
        max(highs, key=lambda h: h[0], default=(np.nan, -1)),
    )
    return Extremes(least, greatest, at, other, undefined)


def flag_counts(flag: xr.DataArray) -> dict[str, int]:
    counts: Counter[int] = Counter()
    for _, part in parts(flag):
        counts.update(dict(enumerate(np.bincount(part).tolist())))
    words = zip(flag.attrs["flag_values"], flag.attrs["flag_meanings"].split(), strict=True)
    return {word: counts[value] for value, word in words if counts[value]}


def first_with(flag: xr.DataArray, values: Sequence[int], most: int) -> list[int]:
    """The flat indices of the first cases whose flag is one of these."""
    found: list[int] = []
    for start, part in parts(flag):
        found += (start + np.flatnonzero(np.isin(part, values))[: most - len(found)]).tolist()
        if len(found) == most:
            break
    return found
