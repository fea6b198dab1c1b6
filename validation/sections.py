"""`section` beside other bounds and beside centrifuge tests, as Markdown."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

import jaxtunnel as jt
from validation.papers import ROOT
from validation.tables import published, table

_DATA = ROOT / "tests" / "data"
_DIAMETER, _STRENGTH, _SURCHARGE = 10.0, 20.0, 400.0  # any would do, since the published numbers are ratios
KAOLIN_WEIGHT = 2.5  # γD/cu


def _clay(cover: float, gradient: float, weight: float) -> dict[str, Any]:
    per_metre = _STRENGTH / _DIAMETER
    ground = {"cohesion": _STRENGTH, "cohesion_gradient": gradient * per_metre, "unit_weight": weight * per_metre}
    return ground | {"diameter": _DIAMETER, "cover": cover * _DIAMETER, "friction_angle": 0, "surcharge": _SURCHARGE}


def wilson_cases() -> Iterator[tuple[dict[str, Any], np.ndarray]]:
    """Each of Wilson et al.'s cases, with their bounds as pressures."""
    for *ratios, lower, upper in published("wilson2011.csv"):
        yield _clay(*ratios), _SURCHARGE - _STRENGTH * np.array([upper, lower])


def _stability_numbers(case: dict[str, Any], load: float) -> str:
    """The support is near the load here, so a gap of 2% of it would be a wide one in N."""
    result = jt.sweep("section", case | {"target_gap": 0.004})
    return " to ".join(
        f"{(load - result[name].item()) / _STRENGTH:.2f}" for name in ("safe_pressure", "collapse_pressure")
    )


def _independent() -> str:
    rows = []
    for case in json.loads((_DATA / "reference" / "section.json").read_text()):
        result = jt.sweep("section", case["parameters"] | {"blowout": "blowout" in case["between"]})
        for limit, (low, high) in case["between"].items():
            ours = sorted(
                result[name].item()
                for name in result.data_vars
                if ("blowout" in name) == (limit == "blowout") and "pressure" in name
            )
            gap = f"{result.gap.item():.1%}" if limit == "collapse" else ""
            rows.append((case["name"], limit, f"{low:.2f} to {high:.2f}", "{:.2f} to {:.2f}".format(*ours), gap))
    return table(("Case", "Limit", "Independent (kPa)", "`section` (kPa)", "Our gap"), rows)


def section() -> str:
    wilson = [
        (
            *(f"{ratio:g}" for ratio in ratios),
            f"{low:.2f} to {high:.2f}",
            _stability_numbers(_clay(*ratios), _SURCHARGE),
        )
        for *ratios, low, high in published("wilson2011.csv")
    ]
    kaolin = [
        (
            f"{cover:g}",
            " to ".join(dict.fromkeys(f"{number:.1f}" for number in measured)),
            _stability_numbers(_clay(cover, 0, KAOLIN_WEIGHT), _SURCHARGE + _STRENGTH * KAOLIN_WEIGHT * (cover + 0.5)),
        )
        for cover, *measured in published("kimura_mair1981.csv")
    ]
    return f"""## `section`

Against finite-element bounds from a separate program, at the default `target_gap`. The cases are in
`tests/data/reference/section.json`.

{_independent()}

### Wilson et al. (2011)

A circle under a cover H, in clay with cu = cu0 + ρ·z. The bounds are on N = (surcharge − support)/cu0. Theirs are
at second hand, from the source that `tests/data/wilson2011.csv` names. Ours here and below are for a
`target_gap` of 0.004.

{table(("H/D", "ρD/cu0", "γD/cu0", "Their N", "Our N"), wilson)}

### Kimura and Mair (1981)

Centrifuge tests of a long, unlined tunnel in kaolin, with N = (overburden at the axis − support)/cu at collapse.
The measurements were digitised to about 0.2, by the source that `tests/data/kimura_mair1981.csv` names. It infers
γD/cu = {KAOLIN_WEIGHT}, which we use.

{table(("C/D", "Measured N", "Our N"), kaolin)}
"""
