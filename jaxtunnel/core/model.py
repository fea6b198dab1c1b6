"""A model: a mechanism for one case, with the checks and flags that its declaration implies."""

import inspect
import pkgutil
import sys
import warnings
from collections import namedtuple
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cache, partial, reduce, wraps
from typing import Any, Concatenate, ParamSpec

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.core.binding import MAX_LAYERS, THICKNESS, Binding, Entry, Signature, Slots
from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Caution, Option, Output, Parameter, Requirement
from jaxtunnel.core.description import call_signature, help_text
from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.core.gate import Values, gated
from jaxtunnel.core.host import Host
from jaxtunnel.core.original import Original
from jaxtunnel.core.outline import View
from jaxtunnel.core.quantities import scalar
from jaxtunnel.errors import CautionWarning, InputError
from jaxtunnel.numerics.elementary import stored

Mechanism = Callable[[Case], Mapping[str, Any]]
Choices = tuple[tuple[str, str | bool], ...]  # a value for every option
_Fields = ParamSpec("_Fields")


@dataclass(eq=False, repr=False)
class Model:
    """A pure JAX function of one case, built by `declare`, which explains the fields."""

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
    marks: Sequence[str] = ()
    host: Host | None = None
    view: View | Callable[[Mapping[str, str | bool]], View] = View.CROSS_SECTION
    has_regime: bool = True
    needs_float64: bool = False
    batch_size: int = 1024
    original: Original | None = field(default=None, init=False)  # if this is a surrogate
    _warned: bool = field(default=False, init=False)

    def __post_init__(self) -> None:
        self.name = self.__name__ = self.mechanism.__name__
        about = self.mechanism.__doc__ or ""
        self.summary = about.strip().partition("\n")[0]
        self.signature = Signature(self.name, self.parameters, self.by_layer, self.max_layers, self.thickness)
        self.__doc__ = help_text(about, self.signature, self.options, self.outputs, self.requirements)
        self.attached: dict[str, Callable[..., Any]] = {}  # as they were written, for a case
        self._home = str(self.mechanism.__module__)
        self._solve = jax.jit(self.evaluate, static_argnums=1)

    @property
    def __signature__(self) -> inspect.Signature:
        return call_signature(self.signature, self.options)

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
        public.__signature__ = _attached_signature(function, self)  # type: ignore[attr-defined]
        self.attached[function.__name__] = function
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

    def unskipped(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Without the `skippable` parameters that are at their defaults."""
        return {name: v for name, v in values.items() if not (p := self.signature.find(name)) or not p.is_skipped(v)}

    def case(self, values: Values, choices: Choices, wanted: frozenset[str] | None = None) -> tuple[Case, Array]:
        """The case that these flat values describe, and whether it is valid."""
        binding = self.signature.bind(values)
        dtype = jnp.result_type(*values.values())
        filled = {name: jnp.asarray(values.get(name, p.default), dtype) for name, p in binding.parameters.items()}
        for name, thickness in binding.thickness_of.items() if self.thickness.admits(0) else ():
            # An absent layer may be left blank. Any value in range keeps its NaN out of the derivatives.
            parameter = binding.parameters[name]
            blank = (filled[thickness] == 0) & ~parameter.admits(filled[name])
            filled[name] = jnp.where(blank, 1 if parameter.default is None else parameter.default, filled[name])

        skipped = {name for name, p in binding.parameters.items() if p.skippable and name not in values}

        def gather(slots: Slots) -> dict[str, Array | None]:
            return {slot: None if name is None or name in skipped else filled[name] for slot, name in slots.items()}

        layers = tuple(Case(gather(slots)) for slots in binding.layers)
        case = Case(gather(binding.slots), layers, choices, wanted)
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
            # Every output is masked by this, and would otherwise repeat the checks of every parameter.
            status = stored(jnp.where(valid, status, Status.INVALID_INPUT).astype(jnp.float32)).astype(jnp.int8)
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
        values = self.unskipped({n: v if isinstance(v, Array | np.floating) else float(v) for n, v in values.items()})
        dtype = jnp.promote_types(jnp.result_type(float, *values.values()), jnp.float32)
        if self.needs_float64 and dtype != jnp.float64 and not self._warned:
            self._warned = True
            cure = 'Call jax.config.update("jax_enable_x64", True) first, or use jt.sweep.'
            warnings.warn(f"{self.float32_warning} {cure}", CautionWarning, stacklevel=3)
        return {name: jnp.asarray(value, dtype) for name, value in values.items()}, self.choose(parameters)


def _decorator_of(
    model: Callable[Concatenate[Mechanism, _Fields], Model],
) -> Callable[_Fields, Callable[[Mechanism], Model]]:
    """`declare`, typed by the fields of `Model`, so that they are listed once."""

    def declare(*positional: _Fields.args, **declaration: _Fields.kwargs) -> Callable[[Mechanism], Model]:
        """Decorator: make a model of a mechanism, which is a JAX function of one `Case`.

        The mechanism returns a dict of its outputs, NaN where one does not exist. It adds `regime`, and `converged`
        if it iterates. It raises InputError for a combination of options that makes no sense. The model has its name,
        and works in `sweep` and the analyses. `@model.attach` gives it a further function of a case.

        Args:
            parameters: a `Parameter` or a `OneOf` for each input of the whole case.
            outputs: an `Output` for each real result.
            by_layer: the inputs that each layer has, in `case.layers`.
            max_layers: the most layers that it takes.
            thickness: the `Parameter` that every layer but the last has.
            options: an `Option` for each static choice.
            requirements: a `Requirement` for each condition on several parameters.
            cautions: a `Caution` for each warning that a run may raise.
            marks: truth values that the mechanism returns for its cautions to read.
            host: for a mechanism that calls a solver on the host, what the engine must know of it.
            view: how its outline lies in the ground, or a function of the options that says so.
            has_regime: false for a model that says nothing of collapse, and returns no `regime`.
            needs_float64: whether to warn when it runs in float32.
            batch_size: cases solved side by side on one CPU core: few enough to stay in its cache.

        Example:
            >>> span, cu = jt.Parameter("span", "m", "Width", above=0), jt.Parameter("cu", "kPa", "Strength", above=0)
            >>> @jt.declare(parameters=[span, cu], outputs=[jt.Output("weight", "kN/m3", "Held")], has_regime=False)
            ... def plug(case):
            ...     return {"weight": 2 * case.cu / case.span}
            >>> jt.sweep(plug, {"span": [2, 4], "cu": "0.03 MPa"}).weight.values.tolist()
            [30.0, 15.0]
        """
        return lambda mechanism: model(mechanism, *positional, **declaration)

    _self, _mechanism, *keywords = inspect.signature(model.__init__).parameters.values()
    declare.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    declare.__qualname__ = declare.__name__
    return declare


declare = _decorator_of(Model)


def _attached_signature(function: Callable[..., Any], model: Model) -> inspect.Signature:
    """The function's own arguments after the case, and then the model's keywords."""
    own = inspect.signature(function)
    _, *arguments = own.parameters.values()
    taken = [argument.name for argument in arguments]
    keywords = [keyword for name, keyword in model.__signature__.parameters.items() if name not in taken]
    return own.replace(parameters=[*arguments, *keywords])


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
