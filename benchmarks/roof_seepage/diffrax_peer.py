"""`roof_seepage` for one layer, with diffrax's adaptive solver and optimistix's searches under vmap."""

from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import optimistix
from jax import Array

TRIALS = 10
RTOL = 1e-6  # the loosest that holds the sizes to 1e-4


def _block(angle: Array, p: dict[str, Array]) -> tuple[Array, Array]:
    """Ω/L and the height of the block whose foot is at this angle from the crown."""
    r, C, B, gamma = p["radius"], p["depth"], p["B"], p["unit_weight"]
    n, L, foot = jnp.sqrt(C**2 - r**2), r * jnp.sin(angle), C - r * jnp.cos(angle)
    k = -p["tunnel_head"] / (2 * jnp.log((C + n) / r))

    def u(x: Array, y: Array) -> Array:
        return 9.81 * (y + k * jnp.log((x**2 + (y - n) ** 2) / (x**2 + (y + n) ** 2)))

    def slope_of(shear: Array) -> Array:
        return (jnp.maximum(shear, 1e-30) / (p["A"] * p["sigma_ci"])) ** (1 / B - 1) / (p["A"] * B)

    def shoot(log_rise: Array) -> tuple[Array, Array]:
        rise = jnp.minimum(jnp.exp(log_rise), foot)
        width = L * (rise / jnp.exp(log_rise)) ** B

        def rates(s: Array, state: Array, _: Any) -> Array:
            x, f, slope = L - width + width * s**3, foot - rise + rise * state[1], slope_of(state[0])
            f = jnp.minimum(f, C - jnp.sqrt(r**2 - x**2) + r / 100)  # a poor trial must not meet the sink
            net = u(x, f) - gamma * f - p["sigma_t"] - (1 - B) * state[0] * slope
            return 3 * width * s**2 * jnp.stack([gamma - jax.grad(u, 1)(x, f), slope / rise, net / L])

        control = {"stepsize_controller": diffrax.PIDController(RTOL, RTOL / 100), "adjoint": diffrax.ForwardMode()}
        run = diffrax.diffeqsolve(
            diffrax.ODETerm(rates), diffrax.Tsit5(), 0, 1, 0.1, jnp.zeros(3), throw=False, max_steps=64, **control
        )
        return jnp.log(run.ys[0, 1]), jnp.append(run.ys[0], rise)

    guess, newton = jnp.log(B * L * slope_of((gamma - jax.grad(u, 1)(0.0, foot / 2)) * L)), optimistix.Newton(0, 1e-4)
    shear, _, work, rise = optimistix.root_find(
        lambda z, _: shoot(z), newton, guess, has_aux=True, max_steps=8, throw=False
    ).aux
    under = C - (r * jnp.cos(angle) + r**2 * angle / L) / 2
    pressure = work + gamma * under
    return jnp.where(slope_of(shear) >= jnp.tan(angle), pressure, -1e6 * (1 + angle)), rise - foot + C - r


def _case(p: dict[str, Array]) -> dict[str, Array]:
    angles = jnp.linspace(0.01, 1, TRIALS) ** 1.5 * 1.57
    values = jax.lax.map(lambda angle: _block(angle, p)[0], angles)
    best = jnp.argmax(values)
    low, high = angles[jnp.maximum(best - 1, 0)], angles[jnp.minimum(best + 1, TRIALS - 1)]

    def loss(share: Array, _: None) -> Array:  # optimistix's golden search needs a lower bound of 0
        return -_block(low + share * (high - low), p)[0]

    def surplus(angle: Array, _: None) -> Array:
        return _block(angle, p)[0] - p["support"]

    golden, unit = optimistix.GoldenSearch(1e-4, 1e-3), {"lower": 0.0, "upper": 1.0}
    peak = low + (high - low) * optimistix.minimise(loss, golden, 0.5, options=unit, max_steps=16, throw=False).value
    first = jnp.argmax((values >= p["support"]) | (angles >= peak))
    bracket = {"lower": jnp.where(first > 0, angles[first - 1], 1e-5), "upper": jnp.minimum(angles[first], peak)}
    bisection = optimistix.Bisection(1e-5, 1e-5, flip=False)
    zero = optimistix.root_find(
        surplus, bisection, sum(bracket.values()) / 2, options=bracket, max_steps=15, throw=False
    ).value
    pressures, heights = jax.lax.map(lambda angle: _block(angle, p), jnp.stack([peak, zero]))
    return {"collapse_pressure": pressures[0], "height": heights[1], "base_half_width": p["radius"] * jnp.sin(zero)}


solve = jax.jit(jax.vmap(_case))
