"""A result as a CSV file, with one row for each case."""

import codecs
import csv
import hashlib
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Grid
from jaxtunnel.problem.limits import check_disk
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.storage.files import replacing, writable
from jaxtunnel.study.cases import read_sheet
from jaxtunnel.study.layout import find_header
from jaxtunnel.study.names import Names
from jaxtunnel.study.text import NETCDF, ZIP

_ROWS_AT_ONCE = 2**16
_START = 2**20  # bytes of an existing file, that show what it is
_BYTES_IN_A_CELL = 20
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def export_csv(result: xr.Dataset, path: str | PathLike[str]) -> None:
    """Write a result as a table for a spreadsheet, with units in the header and flags as words.

    A value that does not exist is an empty cell. Text that a spreadsheet would take for a formula gets
    an apostrophe in front. It never replaces a case table, a study or a result.
    """
    target = writable(path, [Path(result.encoding["source"])] if "source" in result.encoding else [])
    if target.is_file() and (kind := _kind_of_input(target, result)):
        raise InputError(f"cannot write {path}: it is {kind}. Choose another output.")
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


def is_export(path: Path) -> bool:
    """Whether a file begins as `export_csv` writes one, with the heading of a flag after a byte-order mark."""
    with path.open("rb") as file:
        header = file.readline(_START)
    return header.startswith(codecs.BOM_UTF8) and b"status" in header.removeprefix(codecs.BOM_UTF8).rstrip().split(b",")


def _kind_of_input(path: Path, result: xr.Dataset) -> str | None:
    """What an existing file is, if it is of a kind that a run reads. A result does not say where its inputs lie."""
    with path.open("rb") as file:
        start = file.read(_START)
        if start.startswith((ZIP, *NETCDF)):
            return "a workbook or a result"
        if digest := result.attrs.get("case_table_sha256"):
            file.seek(0)
            if hashlib.file_digest(file, "sha256").hexdigest() == digest:
                return "the case table of this result"
    if path.suffix.lower() == ".toml":
        return "a study"
    if not is_export(path):
        model = result.attrs.get("model")
        subject = subject_of(model if model in catalogue.names() else lambda: None)
        names = Names(subject, [str(name) for name in result.coords])
        with suppress(InputError):
            whole_lines = start if len(start) < _START else start[: start.rfind(b"\n") // 4 * 4]
            if find_header(read_sheet(whole_lines, names).rows, names)[0].weight:
                return "a case table"
    return None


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
