"""Writing a file so that it appears whole or not at all."""

import errno
import os
import secrets
from collections.abc import Iterable, Iterator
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
            _flush(draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _flush(path: Path) -> None:
    with path.open("rb+") as written:
        try:
            os.fsync(written.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP):  # some file systems cannot
                raise


def writable(output: Any, inputs: Iterable[Path] = ()) -> Path:
    """The path to write, with links followed. Raises InputError if no file can stand there, or an input does."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"output must be a path, not {output!r}.")
    target = Path(output).expanduser().resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {output}: it is a folder or a device. Give the name of a file.")
    if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
        raise InputError(f"cannot write {output}: it is an input. Choose another output.")
    folder = next(parent for parent in target.parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {output}: {folder} is not a folder that you can write to.")
    return target
