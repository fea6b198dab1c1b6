"""Solves a `Program` as a conic one, with Clarabel.

Yield limits the radius R of a Mohr circle by its centre. In plane strain a stress lies within that circle if it is in a
second-order cone. In a solid, with D the stress less the centre, R·I + D and R·I − D must be positive semidefinite.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.program import PLANE, SOLID, TENSORS, Points, Program
from jaxtunnel.bounds.strength import Lines

_ROUNDING = 1e-13  # an entry this much smaller than its row is a zero, and would only fill the factors
_MOST_ITERATIONS = 100  # a solve takes 10 to 40


class _Circle(NamedTuple):
    """The rows of a point's cones, as multiples of its radius and of its stress less the centre."""

    radius: np.ndarray
    rest: np.ndarray
    cones: list[Any]
    method: str  # that factorises fastest
    nil: float  # stands for a zero. A solid's factors fill up to four times as much unless every point has one pattern


_IDENTITY = np.trace(TENSORS, axis1=1, axis2=2)
_CIRCLES = {
    PLANE: _Circle(np.eye(3)[0], np.eye(3)[:, 1:], [clarabel.SecondOrderConeT(3)], "qdldl", 0),
    SOLID: _Circle(
        np.tile(_IDENTITY, 2), np.vstack([np.eye(6), -np.eye(6)]), [clarabel.PSDTriangleConeT(3)] * 2, "faer", 1e-20
    ),
}


class Accuracy(NamedTuple):
    stress: float  # the size of the stresses. Unless it is divided out, the solver stalls
    pressure: float  # the distance from the optimum at which to stop
    feasibility: float  # as a share of the stresses
    careful: bool = False  # whether to balance the matrix and refine each step, which takes half as long again


class Outcome(Enum):
    SOLVED = auto()  # or so the solver says: only an audit can tell
    NO_PRESSURE = auto()  # none is in equilibrium. The multipliers are a flow on which the support does no work
    ANY_PRESSURE = auto()  # there is no limit, since the mesh has no mechanism


class Solution(NamedTuple):
    """Multipliers are scaled to a unit of work by the support, so their work with a stress is a pressure."""

    outcome: Outcome
    pressure: float
    points: Points
    stresses: np.ndarray  # (point, number)
    multipliers: np.ndarray  # of the rows: velocities, or their integrals
    flow: np.ndarray  # likewise: the plastic strain rate times a volume, with compression positive
    on_envelope: np.ndarray  # the pressure gained for each unit of a point's strength
    on_cutoff: np.ndarray  # and of its tension cut-off

    @property
    def shearing(self) -> np.ndarray:
        """The work of the shear stress at each point."""
        if self.stresses.shape[1] == SOLID:
            return np.abs(np.sum(self.flow[:, 1:] * self.stresses[:, 1:], axis=1))
        return (self.on_envelope + self.on_cutoff) * np.hypot(self.stresses[:, 1], self.stresses[:, 2])


class _Yield(NamedTuple):
    """right − matrix·x lies in the cones: first a row ≥ 0 for each line, and then a circle for each point."""

    matrix: sparse.csr_array
    right: np.ndarray
    scales: np.ndarray  # that the rows were divided by
    cutoff_rows: np.ndarray  # of each point, or −1


def solve(program: Program, ground: Ground, lines: Sequence[Lines], sense: int, accuracy: Accuracy) -> Solution:
    """The least support (`sense` 1) or the greatest (−1), with each layer's envelope given by its `lines`.

    The unknowns are the stresses, the support, and a radius at each point that has more than one line.
    """
    count, loads = len(program.points.layer), len(program.unit_load)
    circle, support = _CIRCLES[program.width], program.width * count
    limits, in_cones = _yield(program, ground, lines, accuracy.stress), count * len(circle.radius)
    size = limits.matrix.shape[1]
    values = np.where(program.values == 0, circle.nil, program.values)
    balance = sparse.csr_array((values, (program.rows, program.columns)), (loads, support))
    norms = np.sqrt(balance.power(2).sum(axis=1))
    blank = sparse.csr_array((loads, size - support - 1))
    equations = sparse.diags_array(1 / norms) @ sparse.hstack([balance, -program.unit_load[:, None], blank], "csr")
    equations.data[abs(equations.data) < _ROUNDING] = circle.nil
    matrix = sparse.vstack([equations, limits.matrix], "csr").tocsc()
    matrix.eliminate_zeros()
    right = np.append(program.fixed_load / norms, limits.right) / accuracy.stress
    cones = [clarabel.ZeroConeT(loads), clarabel.NonnegativeConeT(len(limits.right) - in_cones)]
    cones += circle.cones * count
    cost = np.zeros(size)
    cost[support] = sense * count  # so that each point's multiplier is about 1
    settings = _settings(accuracy, count, circle.method)
    found = clarabel.DefaultSolver(sparse.csc_array((size, size)), cost, matrix, right, cones, settings).solve()

    status = clarabel.SolverStatus
    outcome, unknowns = Outcome.SOLVED, np.array(found.x) * accuracy.stress
    if found.status in (status.PrimalInfeasible, status.AlmostPrimalInfeasible):
        outcome, unknowns[support] = Outcome.NO_PRESSURE, sense * np.inf
    elif found.status in (status.DualInfeasible, status.AlmostDualInfeasible):
        outcome, unknowns[support] = Outcome.ANY_PRESSURE, -sense * np.inf
    multipliers, on_yield = np.split(np.array(found.z) / np.append(norms, limits.scales) / count, [loads])
    on_cutoff = np.append(on_yield, 0)[limits.cutoff_rows]
    return Solution(
        outcome,
        float(unknowns[support]),
        program.points,
        unknowns[:support].reshape(count, -1),
        multipliers,
        -(balance.T @ multipliers).reshape(count, -1),
        on_yield[-in_cones:].reshape(count, -1) @ circle.radius - on_cutoff,
        on_cutoff,
    )


