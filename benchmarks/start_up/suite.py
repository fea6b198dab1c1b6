"""The wait for one answer on the command line, with an empty compile cache and with a full one."""

import tempfile
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import BLOCKS, Figure, duration, process
from peers import cases

_ROUNDS = 3  # the import and each solve are given their least time of so many


def _twelve_layers() -> dict[str, float]:
    """Eight of soil over four of rock, with a water table."""
    case = {"span": 10, "rise": 3, "cover": 30, "water_table": 5.0} | {f"thickness_{i}": 2.5 for i in range(1, 12)}
    for i in range(1, 13):
        layer = {"cohesion": 5 + i, "friction_angle": 30} if i <= 8 else {"sigma_ci": 3000, "mi": 10, "gsi": 20 + i}
        case |= {f"{name}_{i}": value for name, value in (layer | {"unit_weight": 20}).items()}
    return case


def _twelve_soils() -> dict[str, float]:
    """About a face, under water."""
    case = {"diameter": 10, "cover": 20, "water_table": 5.0, "support_unit_weight": 11}
    case |= {f"thickness_{i}": 2.5 for i in range(1, 12)}
    for i in range(1, 13):
        case |= {f"cohesion_{i}": i % 4, f"friction_angle_{i}": 26 + i, f"unit_weight_{i}": 20}
    return case


def all_cores() -> Iterator[Figure]:
    runs = {f"`{model}`": (model, cases.rows(getattr(cases, model)(1))[0]) for model in BLOCKS}
    runs["`roof` in twelve layers"] = ("roof", _twelve_layers())
    runs["`face` in three wet layers"] = ("face", cases.rows(cases.face_in_layers(1))[0])
    runs["`face` in twelve wet layers"] = ("face", _twelve_soils())
    loading: list[float] = []
    times: dict[str, list[list[float]]] = {what: [] for what in runs}
    for what, (model, case) in [*runs.items()] * _ROUNDS:
        words = "-m", "jaxtunnel", "solve", model, *(f"{name}={value}" for name, value in case.items())
        if what == "`roof`":
            loading.append(process("-c", "import jax, xarray")[0])
        with tempfile.TemporaryDirectory() as cache:
            times[what].append([process(*words, JAXTUNNEL_CACHE=cache)[0] for _ in range(2)])
    for what, found in times.items():
        first, second = np.min(found, axis=0)
        detail = f"{duration(first)} against {duration(min(loading))}; a second run takes {duration(second)}"
        yield Figure(
            f"first solve of {what}", "importing jax and xarray (times the cost)", first / min(loading), detail
        )
