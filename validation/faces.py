"""`face` beside other mechanisms and beside centrifuge tests, as Markdown."""

from typing import Any

import numpy as np
import xarray as xr

import jaxtunnel as jt
from validation.tables import published, table


def _pressures(**parameters: Any) -> np.ndarray:
    columns = {name: xr.DataArray(v, dims="case") if np.ndim(v) else v for name, v in parameters.items()}
    return jt.sweep("face", columns).collapse_pressure.values


def _mollon() -> str:
    cohesion, angle, theirs = published("mollon2010_pressures.csv").T
    ours = _pressures(diameter=10, cover=10, unit_weight=18, cohesion=cohesion, friction_angle=angle)
    rows = [
        (f"{c:g}", f"{phi:g}", f"{their:.1f}", "`no_block`" if np.isnan(our) else f"{our:.1f}")
        for c, phi, their, our in zip(cohesion, angle, theirs, ours, strict=True)
    ]
    angle, cover, theirs = published("mollon2010_coefficients.csv").T
    ours = _pressures(diameter=1, cover=cover, unit_weight=1, cohesion=0, friction_angle=angle)
    pairs = np.array([f"{their:.3f}, {our:.3f}" for their, our in zip(theirs, ours, strict=True)])
    coefficients = [(f"{phi:g}", *pairs[angle == phi]) for phi in np.unique(angle)]
    meshed = _pressures(diameter=10, cover=30, unit_weight=18, cohesion=15, friction_angle=15)
    return f"""### Other mechanisms

Mollon, Dias and Soubra (2010) bound the same problem with translating blocks, so the higher value is the better one.
These are pressures in kPa for γ = 18 kN/m³ and C = D. The paper's D was not found in its text, and 10 m is inferred.

{table(["c (kPa)", "φ (°)", "Five translating blocks", "`face`"], rows)}

Their blocks exist in undrained clay, where ours does not. Nγ is the pressure over γD in sand. Each pair is theirs, for
three blocks, and ours.

{table(["φ (°)", *(f"C/D = {ratio:g}" for ratio in np.unique(cover))], coefficients)}

Their rotating block on a mesh (2011) needs 15.2 kPa for φ = 15°, c = 15 kPa, γ = 18 kN/m³ and D = 10 m, and `face`
gives {meshed:.1f} kPa. Such a mesh converges from below, as [that of Senent et al.](#senent-et-al-2013) does.
"""


def _centrifuges() -> str:
    tests = published("chambon_corte1994.csv")
    models = np.unique(tests[:, :3], axis=0)
    weight, diameter, cover = models.T
    ground = {"diameter": diameter, "cover": cover * diameter, "unit_weight": weight}
    ours = np.array([[_pressures(**ground, cohesion=c, friction_angle=phi) for phi in (42, 38)] for c in (0, 5)])
    rows = [
        (
            *(f"{value:g}" for value in model),
            ", ".join(f"{value:.1f}" for value in tests[(tests[:, :3] == model).all(axis=1), 3]),
            *("{:.1f} to {:.1f}".format(*pair) for pair in ours[..., index]),
        )
        for index, model in enumerate(models)
    ]
    cover, least, greatest = published("idinger2011.csv").T
    loose = _pressures(diameter=5, cover=5 * cover, unit_weight=1.5 * 9.81, cohesion=0, friction_angle=34)
    halves = [
        (f"{c:g}", f"{a:.1f} to {b:.1f}", f"{p:.1f}") for c, a, b, p in zip(cover, least, greatest, loose, strict=True)
    ]
    return f"""### Centrifuge tests

Both sets are quoted at second hand, in kPa. Chambon and Corté (1994) know their sand only as φ = 38 to 42° and c = 0 to
5 kPa. Our ranges run from φ = 42° to 38°. Every measurement lies between the two columns' ends, which is a weak test.

{table(["γ (kN/m³)", "D (m)", "C/D", "Measured", "`face`, c = 0", "`face`, c = 5 kPa"], rows)}

Idinger et al. (2011) tested half of a tunnel, of D = 5 m, in a loose sand of 1.5 t/m³ and φ = 34°.

{table(["C/D", "Measured", "`face`, c = 0"], halves)}

Their pressures rise with the cover, and ours do not, since the block closes below the surface. So `face` is above the
two shallow tests, and within the range of the deepest.
"""


def face() -> str:
    return "\n".join(["## face\n", _mollon(), _centrifuges()])
