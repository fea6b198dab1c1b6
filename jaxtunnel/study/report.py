"""Results and declarations in words, for the command line and the manual."""

import numpy as np
import xarray as xr

from jaxtunnel.core.binding import Entry
from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.model import Model
from jaxtunnel.reports.scanning import extremes, flag_counts

Table = list[tuple[str, ...]]  # the first row is the header


def declaration(model: Model) -> list[Table]:
    """A model's parameters, options and outputs."""
    parameters: Table = [("Parameter", "Unit", "Range", "Default", "Meaning")]
    layered = [*model.by_layer, model.thickness] if model.by_layer else []
    for entries, scope in ((model.parameters, ""), (layered, "by layer")):
        for entry in entries:
            parameters += _parameter_rows(entry, scope)
    options: Table = [("Option", "Values, the default first", "Meaning")]
    options += [(o.name, ", ".join(str(v).lower() for v in o.values), o.meaning) for o in model.options]
    outputs: Table = [("Output", "Unit", "Meaning")]
    outputs += [(o.name + "_i" * o.per_interface, _unit(o.unit), o.meaning) for o in model.outputs]
    return [table for table in (parameters, options, outputs) if len(table) > 1]


def other_names(model: Model) -> Table:
    """The symbols and names that may head a parameter's column, and those that are asked about."""
    rows = [(p.name, ", ".join(p.aliases), ", ".join(p.doubtful)) for p in model.signature.declared.values()]
    rows = [row for row in rows if any(row[1:])]
    return [("Parameter", "Other headings", "Headings that are asked about"), *rows] if rows else []


def _parameter_rows(entry: Entry, scope: str) -> Table:
    def row(p: Parameter, group: str) -> tuple[str, ...]:
        default = "optional" if p.optional else "" if p.default is None else f"{p.default:g}"
        notes = "; ".join(filter(None, (group, scope)))
        return p.name, _unit(p.unit), p.range, default, p.meaning + (f" ({notes})" if notes else "")

    if isinstance(entry, Parameter):
        return [row(entry, "")]
    return [row(p, f"set: {name}") for name, group in entry.sets.items() for p in group]


def _unit(unit: str) -> str:
    return "-" if unit == "1" else unit


def ranges(result: xr.Dataset) -> Table:
    """The least and greatest of each real variable, read a part at a time."""
    table: Table = [("Output", "Unit", "Least", "Greatest", "Undefined")]
    for name, array in result.data_vars.items():
        if "flag_meanings" not in array.attrs:
            found = extremes(array)
            bounds = f"{found.least:.5g}", f"{found.greatest:.5g}"
            table.append((str(name), _unit(array.attrs["units"]), *bounds, f"{found.undefined:,}"))
    return table


def one_case(result: xr.Dataset) -> dict[str, float | str | None]:
    """A result of no dimensions, with its flags as words, and None where a value does not exist."""
    found: dict[str, float | str | None] = {}
    for name, array in result.data_vars.items():
        real = float(array) if np.isfinite(array) else None
        found[str(name)] = next(iter(flag_counts(array))) if "flag_meanings" in array.attrs else real
    return found
