"""Figures as SVG, whose text stays text and whose size stays small."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from jaxtunnel.errors import InputError
from jaxtunnel.reports.blocks import Picture, Text

_LOOK = {"svg.fonttype": "none", "svg.hashsalt": "jaxtunnel", "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"]}
_MOST_BYTES = 150_000  # of a drawing in vectors; one with more has its lines and fills as pixels
_DOTS_PER_INCH = 130
_PATH = re.compile(r"<path [^>]*>")
_NEEDLESS_DIGITS = re.compile(r"(?<=\.\d\d)\d+(?= )")  # of a coordinate, beyond a hundredth of a point
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def picture(draw: Callable[[Figure], Any], caption: str, size: tuple[float, float] = (9, 5)) -> Picture | Text:
    """What `draw` puts on a figure of this size in inches, or else why it could not."""
    with _settings():
        figure = Figure(size, layout="constrained")
        try:
            draw(figure)
        except InputError as error:
            return Text(f"{caption} It cannot be drawn: {error}", "No picture.")
        for mesh in figure.findobj(QuadMesh):
            mesh.set_rasterized(True)
        if len(svg := _svg(figure)) > _MOST_BYTES:
            for artist in (artist for ax in figure.axes for artist in (*ax.collections, *ax.lines)):
                artist.set_rasterized(True)
            svg = _svg(figure)
    return Picture(svg, caption)


@contextmanager
def _settings() -> Iterator[None]:
    """Ours, and none of the user's. The browser draws the text, and may have letters that matplotlib lacks."""
    with mpl.style.context(["default", _LOOK]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _svg(figure: Figure) -> bytes:
    drawn, blank = io.StringIO(), dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(drawn, format="svg", dpi=_DOTS_PER_INCH, metadata=blank, bbox_inches="tight", pad_inches=0.05)
    svg = _PATH.sub(lambda path: _NEEDLESS_DIGITS.sub("", path[0]), drawn.getvalue())
    return _NOT_IN_XML.sub("\ufffd", svg).encode(errors="replace")
