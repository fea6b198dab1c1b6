"""A model: a mechanism for one case, with the checks and flags that its declaration implies."""

import inspect
import pkgutil
import sys
import warnings
from collections import namedtuple
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cache, partial, reduce, wraps
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.core.binding import MAX_LAYERS, THICKNESS, Binding, Entry, Signature, Slots
from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output, Parameter, Requirement
from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.core.gate import Values, gated
from jaxtunnel.core.host import Host
from jaxtunnel.core.outline import View
from jaxtunnel.core.quantities import scalar
from jaxtunnel.errors import CautionWarning, InputError

Mechanism = Callable[[Case], Mapping[str, Any]]
Choices = tuple[tuple[str, str | bool], ...]  # a value for every option


@dataclass(eq=False, repr=False)
class Model:
    """A pure JAX function of one case, built by `declare`.

    The mechanism returns its outputs by name, NaN where one does not exist. It may add `regime`, and
    `converged` if it iterates. It raises InputError for a static combination that makes no sense.
    """

    mechanism: Mechanism
    _: KW_ONLY
    parameters: Sequence[Entry]
    outputs: Sequence[Output]
    by_layer: Sequence[Entry] = ()
    max_layers: int = MAX_LAYERS
    thickness: Parameter = THICKNESS
    options: Sequence[Option] = ()
    requirements: Sequence[Requirement] = ()
    cautions: Sequence[Caution] = ()
    marks: Sequence[str] = ()  # truth values that the mechanism returns for its cautions to read
    host: Host | None = None  # where the mechanism calls a solver on the host
    view: View | Callable[[Mapping[str, str | bool]], View] = View.CROSS_SECTION  # of its outline, by its options
    has_regime: bool = True
    needs_float64: bool = False
    batch_size: int = 1024  # cases solved side by side on one CPU core: few enough to stay in its cache
    _warned: bool = field(default=False, init=False)

    def __post_init__(self) -> None:
        self.name = self.__name__ = self.mechanism.__name__
        self.__doc__ = self.mechanism.__doc__
        self.summary = (self.__doc__ or "").strip().partition("\n")[0]
        self.signature = Signature(self.name, self.parameters, self.by_layer, self.max_layers, self.thickness)
        self._home = self.mechanism.__module__
        self._solve = jax.jit(self.evaluate, static_argnums=1)

    def __repr__(self) -> str:
        return f"<jaxtunnel model {self.name}: {self.summary}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.is_built_in:
            return pkgutil.resolve_name, (f"{self._home}:{self.name}",)
        keywords = {part.name: getattr(self, part.name) for part in fields(self) if part.init}
        return partial(Model, **keywords), ()

    def __getattr__(self, name: str) -> Any:  # tells type checkers of the functions that `attach` adds
        raise AttributeError(f"model {vars(self).get('name')!r} has no attribute {name!r}")

    def __call__(self, **parameters: Any) -> Any:
        values, choices = self._read(parameters)
        results = self._solve(values, choices)
        names = (*self.outputs_of(self.signature.bind(values), {name for name, on in choices if on}), *self.flags)
        return _result(self.name, names, [results[name] for name in names])

    def attach(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Decorator: offer ``function(case, *arguments)`` as ``model.function(*arguments, **parameters)``.

        Its real results are NaN for a case that is not valid. A model on the host runs it untraced, and refuses
        such a case.
        """

        @partial(jax.jit, static_argnums=2)
        def checked(arguments: tuple[Any, ...], values: Values, choices: Choices) -> Any:
            case, valid = self.case(values, choices)
            return jax.tree.map(lambda leaf: _blank(jnp.asarray(leaf), valid), function(case, *arguments))

        def untraced(arguments: tuple[Any, ...], parameters: Mapping[str, Any]) -> Any:
            with jax.enable_x64(True):
                values, choices = self._read(parameters)
                case, valid = self.case(values, choices)
                if not valid:
                    declared = self.signature.bind(values).parameters
                    faults = [
                        f"{n} must be {declared[n].range}" for n, v in values.items() if not declared[n].admits(v)
                    ]
                    faults += [requirement.text for requirement in self.requirements if not requirement.holds(case)]
                    raise InputError(f"this case cannot be: {'; '.join(faults)}.")
                return function(case, *arguments)

        own = list(inspect.signature(function).parameters)[1:]

        @wraps(function, assigned=("__name__", "__doc__"))
        def public(*arguments: Any, **parameters: Any) -> Any:
            arguments += tuple(parameters.pop(name) for name in own[len(arguments) :] if name in parameters)
            if len(arguments) != len(own):
                raise InputError(f"{function.__name__} takes {', '.join([*own, 'parameters by name'])}.")
            return untraced(arguments, parameters) if self.host else checked(arguments, *self._read(parameters))

        del public.__wrapped__  # its signature is not the wrapped one's
        setattr(self, function.__name__, public)
        return function

    @property
    def is_built_in(self) -> bool:
        """Whether the package holds it under its name, which then stands for its code. A variant has other code."""
        ours = self._home.partition(".")[0] == __name__.partition(".")[0]
        return ours and getattr(sys.modules[self._home], self.name, None) is self

    @property
    def flags(self) -> tuple[str, ...]:
        return ("status", "regime") if self.has_regime else ("status",)

    @property
    def float32_warning(self) -> str:
        return f"{self.name} needs float64 to reach its stated accuracy, and is running in float32."

    def outputs_of(self, binding: Binding, chosen: Container[str] | None = None) -> dict[str, Output]:
        """The real outputs by flat name, for this number of layers, and for any `chosen` options being true."""
        found = {}
        for output in self.outputs:
            if output.only_with and chosen is not None and output.only_with not in chosen:
                continue
            if not output.per_interface:
                found[output.name] = output
                continue
            for number in range(1, len(binding.layers)):
                name = f"{output.name}_{number}"
                found[name] = replace(output, name=name, meaning=f"{output.meaning} (under layer {number})")
        return found

    def choose(self, given: Mapping[str, Any]) -> Choices:
        return tuple((o.name, o.read(given.get(o.name, o.default))) for o in self.options)

    def view_of(self, given: Mapping[str, Any]) -> View:
        return self.view if isinstance(self.view, View) else self.view(dict(self.choose(given)))

    def case(self, values: Values, choices: Choices, wanted: frozenset[str] | None = None) -> tuple[Case, Array]:
        """The case that these flat values describe, and whether it is valid."""
        binding = self.signature.bind(values)
        dtype = jnp.result_type(*values.values())
        filled = {name: jnp.asarray(values.get(name, p.default), dtype) for name, p in binding.parameters.items()}

        def gather(slots: Slots) -> dict[str, Array | None]:
            return {slot: None if name is None else filled[name] for slot, name in slots.items()}

        case = Case(gather(binding.slots), tuple(Case(gather(s)) for s in binding.layers), choices, wanted)
        checks = [parameter.admits(filled[name]) for name, parameter in binding.parameters.items()]
        checks += [requirement.holds(case) for requirement in self.requirements]
        return case, reduce(jnp.logical_and, checks)

    def evaluate(self, values: Values, choices: Choices, wanted: frozenset[str] | None = None) -> Values:
        """The flags and the wanted outputs (by default all) of one case. Failed cases hold NaN."""
        declared = self.outputs_of(self.signature.bind(values))
        names = [name for name in declared if wanted is None or name in wanted]
        dtype = jnp.result_type(*values.values())

        def flagged(values: Values) -> Values:
            case, valid = self.case(values, choices, wanted)
            if self.host:  # which then spends no solve on it
                case = jax.tree.map(lambda value: _blank(value, valid), case)
            found = self.mechanism(case)
            status = jnp.where(found.get("converged", True), Status.OK, Status.NOT_CONVERGED)
            status = jnp.where(valid, status, Status.INVALID_INPUT).astype(jnp.int8)
            ok = status == Status.OK
            results = {name: _blank(jnp.asarray(found[name], dtype), ok) for name in names}
            results |= {"status": status} | {name: ok & found[name] for name in self.marks}
            if self.has_regime:
                results["regime"] = jnp.where(ok, found["regime"], Regime.UNKNOWN).astype(jnp.int8)
            return results

        return gated(flagged)(values)

    def _read(self, parameters: Mapping[str, Any]) -> tuple[Values, Choices]:
        """A caller's keywords as scalars of one precision, and options."""
        options = [option.name for option in self.options]
        values = {}
        for name, value in parameters.items():
            if name in options or value is None:
                continue
            parameter = self.signature.find(name)
            if parameter is None:
                raise self.signature.refuse(name, options)
            values[name] = scalar(self.name, parameter, value)
        self.signature.bind(values)
        values = {name: v if isinstance(v, Array | np.floating) else float(v) for name, v in values.items()}
        dtype = jnp.promote_types(jnp.result_type(float, *values.values()), jnp.float32)
        if self.needs_float64 and dtype != jnp.float64 and not self._warned:
            self._warned = True
            cure = 'Call jax.config.update("jax_enable_x64", True) first, or use jt.sweep.'
            warnings.warn(f"{self.float32_warning} {cure}", CautionWarning, stacklevel=3)
        return {name: jnp.asarray(value, dtype) for name, value in values.items()}, self.choose(parameters)


def declare(**declaration: Any) -> Callable[[Mechanism], Model]:
    """Decorator: make a mechanism a `Model`, whose fields are the keywords."""
    return partial(Model, **declaration)


def _blank(value: Array, keep: Array) -> Array:
    return jnp.where(keep, value, jnp.nan) if jnp.issubdtype(value.dtype, jnp.floating) else value


def _result(model: str, names: tuple[str, ...], values: Iterable[Array]) -> Any:
    return _result_type(model, names)(*values)


@cache
def _result_type(model: str, names: tuple[str, ...]) -> Any:
    """A named tuple made on demand, since its fields depend on the number of layers."""
    fields = namedtuple(f"{model}_result", names)  # type: ignore[misc]
    methods = {"__slots__": (), "__reduce__": lambda self: (_result, (model, names, tuple(self)))}
    return type(fields.__name__, (fields,), methods)
