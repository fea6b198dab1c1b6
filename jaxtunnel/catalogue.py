"""The built-in models. Each public module of `mechanisms` holds one model of its own name."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from jaxtunnel.errors import one_of

if TYPE_CHECKING:
    from jaxtunnel.core.model import Model

# These read the same names with the same meaning, so that one table of cases serves them all.
DESIGN_MODELS = ("roof", "face", "face_wedge", "section", "heading")


@cache
def names() -> tuple[str, ...]:
    """The models' names, found without importing any of them."""
    modules = pkgutil.iter_modules([str(Path(__file__).with_name("mechanisms"))])
    return tuple(sorted(module.name for module in modules if not module.name.startswith("_")))


def load(name: str) -> "Model":
    name = one_of("model", name, names())
    return getattr(import_module(f"jaxtunnel.mechanisms.{name}"), name)
