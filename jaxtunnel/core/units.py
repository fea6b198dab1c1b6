"""Units: what each measures, and the factor that takes it to a parameter's standard unit."""

import math
import re
import threading
from collections import defaultdict
from contextlib import suppress
from enum import Enum
from functools import cache, lru_cache
from typing import Any, NamedTuple

from jaxtunnel.core.spelling import factors
from jaxtunnel.errors import InputError, located

NO_UNIT = ("", "1", "-", "–", "—", "−")
_QUANTITY = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*|(?<=\s)1\s*/.*)?")
_STANDARD = ("1", "m", "kPa", "kN/m3", "degree", "s", "Hz", "m/s", "kN/m", "kN")
_GRAVITY = "standard_gravity"
# Pint gives every prefix to every unit, which makes a unit of most short words. These are the ones in real use.
_PREFIXES = ("", "nano", "micro", "milli", "centi", "deci", "deca", "hecto", "kilo", "mega", "giga")
_LONGEST_SYMBOL = 4  # letters; a longer word is spelt out, and so is meant
_pint_lock = threading.Lock()  # a registry defines its prefixed units as it meets them


class Pure(Enum):
    """What a parameter with no unit is, which decides the units that it may be given in."""

    RATIO = "a pure number, or a percentage"
    INDEX = "a bare number"
    GRAVITIES = "a pure number, or an acceleration"


class _Measure(NamedTuple):
    size: float  # in pint's root units
    kind: frozenset[tuple[str, float]]  # their powers. Radians are kept, so that an angle is no pure number
    has_mass: bool  # whether a mass is written in it, which may stand for a weight


def read_quantity(name: str, text: str, unit: str, pure: Pure = Pure.RATIO) -> float:
    """The number in `text`, in `unit`. A bare number is in that unit already."""
    number, given = split_quantity(name, text, unit)
    return number * conversion(name, given, unit, pure) if given else number


def split_quantity(name: str, text: str, unit: str) -> tuple[float, str]:
    """The number in `text`, and whatever unit follows it. `unit` serves for the example in a refusal."""
    if (match := _match(text)) is None:
        example = "2.5" if unit == "1" else f'2.5 or "2.5 {unit}"'
        commas = ", with a decimal point and no commas" if re.search(r"\d,\d", text) else ""
        raise InputError(f"{name} = {text!r} is not a number. Write it like {example}{commas}.")
    return float(match[1]), match[2] or ""


def unit_in(text: str) -> str | None:
    """The unit that follows a number: empty if there is none, and None if `text` is no quantity."""
    match = _match(text)
    return None if match is None else match[2] or ""


def conversion(name: str, given: str, unit: str, pure: Pure = Pure.RATIO) -> float:
    """The factor that takes a value from the unit `given` to the standard `unit`."""
    given = given.strip()
    if given == unit or (unit == "1" and given in NO_UNIT):
        return 1.0
    expected = pure.value if unit == "1" else f"a value in {unit}, or in a unit of that kind"
    spelt = re.sub(r"\bg$", f" {_GRAVITY}", given) if pure is Pure.GRAVITIES else given
    with located(name):
        source, target = _measure("1" if given in NO_UNIT else spelt), _measure(unit)
    if source is None or target is None:
        raise InputError(f"{name}: unknown unit {given!r}. Give {expected}.")
    if pure is Pure.INDEX and source.size != 1 and not source.kind:
        raise InputError(f"{name} is an index and no ratio, so it cannot be a percentage ({given}). Give {expected}.")
    if source.kind != target.kind and (source.has_mass or pure is Pure.GRAVITIES):
        source = _product([(source, 1), (_word(_GRAVITY), 1 if source.has_mass else -1)]) or source
    if source.kind != target.kind:
        raise InputError(f"{name}: {given} is the wrong kind of unit. Give {expected}.")
    return float(f"{source.size / target.size:.15g}")  # so that 1 MPa is exactly 1000 kPa


def fits(given: str, unit: str, pure: Pure = Pure.RATIO) -> bool:
    """Whether a value in `given` can be converted to `unit`."""
    with suppress(InputError):
        return bool(conversion("", given, unit, pure))
    return False


def is_unit(text: str) -> bool:
    """Whether text is a unit at all, even one that has two meanings."""
    with suppress(InputError):
        return _measure(text) is not None
    return True


def is_known(text: str) -> bool:
    """Whether text is a unit that has one meaning."""
    with suppress(InputError):
        return _measure(text) is not None
    return False


def has_mass(text: str) -> bool:
    measure = _measure(text)
    return measure is not None and measure.has_mass


def standard_unit(given: str) -> str | None:
    """The unit of kN, m, s and degrees that measures what `given` does. A mass or a temperature has none."""
    if given in _STANDARD:
        return given
    if (measure := _measure(given)) is None or measure.has_mass:
        return None
    if named := next((unit for unit in _STANDARD if fits(given, unit)), None):
        return named
    powers = defaultdict(float, measure.kind)
    force, length, time, angle = (powers.pop(root, 0) for root in ("gram", "meter", "second", "radian"))
    parts = {"kN": force, "m": length - force, "s": time + 2 * force, "degree": angle}
    above, below = (
        [f"{symbol}{abs(power):g}".removesuffix("1") for symbol, power in parts.items() if power * sign > 0]
        for sign in (1, -1)
    )
    unit = "/".join([" ".join(above) or "1", *below])
    return unit if fits(given, unit) else None


def quotient(numerator: str, denominator: str) -> str:
    """The unit of a derivative, as UDUNITS writes it."""
    if denominator in ("1", numerator):
        return numerator if denominator == "1" else "1"
    top, bottom = (f"({unit})" if re.search(r"[ /]", unit) else unit for unit in (numerator, denominator))
    return f"{top}/{bottom}"


def _match(text: str) -> re.Match[str] | None:
    return _QUANTITY.fullmatch(text.strip().replace("−", "-"))


@lru_cache(maxsize=1024)
def _measure(text: str) -> _Measure | None:
    found = factors(text)
    return None if found is None else _product([(_word(word), power) for word, power in found])


def _product(parts: list[tuple[_Measure | None, int]]) -> _Measure | None:
    size, powers, mass = 1.0, defaultdict[str, float](float), False
    for measure, power in parts:
        if measure is None or abs(power * math.log10(measure.size)) > 100:
            return None
        size, mass = size * measure.size**power, mass or measure.has_mass
        for root, own in measure.kind:
            powers[root] += own * power
    kind = frozenset((root, power) for root, power in powers.items() if power)
    return _Measure(size, kind, mass) if 1e-100 < size < 1e100 else None


def _word(word: str) -> _Measure | None:
    """None for a word that pint does not know, or whose scale does not start at zero, as those of °C and dB."""
    import pint

    with _pint_lock, suppress(pint.PintError, ValueError, TypeError, ArithmeticError):
        registry = _registry()
        prefix, unit, _ = next(iter(registry.parse_unit_name(word)), ("", word, ""))
        if prefix in _PREFIXES or len(word) > _LONGEST_SYMBOL:
            size, kind = registry.Quantity(1.0, prefix + unit).to_root_units().to_tuple()
            if size > 0 and registry.Quantity(0.0, prefix + unit).to_root_units().magnitude == 0:
                return _Measure(float(size), frozenset(kind), dict(kind) == {"gram": 1})
    return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
