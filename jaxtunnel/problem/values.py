"""Reads what a user gives for one parameter: a number, a quantity, a list, a range or a DataArray."""

from collections.abc import Callable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.quantities import check_siblings, rounded, unwrap
from jaxtunnel.core.units import NO_UNIT, Pure, conversion, split_quantity, unit_in
from jaxtunnel.errors import InputError, unknown
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.limits import MAX_AXIS, whole_number

_RANGE_KEYS = ("start", "stop", "num", "log", "dim", "unit")
_LIST_KEYS = ("values", "dim", "unit")
_ROUNDED_AT_ONCE = 2**20  # values, so that a long range needs no more memory than itself


def check_keys(name: str, table: Mapping[str, Any], allowed: tuple[str, ...], needed: tuple[str, ...]) -> None:
    for key in table:
        if key not in allowed:
            raise InputError(f"{name}: {unknown('key', key, allowed)}")
    if missing := [key for key in needed if key not in table]:
        raise InputError(f"{name} is missing {' and '.join(missing)}. It needs {', '.join(needed)}.")


def range_length(name: str, value: Any) -> int:
    """How many values a range will add to the grid as a dimension of its own, found without making them."""
    if isinstance(value, Mapping) and "num" in value and "dim" not in value:
        return whole_number(f"{name}: num", value["num"], 1, MAX_AXIS)
    return 1


def read_numbers(name: str, value: Any, unit: str, pure: Pure = Pure.RATIO) -> Column:
    """The parameter's values in its standard unit."""
    is_range = isinstance(value, Mapping) and "values" not in value
    if is_range:
        _check_range_keys(name, value)
    check_siblings(name, unit, pure, written(name, value, unit))
    dims, array, shared = _shaped(name, _ends(value) if is_range else value)

    def converted(numbers: Any, given: str) -> Any:
        factor = conversion(name, given, unit, pure) if given else 1.0
        with np.errstate(over="ignore"):
            return numbers if factor == 1 else rounded(factor * numbers)

    if array.dtype.kind in "iuf":
        array = converted(array.astype(np.float64), shared)
    else:
        items = (_item(name, item, unit) for item in array.flat)
        array = np.array([converted(number, own or shared) for number, own in items]).reshape(array.shape)
    return Column(dims, _spaced(name, value, *array) if is_range else array)


def written(name: str, value: Any, unit: str) -> Iterator[tuple[float, str]]:
    """Numbers of a value, each with the unit that it was given in or "". One stands for a whole plain array."""
    if isinstance(value, Mapping) and "values" not in value:
        _check_range_keys(name, value)
        value = _ends(value)
    _, array, shared = _shaped(name, value)
    if array.dtype.kind in "iuf":
        yield float(array.max() or array.min()), shared
    else:
        yield from ((number, own or shared) for number, own in (_item(name, item, unit) for item in array.flat))


def read_choices(name: str, value: Any, read: Callable[[Any], str | bool]) -> Column:
    """An option's values."""
    dims, array, _ = _shaped(name, value, as_numbers=False)
    return Column(dims, np.array([read(item) for item in array.ravel().tolist()]).reshape(array.shape))


def is_choice(value: Any) -> bool:
    """Whether a value for a user's function is a word or a truth value, or a list of them."""
    if isinstance(value, Mapping):
        return "values" in value and is_choice(value["values"])
    if unwrap(value)[1] not in NO_UNIT:
        return False
    first = value[:1] if isinstance(value, list | tuple) else np.ravel(value)[:1].tolist()
    return any(isinstance(v, bool) or (isinstance(v, str) and unit_in(v) is None) for v in first)


def check_range(parameter: Parameter, values: np.ndarray, excused: Any = False) -> None:
    bad = ~np.asarray(parameter.admits(values) | excused)
    if bad.any():
        unit = "" if parameter.unit == "1" else f" {parameter.unit}"
        place = f" (value {np.argmax(bad) + 1} of {bad.size})" if bad.ndim else ""
        raise InputError(
            f"{parameter.name} = {np.asarray(values)[bad][0]:g}{unit}{place} is out of range. "
            f"It must be {parameter.range}."
        )


