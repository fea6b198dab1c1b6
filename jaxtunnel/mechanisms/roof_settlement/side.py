"""The block's side, from the trough down to the tunnel. x is from the centre line, and y is the depth.

1. The surface has settled into the trough W(x) of the ground that the tunnel's convergence loses.
2. In a soil with τ = c0·(1 + σ/σt)^(1/m), the side that dissipates least is y = k·(x − x₀)^m + constant,
   with k = σt·γ^(m−1)/c0^m. It leaves the trough with no shear, so there x₀ is the top's half-width.
3. It enters a second soil at some distance Z beyond that soil's x₀, which keeps the slope or the normal stress.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import Array

from jaxtunnel.core.case import Case
from jaxtunnel.ground.settlement import Trough
from jaxtunnel.numerics.elementary import log

_LARGEST_LOG = 35.0  # of Z over a width; a side with more is straight, and dissipates too much to move


class SidePoint(NamedTuple):
    """A point of a curve, with two integrals from the curve's start."""

    depth: Array
    slope: Array
    area_above: Array  # between the curve and the unsettled surface
    dissipation: Array  # at unit speed


class Curve(NamedTuple):
    """The side within one layer, from the point (x, y)."""

    x: Array
    y: Array
    log_z: Array | None  # None where it starts with no shear, at Z = 0
    m: Array
    log_k: Array
    sigma_t: Array
    unit_weight: Array

    @classmethod
    def of(cls, layer: Case, x: Array, y: Array) -> "Curve":
        log_k = log(layer.sigma_t / layer.unit_weight) + layer.m * log(layer.unit_weight / layer.c0)
        return cls(x, y, None, layer.m, log_k, layer.sigma_t, layer.unit_weight)

    def at(self, x: Array) -> SidePoint:
        """With r = x − x₀, the slope is m·k·r^(m−1), and the dissipation is ∫(σt + (m − 1)·γ·k·r^m)dx.

        Each integral is the width times its integrand at x times a mean, of (r′/r)^(m−1) or of (r′/r)^m.
        """
        m, width = self.m, jnp.where(x > self.x, x - self.x, jnp.finfo(x.dtype).eps)
        log_r, r = log(width), width
        drop_at_start, mean_slope, mean_drop = 0 * m, 1 / m, 1 / (m + 1)  # as shares of their values at x
        if self.log_z is not None:  # Z diverges as m nears 1, so all is written with ℓ = ln(1 + width/Z)
            ell = jnp.logaddexp(0, jnp.clip(log_r - self.log_z, -_LARGEST_LOG, 20 * _LARGEST_LOG))
            log_r, r = jnp.logaddexp(self.log_z, log_r), -width / jnp.expm1(-ell)
            drop_at_start = jnp.exp(-m * ell)
            mean_slope, mean_drop = (jnp.expm1(-p * ell) / (p * jnp.expm1(-ell)) for p in (m, m + 1))
        slope = m * jnp.exp(self.log_k + (m - 1) * log_r)
        rectangle = slope * r * width / m  # k·r^m, times the width
        area = self.y * width + rectangle * (mean_drop - drop_at_start)
        dissipation = self.sigma_t * width + (m - 1) * self.unit_weight * rectangle * mean_drop
        return SidePoint(self.y + slope * width * mean_slope, slope, area, dissipation)


def trough(case: Case, cover: Array) -> Trough:
    return Trough(2 * jnp.pi * case.radius * case.convergence, cover + case.radius, case.tan_beta)


def lower_thickness(case: Case) -> Array:
    """Of the ground between the interface and the crown, which stays as it is when the cover varies."""
    return 0 * case.cover if len(case.layers) == 1 else case.cover - case.layers[0].thickness


def side_from(case: Case, top: Array, cover: Array) -> tuple[Curve, ...]:
    """A curve for each layer, for a block whose top has this half-width."""
    upper = Curve.of(case.layers[0], top, trough(case, cover).settlement(top))
    if len(case.layers) == 1:
        return (upper,)
    interface = cover - lower_thickness(case)
    log_width = (log(interface - upper.y) - upper.log_k) / upper.m
    lower = Curve.of(case.layers[1], top + jnp.exp(log_width), interface)
    if case.interface == "slope":  # m₂·k₂·Z^(m₂−1) = m₁·k₁·width^(m₁−1)
        log_z = (log(upper.m / lower.m) + upper.log_k - lower.log_k + (upper.m - 1) * log_width) / (lower.m - 1)
    else:  # γ₂·k₂·Z^m₂ = σ + σt₂, with the upper curve's σ
        excess = upper.unit_weight * (interface - upper.y) - upper.sigma_t + lower.sigma_t
        log_z = (log(jnp.where(excess > 0, excess, 1) / lower.unit_weight) - lower.log_k) / lower.m
        log_z = jnp.where(excess > 0, log_z, -2 * _LARGEST_LOG)
    return upper, lower._replace(log_z=log_z)


def ends(side: tuple[Curve, ...], base: Array) -> list[Array]:
    """The x at which each curve ends, for a block whose base has this half-width."""
    return [*(curve.x for curve in side[1:]), base]
