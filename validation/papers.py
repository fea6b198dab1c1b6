"""Each paper's printed values beside ours, as sections of Markdown."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import jaxtunnel as jt
from peers import faceted
from validation.tables import table

ROOT = Path(__file__).parent.parent
# Liu et al., Tables 1-4: the change from Table 1's rock, then height and half-width, theoretical and numerical.
LIU = [
    ({"B": 0.9}, 8.4444, 8.2800, 8.4424, 8.2800),
    ({"B": 0.8}, 9.0000, 12.8149, 8.9980, 12.8150),
    ({"B": 0.7}, 9.7143, 19.7567, 9.7129, 19.7568),
    ({"B": 0.6}, 10.6667, 30.3075, 10.7078, 30.3078),
    ({"B": 0.5}, 12.0000, 46.1880, 12.4712, 46.2126),
    ({"A": 0.75}, 9.7143, 22.2263, 9.7132, 22.2264),
    ({"A": 0.5}, 9.7143, 14.8175, 9.7120, 14.8177),
    ({"A": 0.35}, 9.7143, 10.3723, 9.7116, 10.3724),
    ({"A": 0.15}, 9.7143, 4.4453, 9.7122, 4.4453),
    ({"sigma_t": 200}, 19.4286, 32.0949, 19.4247, 32.0949),
    ({"sigma_t": 400 / 3}, 12.9524, 24.1641, 12.9502, 24.1643),
    ({"sigma_t": 50}, 4.8571, 12.1617, 4.8566, 12.1617),
    ({"sigma_t": 100 / 3}, 3.2381, 9.1565, 3.2378, 9.1565),
    ({"unit_weight": 22.5}, 10.7937, 21.9519, 10.7922, 21.9520),
    ({"unit_weight": 20}, 12.1429, 24.6959, 12.1412, 24.6959),
    ({"unit_weight": 17.5}, 13.8776, 28.2239, 13.8757, 28.2240),
    ({"unit_weight": 15}, 16.1905, 32.9278, 16.1883, 32.9279),
]
LIU_6 = [(0.2960, 0.4236, 3.81), (1.2822, 1.6050, 60.63), (2.4070, 2.9206, 201.98), (3.6527, 4.4024, 449.33)]
WANG = [
    (4.5130, 6.4319, 10.2440),
    (2.8224, 5.2982, 13.4833),
    (5.2081, 7.1400, 11.6921),
    (3.6839, 5.4900, 10.5195),
    (3.9801, 5.2176, 9.9583),
]


def _study(name: str) -> xr.Dataset:
    return jt.run_study(ROOT / "sweeps" / f"{name}.toml")


def _parameters(case: xr.Dataset) -> dict[str, Any]:
    return {str(name): value.item() for name, value in case.coords.items()}


def _joined(values: Any, digits: int = 4) -> str:
    return ", ".join(f"{float(value):.{digits}f}" for value in values)


def liu() -> str:
    rock = {"A": 2 / 3, "B": 0.7, "sigma_ci": 1e4, "sigma_t": 100, "unit_weight": 25}
    flat = {"radius": 1e10, "depth": 1e10 + 50, "tunnel_head": 0, "water_unit_weight": 0}
    arches = []
    for change, *printed in LIU:
        ours = [jt.sweep("roof_arch", rock | change), jt.sweep("roof_seepage", rock | change | flat)]
        closed, integrated = (_joined([case.height, case.base_half_width]) for case in ours)
        name = ", ".join(f"{key} = {value:.4g}" for key, value in change.items())
        arches.append((name, _joined(printed[:2]), closed, _joined(printed[2:]), integrated))
    wet, sizes = _study("liu2021_table6"), ("height", "base_half_width", "weight")
    blocks = [
        (radius, _joined(printed), _joined(wet[name].sel(radius=radius) for name in sizes))
        for radius, printed in zip(wet.radius.values, LIU_6, strict=True)
    ]
    return f"""## Liu et al. (2021)

Tables 1-4 give the height and the half-width of the dry arch, in metres. Rows that repeat are shown once.

{table(["Case", "Printed, closed form", "`roof_arch`", "Printed, numerical", "`roof_seepage`, flat and dry"], arches)}

The printed numerical columns carry the error of the paper's own scheme, which starts each curve at a slope of
0.01 and fits a power law to it. Table 2 prints A = 2/3 as 0.67, and swaps two of its headings.

Table 6 gives the height (m), the half-width (m) and the weight (kN/m) in seepage. It needs
`water_unit_weight = 10`.

{table(["Radius", "Printed", "`roof_seepage`"], blocks)}

**This difference is unexplained.** A separate SciPy program gives our values. At the printed height, the exact
curve has the printed width and weight to 0.13%, so only the position of the root differs. The block is driven
by 4.3 kPa, the small difference of σt and the pore pressure, so a slight error in either would move it far.
"""


def senent() -> str:
    printed = np.loadtxt(ROOT / "tests" / "data" / "senent2013_table1.csv", delimiter=",", skiprows=2)
    ours, rows = _study("senent2013_table1").collapse_pressure.values, []
    for number, (mi, sigma_ci, gsi, *theirs) in enumerate(printed):
        mesh = [faceted.solve(10, 24.5, sigma_ci, mi, gsi, linear=linear) for linear in (False, True)]
        values = (_joined(part, 1) for part in (theirs[:2], mesh, ours[number, :2], ours[number, 2:], theirs[2:]))
        rows.append((number + 1, f"{mi:g}, {sigma_ci / 1000:g}, {gsi:g}", *values))

    header = ["Case", "mi, σci (MPa), GSI", "Printed", "Faceted", "Converged", "`free`", "FLAC3D"]
    return f"""## Senent et al. (2013)

