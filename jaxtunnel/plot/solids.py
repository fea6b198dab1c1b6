"""Blocks in three dimensions."""

from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr

from jaxtunnel.core.outline import View
from jaxtunnel.errors import InputError
from jaxtunnel.plot import style
from jaxtunnel.plot.cases import drawing, offers, verdict, view_of

_AROUND = np.linspace(0, 2 * np.pi, 49)


def is_solid(case: xr.Dataset) -> bool:
    """Whether the block has a surface of its own, or is its outline turned about the axis."""
    return offers(case, "surface") or (offers(case, "outline") and view_of(case) is View.REVOLVED)


def block_3d(case: xr.Dataset, ax: Any = None) -> Any:
    """The face's block, coloured by the normal stress on it, or the round block over a chamber."""
    if not is_solid(case):
        raise InputError(f"this case of {style.model_name(case)} is plane, so draw it with `section`.")
    ax = style.axes(ax, "3d")
    (_face if offers(case, "surface") else _round)(case, ax)
    ax.set_box_aspect([np.ptp(limits) for limits in (ax.get_xlim(), ax.get_ylim(), ax.get_zlim())], zoom=0.88)
    ax.locator_params(nbins=4)
    style.title(ax, verdict(case))
    return ax


def _face(case: xr.Dataset, ax: Any) -> None:
    surface, radius = drawing(case, "surface"), case.diameter.item() / 2
    along, angle = np.meshgrid(np.linspace(-1.5 * radius, 0, 4), _AROUND)
    ax.plot_wireframe(along, radius * np.sin(angle), radius * np.cos(angle), color="0.55", lw=0.5, rstride=4)
    paint: dict[str, Any] = {"color": style.ORANGE}
    if np.isfinite(surface.normal_stress).all() and np.ptp(surface.normal_stress) > 0:
        scale = mpl.cm.ScalarMappable(mpl.colors.Normalize(), style.COLOUR_MAP)
        paint = {"facecolors": scale.to_rgba(surface.normal_stress), "shade": False}
        ax.figure.colorbar(scale, ax=ax, shrink=0.6, pad=0.08, label="normal stress (kPa)")
    if np.isfinite(surface.z).all():
        ax.plot_surface(surface.z, surface.x, surface.y, rstride=1, cstride=1, linewidth=0.2, **paint)
    ax.set(xlabel="ahead of the face (m)", ylabel="across (m)", zlabel="above the axis (m)")
    ax.view_init(15, -62)


def _round(case: xr.Dataset, ax: Any) -> None:
    outline = drawing(case, "outline")

    def turned(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, ...]:
        return (
            np.outer(x[x >= 0], np.cos(_AROUND)),
            np.outer(x[x >= 0], np.sin(_AROUND)),
            np.outer(y[x >= 0], _AROUND**0),
        )

    if np.isfinite(outline.x).all():
        half = len(outline.x) // 2
        ax.plot_surface(*turned(outline.x[:half], outline.y[:half]), color=style.ORANGE, linewidth=0, rcount=80)
    reach = outline.opening_x.max()
    for level in (0, *outline.interfaces, outline.opening_y.max()):
        ax.plot(reach * np.cos(_AROUND), reach * np.sin(_AROUND), level, color="0.45", lw=0.8)
    ax.set(xlabel="x (m)", ylabel="z (m)", zlabel="depth (m)", zlim=(outline.opening_y.max(), 0))
    ax.view_init(20, -60)
