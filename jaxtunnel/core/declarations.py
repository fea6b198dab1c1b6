"""The pieces of a model's declaration. Checks, help, file attributes and docs all come from these."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from jaxtunnel.core.units import Pure
from jaxtunnel.errors import InputError, one_of


@dataclass(frozen=True)
class Parameter:
    """A scalar input. It is required unless it has a default or is optional.

    Args:
        unit: as UDUNITS writes it, and "1" for a pure number. A user may give any unit of the same kind.
        above: with `at_least`, `below` and `at_most`, the range of a valid case.
        optional: whether it may be left out with no default. The mechanism then sees None.
        skippable: whether the mechanism sees None where it is known to be at its default, and so can skip work.
        pure: what it is, if its unit is "1", which decides whether it may be given in per cent.
        aliases: the usual symbols and names, which may head its column in a case table.
        doubtful: headings that may mean this or something else, and are asked about.
    """

    name: str
    unit: str
    meaning: str
    _: KW_ONLY
    above: float = -math.inf
    at_least: float = -math.inf
    below: float = math.inf
    at_most: float = math.inf
    default: float | None = None
    optional: bool = False
    skippable: bool = False
    pure: Pure = Pure.RATIO
    aliases: tuple[str, ...] = ()
    doubtful: tuple[str, ...] = ()

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    def is_skipped(self, value: Any) -> bool:
        """Whether to leave out this number or NumPy array. A JAX value stays, since it may be traced."""
        return (
            self.skippable
            and isinstance(value, float | np.ndarray | np.floating)
            and bool(np.all(value == self.default))
        )

    def admits(self, value: Any) -> Any:
        """Whether a NumPy or JAX value lies in the range. NaN and infinity never do."""
        return (value > self.above) & (value >= self.at_least) & (value < self.below) & (value <= self.at_most)

    @property
    def range(self) -> str:
        bounds = {">": self.above, ">=": self.at_least, "<": self.below, "<=": self.at_most}
        finite = [f"{sign} {bound:g}" for sign, bound in bounds.items() if math.isfinite(bound)]
        return " and ".join(finite) or "finite"


@dataclass(frozen=True)
class OneOf:
    """Alternative sets of parameters, by name. The parameters that the user gives select one."""

    sets: Mapping[str, tuple[Parameter, ...]]

    def describe(self) -> str:
        listed = (", ".join(p.name for p in group if p.required) for group in self.sets.values())
        return " or ".join(f"({names})" for names in listed)


@dataclass(frozen=True)
class Option:
    """A static choice. The first value is the default."""

    name: str
    values: tuple[str, ...] | tuple[bool, ...]
    meaning: str

    @property
    def default(self) -> str | bool:
        return self.values[0]

    def read(self, value: Any) -> str | bool:
        """The declared value that `value` spells, in any letter case."""
        spellings = {str(choice).lower(): choice for choice in self.values}
        if hasattr(value, "aval") and not hasattr(value, "addressable_shards"):
            raise InputError(f"{self.name} is an option, so it must be static: close over it, or mark it so")
        spelling = str(value).strip().lower()
        if isinstance(self.default, bool):
            spelling = {"0": "false", "no": "false", "1": "true", "yes": "true"}.get(spelling, spelling)
        return spellings[one_of(f"value of {self.name}", spelling, spellings)]


@dataclass(frozen=True)
class Output:
    """A scalar result. One that is `per_interface` is numbered from 1, like the layers above them.

    One with `only_with` exists only where the option of that name is true.
    """

    name: str
    unit: str
    meaning: str
    _: KW_ONLY
    per_interface: bool = False
    only_with: str | None = None


@dataclass(frozen=True)
class Requirement:
    """A condition on several parameters. A case for which `holds(case)` is false is flagged `invalid_input`."""

    text: str
    holds: Callable[[Any], Any]


@dataclass(frozen=True)
class Caution:
    """A warning that a run raises once, if `applies(case, outputs)` to any case. `{cases}` in it counts them."""

    text: str
    applies: Callable[[Any, Mapping[str, Any]], Any]
