"""Moves a mesh with the opening and the levels, for derivatives in lengths."""

from collections.abc import Callable
from dataclasses import astuple
from functools import cached_property

import numpy as np

from jaxtunnel.bounds.body import Body, Boundary
from jaxtunnel.bounds.derivatives import spreading
from jaxtunnel.bounds.ground import Ground
from jaxtunnel.mechanisms.section.opening import Opening
from jaxtunnel.mechanisms.section.site import Site


class Morphing:
    """A node on the opening follows the opening, one on a level follows the level, and the rest follow those."""

    def __init__(self, body: Body, site: Site, gap: float) -> None:
        self.body, self.given, self.site = body, site, site.rounded()
        self.outline = self.site.outline(gap)
        points = body.mesh.points
        self.on_opening = np.isin(np.arange(len(points)), body.mesh.edges.nodes[body.edges_on(Boundary.OPENING)])
        # Where levels coincide, the edges are the lowest interface's. The water table needs no edges to move along.
        levels = self.site.ground.levels
        self.level_of = np.full(len(points), -1)
        for level in np.roll(np.arange(len(levels)), 1):
            self.level_of[(points[:, 1] == levels[level]) & (levels[level] > 0)] = level

    def bodies(self, behind: Site, ahead: Site) -> tuple[Body, Body]:
        """The body in two sites that differ by the same small step from its own."""
        shifts = self._shifts(ahead)
        points = self.body.mesh.points
        return self.body.changed(points - shifts, self._ground(behind)), self.body.changed(
            points + shifts, self._ground(ahead)
        )

    def _ground(self, site: Site) -> Ground:
        """The site's ground, with its levels rounded as the mesh's were."""
        meshed = self.site.ground
        return site.ground.with_levels(meshed.levels + site.ground.shifts_from(self.given.ground), meshed.present)

    def _shifts(self, site: Site) -> np.ndarray:
        points, level_shifts = self.body.mesh.points, site.ground.shifts_from(self.given.ground)
        growth = np.subtract(astuple(site.opening), astuple(self.given.opening))
        shifts = np.zeros_like(points)
        if not growth.any() and not level_shifts.any():
            return shifts
        shifts[:, 1] = np.append(level_shifts, 0)[self.level_of]
        before, after = self.site.opening, Opening(*(astuple(self.site.opening) + growth))
        places, vertices = self.outline
        moves = after.at(places) - before.at(places)
        for vertex in np.flatnonzero((self.level_of[: len(places)] >= 0) & before.crosses(vertices[:, 1])):
            depth = vertices[vertex, 1]  # it slides along the outline, to stay on its level
            slid = after.at(np.array(after.place_at(depth + shifts[vertex, 1])))
            moves[vertex] = slid - before.at(np.array(before.place_at(depth)))
        shifts[self.on_opening] = self._between_vertices @ moves
        return np.stack([spread(part) for spread, part in zip(self._spreadings, shifts.T, strict=True)], axis=1)

    @cached_property
    def _between_vertices(self) -> np.ndarray:
        """The weights of the polygon's vertices in each node on the opening."""
        vertices = self.outline.vertices
        side, along, _ = self.outline.nearest(self.body.mesh.points[self.on_opening])
        return np.maximum(1 - np.abs((side + along)[:, None] - np.arange(len(vertices))), 0)

    @cached_property
    def _spreadings(self) -> list[Callable[[np.ndarray], np.ndarray]]:
        x, y = self.body.mesh.points.T
        held = (x == 0) | (x == x.max()), (self.level_of >= 0) | (y == 0) | (y == y.max())
        return [spreading(self.body.mesh, part | self.on_opening) for part in held]
