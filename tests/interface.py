"""Prints the public interface, one fact to a line. `tests/data/first_release/interface.txt` is what 06c2a49 printed."""

import enum
import inspect

import typer

import jaxtunnel as jt
from jaxtunnel import catalogue, cli
from jaxtunnel.core.declarations import Output, Parameter


def arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = "" if argument.kind == argument.KEYWORD_ONLY else f" at {place}"
        default = "" if argument.default is argument.empty else f" = {argument.default!r}"
        yield f"{name} takes {argument.name}{position}{default}"


def of_model(name, model):
    for parameter in model.signature.declared.values():
        yield f"{name} takes {parameter.name} in {parameter.unit}"
        if parameter.default is not None:
            yield f"{name} has {parameter.name} = {parameter.default:g}"
    for option in model.options:
        yield f"{name} has {option.name} = {option.values[0]}"
        yield from (f"{name} takes {option.name} = {value}" for value in option.values)
    yield from (f"{name} gives {output.name} in {output.unit}" for output in model.outputs)
    yield from (f"{name} has {key}()" for key, value in vars(model).items() if getattr(value, "__name__", "") == key)


def facts():
    public = {name: getattr(jt, name) for name in jt.__all__} | {"Parameter": Parameter, "Output": Output}
    for name, found in (public | {f"plot.{name}": getattr(jt.plot, name) for name in jt.plot.__all__}).items():
        if name in catalogue.names():
            yield from of_model(name, found)
        elif isinstance(found, enum.EnumType):
            yield from (f"{name}.{member.name} is {member.value}" for member in found)
        elif inspect.isclass(found) and issubclass(found, Exception):
            yield f"{name} is a {found.__base__.__name__}"
        else:
            yield from arguments(name, found)
    for name, command in typer.main.get_command(cli.app).commands.items():
        yield from (f"jaxtunnel {name} takes {flag}" for parameter in command.params for flag in parameter.opts)


if __name__ == "__main__":
    print(*sorted(facts()), sep="\n")
