"""Pictures of blocks and cubes, on matplotlib. Every function takes `ax`, and returns the axes that it drew on.

A *case* is a result with no dimensions left, such as ``cube.sel(gsi=15, mi=5)``.
"""

from jaxtunnel.plot.analyses import fragility, reliability_map, sobol_bars
from jaxtunnel.plot.centres import centre_map, centre_path
from jaxtunnel.plot.charts import chart, heat_map, histogram
from jaxtunnel.plot.choice import block, overview
from jaxtunnel.plot.drives import long_section
from jaxtunnel.plot.fits import fit
from jaxtunnel.plot.meshes import mechanism, mesh, strength_used
from jaxtunnel.plot.sections import family, section
from jaxtunnel.plot.solids import block_3d

__all__ = [
    "block",
    "block_3d",
    "centre_map",
    "centre_path",
    "chart",
    "family",
    "fit",
    "fragility",
    "heat_map",
    "histogram",
    "long_section",
    "mechanism",
    "mesh",
    "overview",
    "reliability_map",
    "section",
    "sobol_bars",
    "strength_used",
]
