"""Case tables: one section to a row, with parameters and labels in the columns."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.units import conversion, standard_unit, unit_in
from jaxtunnel.engine.subject import subject_of
from jaxtunnel.engine.values import check_range
from jaxtunnel.errors import CautionWarning, InputError, located, nearest
from jaxtunnel.study.cells import Row, decimal_marks, read_sheet, readings
from jaxtunnel.study.text import WESTERN

DIMENSION = "case"
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)
_LIKENESS = 0.75  # of a heading to a parameter's name, from which it counts as a misspelling
_USUAL_LABELS = ("chainage", "borehole", "section", "station", "name", "id", "case", "label", "note", "date")


class _Heading(NamedTuple):
    place: int
    text: str
    name: str
    unit: str | None
    is_label: bool


def read_cases(
    path: str | PathLike[str],
    model: Any,
    *,
    extra: Collection[str] = (),
    labels: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> dict[str, xr.DataArray]:
    """Read a CSV file or an xlsx workbook as parameters along the dimension "case".

    Columns that are not parameters become coordinates.

    Args:
        path: the table.
        model: the model whose parameters the columns name.
        extra: further parameters, that only a formula or a failure condition uses.
        labels: columns that are labels, though they look like parameters.
        sheet: the worksheet, if several hold parameters.
        encoding: the code page of a CSV file that is neither Unicode nor Western European.
        decimal: "." or ",", where the numbers do not show which is the decimal mark.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}.')
    names = _Names(model, extra, [labels] if isinstance(labels, str) else labels)
    with located(path):
        table = read_sheet(Path(path), names.score, sheet, encoding)
        if not table.rows:
            raise InputError(f"no row names a parameter of {names.subject.name}. Give the columns a header.")
        (header_row, header), rows = table.rows[0], table.rows[1:]
        headings = names.headings(header_row, header)
        if rows and _is_unit_row(rows[0][1], headings):
            units = [*rows.pop(0)[1], *[""] * len(header)]
            headings = [h._replace(unit=h.unit or str(units[h.place]).strip("()[]-–") or None) for h in headings]
        _check_shape(rows, headings, len(header), table.delimiter)
        marks = {decimal} if decimal else decimal_marks(c[h.place] for h in headings if not h.is_label for _, c in rows)
        if not marks and table.delimiter == ",":
            marks = {"."}
        columns, coords = {}, {}
        for heading in headings:
            if heading.is_label:
                coords[heading.name] = _label(heading, [cells[heading.place] for _, cells in rows], marks)
            else:
                columns[heading.name] = _parameter(heading, rows, names, marks)
    if table.assumed_code_page and not all(str(c).isascii() for _, cells in rows for c in cells):
        message = (
            f'{path} is not Unicode, so it was read as {WESTERN}. If its labels look wrong, give encoding = "...".'
        )
        warnings.warn(message, CautionWarning, stacklevel=2)
    return {name: xr.DataArray(column, coords) for name, column in columns.items()}


def _plain(text: str) -> str:
    return re.sub(r"\W+", "_", text).strip("_").casefold()


class _Names:
    """Tells a model's parameters from labels."""

    def __init__(self, model: Any, extra: Collection[str], labels: Collection[str]) -> None:
        self.subject = subject_of(model)
        self.readers = {name: read for name, (_, read) in self.subject.options({}).items()}
        self.known = {name.casefold(): name for name in (*self.subject.names, *self.readers, *extra)}
        self.labels = {_plain(str(label)) for label in labels}

    def parameter(self, plain: str) -> str | None:
        base, _, layer = plain.rpartition("_")
        numbered = f"{self.known.get(base)}_{layer}"
        return self.known.get(plain) or (numbered if self.subject.find(numbered) else None)

    def score(self, cells: list[Any]) -> int:
        return sum(self.parameter(_split(cell)[0]) is not None for cell in cells if isinstance(cell, str))

    def headings(self, row: int, header: list[Any]) -> list[_Heading]:
        found: dict[str, _Heading] = {}
        for place, text in ((place, str(cell)) for place, cell in enumerate(header) if cell != ""):
            plain, unit = _split(text)
            chosen = plain in self.labels or _plain(text) in self.labels
            name = None if chosen else self.parameter(plain)
            if name is None and not chosen and plain not in _USUAL_LABELS and (like := self._resembled(plain)):
                raise InputError(
                    f"row {row}, column {_letter(place)}: {text!r} is not a parameter. Did you mean {like!r}? "
                    f'If it is a label, say so with labels = ["{plain}"].'
                )
            label = plain if plain.isidentifier() and not self.parameter(plain) else f"label_{plain}"
            heading = _Heading(place, text, name or label, unit, name is None)
            if (other := found.setdefault(heading.name, heading)) is not heading:
                columns = f"columns {_letter(other.place)} and {_letter(place)}"
                raise InputError(f"row {row}: {columns} both hold {heading.name}. Remove or rename one.")
        return list(found.values())

    def _resembled(self, plain: str) -> str | None:
        """A parameter that a heading misspells, or holds among other words, as in "surcharge kPa"."""
        stem, words = re.sub(r"_?\d+$", "", plain), f"_{plain}_"
        within = (name for key, name in self.known.items() if len(key) > 1 and f"_{key}_" in words)
        swapped = (name for key, name in self.known.items() if sorted(key) == sorted(stem))
        return nearest(stem, self.known.values(), _LIKENESS) or next(within, None) or next(swapped, None)


