"""What the engine and the analyses must know of a model that is a fit of another."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Original:
    """The model that a surrogate stands in for."""

    model: Any  # as `sweep` takes it, or None if it is a function that is not at hand
    parameters: Mapping[str, Any]  # those that the surrogate holds fixed
    attributes: Mapping[str, Any]  # that every result of the surrogate carries
    checks: int | None  # the most design points at which FORM solves it; None for what suits its cost
