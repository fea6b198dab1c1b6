"""`heading` beside a finite-difference analysis and beside centrifuge tests, as Markdown."""

import xarray as xr

import jaxtunnel as jt
from validation.sections import KAOLIN_WEIGHT
from validation.tables import published, table

_SENENT = {"diameter": 10, "cover": 20, "unit_weight": 24.5, "mi": 5, "sigma_ci": 1000, "gsi": 10}
_DIAMETER, _STRENGTH = 10.0, 20.0  # any would do, since the published numbers are ratios
_ELEMENTS = 1000


def heading() -> str:
    safe, block = (jt.sweep(model, _SENENT) for model in ("heading", "face"))
    cover, unlined, measured = published("kimura_mair1981_headings.csv").T
    lengths = {"cover": cover, "unlined_length": unlined}
    weight = KAOLIN_WEIGHT * _STRENGTH / _DIAMETER
    clay = {"diameter": _DIAMETER, "unit_weight": weight, "cohesion": _STRENGTH, "friction_angle": 0}
    clay |= {"elements": _ELEMENTS}
    tests = jt.sweep("heading", clay | {name: xr.DataArray(_DIAMETER * v, dims="test") for name, v in lengths.items()})
    ours = (weight * _DIAMETER * (cover + 0.5) - tests.safe_pressure.values) / _STRENGTH
    rows = [
        (f"{c:g}", f"{p:g}", f"{n:.2f}", f"{o:.2f}") for c, p, n, o in zip(cover, unlined, measured, ours, strict=True)
    ]
    return f"""## `heading`

Case 1 of [Senent et al.](#senent-et-al-2013), under a cover of two diameters, collapses between
{block.collapse_pressure.item():.1f} kPa from `face` and {safe.safe_pressure.item():.1f} kPa from `heading`.
Their FLAC3D analysis gave 61.9 kPa, so in rock as weak as this `heading` is still very cautious.
Six cases from a separate program are under [performance](performance.md#heading).

### Kimura and Mair's headings

Their centrifuge tests of a heading that is unlined for a length P, from the source that
`tests/data/kimura_mair1981_headings.csv` names. N and γD/cu are [as above](#kimura-and-mair-1981). Ours is a lower
bound on N in ideal clay, with {_ELEMENTS} elements. It need not lie under a test, whose strength is itself measured.

{table(("C/D", "P/D", "Measured N", "Our N"), rows)}
"""
