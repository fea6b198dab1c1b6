"""Level layers and their water, as the host sees them. Depth y runs down from the surface."""

from dataclasses import dataclass

import numpy as np

from jaxtunnel.bounds.strength import Strength


@dataclass(frozen=True)
class Ground:
    tops: np.ndarray  # of the layers, the first at 0. The last goes on for ever
    unit_weights: np.ndarray
    strengths: tuple[Strength, ...]
    surcharge: float
    water_table: float  # negative for a pond, and infinite for dry ground
    water_unit_weight: float
    drawdown: float  # 0 for a sealed opening, and 1 for a drain
    present: tuple[int, ...]  # the layers that have some thickness

    @property
    def levels(self) -> np.ndarray:
        """The depths that a mesh's edges must follow."""
        return np.append(self.tops, self.water_table)

    def layer_at(self, y: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.tops, y, side="right") - 1

    def overburden(self, y: np.ndarray, layer: np.ndarray) -> np.ndarray:
        """The total vertical stress at depths within these layers, surcharge and pond included."""
        at_tops = np.append(0, np.cumsum(self.unit_weights[:-1] * np.diff(self.tops)))
        load = self.surcharge + self.water_unit_weight * max(-self.water_table, 0)
        return load + at_tops[layer] + self.unit_weights[layer] * (y - self.tops[layer])

    def head(self, y: np.ndarray, wet: np.ndarray) -> np.ndarray:
        """The pressure head of water at rest."""
        return np.where(wet, y - self.water_table, 0)

    def at_rest(self, y: np.ndarray) -> np.ndarray:
        """The effective vertical stress, with no seepage."""
        return self.overburden(y, self.layer_at(y)) - self.water_unit_weight * self.head(y, y > self.water_table)

    def radius(self, layer: np.ndarray, y: np.ndarray, centres: np.ndarray) -> np.ndarray:
        """Of the largest Mohr circle about each effective mean stress, at depths within these layers."""
        layer, radii = np.broadcast_to(layer, y.shape), np.zeros_like(y)
        for index in np.unique(layer):
            own, strength = layer == index, self.strengths[index]
            radii[own] = strength.radius(centres[own] + strength.envelope.sigma_t, y[own] - self.tops[index])
        return radii
