"""Derivatives of both bounds, with no further solve.

At an optimum, the derivative of the support is that of the Lagrangian with the stresses and multipliers held. That
is plain arithmetic on the mesh, and smooth, so a central difference finds it to seven digits.
"""

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from jaxtunnel.bounds import kinematic, static
from jaxtunnel.bounds.body import Body
from jaxtunnel.bounds.bracket import Bracket
from jaxtunnel.bounds.conic import Solution
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.mesh import Mesh
from jaxtunnel.bounds.program import Program


class _InGround(Protocol):
    @property
    def ground(self) -> Ground: ...


_Body = TypeVar("_Body", bound=_InGround)


class Lagrangian(Generic[_Body]):
    """Of one program. Only its changes mean anything: they are those of the support, times the limit's sign."""

    def __init__(self, assemble: Callable[[_Body], Program], body: _Body, solution: Solution) -> None:
        self.assemble, self.solution = assemble, solution
        self.centres = solution.points.centres(body.ground, solution.stresses)
        self.members = [np.flatnonzero(solution.points.layer == layer) for layer in range(len(body.ground.tops))]
        self.touched = [
            strength.envelope.touched(self.centres[own])
            for strength, own in zip(body.ground.strengths, self.members, strict=True)
        ]

    def __call__(self, body: _Body) -> float:
        program, held = self.assemble(body), self.solution
        total = np.sum(held.multipliers[program.rows] * program.values * held.stresses.ravel()[program.columns])
        total -= held.multipliers @ (program.fixed_load + held.pressure * program.unit_load)
        total += held.flow[:, 0] @ program.points.centres(body.ground, held.stresses)
        for strength, own, touched in zip(body.ground.strengths, self.members, self.touched, strict=True):
            radii = strength.envelope.tangents(touched).at(self.centres[own])
            total -= held.on_envelope[own] @ (radii + strength.envelope.growth * program.points.below_top[own])
            total -= held.on_cutoff[own].sum() * strength.cutoff.intercept.sum()
        return float(total)


def differences(found: Bracket) -> Callable[[Body, Body], np.ndarray]:
    """A function that gives the change in the kinematic and the static bound, between two nearby bodies."""
    both = (
        Lagrangian(kinematic.program, found.body, found.flowing),
        Lagrangian(static.program, found.body, found.standing),
    )
    return lambda before, after: found.goal.limit * np.array([one(after) - one(before) for one in both])


def spreading(mesh: Mesh, held: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """A function that carries a displacement of the `held` nodes to the rest, harmonically, along one axis."""
    stiffness = np.einsum("t,tai,tbi->tab", mesh.areas, mesh.gradients, mesh.gradients)
    rows, columns = np.broadcast_arrays(mesh.triangles[:, :, None], mesh.triangles[:, None])
    matrix = sparse.csr_array((stiffness.ravel(), (rows.ravel(), columns.ravel())))[~held]
    factors = splu(matrix[:, ~held].tocsc())

    def spread(shifts: np.ndarray) -> np.ndarray:
        every = np.where(held, shifts, 0)
        every[~held] = -factors.solve(matrix @ every)
        return every

    return spread
