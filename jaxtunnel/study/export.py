"""A result as a CSV file, with one row for each case."""

import csv
from os import PathLike
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.engine.files import replacing, writable
from jaxtunnel.engine.grid import Grid
from jaxtunnel.engine.limits import check_disk

_ROWS_AT_ONCE = 2**16
_BYTES_IN_A_CELL = 20
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def export_csv(result: xr.Dataset, path: str | PathLike[str]) -> None:
    """Write a result as a table for a spreadsheet, with units in the header and flags as words.

    A value that does not exist is an empty cell. Text that a spreadsheet would take for a formula gets
    an apostrophe in front.
    """
    target = writable(path)
    arrays = [result[name] for name in (*result.coords, *result.data_vars)]
    dims = dict.fromkeys(dim for array in result.data_vars.values() for dim in array.dims)
    grid = Grid({str(dim): result.sizes[dim] for dim in {**dims, **result.sizes}})
    arrays = [result[dim] for dim in grid.dims if dim not in result.coords] + arrays
    check_disk(grid.size, grid.size * len(arrays) * _BYTES_IN_A_CELL, target)
    target.parent.mkdir(parents=True, exist_ok=True)
    # The byte-order mark is how Excel knows UTF-8.
    with replacing(target) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_heading, arrays))
        for start in range(0, grid.size, _ROWS_AT_ONCE):
            for box, _ in grid.slabs(start, min(start + _ROWS_AT_ONCE, grid.size)):
                where = dict(zip(grid.dims, box, strict=True))
                writer.writerows(zip(*(_cells(array, where) for array in arrays), strict=True))


def _as_text(text: str) -> str:
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _heading(array: xr.DataArray) -> str:
    unit = array.attrs.get("units", "1")
    return _as_text(str(array.name) if unit == "1" else f"{array.name} ({unit})")


def _cells(array: xr.DataArray, where: dict[str, slice]) -> list[Any]:
    part = array.variable.isel(where, missing_dims="ignore")
    values = part.set_dims({dim: side.stop - side.start for dim, side in where.items()}).values.ravel()
    if "flag_meanings" in array.attrs:
        words = dict(zip(array.attrs["flag_values"], array.attrs["flag_meanings"].split(), strict=True))
        return [words.get(value, "") for value in values]
    if values.dtype.kind == "f":
        return np.where(np.isnan(values), "", values.astype(str)).tolist()
    return values.astype(str).tolist() if values.dtype.kind in "iubM" else [_as_text(str(v)) for v in values]
