"""Random sections as borehole logs give them: with seams, absent layers and interfaces that graze the opening."""

from typing import Any

import numpy as np

import jaxtunnel as jt

Case = dict[str, Any]
_ROOF_TAKES = ("span", "rise", "cover", "surcharge", "water_table", "strength_factor")
_STRENGTHS = ("cohesion", "friction_angle", "sigma_ci", "mi", "gsi", "A", "B", "sigma_t", "c0", "m", "unit_weight")


def awkward(count: int, seed: int = 0) -> list[Case]:
    return [_one(np.random.default_rng([seed, index])) for index in range(count)]


def _one(rng: np.random.Generator) -> Case:
    span = rng.uniform(3, 14)
    rise, wall, invert = span * np.array(
        [
            (0.5, 0, 0.5),
            (0.5, 0, 0.5),
            (rng.uniform(0.25, 0.6), 0, rng.uniform(0.25, 0.6)),
            (0, rng.uniform(0.4, 1), 0),
            (rng.uniform(0.2, 0.5), rng.uniform(0.1, 0.5), rng.choice([0, 0.15])),
        ][rng.integers(5)]
    )
    cover = span * np.exp(rng.uniform(np.log(0.3), np.log(4)))
    case = {"span": span, "rise": rise, "wall_height": wall, "invert_depth": invert, "cover": cover}
    case |= {"surcharge": rng.choice([0, rng.uniform(0, 60)]), "strength_factor": rng.choice([1, 1, 1.25])}
    levels = cover + np.cumsum([0, rise, wall, invert])
    if rng.random() < 0.4:
        case |= {"water_table": rng.uniform(-5, levels[-1]), "drawdown": rng.choice([0, 0, 1, rng.random()])}
    interfaces: list[float] = []
    for _ in range(rng.integers(4)):
        last = interfaces[-1] if interfaces else 0
        grazing = rng.choice(levels) + rng.choice([-1, 0, 1]) * 10 ** rng.uniform(-4, -1)
        seam, absent, anywhere = last + 10 ** rng.uniform(-2, -0.3), last, rng.uniform(0, 1.3 * levels[-1])
        interfaces.append(rng.choice([grazing, seam, absent, anywhere], p=[0.3, 0.2, 0.15, 0.35]))
    for layer, thickness in enumerate([*np.diff([0, *sorted(interfaces)]), None], 1):
        own = _ground(rng, levels[-1]) | ({} if thickness is None else {"thickness": thickness})
        case |= {f"{name}_{layer}": value for name, value in own.items()}
    return {name: float(value) for name, value in case.items()}


def _ground(rng: np.random.Generator, depth: float) -> Case:
    u = rng.uniform
    kinds = [
        {"cohesion": 0, "friction_angle": u(26, 40)},
        {"cohesion": u(1, 40), "friction_angle": u(15, 36)},
        {"cohesion": u(20, 40) + depth * u(0, 3), "friction_angle": 0, "cohesion_gradient": rng.choice([0, u(0, 3)])},
        {"cohesion": u(10, 60), "friction_angle": u(15, 30), "tension_cutoff": rng.choice([0, 5])},
        {"sigma_ci": 10 ** u(3, 4.3), "mi": u(5, 20), "gsi": u(10, 45)},
        {"A": u(0.3, 0.7), "B": u(0.55, 0.9), "sigma_ci": u(300, 3000), "sigma_t": u(0, 30)},
        {"c0": u(8, 30), "m": u(1, 1.8), "sigma_t": u(20, 60)},
    ]
    return kinds[rng.choice(len(kinds), p=[0.2, 0.35, 0.18, 0.07, 0.1, 0.05, 0.05])] | {"unit_weight": u(17, 24)}


def _for_roof(case: Case) -> Case | None:
    """The same case for `roof`, if its block is a mechanism of it: one frictional layer holds the whole roof.

    Every case gets four layers, and power laws of one form, since `roof` compiles anew for each set of names.
    """
    layers, top = [], 0.0
    for number in range(1, 5):
        own = {name: case[key] for name in _STRENGTHS if (key := f"{name}_{number}") in case}
        bottom = top + case.get(f"thickness_{number}", np.inf)
        layers += [(own, min(bottom, case["cover"]) - top)] if bottom > top else []
        if (top := bottom) > case["cover"]:
            break
    if top < case["cover"] + case["rise"] or case.get("drawdown", 0) > 0:
        return None
    if any(own.get("friction_angle") == 0 for own, _ in layers) or any("gsi" in own for own, _ in layers[:-1]):
        return None
    if sum(thickness for _, thickness in layers[:-1]) > case["cover"] * (1 - 1e-9):
        return None
    while len(layers) < 4:
        layers[:1] = [(layers[0][0], layers[0][1] / 2)] * 2
    given = {name: case.get(name, 1e4) for name in _ROOF_TAKES}
    for number, (own, thickness) in enumerate(layers, 1):
        own = (
            _as_power_law(own) | {"unit_weight": own["unit_weight"]} | ({"thickness": thickness} if number < 4 else {})
        )
        given |= {f"{name}_{number}": value for name, value in own.items()}
    return given


def _as_power_law(own: Case) -> Case:
    if "cohesion" in own:
        slope = np.tan(np.radians(own["friction_angle"]))
        return {"A": slope, "B": 1.0, "sigma_ci": 1.0, "sigma_t": own["cohesion"] / slope}
    if "c0" in own:
        return {
            "A": own["c0"] / own["sigma_t"],
            "B": 1 / own["m"],
            "sigma_ci": own["sigma_t"],
            "sigma_t": own["sigma_t"],
        }
    return own


def roof_pressure(case: Case) -> float:
    """What `roof` finds, or NaN. A tension cut-off, which it leaves out, could only add to that."""
    given = _for_roof(case)
    return np.nan if given is None else jt.sweep("roof", given, outputs=["collapse_pressure"]).collapse_pressure.item()
