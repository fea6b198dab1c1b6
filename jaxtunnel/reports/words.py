"""Numbers, units and lists as a report shows them."""

import math
from collections.abc import Iterable

import numpy as np
import xarray as xr

from jaxtunnel.plot.style import UNITS

NO_VALUE, FAILED = "–", "failed"
_DIGITS = 4
_MOST_LISTED = 12  # in a sentence


def number(value: float) -> str:
    """A result, to four figures, or to the unit if it has more. A count is whole."""
    if isinstance(value, int | np.integer):
        return str(value)
    if not math.isfinite(value):
        return NO_VALUE if math.isnan(value) else "∞" if value > 0 else "-∞"
    if 10 ** (_DIGITS - 1) <= abs(value) < 1e8 or value == 0:
        return f"{value + 0.0:.0f}"
    return f"{value:.{_DIGITS - 1}e}" if abs(value) < 1e-3 else f"{value:#.{_DIGITS}g}".removesuffix(".")


def pressure(value: float) -> str:
    """To 0.1 kPa, so that a column's points line up."""
    return f"{value:.1f}" if math.isfinite(value) else NO_VALUE


def unit(array: xr.DataArray) -> str:
    given = str(array.attrs.get("units", "1"))
    return "" if given == "1" else UNITS.get(given, given)


def with_unit(shown: str, array: xr.DataArray) -> str:
    return f"{shown} {unit(array)}".strip().replace(" °", "°")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Iterable[str], total: int | None = None) -> str:
    """ "a, b and c". Of many, or of fewer than the `total`, the rest are counted."""
    shown = list(items)
    total = len(shown) if total is None else total
    if total > _MOST_LISTED:
        shown = shown[: _MOST_LISTED - 1]
        shown.append(f"{total - len(shown):,} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def flag_words(flag: xr.DataArray) -> dict[int, str]:
    return dict(
        zip(np.atleast_1d(flag.attrs["flag_values"]).tolist(), flag.attrs["flag_meanings"].split(), strict=True)
    )
