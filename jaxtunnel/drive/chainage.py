"""Where the sections of a table lie and what they are called, from its labels."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from jaxtunnel.core.units import NO_UNIT, conversion, fits

GROUND_LEVELS = ("ground_level", "ground_elevation", "surface_level", "surface_elevation")
_CHAINAGES = ("chainage", "station", "stationing", "ch", "km", "distance")
_NAMES = ("borehole", "section", "name", "id", "label", "case", "zone", "ring", "no")
_STATION = re.compile(r"[A-Za-z. ]*(\d+)\+(\d{2,3})(?:[.,](\d+))?")  # 1+250, or 12+50 in feet


@dataclass(frozen=True)
class Chainage:
    """`labels` are the coordinates along "case" that are no parameters."""

    labels: dict[str, xr.DataArray]
    count: int

    def _first(self, words: Iterable[str], labels: Iterable[str]) -> xr.DataArray | None:
        named = [(name.casefold().split("_"), name) for name in labels]
        return next((self.labels[name] for word in words for parts, name in named if word in parts), None)

    @cached_property
    def label(self) -> xr.DataArray | None:
        """The column of chainages."""
        return self._first(_CHAINAGES, self.labels)

    @cached_property
    def names(self) -> xr.DataArray | None:
        """The column that names the sections, such as their boreholes."""
        others = [name for name, label in self.labels.items() if label is not self.label]
        words = [self.labels[name] for name in others if self.labels[name].dtype.kind in "OU"]
        found = self._first(_NAMES, others)
        return found if found is not None else words[0] if words and self.label is None else None

    @cached_property
    def distances(self) -> np.ndarray | None:
        """The chainages as numbers, if each section has its own."""
        if self.label is None:
            return None
        values = self.label.values
        if values.dtype.kind not in "iuf":
            stations = [match for text in values if (match := _STATION.fullmatch(str(text).strip()))]
            if len(stations) < self.count or len({len(match[2]) for match in stations}) > 1:
                return None
            values = np.array([float(f"{match[1]}{match[2]}.{match[3] or 0}") for match in stations])
        return values.astype(float) if np.isfinite(values).all() and len(set(values)) == self.count else None

    @property
    def positions(self) -> np.ndarray:
        """Along a picture. With no chainages, the sections are evenly spaced in the table's order."""
        return np.arange(1.0, self.count + 1) if self.distances is None else self.distances

    @cached_property
    def ground_level(self) -> np.ndarray | None:
        """In metres over any datum, if a column gives it for every section."""
        for label in (self.labels[name] for name in GROUND_LEVELS if name in self.labels):
            unit = re.sub(r"(?i)\s*a?[.]?(?:[mo][.]?)?(?:s[.]?l|d)[.]?$", "", label.attrs.get("units", ""))  # m AOD
            if label.dtype.kind in "iuf" and np.isfinite(label.values).all() and (unit in NO_UNIT or fits(unit, "m")):
                return label.values * (1.0 if unit in NO_UNIT else conversion("", unit, "m"))
        return None

    @property
    def heading(self) -> str:
        """Of a column of `name`."""
        return (
            "Section" if self.distances is None or self.label is None else self.label.attrs.get("long_name", "Chainage")
        )

    def name(self, index: int) -> str:
        """Such as "1250 (BH03)". A section with no chainage of its own is counted from 1."""
        parts = [text(label.values[index]) for label in (self.label, self.names) if label is not None]
        first, *others = [f"no. {index + 1}"] * (self.distances is None) + [part for part in parts if part]
        return f"{first} ({', '.join(others)})" if others else first

    def place(self, index: int) -> str:
        """The same, for a sentence."""
        return f"{'section' if self.distances is None else 'chainage'} {self.name(index)}"


def text(value: object) -> str:
    """A label's or a parameter's value, with all the digits that anyone types."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, float | np.floating):
        return f"{value + 0.0:.{7 if isinstance(value, np.float32) else 10}g}"
    return str(value)
