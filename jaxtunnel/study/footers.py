"""Tells the cases of a table from the totals, averages and notes among them."""

import math
import re
import statistics
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from jaxtunnel.study.cells import Row, is_number, numeral

Statistic = Callable[[list[float]], float]

_SUMS: tuple[Statistic, ...] = (math.fsum, statistics.fmean)  # a row of totals often averages what cannot be added
_STATISTICS: dict[str, tuple[Statistic, ...]] = {
    "total totals subtotal sum summe gesamt zwischensumme somme totale totaal suma soma σ итого всего 合计 合計": _SUMS,
    "average averages avg ave mean mittel mittelwert durchschnitt moyenne media média promedio среднее 平均 平均值": (
        statistics.fmean,
    ),
    "min minimum": (min,),
    "max maximum": (max,),
    "median": (statistics.median,),
    "std stdev stddev sd deviation": (statistics.stdev, statistics.pstdev),
    "count anzahl": (len,),
}
_WORDS = {word: functions for words, functions in _STATISTICS.items() for word in words.split()}
_SCENARIOS = re.compile(r"(?i)\b(?:low|high|upper|best|worst|design|characteristic|typical|effective)")
_MOST_WORDS = 3  # of a cell that names a statistic
_LAST_ROWS = 10  # among which a row may sum up the whole table, and not only its own group
_AGREEMENT = 0.01  # between a statistic and its rounded value


class Body(NamedTuple):
    cases: list[Row]
    notes: list[Row]
    cautions: list[str]


def separate(rows: Sequence[Row], header: Row, numeric: Sequence[int], marks: set[str]) -> Body:
    """A row is left out only where its contents prove it to be no case. One that may be none is kept, and named."""
    body, group = Body([], [], []), list[Row]()
    rows = [row for row in rows if row.filled() != header.filled()]  # as printed at the top of each page
    last = max((i for i, row in enumerate(rows) if any(is_number(row[place]) for place in numeric)), default=len(rows))
    named = [_statistic_in(row) for row in rows]
    # Rows called min, mean and max are cases if there is nothing else that they could sum up.
    scenarios = all(word or _SCENARIOS.search(str(row.cells)) for row, word in zip(rows, named, strict=True))
    left_out, doubted = list[str](), list[str]()
    for index, (row, word) in enumerate(zip(rows, named, strict=True)):
        spans = [group, body.cases] if index > last - _LAST_ROWS else [group]
        whole = all(is_number(row[place]) for place in numeric)
        if numeric and _is_note(row, numeric, index > last, row.number - rows[index - 1].number > 1):
            body.notes.append(row)
        elif word and not scenarios and body.cases:
            proven = row.gathers or not whole or any(_sums_up(row, s, numeric, _WORDS[word[1]], marks) for s in spans)
            (left_out if proven else doubted).append(f"{row.number} ({word[0]})")
            body.cases.extend([] if proven else [row])
            group = []
        elif index > last - _LAST_ROWS and _is_unnamed_total(row, body.cases, numeric, marks, index == last):
            is_blank = not _labels(row, numeric) and all(_labels(case, numeric) for case in body.cases)
            proven = is_blank or (row.gathers and not _texts(row))
            (left_out if proven else doubted).append(str(row.number))
            body.cases.extend([] if proven else [row])
        else:
            body.cases.append(row)
            group.append(row)
    for listed, text in (
        (left_out, "left out, as a total or another statistic of the rows above."),
        ([str(row.number) for row in body.notes], "left out, as a note that holds no values."),
        (doubted, "solved as a case, but may be a total or another statistic. If so, delete it."),
        ([str(row.number) for row in body.cases if row.hidden], "hidden or filtered out, and solved like the rest."),
    ):
        if listed:
            more = f" and {len(listed) - _LAST_ROWS:,} more" * (len(listed) > _LAST_ROWS)
            body.cautions.append(f"row {', row '.join(listed[:_LAST_ROWS])}{more}: {text}")
    return body


def _texts(row: Row) -> list[str]:
    return [cell for cell in row.cells if isinstance(cell, str) and cell and not is_number(cell)]


def _labels(row: Row, numeric: Sequence[int]) -> str:
    return "".join(str(cell) for place, cell in row.filled().items() if place not in numeric)


def _statistic_in(row: Row) -> tuple[str, str] | None:
    """A cell that names a statistic, and the word in it that does."""
    return next(((cell, word) for cell in row.cells if isinstance(cell, str) and (word := _word_in(cell))), None)


@lru_cache(maxsize=1024)
def _word_in(text: str) -> str | None:
    words = re.findall(r"[^\W_]+", text.casefold())
    return next((word for word in words if word in _WORDS), None) if len(words) <= _MOST_WORDS else None


def _is_note(row: Row, numeric: Sequence[int], at_end: bool, after_gap: bool) -> bool:
    """A section whose values were forgotten is no note. A note is marked as one, or is a sentence at the end."""
    if any(is_number(row[place]) for place in numeric) or not (texts := _texts(row)):
        return False
    marked = re.match(r"(?i)#\s|//|\*|(?:notes?|source|remarks?)\b", texts[0])
    sentence = ":" in texts[0] or len(texts[0].split()) > _MOST_WORDS
    return bool(marked) or (at_end and (sentence or (after_gap and len(row.filled()) == 1 and " " in texts[0])))


def _is_unnamed_total(row: Row, above: list[Row], numeric: Sequence[int], marks: set[str], is_last: bool) -> bool:
    """Three numbers can add up by chance, so with only two rows above, the row's label must stand out as well."""
    if row.gathers or not is_last or not above:
        return row.gathers and bool(above)
    labels = [_labels(one, numeric) for one in (above[-1], row)]
    numbered = [bool(re.search(r"\d", text)) for text in labels]
    stands_out = numbered == [True, False] or bool(labels[0]) != bool(labels[1])
    return (len(above) > 2 or stands_out) and _sums_up(row, above, numeric, _SUMS, marks, exactly=not stands_out)


def _sums_up(
    row: Row,
    above: list[Row],
    numeric: Sequence[int],
    functions: Sequence[Statistic],
    marks: set[str],
    exactly: bool = False,
) -> bool:
    """Whether each of a row's values is a statistic of those above, and one is more than a copy of them all."""

    def number(one: Row, place: int) -> float:
        values = numeral(one[place]).values
        return next((value for mark, value in values.items() if mark in marks or not marks), math.nan)

    telling = False
    for place in numeric if len(above) > 1 else ():
        value, column = number(row, place), [number(one, place) for one in above]
        if not all(abs(one) < 1e100 for one in (value, *column)):
            return False
        slack = 0 if exactly or value % 1 or abs(value) < 10 else 0.5  # a mean may be shown as a whole number
        tolerance = {"rel_tol": 1e-9 if exactly else _AGREEMENT, "abs_tol": slack}
        if not any(math.isclose(value, function(column), **tolerance) for function in functions):
            return False
        telling |= {value} != {*column}
    return telling
