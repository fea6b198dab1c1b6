"""A second method for `roof`: the work balance of an explicit polyline, maximised directly.

It uses no differential equation and no code of the package. The ground is soil over rock, with water.
"""

import jax
import jax.numpy as jnp
import numpy as np
from scipy.optimize import minimize

SEGMENTS = 24  # in the soil, in the rock above the crown, and beside the opening
GRADED = np.linspace(0, 1, SEGMENTS + 1) ** 2


def _soil(cot_phi, p):
    B, kappa = 1 / p["m_1"], p["c0_1"] / p["sigma_t_1"] ** (1 / p["m_1"])
    return p["sigma_t_1"] + (1 - B) / B * (kappa * B * cot_phi) ** (1 / (1 - B))


def _rock(cot_phi, p):
    mb, s = p["mi_2"] * jnp.exp((p["gsi_2"] - 100) / 28), jnp.exp((p["gsi_2"] - 100) / 9)
    a = 0.5 + (jnp.exp(-p["gsi_2"] / 15) - jnp.exp(-20 / 3)) / 6
    u = (a * mb * cot_phi**2 / (jnp.sqrt(1 + cot_phi**2) + 1) / 2 + 1e-60) ** (1 / (1 - a))
    return p["sigma_ci_2"] * (s / mb + u * (1 - a) / (a * mb))


def _balance(z, p, start, k):
    """The pressure, and what must not be negative. z is the top's level and the foot, then each ln cot φ.

    The top lies in the rock (start 0), on the interface (1), in the soil (2) or on the surface (3).
    """
    cover, interface, b, rise = p["cover"], p["thickness_1"], p["span"] / 2, p["rise"]
    top = jnp.array([cover - (cover - interface) * z[0], interface, interface * (1 - z[0]), 0])[start]
    entry, foot = jnp.maximum(top, interface), rise * (1 - jnp.cos(z[1]))
    levels = [jnp.where(start >= 2, top + (interface - top) * GRADED, entry), entry + (cover - entry) * GRADED[1:]]
    y = jnp.concatenate([*levels, cover + foot * np.linspace(0, 1, SEGMENTS + 1)[1:]])
    cot_phi, in_soil = jnp.exp(z[2:]), np.arange(3 * SEGMENTS) < SEGMENTS
    x = b * jnp.sin(z[1]) - jnp.append(jnp.cumsum((jnp.diff(y) / cot_phi)[::-1])[::-1], 0)

    def water(y):
        return 9.81 * jnp.maximum(y - p["water_table"], 0)

    def volume(x, y):
        return jnp.diff(y) * (x[:-1] ** (1 + k) + (x[:-1] + x[1:]) ** (1 + k) * 2 ** (1 - k) + x[1:] ** (1 + k)) / 6

    angles = z[1] * np.linspace(0, 1, 400)
    hollow = volume(b * jnp.sin(angles), rise * (1 - jnp.cos(angles))).sum()
    weight = (
        jnp.sum(jnp.where(in_soil, p["unit_weight_1"], p["unit_weight_2"]) * volume(x, y)) - p["unit_weight_2"] * hollow
    )
    spent = jnp.concatenate([_soil(cot_phi[:SEGMENTS], p) * (start >= 2), _rock(cot_phi[SEGMENTS:], p)])
    band = jnp.sum((water((y[1:] + y[:-1]) / 2) - spent) * jnp.diff(x ** (1 + k)))
    tension = jnp.array([_rock(0.0, p), jnp.minimum(_rock(0.0, p), p["sigma_t_1"]), p["sigma_t_1"], -p["surcharge"]])
    pressure = (weight + band + (water(top) - tension[start]) * x[0] ** (1 + k)) / x[-1] ** (1 + k)
    drop = (1 - jnp.cos(z[1])) * np.linspace(0, 1, SEGMENTS + 1)[1:-1]
    return pressure, jnp.append(x[0], x[-SEGMENTS:-1] - b * jnp.sqrt(drop * (2 - drop))) / b


_value = jax.jit(jax.value_and_grad(lambda *given: -_balance(*given)[0]), static_argnums=3)
_limits = jax.jit(lambda *given: _balance(*given)[1], static_argnums=3)
_normals = jax.jit(jax.jacrev(lambda *given: _balance(*given)[1]), static_argnums=3)


def best_pressure(p, k):
    """The greatest pressure that an admissible polyline needs, over every kind of top."""
    found = -np.inf
    flattest = np.log(p["m_1"] * p["sigma_t_1"] ** (1 / p["m_1"]) / p["c0_1"]) + (1 - 1 / p["m_1"]) * np.log(3000)
    bounds = [(1e-4, 1), (1e-3, np.pi / 2)] + [(-6, flattest)] * SEGMENTS + [(-6, 5)] * (2 * SEGMENTS)
    for start in range(4):
        for height in (0.02, 0.3) if start in (0, 2) else (1,):
            z = np.concatenate([[height, 1.0], np.full(SEGMENTS, flattest - 2), np.zeros(2 * SEGMENTS)])
            constraint = {"type": "ineq", "fun": _limits, "jac": _normals, "args": (p, start, k)}
            run = minimize(
                lambda z, start=start: jax.tree.map(np.array, _value(z, p, start, k)),
                z,
                jac=True,
                method="SLSQP",
                bounds=bounds,
                constraints=constraint,
                options={"maxiter": 300, "ftol": 1e-7},
            )
            if _limits(run.x, p, start, k).min() > -1e-7:
                found = max(found, -float(run.fun))
    return found
