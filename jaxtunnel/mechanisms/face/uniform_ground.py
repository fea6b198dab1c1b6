"""The face in dry, uniform ground, where the block covers the whole face and depends on three numbers at most."""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.ground.parameters import envelope_of
from jaxtunnel.mechanisms.face import search
from jaxtunnel.mechanisms.face.block import Ground, Mechanism, Size, Surface, Verdict, centre
from jaxtunnel.mechanisms.face.free import Free
from jaxtunnel.mechanisms.face.rays import Fan
from jaxtunnel.numerics.roots import select

_STRAIGHTEST = 0.98  # the B beyond which a free shape cannot compete
_MOST_CURVED = 0.7  # the B below which the linear block cannot: it first wins near 0.82


class _Scaled(NamedTuple):
    numbers: Array  # of the ground, in units of γD
    stress: Array  # γD
    sigma_t: Array


class _Best(NamedTuple):
    value: Array  # the pressure plus σt, in γD
    place: Array  # the centre's two variables
    converged: Array
    description: Any


def _mechanisms(case: Case) -> list[Mechanism]:
    """The families of blocks that compete. A polynomial shape falls short as a power law straightens."""
    if case.layers[0].friction_angle is not None:
        return [Fan(0)]
    if case.mechanism != "free":
        return [Fan(2 if case.mechanism == "linear" else 1)]
    return [Free()] if case.layers[0].gsi is not None else [Free(), Fan(2)]


def _competes(mechanism: Mechanism, B: Array) -> Array:
    return B < _STRAIGHTEST if isinstance(mechanism, Free) else B > _MOST_CURVED


def _scaled(case: Case) -> _Scaled:
    (layer,) = case.layers
    ground, stress = envelope_of(layer).weakened(case.strength_factor), layer.unit_weight * case.diameter
    return _Scaled(search.numbers_of(ground, stress, layer.friction_angle is not None), stress, ground.sigma_t)


def _best(case: Case, describe: Callable[[Mechanism, Array, Ground], Any]) -> _Best:
    numbers, mechanisms, found = _scaled(case).numbers, _mechanisms(case), []
    for mechanism in mechanisms:
        best = search.critical(mechanism, numbers, len(mechanisms) == 1 or _competes(mechanism, numbers[1]))
        # A block that was not found may be NaN, which must not reach its rival's gradient.
        point, own = select(best.converged, (best.point, numbers), lax.stop_gradient((best.point, numbers)))
        found.append(_Best(best.value, point[:2], best.converged, describe(mechanism, point, search.ground_of(own))))

    def better(one: _Best, other: _Best) -> _Best:
        return select(one.converged & ~(other.converged & (other.value > one.value)), one, other)

    return reduce(better, found)


def critical(case: Case) -> Verdict:
    def measure(mechanism: Mechanism, point: Array, ground: Ground) -> Size:
        if not case.wants("height", "reach", "volume"):
            point, ground = lax.stop_gradient((point, ground))
        return (mechanism if isinstance(mechanism, Free) else mechanism.refined()).size(point, ground)

    scaled, best = _scaled(case), _best(case, measure)
    has_size, half = best.value > 0, jnp.full_like(best.value, 0.5)
    size = Size(*(jnp.where(has_size, part, 0) for part in best.description))
    pressure = scaled.stress * best.value - scaled.sigma_t
    return Verdict(pressure, *centre(best.place), half, -half, size, has_size, best.converged)


def pressure_about(case: Case, yO: Array, d: Array) -> Array:
    scaled = _scaled(case)
    place = jnp.log(jnp.stack([yO - 0.5, d])).astype(scaled.numbers.dtype)
    found = [search.pressure_about(mechanism, place, scaled.numbers) for mechanism in _mechanisms(case)]
    return scaled.stress * reduce(jnp.fmax, found) - scaled.sigma_t


def surface(case: Case) -> Surface:
    scaled, found = _scaled(case), _best(case, lambda mechanism, point, ground: mechanism.surface(point, ground))
    return found.description._replace(normal_stress=found.description.normal_stress * scaled.stress - scaled.sigma_t)
