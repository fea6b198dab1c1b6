"""The inputs of some results that share them: each with its value, its unit, and where it came from."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from jaxtunnel.drive.sections import declared_model, parameters_of
from jaxtunnel.reports import tables, words
from jaxtunnel.reports.blocks import Block, Column, Table, Text
from jaxtunnel.reports.places import Places, value_text
from jaxtunnel.reports.scanning import extremes

_MOST_VALUES = 8  # of one input, that are listed in its cell
_OF_ANALYSES = ("parameter", "parameter_unit")  # coordinates that name their results


class _Input(NamedTuple):
    name: str
    meaning: str
    value: str
    unit: str
    source: str


def inputs(results: Sequence[xr.Dataset]) -> Iterator[Block]:
    found: dict[str, _Input] = {}
    readers: dict[str, list[str]] = {}
    arrays: dict[str, xr.DataArray] = {}
    for result in results:
        read = parameters_of(result)
        for entry in _inputs(result):
            if entry.name in read or entry.name not in result.coords:
                readers.setdefault(entry.name, []).append(result.attrs.get("model", ""))
            if entry.name not in found or entry.name in read:  # one model's label may be another's parameter
                found[entry.name] = entry
                arrays |= {entry.name: result[entry.name]} if entry.name in result.coords else {}
    places, by_case = Places(results[0]), {name: a for name, a in arrays.items() if a.dims == ("case",)}
    is_listed = bool(by_case) and results[0].sizes["case"] <= tables.MOST_SECTIONS
    rows = [entry for name, entry in found.items() if not (is_listed and name in by_case and name not in readers)]
    columns = [
        Column("Input", [row.name for row in rows], notes=[row.meaning for row in rows]),
        Column("Value", [row.value for row in rows]),
        Column("Unit", [row.unit for row in rows]),
        Column("Source", [row.source for row in rows]),
    ]
    if len(results) > 1:
        by = [readers.get(row.name, []) for row in rows]
        columns.append(Column("Read by", ["all" if len(m) == len(results) else ", ".join(m) or "none" for m in by]))
    yield Table("Inputs, in the units that the calculation used", columns)
    if correlation := results[0].attrs.get("correlation"):
        yield Text(f"{correlation}.", "Correlation.")
    if is_listed:
        named = places.named_by(["case"])
        shared = {name for name in readers if name in by_case and len(set(by_case[name].values)) == 1}  # shown above
        columns = [
            tables.input_column(array, array.values, None if name in readers else _typed_heading(results[0], array))
            for name, array in by_case.items()
            if name not in named | shared
        ]
        keys = [places.column("case", range(results[0].sizes["case"]))]
        yield from tables.in_pieces("Inputs and labels of each section", keys, columns) if columns else ()


def _typed_heading(result: xr.Dataset, label: xr.DataArray) -> str | None:
    is_column = "case_table" in result.attrs and "formula" not in label.attrs and declared_model(result)
    heading, unit = label.attrs.get("long_name"), label.attrs.get("units", "1")
    return (
        None
        if not (is_column and heading)
        else heading
        if unit in ("1", "") or unit in heading
        else f"{heading} ({unit})"
    )


def _inputs(result: xr.Dataset) -> Iterator[_Input]:
    """Those that were given, and then the defaults."""
    model = declared_model(result)
    defaults = str(result.attrs.get("defaults", "")).split("; ")
    left_out = {entry.partition(" = ")[0] for entry in defaults}
    random = dict(entry.split(": ") for entry in str(result.attrs.get("distributions", "")).split("; ") if entry)
    options = {option.name: option for option in model.options} if model else {}
    found = []

    def declared(name: str) -> tuple[str, str]:
        parameter = model and model.signature.find(name)
        return (parameter.meaning, words.unit(xr.DataArray(attrs={"units": parameter.unit}))) if parameter else ("", "")

    for name, family in random.items():
        if name not in result.coords:
            meaning, unit = declared(name)
            found.append(_Input(name, meaning, family.replace("_", " "), unit, "random"))
    for name, array in ((str(name), array) for name, array in result.coords.items()):
        if name in _OF_ANALYSES and array.dims == ("parameter",):
            continue
        parameter = options.get(name) or (model and model.signature.find(name))
        unrecorded = (
            "defaults" not in result.attrs and parameter and not array.dims and array.item() == parameter.default
        )
        source = (
            "default"
            if name in left_out
            else "the default's value"
            if unrecorded
            else _source(array, random, result.attrs)
        )
        meaning = options[name].meaning if name in options else str(array.attrs.get("long_name", ""))
        found.append(_Input(name, meaning if meaning != name else "", _values(array), words.unit(array), source))
    for name in (entry.removeprefix("no ") for entry in defaults if entry.startswith("no ")):
        found.append(_Input(name, declared(name)[0], "none", "", "default"))
    yield from sorted(found, key=lambda entry: entry.source == "default")


def _source(array: xr.DataArray, random: Mapping[str, str], attrs: Mapping[str, object]) -> str:
    if "formula" in array.attrs:
        return f"formula: {array.attrs['formula']}"
    if array.name in random:
        return f"sampled, {random[str(array.name)].replace('_', ' ')}"
    if array.dims == ("case",):
        return "table" if "case_table" in attrs else "given for each case"
    return "swept" if array.dims else "given"


def _values(array: xr.DataArray) -> str:
    if array.size <= _MOST_VALUES and array.dims != ("case",):
        return ", ".join(map(value_text, array.values.ravel()))
    if array.dtype.kind not in "iuf":
        distinct = [value_text(value) for value in np.unique(array.values)]
        return ", ".join(distinct) if len(distinct) <= _MOST_VALUES else f"{len(distinct):,} different values"
    ends = extremes(array)
    span = " to ".join(dict.fromkeys(map(value_text, (ends.least, ends.greatest))))
    return span if array.dims == ("case",) else f"{array.size:,} values, {span}"
