"""An output that does not vary has no shares of variance, however its rounding errors happen to fall."""

import numpy as np
import xarray as xr

from jaxtunnel.analysis import common

# The standard deviation, as a share of the output, that rounding alone can give: 4,000 and 4 units in the last place.
_ROUNDING = {"float64": 1e-12, "float32": 5e-7}


def is_constant(variance: xr.DataArray, magnitude: xr.DataArray, precision: str) -> xr.DataArray:
    return magnitude * _ROUNDING[precision] >= np.sqrt(variance)


def add_caution(result: xr.Dataset, constant: xr.DataArray, of: str) -> None:
    if count := int(constant.sum()):
        common.add_caution(
            result, f"For {count:,} designs {of} is constant, or varies only by rounding, so its indices are zero."
        )
