"""The cells of an xlsx workbook, as a reader of it sees them."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import iterparse

from jaxtunnel.errors import InputError, unknown
from jaxtunnel.study.cells import Row, Sheet, Uncalculated, is_number, tidy
from jaxtunnel.study.layout import is_unit_cell
from jaxtunnel.study.number_formats import formatted
from jaxtunnel.study.text import check_size

_MOST_CELLS = 5 * 10**7
_LAST_ROW = 2**20
_TRUE = ("1", "true")
_GATHERING = re.compile(
    r"\b(?:SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.\w]*|SUBTOTAL)\((?:\d+,)?(?:\$?([A-Z]+)\$?\d+:\$?\1\$?\d+|\w*\[[^@])"
)


@dataclass
class _Marks:
    """What openpyxl leaves out when it reads only the values of a sheet. Rows count from 1, and columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    gathering_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)
    merged: list[str] = field(default_factory=list)
    has_formulas: bool = False


def read_workbook(data: bytes, wanted: str | None) -> dict[str, Sheet]:
    """The sheet that is wanted, or else all that are visible."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_size(sum(part.file_size for part in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if wanted is not None and wanted not in book.sheetnames:
                raise unknown("sheet", wanted, book.sheetnames)
            shown = [s for s in book.worksheets if s.title == wanted or (not wanted and s.sheet_state == "visible")]
            return {sheet.title: _sheet(sheet, _calculation(archive)) for sheet in shown}
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"it is not a workbook that can be read ({error}). Save it as .xlsx or .csv.") from error


def _calculation(archive: zipfile.ZipFile) -> dict[str, str]:
    """The workbook's settings for calculating. openpyxl would fill in its own for those that are absent."""
    for name in (name for name in archive.namelist() if name.endswith("workbook.xml")):
        for _, element in iterparse(archive.open(name)):
            if element.tag.endswith("}calcPr"):
                return element.attrib
    return {}


def _sheet(source: Any, calculation: dict[str, str]) -> Sheet:
    # Programs that write formulas save 0 for each, and ask the spreadsheet to calculate them when it opens.
    marks = _marks(source, placeholders=calculation.get("fullCalcOnLoad") in _TRUE)
    source.reset_dimensions()  # some programs record them wrongly, which would cut the table short
    rows, count = {}, 0
    for number, cells in enumerate(source.iter_rows(), 1):
        if (count := count + len(cells)) > _MOST_CELLS or number > _LAST_ROW:
            raise InputError(f"it has more than the limit of {_MOST_CELLS:,} cells or {_LAST_ROW:,} rows.")
        if cells:
            values = [_value(cell) for cell in cells]
            rows[number] = Row(number, values, number in marks.hidden_rows, number in marks.gathering_rows)
    for number, place in marks.uncalculated:
        rows[number].cells[place] = Uncalculated()
    sheet = Sheet([row for row in rows.values() if row.filled()], hidden_columns=marks.hidden_columns)
    _spread_merged(sheet.rows, marks.merged)
    manual = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave", "1") not in _TRUE
    if marks.has_formulas and (manual or calculation.get("calcCompleted", "1") not in _TRUE):
        sheet.cautions.append("it was saved without being calculated, so its formulas' results may be out of date.")
    return sheet


def _value(cell: Any) -> Any:
    return formatted(cell.value, cell.number_format) if type(cell.value) in (int, float) else tidy(cell.value)


def _marks(source: Any, placeholders: bool) -> _Marks:
    from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

    marks, number = _Marks(), 0
    with source._get_source() as xml:
        for _, element in iterparse(xml):
            tag, hidden = element.tag.rpartition("}")[2], element.get("hidden") in _TRUE
            if tag == "mergeCell":
                marks.merged.append(element.attrib["ref"])
            elif tag == "col" and hidden:
                marks.hidden_columns.append(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
            elif tag == "row":
                number, column = int(float(element.get("r", number + 1))), 0
                if hidden or float(element.get("ht", 1)) == 0:
                    marks.hidden_rows.add(number)
                for cell in element:
                    column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                    if (formula := cell.find("{*}f")) is None:
                        continue
                    marks.has_formulas, saved = True, cell.findtext("{*}v")
                    empty_text = saved == "" and cell.get("t") == "str"
                    if (not saved and not empty_text) or (placeholders and saved in ("0", "0.0")):
                        marks.uncalculated.append((number, column - 1))
                    gathering = _GATHERING.search(formula.text or "")
                    if gathering and gathering[1] in (None, get_column_letter(column)):
                        marks.gathering_rows.add(number)
                element.clear()
    return marks


def _spread_merged(rows: list[Row], merged: list[str]) -> None:
    """A merged cell belongs to each of its rows, and if it is a number or a unit, to each of its columns."""
    from openpyxl.utils.cell import range_boundaries

    numbers, width = [row.number for row in rows], max((len(row.cells) for row in rows), default=0)
    for left, top, right, bottom in map(range_boundaries, merged):
        covered = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        cell = covered[0][left - 1] if covered and covered[0].number == top else ""
        across = is_number(cell) or is_unit_cell(cell)
        places = range(left - 1, min(right, width))
        for row in covered if cell != "" else ():
            row.cells += [""] * (width - len(row.cells))
            for place in places:
                row.cells[place] = cell if across or place == left - 1 else ""
