"""A second method for `face_wedge`, with no code of the package.

It solves the wedge's two equations of equilibrium on a fine grid of angles, and marches down the silo in thin slices.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

ANGLES = np.radians(np.linspace(5, 90, 4251)[:-1])
SLICES = 40  # between any two levels


def solve(
    diameter: float, cover: float, water_table: float, surcharge: float, support_unit_weight: float, **layers: float
) -> dict[str, float]:
    D, count = diameter, sum(name.startswith("cohesion") for name in layers)
    c, phi, gamma = (
        np.array([layers[f"{name}_{i + 1}"] for i in range(count)])
        for name in ("cohesion", "friction_angle", "unit_weight")
    )
    bases, tan = np.cumsum([layers[f"thickness_{i}"] for i in range(1, count)]), np.tan(np.radians(phi))

    def pieces(top: float, bottom: float) -> Iterator[tuple[float, ...]]:
        for a, b in pairwise(sorted({top, bottom, *(y for y in (*bases, water_table) if top < y < bottom)})):
            i = np.searchsorted(bases, (a + b) / 2)
            yield b - a, c[i], tan[i], gamma[i] - 9.81 * ((a + b) / 2 > water_table), gamma[i]

    length, stress = D / np.tan(ANGLES), np.full_like(ANGLES, surcharge)
    grip = 2 * (D + length) / (D * length) * (cover > 2 * D)
    for height, cohesion, friction, weight, _ in pieces(0, cover):
        step, drag = height / SLICES, 0.8 * friction * grip
        for _ in range(SLICES):  # the trapezoidal rule
            stress = (stress * (1 - drag * step / 2) + (weight - cohesion * grip) * step) / (1 + drag * step / 2)
            stress = np.maximum(stress, 0)
    face = np.array(list(pieces(cover, cover + D)))
    cohesion, friction, weight = face[:, 0] @ face[:, 1:4] / D
    angle = np.arctan(friction)
    lateral = (1 - np.sin(angle) + np.tan(np.pi / 4 - angle / 2) ** 2) / 2
    # The centroid of a side lies a third of the way down.
    sides = 2 * (D * length / 2) * (cohesion + lateral * friction * (stress + weight * D / 3))
    sine, cosine, along = np.sin(ANGLES), np.cos(ANGLES), sides + cohesion * D * np.hypot(D, length)
    normal = (weight * D * D * length / 2 + stress * D * length - along * sine) / (cosine + friction * sine)
    force = normal * (sine - friction * cosine) - along * cosine

    water = 1.05 * 9.81 * np.maximum(cover + np.array([0, D / 2, D]) - water_table, 0)
    needs = water + np.array([0, 1.5 * max(force.max(), 0) / D**2, 0]) - support_unit_weight * np.array([0, D / 2, D])
    total = sum(piece[0] * piece[4] for piece in pieces(0, cover)) + 9.81 * max(-water_table, 0)
    return {
        "wedge_angle": np.degrees(ANGLES[force.argmax()]),
        "earth_force": force.max() * np.pi / 4,
        "least_crown_pressure": needs.max(),
        "greatest_crown_pressure": 0.9 * total,
    }
