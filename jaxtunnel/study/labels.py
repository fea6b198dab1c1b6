"""A column that is no parameter, as a coordinate that keeps what its cells show."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.units import conversion, is_unit
from jaxtunnel.errors import InputError
from jaxtunnel.study.cells import DIMENSION, Formatted, decimal_marks, read_number
from jaxtunnel.study.names import plain, split

IDENTIFIERS = ("borehole", "section", "name", "id", "case", "label", "note", "date", "no", "number", "sample", "zone")
POSITIONS = (
    *("chainage", "station", "ch", "km", "x", "y", "z", "from", "to", "start", "end"),
    *("easting", "northing", "elevation", "length", "distance"),
)
_LONGEST_NAME = 60  # characters, each of which may take four of the 256 bytes that NetCDF allows
_EXACT_INTEGERS = 2**53


def label_name(heading: str, taken: Collection[str], parameters: Collection[str]) -> str:
    """A name for a label that is like its heading, and is no other column's and no parameter's."""
    short, full = (re.sub(r"\W", "_", plain(text))[:_LONGEST_NAME] for text in (split(heading)[0], heading))
    stem = "".join(c if f"_{c}".isidentifier() else "_" for c in (full if short in taken or not short else short))
    name = stem = stem if stem.isidentifier() and stem not in parameters else f"label_{stem}"
    count = 1
    while name in taken:
        name = f"{stem}_{(count := count + 1)}"
    return name


def label_values(heading: str, unit: str, cells: Sequence[Any], marks: set[str]) -> xr.Variable:
    """Numbers if that loses nothing, and otherwise text, so that 007, 1.10 and 1+250 stay as they are."""
    texts = [str(cell).upper() if isinstance(cell, bool) else str(cell).removesuffix(" 00:00:00") for cell in cells]
    words = set(plain(heading).split("_"))
    is_measure = is_unit(unit) or bool(words & {*POSITIONS})
    marks = decimal_marks(cells) or marks
    with suppress(InputError):
        numbers, units = zip(*(read_number(cell, marks) for cell in cells), strict=True)
        if shared := _shared_unit(cells, units, unit):
            unit, texts_shown = shared, [text.removesuffix(shared).strip() for text in texts]
        else:
            texts_shown = texts
        if _are_numbers(texts_shown, numbers, is_measure or bool(shared), bool(words & {*IDENTIFIERS})):
            whole = all(number % 1 == 0 and abs(number) < _EXACT_INTEGERS for number in numbers)
            values = np.array(numbers, np.int64 if whole else float)
            return xr.Variable(DIMENSION, values, {"long_name": heading, "units": unit or "1"})
    return xr.Variable(DIMENSION, np.array(texts), {"long_name": heading, "units": unit or "1"})


def _shared_unit(cells: Sequence[Any], units: Sequence[str], stated: str) -> str:
    """The unit that every cell shows, if it is the heading's or comes from the cells' format."""
    if len(set(units)) > 1 or not units[0] or not is_unit(units[0]):
        return ""
    if stated:
        return units[0] if conversion("", units[0], stated) == 1 else ""
    return units[0] if all(isinstance(cell, Formatted) and not cell.is_fraction for cell in cells) else ""


def _are_numbers(texts: Sequence[str], numbers: Sequence[float], is_measure: bool, is_identifier: bool) -> bool:
    """Whether the texts say no more than their numbers do. In a measure, trailing zeros say nothing."""
    if any(
        re.match(r"0\d|\+|\d{16}", text) or not re.fullmatch(r"[-−–]?[\d.,'’ ]+([eE][-+]?\d+)?", text) for text in texts
    ):
        return False
    if is_measure or not np.isfinite(numbers).all():
        return bool(np.isfinite(numbers).all())
    decimals = [match[1] if (match := re.search(r"[.,](\d*)$", text)) else "" for text in texts]
    padded = any(digits.endswith("0") and digits != "0" for digits in decimals)
    if any(re.search(r"\d[eE]\d", text) for text in texts):
        return False
    return not padded or (not is_identifier and len({len(digits) for digits in decimals}) == 1)
