"""The built-in models. Each public module of `mechanisms` holds one model of its own name."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from jaxtunnel.errors import unknown

if TYPE_CHECKING:
    from jaxtunnel.core.model import Model


@cache
def names() -> tuple[str, ...]:
    """The models' names, found without importing any of them."""
    modules = pkgutil.iter_modules([str(Path(__file__).with_name("mechanisms"))])
    return tuple(sorted(module.name for module in modules if not module.name.startswith("_")))


def load(name: str) -> "Model":
    if name not in names():
        raise unknown("model", name, names())
    return getattr(import_module(f"jaxtunnel.mechanisms.{name}"), name)
