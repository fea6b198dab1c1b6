"""The cells of a CSV file."""

import csv
import io
import re
from typing import Any

from jaxtunnel.errors import InputError
from jaxtunnel.study.cells import Row, Sheet, tidy
from jaxtunnel.study.layout import find_header
from jaxtunnel.study.names import Names
from jaxtunnel.study.text import WESTERN, decode

_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE_LINES = 120


def read_delimited(data: bytes, encoding: str | None, names: Names) -> Sheet:
    """The delimiter is the one that the file states, or else the one that gives the best header."""
    text, assumed = decode(data, encoding)
    start = "\n".join(text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])

    def rating(delimiter: str) -> tuple[Any, ...]:
        rows = _split(start, delimiter)
        rank, at = find_header(rows, names)
        width = len(rows[at].cells) if rows else 0
        # Commas also stand in headings and numbers, so any other mark that parts a header is believed first.
        return rank.has_words, rank.is_likely, rank.is_likely and width > 1 and delimiter != ",", rank, width

    stated = re.match(r'"?sep=([^"\s]|\t)"?[,;\t]*\n', text, re.IGNORECASE)
    delimiter = stated[1] if stated else max(_DELIMITERS, key=rating)
    # A space after a closing quote is harmless, where a quote left open would swallow rows.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    sheet = Sheet(_split(text, delimiter, strict=True), delimiter)
    if assumed and not text.replace("°", "").replace("²", "").replace("³", "").isascii():
        sheet.cautions.append(
            f'it is not Unicode, so it was read as {WESTERN}. If its text looks wrong, give encoding = "...".'
        )
    return sheet


def _split(text: str, delimiter: str, strict: bool = False) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    try:
        rows.extend(Row(number, [tidy(cell) for cell in cells]) for number, cells in enumerate(reader, 1))
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1} cannot be read ({error}). Check its quotes.") from None
    return [row for row in rows if any(row.cells)]
