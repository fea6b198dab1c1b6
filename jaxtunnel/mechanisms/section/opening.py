"""The opening's outline, and the polygon that stands for it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

_SAMPLES = 256  # along a quarter ellipse, to space its vertices by
_LONGEST_SIDE = 0.2  # of the opening's size


class Nearest(NamedTuple):
    side: np.ndarray
    along: np.ndarray  # as a share of that side
    distance: np.ndarray


class Polygon(NamedTuple):
    """The right half, from the crown to the invert."""

    places: np.ndarray
    vertices: np.ndarray

    @property
    def lengths(self) -> np.ndarray:
        return np.linalg.norm(np.diff(self.vertices, axis=0), axis=1)

    @property
    def usual_side(self) -> float:
        """The length of a side, leaving out any that two close levels cut off."""
        return float(np.median(self.lengths[self.lengths > 0.05 * self.lengths.max()]))

    @property
    def headings(self) -> np.ndarray:
        """Of each side's normal into the ground, from 0 for straight up to π for straight down."""
        x, y = np.diff(self.vertices, axis=0).T
        return np.arctan2(np.abs(y), x)

    def nearest(self, points: np.ndarray) -> Nearest:
        steps, offsets = np.diff(self.vertices, axis=0), points[:, None] - self.vertices[:-1]
        along = np.clip(np.sum(offsets * steps, axis=-1) / self.lengths**2, 0, 1)
        distances = np.linalg.norm(offsets - along[..., None] * steps, axis=-1)
        side = distances.argmin(axis=1)
        return Nearest(side, along[np.arange(len(points)), side], distances.min(axis=1))


@dataclass(frozen=True)
class Opening:
    """An elliptical roof, straight walls and an elliptical invert, any of which may have no height.

    A *place* on the right half runs from 0 at the crown, through 1 and 2 at the ends of the wall, to 3 at the invert.
    """

    span: float
    rise: float
    wall_height: float
    invert_depth: float
    cover: float

    @property
    def height(self) -> float:
        return self.rise + self.wall_height + self.invert_depth

    @property
    def size(self) -> float:
        return max(self.span, self.height)

    @property
    def bottom(self) -> float:
        return float(self.levels[-1])

    @property
    def levels(self) -> np.ndarray:
        """The depths of the places 0, 1, 2 and 3."""
        return self.cover + np.cumsum([0, self.rise, self.wall_height, self.invert_depth])

    def at(self, places: np.ndarray) -> np.ndarray:
        roof, wall, invert = (np.clip(places - part, 0, 1) for part in range(3))
        x = self.span / 2 * np.sin(np.pi / 2 * np.minimum(roof, 1 - invert))
        y = self.rise * (1 - np.sin(np.pi / 2 * (1 - roof))) + self.wall_height * wall
        return np.stack([x, self.cover + (y + self.invert_depth * np.sin(np.pi / 2 * invert))], axis=-1)

    def place_at(self, depth: float) -> float:
        """Where the outline passes a depth strictly between its crown and its invert."""
        crown, springline, foot, _ = self.levels
        if depth <= springline:
            return float(np.arccos((springline - depth) / (springline - crown)) / (np.pi / 2))
        if depth <= foot:
            return 1 + (depth - springline) / (foot - springline)
        return 2 + float(np.arcsin(min((depth - foot) / self.invert_depth, 1)) / (np.pi / 2))

    def crosses(self, depths: np.ndarray) -> np.ndarray:
        return (depths > self.cover) & (depths < self.bottom)

    def polygon(self, depths: np.ndarray, tolerance: float) -> Polygon:
        """An inscribed polygon with a vertex at each of these depths, and within `tolerance` of the outline."""
        along = self.at(np.linspace(0, 3, 3 * _SAMPLES + 1))
        for share in np.linspace(1, 0.5, 6):  # the spacing is exact only where the curvature is constant
            polygon = self._spaced(depths, share * tolerance)
            if polygon.nearest(along).distance.max() <= 0.995 * tolerance:
                break
        return polygon

    def _spaced(self, depths: np.ndarray, tolerance: float) -> Polygon:
        crossed = {self.place_at(depth): depth for depth in depths[self.crosses(depths)]}
        smooth = self.rise > 0 and self.invert_depth > 0 and self.wall_height == 0
        fixed = np.unique([0, 3, *crossed, *([] if smooth else [1, 2])])
        places = np.linspace(0, 3, 3 * _SAMPLES + 1)
        lengths = np.linalg.norm(np.diff(self.at(places), axis=0), axis=1)
        # A chord strays by its length times the angle that it subtends, over 8. On an ellipse that angle is
        # a·b·dθ/speed², where the speed is length/dθ.
        products = self.span / 2 * np.repeat([self.rise, 0, self.invert_depth], _SAMPLES)
        strays = products * (np.pi / 2 / _SAMPLES) ** 3 / (8 * np.where(lengths > 0, lengths, 1))
        sides = np.maximum(np.sqrt(strays / tolerance), lengths / (_LONGEST_SIDE * self.size))
        counted = np.append(0, np.cumsum(sides))
        found = [0.0]
        for (start, end), last in zip(pairwise(np.interp(fixed, places, counted)), fixed[1:], strict=True):
            if end > start:
                found += [
                    *np.interp(np.linspace(start, end, int(np.ceil(end - start)) + 1)[1:-1], counted, places),
                    last,
                ]
        vertices = self.at(np.array(found))
        vertices[:, 1] = [crossed.get(place, depth) for place, depth in zip(found, vertices[:, 1], strict=True)]
        return Polygon(np.array(found), vertices)
