"""Quantities as people write them, such as "30 MPa", converted to a parameter's standard unit."""

import re
from functools import cache
from typing import Any

from jaxtunnel.errors import InputError

_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)?")
# Names with one-digit powers and nothing else, since pint would evaluate any arithmetic.
_FACTOR = r"(?:[^\W\d]+|[%°])(?:\*\*-?\d)?"
_UNIT = re.compile(rf"(?:1/)?{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR}){{0,5}}")
_STANDARD = ("1", "m", "kPa", "kN/m3", "degree", "s", "Hz", "m/s", "kN/m", "kN", "m3")
_USUAL = {
    unit.lower(): unit for unit in re.findall(r"\w+", "m mm cm km Pa kPa MPa GPa N kN MN deg degree degrees rad s Hz")
}
_PLAIN = str.maketrans({"²": "2", "³": "3", "⁻": "-", "¹": "1", "·": "*", "−": "-", "º": "°", "\xa0": " "})


def read_quantity(name: str, text: str, unit: str | None) -> float:
    """The number in `text`, in `unit`. A bare number is in that unit already."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    if match is None:
        example = "2.5" if unit in (None, "1") else f'2.5 or "2.5 {unit}"'
        raise InputError(f"{name} = {text!r} is not a number. Write it like {example}.")
    return float(match[1]) * (conversion(name, match[2], unit) if match[2] else 1.0)


def unit_in(text: str) -> str | None:
    """The unit that follows a number: empty if there is none, and None if `text` is no quantity."""
    match = _QUANTITY.fullmatch(text.strip().replace("−", "-"))
    return None if match is None else match[2] or ""


def standard_unit(given: str) -> str:
    """The project's unit for what `given` measures, or else `given` itself."""
    return next((unit for unit in _STANDARD if given == unit or same_kind(given, unit)), given)


def conversion(name: str, given: str, unit: str | None) -> float:
    """The factor that takes a value from the unit `given` to the standard `unit`."""
    given = given.strip()
    if unit is None:
        raise InputError(f"{name} has no declared unit to convert {given!r} to. Give a bare number.")
    if given == unit or (unit == "1" and given in ("-", "–", "")):
        return 1.0
    expected = "a pure number" if unit == "1" else f"a value in {unit}, or in a unit of that kind"
    source, target = _root_units(given), _root_units(unit)
    if source is None or target is None:
        raise InputError(f"{name}: unknown unit {given!r}. Give {expected}.")
    if source[1] != target[1]:
        raise InputError(f"{name}: {given} is the wrong kind of unit. Give {expected}.")
    return float(f"{source[0] / target[0]:.15g}")  # so that 1 MPa is exactly 1000 kPa


def same_kind(first: str, second: str) -> bool:
    """Whether two units are known, and measure the same thing."""
    one, other = _root_units(first), _root_units(second)
    return one is not None and other is not None and one[1] == other[1]


def quotient(numerator: str, denominator: str) -> str:
    """The unit of a derivative, as UDUNITS writes it."""
    if denominator in ("1", numerator):
        return numerator if denominator == "1" else "1"
    top, bottom = (f"({unit})" if re.search(r"[ /]", unit) else unit for unit in (numerator, denominator))
    return f"{top}/{bottom}"


def _usual_case(word: re.Match[str]) -> str:
    """A unit typed all in capitals or all in small letters, as in a table's header, is the one that engineers use."""
    deliberate = word[0] in ("mPa", "Mm", "mN", "Ms")
    return word[0] if deliberate else _USUAL.get(word[0].lower(), word[0])


@cache
def _root_units(text: str) -> tuple[float, Any] | None:
    """A unit's size and kind. The kind keeps radians, so that an angle is not a pure number."""
    import pint

    text = re.sub(r"[A-Za-z]+", _usual_case, text)
    text = re.sub(r"(?<=[^\W\d])\^?(-?\d)", r"**\1", text.translate(_PLAIN))
    if text != "1" and not _UNIT.fullmatch(text):
        return None
    try:
        root = _registry().Quantity(1.0, _registry().parse_units(text)).to_root_units()
    except (pint.PintError, ValueError, TypeError):
        return None
    return float(root.magnitude), root.units


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
