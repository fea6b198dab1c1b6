"""Yield in plane strain, as straight lines R ≤ a + b·m that limit a Mohr circle's radius R by its centre m.

The tangent τ = c + σ·tan φ is the line R ≤ c·cos φ + m·sin φ. A curved envelope is all of its tangents at once, so
a few of them lie outside it, for the kinematic side, and chords between its points lie inside, for the static side.
The centre is measured from the envelope's own origin, `sigma_t` below zero.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

_LEAST_STRESS = 1e-9  # kPa: a circle's centre is taken to be at least this far from the envelope's tip
_TABULATED = np.linspace(np.log(_LEAST_STRESS), np.log(1e9), 1400)  # between which the radius is good to 3e-5
_SEARCH_RANGE = 12.0  # in the logarithm of stress, either side of a circle's centre, for the tangent that touches it
_SEARCH_POINTS = 25
_SEARCH_ROUNDS = 4  # each is twelve times as fine, so the radius is found to 1e-8


class Lines(NamedTuple):
    intercept: np.ndarray
    slope: np.ndarray

    def at(self, centres: np.ndarray) -> np.ndarray:
        return self.intercept + self.slope * centres

    def joined(self, other: "Lines") -> "Lines":
        return Lines(np.append(self.intercept, other.intercept), np.append(self.slope, other.slope))


@dataclass(frozen=True)
class Straight:
    """τ = c + σ·tan φ. The friction may be nil, and the cohesion may grow with depth."""

    cohesion: float
    tan_phi: float
    cohesion_gradient: float
    sigma_t = 0.0
    is_straight = True

    @property
    def growth(self) -> float:
        """Of the radius, for each metre below the layer's top."""
        return self.cohesion_gradient / np.hypot(1, self.tan_phi)

    def tangents(self, stress: np.ndarray) -> Lines:
        cos_phi = np.full_like(stress, 1 / np.hypot(1, self.tan_phi))
        return Lines(self.cohesion * cos_phi, self.tan_phi * cos_phi)

    def touched(self, centres: np.ndarray) -> np.ndarray:
        return centres


class _Curved(ABC):
    growth = 0.0

    @abstractmethod
    def point(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """σ + σt, τ and tan φ at a point of the envelope, whose σ + σt is of the order of `stress`."""

    def tangents(self, stress: np.ndarray) -> Lines:
        excess, shear, tan_phi = self.point(stress)
        cos_phi = 1 / np.hypot(1, tan_phi)
        return Lines((shear - excess * tan_phi) * cos_phi, tan_phi * cos_phi)

    def touched(self, centres: np.ndarray) -> np.ndarray:
        """The `stress` of the tangent that limits the circle about each centre."""
        best, reach = np.log(np.maximum(centres, _LEAST_STRESS))[..., None], _SEARCH_RANGE
        for _ in range(_SEARCH_ROUNDS):
            tried = best + np.linspace(-reach, reach, _SEARCH_POINTS)
            least = np.argmin(self.tangents(np.exp(tried)).at(centres[..., None]), axis=-1, keepdims=True)
            best, reach = np.take_along_axis(tried, least, -1), 2 * reach / (_SEARCH_POINTS - 1)
        return np.exp(best[..., 0])


@dataclass(frozen=True)
class PowerLaw(_Curved):
    """τ = κ·(σ + σt)^B"""

    kappa: float
    B: float
    sigma_t: float

    @property
    def is_straight(self) -> bool:
        return self.B == 1

    def point(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        shear = self.kappa * stress**self.B
        return stress, shear, self.B * shear / stress

    def touched(self, centres: np.ndarray) -> np.ndarray:
        if self.is_straight:  # every tangent is the same line, so no search could tell
            return np.maximum(centres, _LEAST_STRESS) / (1 + self.kappa**2)
        return super().touched(centres)


@dataclass(frozen=True)
class HoekBrown(_Curved):
    """The Mohr envelope of σ1 − σ3 = σci·(mb·(σ3 + σt)/σci)^a, with τ divided by `factor` (Hoek et al., 2002)."""

    sigma_ci: float
    mb: float
    sigma_t: float
    a: float
    factor: float
    is_straight = False

    def point(self, stress: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Balmer's relations, on the circle whose σ3 + σt is `stress`."""
        difference = self.sigma_ci * (self.mb * stress / self.sigma_ci) ** self.a
        ratio = 1 + self.a * difference / stress  # dσ1/dσ3
        root = np.sqrt(ratio)
        shear, tan_phi = difference * root / (1 + ratio), (ratio - 1) / (2 * root)
        return stress + difference / (1 + ratio), shear / self.factor, tan_phi / self.factor


Envelope = Straight | PowerLaw | HoekBrown


@dataclass(frozen=True)
class Strength:
    """An envelope, and a cap on the effective tension, which is infinite where there is none."""

    envelope: Envelope
    tension_cutoff: float

    @cached_property
    def cutoff(self) -> Lines:
        """The line of the cap, or no line."""
        intercept = np.array([self.tension_cutoff - self.envelope.sigma_t])
        return Lines(intercept[np.isfinite(intercept)], np.ones(1)[np.isfinite(intercept)])

    def tangents(self, centres: np.ndarray) -> Lines:
        """The envelope's line that limits the circle about each centre."""
        return self.envelope.tangents(self.envelope.touched(centres))

    def outside(self, knots: np.ndarray) -> Lines:
        """Lines that admit every stress that the envelope does, and touch it at these centres."""
        if self.envelope.is_straight:
            return self.tangents(np.ones(1))
        return Lines(np.zeros(1), np.ones(1)).joined(self.tangents(knots))

    def inside(self, knots: np.ndarray) -> Lines:
        """Lines that admit no stress that the envelope does not: its chords, and no gain past the last knot."""
        if self.envelope.is_straight:
            return self.outside(knots)
        centres, radii = np.append(0, knots), np.append(0, np.minimum(self.tangents(knots).at(knots), knots))
        slopes = np.append(np.diff(radii) / np.diff(centres), 0)
        return Lines(radii - slopes * centres, slopes)

    def radius(self, centres: np.ndarray, below_top: np.ndarray) -> np.ndarray:
        """Of the largest circle about each centre, by the true envelope and the cap. Negative past the tip."""
        if self.envelope.is_straight:
            radius = self._line.at(centres) + self.envelope.growth * below_top
        else:
            logarithms = np.log(np.maximum(centres, _LEAST_STRESS))
            radius = np.minimum(np.exp(np.interp(logarithms, _TABULATED, self._table)), centres)
        return np.minimum(radius, centres + self.tension_cutoff - self.envelope.sigma_t)

    def tip(self, below_top: np.ndarray) -> np.ndarray:
        """The least centre that has a circle. It is minus infinity for clay with no cut-off."""
        tip = np.zeros_like(below_top)
        if self.envelope.is_straight:
            slope = self._line.slope.item()
            tip = -(self._line.intercept + self.envelope.growth * below_top) / slope if slope else tip - np.inf
        return np.maximum(tip, self.envelope.sigma_t - self.tension_cutoff)

    @cached_property
    def _line(self) -> Lines:
        return self.tangents(np.ones(1))

    @cached_property
    def _table(self) -> np.ndarray:
        return np.log(self.tangents(np.exp(_TABULATED)).at(np.exp(_TABULATED)))
