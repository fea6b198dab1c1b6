"""Pictures of sensitivity and reliability."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.errors import InputError
from jaxtunnel.plot import charts, style

_MEASURES = (("S1", "ST"), ("mu_star", "sigma"), ("ST_bound",), ("elasticity",), ("importance_factor",))
_LEAST_PROBABILITY = 1e-8  # on a fragility curve


def sobol_bars(result: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Sobol indices with their intervals, or whichever measure for each parameter the result holds."""
    names = next((names for names in _MEASURES if names[0] in result), None)
    if names is None:
        raise InputError("the result has no measure for each parameter. Give it one of `sensitivity`.")
    style.need_dims(result[names[0]], (1,), "a bar chart")
    result, ax = result.sortby(abs(result[names[-1]])), style.axes(ax)
    rows, height = np.arange(result.sizes["parameter"]), 0.8 / len(names)
    for index, (name, colour) in enumerate(zip(names, style.colours(len(names)), strict=True)):
        values = result[name]
        errors = [values - result[f"{name}_low"], result[f"{name}_high"] - values] if f"{name}_low" in result else None
        offset = height * ((len(names) - 1) / 2 - index)
        ax.barh(
            rows + offset, values, height, xerr=errors, color=colour, capsize=2, label=f"{name}: {values.long_name}"
        )
    ax.set_yticks(rows, result.parameter.values)
    ax.set_xlabel(", ".join(style.label(result[name]) for name in names))
    ax.grid(axis="x", alpha=0.3)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), frameon=False)
    return ax


def fragility(result: xr.Dataset, x: str | None = None, ax: Axes | None = None) -> Axes:
    """The probability of failure against one dimension, with its interval, and a curve for each value of another."""
    ax = charts.chart(result, "failure_probability", x, ax)
    positive = result.failure_probability.where(result.failure_probability > 0)
    if positive.count():
        ax.set_yscale("log")
        ax.set_ylim(
            max(float(positive.min()), _LEAST_PROBABILITY * float(positive.max())) / 3,
            min(3 * float(positive.max()), 1.5),
        )
    return ax


def reliability_map(result: xr.Dataset, x: str | None = None, ax: Axes | None = None) -> Axes:
    """The reliability index over two dimensions, with a contour at each whole number."""
    return charts.heat_map(result, "reliability_index", x, ax, levels=np.arange(-2, 7))
