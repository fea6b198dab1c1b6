"""A subject with its parameters, checked, and the pure functions of one case that follow from them."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.gate import Values
from jaxtunnel.core.model import Choices
from jaxtunnel.errors import InputError, unknown
from jaxtunnel.problem.copula import Copula
from jaxtunnel.problem.distributions import Random
from jaxtunnel.problem.formula import Formula
from jaxtunnel.problem.grid import Column, Grid
from jaxtunnel.problem.keys import Key, Row
from jaxtunnel.problem.subject import Subject
from jaxtunnel.problem.values import check_range
from jaxtunnel.process import source_changed


@dataclass
class Problem:
    """Built by `problem.inputs.read_problem`."""

    subject: Subject
    grid: Grid
    declared: dict[str, Parameter]  # every parameter, and every argument of a distribution
    passed: tuple[str, ...]  # the parameters that the subject takes, less those that it skips
    columns: dict[Key, Column]
    options: dict[str, Column]
    formulas: dict[str, Formula]  # each after those that it uses
    random: dict[str, Random]
    copula: Copula
    labels: dict[str, xr.Variable]
    outputs: dict[str, Output]
    flags: tuple[str, ...]
    defaults: list[str] = field(default_factory=list)  # in words, what was left out and so took its default
    cautions: list[str] = field(default_factory=list)  # about how the input was read
    files: list[Path] = field(default_factory=list)  # that the input came from, which no result may replace

    @cached_property
    def structure(self) -> tuple[Any, ...] | None:
        """All that a kernel's code depends on, if that can be told without tracing it."""
        parts = (sorted(self.passed), self.formulas, list(self.random.values()), list(self.copula.pairs))
        return (self.subject.name, *parts) if self.subject.is_built_in and not source_changed() else None

    @property
    def parameters(self) -> list[str]:
        arguments = {column for variable in self.random.values() for column in variable.columns.values()}
        return [name for name in self.declared if name not in arguments]

    def passing(self, names: Iterable[str]) -> "Problem":
        """With these parameters passed to the subject even if it could skip them, as a derivative in them needs."""
        return replace(self, passed=tuple(dict.fromkeys([*self.passed, *filter(self.subject.takes, names)])))

    def resolve(self, row: Row, normals: Array | None = None, nudges: Values | None = None) -> Values:
        """The parameters of one case, from its row and its independent standard normal variables.

        A nudge is added to its parameter before any formula reads it, so derivatives in nudges are total.
        """
        nudges = nudges or {}
        values = {name: row[name] for name in self.declared if name in row}
        if normals is not None:
            for variable, z in zip(self.random.values(), self.copula.mix(normals, row), strict=True):
                if all(column in row for column in variable.columns.values()):
                    values[variable.name] = variable.at(z, row)
        values = {name: value + nudges[name] if name in nudges else value for name, value in values.items()}
        for name, formula in self.formulas.items():
            if formula.names <= values.keys():
                values[name] = jnp.asarray(formula(values) + nudges.get(name, 0), float)
        return values

    def evaluate(self, values: Values, choices: Choices, wanted: Iterable[str]) -> Row:
        """The wanted outputs, the flags and the notes."""
        return self.subject.evaluate({name: values[name] for name in self.passed}, choices, frozenset(wanted))

    def jacobian(self, function: Callable[[Array], tuple[Any, Any]]) -> Callable[[Array], tuple[Any, Any]]:
        """Differentiates the first of a function's two results. A user's own loop may not run in reverse."""
        return (jax.jacrev if self.subject.is_built_in else jax.jacfwd)(function, has_aux=True)

    def sources(self, name: str) -> set[str]:
        """The parameters, other than formulas, on which one depends."""
        found, waiting = set(), [name]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += self.formulas[name].names if name in self.formulas else ()
        return found - self.formulas.keys()

    def add_column(self, name: str, unit: str, meaning: str, column: Column) -> None:
        """One more input, that only an analysis reads. Its new dimensions come last."""
        self.declared[name], self.columns[name] = Parameter(name, unit, meaning), column
        check_range(self.declared[name], column.array)
        for dim, size in zip(column.dims, column.array.shape, strict=True):
            if self.grid.sizes.get(dim, size) != size:
                raise InputError(f"{name} has {size} values along {dim}, and the grid has {self.grid.sizes[dim]}.")
            self.grid = Grid({**self.grid.sizes, dim: size})

    def every_choice(self) -> list[Choices]:
        """The combinations of options that occur in the grid."""
        groups: list[dict[str, Column]] = []  # options that share a dimension vary together
        for name, column in self.options.items():
            linked = [g for g in groups if any(set(column.dims) & set(other.dims) for other in g.values())]
            groups = [g for g in groups if not any(g is other for other in linked)]
            groups.append({name: column} | {key: value for g in linked for key, value in g.items()})
        found = []
        for group in groups:
            part = self.grid.spanned_by(group.values())
            rows = [np.broadcast_to(row, part.size).tolist() for row in part.take(group, 0, part.size).values()]
            found.append([dict(zip(group, line, strict=True)) for line in dict.fromkeys(zip(*rows, strict=True))])
        merged = [{k: v for part in parts for k, v in part.items()} for parts in itertools.product(*found)]
        return [tuple((name, choice[name]) for name in self.options) for choice in merged]

    def pick_outputs(self, key: str, names: Any) -> tuple[str, ...]:
        """The real outputs among these names, in their declared order. None means all of them."""
        if names is None:
            return tuple(self.outputs)
        names = listed(key, names, "output", [*self.outputs, *self.flags])
        return tuple(name for name in self.outputs if name in names)


def listed(key: str, names: Any, kind: str, known: Sequence[str]) -> tuple[str, ...]:
    """A name or a list of names, each of which must be known."""
    names = [names] if isinstance(names, str) else names
    if not np.iterable(names) or isinstance(names, Mapping):
        raise InputError(f"{key} must be a list of {kind} names, not {names!r}.")
    names = list(names)
    for name in names:
        if name not in known:
            raise InputError(f"{key}: {unknown(kind, name, known)}")
    return tuple(dict.fromkeys(names))