def _split(text: str) -> tuple[str, str | None]:
    match = _HEADING.fullmatch(unicodedata.normalize("NFKC", text).strip())
    assert match is not None
    return _plain(match[1]), (match[2] or "").strip() or None


def _letter(place: int) -> str:
    return (_letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def _is_unit_row(cells: list[Any], headings: Sequence[_Heading]) -> bool:
    under = [cells[h.place] for h in headings if not h.is_label and h.place < len(cells)]
    plain = [cell.strip("()[]") for cell in under if isinstance(cell, str) and unit_in(cell) is None]
    return len(plain) == len(under) and any(standard_unit(text) in ("m", "kPa", "kN/m3") for text in plain if text)


def _check_shape(rows: list[Row], headings: Sequence[_Heading], width: int, delimiter: str | None) -> None:
    """Pads short rows. A value under no heading means that the row's cells may have shifted."""
    if not rows:
        raise InputError("it has a header but no cases. Add a row for each section.")
    headed = {heading.place for heading in headings}
    for number, cells in rows:
        for place in (p for p, cell in enumerate(cells) if cell != "" and p not in headed and p > min(headed)):
            commas = " If it has decimal commas, save it with semicolons." if delimiter == "," else ""
            raise InputError(f"row {number}, column {_letter(place)}: {cells[place]!r} has no heading.{commas}")
        cells += [""] * (width - len(cells))


def _number(cell: Any, marks: set[str]) -> tuple[float, str]:
    """A cell's number, and any unit written after it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell), ""
    found, unit = readings(cell) if isinstance(cell, str) else ({}, "")
    if not found:
        raise InputError(f"{str(cell)!r} is not a number.")
    values = {value for mark, value in found.items() if mark in marks or not marks}
    if not values:
        raise InputError(f"{cell!r} does not use the decimal mark {next(iter(marks))!r}.")
    if len(values) > 1:
        raise InputError(f'{cell!r} could be {found["."]:g} or {found[","]:g}. Give decimal = "." or ",".')
    return values.pop(), unit


def _parameter(heading: _Heading, rows: list[Row], names: _Names, marks: set[str]) -> xr.Variable:
    name = heading.name
    declared = names.subject.find(name) or Parameter(name, standard_unit(heading.unit or "1"), name)
    read = names.readers.get(name)
    with located(f"column {_letter(heading.place)} ({heading.text})"):
        factor = conversion(name, heading.unit, declared.unit) if heading.unit and not read else 1.0

    def value(cell: Any) -> Any:
        if cell == "":
            raise InputError("the cell is empty. Give it a value; a workbook's formula needs a saved result.")
        if read:
            return read(cell)
        number, unit = _number(cell, marks)
        number *= conversion(name, unit, declared.unit) if unit else factor
        if not declared.admits(number):
            check_range(declared, np.asarray(number))
        return number

    values = []
    for number, cells in rows:
        try:
            values.append(value(cells[heading.place]))
        except InputError as error:
            raise InputError(f"row {number}, column {_letter(heading.place)} ({heading.text}): {error}") from None
    return xr.Variable(DIMENSION, values, {} if read or declared.unit == "1" else {"units": declared.unit})


def _label(heading: _Heading, cells: list[Any], marks: set[str]) -> xr.Variable:
    """Numbers if every cell is plainly one, and otherwise text, so that 007 and 1+250 stay as they are."""
    attrs = {"long_name": heading.text, "units": heading.unit or "1"}
    try:
        numbers = [_number(cell, marks) for cell in cells]
    except InputError:
        numbers = []
    padded = any(isinstance(cell, str) and re.match(r"0\d|\+|\d{16}", cell) for cell in cells)
    if numbers and not padded and not any(unit for _, unit in numbers):
        return xr.Variable(DIMENSION, [number for number, _ in numbers], attrs)
    return xr.Variable(DIMENSION, np.array([str(cell).removesuffix(" 00:00:00") for cell in cells]), attrs)
