"""The rows and cells of a case table, and the numbers in them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from jaxtunnel.errors import InputError

DIMENSION = "case"  # along which the rows lie
_NUMBER = re.compile(r"([-+]?[\d.,' ]*\d[.,]?(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?", re.ASCII)
_BY_MARK = {  # the numbers that have each decimal mark, and what turns one into Python's
    mark: (
        re.compile(rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+(?!.*[eE]))(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"),
        str.maketrans(mark, ".", f"{other}' "),
    )
    for mark, other in (".,", ",.")
}
_LONGEST_NUMBER = 200  # characters, with its unit
_SPACES = str.maketrans(dict.fromkeys("\xa0\u2007\u2009\u202f", " ") | dict.fromkeys("\0\u200b\u200e\ufeff", ""))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"}) | _FULL_WIDTH


@dataclass(frozen=True)
class Formatted:
    """A workbook's number that is shown otherwise than it is stored."""

    number: float  # in `unit`, with all its digits
    unit: str
    shown: str
    is_fraction: bool = False  # whether it is stored as a fraction, and only shown as a percentage

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Uncalculated:
    """A workbook's formula that has no saved result."""

    def __str__(self) -> str:
        return ""


@dataclass
class Row:
    number: int  # in the file
    cells: list[Any]  # text, which is empty for an empty cell, or what a workbook holds
    hidden: bool = False
    gathers: bool = False  # whether a formula in it sums or averages the column above

    def __getitem__(self, place: int) -> Any:
        return self.cells[place] if place < len(self.cells) else ""

    def filled(self) -> dict[int, Any]:
        return {place: cell for place, cell in enumerate(self.cells) if cell != ""}


@dataclass
class Sheet:
    rows: list[Row]  # without the empty ones
    delimiter: str | None = None
    hidden_columns: list[range] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


class Numeral(NamedTuple):
    """What a cell's number is under each decimal mark that makes sense of it, and any unit after it."""

    values: dict[str, float]
    unit: str = ""


def tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.translate(_SPACES)).strip()
    return "" if cell is None else cell


def letter(place: int) -> str:
    """A column as a spreadsheet names it."""
    return (letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def numeral(cell: Any) -> Numeral:
    if isinstance(cell, Formatted):
        return Numeral(dict.fromkeys(".,", cell.number), cell.unit)
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Numeral(dict.fromkeys(".,", float(str(cell))))  # by way of text, so that a vast integer is infinite
    return _numeral(cell) if isinstance(cell, str) and len(cell) <= _LONGEST_NUMBER else Numeral({})


@lru_cache(maxsize=2**16)
def _numeral(text: str) -> Numeral:
    if (match := _NUMBER.fullmatch(text.translate(_SIGNS).removeprefix("'"))) is None:
        return Numeral({})
    values = {
        mark: float(match[1].translate(to_python))
        for mark, (pattern, to_python) in _BY_MARK.items()
        if pattern.fullmatch(match[1])
    }
    return Numeral(values, match[2] or "")


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number, with or without a unit, or a formula that stands for one."""
    return isinstance(cell, Uncalculated) or bool(numeral(cell).values)


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    found = (numeral(cell).values for cell in set(cells) if isinstance(cell, str))
    return {mark for values in found if len(values) == 1 for mark in values}


def read_number(cell: Any, marks: set[str]) -> tuple[float, str]:
    """A cell's number, and any unit written after it. With no `marks`, both decimal marks are possible."""
    if isinstance(cell, Uncalculated):
        raise InputError("its formula was never calculated. Open the workbook in a spreadsheet, and save it.")
    if cell == "":
        raise InputError("the cell is empty. Give it a value.")
    found, unit = numeral(cell)
    if not found:
        date = "" if isinstance(cell, str | bool) else " It is stored as a date or a time: format the cell as a number."
        raise InputError(f"{str(cell)!r} is not a number.{date}")
    values = {value for mark, value in found.items() if mark in marks or not marks}
    if not values:
        raise InputError(f"{cell!r} does not use the decimal mark {next(iter(marks))!r}.")
    if len(values) > 1:
        raise InputError(f'{cell!r} could be {found["."]:g} or {found[","]:g}. Give decimal = "." or ",".')
    return values.pop(), unit
