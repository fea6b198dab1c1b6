"""The roof of a shallow circular tunnel under a settlement trough (Huang et al.).

The block's side leaves the trough with no shear, and in each layer it is y = k·(x − x₀)^m + constant.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.declarations import Option, Output, Requirement
from jaxtunnel.core.flags import Regime
from jaxtunnel.core.model import declare
from jaxtunnel.core.outline import Outline, circle, mirrored
from jaxtunnel.ground import parameters as shared
from jaxtunnel.ground.settlement import Trough
from jaxtunnel.ground.strata import interface_depths
from jaxtunnel.numerics.elementary import log, power, safe_sqrt, tolerance
from jaxtunnel.numerics.fixed_point import highest_fixed_point
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.roots import newton_root
from jaxtunnel.numerics.traversal import first_zero

_SHARES = np.linspace(0, 1, 13)  # trials, as shares of the radius
_TOLERANCE = 1e-10  # of the radius
_GRAZE_TOLERANCE = 1e-5  # likewise; the clearance errs by its square
_LAST_NEWTON_STEP = 1e-8
_LARGEST_LOG = 35.0  # of Z over a width; a side with more is straight, and dissipates too much to move
_MISS_PENALTY = 1e3  # times γ and the clearance, which stands in for the surplus of a side that misses
_SIDE_POINTS = 33


class Curve(NamedTuple):
    """The side within one layer, from (x, y). It enters with the shear that it would have gained over Z."""

    x: Array
    y: Array
    log_z: Array | None  # None where it enters with none
    m: Array
    log_k: Array
    sigma_t: Array
    unit_weight: Array

    @classmethod
    def of(cls, layer: Case, x: Array, y: Array) -> "Curve":
        log_k = log(layer.sigma_t / layer.unit_weight) + layer.m * log(layer.unit_weight / layer.c0)
        return cls(x, y, None, layer.m, log_k, layer.sigma_t, layer.unit_weight)

    def at(self, x: Array) -> tuple[Array, Array, Array, Array]:
        """The depth and the slope at x, the area above the curve so far, and its dissipation."""
        m, width = self.m, jnp.where(x > self.x, x - self.x, jnp.finfo(x.dtype).eps)
        log_reach, reach, entered, means = log(width), width, 0 * m, [1 / m, 1 / (m + 1)]
        if self.log_z is not None:  # Z diverges as m nears 1, so all is written with ℓ = ln(1 + width/Z)
            ell = jnp.logaddexp(0, jnp.clip(log_reach - self.log_z, -_LARGEST_LOG, 20 * _LARGEST_LOG))
            log_reach, reach = jnp.logaddexp(self.log_z, log_reach), -width / jnp.expm1(-ell)
            entered = jnp.exp(-m * ell)
            means = [jnp.expm1(-p * ell) / (p * jnp.expm1(-ell)) for p in (m, m + 1)]
        slope = m * jnp.exp(self.log_k + (m - 1) * log_reach)
        moment = slope * reach * width / m
        area = self.y * width + moment * (means[1] - entered)
        spent = self.sigma_t * width + (m - 1) * self.unit_weight * moment * means[1]
        return self.y + slope * width * means[0], slope, area, spent


class Block(NamedTuple):
    surplus: Array  # −ζ over the half-width: positive if the block falls
    clearance: Array  # how far the side would pass into the tunnel: negative if it misses
    curves: tuple[Curve, ...]
    foot: Array
    weight: Array


def _trough(case: Case, cover: Array) -> Trough:
    return Trough(2 * jnp.pi * case.radius * case.convergence, cover + case.radius, case.tan_beta)


def _lower_thickness(case: Case) -> Array:
    """Of the ground between the interface and the crown, which stays as it is when the cover varies."""
    return 0 * case.cover if len(case.layers) == 1 else case.cover - case.layers[0].thickness


def _curves(case: Case, top: Array, cover: Array) -> tuple[Curve, ...]:
    upper = Curve.of(case.layers[0], top, _trough(case, cover).settlement(top))
    if len(case.layers) == 1:
        return (upper,)
    interface = cover - _lower_thickness(case)
    log_width = (log(interface - upper.y) - upper.log_k) / upper.m
    lower = Curve.of(case.layers[1], top + jnp.exp(log_width), interface)
    if case.interface == "slope":
        log_z = (log(upper.m / lower.m) + upper.log_k - lower.log_k + (upper.m - 1) * log_width) / (lower.m - 1)
    else:
        excess = upper.unit_weight * (interface - upper.y) - upper.sigma_t + lower.sigma_t
        log_z = (log(jnp.where(excess > 0, excess, 1) / lower.unit_weight) - lower.log_k) / lower.m
        log_z = jnp.where(excess > 0, log_z, -2 * _LARGEST_LOG)
    return upper, lower._replace(log_z=log_z)


def _foot(curve: Curve, radius: Array, cover: Array) -> tuple[Array, Array]:
    """Where the curve first meets the tunnel, or else comes nearest to it, and its clearance."""

    def gap(x: Array, curve: Curve, radius: Array, cover: Array) -> tuple[Array, Array]:
        (y, slope, *_), root = curve.at(x), safe_sqrt(radius**2 - x**2)
        return y - cover - radius + root, slope - x / root

    def parallel(share: Array) -> tuple[Array, None]:
        slope = fixed[0].at(share * fixed[1])[1]
        return slope / jnp.sqrt(1 + slope**2), None

    fixed = lax.stop_gradient((curve, radius, cover))
    start, one = jnp.minimum(fixed[0].x / fixed[1], 1), jnp.ones_like(radius)
    graze = fixed[1] * highest_fixed_point(parallel, start, one, None, _GRAZE_TOLERANCE)[0].x
    clearance = gap(graze, *fixed)[0]
    close = tolerance(one, _LAST_NEWTON_STEP) * fixed[1]
    hits = (clearance > 0) & (start < 1)
    root = newton_root(lambda x: gap(x, *fixed), fixed[0].x, graze, (fixed[0].x + graze) / 2, close, hits)
    x = jnp.where(hits, root.x, graze)
    foot = implicit(lambda z: jnp.where(hits, gap(z, curve, radius, cover)[0], z - x), x)
    return foot, jnp.where(root.converged, clearance, jnp.nan)


@jax.jit
def _block(case: Case, top: Array, cover: Array) -> Block:
    curves, R = _curves(case, top, cover), case.radius
    foot, clearance = _foot(curves[-1], R, cover)
    upper, lower = curves[0], curves[-1]
    angle = jnp.arcsin(jnp.minimum(foot / R, 1 - jnp.finfo(R.dtype).eps))
    under = (cover + R) * foot - (foot * safe_sqrt(R**2 - foot**2) + R**2 * angle) / 2
    weight, spent = (lower.unit_weight * under - upper.unit_weight * _trough(case, cover).area_within(top), 0 * R)
    for curve, end in zip(curves, [*(curve.x for curve in curves[1:]), foot], strict=True):
        *_, area, dissipated = curve.at(end)
        weight, spent = weight - curve.unit_weight * area, spent + dissipated
    weight += (upper.unit_weight - lower.unit_weight) * lower.y * lower.x
    held = case.support * (R * angle if case.support_work == "arc" else foot)
    surplus = (weight + case.surcharge * top - spent - held) / jnp.maximum(foot, _TOLERANCE * R)
    return Block(surplus, clearance, curves, foot, 2 * weight)


def _first(case: Case, block: Callable[[Case, Array], Block], places: np.ndarray, active: Any) -> tuple[Array, ...]:
    """The first place in a family at which ζ = 0, whether there is one, and whether the search converged."""
    fixed = lax.stop_gradient(case)

    def surplus(place: Array) -> Array:
        found = block(fixed, place)
        return jnp.minimum(found.surplus, fixed.layers[-1].unit_weight * found.clearance * _MISS_PENALTY)

    root, exists = first_zero(
        surplus, jnp.asarray(places, case.radius.dtype), tolerance(case.radius, _TOLERANCE), active
    )
    there = block(fixed, root.x)
    exists &= (
        jnp.abs(there.surplus) < fixed.layers[-1].unit_weight * there.clearance * _MISS_PENALTY
    )  # not a first touch
    place = implicit(lambda x: jnp.where(exists, block(case, x).surplus, x - root.x), root.x)
    return place, exists, root.converged


def _falling(case: Case) -> tuple[Block, Array, Array]:
    """The block with the narrowest top that falls, the regime, and whether the search converged."""
    narrowest = _block(*lax.stop_gradient((case, 0 * case.cover, case.cover)))
    misses, deep = narrowest.clearance < 0, narrowest.surplus > 0
    share, falls, converged = _first(case, lambda c, x: _block(c, x * c.radius, c.cover), _SHARES, ~misses & ~deep)
    regime = jnp.select([misses, deep, falls], [Regime.NO_BLOCK, Regime.DEEP, Regime.SHALLOW], Regime.STABLE)
    block = _block(case, jnp.where(falls, share * case.radius, 0), case.cover)
    converged &= ~jnp.isnan(narrowest.surplus + narrowest.clearance)
    return jax.tree.map(lambda leaf: jnp.where(falls, leaf, jnp.nan), block), regime, converged


def _critical_cover(case: Case) -> tuple[Array, Array]:
    def cover(case: Case, share: Array) -> Array:
        """That at which a side from the centre line widens by this share of the radius in the top layer."""
        upper = Curve.of(case.layers[0], share, share)
        depth = jnp.exp(upper.log_k) * power(share * case.radius, upper.m) + _lower_thickness(case) + case.radius
        lost = 2 * jnp.pi * case.radius * case.convergence * case.tan_beta  # the trough's depth times the axis's
        return (depth + jnp.sqrt(depth**2 + 4 * lost)) / 2 - case.radius

    shares = np.append([1e-3, 0.01, 0.04], _SHARES[1:])
    share, exists, converged = _first(case, lambda c, x: _block(c, 0 * x, cover(c, x)), shares, True)
    return jnp.where(exists, cover(case, share), jnp.nan), converged


def _trough_is_shallow(case: Case) -> Array:
    deepest = _trough(case, case.cover).settlement(0 * case.cover)
    return (deepest < case.cover - _lower_thickness(case)) & (case.convergence < case.radius)


@declare(
    parameters=[shared.RADIUS, shared.COVER, shared.SUPPORT, shared.SURCHARGE, shared.CONVERGENCE, shared.TAN_BETA],
    by_layer=[*shared.SOIL_POWER_LAW, shared.UNIT_WEIGHT],
    max_layers=2,
    options=[
        Option("support_work", ("arc", "projected"), "The length over which the support works"),
        Option("interface", ("slope", "normal_stress"), "What is continuous where the side crosses the interface"),
    ],
    outputs=[
        Output("base_half_width", "m", "Half-width of the block on the tunnel"),
        Output("top_half_width", "m", "Half-width of the block at the surface"),
        Output("interface_half_width", "m", "Half-width of the block at the interface", per_interface=True),
        Output("weight", "kN/m", "Weight of the block for each metre of tunnel"),
        Output("critical_cover", "m", "Least cover at which the block closes at the surface; NaN if there is none"),
    ],
    requirements=[
        shared.LAST_LAYER_HOLDS_CROWN,
        Requirement(
            "the trough must lie within the top layer, and convergence be less than radius", _trough_is_shallow
        ),
        Requirement(
            'with interface = "slope", the lower layer needs m above 1',
            lambda case: len(case.layers) == 1 or case.interface != "slope" or case.layers[1].m > 1,
        ),
    ],
    batch_size=256,
)
def roof_settlement(case: Case) -> dict[str, Any]:
    """The block that falls from a shallow circular tunnel to a settled surface, in one soil or two.

    A `deep` block closes below the surface, and this mechanism does not describe its size.
    """
    block, regime, converged = _falling(case)
    critical_cover, found = _critical_cover(case) if case.wants("critical_cover") else (jnp.nan, True)
    return {
        "base_half_width": block.foot,
        "top_half_width": block.curves[0].x,
        "interface_half_width_1": block.curves[-1].x,
        "weight": block.weight,
        "critical_cover": critical_cover,
        "regime": regime,
        "converged": converged & found,
    }


@roof_settlement.attach
def outline(case: Case) -> Outline:
    """The block in section, under its trough."""
    block, along = _falling(case)[0], jnp.linspace(0, 1, _SIDE_POINTS, dtype=case.radius.dtype)
    x = [block.curves[0].x * along]
    y = [_trough(case, case.cover).settlement(x[0])]
    for curve, end in zip(block.curves, [*(curve.x for curve in block.curves[1:]), block.foot], strict=True):
        x.append(curve.x + (end - curve.x) * along)
        y.append(curve.at(x[-1])[0])
    x.append(block.foot * along[::-1])
    y.append(case.cover + case.radius - jnp.sqrt(case.radius**2 - x[-1] ** 2))
    tunnel = circle(case.radius, case.cover + case.radius)
    return Outline(*mirrored(jnp.hstack(x), jnp.hstack(y)), *tunnel, interface_depths(case), surface=0 * case.cover)
