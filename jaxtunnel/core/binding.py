"""Matches the flat names that a user gives to a model's parameters, layer by layer."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from jaxtunnel.core.declarations import OneOf, Parameter
from jaxtunnel.errors import InputError, unknown

Entry = Parameter | OneOf
Slots = dict[str, str | None]  # a declared name -> the flat name that fills it, if any

MAX_LAYERS = 32
THICKNESS = Parameter("thickness", "m", "Thickness of the layer; the last layer has none", above=0, doubtful=("h", "t"))
_NUMBERED = re.compile(r"(.+)_([1-9][0-9]{0,8})")


@dataclass(frozen=True)
class Binding:
    """Which flat name fills each parameter of a case and of its layers."""

    slots: Slots
    layers: tuple[Slots, ...]
    parameters: dict[str, Parameter]  # by flat name: those given, and those left at their defaults

    @property
    def thickness_of(self) -> dict[str, str]:
        """The thickness that goes with each of a layer's own names. Where it is 0, their values count for nothing."""
        return {
            name: thickness
            for layer in self.layers
            if (thickness := layer["thickness"])
            for slot, name in layer.items()
            if name and name not in (slot, thickness)
        }


def flatten(entries: Iterable[Entry]) -> dict[str, Parameter]:
    """Every parameter of these entries by name, whichever alternative it belongs to."""
    found: dict[str, Parameter] = {}
    for entry in entries:
        group = [entry] if isinstance(entry, Parameter) else [p for s in entry.sets.values() for p in s]
        found |= {parameter.name: parameter for parameter in group}
    return found


@dataclass(frozen=True)
class Signature:
    """The parameters of a model: those of the whole case, and those of each layer."""

    model: str
    common: Sequence[Entry]
    by_layer: Sequence[Entry] = ()
    max_layers: int = MAX_LAYERS
    thickness: Parameter = THICKNESS

    @property
    def layered(self) -> dict[str, Parameter]:
        return flatten([*self.by_layer, self.thickness]) if self.by_layer else {}

    @property
    def declared(self) -> dict[str, Parameter]:
        return self.layered | flatten(self.common)

    def find(self, name: str) -> Parameter | None:
        """The declaration behind a flat name, such as `sigma_t_2`."""
        base, layer = self._split(name)
        parameter = self.declared.get(base)
        if parameter is None or not layer:
            return parameter
        return replace(parameter, name=name, meaning=f"{parameter.meaning} (layer {layer})")

    def refuse(self, name: str, others: Iterable[str] = ()) -> InputError:
        """The error for a name that is not a parameter, with the nearest that is."""
        match = _NUMBERED.fullmatch(name)
        numbered = [f"{base}_{match[2]}" for base in self.layered] if match else []
        return unknown(f"{self.model} parameter", name, [*self.declared, *numbered, *others])

    def bind(self, names: Iterable[str]) -> Binding:
        """Raises InputError unless the names describe one whole case, with none to spare."""
        given = list(names)
        for name in given:
            if self.find(name) is None:
                raise self.refuse(name)
        count = self._count_layers(given)
        parameters: dict[str, Parameter] = {}
        slots = self._fill(self.common, given, 0, count, parameters)
        layers = []
        for layer in range(1, count + 1):
            entries = [*self.by_layer, self.thickness] if layer < count else self.by_layer
            layers.append({"thickness": None} | self._fill(entries, given, layer, count, parameters))
        if spare := [name for name in given if name not in parameters]:
            raise InputError(
                f"{self.model} would not use {', '.join(spare)}, since the other parameters describe the "
                "ground in full. Remove it, or remove those that it should replace."
            )
        return Binding(slots, tuple(layers), parameters)

    def _split(self, name: str) -> tuple[str, int]:
        match = _NUMBERED.fullmatch(name)
        return (match[1], int(match[2])) if match and match[1] in self.layered else (name, 0)

    def _count_layers(self, given: Sequence[str]) -> int:
        if not self.by_layer:
            return 0
        count = max([1, *(layer + (base == "thickness") for base, layer in map(self._split, given))])
        if count > self.max_layers:
            raise InputError(
                f"{self.model} takes at most {self.max_layers} layers, and these parameters describe "
                f"{count}. The last layer has no thickness."
            )
        return count

    def _fill(
        self, entries: Sequence[Entry], given: Sequence[str], layer: int, count: int, used: dict[str, Parameter]
    ) -> Slots:
        """Slots for one layer, or for the case as a whole (layer 0). Adds what it takes to `used`."""
        own = {base: name for name in given for base, number in [self._split(name)] if number == layer}
        visible = {name: name for name in given} | own
        suffix = f"_{layer}" if layer and count > 1 else ""
        slots: Slots = dict.fromkeys(flatten(entries))
        missing = []
        for entry in entries:
            group = (entry,) if isinstance(entry, Parameter) else self._choose(entry, visible, own, suffix)
            for parameter in group:
                if parameter.name in visible or parameter.default is not None:
                    name = slots[parameter.name] = visible.get(parameter.name, parameter.name)
                    found = self.find(name) if name != parameter.name else parameter
                    used[name] = replace(parameter, name=name, meaning=(found or parameter).meaning)
                elif parameter.required:
                    missing.append(f"{parameter.name}{suffix} ({_in_words(parameter)})")
        if missing:
            layers = f" There are {count} layers, and the last has no thickness." if suffix else ""
            raise InputError(f"{self.model} is missing {'; '.join(missing)}.{layers}")
        return slots

    def _choose(
        self, choice: OneOf, visible: Mapping[str, str], own: Mapping[str, str], suffix: str
    ) -> tuple[Parameter, ...]:
        """The one set that holds all of the layer's own names and lacks the fewest."""
        offered = flatten([choice]).keys()
        pinned = own.keys() & offered
        where = f" for layer {suffix[1:]}" if suffix else ""
        fitting = [group for group in choice.sets.values() if pinned <= {p.name for p in group}]
        whole = [group for group in fitting if all(p.name in visible for p in group if p.required)]
        if len(whole) == 1:
            return whole[0]
        if whole or not fitting:
            names = ", ".join(visible[name] for name in offered if name in visible)
            raise InputError(f"{self.model} got a mixture{where}: {names}. Give only {choice.describe()}.")
        overlaps = [sum(p.name in visible for p in group) for group in fitting]
        if max(overlaps) and overlaps.count(max(overlaps)) == 1:
            return fitting[overlaps.index(max(overlaps))]  # the caller names what it lacks
        raise InputError(f"{self.model} is missing parameters{where}. Give {choice.describe()}.")


def _in_words(parameter: Parameter) -> str:
    return parameter.meaning + ("" if parameter.unit == "1" else f", in {parameter.unit}")
