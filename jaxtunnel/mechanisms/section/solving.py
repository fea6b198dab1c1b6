"""One limit of one case, on the host: its bracket, what the ground does, and the derivatives."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from jaxtunnel.bounds import derivatives
from jaxtunnel.bounds.bernstein import along_sides
from jaxtunnel.bounds.body import Boundary
from jaxtunnel.bounds.bracket import Bracket, Limit
from jaxtunnel.bounds.closing import closed
from jaxtunnel.bounds.ground import Numbers
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.pool import Answer
from jaxtunnel.mechanisms.section.meshing import first_mesh
from jaxtunnel.mechanisms.section.morphing import Morphing
from jaxtunnel.mechanisms.section.site import Site

OUTPUTS = ("kinematic", "static", "gap", "regime")
_STEP = 1e-6  # of a number's size
_MOVES = 0.01  # of the speed at which the ground enters the opening: a surface that moves less is at rest


def bracketed(numbers: Numbers, limit: Limit) -> Bracket:
    site, gap = Site.of(numbers).rounded(), numbers["target_gap"]
    return closed(partial(first_mesh, site, site.outline(gap)), site.ground, site.goal(limit, gap))


def solve(numbers: Numbers, by: Sequence[str], limit: Limit) -> Answer:
    """The OUTPUTS, and their derivatives in the numbers named in `by`."""
    found, slopes = bracketed(numbers, limit), np.zeros((len(OUTPUTS), len(by)))
    if found.unstable:
        return np.array([np.nan, np.nan, np.nan, Regime.UNSTABLE]), slopes
    if by:
        slopes[:3] = _slopes(found, numbers, by)
    return np.array([found.flowing.pressure, found.standing.pressure, found.gap, _regime(found, numbers)]), slopes


def _regime(found: Bracket, numbers: Numbers) -> Regime:
    if found.standing.pressure <= 0:
        return Regime.STABLE
    surface = found.velocities[:, along_sides(found.body.degree + 1)][found.body.sides_on(Boundary.SURFACE)]
    speed = 1 / (numbers["span"] / 2)  # since the flow is scaled to a unit of area into the opening
    return Regime.SHALLOW if np.abs(surface).max() > _MOVES * speed else Regime.DEEP


def _slopes(found: Bracket, numbers: Numbers, by: Sequence[str]) -> np.ndarray:
    site = Site.of(numbers)
    morphing, difference = Morphing(found.body, site, numbers["target_gap"]), derivatives.differences(found)
    pressure, slopes = found.flowing.pressure, []
    for name in by:
        step = _STEP * site.size_of(name, numbers[name])
        behind, ahead = (Site.of({**numbers, name: numbers[name] + sign * step}) for sign in (-1, 1))
        kinematic, static = difference(*morphing.bodies(behind, ahead)) / (2 * step)
        of_note = np.sign(pressure) * kinematic
        if abs(pressure) < found.goal.least_pressure:
            of_note = (ahead.least_pressure - behind.least_pressure) / (2 * step)
        gap = (found.goal.limit * (static - kinematic) - found.gap * of_note) / found.goal.of_note(pressure)
        slopes.append((kinematic, static, gap))
    return np.transpose(slopes)
