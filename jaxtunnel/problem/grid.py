"""The grid of cases. It is never built: a case is a flat index, from which its values are looked up."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from jaxtunnel.problem.keys import Key

Rows = dict[Key, np.ndarray]  # for a run of cases: a value for each, or one for all
_Key = TypeVar("_Key", bound=Key)


class Column(NamedTuple):
    """Values along some of the grid's dimensions. With no values, it counts along its one dimension."""

    dims: tuple[str, ...]
    values: np.ndarray | None

    @classmethod
    def fixed(cls, value: object) -> "Column":
        return cls((), np.asarray(value))

    @property
    def array(self) -> np.ndarray:
        assert self.values is not None
        return self.values


@dataclass(frozen=True)
class Grid:
    """Named dimensions, the last of which varies fastest."""

    sizes: Mapping[str, int]

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.sizes)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def strides(self) -> tuple[int, ...]:
        return tuple(math.prod(self.shape[axis + 1 :]) for axis in range(len(self.shape)))

    def spanned_by(self, columns: Iterable[Column]) -> "Grid":
        dims = {dim for column in columns for dim in column.dims}
        return Grid({dim: size for dim, size in self.sizes.items() if dim in dims})

    def take(self, columns: Mapping[_Key, Column], start: int, stop: int) -> dict[_Key, np.ndarray]:
        """The columns' values for the cases from `start` up to `stop`."""
        index = {dim: self._index(dim, start, stop) for dim in self.spanned_by(columns.values()).dims}
        return {
            name: index[dims[0]].astype(np.uint32)
            if values is None
            else np.asarray(values[tuple(index[dim] for dim in dims)])
            for name, (dims, values) in columns.items()
        }

    def slabs(self, start: int, stop: int) -> Iterator[tuple[tuple[slice, ...], slice]]:
        """The boxes that make up a run of cases, each with its part of the run."""
        if not self.dims:
            yield (), slice(0, 1)
            return
        at = start
        while at < stop:
            axis, stride = next((a, s) for a, s in enumerate(self.strides) if at % s == 0 and at + s <= stop)
            corner = [at // s % size for s, size in zip(self.strides, self.shape, strict=True)]
            count = min((stop - at) // stride, self.shape[axis] - corner[axis])
            lengths = (*[1] * axis, count, *self.shape[axis + 1 :])
            box = tuple(slice(first, first + length) for first, length in zip(corner, lengths, strict=True))
            yield box, slice(at - start, at - start + count * stride)
            at += count * stride

    def _index(self, dim: str, start: int, stop: int) -> np.ndarray:
        """Each case's place along a dimension. Repeating a short pattern spares a division for each."""
        stride, size = self.strides[self.dims.index(dim)], self.sizes[dim]
        first, runs = start // stride, (stop - 1) // stride - start // stride + 1
        places = np.tile(np.arange(first, first + min(runs, size)) % size, -(-runs // size))[:runs]
        if stride == 1:
            return places
        edges = np.clip(np.arange(first, first + runs + 1) * stride, start, stop)
        return np.repeat(places, edges[1:] - edges[:-1])
