"""Finished pieces on disk, from which an interrupted run goes on."""

import errno
import math
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Rows
from jaxtunnel.storage.cube import Cube, Piece
from jaxtunnel.storage.files import replacing

_NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS, errno.EINVAL)  # as network file systems answer


class Pieces:
    """A piece is its arrays' bytes and a checksum, which also covers its place and the run's `fingerprint`."""

    def __init__(self, folder: Path, cube: Cube, fingerprint: str) -> None:
        self.folder, self.cells, self.fingerprint = folder, cube.cells, fingerprint

    def path(self, start: int, stop: int) -> Path:
        return self.folder / f"{self.fingerprint}-{start}-{stop}.piece"

    def spans(self) -> list[tuple[int, int]]:
        """The first case of each piece on the disk, and the one after its last. Their sizes are an earlier run's."""
        found = (re.fullmatch(rf"{self.fingerprint}-(\d+)-(\d+)\.piece", path.name) for path in _ours(self.folder))
        return sorted((int(match[1]), int(match[2])) for match in found if match)

    def save(self, start: int, piece: Piece) -> None:
        path = self.path(start, start + len(piece.rows[next(iter(self.cells))]))
        checksum = zlib.crc32(path.name.encode())
        with replacing(path) as draft, draft.open("wb") as file:
            for array in (*(piece.rows[name] for name in self.cells), piece.notes.astype(np.int32)):
                data = np.ascontiguousarray(array).data
                checksum = zlib.crc32(data, checksum)
                file.write(data)
            file.write(checksum.to_bytes(4))

    def load(self, start: int, stop: int) -> Piece | None:
        """None if the piece is missing or damaged."""
        path = self.path(start, stop)
        try:
            data = memoryview(path.read_bytes())
        except OSError:
            return None
        if len(data) < 8 or zlib.crc32(data[:-4], zlib.crc32(path.name.encode())).to_bytes(4) != data[-4:]:
            return None
        rows: Rows = {}
        offset = 0
        for name, (dtype, shape) in self.cells.items():
            flat = np.frombuffer(data, dtype, (stop - start) * math.prod(shape), offset)
            rows[name], offset = flat.reshape(-1, *shape), offset + flat.nbytes
        return Piece(rows, np.frombuffer(data[offset:-4], np.int32))


def folder_of(target: Path) -> Path:
    return target.with_name(f"{target.name}.pieces")


def bytes_held(target: Path) -> int:
    """What an earlier run left for this output. It will be used or removed."""
    with suppress(OSError):
        return sum(path.stat().st_size for path in _ours(folder_of(target)))
    return 0


@contextmanager
def keeping(target: Path, cube: Cube, fingerprint: str) -> Iterator[Pieces]:
    """The pieces for an output, locked against other runs, and removed once the block succeeds."""
    import filelock

    pieces = Pieces(folder_of(target), cube, fingerprint)
    pieces.folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(pieces.folder / "lock")
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"another run is writing {target}. Wait for it, or choose another output.") from None
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
            raise
        # A second run then goes unnoticed, and may make this one fail. It cannot make it wrong: a piece is checked,
        # and a draft is one run's alone. HDF5 would refuse to write here, unless it is told before it loads.
        os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    try:
        for path in _ours(pieces.folder):
            if not path.name.startswith(pieces.fingerprint):
                path.unlink(missing_ok=True)
        yield pieces
        for path in _ours(pieces.folder):
            path.unlink(missing_ok=True)
    finally:
        lock.release()
        with suppress(OSError):
            if not _ours(pieces.folder):
                Path(lock.lock_file).unlink(missing_ok=True)
                pieces.folder.rmdir()


def _ours(folder: Path) -> list[Path]:
    return [*folder.glob("*.piece"), *folder.glob(".*.draft")]
