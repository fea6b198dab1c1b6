"""Case tables: one section to a row, with parameters and labels in the columns."""

import hashlib
import warnings
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from jaxtunnel.core.units import NO_UNIT
from jaxtunnel.errors import CautionWarning, InputError, located
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.study import footers, surroundings
from jaxtunnel.study.cells import (
    Row,
    Sheet,
    Uncalculated,
    decimal_marks,
    is_number,
    letter,
)
from jaxtunnel.study.columns import Column, Sorter
from jaxtunnel.study.delimited import read_delimited
from jaxtunnel.study.labels import label_name, label_values
from jaxtunnel.study.layout import Rank, find_header, lay_out
from jaxtunnel.study.names import Names, Sureness, plain
from jaxtunnel.study.parameters import read_columns
from jaxtunnel.study.text import ZIP, read_bytes
from jaxtunnel.study.workbook import read_workbook


class CaseTable(NamedTuple):
    parameters: dict[str, xr.DataArray]
    reading: list[str]  # what each column was read as
    cautions: list[str]
    digest: str  # of the file
    title: str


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

    Columns that are not parameters become coordinates. A column or a row that may have been meant otherwise than
    it is read raises a CautionWarning.

    Args:
        path: the table.
        model: the model whose parameters the columns name.
        extra: further parameters, that only a formula or a failure condition uses.
        labels: columns that are labels, though they look like parameters.
        sheet: the worksheet, if several hold parameters.
        encoding: the code page of a CSV file that is neither Unicode nor Western European.
        decimal: "." or ",", where the numbers do not show which is the decimal mark.
    """
    names = Names(subject_of(model), [extra] if isinstance(extra, str) else extra)
    table = read_table(Path(path), names, labels=labels, sheet=sheet, encoding=encoding, decimal=decimal)
    for caution in table.cautions:
        warnings.warn(caution, CautionWarning, stacklevel=2)
    return table.parameters


def read_table(
    path: Path,
    names: Names,
    *,
    given: Collection[str] = (),
    labels: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> CaseTable:
    """As `read_cases`, where the parameters that are `given` elsewhere are known."""
    if decimal not in (None, ".", ","):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}.')
    with located(path):
        data = read_bytes(path)
        found = read_sheet(data, names, sheet, encoding)
        layout = lay_out(found.rows, names)
        sorter = Sorter(layout, names, [labels] if isinstance(labels, str) else labels, given)
        columns = sorter.sort()
        used = [column for column in columns if column.parameter]
        numeric = [column for column in used if column.parameter not in names.options]
        if not used:
            doubts = "".join(f" {caution[0].upper()}{caution[1:]}" for caution in sorter.cautions)
            raise InputError(f"no column of the header is read as a parameter of {names.subject.name}.{doubts}")
        marks = {decimal} if decimal else decimal_marks(row[c.place] for c in numeric for row in layout.body)
        marks = marks or ({"."} if found.delimiter == "," else set())
        rows, notes, about_rows = footers.separate(layout.body, layout.header, [c.place for c in numeric], marks)
        columns += _unheaded(rows, columns, found.delimiter)
        surroundings.check(layout, notes, rows, columns, names)
        values = read_columns(used, rows, names, marks)
        coords = _labels([column for column in columns if not column.parameter], rows, names, marks)
    cautions = found.cautions + sorter.cautions + about_rows
    cautions += [] if decimal else surroundings.marks_assumed(rows, columns, marks, found.delimiter)
    cautions += surroundings.unread_above(layout, numeric, names) + surroundings.unseen(found, rows, columns)
    parameters = {name: xr.DataArray(variable, coords) for name, variable in values.items()}
    for array in parameters.values():
        array.encoding["source"] = str(path.absolute())
    reading = [f"{path.name}: {len(rows):,} case{'s' * (len(rows) > 1)}"]
    reading += [f"{column}: {_in_words(values[str(column.parameter)], column)}" for column in used]
    reading += [f"labels: {', '.join(label.attrs['long_name'] for label in coords.values())}"] if coords else []
    cautions = [f"{path}: {text}" for text in cautions]
    return CaseTable(parameters, reading, cautions, hashlib.sha256(data).hexdigest(), layout.title)


def read_sheet(data: bytes, names: Names, sheet: str | None = None, encoding: str | None = None) -> Sheet:
    """The rows of a CSV file, or of the one worksheet that holds parameters."""
    if not data.startswith(ZIP):
        found = read_delimited(data, encoding, names)
        found.cautions += [] if sheet is None else [f"it is no workbook, so sheet = {sheet!r} has no effect."]
        return found
    sheets = read_workbook(data, sheet)
    ranks = {title: find_header(one.rows, names)[0] for title, one in sheets.items()}
    # A sheet of notes may mention a parameter, and a sheet of test results may use its symbol.
    standing = {title: (rank != Rank(), rank.weight > 0, rank.exact) for title, rank in ranks.items()}
    best = [title for title in sheets if standing[title] == max(standing.values())]
    if len(best) > 1 and ranks[best[0]] != Rank():
        raise InputError(f'sheets {", ".join(best)} all hold parameters. Name one, with sheet = "...".')
    found = sheets[best[0]] if best else Sheet([])
    if others := [title for title, rank in ranks.items() if rank.weight and title != best[0]]:
        found.cautions.append(f'sheet {best[0]} is read, and not {", ".join(others)}. Choose with sheet = "...".')
    return found


def _in_words(values: xr.Variable, column: Column) -> str:
    unit = values.attrs.get("units")
    converted = f", converted from {column.unit}" if column.unit not in (*NO_UNIT, unit) else ""
    return f"{column.parameter}{f', in {unit}' if unit else ''}{converted}"


def _unheaded(rows: Sequence[Row], columns: Sequence[Column], delimiter: str | None) -> list[Column]:
    """Labels for the columns before the first heading. A value under none further on means that cells have shifted."""
    if not rows:
        raise InputError("it has a header but no cases. Add a row for each section.")
    headed, leading = {column.place for column in columns}, set()
    for row in rows:
        for place in sorted(row.filled().keys() - headed):
            if place > min(headed) and not isinstance(row[place], Uncalculated):
                commas = delimiter == "," and is_number(row[place])
                cure = "If it has decimal commas, save it with semicolons" if commas else "Give it one, or remove it"
                raise InputError(f"row {row.number}, column {letter(place)}: '{row[place]}' has no heading. {cure}.")
            leading |= {place} if place < min(headed) else set()
    return [Column(place, f"Column {letter(place)}") for place in sorted(leading)]


def _labels(columns: Sequence[Column], rows: Sequence[Row], names: Names, marks: set[str]) -> dict[str, xr.Variable]:
    coords: dict[str, xr.Variable] = {}
    for column in columns:
        exact = [plain(column.words)] if any(m.sureness == Sureness.EXACT for m in names.matches(column.words)) else []
        name = label_name(column.heading, coords, [*names.own, *exact])
        coords[name] = label_values(column.heading, column.unit, [row[column.place] for row in rows], marks)
    return coords
