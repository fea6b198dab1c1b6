"""Chooses a sensible picture for a result."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.plot import analyses, charts, fits, meshes, sections, solids, style
from jaxtunnel.plot.cases import is_meshed, offers

_MAIN_OUTPUTS = "safe_pressure", "collapse_pressure", "least_crown_pressure", "base_half_width"
_MOST_LINES = 12  # on a chart; with more values than this, a heat map
_MOST_POINTS = 2000  # along a dimension, that a picture can show


def block(case: xr.Dataset, ax: Any = None) -> Axes:
    """One case's block: in three dimensions if it has them, and otherwise in section. On a mesh, its mechanism."""
    if is_meshed(case):
        return meshes.mechanism(case, ax)
    return solids.block_3d(case, ax) if solids.is_solid(case) else sections.section(case, ax)


def overview(result: xr.Dataset, ax: Any = None) -> Axes:
    """The main output over the longest dimensions. The others are held at their middles, as the title says."""
    if "surrogate_form" in result.attrs:
        return fits.fit(result, ax=ax)
    result = result.squeeze([dim for dim, size in result.sizes.items() if size == 1 and dim != "parameter"])
    analysis, main = result.attrs.get("analysis"), style.variable(result, main_output(result))
    dims = sorted((str(dim) for dim in main.dims if dim != "parameter"), key=lambda dim: -result.sizes[dim])
    kept = [] if analysis == "sensitivity" else ["sample"] if "sample" in dims else dims[:2]
    held = {dim: result.sizes[dim] // 2 for dim in dims if dim not in kept}
    each = (style.setting(style.coordinate(result, dim)[index]) for dim, index in held.items())
    settings = ", ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for text in each)
    thinned = {dim: slice(None, None, -(-result.sizes[dim] // _MOST_POINTS)) for dim in kept if dim != "sample"}
    result, name = result.isel(held | thinned), str(main.name)

    if not kept and "parameter" in result.dims:
        ax = analyses.sobol_bars(result, ax)
        settings += f" Reliability index {result.reliability_index.item():.3g}" if analysis == "reliability" else ""
    elif not kept and analysis != "reliability" and (offers(result, "outline") or is_meshed(result)):
        return block(result, ax)
    elif not kept:
        ax = _table(result, ax)
    elif kept == ["sample"]:
        ax = charts.histogram(result, name, ax)
    elif len(kept) == 2 and result.sizes[kept[1]] > _MOST_LINES:
        ax = (
            analyses.reliability_map(result, ax=ax)
            if name == "failure_probability"
            else charts.heat_map(result, name, ax=ax)
        )
    else:
        x = kept[0]
        ax = analyses.fragility(result, x, ax) if name == "failure_probability" else charts.chart(result, name, x, ax)
    fitted = "On a surrogate, and so no bound" if "surrogate" in result.attrs else ""
    style.title(ax, style.plain(result.attrs.get("title", "")), fitted, settings)
    return ax


def main_output(result: xr.Dataset) -> str | None:
    first = result.attrs.get("over", "").partition(" ")[0]
    return next((name for name in (first, *_MAIN_OUTPUTS) if name in result.data_vars), None)


def _table(result: xr.Dataset, ax: Any) -> Axes:
    ax = style.axes(ax)
    rows = [(style.label(array), style.plain(array.item())) for array in result.data_vars.values()]
    ax.table(rows, loc="center", cellLoc="left").scale(0.8, 1.5)
    ax.set_axis_off()
    return ax
