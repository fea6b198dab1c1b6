"""Any envelope as a cohesion and a friction angle, for a method that knows no other strength."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.envelopes import PowerLaw
from jaxtunnel.ground.parameters import envelope_of

_SHORTEST_CHORD = 0.1  # kPa, for ground that bears no stress


class Line(NamedTuple):
    """τ = cohesion + σ·tan_phi"""

    cohesion: Array
    tan_phi: Array


def chords(case: Case, greatest_stress: Array) -> tuple[Line, Array]:
    """Each layer's chord from σ = 0 to `greatest_stress`, over `strength_factor`, and whether its envelope is curved.

    An envelope is concave, so between those stresses the chord never overstates it. A straight one is its own chord.
    """
    alike: dict[frozenset[str], list[int]] = {}  # layers that are described alike are compiled once
    for index, layer in enumerate(case.layers):
        given = frozenset(name for name, value in layer.values.items() if value is not None)
        alike.setdefault(given - {"thickness"}, []).append(index)
    stress, found = jnp.maximum(greatest_stress, _SHORTEST_CHORD), []
    for names, indices in alike.items():
        stacked = {name: jnp.stack([case.layers[index].values[name] for index in indices]) for name in names}
        found.append(jax.vmap(_chord, (0, None))(Case(stacked), stress))
    order = [index for indices in alike.values() for index in indices]
    back = jnp.array([order.index(index) for index in range(len(order))])
    line, curved = jax.tree.map(lambda *parts: jnp.concatenate(parts)[back], *found)
    return Line(line.cohesion / case.strength_factor, line.tan_phi / case.strength_factor), curved


def _chord(layer: Case, stress: Array) -> tuple[Line, Array]:
    if "cohesion" in layer.values:
        return Line(layer.cohesion, jnp.tan(jnp.radians(layer.friction_angle))), jnp.asarray(False)
    envelope = envelope_of(layer)
    if isinstance(envelope, PowerLaw):
        low, high, curved = envelope.shear(envelope.sigma_t), envelope.shear(envelope.sigma_t + stress), envelope.B < 1
    else:
        low, high = jax.vmap(envelope.tangent)(envelope.sigma_t + jnp.stack([0 * stress, stress])).shear
        curved = jnp.asarray(True)
    return Line(low, (high - low) / stress), curved
