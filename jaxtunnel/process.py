"""What was so when this process imported the package, and whether it still is."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from jaxtunnel.errors import InputError

_SOURCES = sorted(Path(__file__).parent.rglob("*.py"))
_forked_with_jax = False


def _stamps() -> tuple[tuple[int, int], ...] | None:
    with suppress(OSError):
        return tuple((found.st_mtime_ns, found.st_size) for found in map(os.stat, _SOURCES))
    return None


@lru_cache(maxsize=1)
def _digest(stamps: object) -> str | None:
    """Of the source as it is on the disk, which is read again only when its stamps change."""
    with suppress(OSError):
        return hashlib.sha256(b"\0".join(path.read_bytes() for path in _SOURCES)).hexdigest()
    return None


SOURCE_DIGEST = _digest(_stamps())


def source_changed() -> bool:
    """Whether the package was edited or upgraded since. Modules load on first use, so the code may be a mixture."""
    return _digest(_stamps()) != SOURCE_DIGEST


def check_not_forked() -> None:
    """A fork copies none of JAX's threads, so the child would wait for them for ever."""
    if _forked_with_jax:
        raise InputError(
            "this process was forked after JAX had started, and JAX cannot run in it. Spawn processes instead, as "
            'with multiprocessing.get_context("spawn"). A run uses every core by itself.'
        )


def _note_fork() -> None:
    global _forked_with_jax
    _forked_with_jax = bool(getattr(sys.modules.get("jax._src.xla_bridge"), "_backends", None))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
