"""One limit of one case, on the host: a ladder of meshes, the best bound among them, and its derivatives.

The ladder does not depend on the budget, which only says how far up it to go. So more elements are never worse.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from jaxtunnel.bounds.bracket import Limit
from jaxtunnel.bounds.derivatives import Lagrangian
from jaxtunnel.bounds.ground import Numbers
from jaxtunnel.bounds.solid import audit, bound, static
from jaxtunnel.bounds.solid.bound import Bound
from jaxtunnel.bounds.solid.mesh import Mesh
from jaxtunnel.bounds.solid.refinement import refined
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.pool import Answer
from jaxtunnel.errors import SolveError
from jaxtunnel.mechanisms.heading.meshing import Plan, first_mesh
from jaxtunnel.mechanisms.heading.morphing import morphed
from jaxtunnel.mechanisms.heading.planning import plans
from jaxtunnel.mechanisms.heading.site import Site

OUTPUTS = ("pressure", "regime", "over_budget", "cramped")
_RUNGS = 125, 175  # tetrahedra, and on by doubling: 250, 350, 500, 700 and so forth
_LEAST_GROWTH = 1.15
_LARGEST_FIRST = 600  # tetrahedra: a first mesh that the layers cut into more leaves too few to refine with
_ENLARGEMENTS = 2.5, 6.0
_WORTH_ENLARGING = 0.01  # of the pressure
# Flows, as shares of that through the opening. On a coarse mesh a tenth may leak through ground that is at rest.
_FLOWS_FAR, _CRAMPED, _SURFACE_MOVES = 0.25, 0.5, 0.2
_STEP = 1e-6  # of a number's size
_SHORT_UNLINED = 0.05  # diameters


class _Rung(NamedTuple):
    site: Site  # as given, with its mesh's polygon
    found: Bound  # as the solver gave it
    proved: Bound | None


def best(numbers: Numbers, limit: Limit) -> tuple[Site, Bound]:
    """The best audited bound within the budget. The first mesh is solved whatever its size."""
    rungs = list(_ladder(numbers, limit))
    proved = [(site, one) for site, _, one in rungs if one]
    if proved:
        return min(proved, key=lambda pair: pair[1].shortfall)
    if any(rung.found.solved for rung in rungs):
        raise SolveError("its field failed the audit")
    raise SolveError("no pressure was found that holds it. There may be none, or it may take more elements")


def _ladder(numbers: Numbers, limit: Limit) -> Iterator[_Rung]:
    budget, rough = numbers["elements"], Site.of(numbers, 6).rounded()

    def meshed(plan: Plan) -> tuple[Site, Mesh]:
        site = Site.of(numbers, plan.sides)
        return site, first_mesh(site.rounded(), plan)

    sketch, *proper = plans(rough, limit, 1)
    yield (last := _climbed(*meshed(sketch), limit, None))
    for factor in _ENLARGEMENTS:
        if last.found.solved and last.found.far_flow < _FLOWS_FAR:
            break
        sketch, *larger = plans(rough, limit, factor)
        site, mesh = meshed(sketch)
        if len(mesh) > budget:
            return
        yield (tried := _climbed(site, mesh, limit, last.found))
        gain = _WORTH_ENLARGING * tried.found.goal.of_note(tried.found.standing.pressure)
        if not tried.found.shortfall < last.found.shortfall - gain:
            break
        last, proper = tried, larger

    for site, mesh in map(meshed, proper):
        if len(mesh) <= _LARGEST_FIRST:
            if len(mesh) > budget:
                return
            yield (last := _climbed(site, mesh, limit, last.found))
            break
    for size in (rung * 2**doublings for doublings in count() for rung in _RUNGS):
        if size > budget:
            return
        if size >= _LEAST_GROWTH * len(last.found.body.mesh):
            yield (last := _climbed(last.site, refined(last.found, size), limit, last.found))


def _climbed(site: Site, mesh: Mesh, limit: Limit, before: Bound | None) -> _Rung:
    """Solved and audited, with more care if need be."""
    rounded = site.rounded()
    body, goal = rounded.body(mesh), rounded.goal(limit)
    if not audit.free_field_stands(body):
        raise SolveError("the level ground itself was not proved to stand under this kh")
    found = bound.solve(body, goal, before)
    proved = bound.audited(found)
    if found.solved and not proved:
        proved = bound.audited(bound.solve(body, goal, before, careful=True))
    return _Rung(site, found, proved)


def solve(numbers: Numbers, by: Sequence[str], limit: Limit) -> Answer:
    """The OUTPUTS, and their derivatives in the numbers named in `by`."""
    (site, found), slopes = best(numbers, limit), np.zeros((len(OUTPUTS), len(by)))
    if by:
        slopes[0] = _slopes(site, found, numbers, by)
    regime = Regime.SHALLOW if found.surface_motion > _SURFACE_MOVES else Regime.DEEP
    pressure, marks = found.standing.pressure, (len(found.body.mesh) > numbers["elements"], found.far_flow > _CRAMPED)
    return np.array([pressure, regime if pressure > 0 else Regime.STABLE, *marks], float), slopes


def _slopes(site: Site, found: Bound, numbers: Numbers, by: Sequence[str]) -> list[float]:
    lagrangian, limit, diameter = (
        Lagrangian(static.program, found.body, found.standing),
        found.goal.limit,
        numbers["diameter"],
    )

    def slope(name: str) -> float:
        if name == "unlined_length" and not numbers[name]:  # the mesh has no such length to stretch
            return float(solve({**numbers, name: _SHORT_UNLINED * diameter}, [name], limit)[1][0, 0])
        is_length = name.endswith(".top") or name in ("diameter", "cover", "unlined_length", "water_table")
        step = _STEP * (0.01 * diameter if is_length else max(abs(numbers[name]), 0.1))
        behind, ahead = (
            lagrangian(morphed(found.body, site, Site.of({**numbers, name: numbers[name] + change}, site.tunnel.sides)))
            for change in (-step, step)
        )
        return limit * (ahead - behind) / (2 * step)

    return [slope(name) for name in by]
