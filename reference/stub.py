"""The package's interface for editors and type checkers, which cannot see names that load on first use."""

import inspect
import textwrap
import types
import typing
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import jax

import jaxtunnel as jt
from jaxtunnel import catalogue
from jaxtunnel.core.description import output_line
from jaxtunnel.core.model import Model

NAMED_LAYERS = 6  # a type cannot say "any number", and further layers go in through **mapping
_WIDTH = 120
_HEAD = """\
# `python -m reference` writes this file, from the models' declarations. Do not edit it.
# mypy: disable-error-code="override"

from typing import Any, Literal, Self, SupportsFloat, TypeAlias

from jax import Array
"""
_BASES = """\
__version__: str

# A number, an array of no dimensions, or a quantity such as "30 MPa". A checker holds the values of a **mapping to the
# type of every keyword, so each type includes Any, or a dict of mixed values could not be passed.
_Scalar: TypeAlias = SupportsFloat | str | Any

class _Result(tuple[Array, ...]):
    _fields: tuple[str, ...]
    def _asdict(self) -> dict[str, Array]: ...
    def _replace(self, **fields: Any) -> Self: ...
"""


def stub() -> str:
    modules = {Model.__module__}
    models = ["\n".join(_model(catalogue.load(name), modules)) + "\n" for name in catalogue.names()]
    others = sorted(set(jt.__all__) - set(catalogue.names()))
    imports = [f"import {module}" for module in sorted(modules)] + ["from jaxtunnel import plot as plot"]
    imports += sorted(f"from {getattr(jt, name).__module__} import {name} as {name}" for name in others)
    exported = _wrapped("__all__ = [", [f'"{name}"' for name in sorted(jt.__all__)], "]")
    return "\n".join([_HEAD, "\n".join(imports) + "\n", exported, _BASES, *models])


def _model(model: Model, modules: set[str]) -> Iterator[str]:
    kind = "_" + model.name.title().replace("_", "")
    layers = range(1, min(model.max_layers, NAMED_LAYERS) + 1)
    yield f"class {kind}Result(_Result):"
    for output in model.outputs:
        for name in [f"{output.name}_{n}" for n in layers[:-1]] if output.per_interface else [output.name]:
            yield f"    {name}: Array\n{_docstring(output_line(output), 1)}"
    yield from (f"    {flag}: Array" for flag in model.flags)

    keywords = list(_keywords(model, layers))
    yield f"\nclass {kind}({_spelt(Model, modules)}):\n{_docstring(model.summary, 1)}"
    yield _method("__call__", [], keywords, f"{kind}Result", model.__doc__)
    for name, function in model.attached.items():
        yield _method(name, _arguments(function, modules), keywords, _result(function, modules), function.__doc__)
    yield f"\n{model.name}: {kind}"


def _keywords(model: Model, layers: Iterable[int]) -> Iterator[str]:
    for name, keyword in inspect.signature(model).parameters.items():
        if name in model.signature.declared:
            default = "" if keyword.default is keyword.empty else f" = {keyword.default!r}"
            yield f"{name}: _Scalar{default}"
    for option in model.options:
        kind = "bool" if isinstance(option.default, bool) else f"Literal{list(option.values)}"
        yield f"{option.name}: {kind} | Any = {option.default!r}"
    yield from (f"{name}_{layer}: _Scalar = None" for layer in layers for name in model.signature.layered)


def _arguments(function: Callable[..., Any], modules: set[str]) -> list[str]:
    """Those that follow the case."""
    hints = typing.get_type_hints(function)
    kinds = {name: hints.get(name, Any) for name in list(inspect.signature(function).parameters)[1:]}
    kinds = {name: "Array | float" if kind is jax.Array else _spelt(kind, modules) for name, kind in kinds.items()}
    return [f"{name}: {kind}" for name, kind in kinds.items()]


def _result(function: Callable[..., Any], modules: set[str]) -> str:
    return _spelt(typing.get_type_hints(function).get("return", Any), modules)


def _spelt(kind: Any, modules: set[str]) -> str:
    """A type as source text. Adds what that needs imported to `modules`."""
    for known, text in ((jax.Array, "Array"), (Any, "Any"), (types.NoneType, "None"), (..., "...")):
        if kind is known:
            return text
    if origin := typing.get_origin(kind):
        parts = [_spelt(part, modules) for part in typing.get_args(kind)]
        if origin in (typing.Union, types.UnionType):
            return " | ".join(parts)
        return f"{_spelt(origin, modules)}[{', '.join(parts)}]"
    if kind.__module__ == "builtins":
        return kind.__qualname__
    modules.add(kind.__module__)
    return f"{kind.__module__}.{kind.__qualname__}"


def _method(name: str, arguments: list[str], keywords: list[str], result: str, about: str | None) -> str:
    body = f"\n{_docstring(about, 1)}" if about else " ..."
    return textwrap.indent(
        _wrapped(f"def {name}(", ["self", *arguments, "*", *keywords], f") -> {result}:{body}"), "    "
    )


def _wrapped(opening: str, items: list[str], closing: str) -> str:
    """A list in brackets, with as many whole items to a line as fit."""
    lines = [""]
    for item in items:
        if len(lines[-1] + item) > _WIDTH - 10:
            lines.append("")
        lines[-1] += f"{item}, "
    return "\n".join([opening, *(f"    {line.rstrip()}" for line in lines), closing])


def _docstring(text: str, depth: int) -> str:
    text = inspect.cleandoc(text).replace("\\", "\\\\").replace('"""', '\\"\\"\\"')
    return textwrap.indent(f'"""{text}\n"""' if "\n" in text or text.endswith('"') else f'"""{text}"""', "    " * depth)
