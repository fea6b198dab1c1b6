"""Which first mesh suits the ground. The shapes were found by trial, in dry sand and in uniform clay."""

import numpy as np

from jaxtunnel.bounds.bracket import Limit
from jaxtunnel.mechanisms.heading.meshing import Plan
from jaxtunnel.mechanisms.heading.site import Site

# Frictional ground yields close to the face, where the polygon's own error counts. Clay yields far and wide.
_CLOSE = Plan(12, 0.6, 1.0, (65, 105, 150, 210, 270), (), 4)
_WIDE = Plan(8, 1.5, 2.4, (80, 115, 155, 205, 240, 270), (), 4)
_LEAST_CLOSE_FRICTION = 15  # degrees
# The mesh's reach, in radii.
_LEAST_REACH, _REACH_BY_COT_PHI = 3.0, 1.75
_WIDE_REACH, _REACH_BY_DEPTH = (7.0, 40.0), 3.0  # its range, and its ratio to the depth of the axis
_RING_RATIO = 5.5  # the most from one to the next


def plans(site: Site, limit: Limit, enlarged: float) -> list[Plan]:
    """A sketch of about 120 tetrahedra, and then the first mesh proper, with any leaner one that may replace it."""
    tunnel, friction = site.tunnel, _least_friction(site)
    shape, reach = _WIDE, float(np.clip(_REACH_BY_DEPTH * tunnel.axis / tunnel.radius, *_WIDE_REACH))
    if limit == Limit.COLLAPSE and friction > np.radians(_LEAST_CLOSE_FRICTION):
        unlined = 1 + min(tunnel.unlined_length / tunnel.diameter, 1)  # a long roof arches higher than a face
        shape, reach = _CLOSE, min(unlined * max(_REACH_BY_COT_PHI / np.tan(friction), _LEAST_REACH), reach)
    count = int(np.ceil(np.log(enlarged * reach / shape.fan) / np.log(_RING_RATIO)))
    shape = shape._replace(rings=np.geomspace(shape.fan, enlarged * reach, count + 1)[1:].tolist())
    sketch = shape._replace(sides=6, bearings=(100, 155, 215, 270), arcs=3)
    return [sketch, shape, *(shape._replace(sides=sides) for sides in (8, 6) if sides < shape.sides)]


def _least_friction(site: Site) -> float:
    """Of the layers in the face and for a radius above it, at the low stress of a failing face."""
    tunnel, ground = site.tunnel, site.ground
    first, last = ground.layer_at(np.array([max(tunnel.cover - tunnel.radius, 0), tunnel.axis + 0.99 * tunnel.radius]))
    stress = np.array([2 * site.goal(Limit.COLLAPSE).least_pressure])
    slopes = [
        ground.strengths[layer].tangents(stress).slope.item() for layer in ground.present if first <= layer <= last
    ]
    return float(np.arcsin(min(slopes)))
