"""A second method for `roof`: the work balance of an explicit polyline, maximised directly.

It uses no differential equation and no code of the package. The ground is soil over rock, with water.
"""

from itertools import product

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize

SEGMENTS = 24  # in the soil, in the rock above the crown, and beside the opening
GRADED = np.linspace(0, 1, SEGMENTS + 1) ** 2
STARTS = [(0, 0.02, 0.6), (0, 0.5, 0.6), (1, 1, 0.6), (2, 0.2, 0.6), (3, 1, 0.9)]  # kind of top, its height, the foot
SHARES = (-3.0, -4.0, -5.5)  # a pointed block, a tapering one, and one with sides near upright


def _soil(cot_phi, p):
    B, kappa = 1 / p["m_1"], p["c0_1"] / p["sigma_t_1"] ** (1 / p["m_1"])
    return p["sigma_t_1"] + (1 - B) / B * (kappa * B * cot_phi) ** (1 / (1 - B))


def _rock(cot_phi, p):
    mb, s = p["mi_2"] * jnp.exp((p["gsi_2"] - 100) / 28), jnp.exp((p["gsi_2"] - 100) / 9)
    a = 0.5 + (jnp.exp(-p["gsi_2"] / 15) - jnp.exp(-20 / 3)) / 6
    u = (a * mb * cot_phi**2 / (jnp.sqrt(1 + cot_phi**2) + 1) / 2 + 1e-60) ** (1 / (1 - a))
    return p["sigma_ci_2"] * (s / mb + u * (1 - a) / (a * mb))


def _pressure(z, p, start, k):
    """z is the top's level and the foot's angle, then the logarithm of each segment's share of the width to spare.

    So every block is admissible. The top lies in the rock (start 0), on the interface (1), in the soil (2) or on
    the surface (3).
    """
    cover, interface, b, rise = p["cover"], p["thickness_1"], p["span"] / 2, p["rise"]
    top = jnp.array([cover - (cover - interface) * jnp.exp(z[0]), interface, interface * (1 - jnp.exp(z[0])), 0])[start]
    entry, foot = jnp.maximum(top, interface), jnp.where(rise > 0, jnp.exp(z[1]), 1) * np.pi / 2
    angles, in_soil = foot * np.linspace(0, 1, SEGMENTS + 1), np.arange(3 * SEGMENTS) < SEGMENTS
    levels = [jnp.where(start >= 2, top + (interface - top) * GRADED, entry), entry + (cover - entry) * GRADED[1:]]
    y = jnp.concatenate([*levels, cover + rise * (1 - jnp.cos(angles[1:]))])
    opening, tall = jnp.append(jnp.zeros(2 * SEGMENTS), b * jnp.sin(angles)), jnp.diff(y) > 0

    def rise_through(x, segment):
        run = segment[0] * (x - segment[1])
        return x - run, (x - run, run)

    segments = jnp.where(tall, jnp.exp(z[2:]), 0), opening[:-1]
    _, (x, run) = jax.lax.scan(rise_through, opening[-1], segments, reverse=True)
    x, cot_phi = jnp.append(x, opening[-1]), jnp.where(tall, jnp.diff(y), 1) / jnp.where(tall, run + 1e-12, 1)

    def water(y):
        return 9.81 * jnp.maximum(y - p["water_table"], 0)

    def volume(x, y):
        return jnp.diff(y) * (x[:-1] ** (1 + k) + (x[:-1] + x[1:]) ** (1 + k) * 2 ** (1 - k) + x[1:] ** (1 + k)) / 6

    angles = foot * np.linspace(0, 1, 400)
    hollow = volume(b * jnp.sin(angles), rise * (1 - jnp.cos(angles))).sum()
    weight = (
        jnp.sum(jnp.where(in_soil, p["unit_weight_1"], p["unit_weight_2"]) * volume(x, y)) - p["unit_weight_2"] * hollow
    )
    spent = jnp.concatenate([_soil(cot_phi[:SEGMENTS], p), _rock(cot_phi[SEGMENTS:], p)])
    band = jnp.sum((water((y[1:] + y[:-1]) / 2) - spent) * jnp.diff(x ** (1 + k)))
    tension = jnp.array([_rock(0.0, p), jnp.minimum(_rock(0.0, p), p["sigma_t_1"]), p["sigma_t_1"], -p["surcharge"]])
    return (weight + band + (water(top) - tension[start]) * x[0] ** (1 + k)) / x[-1] ** (1 + k)


_loss = jax.jit(jax.value_and_grad(lambda *given: -jnp.arcsinh(_pressure(*given) / 100)), static_argnums=3)


def best_pressure(p, k):
    """The greatest pressure that a polyline needs, over every kind of top."""
    bounds, least = [(-9, 0)] * (2 + 3 * SEGMENTS), np.inf
    for (start, height, foot), share in product(STARTS, SHARES):
        z = np.append(np.log([height, foot]), np.full(3 * SEGMENTS, share))
        options = {"maxiter": 1500, "ftol": 1e-13, "gtol": 1e-8, "maxcor": 20}
        least = min(least, minimize(_loss, z, (p, start, k), "L-BFGS-B", True, bounds=bounds, options=options).fun)
    return 100 * np.sinh(-least)
