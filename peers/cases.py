"""Seeded random cases over realistic ranges, which the benchmarks and the tests share."""

from collections.abc import Callable

import numpy as np

Cases = dict[str, np.ndarray]


def _draws(count: int, seed: int) -> tuple[Callable[..., np.ndarray], Callable[..., np.ndarray]]:
    """Uniform and log-uniform draws."""
    rng = np.random.default_rng(seed)

    def uniform(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, count)

    return uniform, lambda low, high: np.exp(uniform(np.log(low), np.log(high)))


def _soil(uniform: Callable[..., np.ndarray], layer: int) -> Cases:
    soil = {"c0": uniform(5, 60), "m": np.maximum(uniform(0.9, 2.6), 1), "sigma_t": uniform(10, 100)}
    return {f"{name}_{layer}": values for name, values in (soil | {"unit_weight": uniform(16, 24)}).items()}


def roof_arch(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    rock = {"A": uniform(0.1, 0.8), "B": uniform(0.5, 1), "sigma_ci": spread(300, 1e5), "sigma_t": spread(1, 500)}
    return rock | {"unit_weight": uniform(18, 29)}


def roof_seepage(count: int, seed: int = 0) -> Cases:
    """From a drained tunnel to none of the head lost, with a tensile strength near the water's pressure."""
    uniform, spread = _draws(count, seed)
    radius, cover, undrained = uniform(2, 8), spread(1, 100), uniform(0, 1)
    return {
        "A": spread(0.08, 0.8),
        "B": uniform(0.6, 1),
        "sigma_ci": spread(300, 5e4),
        "sigma_t": 9.81 * cover * undrained * uniform(0.8, 1.2) + spread(1, 60),
        "unit_weight": uniform(18, 29),
        "radius": radius,
        "depth": radius + cover,
        "tunnel_head": -cover * (1 - undrained),
        "support": np.maximum(uniform(-20, 20), 0),
    }


def roof(count: int, seed: int = 0) -> Cases:
    """Soil over rock, with a water table that may lie anywhere, under any roof from flat to circular."""
    uniform, spread = _draws(count, seed)
    span, cover = uniform(3, 16), spread(2, 60)
    rock = {"sigma_ci_2": spread(300, 3e4), "mi_2": uniform(4, 25), "gsi_2": uniform(10, 60)}
    return (
        _soil(uniform, 1)
        | rock
        | {"unit_weight_2": uniform(20, 27), "thickness_1": cover * uniform(0.05, 0.98), "span": span}
        | {"rise": span / 2 * np.clip(uniform(-0.2, 1.2), 0, 1), "cover": cover}
        | {"surcharge": np.maximum(uniform(-50, 100), 0), "water_table": (cover + span) * uniform(0, 1.2)}
    )


def roof_in_logs(count: int, seed: int = 0, weak: float = 0) -> Cases:
    """Three Mohr-Coulomb layers, whose interfaces crowd about the roof. A share of them is clay, or nearly so."""
    given, rng = face_wedge(count, seed), np.random.default_rng(seed)
    span = given.pop("diameter")
    rise = span / 2 * np.clip(rng.uniform(-0.2, 1.5, count), 0, 1)
    depths = np.sort(np.maximum(given["cover"] + span * rng.uniform(-0.7, 0.6, (2, count)), 0), axis=0)
    given |= {"thickness_1": depths[0], "thickness_2": (depths[1] - depths[0]) * (given["thickness_2"] > 0)}
    del given["support_unit_weight"]
    uniform, spread = _draws(count, seed + 1000)
    for n in "123":
        is_weak = uniform(0, 1) < weak
        soil = {"friction_angle": spread(0.05, 15) * (uniform(0, 1) < 0.5), "cohesion": spread(3, 100)}
        given |= {f"{name}_{n}": np.where(is_weak, values, given[f"{name}_{n}"]) for name, values in soil.items()}
    return given | {"span": span, "rise": rise}


def face(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    rock = {"gsi": uniform(5, 100), "sigma_ci": spread(250, 2e5), "mi": uniform(4, 33), "disturbance": uniform(0, 1)}
    return rock | {"diameter": uniform(3, 16), "unit_weight": uniform(20, 28)}


def face_wedge(count: int, seed: int = 0) -> Cases:
    """Three layers of soil that may end at any depth or be absent, from dry ground to a river bed."""
    uniform, spread = _draws(count, seed)
    diameter = uniform(3, 16)
    cover = diameter * spread(0.3, 6)
    cases = {"diameter": diameter, "cover": cover, "water_table": (cover + diameter) * uniform(-0.3, 1.2)}
    for layer in (1, 2, 3):
        soil = {"cohesion": np.maximum(uniform(-15, 40), 0), "friction_angle": uniform(15, 42)}
        soil |= {"unit_weight": uniform(16, 23)}
        soil |= {"thickness": (cover + diameter) * np.maximum(uniform(-0.1, 0.8), 0)} if layer < 3 else {}
        cases |= {f"{name}_{layer}": values for name, values in soil.items()}
    return cases | {"surcharge": np.maximum(uniform(-30, 60), 0), "support_unit_weight": uniform(0, 16)}


def face_in_layers(count: int, seed: int = 0) -> Cases:
    """Three layers of soil about the face, some absent, with water anywhere, any support, a surcharge and shaking."""
    uniform, spread = _draws(count, seed)
    diameter = uniform(4, 15)
    cover = diameter * spread(0.15, 3)
    upper, lower = np.sort([np.maximum(cover + diameter * uniform(-0.8, 1.2), 0) for _ in range(2)], axis=0)
    cases = {"diameter": diameter, "cover": cover, "thickness_1": upper, "thickness_2": lower - upper}
    cases |= {"water_table": uniform(-0.3, 1.2) * (cover + diameter), "surcharge": np.maximum(uniform(-100, 150), 0)}
    cases |= {"support_unit_weight": uniform(10, 16) * (uniform(0, 1) > 0.25), "kh": np.maximum(uniform(-0.7, 0.3), 0)}
    for n in "123":
        cases |= {f"unit_weight_{n}": uniform(16, 23), f"friction_angle_{n}": uniform(10, 45)}
        cases[f"cohesion_{n}"] = spread(1, 90) * (uniform(0, 1) > 0.3)
    return cases


def heading(count: int, seed: int = 0) -> Cases:
    """Weak rock at any depth, below a water table, mostly under slurry."""
    uniform, spread = _draws(count, seed)
    rock = {"sigma_ci": spread(500, 5000), "mi": uniform(4, 15), "gsi": uniform(8, 25), "unit_weight": uniform(21, 26)}
    diameter = uniform(5, 14)
    cover = diameter * spread(0.4, 6)
    water = {"water_table": cover * uniform(0, 1.5), "support_unit_weight": 11.0 * (np.arange(count) % 4 > 0)}
    return rock | water | {"diameter": diameter, "cover": cover}


def roof_settlement(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    soil = {"c0": spread(4, 40), "m": np.maximum(uniform(0.9, 2.2), 1), "sigma_t": uniform(10, 60)}
    tunnel = {"unit_weight": uniform(17, 24), "radius": uniform(2.5, 7), "cover": uniform(2, 12)}
    loads = {"support": uniform(0, 100), "surcharge": uniform(0, 40)}
    return soil | tunnel | loads | {"convergence": uniform(0, 0.05), "tan_beta": uniform(0.5, 1.5)}


def roof_axisymmetric(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    cover = spread(2, 40)
    depths = {"thickness_1": cover * uniform(0.05, 0.5), "thickness_2": cover * uniform(0.05, 0.45), "cover": cover}
    loads = {"support": uniform(0, 80), "surcharge": spread(1, 400), "ru": np.maximum(uniform(-0.2, 0.4), 0)}
    return _soil(uniform, 1) | _soil(uniform, 2) | _soil(uniform, 3) | depths | loads


def roof_seismic(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    rock = {"A": uniform(0.15, 0.7), "B": uniform(0.55, 0.8), "sigma_ci": spread(3e3, 6e4), "sigma_t": spread(10, 600)}
    loads = {
        "unit_weight": uniform(18, 27),
        "cover": spread(1, 15),
        "support": uniform(0, 60),
        "surcharge": uniform(0, 30),
    }
    shaking = {
        "kh": uniform(0, 0.4),
        "kv": uniform(0, 0.3),
        "amplification": uniform(1, 1.6),
        "frequency": uniform(1, 8),
    }
    waves = {"stratum_thickness": uniform(20, 100), "vp": uniform(1000, 4000), "poisson": uniform(0.2, 0.4)}
    return rock | loads | shaking | waves | {"time": uniform(0, 1)}


def ground_movement(count: int, seed: int = 0) -> Cases:
    uniform, spread = _draws(count, seed)
    radius, half_height = uniform(2, 7), uniform(2, 7)
    section = {"radius": radius, "half_height": half_height, "depth": half_height + spread(1, 40)}
    return section | {"offset": uniform(-30, 30), "convergence": uniform(0, 0.1), "tan_beta": uniform(0.5, 2)}


def rock_mass(count: int, seed: int = 0) -> Cases:
    rock = face(count, seed)
    return {name: rock[name] for name in rock if name != "diameter"} | {"cover": 10 * rock["diameter"]}


def strength_envelope(count: int, seed: int = 0) -> Cases:
    rock = face(count, seed)
    return {name: rock[name] for name in ("gsi", "sigma_ci", "mi")} | {"normal_stress": 20 * rock["diameter"]}


def rows(cases: Cases) -> list[dict[str, float]]:
    return [dict(zip(cases, map(float, values), strict=True)) for values in zip(*cases.values(), strict=True)]
