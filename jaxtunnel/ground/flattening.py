"""A case's ground as the flat numbers that a solve on the host takes, and `bounds.ground` reads."""

from functools import reduce

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Requirement
from jaxtunnel.ground.envelopes import HoekBrown
from jaxtunnel.ground.parameters import envelope_of


def flattened(case: Case) -> dict[str, Array]:
    numbers = {name: getattr(case, name) for name in ("surcharge", "water_table", "water_unit_weight", "drawdown")}
    top = jnp.zeros_like(case.cover)
    for index, layer in enumerate(case.layers):
        own = {"top": top, "unit_weight": layer.unit_weight, "tension_cutoff": getattr(layer, "tension_cutoff", None)}
        numbers |= {f"{index}.{name}": value for name, value in (own | _strength(layer, case.strength_factor)).items()}
        top = top if layer.thickness is None else top + layer.thickness
    return {name: value for name, value in numbers.items() if value is not None}


def _strength(layer: Case, factor: Array) -> dict[str, Array]:
    """The fields of the layer's envelope in `bounds.strength`."""
    if layer.cohesion is not None:
        line = {"cohesion": layer.cohesion, "cohesion_gradient": layer.cohesion_gradient}
        line["tan_phi"] = jnp.tan(jnp.radians(layer.friction_angle))
        return {name: value / factor for name, value in line.items()}
    envelope = envelope_of(layer).weakened(factor)
    names = ("sigma_ci", "mb", "sigma_t", "a", "factor") if isinstance(envelope, HoekBrown) else envelope._fields
    return {name: getattr(envelope, name) for name in names}


def _only_cohesion_grows(case: Case) -> Array:
    curved = [layer.cohesion_gradient == 0 for layer in case.layers if layer.cohesion is None]
    return reduce(jnp.logical_and, curved, jnp.asarray(True))


ONLY_COHESION_GROWS = Requirement(
    "cohesion_gradient must be 0 in a layer that has no cohesion parameter", _only_cohesion_grows
)
