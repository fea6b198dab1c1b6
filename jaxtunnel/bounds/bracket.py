"""Both bounds on one limit of the support, on one mesh."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds import audit, conic, kinematic, knots, static
from jaxtunnel.bounds.body import Body
from jaxtunnel.bounds.conic import Accuracy, Outcome, Solution

AUDIT_TOLERANCE = 1e-4  # of the static field's errors, as a share of the pressure plus a tenth of the stress at rest
_FEASIBILITY = 3e-6, 1e-8  # the solver's, in an ordinary solve and a careful one. The first passes most audits
_OPTIMALITY = 0.02, 0.005  # the same for its distance from the optimum, as a share of the gap that is asked for
_CHORDS = 0.1  # of that gap, which the lines that stand for a curved envelope may take
_MOST_LINES = 90_000  # over all triangles, since each line costs memory at every point
_BREAK = 1e-9  # in the velocity, as a share of the greatest: rounding error


class Limit(IntEnum):
    """Which end of the range of support. The value is the sign of the static bound less the kinematic one."""

    COLLAPSE = 1
    BLOWOUT = -1


class Goal(NamedTuple):
    limit: Limit
    gap: float
    least_pressure: float  # a gap is a share of this, where the pressure itself is less
    stress: float  # the size of the effective stress about the opening

    def of_note(self, pressure: float) -> float:
        return max(abs(pressure), self.least_pressure) if np.isfinite(pressure) else self.least_pressure


@dataclass(frozen=True)
class Bracket:
    """Where no support holds the opening, the kinematic bound is infinite and the static one means nothing."""

    goal: Goal
    body: Body
    flowing: Solution  # the kinematic solution
    standing: Solution  # the static one

    @property
    def unstable(self) -> bool:
        return self.flowing.outcome == Outcome.NO_PRESSURE

    @property
    def solved(self) -> bool:
        return self.flowing.outcome == self.standing.outcome == Outcome.SOLVED

    @property
    def gap(self) -> float:
        width = self.goal.limit * (self.standing.pressure - self.flowing.pressure)
        return width / self.goal.of_note(self.flowing.pressure) if self.solved and np.isfinite(width) else np.inf

    @property
    def stresses(self) -> np.ndarray:
        """The control points of the total σxx, σyy and σxy that stand."""
        mean, difference, shear = self.standing.stresses[: self.body.depths.size].T.reshape(3, *self.body.depths.shape)
        mean = mean + self.body.overburden
        return np.stack([mean + difference, mean - difference, shear], axis=-1)

    @property
    def velocities(self) -> np.ndarray:
        return kinematic.velocities(self.body, self.flowing)


def solve(body: Body, goal: Goal, before: Bracket | None = None, careful: bool = False) -> Bracket:
    """Both bounds as the solver gives them. A bracket from `before` sets the scales."""
    known = [one for one in (before.flowing, before.standing) if one.outcome == Outcome.SOLVED] if before else []
    ground, of_note = body.ground, goal.of_note(known[0].pressure if known else 0)
    stress, allowed = max(goal.stress, of_note), goal.gap * of_note
    accuracy = Accuracy(stress, _OPTIMALITY[careful] * allowed, _FEASIBILITY[careful], careful)
    most = _MOST_LINES // len(body.mesh.triangles)
    layers = [
        (strength, knots.choose(ground, layer, goal.least_pressure, 2 * stress, known, _CHORDS * allowed, most))
        for layer, strength in enumerate(ground.strengths)
    ]
    outside = [strength.outside(centres) for strength, centres in layers]
    flowing = conic.solve(kinematic.program(body), ground, outside, goal.limit, accuracy)
    if flowing.outcome == Outcome.NO_PRESSURE:
        return Bracket(goal, body, flowing, flowing)
    inside = [strength.inside(centres) for strength, centres in layers]
    return Bracket(goal, body, flowing, conic.solve(static.program(body), ground, inside, goal.limit, accuracy))


def audited(found: Bracket) -> Bracket | None:
    """The bracket that the fields themselves prove, or None if either is unsound.

    The kinematic bound is worked out from the flow, and the static one moves outwards by its field's worst error.
    """
    if not found.solved and not found.unstable:
        return None
    goal, body, flowing = found.goal, found.body, found.flowing
    of_note = goal.of_note(flowing.pressure)
    greatest = body.overburden.max() + of_note + goal.stress
    if not found.unstable:  # rigid ground may have any stress, so only that of ground which flows counts
        flows = flowing.on_envelope > 1e-3 * flowing.on_envelope.max()
        greatest += np.abs(flowing.stresses[:, 0] + flowing.points.confinement)[flows].max(initial=0)
    work = audit.work(body, found.velocities, 2 * greatest)
    surplus = work.loads - work.dissipation
    if not work.jump <= _BREAK:
        return None
    if found.unstable:
        return found if surplus > 2 * greatest * abs(work.intake) else None
    scale = of_note + goal.stress / 10
    error = float(np.max(audit.stress_errors(body, found.stresses, found.standing.pressure, scale)))
    pressure = surplus / work.intake if goal.limit * work.intake > 0 else np.nan
    shortfall = goal.limit * (flowing.pressure - pressure) / of_note
    standing = found.standing._replace(pressure=found.standing.pressure + goal.limit * error * scale)
    proved = replace(found, flowing=flowing._replace(pressure=float(pressure)), standing=standing)
    return proved if error <= AUDIT_TOLERANCE and shortfall <= goal.gap / 4 and proved.gap >= 0 else None
