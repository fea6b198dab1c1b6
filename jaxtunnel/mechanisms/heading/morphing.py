"""Moves a mesh with the tunnel and the levels, for derivatives in lengths."""

from dataclasses import replace

import numpy as np

from jaxtunnel.bounds.solid.body import Body
from jaxtunnel.mechanisms.heading.site import ON, Site


def morphed(body: Body, given: Site, stepped: Site) -> Body:
    """The body of the `given` site, in one that differs from it by a small step.

    A node on a level follows the level, one on the tunnel follows the tunnel, and the rest follow those by their depth.
    """
    site = given.rounded()
    before, growth = site.tunnel, stepped.tunnel.unlined_length - given.tunnel.unlined_length
    after = replace(stepped.tunnel, unlined_length=before.unlined_length + growth)
    level_shifts = stepped.ground.shifts_from(given.ground)
    ground = stepped.ground.with_levels(site.ground.levels + level_shifts, site.ground.present)
    body = replace(body, ground=ground, loads=replace(stepped, tunnel=after, ground=ground).loads)
    if after == before and not level_shifts.any():
        return body

    x, y, z = body.mesh.points.T
    scale = after.radius / before.radius
    with_tunnel = after.axis + scale * (y - before.axis) - y
    # Where levels coincide, the faces are the lowest interface's.
    knots = dict(zip(before.corner_depths, after.corner_depths - before.corner_depths, strict=True))
    levels = list(zip(site.ground.levels, level_shifts, strict=True))
    knots |= {depth: shift for depth, shift in [levels[-1], *levels[:-1]] if depth in site.levels} | {0.0: 0.0}
    down = np.interp(y, sorted(knots), [knots[depth] for depth in sorted(knots)])

    on_wall = (np.abs(before.gauge(body.mesh.points) - 1) < ON) & (z <= 0)
    on_corner = on_wall & (np.abs(y[:, None] - before.corner_depths).min(axis=1) < ON * before.radius)
    new_y = y + np.where(on_corner, with_tunnel, down)
    new_x = np.where(on_wall & ~on_corner, after.half_width(new_y), scale * x)
    unlined = np.clip(z, -before.unlined_length, 0)
    new_z = scale * (z - unlined) + unlined * (before.unlined_length and after.unlined_length / before.unlined_length)
    return replace(body, mesh=body.mesh.moved(np.stack([new_x, new_y, new_z], axis=1)))
