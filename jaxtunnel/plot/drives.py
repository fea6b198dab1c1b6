"""The long section of a drive: the ground above, and below it the pressures along the chainage."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.drive.chainage import Chainage, text
from jaxtunnel.drive.sections import Drive, grouped
from jaxtunnel.drive.window import State, Window, governing, section_need, window_of
from jaxtunnel.errors import InputError
from jaxtunnel.plot import style

NEED_LOOKS: dict[str, dict[str, Any]] = {
    "face_wedge": {"color": style.BLUE, "marker": "s", "label": "wedge: least, factored\n(errs either way)"},
    "face": {"color": style.ORANGE, "marker": "v", "label": "block: collapse\n(errs low, unsafe)"},
    "heading": {"color": style.PURPLE, "marker": "^", "label": "stress field: stands\n(errs high, safe)"},
}
WINDOW_LOOK: dict[str, Any] = {"color": style.GREEN, "alpha": 0.22, "lw": 0}
CLOSED_LOOK: dict[str, Any] = {"facecolor": "#f6d3bd", "edgecolor": style.VERMILION, "hatch": "////", "lw": 0}
_MOST_MARKED = 40  # sections, beyond which lines have no markers, and boreholes no names
_LONGEST_NAME = 48  # characters, in a picture
_SIZES = {"ground": 1.0, "face": 1.3, "section": 0.75}


def long_section(results: xr.Dataset | Iterable[xr.Dataset] | Mapping[str, xr.Dataset], ax: Axes | None = None) -> Axes:
    """The ground along a drive, with the window of face pressure at the crown and the cross-section's support.

    It takes what `assess` returns, or any results of design models on one case table. The panels share the place of
    `ax`, and the top one is returned.
    """
    given: Any = [results] if isinstance(results, xr.Dataset) else results
    groups = grouped(given.values() if isinstance(given, Mapping) else given)
    if len(groups) != 1 or not isinstance(drive := groups[0], Drive):
        raise InputError(
            "a long section needs results of different design models on the same sections, with a cover, along the "
            "one dimension case. Choose among any others with .sel."
        )
    if ax is None:
        (ax := style.axes(None)).figure.set_size_inches(size_of(drive))
    return draw(drive, ax)


def _panels(drive: Drive) -> list[str]:
    wanted = {"ground": True, "face": window_of(drive), "section": drive.results.keys() & {"section", "roof"}}
    return [name for name in wanted if wanted[name]]


def size_of(drive: Drive) -> tuple[float, float]:
    """Of its figure, in inches."""
    chainage = drive.chainage
    longest = max(len(_short(chainage.name(index))) for index in range(min(chainage.count, _MOST_MARKED)))
    return 9, 0.9 + 2.35 * sum(_SIZES[name] for name in _panels(drive)) + 0.07 * max(longest - 16, 0)


def draw(drive: Drive, ax: Any) -> Axes:
    names, window, chainage = _panels(drive), window_of(drive), drive.chainage
    places = ax.get_subplotspec().subgridspec(len(names), 1, height_ratios=[_SIZES[name] for name in names])
    ax.remove()
    panels = dict(zip(names, places.subplots(sharex=True), strict=True))
    along = _Along(chainage)
    _ground(panels["ground"], drive, along)
    if window:
        _face(panels["face"], drive, window, along)
    if "section" in panels:
        _cross_section(panels["section"], drive, along)
    found = governing(drive, window)
    marks = [("A", "face", found.highest), ("B", "face", found.narrowest), ("C", "section", found.heaviest)]
    for letter, panel, index in marks:
        if index is not None:
            drop = 14 * (letter == "B" and index == found.highest)
            _mark(panels[panel], letter, chainage.positions[index], drop)
    for panel in panels.values():
        panel.legend(**style.LEGEND, fontsize="small", labelspacing=0.55)
    _chainage_axis(panels[names[-1]], chainage, along)
    return panels["ground"]


class _Along:
    """Puts values in the order of the chainage. A lone section is drawn as a short length of the same ground."""

    def __init__(self, chainage: Chainage) -> None:
        self.order = np.argsort(chainage.positions) if chainage.count > 1 else np.zeros(3, int)
        self.x = chainage.positions[self.order] + (0 if chainage.count > 1 else np.array([-0.5, 0, 0.5]))
        self.marked = chainage.count <= _MOST_MARKED
        self.look: dict[str, Any] = {
            "ms": 4 * self.marked,
            "lw": 1.3,
            "markevery": [1] if chainage.count == 1 else None,
        }

    def __call__(self, values: np.ndarray) -> np.ndarray:
        return values[..., self.order]

    def shade(self, ax: Axes, where: np.ndarray, label: str, **look: Any) -> None:
        """A band over the whole height, from half-way to each neighbour."""
        edges = np.r_[self.x[0], (self.x[1:] + self.x[:-1]) / 2, self.x[-1]]
        runs = np.flatnonzero(np.diff(np.r_[0, self(where), 0])).reshape(-1, 2)
        if len(runs):
            spans = [(edges[start], edges[stop] - edges[start]) for start, stop in runs]
            ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), label=label, zorder=0, **look)


def _ground(ax: Axes, drive: Drive, along: _Along) -> None:
    chainage, x = drive.chainage, along.x
    surface = along(np.zeros(chainage.count) if chainage.ground_level is None else chainage.ground_level)
    crown = surface - along(drive.parameter("cover"))
    invert, water = crown - along(drive.height), surface - along(drive.parameter("water_table"))
    top = np.fmax.reduce([*surface, *water])
    room = top - invert.min()
    bottom = invert.min() - 0.12 * room
    levels = np.maximum([*(surface - along(drive.layer_tops)), np.full(len(x), bottom)], bottom)
    for index, colour in zip(range(len(levels) - 1), cycle(style.STRATA), strict=False):
        name = f"layer {index + 1}" if len(levels) > 2 else "ground"
        if (levels[index] > levels[index + 1]).any():
            ax.fill_between(x, levels[index], levels[index + 1], facecolor=colour, edgecolor="0.55", lw=0.4, label=name)
    if np.isfinite(water).any():
        ax.fill_between(x, surface, water, water > surface, interpolate=True, color=style.SKY, alpha=0.4, lw=0)
        ax.plot(x, water, color=style.BLUE, ls="--", lw=1.1, label="water table")
    ax.plot(x, surface, color="black", lw=1.1)
    ax.fill_between(x, crown, invert, facecolor="none", edgecolor="0.45", hatch="|||", lw=0, label="tunnel")
    ax.plot(x, crown, x, invert, color="black", lw=1.8)
    if along.marked:
        own = slice(None) if chainage.count > 1 else [1]
        ax.vlines(x[own], bottom, surface[own], color="0.35", lw=0.5, ls=":")
        if chainage.names is not None and chainage.distances is not None:
            names = [_short(text(name)) for name in along(chainage.names.values)[own]]
            upright = len(names) * max(map(len, names)) > 60
            above = ax.secondary_xaxis("top")
            above.set_ticks(x[own], names, fontsize="x-small", rotation=90 * upright)
    ax.set(xlim=(x[0] - 0.012 * np.ptp(x), x[-1] + 0.012 * np.ptp(x)), ylim=(bottom, top + 0.06 * room))
    ax.set_ylabel("depth (m)" if chainage.ground_level is None else "level (m)")
    if chainage.ground_level is None:
        ax.yaxis.set_major_formatter(lambda level, _: f"{0 - level:g}")


def _face(ax: Axes, drive: Drive, window: Window, along: _Along) -> None:
    x, lower, upper = along.x, along(window.lower), along(window.upper)
    if np.isfinite(upper).any():
        ax.plot(x, upper, color="black", marker="o", label="upper limit\n(rule against uplift)", **along.look)
    if (window.state == State.OPEN).any():
        ax.fill_between(*_open_part(x, lower, upper), label="window", **WINDOW_LOOK)
        if along.marked:  # which shows a window between two sections that have none
            ax.vlines(x, np.where(lower <= upper, lower, np.nan), upper, color=style.GREEN, lw=1.5, alpha=0.6)
    for model, need in window.needs.items():
        ax.plot(x, along(need), **NEED_LOOKS[model], **along.look)
    if (water := drive.pore_pressure(drive.parameter("cover"))).any():
        ax.plot(x, along(water), color=style.SKY, ls="--", lw=1.1, label="water alone")
    along.shade(ax, window.state == State.CLOSED, "no window", **CLOSED_LOOK, alpha=0.45)
    along.shade(ax, window.state == State.UNKNOWN, "not established", color="0.8", lw=1)
    _pressure_axis(ax, "face pressure\nat the crown (kPa)")


def _open_part(x: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The window as a band that ends where its limits cross, and at a section that lacks one."""
    width = upper - lower
    before = np.flatnonzero(width[:-1] * width[1:] < 0)
    share = width[before] / (width[before] - width[before + 1])
    at, level = (values[before] + share * (values[before + 1] - values[before]) for values in (x, upper))
    lower = np.where(width >= 0, lower, np.nan)
    return np.insert(x, before + 1, at), np.insert(lower, before + 1, level), np.insert(upper, before + 1, level)


