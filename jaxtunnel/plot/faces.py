"""One section of a drive: the blocks ahead of its face, and the pressures over its height."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from jaxtunnel.core.outline import View
from jaxtunnel.drive.sections import Drive
from jaxtunnel.drive.window import State, Window
from jaxtunnel.plot import style
from jaxtunnel.plot.cases import drawing
from jaxtunnel.plot.drives import CLOSED_LOOK, NEED_LOOKS, WINDOW_LOOK
from jaxtunnel.plot.sections import ground

_BLOCKS: dict[str, dict[str, Any]] = {
    "face_wedge": {"fill": False, "edgecolor": style.BLUE, "lw": 1.3, "label": "wedge and prism", "zorder": 4},
    "face": {"facecolor": style.ORANGE, "edgecolor": style.VERMILION, "label": "rotating block", "zorder": 3},
}


def has_blocks(drive: Drive) -> bool:
    return bool(drive.results.keys() & _BLOCKS.keys())


def blocks(drive: Drive, index: int, ax: Axes) -> None:
    """To scale."""
    cases = {model: drive.results[model].isel(case=index) for model in _BLOCKS if model in drive.results}
    if len(cases) > 1 and not drive.output("face", "volume")[index] > 0:  # which spares compiling its outline
        del cases["face"]
    outlines = {model: drawing(case, "outline") for model, case in cases.items()}
    ground(ax, list(outlines.values()), View.LONG_SECTION)
    for model, outline in outlines.items():
        if np.isfinite(outline.x).any():
            ax.fill(outline.x, outline.y, **_BLOCKS[model])
    ax.legend(**style.LEGEND, fontsize="small")


def pressures(drive: Drive, window: Window, index: int, ax: Axes) -> None:
    """From the crown to the invert. Each grows with depth as the support's own weight does."""
    below = np.linspace(0, drive.height[index], 41)
    depths, gain = drive.parameter("cover")[index] + below, drive.parameter("support_unit_weight", 0)[index] * below
    lower, upper = window.lower[index] + gain, window.upper[index] + gain
    if np.isfinite(upper).all():
        ax.plot(upper, depths, color="black", label="upper limit")
    if np.isfinite(lower + upper).all():
        is_open = window.state[index] == State.OPEN
        ax.fill_betweenx(
            depths,
            lower,
            upper,
            label="window" if is_open else "shortfall",
            **(WINDOW_LOOK if is_open else CLOSED_LOOK),
        )
    for model, need in window.needs.items():
        if np.isfinite(need[index]):
            look = NEED_LOOKS[model] | {"label": NEED_LOOKS[model]["label"].partition("\n")[0]}
            ax.plot(need[index] + gain, depths, **look, ms=4, markevery=20)
    if (water := drive.pore_pressure(depths[:, None])[:, index]).any():
        ax.plot(water, depths, color=style.SKY, ls="--", label="water alone")
    ax.set_yticks(depths[::20], ["crown", "axis", "invert"])
    ax.set(xlabel="face pressure (kPa)", ylim=(depths[-1] + 0.05 * below[-1], depths[0] - 0.05 * below[-1]))
    ax.grid(alpha=0.3)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(**style.LEGEND, fontsize="small")
