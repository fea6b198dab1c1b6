"""The cells of a CSV file or a workbook, and the numbers in them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from jaxtunnel.errors import InputError, unknown
from jaxtunnel.study.text import check_size, decode, read_bytes

Row = tuple[int, list[Any]]  # its number in the file, and its cells: text, or what a workbook holds

_DELIMITERS = ("\t", ";", ",", "|")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_PREAMBLE_ROWS = 100  # the header is among the first of the rows
_MOST_CELLS = 5 * 10**7
_NUMBER = re.compile(r"([-+]?[\d.,' ]*\d[.,]?(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?", re.ASCII)
_SPACES = str.maketrans(dict.fromkeys("\xa0\u2007\u2009\u202f", " ") | dict.fromkeys("\u200b\ufeff", ""))
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


class Sheet(NamedTuple):
    rows: list[Row]  # from the header on, without the empty ones
    delimiter: str | None
    assumed_code_page: bool


def read_sheet(path: Path, score: Callable[[list[Any]], int], sheet: str | None, encoding: str | None) -> Sheet:
    """The table in a file. Its header is the first of the rows that `score` rates highest."""
    data = read_bytes(path)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError("it is an old or encrypted workbook. Save it as .xlsx or .csv.")
    if data.startswith(b"PK\x03\x04"):
        found = {name: _from_header(rows, score) for name, rows in _worksheets(data, sheet).items()}
        tables = {name: rows for name, rows in found.items() if rows}
        if len(tables) > 1:
            raise InputError(f'sheets {", ".join(tables)} all hold parameters. Name one, with sheet = "...".')
        return Sheet(next(iter(tables.values()), []), None, False)
    text, assumed = decode(data, encoding)
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    start = "\n".join(text.split("\n", _PREAMBLE_ROWS)[:_PREAMBLE_ROWS])
    delimiter = stated[1] if stated else max(_DELIMITERS, key=lambda mark: _rating(start, mark, score))
    return Sheet(_from_header(_split(text, delimiter, strict=True), score), delimiter, assumed)


def _rating(text: str, delimiter: str, score: Callable[[list[Any]], int]) -> tuple[int, int]:
    return max(((score(cells), len(cells)) for _, cells in _split(text, delimiter)), default=(0, 0))


def _split(text: str, delimiter: str, strict: bool = False) -> list[Row]:
    if strict:  # a space after a closing quote is harmless, where a quote left open would swallow rows
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    try:
        rows.extend((number, [_tidy(cell) for cell in cells]) for number, cells in enumerate(reader, 1))
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1} cannot be read ({error}). Check its quotes.") from None
    return rows


def _worksheets(data: bytes, wanted: str | None) -> dict[str, list[Row]]:
    import openpyxl

    try:
        check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which hold no values
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if wanted is not None and wanted not in book.sheetnames:
                raise unknown("sheet", wanted, book.sheetnames)
            shown = [s for s in book.worksheets if s.title == wanted or (not wanted and s.sheet_state == "visible")]
            return {sheet.title: _worksheet(sheet) for sheet in shown}
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds for a damaged file
        raise InputError(f"it is not a workbook that can be read ({error}). Save it as .xlsx or .csv.") from error


def _worksheet(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs record them wrongly, which would cut the table short
    rows, count = [], 0
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        if (count := count + len(cells)) > _MOST_CELLS:
            raise InputError(f"it has more than the limit of {_MOST_CELLS:,} cells.")
        rows.append((number, [_tidy(cell) for cell in cells]))
    return rows


def _tidy(cell: Any) -> Any:
    return cell.translate(_SPACES).strip() if isinstance(cell, str) else "" if cell is None else cell


def _from_header(rows: list[Row], score: Callable[[list[Any]], int]) -> list[Row]:
    rows = [row for row in rows if any(cell != "" for cell in row[1])]
    scores = [score(cells) for _, cells in rows[:_PREAMBLE_ROWS]]
    return rows[scores.index(max(scores)) :] if any(scores) else []


def readings(cell: str) -> tuple[dict[str, float], str]:
    """What a cell's number is under each decimal mark that makes sense of it, and any unit after it."""
    match = _NUMBER.fullmatch(cell.translate(_SIGNS).removeprefix("'"))
    found = {}
    for mark, other in (".,", ",.") if match else ():
        whole = rf"\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+"
        if match and re.fullmatch(rf"[-+]?(?:{whole})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", match[1]):
            found[mark] = float(re.sub(rf"[{other}' ]", "", match[1]).replace(",", "."))
    return found, (match[2] or "") if match else ""


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    found = (readings(cell)[0] for cell in set(cells) if isinstance(cell, str))
    return {mark for reading in found if len(reading) == 1 for mark in reading}
