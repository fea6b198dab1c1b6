"""A result's values as tables that fit a page: every case of a small result, and the extremes of any."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.reports import words
from jaxtunnel.reports.blocks import Block, Column, Table, Text
from jaxtunnel.reports.places import Places, index_of, value_text
from jaxtunnel.reports.scanning import Extremes, extremes

MOST_SECTIONS = 2000  # rows of a case table that are listed
DOUBTFUL = (Regime.UNSTABLE, Regime.NO_BLOCK, Regime.OUTCROP)  # the regimes that flag a case
_MOST_CASES = 200  # of a grid
_MOST_COLUMNS = 8  # that A4 and a telephone have room for
_MOST_KEYS = 3  # columns that each piece of a wide table repeats


def is_flag(array: xr.DataArray) -> bool:
    return "flag_meanings" in array.attrs


def is_listed(array: xr.DataArray) -> bool:
    return array.size <= (MOST_SECTIONS if array.dims == ("case",) else _MOST_CASES)


def in_pieces(
    caption: str, keys: Sequence[Column], columns: Sequence[Column], flagged: Sequence[bool] = ()
) -> list[Table]:
    """A wide table as several, which each begin with the `keys`."""
    if len(keys) > _MOST_KEYS:
        keys, columns = [Column("no.", [str(row + 1) for row in range(len(keys[0].cells))])], [*keys, *columns]
    count = max(-(-len(columns) // (_MOST_COLUMNS - len(keys))), 1)
    size = -(-len(columns) // count)
    captions = [f"{caption} ({piece + 1} of {count})" for piece in range(count)] if count > 1 else [caption]
    return [Table(text, [*keys, *columns[i * size : (i + 1) * size]], flagged) for i, text in enumerate(captions)]


def at(array: xr.DataArray, index: Mapping[Hashable, np.ndarray], count: int) -> np.ndarray:
    """The values of a small array at some cases of a grid that holds it."""
    return np.broadcast_to(array.values[tuple(index[dim] for dim in array.dims)], count)


def input_column(array: xr.DataArray, values: np.ndarray, heading: str | None = None) -> Column:
    """A `heading` is as it was typed, and so holds any unit."""
    cells, unit = [value_text(value) for value in values], "" if heading else words.unit(array)
    return Column(heading or str(array.name), cells, unit, array.dtype.kind in "iuf")


def outputs_of(result: xr.Dataset) -> dict[str, xr.DataArray]:
    """Less the weights and lengths of a surrogate's file, which only its fit can use."""
    arrays = {str(name): array for name, array in result.data_vars.items()}
    return {n: a for n, a in arrays.items() if "surrogate_form" not in result.attrs or a.dims == ("sample",)}


def _shown(array: xr.DataArray, value: float) -> str:
    is_count = str(array.name).endswith("_samples") and float(value).is_integer()
    return words.number(int(value) if is_count else value)


def extremes_table(result: xr.Dataset) -> Table:
    """Of the outputs that have one value for each case. Those for each parameter may differ in their units."""
    real = [array for array in outputs_of(result).values() if not is_flag(array) and "parameter" not in array.dims]
    found, places = [(array, extremes(array)) for array in real], Places(result)

    def end(heading: str, pick: Callable[[Extremes], tuple[float, int]]) -> Column:
        notes = [places.describe(a, pick(ends)[1]) if ends.least < ends.greatest else "" for a, ends in found]
        return Column(heading, [_shown(a, pick(ends)[0]) for a, ends in found], is_numeric=True, notes=notes)

    return Table(
        "The range of each output, and where its ends lie",
        [
            Column("Output", [str(a.name) for a in real], notes=[_meaning(array) for array in real]),
            Column("Unit", [words.unit(array) for array in real]),
            end("Least", lambda ends: (ends.least, ends.least_at)),
            end("Greatest", lambda ends: (ends.greatest, ends.greatest_at)),
            Column("With no value", [f"{ends.undefined:,}" for _, ends in found], is_numeric=True),
        ],
    )


def _meaning(array: xr.DataArray) -> str:
    return "" if (meaning := array.attrs.get("long_name", "")) == array.name else meaning


def listing(result: xr.Dataset, caption: str) -> Iterator[Block]:
    """The outputs of every case, for each set of dimensions that they have."""
    groups: dict[tuple[Hashable, ...], list[xr.DataArray]] = {}
    for array in outputs_of(result).values():
        groups.setdefault(array.dims, []).append(array)
    for dims, arrays in groups.items():
        if not is_listed(arrays[0]):
            names = words.listed(str(array.name) for array in arrays)
            yield Text(f"The {arrays[0].size:,} values of {names} are too many to list. They are in the result file.")
            continue
        index, count = index_of(arrays[0], np.arange(arrays[0].size)), arrays[0].size
        flags = {
            n: at(result[n], index, count) for n in ("status", "regime") if n in result and {*result[n].dims} <= {*dims}
        }
        failed = flags.get("status", np.zeros(count)) != Status.OK
        columns = [_output_column(array, at(array, index, count), failed) for array in arrays]
        title = caption if dims == result["status"].dims or not dims else f"{caption}, by {dims[-1]}"
        if not dims:
            yield _one_case(title, arrays, columns)
            continue
        places = Places(result)
        keys, named = [places.column(dim, index[dim]) for dim in dims], places.named_by(dims)
        beside = [a for n, a in result.coords.items() if a.dims and {*a.dims} <= {*dims} and n not in named]
        # What varies along a table's rows alone is among the inputs.
        inputs = [input_column(a, at(a, index, count)) for a in beside if a.dims != ("case",)]
        flagged = failed | np.isin(flags.get("regime", Regime.UNKNOWN), DOUBTFUL)
        yield from in_pieces(title, keys, [*inputs, *columns], flagged.tolist())


def _output_column(array: xr.DataArray, values: np.ndarray, failed: np.ndarray) -> Column:
    if is_flag(array):
        meanings = words.flag_words(array)
        return Column(str(array.name), [meanings[value] for value in values.tolist()])
    cells = [
        words.FAILED if lost and np.isnan(value) else _shown(array, value)
        for value, lost in zip(values, failed, strict=True)
    ]
    return Column(str(array.name), cells, words.unit(array), is_numeric=True)


def _one_case(caption: str, arrays: Sequence[xr.DataArray], columns: Sequence[Column]) -> Table:
    return Table(
        caption,
        [
            Column("Output", [c.heading for c in columns], notes=[_meaning(array) for array in arrays]),
            Column("Value", [column.cells[0] for column in columns], is_numeric=True),
            Column("Unit", [column.unit for column in columns]),
        ],
    )
