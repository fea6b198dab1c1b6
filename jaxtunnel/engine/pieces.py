"""Finished pieces on disk, from which an interrupted run goes on."""

import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from jaxtunnel.engine.files import replacing
from jaxtunnel.engine.grid import Rows
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.subject import NOTE_BITS, NOTES
from jaxtunnel.errors import InputError


class Pieces:
    """A piece is its arrays' bytes and a checksum, which also covers its job and its place in the grid."""

    def __init__(self, folder: Path, job: Job) -> None:
        self.folder, self.layout, self.fingerprint = folder, job.layout, job.fingerprint()

    def path(self, start: int) -> Path:
        return self.folder / f"{self.fingerprint}-{start}.piece"

    def save(self, start: int, results: Rows) -> None:
        checksum = zlib.crc32(self.path(start).name.encode())
        with replacing(self.path(start)) as draft, draft.open("wb") as file:
            for name in (*self.layout, NOTES):
                data = np.ascontiguousarray(results[name]).data
                checksum = zlib.crc32(data, checksum)
                file.write(data)
            file.write(checksum.to_bytes(4))

    def load(self, start: int, stop: int) -> Rows | None:
        """None if the piece is missing or damaged."""
        try:
            data = memoryview(self.path(start).read_bytes())
        except OSError:
            return None
        if len(data) < 8 or zlib.crc32(data[:-4], zlib.crc32(self.path(start).name.encode())).to_bytes(4) != data[-4:]:
            return None
        results, offset = {NOTES: np.frombuffer(data[-4 * NOTE_BITS - 4 : -4], np.int32)}, 0
        for name, (dtype, shape) in self.layout.items():
            flat = np.frombuffer(data, dtype, (stop - start) * math.prod(shape), offset)
            results[name], offset = flat.reshape(-1, *shape), offset + flat.nbytes
        return results


def folder_of(target: Path) -> Path:
    return target.with_name(f"{target.name}.pieces")


def bytes_held(target: Path) -> int:
    """What an earlier run left for this output. It will be used or removed."""
    with suppress(OSError):
        return sum(path.stat().st_size for path in _ours(folder_of(target)))
    return 0


@contextmanager
def keeping(target: Path, job: Job) -> Iterator[Pieces]:
    """The pieces for an output, locked against other runs, and removed once the block succeeds."""
    import filelock

    pieces = Pieces(folder_of(target), job)
    pieces.folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(pieces.folder / "lock")
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError(f"another run is writing {target}. Wait for it, or choose another output.") from None
    try:
        for path in _ours(pieces.folder):
            if not path.name.startswith(pieces.fingerprint):
                path.unlink()
        yield pieces
        for path in _ours(pieces.folder):
            path.unlink()
    finally:
        lock.release()
        with suppress(OSError):
            if not _ours(pieces.folder):
                Path(lock.lock_file).unlink(missing_ok=True)
                pieces.folder.rmdir()


def _ours(folder: Path) -> list[Path]:
    return [*folder.glob("*.piece"), *folder.glob(".*.draft")]
