"""Closes a bracket: refines the mesh, or enlarges it, until audited bounds are as near as was asked."""

from collections.abc import Callable

import numpy as np

from jaxtunnel.bounds.body import Body
from jaxtunnel.bounds.bracket import Bracket, Goal, audited, solve
from jaxtunnel.bounds.conic import Outcome
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.bounds.mesh import Mesh
from jaxtunnel.bounds.refinement import refined
from jaxtunnel.errors import SolveError

MOST_TRIANGLES = 6500  # which keeps a worker under 1 GB
_LEAST_GROWTH, _GROWTH, _LAST_GROWTH = 1.2, 2, 3.3  # of the number of triangles, from one mesh to the next
_ENLARGEMENTS = 1, 3, 9, 27
_FAR = 0.7  # of the box's side
_FAR_WORK = 0.02  # the share of the work that may be done past there
_MOST_FAILED_AUDITS = 3


def closed(first_mesh: Callable[[float], Mesh], ground: Ground, goal: Goal) -> Bracket:
    """`first_mesh` takes a factor by which to enlarge the box. The result may miss the gap, but is audited."""
    enlargements, failures, unproved = list(_ENLARGEMENTS), 0, list[Bracket]()
    mesh, last = first_mesh(enlargements.pop(0)), None
    while failures < _MOST_FAILED_AUDITS:
        last = solve(Body.of(mesh, ground), goal, last)
        if not last.unstable and last.gap > goal.gap:
            unproved.append(last)
        elif (proved := _proved(last)) is None:
            failures += 1
        elif proved.unstable or proved.gap <= goal.gap:
            return proved
        else:
            unproved.append(last)

        if enlargements and _flows_far(last):
            mesh = first_mesh(enlargements.pop(0))
        elif _LEAST_GROWTH * len(mesh.triangles) <= MOST_TRIANGLES:
            mesh = _finer(last)
        else:
            break
    for candidate in sorted((one for one in unproved if one.solved), key=lambda one: one.gap)[:_MOST_FAILED_AUDITS]:
        if proved := _proved(candidate):
            return proved
    if failures or any(one.solved for one in unproved):
        raise SolveError("its fields failed the audit")
    raise SolveError("no support was found that holds it, nor a proof that none does")


def _proved(found: Bracket) -> Bracket | None:
    """Audited, after a more careful solve if need be."""
    return audited(found) or audited(solve(found.body, found.goal, found, careful=True))


def _flows_far(found: Bracket) -> bool:
    """Whether the ground flows near the box's far side or base, or past them, so that a larger box would help."""
    mesh = found.body.mesh
    near = np.repeat(mesh.corners.mean(axis=1).max(axis=1) < _FAR * mesh.points.max(), found.body.depths.shape[1])
    for solution in (found.flowing, found.standing):
        work = solution.shearing if solution.outcome == Outcome.SOLVED else solution.on_envelope
        if solution.outcome == Outcome.ANY_PRESSURE or work[: len(near)][near].sum() < (1 - _FAR_WORK) * work.sum():
            return True
    return False


def _finer(found: Bracket) -> Mesh:
    """A mesh that should reach the goal, if that is within one stride. Otherwise a step on the way to it."""
    count, remainder = len(found.body.mesh.triangles), found.goal.gap / max(found.gap, found.goal.gap)
    for growth in (_LAST_GROWTH, _GROWTH):
        size = range(*(min(int(factor * count), MOST_TRIANGLES) for factor in (_LEAST_GROWTH, growth)))
        mesh, arrives = refined(found.body, found.flowing, found.standing, remainder, size)
        if arrives or size.stop == MOST_TRIANGLES:
            break
    return mesh