def _cross_section(ax: Axes, drive: Drive, along: _Along) -> None:
    lines = [
        ("section", "safe_pressure", style.GREEN, "^", "section: stands\n(errs high, safe)"),
        ("section", "collapse_pressure", style.VERMILION, "v", "section: collapse\n(errs low, unsafe)"),
        ("roof", "collapse_pressure", "0.4", "d", "roof block: collapse\n(errs far too low)"),
    ]
    for model, name, colour, marker, label in lines:
        if model in drive.results:
            ax.plot(along.x, along(drive.output(model, name)), color=colour, marker=marker, label=label, **along.look)
    along.shade(ax, np.isnan(section_need(drive)), "no value", color="0.8", lw=1)
    _pressure_axis(ax, "support of the\ncross-section (kPa)")


def _pressure_axis(ax: Axes, label: str) -> None:
    low, high = ax.get_ylim()
    ax.set(ylabel=label, ylim=(min(low, 0), high + 0.2 * (high - min(low, 0))))
    ax.grid(alpha=0.3)


def _mark(ax: Axes, letter: str, position: float, drop: float) -> None:
    ax.axvline(position, color="0.3", lw=0.7, zorder=1)
    ring = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "0.3", "lw": 0.7}
    look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": "small", "weight": "bold", "bbox": ring}
    ax.annotate(letter, (position, 1), (0, -9 - drop), ax.get_xaxis_transform(), "offset points", **look)


def _chainage_axis(ax: Axes, chainage: Chainage, along: _Along) -> None:
    ax.set_xlabel(style.plain(chainage.heading))
    label = chainage.label if chainage.distances is not None else None
    if label is not None and label.dtype.kind in "iuf" and chainage.count > 1:
        ax.ticklabel_format(axis="x", style="plain", useOffset=False)
        return
    # Names at the sections themselves, as many as have room.
    slots = np.round((chainage.positions - along.x[0]) / np.ptp(along.x) * 24)
    shown = np.unique(slots, return_index=True)[1]
    names = [_short(chainage.name(index) if label is None else text(label.values[index])) for index in shown]
    slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if len(names) * max(map(len, names)) > 60 else {}
    ax.set_xticks(chainage.positions[shown], names, **slant)


def _short(name: str) -> str:
    return style.plain(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")
