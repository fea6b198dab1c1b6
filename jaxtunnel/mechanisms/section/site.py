"""One case as the host sees it: the opening and the ground, from the flat numbers that JAX hands over."""

from dataclasses import dataclass, fields, replace

import numpy as np

from jaxtunnel.bounds.bracket import Goal, Limit
from jaxtunnel.bounds.ground import Ground, Numbers
from jaxtunnel.mechanisms.section.opening import Opening, Polygon

RESOLUTION = 1e-4  # of the opening's size: levels that are closer are made one, and a thinner layer is made this thick
_STRAY = 1e-4, 1e-3  # of the span: the least and the most by which the polygon may leave the outline
_LEAST_SHARE = 0.1  # of γ·span: a gap is a share of this where the pressure is less
_LEAST_PRESSURE = 1e-3  # kPa, for weightless ground


@dataclass(frozen=True)
class Site:
    opening: Opening
    ground: Ground

    @classmethod
    def of(cls, numbers: Numbers) -> "Site":
        return cls(Opening(**{part.name: numbers[part.name] for part in fields(Opening)}), Ground.of(numbers))

    def rounded(self) -> "Site":
        """The site with nothing finer than a mesh can resolve. No layer is lost, however thin."""
        least = RESOLUTION * self.opening.size
        parts = {name: getattr(self.opening, name) for name in ("rise", "wall_height", "invert_depth")}
        opening = replace(self.opening, **{name: height and max(height, least) for name, height in parts.items()})
        return Site(opening, self.ground.rounded(least, opening.levels))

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
