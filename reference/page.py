"""The API page, from the signatures and the docstrings of the public names."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from enum import Enum
from typing import Any

import jaxtunnel as jt
from jaxtunnel import catalogue
from jaxtunnel.core.model import Model
from reference.stub import NAMED_LAYERS
from validation.tables import table

_INTRODUCTION = f"""# API reference

Every public name, with `import jaxtunnel as jt`. `python -m reference` writes this page.

Editors and mypy know every signature and result. They check a model's keywords for up to {NAMED_LAYERS} layers. Pass
more in a mapping, as `**layers`. `help(jt.roof)` and `inspect.signature(jt.roof)` give the units and ranges."""


def page() -> str:
    public = {name: getattr(jt, name) for name in jt.__all__ if name not in catalogue.names()}
    declaring = {name: public.pop(name) for name in ("declare", *sorted(public)) if _is_part(public.get(name))}
    parts = [_INTRODUCTION, "## Running"]
    parts += [_entry(f"jt.{name}", found) for name, found in public.items() if not inspect.isclass(found)]
    parts += ["## Models", "Each solves one case, as a JAX function of keywords. Its page lists its parameters."]
    parts += [part for name in catalogue.names() for part in _model(catalogue.load(name))]
    parts += ["## Declaring a model", *(_entry(f"jt.{name}", found) for name, found in declaring.items())]
    parts += ["## Flags and errors"]
    parts += [_entry(f"jt.{name}", found) for name, found in public.items() if inspect.isclass(found)]
    parts += ["## Pictures", inspect.getdoc(jt.plot) or ""]
    parts += [_entry(f"jt.plot.{name}", getattr(jt.plot, name)) for name in jt.plot.__all__]
    return "\n\n".join(parts).replace("``", "`") + "\n"


def _is_part(found: Any) -> bool:
    """Of a declaration."""
    return found is jt.declare or found is jt.Case or inspect.getmodule(found) is inspect.getmodule(jt.Parameter)


def _model(model: Model) -> Iterator[str]:
    yield f"### [`jt.{model.name}`](models/{model.name}.md)"
    outputs = [f"{o.name}_<i>" if o.per_interface else o.name for o in model.outputs]
    yield _filled(f"{model.summary} It returns {', '.join(f'`{name}`' for name in (*outputs, *model.flags))}.")
    rows = []
    for name, function in model.attached.items():
        arguments = ", ".join([*list(inspect.signature(function).parameters)[1:], "**parameters"])
        rows.append((f"`{name}({arguments})`", " ".join((function.__doc__ or "").split()).replace("|", r"\|")))
    if rows:
        yield table(("Function", "Gives"), rows)


def _entry(name: str, found: Any) -> str:
    parts = [f"### `{name}`"]
    if inspect.isclass(found) and issubclass(found, Enum):
        members = ", ".join(f"`{member.name}` = {member.value}" for member in found)
        return "\n\n".join([*parts, _filled(f"{found.__doc__} {members}. See [flags](results.md#flags).")])
    if inspect.isclass(found) and issubclass(found, Exception):
        return "\n\n".join([*parts, _filled(f"A `{found.__base__.__name__}`. {found.__doc__}")])
    if found is not jt.Case:  # which only the package makes
        parts.append(_call(name, found))
    return "\n\n".join([*parts, *map(_paragraph, (inspect.getdoc(found) or "").split("\n\n"))])


def _call(name: str, found: Any) -> str:
    """The signature without its types, which would double its length."""
    words = []
    for parameter in inspect.signature(found).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        word = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        words.append(word if parameter.default is parameter.empty else f"{word}={_default(parameter.default)}")
    return textwrap.fill(f"{name}({', '.join(words)})", 116, initial_indent=" " * 4, subsequent_indent=" " * 8)


def _default(value: Any) -> str:
    return repr(value) if type(value) in (str, int, float, bool, tuple, type(None)) else "..."


def _paragraph(text: str) -> str:
    heading, _, body = text.partition("\n")
    if heading == "Args:":
        entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", body, re.MULTILINE)
        return table(("Argument", "Meaning"), ((f"`{name}`", " ".join(words.split())) for name, words in entries))
    return body if heading == "Example:" else text


def _filled(text: str) -> str:
    return textwrap.fill(text, 120)
