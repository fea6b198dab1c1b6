"""Level layers and their water, as the host sees them. Depth y runs down from the surface."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from jaxtunnel.bounds.strength import HoekBrown, PowerLaw, Straight, Strength

Numbers = Mapping[str, float]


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

    @classmethod
    def of(cls, numbers: Numbers) -> "Ground":
        """A layer's numbers are named as in `0.top`. Its envelope is the kind whose fields they hold."""
        count = sum(name.endswith(".top") for name in numbers)
        layers = [
            {name.partition(".")[2]: value for name, value in numbers.items() if name.startswith(f"{index}.")}
            for index in range(count)
        ]
        tops = np.array([layer["top"] for layer in layers])
        return cls(
            tops,
            np.array([layer["unit_weight"] for layer in layers]),
            tuple(map(_strength, layers)),
            numbers["surcharge"],
            numbers.get("water_table", np.inf),
            numbers["water_unit_weight"],
            numbers["drawdown"],
            present=tuple(np.flatnonzero(np.diff(tops, append=np.inf) > 0).tolist()),
        )

    def rounded(self, least: float, marks: np.ndarray) -> "Ground":
        """With no layer thinner than `least`, and any level that is within half of that of a mark moved onto it."""

        def snapped(depth: float, marks: np.ndarray) -> float:
            nearest = marks[np.argmin(np.abs(marks - depth))]
            return nearest if abs(nearest - depth) < least / 2 else depth

        tops = np.zeros_like(self.tops)
        for layer in range(1, len(tops)):
            thinnest = tops[layer - 1] + least
            present = layer - 1 in self.present
            tops[layer] = snapped(max(self.tops[layer], thinnest), marks) if present else tops[layer - 1]
        return replace(self, tops=tops, water_table=snapped(self.water_table, np.append(tops, marks)))

    def shifts_from(self, other: "Ground") -> np.ndarray:
        """By how much each of the levels lies below the other's."""
        return np.nan_to_num(self.levels, posinf=0) - np.nan_to_num(other.levels, posinf=0)

    def with_levels(self, levels: np.ndarray, present: tuple[int, ...]) -> "Ground":
        return replace(self, tops=levels[:-1], water_table=levels[-1], present=present)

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

    def share_used(
        self, layer: np.ndarray, y: np.ndarray, centres: np.ndarray, radii: np.ndarray, of_note: float
    ) -> np.ndarray:
        """Of the strength, by these Mohr circles. It is 1 where there is next to none, beside a stress `of_note`."""
        allowed = self.radius(layer, y, centres)
        at_tip = allowed <= 1e-4 * of_note
        return np.where(at_tip, 1, np.minimum(radii / np.where(at_tip, 1, allowed), 1))


def _strength(layer: Numbers) -> Strength:
    kind = next(kind for kind in (Straight, PowerLaw, HoekBrown) if fields(kind)[0].name in layer)
    return Strength(kind(*(layer[part.name] for part in fields(kind))), layer.get("tension_cutoff", np.inf))
