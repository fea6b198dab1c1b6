"""A column of a case table as the values of a parameter, in its standard unit."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.quantities import check_siblings, rounded
from jaxtunnel.core.units import NO_UNIT, conversion, standard_unit
from jaxtunnel.errors import InputError, located
from jaxtunnel.problem.values import check_range
from jaxtunnel.study.cells import DIMENSION, Formatted, Row, read_number
from jaxtunnel.study.columns import Column
from jaxtunnel.study.names import Names


def parameter_values(column: Column, rows: Sequence[Row], names: Names, marks: set[str]) -> xr.Variable:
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
    if not parameter.admits(values).all():
        each(lambda _, value: check_range(parameter, np.asarray(value)), values.tolist())
    return xr.Variable(DIMENSION, values, {} if parameter.unit == "1" else {"units": parameter.unit})


def _undeclared(name: str, unit: str) -> Parameter:
    """Where the unit alone does not say what it is to become, the run converts it by its use, or refuses it."""
    standard = standard_unit(unit)
    return Parameter(name, standard if standard and (standard != "1" or unit in NO_UNIT) else unit, name)
