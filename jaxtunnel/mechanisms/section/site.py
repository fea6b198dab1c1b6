"""One case as the host sees it: the opening and the ground, from the flat numbers that JAX hands over."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

import numpy as np

from jaxtunnel.bounds.bracket import Goal, Limit
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.strength import HoekBrown, PowerLaw, Straight, Strength
from jaxtunnel.mechanisms.section.opening import Opening, Polygon

RESOLUTION = 1e-4  # of the opening's size: levels that are closer are made one, and a thinner layer is made this thick
_STRAY = 1e-4, 1e-3  # of the span: the least and the most by which the polygon may leave the outline
_LEAST_SHARE = 0.1  # of γ·span: a gap is a share of this where the pressure is less
_LEAST_PRESSURE = 1e-3  # kPa, for weightless ground

Numbers = Mapping[str, float]


@dataclass(frozen=True)
class Site:
    opening: Opening
    ground: Ground

    @classmethod
    def of(cls, numbers: Numbers) -> "Site":
        """A layer's numbers are named as in `0.top`. Its envelope is the kind whose fields they hold."""
        count = sum(name.endswith(".top") for name in numbers)
        layers = [
            {name.partition(".")[2]: value for name, value in numbers.items() if name.startswith(f"{index}.")}
            for index in range(count)
        ]
        tops = np.array([layer["top"] for layer in layers])
        ground = Ground(
            tops,
            np.array([layer["unit_weight"] for layer in layers]),
            tuple(map(_strength, layers)),
            numbers["surcharge"],
            numbers.get("water_table", np.inf),
            numbers["water_unit_weight"],
            numbers["drawdown"],
            present=tuple(np.flatnonzero(np.diff(tops, append=np.inf) > 0).tolist()),
        )
        return cls(Opening(**{part.name: numbers[part.name] for part in fields(Opening)}), ground)

    def rounded(self) -> "Site":
        """The site with nothing finer than a mesh can resolve. No layer is lost, however thin."""
        least, ground = RESOLUTION * self.opening.size, self.ground
        parts = {name: getattr(self.opening, name) for name in ("rise", "wall_height", "invert_depth")}
        opening = replace(self.opening, **{name: height and max(height, least) for name, height in parts.items()})

        def snapped(depth: float, marks: np.ndarray) -> float:
            nearest = marks[np.argmin(np.abs(marks - depth))]
            return nearest if abs(nearest - depth) < least / 2 else depth

        tops = np.zeros_like(ground.tops)
        for layer in range(1, len(tops)):
            thinnest = tops[layer - 1] + least
            present = layer - 1 in ground.present
            tops[layer] = snapped(max(ground.tops[layer], thinnest), opening.levels) if present else tops[layer - 1]
        table = snapped(ground.water_table, np.append(tops, opening.levels))
        return Site(opening, replace(ground, tops=tops, water_table=table))

    def outline(self, gap: float) -> Polygon:
        """The polygon's own error must stay small beside the gap."""
        return self.opening.polygon(self.ground.levels, np.clip(gap / 20, *_STRAY) * self.opening.span)

    @property
    def least_pressure(self) -> float:
        """A gap is a share of this, where the pressure is less. The unit weight is that just over the crown."""
        over_crown = self.ground.layer_at(np.array(self.opening.cover * (1 - RESOLUTION)))
        return max(_LEAST_SHARE * self.ground.unit_weights[over_crown] * self.opening.span, _LEAST_PRESSURE)

    def goal(self, limit: Limit, gap: float) -> Goal:
        depths = np.linspace(self.opening.cover, self.opening.bottom, 5)
        stresses = self.ground.at_rest(depths)
        weakest = self.ground.radius(self.ground.layer_at(depths), depths, stresses).min()
        return Goal(limit, gap, self.least_pressure, float(max(stresses.mean(), weakest, self.least_pressure)))

    def size_of(self, name: str, value: float) -> float:
        """Over how much a number must change to matter. A length is small beside the thinnest layer's."""
        is_length = name.endswith(".top") or name in ("water_table", *(part.name for part in fields(Opening)))
        return 0.01 * self.opening.size if is_length else max(abs(value), 0.1)


def _strength(layer: Numbers) -> Strength:
    kind = next(kind for kind in (Straight, PowerLaw, HoekBrown) if fields(kind)[0].name in layer)
    return Strength(kind(*(layer[part.name] for part in fields(kind))), layer.get("tension_cutoff", np.inf))
