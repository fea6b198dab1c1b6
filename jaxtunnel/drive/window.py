"""The window of face pressure at each section: the methods brought to the crown, and the limits that they leave.

`face` and `heading` give the pressure at the axis, with no factor and no allowance for the machine. `face_wedge` gives
it at the crown, with both. So with γs the support's unit weight and δ the deviation, at the crown:

    lower limit = the greatest of the wedge's least pressure, and of (need at the axis − γs·D/2 + δ)
    upper limit = the least of the wedge's limit against uplift, and of (safe blow-out at the axis − γs·D/2 − δ)

A blow-out of the ground as a continuum may lie far above the overburden, which a slurry or air would break through
first. So it can lower the limit against uplift, and never stands in for it.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from jaxtunnel.core.flags import Regime
from jaxtunnel.drive.sections import Drive

NEEDS = {"face_wedge": "least_crown_pressure", "face": "collapse_pressure", "heading": "safe_pressure"}


class State(IntEnum):
    OPEN = 0
    CLOSED = 1  # a need exceeds the upper limit
    UNKNOWN = 2  # a method that was asked for has no value, so the lower limit may be higher than the rest show
    NO_UPPER_LIMIT = 3


class Window(NamedTuple):
    """Pressures are total, in kPa at the crown, with one for each section and NaN where it is not known."""

    needs: dict[str, np.ndarray]  # by model
    uplift: np.ndarray
    blowout: np.ndarray  # heading's safe one
    lower: np.ndarray
    upper: np.ndarray
    set_by: np.ndarray  # the model whose need is the lower limit
    state: np.ndarray
    too_heavy: np.ndarray  # whether the limit against uplift counts on more than the ground weighs, and is withheld

    @property
    def width(self) -> np.ndarray:
        return self.upper - self.lower


def axis_over_crown(drive: Drive) -> np.ndarray:
    """How much more the support presses at the axis than at the crown."""
    return drive.parameter("support_unit_weight", 0) * drive.height / 2


def window_of(drive: Drive) -> Window | None:
    """None if no model of the face was run."""
    drop, deviation = axis_over_crown(drive), drive.parameter("deviation", 0)
    needs = {model: drive.output(model, name) for model, name in NEEDS.items() if model in drive.results}
    if not needs:
        return None
    needs = {model: need if model == "face_wedge" else need - drop for model, need in needs.items()}
    to_set = np.array([need if model == "face_wedge" else need + deviation for model, need in needs.items()])
    lower, set_by = np.fmax.reduce(to_set), np.array(list(needs))[np.nan_to_num(to_set, nan=-np.inf).argmax(axis=0)]

    over_crown = drive.layer_tops < drive.parameter("cover")
    heavier = drive.by_layer("least_unit_weight") > drive.by_layer("unit_weight")
    too_heavy = (heavier & over_crown & (drive.by_layer("thickness") != 0)).any(axis=0)
    uplift = drive.output("face_wedge", "greatest_crown_pressure")
    blowout = drive.output("heading", "safe_blowout_pressure") - drop
    upper = np.where(too_heavy, np.nan, np.where(blowout - deviation < uplift, blowout - deviation, uplift))

    # What heading proves to be enough is at least what face would have found.
    asked = [model for model in needs if model != "face" or "heading" not in needs]
    known = np.all([np.isfinite(needs[m]) & (drive.output(m, "regime") != Regime.OUTCROP) for m in asked], axis=0)
    state = np.select(
        [lower > upper, ~known, np.isnan(upper)], [State.CLOSED, State.UNKNOWN, State.NO_UPPER_LIMIT], State.OPEN
    )
    return Window(needs, uplift, blowout, np.where(known, lower, np.nan), upper, set_by, state, too_heavy)


def section_need(drive: Drive) -> np.ndarray:
    """The support of the cross-section, which is no face pressure. `roof` may read a load that `section` does not."""
    safe, block = drive.output("section", "safe_pressure"), drive.output("roof", "collapse_pressure")
    return np.where(block > safe, block, safe) if "section" in drive.results else block


def section_need_by(drive: Drive, index: int) -> str:
    """The model that sets it."""
    return "section" if section_need(drive)[index] == drive.output("section", "safe_pressure")[index] else "roof"


class Governing(NamedTuple):
    """Sections by their index, or None where no section has the value."""

    highest: int | None  # lower limit of the face pressure
    narrowest: int | None  # window, which may be closed
    heaviest: int | None  # support of the cross-section


def governing(drive: Drive, window: Window | None) -> Governing:
    def greatest(values: np.ndarray) -> int | None:
        return int(np.nanargmax(values)) if np.isfinite(values).any() else None

    faces = (greatest(window.lower), greatest(-window.width)) if window else (None, None)
    return Governing(*faces, greatest(section_need(drive)))
