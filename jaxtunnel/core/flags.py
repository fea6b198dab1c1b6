"""The two flags of a result: how the computation went, and what the ground does."""

from enum import IntEnum


class Status(IntEnum):
    """How the computation went."""

    OK = 0
    INVALID_INPUT = 1
    NOT_CONVERGED = 2


class Regime(IntEnum):
    """What the ground does."""

    UNKNOWN = 0  # the status is not OK
    STABLE = 1  # no block of this mechanism falls under the given support
    DEEP = 2  # the block closes below the surface
    SHALLOW = 3  # the block reaches the surface
    UNSTABLE = 4  # even the smallest block falls
    NO_BLOCK = 5  # the mechanism cannot form, which says nothing about safety
    OUTCROP = 6  # the block would cross the surface, which the mechanism does not allow for


FLAGS: dict[str, type[IntEnum]] = {"status": Status, "regime": Regime}
