"""Result files: NetCDF-4 that follows CF, written box by box."""

import errno
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from jaxtunnel.errors import InputError
from jaxtunnel.problem.grid import Rows
from jaxtunnel.storage.cube import Cube

FORMAT = 1


class _Lock:
    """The NetCDF library may be in one thread at a time, and xarray locks it only while it reads or writes values."""

    _held = threading.RLock()
    acquire, release, __enter__, __exit__ = _held.acquire, _held.release, _held.__enter__, _held.__exit__


class _BothLocks:
    """Ours and then xarray's, so that values can be read beside a run, or beside a file that the user opened."""

    def __enter__(self) -> None:
        _Lock.acquire()
        NETCDF4_PYTHON_LOCK.acquire()

    def __exit__(self, *_: object) -> None:
        NETCDF4_PYTHON_LOCK.release()
        _Lock.release()


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """CF allows a coordinate no fill value, and wants text along a dimension as characters."""
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in dataset.coords}
    for name, coordinate in dataset.coords.items():
        if name in dataset.dims and coordinate.dtype.kind in "OU":
            encoding[name]["dtype"] = "S1"
    with _as_os_error(path), _Lock():
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)


class Writer:
    """Adds a cube of results, and the cubes of its derived coordinates, to a file that holds the skeleton."""

    def __init__(self, path: Path, skeleton: xr.Dataset, cube: Cube, derived: Sequence[Cube]) -> None:
        import netCDF4

        write_dataset(skeleton, path)
        with _as_os_error(path), _BothLocks():
            self.path, self.file = path, netCDF4.Dataset(path, "a")
            self._define(skeleton, cube, derived)

    def _define(self, skeleton: xr.Dataset, cube: Cube, derived: Sequence[Cube]) -> None:
        self.file.set_fill_off()
        if "coordinates" in self.file.ncattrs():
            self.file.delncattr("coordinates")
        listed = [str(name) for name in skeleton.coords if name not in skeleton.dims]
        listed += [name for part in derived for name in part.variables]
        for part in (cube, *derived):
            for name, variable in part.variables.items():
                sizes, dtype = {**part.grid.sizes, **variable.dims}, part.cells[name].dtype
                for dim in sizes.keys() - self.file.dimensions.keys():
                    self.file.createDimension(dim, sizes[dim])
                fill = np.nan if dtype.kind == "f" and part is cube else None
                stored = self.file.createVariable(name, dtype, tuple(sizes), fill_value=fill)
                stored.setncatts(
                    variable.attrs | ({"coordinates": " ".join(listed)} if part is cube and listed else {})
                )
                stored.set_auto_maskandscale(False)

    def put(self, cube: Cube, start: int, stop: int, results: Rows) -> None:
        with _as_os_error(self.path), _BothLocks():
            for box, part in cube.grid.slabs(start, stop):
                for name in cube.variables:
                    shape = (*(side.stop - side.start for side in box), *results[name].shape[1:])
                    self.file[name][box or ...] = results[name][part].reshape(shape)

    def close(self, attributes: dict[str, Any]) -> None:
        with _as_os_error(self.path), _BothLocks():
            self.file.setncatts(attributes)
            self.file.close()

    def abandon(self) -> None:
        with suppress(RuntimeError, OSError), _BothLocks():
            if self.file.isopen():
                self.file.close()


def open_result(path: str | Path) -> xr.Dataset:
    """A result file, read lazily.

    It gets a handle of its own. xarray may share one by path, and that one reads the file that this one replaced.
    """
    source = str(Path(path).expanduser().absolute())
    try:
        with _Lock():
            lock: Any = _Lock()
            both: Any = _BothLocks()
            handle = xr.backends.CachingFileManager(_open_same, source, _identity(source), mode="r", lock=lock)
            store = xr.backends.NetCDF4DataStore(handle, mode="r", lock=both)
            try:
                dataset = xr.open_dataset(store)
            except ValueError:  # a label whose unit says "since", and is no date
                dataset = xr.open_dataset(store, decode_times=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {_why_unreadable(Path(source))}.") from error
    version = dataset.attrs.get("jaxtunnel_format")
    if not isinstance(version, int | np.integer) or version > FORMAT:
        dataset.close()
        reason = "is not a jaxtunnel result" if version is None else f"has format {version}: upgrade jaxtunnel"
        raise InputError(f"{path} {reason}.")
    dataset.encoding["source"] = source
    return dataset


def _why_unreadable(path: Path) -> str:
    if not path.is_file():
        return "it is a folder" if path.exists() else "there is no such file"
    if not os.access(path, os.R_OK):
        return "you have no permission to read it"
    if path.suffix.lower() == ".toml":
        return "it is a study, and not a result. Run it first, with `jaxtunnel run`"
    return "it is not a NetCDF file, or is damaged. Give a result of `jaxtunnel run`"


def _identity(path: str) -> tuple[int, ...]:
    found = Path(path).stat()
    return found.st_ino, found.st_size, found.st_mtime_ns


def _open_same(path: str, identity: tuple[int, ...], mode: Any) -> Any:
    """xarray opens a file again by its path whenever it has closed it, and the path may now hold a later result."""
    import netCDF4

    file = netCDF4.Dataset(path, mode)
    if _identity(path) != identity:
        file.close()
        raise OSError(f"{path} was replaced after this Dataset was opened. To keep a result in memory, call .load().")
    return file


@contextmanager
def _as_os_error(path: Path) -> Iterator[None]:
    """netCDF4 reports a full disk as a RuntimeError that does not say so."""
    try:
        yield
    except RuntimeError as error:
        raise OSError(errno.EIO, f"cannot write the result ({error}). Is the disk full?", str(path)) from error
