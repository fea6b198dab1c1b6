"""`python -m reference.figure` draws the glossary's figure. It is a sketch, and no solution."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from jaxtunnel.plot.style import BLUE, ORANGE, VERMILION
from reference.files import ROOT

Point = tuple[float, float]
_ALONG = np.linspace(0, 1, 60)


def _ground(ax: Axes, title: str, left: float, right: float) -> None:
    ax.fill_between([left, right], 0, 17, color="#efe6d2", lw=0)
    ax.plot([left, right], [0, 0], color="black", lw=1)
    ax.set(xlim=(left, right), ylim=(17, -2), aspect="equal", title=title)
    ax.set_axis_off()


def _fill(ax: Axes, x: np.ndarray, y: np.ndarray, *, block: bool) -> None:
    ax.fill(x, y, facecolor=ORANGE if block else "white", edgecolor=VERMILION if block else "black", lw=1.2)


def _both_halves(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.r_[x, -x[::-1]], np.r_[y, y[::-1]]


def _name(ax: Axes, text: str, point: Point, at: Point) -> None:
    line = {"arrowstyle": "-", "lw": 0.7, "shrinkB": 0}
    ax.annotate(text, point, at, arrowprops=line, ha="center", va="center")


def _measure(ax: Axes, name: str, start: Point, end: Point, at: Point, align: str = "center") -> None:
    arrow = {"arrowstyle": "<->", "color": BLUE, "lw": 0.9, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", start, end, arrowprops=arrow)
    ax.text(*at, name, color=BLUE, family="monospace", size="small", ha=align, va="center")


def _opening(ax: Axes) -> None:
    _ground(ax, "An opening", -10, 11)
    sine, cosine = np.sin(np.pi / 2 * _ALONG), np.cos(np.pi / 2 * _ALONG)
    _fill(ax, *_both_halves(4 * np.r_[sine, cosine], np.r_[10 - 3.5 * cosine, 13 + 1.6 * sine]), block=False)
    levels = {"cover": (0, 6.5), "rise": (6.5, 10), "wall_height": (10, 13), "invert_depth": (13, 14.6)}
    for name, (top, bottom) in levels.items():
        _measure(ax, name, (4.8, top), (4.8, bottom), (5.3, (top + bottom) / 2), "left")
        ax.plot([0 if name in ("cover", "invert_depth") else 4, 5.1], [bottom] * 2, color=BLUE, lw=0.5, ls=":")
    _measure(ax, "span", (-4, 11.7), (4, 11.7), (0, 11))
    for text, point, at in (
        ("crown", (0, 6.5), (-3, 4.3)),
        ("springline", (-4, 10), (-7.2, 8.4)),
        ("wall", (-4, 12), (-7.2, 12)),
        ("invert", (0, 14.6), (-4, 16)),
    ):
        _name(ax, text, point, at)


def _roof(ax: Axes) -> None:
    _ground(ax, "Blocks over a roof", -12, 12)
    for centre, x, y in (
        (-6, np.r_[3.5 * _ALONG, 0], np.r_[4.5 + 6.5 * _ALONG**2, 11]),
        (6, np.r_[0, 2 + 2 * _ALONG, 0], np.r_[0, 11 * _ALONG**1.4, 11]),
    ):
        across, down = _both_halves(x, y)
        _fill(ax, centre + np.array([-4.6, 4.6, 4.6, -4.6]), np.array([11, 11, 15.5, 15.5]), block=False)
        _fill(ax, centre + across, down, block=True)
    ax.text(-6.4, 9.6, "arch\n(deep)", ha="center", va="center")
    ax.text(6, 6.5, "plug\n(shallow)", ha="center", va="center")
    _measure(ax, "height", (-1.6, 4.5), (-1.6, 11), (-1.2, 7.5), "left")
    _measure(ax, "top_half_width", (6, -0.5), (8, -0.5), (7, -1.3))
    _measure(ax, "base_half_width", (6, 11.7), (10, 11.7), (6.7, 12.6))
    for text, point, at in (
        ("apex", (-6, 4.5), (-6, 2.3)),
        ("side", (-8, 6.6), (-10.3, 5)),
        ("foot", (-9.5, 11), (-8, 13.3)),
    ):
        _name(ax, text, point, at)


def _face(ax: Axes) -> None:
    _ground(ax, "The block ahead of a face", -9, 9)
    _fill(ax, np.array([-9.5, 0, 0, -9.5]), np.array([8, 8, 15, 15]), block=False)
    turn = _ALONG[:, None]
    upper, lower = (
        (1 - turn) ** 2 * np.array(start) + 2 * turn * (1 - turn) * np.array(pull) + turn**2 * np.array([3.2, 4.5])
        for start, pull in (((0, 8), (1.9, 6.8)), ((0, 15), (5.8, 11)))
    )
    _fill(ax, *np.concatenate([upper, lower[::-1]]).T, block=True)
    ax.plot([-9, 0], [11.5, 11.5], color="black", lw=0.5, ls="-.")
    ax.plot(-3, 4, "k+", ms=10)
    _measure(ax, "centre_height", (-3, 4), (-3, 11.5), (-3.3, 6.3), "right")
    _measure(ax, "centre_setback", (-3, 4), (0, 4), (-0.3, 3.1))
    _measure(ax, "height", (5, 4.5), (5, 8), (5.4, 6.2), "left")
    _measure(ax, "reach", (0, 15.6), (lower[:, 0].max(), 15.6), (2, 16.4))
    for text, point, at in (("axis of rotation", (-3, 4), (-5.3, 1.4)), ("face", (0, 13), (-3, 13.6))):
        _name(ax, text, point, at)


def main() -> None:
    figure, axes = plt.subplots(1, 3, figsize=(12, 4), width_ratios=(21, 24, 18), layout="constrained")
    for draw, ax in zip((_opening, _roof, _face), axes, strict=True):
        draw(ax)
    figure.savefig(ROOT / "docs" / "glossary.png", dpi=100)


if __name__ == "__main__":
    main()
