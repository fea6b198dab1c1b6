"""A user's script for commit 06c2a49, with the imports that its manual showed. It must never be edited."""

import json
from pathlib import Path

import jax
import jax.numpy as jnp
import xarray as xr

import jaxtunnel as jt
from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.model import declare
from jaxtunnel.ground.parameters import COVER, UNIT_WEIGHT

jax.config.update("jax_enable_x64", True)
STUDIES = Path(__file__).with_name("studies")


@declare(
    parameters=[COVER, UNIT_WEIGHT, Parameter("span", "m", "Width", above=0), Parameter("cu", "kPa", "Strength")],
    outputs=[Output("collapse_pressure", "kPa", "Support below which the block falls")],
)
def trapdoor(case):
    pressure = case.cover * (case.unit_weight - 2 * case.cu / case.span)
    return {"collapse_pressure": pressure, "regime": jnp.where(pressure > 0, jt.Regime.SHALLOW, jt.Regime.STABLE)}


rock = {"A": 0.5, "B": 0.7, "sigma_ci": "10 MPa", "sigma_t": 100, "unit_weight": 25}
unsure = rock | {
    "sigma_t": {"distribution": "lognormal", "mean": 100, "cov": 0.2},
    "unit_weight": {"distribution": "normal", "mean": 25, "std": 1},
}
falls, linked = "2 * base_half_width < span", [("sigma_t", "unit_weight", 0.3)]

cube = jt.sweep("roof_arch", rock | {"B": [0.6, 0.7]}, gradients=["sigma_t"], output="arch.nc")
jt.export_csv(cube, "arch.csv")
jt.plot.section(cube.sel(B=0.7))
jt.plot.chart(cube, "base_half_width", x="B").figure.savefig("chart.png")
Path("sections.csv").write_text("name,sigma_t (MPa)\nnorth,0.05\nsouth,0.2\n")

found = {
    "own model": jt.sweep(trapdoor, {"cover": 5, "unit_weight": 18, "span": [2, 8], "cu": 30}).collapse_pressure,
    "own function": jt.sweep(lambda span, load: {"moment": load * span**2 / 8}, {"span": [4, 6], "load": 50}).moment,
    "one case": jnp.stack(jt.roof_arch(**rock)[:3]),
    "derivative": jax.grad(lambda weight: jt.roof_arch(**rock | {"unit_weight": weight}).height)(25.0),
    "outline": jt.roof_arch.outline(**rock).x[::20],
    "file": xr.load_dataset("arch.nc").d_height_d_sigma_t,
    "table": jt.sweep("roof_arch", rock | jt.read_cases("sections.csv", "roof_arch")).height,
    "study": jt.run_study(STUDIES / "liu2021_table1.toml").base_half_width,
    "samples": jt.sweep("roof_arch", unsure, samples=4, method="latin_hypercube", seed=3, correlation=linked).height,
    "sensitivity": jt.sensitivity("roof_arch", unsure, of="height", samples=256, seed=1).ST,
    "reliability": jt.reliability("roof_arch", unsure | {"span": [20, 26]}, failure=falls).reliability_index,
    "design": jt.reliability("roof_arch", unsure, failure=falls, over={"span": [5, 40]}, target={"reliability_index": 3}).span,
    "optimum": jt.optimize("roof_arch", rock, over={"support": [0, 500]}, target={"base_half_width": [16, 20]}).support,
}
try:
    jt.sweep("roof_arch", rock | {"B": 2})
except jt.InputError:
    print(json.dumps({name: jnp.asarray(getattr(value, "values", value)).tolist() for name, value in found.items()}, indent=1))
