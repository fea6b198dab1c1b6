"""Writing a file so that it appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jaxtunnel.errors import InputError


@contextmanager
def replacing(target: Path, folder: Path | None = None, durable: bool = False) -> Iterator[Path]:
    """A draft in `folder` (by default the target's), renamed onto `target` if the block succeeds.

    A reader of the old file keeps it. A `durable` file is on the disk before it takes the old one's place.
    """
    draft = (folder or target.parent) / f".{secrets.token_hex(8)}.draft"
    try:
        yield draft
        if durable:
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def writable(output: Any) -> Path:
    """The path to write, with links followed. Raises InputError if no file can stand there."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be a path, not {output!r}.")
    target = Path(output).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {output}: it is a folder or a device. Give the name of a file.")
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {output}: {folder} is not a folder that you can write to.")
    return target
