"""Reads a mapping of parameters into a `Problem`. Bad input is refused here, before any work."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Parameter
from jaxtunnel.core.quantities import check_siblings
from jaxtunnel.errors import InputError, nearest, unknown
from jaxtunnel.problem import inference
from jaxtunnel.problem.copula import Copula
from jaxtunnel.problem.distributions import Random
from jaxtunnel.problem.formula import Condition, Formula
from jaxtunnel.problem.grid import Column, Grid
from jaxtunnel.problem.limits import MAX_DIMENSIONS, check_cases, check_memory
from jaxtunnel.problem.problem import Problem
from jaxtunnel.problem.subject import ModelSubject, Subject, subject_of
from jaxtunnel.problem.values import check_keys, check_range, range_length, read_choices, read_numbers, written
from jaxtunnel.process import check_not_forked


def read_problem(
    model: Any,
    parameters: Mapping[str, Any],
    correlation: Any = None,
    condition: Condition | None = None,
    free: Sequence[str] = (),
) -> Problem:
    """A `condition` may use parameters that the model does not. The analysis sets those that are `free`."""
    check_not_forked()
    subject = subject_of(model)
    if not isinstance(parameters, Mapping):
        raise InputError(f"parameters must map names to values, not be {type(parameters).__name__}.")
    given = {name: value for name, value in parameters.items() if value is not None}
    check_cases(math.prod(range_length(name, value) for name, value in given.items()))
    options = {name: read_choices(name, value, read) for name, (value, read) in subject.options(given).items()}
    numeric: dict[str, Any] = {name: value for name, value in given.items() if name not in options}
    numeric |= dict.fromkeys(free)
    formulas = _read_formulas(numeric)
    expressions = [*formulas.values(), *([condition] if condition else [])]
    declared = _declare(subject, numeric, expressions)
    passed = tuple(name for name in declared if subject.takes(name))
    outputs, flags = subject.results(passed, options)
    for expression in expressions:
        known = [*declared, *(outputs if expression is condition else ())]
        for name in sorted(expression.names - {*known}):
            raise InputError(f"{expression.key}: {unknown('name', name, known)}")
    random = {name: Random.read(name, numeric[name]) for name in declared if _is(numeric.get(name), "distribution")}
    measured = {name: [value] for name, value in numeric.items() if name not in formulas and name not in free}
    measured |= {name: [numeric[name][key] for key in variable.measured] for name, variable in random.items()}
    declared, cautions = inference.with_units(subject, declared, outputs, measured, formulas, condition)

    columns: dict[str, Column] = {}
    for name, parameter in list(declared.items()):
        value: Any = numeric.get(name, parameter.default)
        if name in random:
            numbers = (pair for part in measured[name] for pair in written(name, part, parameter.unit))
            check_siblings(name, parameter.unit, parameter.pure, numbers)
            for argument, column in random[name].columns.items():
                if column in declared:
                    raise InputError(f"{column} is the name of {name}'s {argument}. Rename the parameter.")
                own = parameter if argument in random[name].measured else Parameter(column, "1", column)
                declared[column] = Parameter(
                    column, own.unit, f"{argument} of the distribution of {name}", pure=own.pure
                )
                columns[column] = read_numbers(column, value[argument], own.unit, own.pure)
        elif name not in formulas and name not in free:
            columns[name] = read_numbers(name, value, parameter.unit, parameter.pure)

    # Dimensions come in the order in which the parameters were given.
    order = [key for name in given for key in (random[name].columns.values() if name in random else [name])]
    grid = _grid({name: (columns | options)[name] for name in order if name in columns or name in options})
    thickness_of = subject.model.signature.bind(passed).thickness_of if isinstance(subject, ModelSubject) else {}
    for name, values in columns.items():
        check_range(declared[name], values.array, _is_absent(values, columns.get(thickness_of.get(name, ""))))
    labels = _labels(given, columns | options)
    _check_names([*declared, *options], [*outputs, *flags], grid, columns | options)

    _check_fixed_formulas(formulas, columns, declared)
    for variable in random.values():
        _check_distribution(variable, columns, grid)
    copula = Copula.read(correlation, list(random))
    correlations = copula.columns(list(random.values()), columns, grid) if copula.pairs else {}
    skipped = {name for name, column in columns.items() if declared[name].is_skipped(column.array)}
    passed = tuple(name for name in passed if name not in skipped)
    parts = (passed, columns | correlations, options, formulas, random, copula, labels, outputs, flags)
    files = [Path(array.encoding["source"]) for array in _arrays(given) if "source" in array.encoding]
    defaults = list(_defaults(subject, declared, options, {*given, *free}))
    return Problem(subject, grid, declared, *parts, defaults, cautions, files)


def _is(value: Any, kind: str) -> bool:
    return isinstance(value, Mapping) and kind in value


def _is_absent(values: Column, thickness: Column | None) -> Any:
    """Which of a layer's values are used only where it has no thickness."""
    if thickness is None:
        return False
    absent = xr.Variable(thickness.dims, thickness.array == 0).all([d for d in thickness.dims if d not in values.dims])
    return absent.set_dims(dict(zip(values.dims, values.array.shape, strict=True))).values


