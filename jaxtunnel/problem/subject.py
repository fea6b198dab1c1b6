"""What a run evaluates: a built-in model or a user's function, behind one interface."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp

from jaxtunnel import catalogue
from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.flags import FLAGS, Status
from jaxtunnel.core.gate import Values
from jaxtunnel.core.host import Host, calls_host
from jaxtunnel.core.model import Choices, Model
from jaxtunnel.errors import InputError, unknown
from jaxtunnel.problem.grid import Column
from jaxtunnel.problem.keys import NOTES, Row
from jaxtunnel.problem.values import is_choice

Reader = Callable[[Any], str | bool]


class Results(NamedTuple):
    outputs: dict[str, Output]  # the real ones that any of the cases has
    flags: tuple[str, ...]


class ModelSubject:
    """A declared model."""

    def __init__(self, model: Model) -> None:
        self.model, self.name, self.batch_size = model, model.name, 1 if model.host else model.batch_size
        self.host, self.original = model.host, model.original
        self.names = tuple(model.signature.declared)
        self.cautions = [caution.text for caution in model.cautions]
        self.requirements = [requirement.text for requirement in model.requirements]
        self.float32_warning = model.float32_warning if model.needs_float64 else None
        self.is_built_in = model.is_built_in

    def options(self, given: Mapping[str, Any]) -> dict[str, tuple[Any, Reader]]:
        """Each option's value, given or by default, and its reader."""
        return {o.name: (given.get(o.name, o.default), o.read) for o in self.model.options}

    def find(self, name: str) -> Parameter | None:
        return self.model.signature.find(name)

    def takes(self, name: str) -> bool:
        return self.find(name) is not None

    def refuse(self, name: str) -> InputError:
        return self.model.signature.refuse(name, [option.name for option in self.model.options])

    def bind(self, names: Sequence[str]) -> dict[str, Parameter]:
        """The declarations of these parameters, and of those left at their defaults."""
        return self.model.signature.bind(names).parameters

    def results(self, names: Sequence[str], options: Mapping[str, Column]) -> Results:
        chosen = {name for name, column in options.items() if column.array.dtype == bool and column.array.any()}
        return Results(self.model.outputs_of(self.model.signature.bind(names), chosen), self.model.flags)

    def evaluate(self, values: Values, choices: Choices, wanted: frozenset[str]) -> Row:
        results = self.model.evaluate(values, choices, wanted)
        case, valid = self.model.case(values, choices)
        notes = [valid & caution.applies(case, results) for caution in self.model.cautions]
        notes += [jnp.logical_not(requirement.holds(case)) for requirement in self.model.requirements]
        return results | {NOTES: sum((jnp.int32(note) << bit for bit, note in enumerate(notes)), jnp.int32(0))}


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    """A wrapper shows the signature of the model that it wraps, but may take other keywords."""
    inner = inspect.unwrap(function.func if isinstance(function, partial) else function)
    return inspect.signature((lambda **parameters: None) if isinstance(inner, Model) else function)


class FunctionSubject:
    """A JAX function of keyword scalars. Words and truth values among its parameters are static."""

    host: Host | None = None  # known once `results` has traced the function
    cautions: Sequence[str] = ()
    requirements: Sequence[str] = ()
    float32_warning = None
    original = None
    is_built_in = False

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, getattr(function, "__name__", "function")
        listed = _signature(function).parameters.values()
        self.keywords = {p.name: p for p in listed if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
        self.names = tuple(self.keywords)
        self.takes_any = any(p.kind == p.VAR_KEYWORD for p in listed)
        self.static: set[str] = set()

    @property
    def batch_size(self) -> int:
        return 1 if self.host else 1024

    def options(self, given: Mapping[str, Any]) -> dict[str, tuple[Any, Reader]]:
        self.static = {name for name, value in given.items() if self.takes(name) and is_choice(value)}
        return {name: (given[name], lambda value: value) for name in given if name in self.static}

    def find(self, name: str) -> None:
        return None

    def takes(self, name: str) -> bool:
        return self.takes_any or name in self.keywords

    def refuse(self, name: str) -> InputError:
        return unknown(f"{self.name} parameter", name, self.keywords)

    def bind(self, names: Sequence[str]) -> dict[str, Parameter]:
        given = {*names, *self.static}
        if missing := [name for name, p in self.keywords.items() if p.default is p.empty and name not in given]:
            raise InputError(f"{self.name} is missing {', '.join(missing)}.")
        return {}

    def results(self, names: Sequence[str], options: Mapping[str, Column]) -> Results:
        choices = tuple((name, column.array.flat[0].item()) for name, column in options.items())
        try:
            with jax.enable_x64(True):
                shapes: dict[str, Any] = {}
                trace = jax.make_jaxpr(lambda values: shapes.update(self._call(values, choices)))
                self.host = Host() if calls_host(trace(dict.fromkeys(names, 1.0))) else None
        except (jax.errors.JAXTypeError, jax.errors.JAXIndexError) as error:
            raise InputError(
                f"{self.name} cannot be traced by JAX. Write it with jax.numpy, and with jnp.where in place of "
                f"`if`. {str(error).splitlines()[0]}"
            ) from error
        for name, value in shapes.items():
            if jnp.shape(value) or jnp.iscomplexobj(value):
                raise InputError(f"{self.name} must return real scalars, and {name} is {jax.typeof(value)}.")
        flags = ("status", "regime") if "regime" in shapes else ("status",)
        return Results({name: Output(name, "1", name) for name in shapes if name not in FLAGS}, flags)

    def evaluate(self, values: Values, choices: Choices, wanted: frozenset[str]) -> Row:
        found = self._call(values, choices)
        real = {name: jnp.asarray(value, float) for name, value in found.items() if name not in FLAGS}
        defined = reduce(jnp.logical_or, [~jnp.isnan(value) for value in real.values()], jnp.asarray(not real))
        flags = {"status": jnp.where(defined, Status.OK, Status.INVALID_INPUT)} | found
        return (
            {name: value for name, value in real.items() if name in wanted}
            | {name: jnp.asarray(flags[name], jnp.int8) for name in FLAGS if name in flags}
            | {NOTES: jnp.int32(0)}
        )

    def _call(self, values: Values, choices: Choices) -> dict[str, Any]:
        result = self.function(**values, **dict(choices))
        if not isinstance(result, Mapping) and not hasattr(result, "_asdict"):
            raise InputError(f'{self.name} must return a dict or a named tuple, as in {{"pressure": value}}.')
        return dict(result if isinstance(result, Mapping) else result._asdict())


Subject = ModelSubject | FunctionSubject


def subject_of(model: Any) -> Subject:
    if isinstance(model, str):
        model = catalogue.load(model)
    if isinstance(model, Model):
        return ModelSubject(model)
    if not callable(model):
        raise InputError(f"model must be a model's name or a JAX function, not {model!r}.")
    return FunctionSubject(model)
