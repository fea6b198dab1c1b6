"""The units of parameters that no model declares, from what they are given in and what they are used for."""

import ast
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.units import NO_UNIT, conversion, has_mass, is_unit, standard_unit
from jaxtunnel.errors import InputError, located
from jaxtunnel.problem.formula import Condition, Formula
from jaxtunnel.problem.subject import FunctionSubject, Subject
from jaxtunnel.problem.values import written

_OF_RADIANS = ("sin", "cos", "tan")
_IN_RADIANS = ("asin", "acos", "atan", "radians")
_TO_RADIANS = (57, 90, 180, 360)  # whole divisors that show an angle being converted by hand


def with_units(
    subject: Subject,
    declared: Mapping[str, Parameter],
    outputs: Mapping[str, Output],
    values: Mapping[str, Sequence[Any]],
    formulas: Mapping[str, Formula],
    condition: Condition | None,
) -> tuple[dict[str, Parameter], list[str]]:
    """The declarations with a unit for each, and any cautions. Names that are added or compared share a unit."""
    known = {name: parameter for name, parameter in declared.items() if subject.find(name)}
    if not isinstance(subject, FunctionSubject):
        known |= {name: Parameter(name, output.unit, name) for name, output in outputs.items()}
    found, cautions = dict(declared), list[str]()
    given = {name: unit for name, parts in values.items() if name not in known and (unit := _given_unit(name, parts))}
    for group in _groups([*declared, *outputs], formulas, condition):
        like = next((known[name] for name in group if name in known), None)
        if like is None and (stated := [name for name in group if name in given]):
            first = next((name for name in stated if _standard(name, given[name])), stated[0])
            like = _by_itself(first, given[first], subject, cautions)
        for name in group:
            if like and name in declared and name not in known:
                found[name] = replace(declared[name], unit=like.unit, pure=like.pure)
    angles = {name for name, parameter in (found | known).items() if parameter.unit == "degree"}
    for name, expression in (*formulas.items(), *([("", condition)] if condition else [])):
        _check_angles(expression, angles, name in angles)
    return found, cautions


def _given_unit(name: str, parts: Sequence[Any]) -> str | None:
    return next((unit for part in parts for _, unit in written(name, part, "1") if unit not in NO_UNIT), None)


def _standard(name: str, given: str) -> str | None:
    with located(name):
        return standard_unit(given)


def _by_itself(name: str, given: str, subject: Subject, cautions: list[str]) -> Parameter:
    """The unit of a parameter about which only the unit that it was given in says anything."""
    if unit := _standard(name, given):
        if unit == "1" and (factor := conversion(name, given, unit)) != 1 and not subject.takes(name):
            cautions.append(f"{name} is given in {given}, so formulas read 50 {given} as {50 * factor:g}.")
        return Parameter(name, unit, name)
    if subject.takes(name):
        cautions.append(f"{name} goes to {subject.name} in {given} as given, since that has no standard unit.")
        return Parameter(name, given, name)
    if has_mass(given):
        raise InputError(
            f"{name}: {given} is ambiguous, since nothing shows whether a mass or its weight is meant. For the "
            "weight write tf, kgf or lbf, and for the mass give a bare number."
        )
    reason = f"{given} cannot be converted" if is_unit(given) else f"unknown unit {given!r}"
    raise InputError(f"{name}: {reason}. Give a unit of force, length, time or angle, or a bare number.")


def _groups(names: Sequence[str], formulas: Mapping[str, Formula], condition: Condition | None) -> list[list[str]]:
    """The names, in sets that must share a unit."""
    links = [{name, *_names(formula.tree)} for name, formula in formulas.items()]
    for expression in (*formulas.values(), *([condition] if condition else [])):
        links += [_names(node) for node in ast.walk(expression.tree)]
    group = {name: {name} for name in names}
    for link in links:
        joined = {other for name in link & group.keys() for other in group[name]}
        group |= dict.fromkeys(joined, joined)
    return [[name for name in names if name in one] for one in dict.fromkeys(map(frozenset, group.values()))]


def _names(node: ast.AST) -> set[str]:
    return {term.id for term in _terms(node) if isinstance(term, ast.Name)}


def _terms(node: ast.AST) -> Iterator[ast.AST]:
    """The parts that have the unit of the whole, or in a comparison of each other."""
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub(), right) | ast.Compare(left, _, [right]):
            parts = [left, right]
        case ast.UnaryOp(_, operand):
            parts = [operand]
        case ast.Call(ast.Name("min" | "max" | "abs"), arguments):
            parts = arguments
        case _:
            yield node
            return
    for part in parts:
        yield from _terms(part)


def _check_angles(expression: Formula, angles: set[str], is_angle: bool) -> None:
    """Parameters are in degrees and the functions in radians, and a mixture gives a plausible number."""
    for node in ast.walk(expression.tree):
        match node:
            case ast.Call(ast.Name(function), [argument]) if function in _OF_RADIANS and _in_degrees(argument, angles):
                cure = f"{function}(radians({ast.unparse(argument)}))"
                raise expression.refusal(f"{function} takes radians, and is given degrees. Write {cure}")
    for term in _terms(expression.tree) if is_angle else ():
        match term:
            case ast.Call(ast.Name(function)) if function in _IN_RADIANS:
                raise expression.refusal(f"{function} gives radians, where degrees are needed. Put it in degrees()")


def _in_degrees(node: ast.AST, angles: set[str]) -> bool:
    """Whether a term is surely in degrees: an angle, or a whole multiple or part of one."""

    def plain(factor: ast.AST) -> bool:
        value = getattr(factor, "value", None)
        return isinstance(value, int | float) and (value == 0.5 or value % 1 == 0) and value not in _TO_RADIANS

    for term in _terms(node):
        match term:
            case ast.Name(name) if name in angles:
                return True
            case ast.BinOp(left, ast.Mult() | ast.Div(), right) if plain(right) and _in_degrees(left, angles):
                return True
            case ast.BinOp(left, ast.Mult(), right) if plain(left) and _in_degrees(right, angles):
                return True
    return False
