"""What a spreadsheet's number format adds to a number: a unit, a percent sign, leading zeros or other text."""

import math
import operator
import re
from functools import lru_cache
from typing import NamedTuple

from jaxtunnel.core.units import is_unit
from jaxtunnel.study.cells import Formatted

# Quoted text, an escaped character, padding, a colour or the like, a keyword or exponent, or one character.
_PIECE = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:general)|[eE][-+]0+|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_DIGITS = ("0", "#", "?")


class _Condition(NamedTuple):
    comparison: str
    bound: float

    def holds(self, number: float) -> bool:
        return _COMPARE.get(self.comparison, operator.ne)(number, self.bound)


class _Section(NamedTuple):
    """The format of one range of numbers, such as the negative ones."""

    condition: _Condition | None
    before: str
    body: tuple[str, ...]  # from the first digit to the last; text among them is in quotes
    after: str
    scale: float  # of the number shown to the number stored
    is_percentage: bool


def formatted(number: float, code: str) -> Formatted | float:
    """The number itself, if its format only rounds it."""
    if code in ("General", "@", "0") or not math.isfinite(float(str(number))):
        return number
    section = _choose(number, _sections(code))
    unit = section.after.strip(" ()[]") or section.before.strip(" ()[]:=")
    if not re.search(r"[^\W\d]|[%°‰'\"]", unit) or not (section.after.strip() or is_unit(unit)):
        unit = ""
    scaled = float(f"{number * section.scale:.15g}") if unit and section.scale != 1 else number
    shown = "-" * (number < 0) + section.before.lstrip("-") + _digits(abs(number * section.scale), section.body)
    return Formatted(scaled, unit, (shown + section.after).strip(), section.is_percentage)


def _choose(number: float, sections: list[_Section]) -> _Section:
    if any(section.condition for section in sections):
        met = (s for s in sections if not s.condition or s.condition.holds(number))
        return next(met, sections[-1])
    negative = number < 0 and len(sections) > 1 and (sections[1].after.strip(" )") or not sections[0].after)
    return sections[1] if negative else sections[0]


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_Section]:
    groups: list[list[str]] = [[]]
    for piece in _PIECE.findall(code):
        if piece == ";":
            groups.append([])
        else:
            groups[-1].append(piece)
    return [_section(pieces) for pieces in groups[:3]]


def _section(pieces: list[str]) -> _Section:
    condition = next((_Condition(m[1], float(m[2])) for piece in pieces if (m := _CONDITION.fullmatch(piece))), None)
    places = [i for i, piece in enumerate(pieces) if re.fullmatch(r"[0#?@]|(?i:general)|[eE][-+]0+", piece)]
    if not places:  # it shows no number at all
        return _Section(condition, "", ("General",), "", 1, False)
    first, last = places[0] - (pieces[places[0] - 1 : places[0]] == ["."]), places[-1] + 1
    thousands = 0  # each comma after the last digit divides by a thousand
    while pieces[last + thousands : last + thousands + 1] == [","]:
        thousands += 1
    body = tuple(p if p in (*_DIGITS, ".", ",") or i in places else f'"{_text([p])}' for i, p in enumerate(pieces))
    before, after = _text(pieces[:first]), _text(pieces[last + thousands :])
    scale = 100.0 ** min(pieces.count("%"), 2) / 1000.0 ** min(thousands, 4)
    return _Section(condition, before, body[first:last], after, scale, "%" in pieces)


def _text(pieces: list[str]) -> str:
    def shown(piece: str) -> str:
        if piece.startswith("[$"):  # a currency, which is also a way to show a unit
            return piece[2:-1].partition("-")[0]
        return piece if len(piece) == 1 else {'"': piece[1:-1], "\\": piece[1]}.get(piece[0], "")

    return "".join(map(shown, pieces))


def _digits(number: float, body: tuple[str, ...]) -> str:
    if any(len(piece) > 1 and not piece.startswith('"') for piece in body) or "@" in body or '"/' in body:
        return f"{number:.15g}"  # general, scientific or a fraction
    point = body.index(".") if "." in body else len(body)
    left, right = body[:point], [piece for piece in body[point:] if piece in _DIGITS]
    whole, _, decimals = f"{number:.{len(right)}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(right.count("0"), "0")
    digits, shown = list(whole.zfill(left.count("0"))), ""
    for piece in reversed(left):
        shown = (piece[1:] if piece not in _DIGITS else digits.pop() if digits else "") + shown
    return "".join(digits) + shown + (f".{decimals}" if decimals else "")