Table 1 gives face pressures in kPa, for D = 10 m and γ = 24.5 kN/m³. Pairs are for the uniform and the linear
stress field, and FLAC3D's are for associated and non-associated flow. The paper prints a negative pressure as 0.

{table(header, rows)}

"Faceted" is the paper's own mesh, with 200 rim points and steps of 1°, as `peers/faceted.py` rebuilds
it. It converges from below, at first order, which is why the printed values lie under the converged ones. The
scatter of up to 0.6 kPa between the printed and the faceted values is unexplained. In case 1 even `free` is 10%
below FLAC3D: one rigid block is a poor mechanism in such soil-like ground.
"""


def wang() -> str:
    ours, sizes = _study("wang2019_table1"), ("interface_half_width_1", "base_half_width", "height")
    rows = [(i + 1, _joined(printed), _joined(ours[name][i] for name in sizes)) for i, printed in enumerate(WANG)]
    soils = _parameters(_study("wang2019_figs5to6").sel(thickness_1=2.5, ru=0))
    del soils["support"], soils["pore_work"]
    needs = []
    for ru, surcharge in ((0, 40), (0.2, 40), (0, 400)):
        ground = soils | {"ru": ru, "surcharge": surcharge}
        scan = jt.sweep("roof_axisymmetric", ground | {"support": np.linspace(0, surcharge + 40, 44001)})
        best = jt.sweep("roof", ground | {"span": 10, "rise": 0, "symmetry": "axisymmetric"})
        published = scan.support.where(scan.base_half_width <= 5).max()
        needs.append((ru, surcharge, f"{published:.1f}", f"{best.collapse_pressure:.1f}"))
    return f"""## Wang et al. (2019)

Table 1 gives the radius at the interface, the radius at the roof and the height, in metres. It needs dry,
unsupported ground and a lower layer 4 m thick, which the paper does not state.

{table(["Row", "Printed", "`roof_axisymmetric`"], rows)}

The last digit of row 2 is unexplained. The paper's curve is not the optimal one, and its pore pressure has the
wrong sign. This is the support in kPa that a flat roof of radius 5 m needs under 5 m of the paper's two soils:

{table(["ru", "Surcharge (kPa)", "As published", "`roof`"], needs)}
"""


def huang() -> str:
    base = _parameters(_study("huang2018_figs5to8").sel(c0=10, m=1.3, unit_weight=22, radius=5, method="nearest"))
    layers = _parameters(_study("huang2018_figs9to10").sel(c0_1=8, c0_2=10, m_1=1.5, m_2=1.3))
    changes = {
        "One soil, as published": base,
        '`support_work = "projected"`': base | {"support_work": "projected"},
        "80 kPa of support, as published": base | {"support": 80},
        '80 kPa, `support_work = "projected"`': base | {"support": 80, "support_work": "projected"},
        "Two soils, as published": layers,
        '`interface = "normal_stress"`': layers | {"interface": "normal_stress"},
    }
    rows = []
    for name, parameters in changes.items():
        case = jt.sweep("roof_settlement", parameters)
        sizes = (
            f"{case[key]:.3f}".replace("nan", "none") for key in ("top_half_width", "base_half_width", "critical_cover")
        )
        rows.append((name, jt.Regime(case.regime.item()).name.lower(), *sizes))
    simplified, exact = (
        _study("huang2018_fig4").settlement.sel({"offset": 0, "method": name}) for name in ("simplified", "exact")
    )
    return f"""## Huang et al.

The paper prints trends and no values. These are its base cases, in metres, by its own equations and by the
consistent forms. A narrower block is the more critical.

{table(["Case", "Regime", "Top half-width", "Base half-width", "Critical cover"], rows)}

Its simplified trough is {1000 * simplified:.1f} mm deep, where the exact integral gives {1000 * exact:.1f} mm.
"""


def liang() -> str:
    timed = _study("liang2025_table1")
    base = _parameters(timed.isel(instant=0, method=0)) | {"method": timed.method.values}
    instants = {
        "At rest": {"kh": 0, "kv": 0},
        "0.1 s": {"time": 0.1},
        "0.25 s": {"time": 0.25},
        "The worst instant": {"time": None},
    }
    rows = [
        (name, *(f"{w:.2f}" for w in jt.sweep("roof_seismic", base | change).base_width))
        for name, change in instants.items()
    ]
    rock = jt.sweep("rock_mass", {"sigma_ci": 5e4, "mi": 10, "gsi": 45, "unit_weight": 27, "cover": 100})
    return f"""## Liang et al. (2025)

The paper prints trends and no values. This is the critical width in metres for its Table 1.

{table(["Instant", *(f"`{name}`" for name in base["method"])], rows)}

Its Figs 12-19 draw the block at 0.25 s, which is nearly the safest instant.

For the tunnel example of Hoek et al. (2002), printed as c = 0.58 MPa and φ = 47.16°, `rock_mass` gives
{rock.cohesion / 1000:.3f} MPa and {rock.friction_angle:.2f}°.
"""
