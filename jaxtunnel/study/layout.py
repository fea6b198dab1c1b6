"""Finds a table's header among the rows of a sheet, and the units that stand above or below it."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from jaxtunnel.core.units import NO_UNIT, fits, is_unit
from jaxtunnel.errors import InputError, nearest
from jaxtunnel.study.cells import Row, is_number, letter
from jaxtunnel.study.names import Names, Sureness, split

_PREAMBLE_ROWS = 100  # the header is among the first of the rows
_LOOK_BELOW = 4  # rows under a header, of which some may hold units or symbols
_KINDS = ("m", "kPa", "kN/m3", "degree", "m/s")
_OTHER_UNITS = ("g", "s", "Hz", "t", "tf", "kg", "kgf", "kN", "MN", "lb", "lbs", "kip", "kips", "ton", "tons")
_COMMON = ("MPa", "kPa", "kN/m3", "kN/m2", "N/mm2", "kg/cm2", "degrees", "grad", "ton/ft2")
# The units that running text may speak of, other than after a number. Short ones need a cue, being initials too.
_IN_TEXT = re.compile(
    r"(?<![\w/])(?<!\d )(?:(?i:[mg]pa|[мг]па|[pkt]sf|[pk]si|[pk]cf|feet|inches|radians"
    r"|(?:[km]?n|t|tf|kgf?|lbf?|g|mg)/(?:[cm]?m|ft)\^?[23²³]|(?<=\bin )(?:ft|mm|cm|bar|rad|gon))"
    r"|(?:^|(?<=[(\[])|(?<=[:=] ))(?:ft|mm|cm|bar|rad|gon))(?![\w/])"
)


class Rank(NamedTuple):
    """How much a row looks like a header. Better ones compare greater."""

    has_words: bool = False  # as a row of units has not, although m is a parameter too
    is_likely: bool = False  # values stand under it, and it is no case or setting with a parameter's name in it
    weight: int = 0  # of the parameters that it names and that have values under them
    no_numbers: bool = False
    named: int = 0
    exact: bool = False


class Layout(NamedTuple):
    above: list[Row]  # titles and notes
    header: Row
    units: list[Row]
    body: list[Row]

    @property
    def title(self) -> str:
        """The first text above the header that has a row to itself, from the left. A merged cell repeats its text."""
        lines = (row.filled() for row in self.above)
        alone = (line for line in lines if len({*line.values()}) == 1 and min(line) <= min(self.header.filled()))
        return next((str(line[min(line)]) for line in alone), "")


def is_unit_cell(cell: Any) -> bool:
    """Whether a cell holds just a unit of the kinds that parameters have, or a slip for one."""
    if not isinstance(cell, str) or not (text := unit_of(cell)) or len(text) > max(map(len, _COMMON)) * 3:
        return False
    known = text == "%" or any(fits(text, kind) for kind in _KINDS)
    return known or (len(text) > 3 and nearest(text, _COMMON, 0.85) is not None)


def unit_of(cell: Any) -> str:
    """The text of a cell in a row of units, without its brackets. A dash is no unit."""
    words, inside = split(str(cell))
    text = re.sub(r"(?i)^in\s+(?=\w)", "", str(cell) if words else inside)
    return "" if text.casefold() in (*NO_UNIT, "--", "/", "n/a", "none") else text


def find_header(rows: Sequence[Row], names: Names) -> tuple[Rank, int]:
    """The first of the best rows, and its place. Its rank is the least there is if no row will do."""
    ranks = [_rank(row, rows[i + 1 : i + 1 + _LOOK_BELOW], names) for i, row in enumerate(rows[:_PREAMBLE_ROWS])]
    best = max(ranks, default=Rank())
    return best, ranks.index(best) if ranks else 0


def _rank(row: Row, below: Sequence[Row], names: Names) -> Rank:
    texts = {place: cell for place, cell in row.filled().items() if isinstance(cell, str)}
    named = {place: found[0] for place, cell in texts.items() if (found := names.matches(cell))}
    if not named:
        return Rank()
    valued = [
        match
        for place, match in named.items()
        if any(is_number(other[place]) or (match.name in names.options and other[place] != "") for other in below)
    ]
    no_numbers = not any(map(is_number, row.cells))
    if not valued and not no_numbers:  # a case, whose label happens to be a parameter's name
        return Rank()
    has_words = not all(is_unit_cell(cell) or not unit_of(cell) for cell in texts.values())
    exact = any(match.sureness == Sureness.EXACT for match in named.values())
    is_likely = bool(valued) and (no_numbers or sum(len(match.name) > 1 for match in valued) > 1)
    return Rank(has_words, is_likely, sum(match.sureness for match in valued), no_numbers, len(named), exact)


def lay_out(rows: Sequence[Row], names: Names) -> Layout:
    rank, at = find_header(rows, names)
    if rank == Rank():
        raise InputError(_why_no_header(rows, names))
    header, above, body, units = rows[at], list(rows[:at]), list(rows[at + 1 :]), []
    named = {place: found for place, cell in header.filled().items() if (found := names.matches(str(cell)))}
    numeric = [place for place, found in named.items() if found[0].name not in names.options]

    def repeats(row: Row, place: int) -> bool:
        """Whether a cell only names its column again, by a symbol or by being merged with the heading."""
        own = {match.name for match in named.get(place, ())}
        again = [] if is_unit_cell(row[place]) else names.matches(str(row[place]))
        return row[place] == header[place] or any(match.name in own for match in again)

    def as_units(row: Row) -> Row:
        cells = [split(str(cell))[1] if repeats(row, place) else unit_of(cell) for place, cell in enumerate(row.cells)]
        return Row(row.number, ["" if row[place] == header[place] else cell for place, cell in enumerate(cells)])

    while body and not any(is_number(body[0][place]) and unit_of(body[0][place]) for place in numeric):
        row, given = body[0], [place for place in numeric if body[0][place] != ""]
        telling = (is_unit_cell(row[p]) or repeats(row, p) or re.match(r"[(\[]", str(row[p])) for p in given)
        only_units = all(is_unit_cell(cell) or not unit_of(cell) for cell in row.cells) and not any(
            map(is_number, row.cells)
        )
        if not any(telling) and not only_units and not any(_is_other_unit(row[p]) for p in given):
            break
        units.append(as_units(body.pop(0)))
    if above and _holds_units(above[-1], numeric):
        units.append(as_units(above.pop()))
    return Layout(above, header, units, body)


def _is_other_unit(cell: Any) -> bool:
    """Whether a cell holds a unit that few parameters or none can have, and that is no common word or name."""
    text = unit_of(cell)
    return text in _OTHER_UNITS or ("/" in text and len(text) > len("N/A") and is_unit(text))


def _holds_units(row: Row, places: Collection[int]) -> bool:
    """Whether a row above the header gives units, rather than a title or the names of groups of columns."""
    over = [row[place] for place in places if unit_of(row[place])]
    units = [is_unit_cell(cell) or _is_other_unit(cell) for cell in over]
    bracketed = [not split(str(cell))[0] and " " not in str(cell) for cell in over]
    return any(units) or (any(bracketed) and all(bracketed) and len(row.filled()) > 1)


def _why_no_header(rows: Sequence[Row], names: Names) -> str:
    down = {match.name for row in rows[:_PREAMBLE_ROWS] for match in names.matches(str(row[0]))[:1]}
    if sum(len(name) > 1 for name in down) > 1:
        return "its parameters run down the first column. Turn the table, so that a header holds them."
    cure = "Give the columns a header" if rows else "It is empty, and needs a header"
    if rows and all(len(row.cells) == 1 for row in rows) and any(map(names.matches, str(rows[0][0]).split())):
        cure = "Part the header's columns by commas, semicolons or tabs"
    return f"no row names a parameter of {names.subject.name}. {cure}."


def units_in_text(rows: Sequence[Row]) -> list[tuple[str, str]]:
    """The units that titles or notes speak of, as in "stresses in MPa", each with its place."""
    cells = ((row, place, cell) for row in rows for place, cell in row.filled().items() if isinstance(cell, str))
    return [
        (unit, f"row {row.number}, column {letter(place)}")
        for row, place, cell in cells
        for unit in _IN_TEXT.findall(cell)
        if is_unit(unit)
    ]
