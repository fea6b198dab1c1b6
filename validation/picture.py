"""The pictures of the README and the manual."""

from pathlib import Path

import matplotlib.pyplot as plt

import jaxtunnel as jt
from jaxtunnel.study.examples import every

_FILL = {"c0_1": 8, "m_1": 1.3, "sigma_t_1": 15, "unit_weight_1": 18, "thickness_1": 3}
_CLAY = {"c0_2": 14, "m_2": 1.4, "sigma_t_2": 30, "unit_weight_2": 20}
_ROOF = {"span": 9, "rise": 3, "cover": 6, "surcharge": 20, "water_table": 4.5}
_FACE = {"diameter": 10, "unit_weight": 24.5, "sigma_ci": "1 MPa", "mi": 5, "gsi": 15}


def draw(path: Path) -> None:
    figure = plt.figure(figsize=(11, 4.2), layout="constrained")
    jt.plot.section(jt.sweep("roof", _FILL | _CLAY | _ROOF), figure.add_subplot(1, 2, 1))
    jt.plot.block_3d(jt.sweep("face", _FACE), figure.add_subplot(1, 2, 2, projection="3d"))
    figure.savefig(path, dpi=90, bbox_inches="tight")


def draw_drive(path: Path) -> None:
    jt.plot.long_section(jt.assess(every()["crossing"])).figure.savefig(path, dpi=90, bbox_inches="tight")


def draw_section(path: Path) -> None:
    soil = {"cohesion_1": 5, "friction_angle_1": 32, "thickness_1": 9, "cohesion_2": 12, "friction_angle_2": 24}
    case = jt.sweep(
        "section", soil | {"span": 10, "rise": 5, "wall_height": 2, "invert_depth": 1.5, "cover": 12, "unit_weight": 20}
    )
    figure, axes = plt.subplots(1, 3, figsize=(13, 4.2), layout="constrained")
    for picture, ax in zip((jt.plot.mechanism, jt.plot.strength_used, jt.plot.mesh), axes, strict=True):
        picture(case, ax)
    figure.savefig(path, dpi=90)


def draw_heading(path: Path) -> None:
    soil = {"cohesion_1": 2, "friction_angle_1": 26, "thickness_1": 19, "cohesion_2": 40, "friction_angle_2": 35}
    tunnel = {"diameter": 10, "cover": 12, "water_table": 8, "support_unit_weight": 12, "elements": 700}
    case = jt.sweep("heading", soil | tunnel | {"unit_weight": 20})
    jt.plot.strength_used(case).figure.savefig(path, dpi=90, bbox_inches="tight")
