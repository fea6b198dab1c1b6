"""One case, as a mechanism sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import jax


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Case:
    """Parameters and options by attribute, as in ``case.radius`` and ``case.layers[0].unit_weight``.

    A parameter that is optional and left out, or of an alternative set that was not chosen, is None.
    So is the last layer's thickness. A case is a pytree whose leaves are its parameters.
    """

    values: Mapping[str, Any]
    layers: tuple["Case", ...] = ()
    options: tuple[tuple[str, str | bool], ...] = field(default=(), metadata={"static": True})
    wanted: frozenset[str] | None = field(default=None, metadata={"static": True})

    def __getattr__(self, name: str) -> Any:
        for source in (vars(self).get("values", {}), dict(vars(self).get("options", ()))):
            if name in source:
                return source[name]
        raise AttributeError(name)

    def wants(self, *outputs: str) -> bool:
        """Whether any of these outputs will be read. A mechanism may skip a search if none will."""
        return self.wanted is None or not self.wanted.isdisjoint(outputs)
