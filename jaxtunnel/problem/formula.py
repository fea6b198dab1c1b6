"""Arithmetic written as text. It is parsed and walked, and never handed to `eval`."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import accumulate
from typing import Any

import jax.numpy as jnp

from jaxtunnel.errors import InputError, unknown
from jaxtunnel.problem.limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_UNARY = ("abs", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "radians", "degrees")
_EXTREMES = {"min": "minimum", "max": "maximum"}
_CONSTANTS = {"pi": math.pi}
_HIGHEST_WHOLE_POWER = 16
_TYPESET = str.maketrans({"−": "-", "×": "*", "≤": "<=", "≥": ">="})


class Formula:
    """An expression in parameters and outputs, with `+ - * / **` and a few functions."""

    def __init__(self, key: str, text: object) -> None:
        if not isinstance(text, str):
            raise InputError(f"{key} must be text in quotes, not {text!r}.")
        if len(text) > MAX_FORMULA_LENGTH:
            raise InputError(f"{key} is longer than the limit of {MAX_FORMULA_LENGTH:,} characters.")
        # Comments go first, since one would swallow the lines that are joined on to it.
        self.key, self.text = key, " ".join(re.sub(r"#.*", "", text).translate(_TYPESET).split())
        self.names: set[str] = set()
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self.text, mode="eval").body
        except (RecursionError, MemoryError):
            raise self._too_deep() from None
        except (SyntaxError, ValueError):  # which is also how Python refuses 200 brackets within each other
            depths = accumulate((letter in "([{") - (letter in ")]}") for letter in self.text)
            nested = max(depths, default=0) > MAX_FORMULA_DEPTH
            raise self._too_deep() if nested else self.refusal(self._syntax_fault()) from None
        self._check_top(self.tree, 0)

    def __repr__(self) -> str:
        return self.text

    def __call__(self, values: Mapping[Any, Any], xp: Any = jnp) -> Any:
        """The value, by JAX or by NumPy."""
        return self._value(self.tree, values, xp)

    def refusal(self, reason: str) -> InputError:
        shown = self.text if len(self.text) < 80 else f"{self.text[:77]}..."
        return InputError(f"{self.key} = {shown!r}: {reason}.")

    def _syntax_fault(self) -> str:
        if unit := re.search(r"\b\d[\d.]*(?:[eE][-+]?\d+)?+ ?(?!and\b|or\b)([^\W\d]\w*|[%°])", self.text):
            return (
                f"a number is followed by {unit[1]}. To multiply, write *. A number here has no unit, so write it "
                "in the standard unit, or make it a parameter"
            )
        if self.text.count("(") != self.text.count(")"):
            return "its brackets do not match"
        return "it is not an expression"

    def _too_deep(self) -> InputError:
        return self.refusal(f"its nesting is deeper than the limit of {MAX_FORMULA_DEPTH}. Split it up")

    def _check_top(self, node: ast.expr, depth: int) -> None:
        self._check(node, depth)

    def _check(self, node: ast.expr, depth: int) -> None:
        if depth > MAX_FORMULA_DEPTH:
            raise self._too_deep()
        parts: list[ast.expr] = []
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                if abs(number) > 1e308:
                    raise self.refusal("it holds a number that is too large")
            case ast.Name(id=name):
                self.names |= {name} - _CONSTANTS.keys()
            case ast.BinOp(op=ast.BitXor()):
                raise self.refusal("write a power as **, not ^")
            case ast.Tuple():
                raise self.refusal("it holds a comma outside a function. Write decimals with a point")
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                parts = [left, right]
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                parts = [operand]
            case ast.Call(ast.Name(id=name), parts, []):
                if name not in (*_UNARY, *_EXTREMES):
                    raise self.refusal(str(unknown("function", name, [*_UNARY, *_EXTREMES]))[:-1])
                if (len(parts) != 1) if name in _UNARY else (len(parts) < 2):
                    raise self.refusal(f"{name} takes {'one value' if name in _UNARY else 'two or more'}")
            case _:
                raise self.refusal("only numbers, names, + - * / ** and plain functions are allowed")
        for part in parts:
            self._check(part, depth + 1)

    def _value(self, node: Any, values: Mapping[str, Any], xp: Any) -> Any:
        match node:
            case ast.Constant(value=number):
                return xp.asarray(float(number))  # type: ignore[arg-type]
            case ast.Name(id=name):
                return values[name] if name in values else xp.asarray(_CONSTANTS[name])
            case ast.BinOp(base, ast.Pow(), ast.Constant(value=int(n))) if n <= _HIGHEST_WHOLE_POWER:
                return self._value(base, values, xp) ** n  # smooth through zero, unlike a real power
            case ast.BinOp(left, op, right):
                return _OPERATORS[type(op)](self._value(left, values, xp), self._value(right, values, xp))
            case ast.UnaryOp(op, operand):
                return _OPERATORS[type(op)](self._value(operand, values, xp))
        name, arguments = node.func.id, [self._value(part, values, xp) for part in node.args]
        return reduce(getattr(xp, _EXTREMES[name]), arguments) if name in _EXTREMES else getattr(xp, name)(*arguments)


class Condition(Formula):
    """Comparisons, joined by `and` and `or`. Its value is a margin, negative where the condition holds."""

    def _check_top(self, node: ast.expr, depth: int) -> None:
        match node:
            case ast.Tuple():
                self._check(node, depth)
            case ast.Compare(ops=[_, _, *_]):
                raise self.refusal("it chains comparisons. Join them with `and`")
            case ast.BoolOp(values=parts):
                for part in parts:
                    self._check_top(part, depth + 1)
            case ast.Compare(left, [ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE()], [right]):
                self._check(left, depth + 1)
                self._check(right, depth + 1)
            case _:
                raise self.refusal('it must compare two values by < or >, as in "collapse_pressure > support"')

    def _value(self, node: Any, values: Mapping[str, Any], xp: Any) -> Any:
        match node:
            case ast.BoolOp(op, parts):
                join = xp.minimum if isinstance(op, ast.Or) else xp.maximum
                return reduce(join, [self._value(part, values, xp) for part in parts])
            case ast.Compare(left, [op], [right]):
                margin = self._value(left, values, xp) - self._value(right, values, xp)
                margin = margin if isinstance(op, ast.Lt | ast.LtE) else -margin
                return margin - xp.finfo(margin.dtype).tiny if isinstance(op, ast.LtE | ast.GtE) else margin
        return super()._value(node, values, xp)
