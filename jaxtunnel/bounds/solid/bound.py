"""The static bound on one limit of the support, on one mesh of tetrahedra."""

from dataclasses import dataclass, replace

import numpy as np

from jaxtunnel.bounds import conic, knots
from jaxtunnel.bounds.bracket import AUDIT_TOLERANCE, Goal
from jaxtunnel.bounds.conic import Accuracy, Outcome, Solution
from jaxtunnel.bounds.program import TENSORS
from jaxtunnel.bounds.solid import audit, static
from jaxtunnel.bounds.solid.body import Body, Boundary

_FEASIBILITY = 3e-6, 1e-8  # the solver's, in an ordinary solve and a careful one
_MARGIN = 10  # times the worst error, since those in traction and in yield add up, and many faces have one
_MOST_LINES = 60_000  # over all tetrahedra, since each line costs memory at every point


@dataclass(frozen=True)
class Bound:
    """The `gap` of its goal is the share of the pressure that the solver, and a curve's chords, may each give away."""

    goal: Goal
    body: Body
    standing: Solution

    @property
    def solved(self) -> bool:
        return self.standing.outcome == Outcome.SOLVED and bool(np.isfinite(self.standing.pressure))

    @property
    def shortfall(self) -> float:
        """The pressure, signed so that less is better."""
        return self.goal.limit * self.standing.pressure if self.solved else np.inf

    @property
    def stresses(self) -> np.ndarray:
        """The control points of the total stress tensor."""
        own = self.standing.stresses.reshape(*self.body.depths.shape, -1)
        return np.multiply.outer(own[..., 0] + self.body.overburden, np.eye(3)) + np.tensordot(own[..., 1:], TENSORS, 1)

    @property
    def velocities(self) -> np.ndarray:
        return static.velocities(self.body, self.standing.multipliers)

    @property
    def far_flow(self) -> float:
        """The net volume that crosses the mesh's edge, as a share of that through the opening or the surface."""
        far, surface = (
            static.flow_through(self.body, self.standing.multipliers, kind) for kind in (Boundary.FAR, Boundary.SURFACE)
        )
        return far / max(surface, 1)

    @property
    def surface_motion(self) -> float:
        """The integral of the speed just under the surface. Sand's own surface has no stress, and may do anything."""
        mesh, (tetrahedra, sides) = self.body.mesh, self.body.sides_on(Boundary.SURFACE)
        areas = 3 * mesh.volumes[tetrahedra] * np.linalg.norm(mesh.gradients[tetrahedra, sides], axis=1)
        return float(areas @ np.linalg.norm(self.velocities[tetrahedra].mean(axis=1), axis=1))


def solve(body: Body, goal: Goal, before: Bound | None = None, careful: bool = False) -> Bound:
    """The bound as the solver gives it. One from `before` sets the scales."""
    known = [before.standing] if before and before.solved else []
    ground, of_note = body.ground, goal.of_note(known[0].pressure if known else 0)
    stress, allowed, most = max(goal.stress, of_note), goal.gap * of_note, _MOST_LINES // len(body.mesh)
    inside = [
        strength.inside(knots.choose(ground, layer, goal.least_pressure, 2 * stress, known, allowed, most))
        for layer, strength in enumerate(ground.strengths)
    ]
    accuracy = Accuracy(stress, allowed, _FEASIBILITY[careful], careful)
    return Bound(goal, body, conic.solve(static.program(body), ground, inside, goal.limit, accuracy))


def audited(found: Bound) -> Bound | None:
    """The bound moved outwards to cover its field's errors, or None if the field is unsound."""
    if not found.solved or not np.isfinite(found.stresses).all():
        return None
    goal, pressure = found.goal, found.standing.pressure
    scale = goal.of_note(pressure) + goal.stress / 10
    error = float(np.max(audit.stress_errors(found.body, found.stresses, pressure, scale)))
    standing = found.standing._replace(pressure=pressure + goal.limit * _MARGIN * error * scale)
    return replace(found, standing=standing) if error <= AUDIT_TOLERANCE else None