def _yield(program: Program, ground: Ground, lines: Sequence[Lines], stress: float) -> _Yield:
    points, width, circle = program.points, program.width, _CIRCLES[program.width]
    count = len(points.layer)
    limits = [own.joined(strength.cutoff) for own, strength in zip(lines, ground.strengths, strict=True)]
    has_radius = np.array([len(limit.slope) > 1 for limit in limits])[points.layer]
    radius, at_rest = width * count + np.cumsum(has_radius), points.centres(ground, np.zeros((count, width)))
    slopes, radii, least_room = np.ones(count), np.zeros(count), np.zeros(count)
    rows, columns, values, right = [], [], [], []
    cutoff_rows, used = np.full(count, -1), 0
    for layer, (limit, strength) in enumerate(zip(limits, ground.strengths, strict=True)):
        own = np.flatnonzero(points.layer == layer)
        room = limit.at(at_rest[own, None])
        room[:, 0] += strength.envelope.growth * points.below_top[own]
        least_room[own] = room.min(axis=1)
        if len(limit.slope) == 1:
            radii[own], slopes[own] = room[:, 0], max(limit.slope[0], circle.nil)
            continue
        new = used + np.arange(room.size).reshape(room.shape)
        used += room.size
        cutoff_rows[own] = new[:, -1] if len(strength.cutoff.slope) else -1
        rows += [new.ravel()] * 2
        columns += [np.repeat(column, room.shape[1]) for column in (radius[own], width * own)]
        values += [np.ones(room.size), -np.tile(limit.slope, len(own))]
        right.append(room.ravel())
    every, pattern = np.arange(width * count).reshape(count, width), np.column_stack([circle.radius, circle.rest])
    cone_row, number = np.nonzero(pattern)
    rows.append((used + len(pattern) * np.arange(count)[:, None] + cone_row).ravel())
    columns.append(np.column_stack([np.where(has_radius, radius, every[:, 0]), every[:, 1:]])[:, number].ravel())
    values.append(-(np.where(number == 0, slopes[:, None], 1) * pattern[cone_row, number]).ravel())
    # Deep or strong ground has room to spare, which would swamp the solver's measure of its residuals.
    scales = np.maximum(np.concatenate([*right, np.repeat(least_room, len(pattern))]) / stress, 1)
    row = np.concatenate(rows)
    entries = np.concatenate(values) / scales[row], (row, np.concatenate(columns))
    matrix = sparse.csr_array(entries, (len(scales), radius[-1] + 1))
    return _Yield(
        matrix, np.concatenate([*right, np.outer(radii, circle.radius).ravel()]) / scales, scales, cutoff_rows
    )


def _settings(accuracy: Accuracy, weight: float, method: str) -> clarabel.DefaultSettings:
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.presolve_enable = settings.chordal_decomposition_enable = False
    settings.direct_solve_method, settings.max_threads, settings.max_iter = method, 1, _MOST_ITERATIONS
    settings.tol_gap_abs, settings.tol_gap_rel = weight * accuracy.pressure / accuracy.stress, 0
    settings.tol_feas = accuracy.feasibility
    # Tractions are stated twice where two straight lines cross, and sand at the surface sits at its cone's apex.
    settings.static_regularization_constant = 1e-7
    settings.equilibrate_enable = settings.iterative_refinement_enable = accuracy.careful
    return settings
