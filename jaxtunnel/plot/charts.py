"""Design charts and heat maps. A case with no value to show is drawn as what it is, never as a blank."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.plot import style

_KINDS = {  # colour, marker
    "stable": ("#dcdcdc", "o"),
    "unstable": (style.VERMILION, "v"),
    "no_block": ("#f0d9b5", "s"),
    "outcrop": (style.ORANGE, "^"),
    "invalid_input": ("#777777", "x"),
    "not_converged": (style.PURPLE, "X"),
    "no value": ("#bcd9ec", "D"),
}
_BRACKETS = ("collapse_pressure", "safe_pressure"), ("blowout_pressure", "safe_blowout_pressure")
_MOST_MARKERS = 25
_MOST_NAMES = 30  # on an axis
_MOST_LEGEND_LINES = 12


def _kinds(result: xr.Dataset, values: xr.DataArray) -> dict[str, np.ndarray]:
    """Where each reason for showing no plain value holds."""
    status, regime = (
        result[name].broadcast_like(values).transpose(*values.dims).values if name in result else np.zeros(values.shape)
        for name in ("status", "regime")
    )
    found = {
        kind: regime == Regime[kind.upper()] if kind.upper() in Regime.__members__ else status == Status[kind.upper()]
        for kind in _KINDS
        if kind != "no value"
    }
    found["unstable"] &= ~np.isfinite(values.values)
    found["no value"] = ~np.isfinite(values.values) & ~np.any(list(found.values()), axis=0)
    return {kind: where for kind, where in found.items() if where.any()}


def place(ax: Axes, array: xr.DataArray, which: str) -> np.ndarray:
    """Sets an axis up for a coordinate, and returns its values' positions."""
    axis, values = getattr(ax, f"{which}axis"), array.values
    axis.set_label_text(style.label(array))
    if values.dtype.kind in "iuf":
        if (
            len(values) > 3
            and values.min() > 0
            and values.max() > 20 * values.min()
            and np.ptp(np.diff(np.log(values))) < 1e-6
        ):
            getattr(ax, f"set_{which}scale")("log")
        elif values.dtype.kind != "f":
            axis.get_major_locator().set_params(integer=True)
        return values
    shown = slice(None, None, -(-len(values) // _MOST_NAMES))
    names = [style.plain(value) for value in values[shown]]
    slant = {"rotation": 45, "ha": "right"} if which == "x" and sum(map(len, names)) > 50 else {}
    axis.set_ticks(np.arange(len(values))[shown], names, **slant)
    return np.arange(len(values))


def chart(result: xr.Dataset, output: str | None = None, x: str | None = None, ax: Axes | None = None) -> Axes:
    """An output against one coordinate, by default the longest, with a line for each value of any other.

    Cases with no value are marked along the bottom, by their regime or status. Where a pressure is bracketed, a
    band runs from its line to the other bound.
    """
    values, ax = style.variable(result, output), style.axes(ax)
    style.need_dims(values, (1, 2), "a chart")
    along = style.coordinate(result, x or str(max(values.dims, key=values.sizes.__getitem__)))
    hue = next((dim for dim in values.dims if dim != along.dims[0]), None)
    positions = place(ax, along, "x")
    order, count = np.argsort(positions, kind="stable"), values.sizes.get(hue, 1)
    listed = along.dims[0] == "case" and along.name == "case"
    look: dict[str, Any] = {
        "marker": "o" if listed or len(order) <= _MOST_MARKERS else None,
        "ms": 4,
        "ls": "" if listed else "-",
    }
    marked: set[str] = set()
    other = next((b for pair in _BRACKETS for a, b in (pair, pair[::-1]) if a == values.name and b in result), None)
    for index, colour in enumerate(style.colours(count)):
        part = result.isel({hue: index}) if hue else result
        line, named = part[values.name], hue and index % -(-count // _MOST_LEGEND_LINES) == 0
        ax.plot(
            positions[order],
            line.values[order],
            color=colour,
            label=style.setting(style.coordinate(result, str(hue))[index]) if named else None,
            **look,
        )
        bounds = [part[name].values[order] for side in ("low", "high") if (name := f"{values.name}_{side}") in part]
        bounds = [line.values[order], part[other].values[order]] if other else bounds
        if bounds:
            ax.fill_between(positions[order], *bounds, color=colour, alpha=0.25, lw=0)
        if other:
            ax.plot(positions[order], bounds[1], color=colour, **look | {"marker": "_" if listed else None, "lw": 0.6})
        for kind, where in _kinds(part, line).items():
            marker, missing = _KINDS[kind][1], where & ~np.isfinite(line.values)
            height = np.full(missing.sum(), 0.02 + 0.02 * (index % 8))
            ax.plot(
                positions[missing], height, marker, color=colour, mfc="none", ms=4, transform=ax.get_xaxis_transform()
            )
            if kind == "outcrop":
                ax.plot(positions[where], line.values[where], marker, color=colour, mec="black")
            marked |= {kind} if missing.any() or kind == "outcrop" else set()
    if other:
        ax.fill_between([], [], color="0.5", alpha=0.4, label=f"band to {other}")
    for kind in sorted(marked):
        ax.plot([], [], _KINDS[kind][1], color="0.3", mfc="none", label=kind)
    if marked - {"outcrop"}:
        ax.margins(y=0.08 + 0.03 * min(count, 8))
    if values.name in _BRACKETS[0] and values.min() < 0:
        limits = ax.get_ylim()
        ax.axhspan(limits[0], 0, color="0.92", zorder=0, label="stands unsupported")
        ax.set_ylim(limits)
    ax.set_ylabel(style.label(values))
    ax.grid(alpha=0.3)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**style.LEGEND)
    return ax


def heat_map(
    result: xr.Dataset, output: str | None = None, x: str | None = None, ax: Axes | None = None, levels: Any = None
) -> Axes:
    """An output over two dimensions. Stable and failed regions have their own colours.

    Any `levels` are drawn as contours, and the colours then span no more than they do.
    """
    values, ax = style.variable(result, output), style.axes(ax)
    style.need_dims(values, (2,), "a heat map")
    result = result.sortby([dim for dim in values.dims if result[dim].dtype.kind == "f"])
    values = result[values.name].transpose(..., x or values.dims[0])
    grid = place(ax, result[values.dims[1]], "x"), place(ax, result[values.dims[0]], "y")
    kinds = _kinds(result, values)
    shown = np.ma.masked_array(values.values, np.any([*kinds.values(), np.zeros(values.shape, bool)], axis=0))
    if shown.count():
        ends = np.array([shown.min(), shown.max()])
        span = ends if levels is None else np.clip(ends, min(levels), max(levels))
        low, high = span if span[0] < span[1] else ends
        mesh = ax.pcolormesh(*grid, shown, cmap=style.COLOUR_MAP, vmin=low, vmax=high)
        beyond = ("neither", "min", "max", "both")[int(ends[0] < low) + 2 * int(ends[1] > high)]
        ax.figure.colorbar(mesh, ax=ax, label=style.label(values), extend=beyond)
        if levels is not None and min(values.shape) > 1:
            ax.clabel(ax.contour(*grid, shown, levels, colors="black", linewidths=0.8), fmt="%g")
    for kind, where in kinds.items():
        ax.pcolormesh(*grid, np.ma.masked_array(where, ~where), cmap=ListedColormap([_KINDS[kind][0]]))
    if kinds:
        handles = [Patch(facecolor=_KINDS[kind][0], edgecolor="0.4", label=kind) for kind in kinds]
        ax.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=4, frameon=False)
    return ax


def histogram(result: xr.Dataset, output: str | None = None, ax: Axes | None = None) -> Axes:
    """The spread of an output over its samples."""
    values, ax = style.variable(result, output), style.axes(ax)
    known = values.values[np.isfinite(values.values)]
    ax.hist(known, bins=50, color=style.BLUE, label=f"{known.size:,} of {values.size:,} samples have a value")
    ax.set(xlabel=style.label(values), ylabel="samples")
    ax.legend()
    return ax
