"""Pictures of a surrogate."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.errors import InputError, unknown
from jaxtunnel.plot import style


def fit(surrogate: Any, name: str | None = None, ax: Axes | None = None) -> Axes:
    """Fitted against true, for each solve as a fit that did not see it has it. It takes a surrogate or its Dataset."""
    solves = surrogate if isinstance(surrogate, xr.Dataset) else getattr(surrogate, "solves", None)
    if solves is None or "surrogate_form" not in solves.attrs:
        raise InputError("this is no surrogate. Give it what jt.surrogate or jt.load_surrogate returns.")
    outputs = [str(output) for output in solves.data_vars if f"{output}_held_out" in solves]
    name = name or ("safe_pressure" if "safe_pressure" in outputs else outputs[0])
    if name not in outputs:
        raise unknown("fitted output", name, outputs)
    known, ax = solves[f"{name}_held_out"].notnull().values, style.axes(ax)
    true, fitted = solves[name][known], solves[f"{name}_held_out"].values[known]
    ax.axline((float(true.mean()),) * 2, slope=1, color="0.6", lw=1, zorder=1)
    ax.scatter(true, fitted, s=14, color=style.BLUE)
    ax.set(xlabel=f"true {style.label(true)}", ylabel=f"fitted {style.label(true)}", aspect="equal")
    errors, unit = np.abs(fitted - true.values), f" {true.units}".removesuffix(" 1")
    style.title(
        ax,
        f"Surrogate of {style.model_name(solves)}: {known.sum():,} solves, each left out of its fit",
        f"error {np.sqrt(np.mean(errors**2)):.2g}{unit} rms and {errors.max():.2g}{unit} at most"
        + (f"; {(~known).sum():,} more gave no value" if not known.all() else ""),
    )
    ax.grid(alpha=0.3)
    return ax
