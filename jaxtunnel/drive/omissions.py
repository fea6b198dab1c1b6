"""What was given of the ground or the loads, and only some of a drive's models read."""

from collections.abc import Iterator

import numpy as np

from jaxtunnel import catalogue
from jaxtunnel.drive.sections import Drive

_SETTINGS = (  # of one method, which describe nothing that another leaves out
    *("support_unit_weight", "earth_factor", "water_factor", "deviation", "least_unit_weight"),
    *("target_gap", "elements", "wall_height", "invert_depth"),
)


def omissions(drive: Drive) -> Iterator[str]:
    """A caution for each."""
    for name, readers in drive.readers.items():
        parameter = catalogue.load(readers[0]).signature.find(name)
        others = [model for model in drive.results if model not in readers]
        if parameter and others and not name.startswith(_SETTINGS):
            values = drive.parameter(name)
            if np.any(values[~np.isnan(values)] != parameter.default):  # NaN is the blank of an absent layer
                yield f"{name} is read by {' and '.join(readers)}. The results of {' and '.join(others)} leave it out."
