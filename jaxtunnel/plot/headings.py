"""The fields of `heading` on two cuts, to one scale: the long section, and beside it the face."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.tri import Triangulation

from jaxtunnel import catalogue
from jaxtunnel.plot import style
from jaxtunnel.plot.cases import drawing, model_of

_MOVING = 0.1  # of the mean speed at the face: the view takes in all that moves faster
_ARROWS = 20  # down the view
_MARGIN = 0.4  # diameters
_FACE_WIDTH = 1.25  # diameters, of its panel
_ALONG, _ACROSS = [2, 1], [0, 1]  # the coordinates that each panel shows


def strength_used(case: xr.Dataset, found: Any, ax: Axes, blowout: bool, arrows: bool = False) -> Axes:
    front = _frame(ax, case, found)
    for panel, shown, own, kept in _cuts(ax, front, found):
        places, values = found.samples[own][kept][:, shown], found.strength_used[own][kept]
        triangles = _between(places.reshape(len(own), -1, 2))
        for mirror in (1, -1)[: 1 + (panel is front)]:
            grid = Triangulation(mirror * places[:, 0], places[:, 1], triangles)
            drawn = panel.tripcolor(grid, values, shading="gouraud", cmap=style.COLOUR_MAP, vmin=0, vmax=1)
            drawn.set_rasterized(True)
    bar = front.inset_axes((1.1, 0.1, 0.08, 0.8))
    ax.figure.colorbar(drawn, cax=bar, label="share of strength in use")
    if arrows:
        _flow(ax, found)
    if not blowout:
        _block(ax, front, case)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", fontsize="small")
    limit = "up to" if blowout else "at"
    style.title(ax, f"heading: the face stands {limit} {found.static_pressure:.4g} kPa, at the axis")
    ax.title.set(x=0, horizontalalignment="left")  # since it runs on over the face's panel
    return ax


def mesh(case: xr.Dataset, found: Any, ax: Axes) -> Axes:
    front = _frame(ax, case, found)
    for panel, shown, own, _ in _cuts(ax, front, found):
        corners = found.nodes[found.tetrahedra[own]]
        triangles = corners[corners[..., 2 - shown[0]] == 0].reshape(-1, 3, 3)[..., shown]
        for mirror, colour in [(1, "0.2"), (-1, "0.75")][: 1 + (panel is front)]:
            panel.add_collection(PolyCollection(triangles * [mirror, 1], facecolors="none", edgecolors=colour, lw=0.4))
    style.title(ax, f"heading: {len(found.tetrahedra):,} tetrahedra, out to {found.nodes[:, 2].max():.0f} m ahead")
    return ax


def _cuts(along: Axes, front: Axes, found: Any) -> Iterator[tuple[Axes, list[int], np.ndarray, np.ndarray]]:
    """Each panel, its coordinates, the tetrahedra that have a face on its plane, and which of their samples do."""
    corners = found.nodes[found.tetrahedra]
    at_face = np.isin(found.tetrahedra, found.opening).sum(axis=1) >= 3
    for panel, shown, among in ((along, _ALONG, True), (front, _ACROSS, at_face & (corners[..., 2].max(axis=1) > 0))):
        own = np.flatnonzero(among & ((corners[..., 2 - shown[0]] == 0).sum(axis=1) == 3))
        yield panel, shown, own, found.samples[own, :, 2 - shown[0]] == 0


def _between(places: np.ndarray) -> np.ndarray:
    """Small triangles between the samples of each face by itself, since a field may jump at its edges."""
    whitened = np.linalg.svd(places - places.mean(axis=1, keepdims=True), full_matrices=False)[0]
    small = (Triangulation(*own.T).triangles + index * len(own) for index, own in enumerate(whitened))
    return np.concatenate(list(small))


def _speeds(found: Any) -> np.ndarray:
    """As a share of the mean beside the opening."""
    speeds = np.linalg.norm(found.velocity.mean(axis=1), axis=-1)
    volumes = np.abs(np.linalg.det(np.diff(found.nodes[found.tetrahedra], axis=1)))
    beside = np.isin(found.tetrahedra, found.opening).sum(axis=1) >= 3
    return speeds / np.average(speeds[beside], weights=volumes[beside])


def _flow(ax: Axes, found: Any) -> None:
    """An arrow at most in each cell of a grid."""
    speeds, step = _speeds(found), np.ptp(ax.get_ylim()) / _ARROWS
    kept = (found.samples[..., 0] == 0) & (speeds > _MOVING)[:, None]
    places = found.samples[kept][:, _ALONG]
    flow = found.velocity.mean(axis=1)[:, _ALONG]
    flow *= (np.minimum(speeds, 1) ** 0.5 / np.maximum(np.linalg.norm(flow, axis=1), np.finfo(float).tiny))[:, None]
    cells = np.round(places / step - 0.5)
    nearest_first = np.argsort(np.linalg.norm(places / step - 0.5 - cells, axis=1))
    chosen = nearest_first[np.unique(cells[nearest_first], axis=0, return_index=True)[1]]
    look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004, "pivot": "mid"}
    ax.quiver(*places[chosen].T, *(0.8 * step * flow[np.nonzero(kept)[0][chosen]]).T, **look)


def _block(along: Axes, front: Axes, case: xr.Dataset) -> None:
    """The critical block of `face`, if that model takes this ground and finds one."""
    given, face = model_of(case)[1], catalogue.load("face")
    frictions = [value for name, value in given.items() if name.startswith("friction_angle")]
    is_clay = frictions and not any(frictions) and not any(name.startswith(("sigma", "c0")) for name in given)
    if is_clay or any(value for name, value in given.items() if name.startswith("cohesion_gradient")):
        return
    shared = {name: value for name, value in given.items() if face.signature.find(name)}
    block = drawing(xr.Dataset(coords=shared, attrs={"model": "face"}), "surface")
    if np.isfinite(block.z).any():
        depths, crown = given["cover"] + given["diameter"] / 2 - block.y, block.z.shape[1] // 2
        look: dict[str, Any] = {"color": style.VERMILION, "lw": 2}
        outline = (np.append(grid[:, crown], grid[::-1, 0]) for grid in (block.z, depths))
        along.plot(*outline, label="the block of face", **look)
        front.plot(block.x[0], depths[0], **look)


def _frame(ax: Axes, case: xr.Dataset, found: Any) -> Axes:
    """The view, the tunnel, the interfaces and the water. Returns the panel of the face."""
    given = model_of(case)[1]
    D, crown, unlined = given["diameter"], given["cover"], given.get("unlined_length", 0)
    moving = found.samples[_speeds(found) > _MOVING].mean(axis=1)
    z, y = np.concatenate([moving, found.nodes[found.opening.ravel()]])[:, _ALONG].T
    table, margin = given.get("water_table", np.inf), _MARGIN * D
    top, bottom = y.min() - 1.5 * margin, y.max() + margin
    top = min(0, table) - margin / 4 if top < margin else top
    left, right = z.min() - 1.5 * margin, z.max() + 1.5 * margin
    ax.set_anchor("W")
    front = ax.inset_axes((1.03, 0, _FACE_WIDTH * D / (right - left), 1))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="ahead of the face (m)", ylabel="depth (m)")
    front.set(xlim=_FACE_WIDTH * D * np.array([-0.5, 0.5]), ylim=(bottom, top), xlabel="the face (m)", yticks=[])

    walls = [crown, crown + D]
    ax.plot([-unlined, 0, 0, -unlined], np.repeat(walls, 2), color="black", lw=1)
    ax.hlines(walls, left, -unlined, color="black", lw=4, zorder=3)
    turn = np.linspace(0, 2 * np.pi, 97)
    front.plot(D / 2 * np.sin(turn), crown + D / 2 * (1 - np.cos(turn)), color="black", lw=1)
    for layer in np.unique(found.layer):
        level = found.nodes[found.tetrahedra[found.layer == layer], 1].min() if layer > found.layer.min() else 0
        colour = "black" if level == 0 else "0.6"
        ax.hlines(level, 0 if walls[0] < level < walls[1] else left, right, color=colour, lw=1)
        front.axhline(level, color=colour, lw=1)
    if top < table < bottom:
        ax.axhline(table, color=style.SKY, ls="--", lw=1.2, label=f"water table, at {table + 0.0:.3g} m")
        front.axhline(table, color=style.SKY, ls="--", lw=1.2)
    return front
