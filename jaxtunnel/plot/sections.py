"""Vertical sections, to scale."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.core.outline import View
from jaxtunnel.plot import meshes, style
from jaxtunnel.plot.cases import drawing, flag_word, is_meshed, verdict, view_of

_MARGIN = 0.18  # of the size of what is drawn
_FAR = 1.5  # sizes: a surface further above than this is left out of view
_MOST_BLOCKS = 8


def section(case: xr.Dataset, ax: Axes | None = None) -> Axes:
    """One case's block, with the opening, the strata and the water. On a mesh, its mechanism."""
    if is_meshed(case):
        return meshes.mechanism(case, ax)
    outline, ax = drawing(case, "outline"), style.axes(ax)
    ground(ax, [outline], view_of(case))
    if np.isfinite(outline.x).any():
        ax.fill(outline.x, outline.y, facecolor=style.ORANGE, edgecolor=style.VERMILION, label="block", zorder=3)
    style.title(ax, verdict(case))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**style.LEGEND)
    return ax


def family(cases: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The blocks along one dimension, up to eight of them. The ground is drawn for the first."""
    cases, ax = cases.squeeze(), style.axes(ax)
    style.need_dims(cases, (1,), "a family of blocks")
    ((dim, size),) = cases.sizes.items()
    indices = np.unique(np.linspace(0, size - 1, _MOST_BLOCKS).round().astype(int))
    chosen, varied = [cases.isel({dim: i}) for i in indices], style.coordinate(cases, str(dim))[indices]
    outlines = [drawing(case, "outline") for case in chosen]
    ground(ax, outlines, view_of(chosen[0]))
    for case, value, outline, colour in zip(chosen, varied, outlines, style.colours(len(chosen)), strict=True):
        note = "" if np.ptp(outline.x) > 0 else f" ({flag_word(case.regime)})"
        ax.fill(outline.x, outline.y, fill=False, edgecolor=colour, lw=1.5, label=style.setting(value) + note, zorder=3)
        ax.plot(outline.opening_x, outline.opening_y, color="black", lw=0.6)
    style.title(ax, f"{style.model_name(cases)}: blocks as {varied.name} varies")
    ax.legend(**style.LEGEND)
    return ax


def ground(ax: Axes, outlines: Sequence[Any], view: View) -> None:
    """The strata, the water and the opening of the first outline, in a view that takes in them all."""
    first = outlines[0]
    x = np.concatenate([part for outline in outlines for part in (outline.x, outline.opening_x)])
    y = np.concatenate([part for outline in outlines for part in (outline.y, outline.opening_y)])
    if not (known := np.isfinite(x + y)).any():
        x, y, known = np.array([-1.0, 1.0]), np.zeros(2), np.ones(2, bool)
    x, y = x[known], y[known]
    size = max(np.ptp(x), np.ptp(y))
    near = first.surface is not None and y.min() < _FAR * size
    top, bottom = (0 if near else y.min()) - _MARGIN * size, y.max() + _MARGIN * size
    spare = max(_MARGIN * size, (bottom - top - np.ptp(x)) / 2)
    sides = x.min() - spare, x.max() + spare

    levels = [top if first.surface is None else 0, *([] if first.interfaces is None else first.interfaces), bottom]
    for index, (upper, lower) in enumerate(pairwise(levels)):
        name = f"layer {index + 1}" if len(levels) > 2 and lower > top else None
        ax.fill_between(
            sides, upper, lower, facecolor=style.STRATA[index % len(style.STRATA)], edgecolor="0.6", lw=0.5, label=name
        )
    if near:
        ax.axhline(0, color="black", lw=1)
    if first.water_table is not None:
        level = float(first.water_table) + 0.0
        ax.fill_between(sides, level, max(bottom, level), color=style.SKY, alpha=0.15, lw=0)
        ax.axhline(level, color=style.BLUE, ls="--", lw=1, label=f"water table, at {level:.3g} m")
    void_x, void_y = first.opening_x, first.opening_y
    if view is View.LONG_SECTION:
        void_x = np.where(void_x < 0, sides[0], void_x)
    elif void_x[0] < void_x[-1] - 1e-9:  # a roof alone, whose walls run down out of view
        void_x, void_y = np.r_[void_x[0], void_x, void_x[-1]], np.r_[bottom, void_y, bottom]
    ax.fill(void_x, void_y, facecolor="white", zorder=2)
    ax.plot(void_x, void_y, color="black", lw=1.2, zorder=2)
    ax.set(xlim=sides, ylim=(bottom, top), aspect="equal")
    ax.set_xlabel("ahead of the face (m)" if view is View.LONG_SECTION else "from the centre line (m)")
    ax.set_ylabel("below the crown (m)" if first.surface is None else "depth (m)")