def _dimension(name: str, table: Mapping[str, Any]) -> str:
    dim = table.get("dim", name)
    if not isinstance(dim, str):
        raise InputError(f'{name}: dim must be a name, as in dim = "case", not {dim!r}.')
    return dim


def _item(name: str, item: Any, unit: str) -> tuple[float, str]:
    """One number, and its own unit."""
    item, given = unwrap(item)
    if getattr(getattr(item, "dtype", None), "kind", "") in ("m", "M"):
        raise InputError(f'{name} is a date or a time span. Give a number, or text such as "2.5 s".')
    item = np.nan if item is np.ma.masked else item.item() if getattr(item, "shape", None) == () else item
    if isinstance(item, str):
        number, own = split_quantity(name, item, unit)
        return number, own or given
    if isinstance(item, bool) or not isinstance(item, Real):
        raise InputError(f"{name} = {item!r} is not a number. Give a number, or a flat list of them.")
    try:
        return float(item), given
    except OverflowError:
        return np.inf, given


def _shaped(name: str, value: Any, as_numbers: bool = True) -> tuple[tuple[str, ...], np.ndarray, str]:
    """A value's dimensions, its items, and the unit of those that have none of their own."""
    dim, shared = name, ""
    if isinstance(value, Mapping):
        check_keys(name, value, _LIST_KEYS, ("values",))
        dim, shared, value = _dimension(name, value), _unit_key(value), value["values"]
    numbers, own = unwrap(value)
    if isinstance(value, xr.DataArray | xr.Variable):
        dims, array = tuple(map(str, value.dims)), np.asarray(numbers)
    elif isinstance(value, list | tuple):
        plain = as_numbers and all(type(item) is float or (type(item) is int and abs(item) < 2**63) for item in value)
        dims, array = (dim,), np.fromiter(value, float if plain else object, len(value))
    else:
        array = np.ma.filled(numbers.astype(float), np.nan) if np.ma.isMaskedArray(numbers) else np.asarray(numbers)
        if array.ndim > 1:
            raise InputError(f"{name} has {array.ndim} dimensions. Name them, with an xarray.DataArray.")
        dims = (dim,) * array.ndim
    if array.size == 0:
        raise InputError(f"{name} is empty. Give it at least one value.")
    return dims, array, own or shared


def _unit_key(table: Mapping[str, Any]) -> str:
    unit = table.get("unit")
    return "" if unit is None else unwrap(1 * unit)[1] if hasattr(unit, "dimensionality") else str(unit).strip()


def _ends(table: Mapping[str, Any]) -> dict[str, Any]:
    """A range's start and stop, as a list of values."""
    return {"values": [table["start"], table["stop"]]} | {key: table[key] for key in ("dim", "unit") if key in table}


def _check_range_keys(name: str, table: Mapping[str, Any]) -> None:
    if step := next((key for key in table if key in ("step", "increment", "by")), None):
        raise InputError(f"{name}: a range has no {step}. Give num, the number of values with both ends counted.")
    if "mean" in table or "low" in table:
        raise InputError(f'{name} is missing its distribution, as in distribution = "normal".')
    check_keys(name, table, (*_RANGE_KEYS, "values", "formula", "distribution"), ("start", "stop", "num"))


def _spaced(name: str, table: Mapping[str, Any], start: float, stop: float) -> np.ndarray:
    count, log = whole_number(f"{name}: num", table["num"], 1, MAX_AXIS), table.get("log", False)
    if not isinstance(log, bool):
        raise InputError(f"{name}: log must be true or false, not {log!r}.")
    if not np.isfinite(float(stop) - float(start)):
        raise InputError(f"{name}: start and stop must be finite.")
    if log and np.sign(start) * np.sign(stop) <= 0:
        raise InputError(f"{name}: with log = true, start and stop must be of one sign, and not zero.")
    values = np.geomspace(start, stop, count) if log else np.linspace(start, stop, count)
    inner = values[1:-1]
    for part in np.array_split(inner, 1 + len(inner) // _ROUNDED_AT_ONCE):
        part[:] = rounded(part, None if log else max(abs(start), abs(stop)))
    return values
