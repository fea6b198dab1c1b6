"""What `help` and `inspect.signature` show of a model, from its declaration."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, Literal

from jaxtunnel.core.binding import Entry, Signature
from jaxtunnel.core.declarations import OneOf, Option, Output, Parameter, Requirement


def call_signature(signature: Signature, options: Sequence[Option]) -> inspect.Signature:
    """Every keyword, annotated with its unit and range. Numbered names, such as `unit_weight_2`, are `**layers`."""

    def keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
        return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)

    always = [entry.name for entry in signature.common if isinstance(entry, Parameter) and entry.required]
    keywords = [
        keyword(name, Annotated[float, _limits(p)], inspect.Parameter.empty if name in always else p.default)
        for name, p in signature.declared.items()
    ]
    keywords += [keyword(option.name, Literal[option.values], option.default) for option in options]
    layers = inspect.Parameter("layers", inspect.Parameter.VAR_KEYWORD, annotation=float)
    return inspect.Signature([*keywords, layers] if signature.by_layer else keywords)


def help_text(
    about: str,
    signature: Signature,
    options: Sequence[Option],
    outputs: Sequence[Output],
    requirements: Sequence[Requirement],
) -> str:
    """A mechanism's own docstring, followed by all that the model declares."""
    layered = [*signature.by_layer, signature.thickness] if signature.by_layer else []
    sections: dict[str, Iterable[str]] = {
        "Parameters": _entries(signature.common),
        "Parameters of each layer, as name_1 from the surface down, or with no number for all": _entries(layered),
        "Options, the default first": (f"{o.name} ({', '.join(map(repr, o.values))}): {o.meaning}" for o in options),
        "Outputs": map(output_line, outputs),
        "A case is invalid_input unless it meets these conditions": (requirement.text for requirement in requirements),
    }
    listed = {heading: "".join(f"\n    {line}" for line in lines) for heading, lines in sections.items()}
    return "\n\n".join([inspect.cleandoc(about), *(f"{name}:{text}" for name, text in listed.items() if text)]).strip()


def output_line(output: Output) -> str:
    name = f"{output.name}_1, ..." if output.per_interface else output.name
    notes = [output.unit] * (output.unit != "1") + [f"only with {output.only_with}"] * bool(output.only_with)
    return f"{name} ({', '.join(notes)}): {output.meaning}" if notes else f"{name}: {output.meaning}"


def _entries(entries: Iterable[Entry]) -> Iterator[str]:
    for entry in entries:
        if not isinstance(entry, OneOf):
            yield _parameter_line(entry)
            continue
        for place, (name, group) in enumerate(entry.sets.items()):
            yield f"{'or' if place else 'either'} {name}:"
            yield from (f"    {_parameter_line(parameter)}" for parameter in group)


def _parameter_line(parameter: Parameter) -> str:
    default = ", optional" * parameter.optional if parameter.default is None else f", default {parameter.default:g}"
    return f"{parameter.name} ({_limits(parameter)}{default}): {parameter.meaning}"


def _limits(parameter: Parameter) -> str:
    return parameter.range if parameter.unit == "1" else f"{parameter.unit}, {parameter.range}"
