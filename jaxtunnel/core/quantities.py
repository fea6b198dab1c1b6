"""Values that bring a unit with them: text, a quantity of pint or its like, or an array with attributes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.units import Pure, conversion, split_quantity
from jaxtunnel.errors import InputError

_TYPED_DIGITS = 10
_ROUNDING = 32 * np.finfo(float).eps  # the most that a conversion, a linspace or a geomspace is off by


def unwrap(value: Any) -> tuple[Any, str]:
    """An object's bare numbers, and its unit or "". NumPy would keep the first and drop the second."""
    if isinstance(attrs := getattr(value, "attrs", None), Mapping):  # xarray, pandas or h5py
        stated = next((str(text) for key, text in attrs.items() if str(key).lower() in ("units", "unit")), "")
        inner = value.data if hasattr(value, "dims") else getattr(value, "values", value)
        numbers, own = unwrap(inner) if inner is not value else (value, "")
        return numbers, own or stated.strip()
    if hasattr(value, "magnitude") and hasattr(value, "units"):
        try:
            spelt = format(value.units, "D")  # in full, whatever its registry prints by default
        except (ValueError, TypeError):
            spelt = str(value.units)
        return value.magnitude, re.sub(r"\bgrade\b", "gon", spelt)
    if hasattr(value, "__array__") and (unit := getattr(value, "units", None) or getattr(value, "unit", None)):
        return getattr(value, "value", value), str(unit).strip()  # astropy, unyt or netCDF4
    return value, ""


def scalar(model: str, parameter: Parameter, value: Any) -> Any:
    """One value for a direct call, which JAX may be tracing, in the parameter's standard unit."""
    name, (number, given) = parameter.name, unwrap(value)
    if isinstance(number, list | tuple | Mapping) or np.shape(number):
        raise InputError(f"{model} solves one case, so {name} must be a scalar. Use jt.sweep or vmap.")
    number = number[()] if isinstance(number, np.ndarray) else number
    if isinstance(number, str):
        number, own = split_quantity(name, number, parameter.unit)
        given = own or given
    if isinstance(number, complex | np.timedelta64 | np.datetime64) or not hasattr(number, "__float__"):
        raise InputError(f"{name} = {value!r} is not a number.")
    return number * conversion(name, given, parameter.unit, parameter.pure) if given else number


def check_siblings(name: str, unit: str, pure: Pure, written: Iterable[tuple[float, str]]) -> None:
    """Refuses a bare number beside one in another unit than the standard. Zero is the same in any unit."""
    bare, units = None, {}
    for number, given in written:
        if given:
            units[given] = number
        elif bare is None and number != 0:
            bare = number
    for given, number in units.items() if bare is not None else ():
        if conversion(name, given, unit, pure) != 1:
            standard = "a pure number" if unit == "1" else f"in {unit}"
            raise InputError(
                f"{name}: the bare number {bare:g} beside {number:g} {given} is ambiguous, since it could be in "
                f"{given} or {standard}. Give every value its unit."
            )


def rounded(values: np.ndarray, scale: Any = None) -> np.ndarray:
    """Values as they would be typed, such as 0.3 for 0.30000000000000004, where only rounding parts the two.

    The rounding is that of numbers as large as `scale`, by default each value's own.
    """
    with np.errstate(all="ignore"):
        scale = np.abs(values if scale is None else scale)
        places = _TYPED_DIGITS - 1 - np.floor(np.log10(scale))
        up, down = 10 ** np.maximum(places, 0), 10 ** np.maximum(-places, 0)
        near = np.rint(values * up / down) * down / up + 0.0  # never a negative zero
        return np.where(np.abs(near - values) <= _ROUNDING * scale, near, values)
