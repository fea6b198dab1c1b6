"""Colours, labels and figures that all the pictures share."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel import catalogue
from jaxtunnel.core.model import Model
from jaxtunnel.errors import InputError, unknown
from jaxtunnel.storage.files import replacing, writable

# Okabe and Ito's palette and the viridis map are both safe for colour-blind readers.
BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#56B4E9", "#CC79A7"
STRATA = ("#efe6d2", "#dcc99b", "#b9b5a8", "#d9bfae", "#c5cdb0", "#cfc6b8")
COLOUR_MAP = "viridis"
LEGEND: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0, "frameon": False}
UNITS = {"degree": "°", "kN/m3": "kN/m³", "m3": "m³"}
_TITLE_WIDTH = 70


def axes(ax: Any, projection: str | None = None) -> Any:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.figure(figsize=(8, 5), layout="constrained").add_subplot(projection=projection)


def colours(count: int) -> list[Any]:
    """Distinct hues for a few lines, and a ramp for many."""
    palette = [BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE]
    return palette[:count] if count <= len(palette) else list(mpl.colormaps[COLOUR_MAP](np.linspace(0, 0.9, count)))


def _unit(array: xr.DataArray) -> str:
    unit = array.attrs.get("units", "1")
    return "" if unit == "1" else plain(UNITS.get(unit, unit))


def label(array: xr.DataArray) -> str:
    return f"{plain(array.name)} ({_unit(array)})" if _unit(array) else plain(array.name)


def plain(value: Any) -> str:
    """A value as text. A dollar sign would start matplotlib's mathematics."""
    return f"{value:.5g}" if isinstance(value, float | np.floating) else str(value).replace("$", r"\$")


def setting(array: xr.DataArray) -> str:
    return f"{plain(array.name)} = {plain(array.item())} {_unit(array)}".strip()


def title(ax: Axes, *lines: str) -> None:
    ax.set_title("\n".join(textwrap.fill(line, _TITLE_WIDTH) for line in lines if line), fontsize="medium")


def variable(result: xr.Dataset, name: str | None) -> xr.DataArray:
    """The named output, or else the model's main one."""
    real = [str(key) for key, array in result.data_vars.items() if "flag_meanings" not in array.attrs]
    if name is None and not real:
        raise InputError("the result holds only flags, so there is nothing to draw.")
    if name is not None and name not in result:
        raise unknown("output", name, real)
    return result[name or real[0]]


def model_name(result: xr.Dataset) -> str:
    """From the attributes, since `result.model` would give a label of that name first."""
    return str(result.attrs.get("model", ""))


def built_in_model(result: xr.Dataset) -> Model | None:
    return catalogue.load(model_name(result)) if model_name(result) in catalogue.names() else None


def coordinate(result: xr.Dataset, dim: str) -> xr.DataArray:
    """A dimension's values. A list of cases has none, so take a label such as the chainage, or the one parameter."""
    if dim not in result.variables and dim not in result.dims:
        raise unknown("coordinate", dim, map(str, result.coords))
    along = [] if dim in result.coords else [str(name) for name, v in result.coords.items() if v.dims == (dim,)]
    model = built_in_model(result)
    labels = [name for name in along if len(along) == 1 or not (model and model.signature.find(name))]
    return result[next((name for name in labels if len(set(result[name].values)) == result.sizes[dim]), dim)]


def need_dims(array: Any, allowed: tuple[int, ...], what: str) -> None:
    if len(array.sizes) not in allowed:
        raise InputError(
            f"{what} needs {' or '.join(map(str, allowed))} dimensions, and this has "
            f"{', '.join(map(str, array.sizes)) or 'none'}. Choose among them with .sel or .isel."
        )


def save(figure: Any, output: Path) -> None:
    target, formats = writable(output), figure.canvas.get_supported_filetypes()
    if (kind := output.suffix[1:].lower() or "png") not in formats:
        raise unknown("picture format", kind, formats)
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as draft:
        figure.savefig(draft, format=kind, dpi=150, bbox_inches="tight")
