"""The fields of a model on a mesh, to scale. Each picture solves its case again, unless it was the last one drawn."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.tri import Triangulation

from jaxtunnel.plot import headings, style
from jaxtunnel.plot.cases import fields

_MOVING = 0.03  # of the greatest speed: the view takes in all that moves faster
_ARROWS = 22  # across the view
_MARGIN = 0.15  # of the view


def mechanism(case: xr.Dataset, ax: Axes | None = None, *, blowout: bool = False) -> Axes:
    """The flow that proves the kinematic bound: its speed in colour, and its direction as arrows.

    For `heading` it is the share of strength in use, with arrows for the flow that the stresses suggest.
    """
    found, ax = fields(case, blowout), style.axes(ax)
    if _is_solid(found):
        return headings.strength_used(case, found, ax, blowout, arrows=True)
    speed = np.linalg.norm(found.velocity, axis=-1)
    _paint(ax, found, speed / _fast(found), "YlOrBr", "speed, as a share of the fastest ground's")
    _frame(ax, case, found)
    places, velocity = found.samples.reshape(-1, 2), found.velocity.reshape(-1, 2) / _fast(found)
    step = 2 * ax.get_xlim()[1] / _ARROWS
    cells = np.round(places / step - 0.5)
    nearest_first = np.argsort(np.linalg.norm(places / step - 0.5 - cells, axis=1))
    chosen = nearest_first[np.unique(cells[nearest_first], axis=0, return_index=True)[1]]
    chosen = chosen[np.linalg.norm(velocity[chosen], axis=1) > _MOVING]
    arrows = 0.8 * step * velocity[chosen] / np.linalg.norm(velocity[chosen], axis=1, keepdims=True) ** 0.75
    for mirror in ([1, 1], [-1, 1]):
        look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.003, "pivot": "mid"}
        ax.quiver(*(places[chosen] * mirror).T, *(arrows * mirror).T, **look)
    fails = (
        f"is pushed out above {found.kinematic_pressure:.4g}"
        if blowout
        else f"falls in below {found.kinematic_pressure:.4g}"
    )
    holds = np.isfinite(found.kinematic_pressure)
    style.title(
        ax, f"{style.model_name(case)}: " + (f"the ground {fails} kPa" if holds else "no uniform support holds it")
    )
    return ax


def strength_used(case: xr.Dataset, ax: Axes | None = None, *, blowout: bool = False) -> Axes:
    """The share of its strength that the static field asks of the ground. It is one field that stands, of many."""
    found, ax = fields(case, blowout), style.axes(ax)
    if _is_solid(found):
        return headings.strength_used(case, found, ax, blowout)
    _paint(ax, found, found.strength_used, style.COLOUR_MAP, "share of strength in use")
    _frame(ax, case, found)
    stands = f"the ground stands at {found.static_pressure:.4g} kPa"
    style.title(
        ax, f"{style.model_name(case)}: " + (stands if np.isfinite(found.static_pressure) else "no stress field stands")
    )
    return ax


def mesh(case: xr.Dataset, ax: Axes | None = None, *, blowout: bool = False) -> Axes:
    """The last mesh, about the mechanism. The half that is solved is on the right."""
    found, ax = fields(case, blowout), style.axes(ax)
    if _is_solid(found):
        return headings.mesh(case, found, ax)
    for mirror, colour in (([1, 1], "0.2"), ([-1, 1], "0.75")):
        ax.triplot(*(found.nodes * mirror).T, found.triangles, color=colour, lw=0.3)
    _frame(ax, case, found)
    style.title(ax, f"{style.model_name(case)}: {len(found.triangles):,} triangles, out to {found.nodes.max():.0f} m")
    return ax


def _is_solid(found: Any) -> bool:
    return hasattr(found, "tetrahedra")


def _fast(found: Any) -> float:
    """The speed of the fastest ground, leaving out a corner's few points."""
    speed = np.linalg.norm(found.velocity, axis=-1).mean(axis=1)
    one, other = np.diff(found.nodes[found.triangles], axis=1).transpose(1, 2, 0)
    order = np.argsort(speed)
    moved = np.cumsum((speed**2 * np.abs(one[0] * other[1] - one[1] * other[0]))[order])
    return float(speed[order][np.searchsorted(moved, 0.98 * moved[-1])])


def _paint(ax: Axes, found: Any, values: np.ndarray, colours: str, meaning: str) -> None:
    """Each triangle is drawn by itself, as nine between its samples, since a field may jump at its edges."""
    own = np.linalg.lstsq(np.diff(found.samples[0, [0, 3, 9]], axis=0).T, (found.samples[0] - found.samples[0, 0]).T)[0]
    small = Triangulation(*np.round(3 * own)).triangles
    triangles = (small + values.shape[1] * np.arange(len(values))[:, None, None]).reshape(-1, 3)
    for mirror in (1, -1):
        grid = Triangulation(mirror * found.samples[..., 0].ravel(), found.samples[..., 1].ravel(), triangles)
        drawn = ax.tripcolor(grid, values.ravel(), shading="gouraud", cmap=colours, vmin=0, vmax=1, rasterized=True)
    ax.figure.colorbar(drawn, ax=ax, label=meaning, shrink=0.7)


def _frame(ax: Axes, case: xr.Dataset, found: Any) -> None:
    """The view, the opening, the interfaces and the water."""
    opening = found.nodes[found.opening]
    moving = found.samples[np.linalg.norm(found.velocity, axis=-1) > _MOVING * _fast(found)]
    x, y = np.concatenate([moving, opening.reshape(-1, 2)]).T
    margin = _MARGIN * max(2 * x.max(), np.ptp(y))
    table = case.water_table.item() if "water_table" in case.variables else np.inf
    top, bottom = y.min() - margin, y.max() + margin
    top = min(0, table) - margin / 3 if top < margin else top
    half_width = max(x.max() + margin, 0.4 * (bottom - top))
    corners = found.nodes[found.triangles]
    for layer in np.unique(found.layer):
        own = corners[found.layer == layer].reshape(-1, 2)
        level = own[:, 1].min()
        inner = own[own[:, 1] == level, 0].min()
        ax.hlines([level] * 2, [inner, -inner], [half_width, -half_width], color="black" if level == 0 else "0.4", lw=1)
    ax.add_collection(LineCollection([*opening, *(opening * [-1, 1])], colors="black", lw=1.2, capstyle="round"))
    if top < table < bottom:
        ax.axhline(table, color=style.BLUE, ls="--", lw=1, label=f"water table, at {table + 0.0:.3g} m")
        ax.legend(loc="lower right", fontsize="small")
    ax.set(xlim=(-half_width, half_width), ylim=(bottom, top), aspect="equal")
    ax.set(xlabel="from the centre line (m)", ylabel="depth (m)")
