"""What a result holds, before there are any values: named variables over a grid."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from jaxtunnel.core.flags import FLAGS
from jaxtunnel.problem.grid import Grid, Rows

_FLAG_MEANINGS = {"status": "How the computation went", "regime": "What the ground does"}


class Variable(NamedTuple):
    """A result of every case. Any `dims` of its own follow those of the grid."""

    attrs: dict[str, Any]
    dtype: str | None = None  # by default, the cube's precision
    dims: Mapping[str, int] = {}

    @classmethod
    def of(cls, unit: str, meaning: str, dtype: str | None = None, **dims: int) -> "Variable":
        return cls({"units": unit, "long_name": meaning}, dtype, dims)

    @classmethod
    def flag(cls, name: str) -> "Variable":
        values = {"flag_values": np.array(list(FLAGS[name]), np.int8)}
        meanings = {"flag_meanings": " ".join(flag.name.lower() for flag in FLAGS[name])}
        return cls({"units": "1", "long_name": _FLAG_MEANINGS[name]} | values | meanings, "int8")


class Cell(NamedTuple):
    """How one variable of one case lies in memory."""

    dtype: np.dtype
    shape: tuple[int, ...]


@dataclass(frozen=True)
class Cube:
    """Variables that have a value for every case of a grid."""

    grid: Grid
    variables: Mapping[str, Variable]
    precision: str

    @property
    def cells(self) -> dict[str, Cell]:
        return {
            name: Cell(np.dtype(variable.dtype or self.precision), tuple(variable.dims.values()))
            for name, variable in self.variables.items()
        }

    @property
    def bytes(self) -> int:
        return self.grid.size * sum(cell.dtype.itemsize * math.prod(cell.shape) for cell in self.cells.values())


class Piece(NamedTuple):
    """The results of a run of cases."""

    rows: Rows
    notes: np.ndarray  # for each of the model's cautions and requirements, how many of the cases it applies to
