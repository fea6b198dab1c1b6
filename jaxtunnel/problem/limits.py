"""Limits far above real use. Past them a run is refused at once, since it is almost surely a slip."""

import shutil
from pathlib import Path

from jaxtunnel import machine
from jaxtunnel.errors import InputError

MAX_CASES = 10**12
MAX_AXIS = 10**8  # values along one dimension
MAX_DIMENSIONS = 24
MAX_SAMPLES = 4 * 10**9  # a sample's number is a 32-bit word
MAX_FORMULA_LENGTH = 10_000  # characters
MAX_FORMULA_DEPTH = 100
MAX_FILE_BYTES = 256 * 2**20  # of a study file or a case table, unpacked
_TRIFLE = 2**20  # bytes, that are not worth the time to look for
_MEMORY_SHARE = 0.8  # of what is free


def size_in_words(count: float) -> str:
    """A number of bytes, as in 2.6 GB."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} PB"


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """`value` as an integer within these bounds. A float such as 1e6 will do."""
    try:
        number = int(value)  # type: ignore[call-overload]
    except (TypeError, ValueError, OverflowError):
        number = None
    if number is None or isinstance(value, bool) or number != value or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return number


def check_cases(count: int) -> None:
    if count > MAX_CASES:
        raise InputError(
            f"the grid has {count:,} cases, {size_in_words(8 * count)} for each output, and the limit is "
            f"{MAX_CASES:,}. Use fewer values, or sample the parameters."
        )


def check_memory(cases: int, needed: int, cure: str) -> None:
    if needed < _TRIFLE:
        return
    import psutil

    free = min(psutil.virtual_memory().available, machine.memory_left())
    if needed > _MEMORY_SHARE * free:
        raise InputError(
            f"{cases:,} cases need {size_in_words(needed)} of memory, and {size_in_words(free)} is free. {cure}"
        )


def check_disk(cases: int, needed: int, target: Path) -> None:
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    free = shutil.disk_usage(folder).free
    if needed > free:
        raise InputError(
            f"{cases:,} cases need {size_in_words(needed)} of disk for the result and its pieces, and "
            f"{folder} has {size_in_words(free)} free. Keep fewer outputs, or write somewhere else."
        )
