"""A job: a kernel over a grid, cut into pieces that any thread or worker can compute by itself."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.model import Choices
from jaxtunnel.engine.compiling import code_version, digest
from jaxtunnel.engine.kernel import Kernel, OneCase
from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Column, Grid
from jaxtunnel.problem.keys import NOTE_BITS, NOTES, Key, Row
from jaxtunnel.problem.limits import check_cases
from jaxtunnel.problem.problem import Problem
from jaxtunnel.storage.cube import Cube, Piece, Variable

_PIECES = 32  # at least, if there are that many batches: enough to share out evenly
_MOST_BATCHES = 128  # in a piece, so that an interruption loses little
_MOST_CASES = 2**19  # in a piece, so that it takes little memory
_MOST_DESIGNS = 512  # in a batch of an analysis, since a lone design pays for a whole batch at every step
_MOST_WITH_GRADIENTS = 1032  # in a batch, since derivatives keep many times the arrays, which then outgrow the cache

Run = Callable[["Job"], xr.Dataset]
Finish = Callable[[xr.Dataset, Run], xr.Dataset]  # turns raw results into the user's, running more jobs if it must


@dataclass(frozen=True, eq=False)
class Job:
    problem: Problem
    grid: Grid
    columns: dict[Key, Column]
    options: dict[str, Column]
    kernel: Kernel
    variables: dict[str, Variable]
    attributes: Mapping[str, Any] = field(default_factory=dict)
    normals: Callable[[Row], Any] | None = None  # of a row, where each case is one sample
    prelude: Kernel | None = None  # works out the kernel's inputs from the columns
    finish: Finish | None = None
    repeats: int = 1  # about how many such jobs that makes
    evaluations: int = 1  # about how many times a case evaluates the subject

    @classmethod
    def of(
        cls,
        problem: Problem,
        function: OneCase,
        key: tuple[Any, ...],
        variables: dict[str, Variable],
        *,
        dims: Mapping[str, int] | None = None,
        columns: Mapping[Key, Column] | None = None,
        width: int = 1,
        evaluations: int = 1,
        finish: Finish | None = None,
        gradients: bool = False,
        **tuning: Any,
    ) -> "Job":
        """A job on the problem's grid and columns, and any more. A case is `width` evaluations side by side."""
        taken = {*problem.grid.dims, *problem.declared, *problem.options}
        own = [*variables, *(dims or {}), *(dim for variable in variables.values() for dim in variable.dims)]
        if clash := [name for name in own if name in taken]:
            raise InputError(f"the result needs the name {clash[0]} for itself. Rename the input that has it.")
        grid, inputs = Grid({**problem.grid.sizes, **(dims or {})}), {**problem.columns, **(columns or {})}
        check_cases(grid.size)
        described = problem.structure and (problem.structure, key)
        batch = problem.subject.batch_size if width == 1 else min(problem.subject.batch_size // width, _MOST_DESIGNS)
        batch = min(batch, _MOST_WITH_GRADIENTS) if gradients else batch
        kernel = Kernel(function, described, inputs, grid.size, batch, on_host=bool(problem.subject.host), **tuning)
        return cls(problem, grid, inputs, problem.options, kernel, variables, finish=finish, evaluations=evaluations)

    def with_attributes(self, **attributes: Any) -> "Job":
        """The same job, whose result also has these global attributes."""
        return replace(self, attributes={**self.attributes, **attributes})

    @property
    def cube(self) -> Cube:
        return Cube(self.grid, self.variables, self.kernel.precision)

    def piece_size(self, threads: int) -> int:
        """Whole trailing dimensions where they fit, since such a piece is one box of the result file."""
        batch = self.kernel.batch * self.kernel.device_count
        if self.kernel.on_host:  # so that no finished case is lost
            return batch
        if self.kernel.is_brief:
            return self.grid.size
        batches = self.grid.size // (batch * max(_PIECES, 4 * threads))
        size = batch * max(min(batches, _MOST_BATCHES, _MOST_CASES // batch), 1)
        stride = next((stride for stride in self.grid.strides if stride <= size), 1)
        return size // stride * stride

    def compile(self) -> None:
        """Raises InputError for a combination of options that the model refuses."""
        for choices in self.choices():
            self.kernel.prepare(choices)
        if self.prelude:
            self.prelude.prepare(())

    def choices(self) -> list[Choices]:
        return self.problem.every_choice() if self.options else [()]

    def compute(self, start: int, stop: int) -> Piece:
        count = stop - start
        rows, options = self.grid.take(self.columns, start, stop), self.grid.take(self.options, start, stop)
        rows = self.prelude(rows, count, ()) if self.prelude else rows
        if all(values.ndim == 0 for values in options.values()):
            found = self.kernel(rows, count, tuple((name, value.item()) for name, value in options.items()))
        else:
            found, waiting = {}, np.ones(count, bool)
            while waiting.any():
                first = np.argmax(waiting)
                choices = tuple((name, np.broadcast_to(v, count)[first].item()) for name, v in options.items())
                group = waiting.copy()
                for name, value in choices:
                    group &= options[name] == value
                part = {name: values[group] if values.ndim else values for name, values in rows.items()}
                for key, values in self.kernel(part, int(group.sum()), choices).items():
                    found.setdefault(key, np.empty((count, *values.shape[1:]), values.dtype))[group] = values
                waiting &= ~group
        bits, notes = found.get(NOTES, 0), np.zeros(NOTE_BITS, np.int32)
        for bit in range(int(np.bitwise_or.reduce(bits, axis=None)).bit_length()):
            notes[bit] = np.count_nonzero(bits & 1 << bit)
        return Piece({name: np.asarray(found[name], cell.dtype) for name, cell in self.cube.cells.items()}, notes)

    def fingerprint(self) -> str:
        """A digest of all that a case's results depend on, which the size of a piece is not."""
        data = hashlib.sha256()
        for name, (dims, values) in (self.columns | self.options).items():
            data.update(repr((name, dims)).encode())
            data.update(b"" if values is None else np.ascontiguousarray(values).reshape(-1).view(np.uint8).data)
        kernels = [self.kernel.identity(choices) for choices in self.choices()]
        kernels += [self.prelude.identity(())] if self.prelude else []
        return digest(code_version(), kernels, self.grid, self.cube.cells, data.hexdigest())