def _read_formulas(numeric: Mapping[str, Any]) -> dict[str, Formula]:
    formulas = {}
    for name, value in numeric.items():
        if _is(value, "formula"):
            check_keys(name, value, ("formula",), ())
            formulas[name] = Formula(f"the formula for {name}", value["formula"])
    uses = {name: sorted(formula.names & formulas.keys()) for name, formula in formulas.items()}
    try:
        return {name: formulas[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        circle = " -> ".join(error.args[1])
        raise InputError(f"formulas depend on each other in a circle: {circle}. Give one a value.") from None


def _declare(subject: Subject, numeric: Mapping[str, Any], uses: Sequence[Formula]) -> dict[str, Parameter]:
    """The subject's declarations, and plain ones for the names that only an expression uses."""
    used = {name for expression in uses for name in expression.names}
    for name in numeric:
        if not isinstance(name, str) or not (subject.takes(name) or name in used):
            # An unknown name in an expression is the likelier slip, if this one is what it meant.
            for expression in uses:
                for missing in sorted(expression.names - numeric.keys()):
                    if nearest(missing, [str(name)]) and not subject.takes(missing):
                        raise InputError(f"{expression.key}: {unknown('name', missing, [str(name)])}")
            raise subject.refuse(str(name))
    bound = subject.bind([name for name in numeric if subject.takes(name)])
    return {name: Parameter(name, "1", name) for name in numeric} | bound


def _defaults(
    subject: Subject, declared: Mapping[str, Parameter], options: Mapping[str, Column], given: Collection[str]
) -> Iterator[str]:
    for name, parameter in declared.items():
        if name not in given and parameter.default is not None:
            yield f"{name} = {parameter.default:g} {parameter.unit}".removesuffix(" 1")
    yield from (f"{name} = {str(column.array).lower()}" for name, column in options.items() if name not in given)
    bases = {re.sub(r"_\d+$", "", name) for name in declared}
    for absent in filter(None, map(subject.find, subject.names)):
        if absent.optional and absent.name not in bases:
            yield f"no {absent.name}"


def _grid(columns: Mapping[str, Column]) -> Grid:
    sizes: dict[str, int] = {}
    first: dict[str, str] = {}
    for name, column in columns.items():
        for dim, size in zip(column.dims, column.array.shape, strict=True):
            if sizes.setdefault(dim, size) != size:
                raise InputError(
                    f"{name} has {size} values along {dim}, and {first[dim]} has {sizes[dim]}. "
                    "Parameters that share a dimension must be equally long."
                )
            first.setdefault(dim, name)
    if len(sizes) > MAX_DIMENSIONS:
        raise InputError(f"the grid has {len(sizes)} dimensions, and the limit is {MAX_DIMENSIONS}.")
    check_cases(Grid(sizes).size)
    return Grid(sizes)


def _arrays(value: Any) -> Iterator[xr.DataArray]:
    if isinstance(value, xr.DataArray):
        yield value
    elif isinstance(value, Mapping):
        for part in value.values():
            yield from _arrays(part)


def _labels(given: Mapping[str, Any], columns: Mapping[str, Column]) -> dict[str, xr.Variable]:
    """The coordinates that came with DataArrays. They must agree, or cases would be paired wrongly."""
    labels: dict[str, xr.Variable] = {}
    for name, value in given.items():
        for array in _arrays(value):
            for key, coordinate in array.coords.items():
                label, variable = str(key), coordinate.variable.to_base_variable()
                same = label in columns and np.array_equal(columns[label].array, variable.values)
                if label in array.dims and (label in columns or label in given):
                    clash = label != name and label in columns and not same
                elif same or (label in given and not variable.dims):  # as an earlier result records its parameters
                    clash = False
                else:
                    clash = not labels.setdefault(label, variable).equals(variable)
                if clash:
                    raise InputError(f"{name} has other values of {label} than the rest. Align them first.")
    return labels


def _check_names(inputs: Sequence[str], results: Sequence[str], grid: Grid, arrays: Mapping[str, Any]) -> None:
    for name in (*inputs, *results, *grid.dims):
        if not isinstance(name, str) or not name.isidentifier():
            raise InputError(f"{name!r} cannot name a variable. Use letters, digits and underscores.")
    for name in results:
        if name in inputs or name in grid.dims:
            raise InputError(f"{name} names both an input and an output. Rename one of them.")
    for dim in grid.dims:
        if dim in inputs and (dim not in arrays or tuple(arrays[dim].dims) != (dim,)):
            raise InputError(f"{dim} names both a dimension and a parameter off it. Rename the dimension.")


def _check_fixed_formulas(
    formulas: Mapping[str, Formula], columns: Mapping[str, Column], declared: Mapping[str, Parameter]
) -> None:
    fixed = {name: column.array for name, column in columns.items() if not column.dims}
    for name, formula in formulas.items():
        if formula.names <= fixed.keys():
            with np.errstate(all="ignore"):
                fixed[name] = np.asarray(formula(fixed, np))
            check_range(declared[name], fixed[name])


def _check_distribution(variable: Random, columns: Mapping[str, Column], grid: Grid) -> None:
    own = {name: columns[name] for name in variable.columns.values()}
    part = grid.spanned_by(own.values())
    check_memory(part.size, 64 * part.size, f"Sweep fewer arguments of {variable.name}.")
    variable.check(part.take(own, 0, part.size))
