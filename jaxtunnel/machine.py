"""The cores and the memory that this process may use, within the limits of its container or batch queue."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_MEMBERSHIP = Path("/proc/self/cgroup")
_MOUNT = Path("/sys/fs/cgroup")
_MEMORY = (  # the limit, the use, and the statistics of the file cache in it, in versions 2 and 1
    ("memory.max", "memory.current", ("active_file", "inactive_file")),
    ("memory.high", "memory.current", ("active_file", "inactive_file")),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
)


def cores() -> int:
    """How many cores the process can keep busy: those that it may run on, within its quota of time."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(count, _quota()))


def memory_left() -> float:
    """Bytes under the container's limit, or infinity. Cached files count as free, since they give way."""
    free = math.inf
    for folder in _folders("memory"):
        words = _words(folder / "memory.stat")
        statistics = dict(zip(words[::2], words[1::2], strict=False))
        for limit, used, cached in _MEMORY:
            with suppress(ValueError, IndexError):  # no such file, or a limit of "max"
                room = int(_words(folder / limit)[0]) - sum(map(int, _words(folder / used)))
                free = min(free, max(room + sum(int(statistics.get(name, 0)) for name in cached), 0))
    return free


@cache
def _quota() -> float:
    """How many cores' worth of time the process may use, and infinite if there is no limit."""
    least = math.inf
    for folder in _folders("cpu"):
        words = [word for name in ("max", "cfs_quota_us", "cfs_period_us") for word in _words(folder / f"cpu.{name}")]
        with suppress(ValueError, ZeroDivisionError):
            quota, period = map(int, words)
            least = min(least, quota / period) if quota > 0 else least
    return least


def _folders(controller: str) -> Iterator[Path]:
    """This process's group and those around it, since the limits of each apply."""
    for line in _words(_MEMBERSHIP, "\n"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if group.startswith("/") and (not controllers or controller in controllers.split(",")):
            own = PurePosixPath(group.lstrip("/"))
            yield from (_MOUNT / controllers / part for part in (own, *own.parents))


def _words(path: Path, separator: str | None = None) -> list[str]:
    with suppress(OSError, UnicodeError):
        return path.read_text().split(separator)
    return []
