"""What a report is made of. Every string is plain text, which the template escapes."""

from collections.abc import Sequence
from typing import NamedTuple


class Text(NamedTuple):
    text: str
    lead: str = ""  # in bold, before it
    warns: bool = False


class Heading(NamedTuple):
    text: str


class Points(NamedTuple):
    items: Sequence[str]


class Code(NamedTuple):
    text: str


class Picture(NamedTuple):
    svg: bytes
    caption: str


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    unit: str = ""
    is_numeric: bool = False
    notes: Sequence[str] = ()  # in small print, under each cell


class Table(NamedTuple):
    caption: str
    columns: Sequence[Column]
    flagged: Sequence[bool] = ()  # for each row


Block = Text | Heading | Points | Code | Picture | Table


class Chapter(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Part(NamedTuple):
    """All about one result, or one drive."""

    title: str
    chapters: Sequence[Chapter]
