"""`roof_seepage` for one layer, with diffrax's adaptive solver and optimistix's searches under vmap."""

from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import optimistix
from jax import Array

TRIALS = 14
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
            net = u(x, f) - gamma * f - p["sigma_t"] - (1 - B) * state[0] * slope
            return 3 * width * s**2 * jnp.stack([gamma - jax.grad(u, 1)(x, f), slope / rise, net / L])

        control = {"stepsize_controller": diffrax.PIDController(RTOL, RTOL / 100), "adjoint": diffrax.ForwardMode()}
        run = diffrax.diffeqsolve(
            diffrax.ODETerm(rates), diffrax.Tsit5(), 0, 1, 0.1, jnp.zeros(3), throw=False, max_steps=200, **control
        )
        return jnp.log(run.ys[0, 1]), jnp.append(run.ys[0], rise)

    guess, newton = jnp.log(B * L * slope_of(gamma * L)), optimistix.Newton(RTOL, RTOL)
    shear, _, work, rise = optimistix.root_find(
        lambda z, _: shoot(z), newton, guess, has_aux=True, max_steps=12, throw=False
    ).aux
    under = C - (r * jnp.cos(angle) + r**2 * angle / L) / 2
    pressure = work + gamma * under
    return jnp.where(slope_of(shear) >= jnp.tan(angle), pressure, -1e6 * (1 + angle)), rise - foot + C - r


def _case(p: dict[str, Array]) -> dict[str, Array]:
    angles = jnp.linspace(0.01, 1, TRIALS) ** 1.5 * 1.57
    values = jax.lax.map(lambda angle: _block(angle, p)[0], angles)
    best = jnp.argmax(values)
    around = {"lower": angles[jnp.maximum(best - 1, 0)], "upper": angles[jnp.minimum(best + 1, TRIALS - 1)]}
    search = optimistix.GoldenSearch(1e-4, 1e-4)
    peak = optimistix.minimise(
        lambda a, _: -_block(a, p)[0], search, angles[best], options=around, max_steps=30, throw=False
    ).value
    bracket = {"lower": angles[0] / 100, "upper": peak}
    bisection = optimistix.Bisection(1e-5, 1e-5, flip=False)
    zero = optimistix.root_find(
        lambda a, _: _block(a, p)[0] - p["support"], bisection, peak / 2, options=bracket, max_steps=22, throw=False
    ).value
    pressures, heights = jax.lax.map(lambda angle: _block(angle, p), jnp.stack([peak, zero]))
    return {"collapse_pressure": pressures[0], "height": heights[1], "base_half_width": p["radius"] * jnp.sin(zero)}


solve = jax.jit(jax.vmap(_case))
