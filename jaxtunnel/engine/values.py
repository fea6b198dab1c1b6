"""Reads what a user gives for one parameter: a number, a quantity, a list, a range or a DataArray."""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.units import conversion, read_quantity, standard_unit, unit_in
from jaxtunnel.engine.grid import Column
from jaxtunnel.engine.limits import MAX_AXIS, whole_number
from jaxtunnel.errors import InputError, unknown

_RANGE_KEYS = ("start", "stop", "num", "log", "dim", "unit")
_LIST_KEYS = ("values", "dim", "unit")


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


def implied_unit(value: Any) -> str | None:
    """The standard unit for a value that comes with a unit, where no declaration gives one."""
    if isinstance(value, Mapping):
        given = value.get("unit")
        parts = [part for key, part in value.items() if key not in ("dim", "formula", "distribution", "cov")]
    else:
        given = value.attrs.get("units") if isinstance(value, xr.DataArray) else getattr(value, "units", None)
        given = unit_in(value) if isinstance(value, str) else given
        parts = [part for part in value if isinstance(part, str)] if isinstance(value, list | tuple) else []
    return standard_unit(str(given)) if given else next(filter(None, map(implied_unit, parts)), None)


def read_numbers(name: str, value: Any, unit: str | None) -> Column:
    """The parameter's values in its standard unit."""
    given, spacing = None, isinstance(value, Mapping) and "values" not in value
    if isinstance(value, Mapping):
        given = value.get("unit")
    elif isinstance(value, xr.DataArray):
        given = getattr(value.data, "units", value.attrs.get("units"))
    elif hasattr(value, "magnitude"):  # a pint quantity, whose unit NumPy would drop
        given, value = value.units, value.magnitude
    factor = 1.0 if given is None else conversion(name, str(given), unit)

    def number(item: Any) -> float:
        if isinstance(item, str):
            return read_quantity(name, str(item), unit) * (1.0 if unit_in(item) else factor)
        if hasattr(item, "magnitude"):
            return number(f"{item.magnitude} {item.units}")
        item = item.item() if getattr(item, "shape", None) == () else item
        if isinstance(item, bool) or not isinstance(item, Real):
            raise InputError(f"{name} = {item!r} is not a number. Give a number, or a flat list of them.")
        try:
            return factor * float(item)
        except OverflowError:
            return np.inf

    if spacing:
        return Column((_dimension(name, value),), _spaced(name, value, number))
    dims, array = _shaped(name, value)
    if array.dtype.kind in "iuf":
        return Column(dims, factor * array.astype(np.float64))
    return Column(dims, np.array([number(item) for item in array.flat]).reshape(array.shape))


def read_choices(name: str, value: Any, read: Callable[[Any], str | bool]) -> Column:
    """An option's values."""
    dims, array = _shaped(name, value)
    return Column(dims, np.array([read(item) for item in array.ravel().tolist()]).reshape(array.shape))


def is_choice(value: Any) -> bool:
    """Whether a value for a user's function is a word or a truth value, or a list of them."""
    if isinstance(value, Mapping):
        return "values" in value and is_choice(value["values"])
    if hasattr(value, "magnitude"):
        return False
    first = value[:1] if isinstance(value, list | tuple) else np.ravel(value)[:1].tolist()
    return any(isinstance(v, bool) or (isinstance(v, str) and unit_in(v) is None) for v in first)


def check_range(parameter: Parameter, values: np.ndarray) -> None:
    bad = ~np.asarray(parameter.admits(values))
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


def _shaped(name: str, value: Any) -> tuple[tuple[str, ...], np.ndarray]:
    dim = name
    if isinstance(value, Mapping):
        check_keys(name, value, _LIST_KEYS, ("values",))
        dim, value = _dimension(name, value), value["values"]
    if isinstance(value, xr.DataArray):
        dims, array = tuple(map(str, value.dims)), np.asarray(getattr(value.data, "magnitude", value.data))
    elif isinstance(value, list | tuple):
        plain = all(type(item) is float for item in value)
        dims, array = (dim,), np.fromiter(value, float if plain else object, len(value))
    else:
        array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMaskedArray(value) else np.asarray(value)
        if array.ndim > 1:
            raise InputError(f"{name} has {array.ndim} dimensions. Name them, with an xarray.DataArray.")
        dims = (dim,) * array.ndim
    if array.size == 0:
        raise InputError(f"{name} is empty. Give it at least one value.")
    return dims, array


def _spaced(name: str, table: Mapping[str, Any], number: Callable[[Any], float]) -> np.ndarray:
    check_keys(name, table, (*_RANGE_KEYS, "values", "formula", "distribution"), ("start", "stop", "num"))
    start, stop, log = number(table["start"]), number(table["stop"]), table.get("log", False)
    count = whole_number(f"{name}: num", table["num"], 1, MAX_AXIS)
    if not isinstance(log, bool):
        raise InputError(f"{name}: log must be true or false, not {log!r}.")
    if not np.isfinite([start, stop]).all():
        raise InputError(f"{name}: start and stop must be finite.")
    if log and start * stop <= 0:
        raise InputError(f"{name}: with log = true, start and stop must be of one sign, and not zero.")
    return np.geomspace(start, stop, count) if log else np.linspace(start, stop, count)
