"""A column of a case table as the values of a parameter, in its standard unit."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.quantities import check_siblings, rounded
from jaxtunnel.core.units import NO_UNIT, conversion, standard_unit
from jaxtunnel.errors import InputError, located
from jaxtunnel.problem.values import check_range
from jaxtunnel.study.cells import DIMENSION, Formatted, Row, is_number, read_number
from jaxtunnel.study.columns import Column
from jaxtunnel.study.names import Names


def read_columns(
    columns: Sequence[Column], rows: Sequence[Row], names: Names, marks: set[str]
) -> dict[str, xr.Variable]:
    """Where a layer's thickness is 0, its other cells may be blank, and are then NaN."""
    by_name = {str(column.parameter): column for column in columns}
    layers = {name: name.rpartition("_")[2] for name in by_name if name.rpartition("_")[0] in names.by_layer}
    thicknesses = {layer: name for name, layer in layers.items() if name == f"thickness_{layer}"}
    found = {name: _values(by_name[name], rows, names, marks) for name in thicknesses.values()}
    for name in layers:
        if name not in found and layers[name] in thicknesses:
            found[name] = _with_gaps(by_name[name], rows, names, marks, found[thicknesses[layers[name]]].values == 0)
    return {name: found[name] if name in found else _values(by_name[name], rows, names, marks) for name in by_name}


def _with_gaps(column: Column, rows: Sequence[Row], names: Names, marks: set[str], absent: np.ndarray) -> xr.Variable:
    filled = ~absent | np.array([is_number(row[column.place]) for row in rows])
    read, values = (
        _values(column, list(compress(rows, filled)), names, marks, absent[filled]),
        np.full(len(rows), np.nan),
    )
    values[filled] = read.values
    return xr.Variable(DIMENSION, values, read.attrs)


def _values(column: Column, rows: Sequence[Row], names: Names, marks: set[str], absent: Any = False) -> xr.Variable:
    name = str(column.parameter)

    def each(function: Callable[..., Any], *lists: Sequence[Any]) -> list[Any]:
        found = []
        for row, *items in zip(rows, *lists, strict=True):
            try:
                found.append(function(row[column.place], *items))
            except InputError as error:
                raise InputError(f"{'hidden ' * row.hidden}row {row.number}, {column}: {error}") from None
        return found

    if name in names.options:
        return xr.Variable(DIMENSION, each(names.options[name]))
    numbers = each(lambda cell: read_number(cell, marks))
    # A fraction that is only shown as a percentage says nothing about the bare numbers beside it.
    typed = [n for n, row in zip(numbers, rows, strict=True) if not getattr(row[column.place], "is_fraction", False)]
    with located(column):
        first = column.unit or next((unit for _, unit in typed if unit), "1")
        parameter = names.parameter(name) or _undeclared(name, first)
        factor = conversion(name, column.unit, parameter.unit, parameter.pure) if column.unit else 1.0

    def own_factor(cell: Any, number: tuple[float, str]) -> float:
        _, unit = number
        own = conversion(name, unit, parameter.unit, parameter.pure) if unit else factor
        if isinstance(cell, Formatted) and column.unit and own != factor and not cell.is_fraction:
            raise InputError(f"its format shows {cell.unit}, and its heading says {column.unit}. Correct one.")
        return own

    factors, bare = np.array(each(own_factor, numbers)), np.array([number for number, _ in numbers])
    with np.errstate(all="ignore"):
        values = np.where(factors == 1, bare, rounded(factors * bare))
    with located(column):
        if not column.unit:
            check_siblings(name, parameter.unit, parameter.pure, typed)
            is_standard = names.parameter(name) or standard_unit(first) == parameter.unit
            if not is_standard and any(number and not unit for number, unit in typed):
                raise InputError(f"a bare number beside one in {first} is ambiguous. Put the unit in the heading.")
    if not (fine := parameter.admits(values) | absent).all():
        each(lambda _, value, excused: check_range(parameter, np.asarray(value), excused), values.tolist(), fine)
    return xr.Variable(DIMENSION, values, {} if parameter.unit == "1" else {"units": parameter.unit})


def _undeclared(name: str, unit: str) -> Parameter:
    """Where the unit alone does not say what it is to become, the run converts it by its use, or refuses it."""
    standard = standard_unit(unit)
    return Parameter(name, standard if standard and (standard != "1" or unit in NO_UNIT) else unit, name)
