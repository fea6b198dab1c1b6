"""The tunnel, and the prism that stands for it. x is across it, y down from the surface, and z ahead of the face."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Tunnel:
    """The prism's section is a regular polygon about the circle, flat at the crown and the invert.

    So the meshed face is wider than the true one, by 2% of its area with 12 sides and 5% with 8.
    """

    diameter: float
    cover: float
    unlined_length: float
    sides: int  # an even number

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def axis(self) -> float:
        return self.cover + self.radius

    @property
    def spokes(self) -> np.ndarray:
        """From the axis to the crown, to each corner of the right half and to the invert, in radii."""
        half = np.pi / self.sides
        angles = np.arange(1, self.sides, 2) * half
        corners = np.stack([np.sin(angles), np.round(-np.cos(angles) / np.cos(half), 12) * np.cos(half)], axis=1)
        corners /= np.cos(half)
        corners[[0, -1], 1] = -1, 1
        return np.array([(0, -1), *corners, (0, 1)])

    @property
    def corner_depths(self) -> np.ndarray:
        return self.axis + self.radius * self.spokes[1:-1, 1]

    def half_width(self, depths: np.ndarray) -> np.ndarray:
        return np.interp(depths, self.corner_depths, self.radius * self.spokes[1:-1, 0])

    def gauge(self, points: np.ndarray) -> np.ndarray:
        """The distance from the axis, as a share of the wall's in that direction."""
        angles = np.arange(self.sides) * 2 * np.pi / self.sides
        return np.max((points[..., :2] - [0, self.axis]) @ [np.sin(angles), np.cos(angles)], axis=-1) / self.radius
