"""What a case of a result is called."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from jaxtunnel.drive.chainage import Chainage, text
from jaxtunnel.drive.sections import chainage_of
from jaxtunnel.plot.style import coordinate
from jaxtunnel.reports import words
from jaxtunnel.reports.blocks import Column

_FIGURES = 7  # of an input that a range or a sample gave, and nobody typed
_TYPED_FIGURES = 10


def value_text(value: object) -> str:
    """An input as it was typed, if it was."""
    if not isinstance(value, float | np.floating):
        return text(value)
    if np.isnan(value):
        return words.NO_VALUE
    return text(value) if float(f"{value:.{_TYPED_FIGURES}g}") == value else f"{value:.{_FIGURES}g}"


def index_of(array: xr.DataArray, flat: Sequence[int] | np.ndarray | int) -> dict[Hashable, np.ndarray]:
    return dict(zip(array.dims, np.unravel_index(flat, array.shape), strict=True)) if array.dims else {}


class Places:
    def __init__(self, result: xr.Dataset) -> None:
        self.result = result

    @cached_property
    def chainage(self) -> Chainage:
        return chainage_of(self.result)

    def _is_table(self, dim: Hashable) -> bool:
        return dim == "case" and (dim not in self.result.coords or self.result[dim].dtype.kind in "OU")

    def named_by(self, dims: Sequence[Hashable]) -> set[Hashable]:
        """The coordinates that `column` shows for these dimensions."""
        labels = (self.chainage.label, self.chainage.names) if any(map(self._is_table, dims)) else ()
        axes = (self._axis(dim).name for dim in dims if not self._is_table(dim))
        return {*dims, *axes, *(label.name for label in labels if label is not None)}

    def _axis(self, dim: Hashable) -> xr.DataArray:
        """The dimension's values, or those of the one parameter that varies along it. Samples keep their numbers."""
        return self.result[dim] if dim == "sample" else coordinate(self.result, str(dim))

    def column(self, dim: Hashable, indices: Sequence[int] | np.ndarray) -> Column:
        if self._is_table(dim):
            return Column(self.chainage.heading, [self.chainage.name(index) for index in indices])
        array = self._axis(dim)
        values = array.values[indices] if array.name in self.result.coords else indices
        return Column(str(array.name), [value_text(value) for value in values], words.unit(array))

    def _setting(self, dim: Hashable, index: int) -> str:
        column = self.column(dim, [index])
        return f"{column.heading} = {words.with_unit(column.cells[0], self._axis(dim))}"

    def describe(self, array: xr.DataArray, flat: int) -> str:
        """Such as "gsi = 15, chainage 1250 (BH03)"."""
        return ", ".join(
            self.chainage.place(int(index)) if self._is_table(dim) else self._setting(dim, int(index))
            for dim, index in index_of(array, flat).items()
            if array.sizes[dim] > 1 or self._is_table(dim)
        )
