"""Limit analysis of tunnel roofs and faces, as pure JAX functions swept over parameter grids.

The names in ``__all__`` are the public interface. Each loads on first use, so that importing the
package is quick and changes no JAX setting. Editors read `__init__.pyi`, which `python -m reference` writes.
"""

from importlib import import_module
from typing import Any

from jaxtunnel import catalogue, process  # noqa: F401 (it notes the source, and forks, from now on)
from jaxtunnel.errors import CautionWarning, InputError

__version__ = "0.1.0"

_HOMES = {
    "Regime": "jaxtunnel.core.flags",
    "Status": "jaxtunnel.core.flags",
    "sweep": "jaxtunnel.engine.sweep",
    "sensitivity": "jaxtunnel.analysis.sensitivity",
    "reliability": "jaxtunnel.analysis.reliability",
    "optimize": "jaxtunnel.analysis.optimize",
    "surrogate": "jaxtunnel.surrogates.fitting",
    "load_surrogate": "jaxtunnel.surrogates.fitting",
    "run_study": "jaxtunnel.study.file",
    "read_cases": "jaxtunnel.study.cases",
    "export_csv": "jaxtunnel.study.export",
    "assess": "jaxtunnel.study.assessment",
    "report": "jaxtunnel.reports.page",
    "declare": "jaxtunnel.core.model",
    "Case": "jaxtunnel.core.case",
    **dict.fromkeys(
        ("Parameter", "OneOf", "Option", "Output", "Requirement", "Caution"), "jaxtunnel.core.declarations"
    ),
}

__all__ = ["CautionWarning", "InputError"]
__all__ += [*_HOMES, *catalogue.names()]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name in catalogue.names():
        return catalogue.load(name)
    if name == "plot":
        return import_module("jaxtunnel.plot")
    raise AttributeError(f"module 'jaxtunnel' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
