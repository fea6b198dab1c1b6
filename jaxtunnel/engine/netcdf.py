"""Result files: NetCDF-4 that follows CF, written box by box."""

import errno
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.engine.coordinates import FORMAT
from jaxtunnel.engine.grid import Rows
from jaxtunnel.engine.job import Job
from jaxtunnel.errors import InputError


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """CF allows a coordinate no fill value, and wants text along a dimension as characters."""
    encoding: dict[Any, dict[str, Any]] = {name: {"_FillValue": None} for name in dataset.coords}
    for name, coordinate in dataset.coords.items():
        if name in dataset.dims and coordinate.dtype.kind in "OU":
            encoding[name]["dtype"] = "S1"
    with _as_os_error(path):
        dataset.to_netcdf(path, engine="netcdf4", encoding=encoding)


class Writer:
    """Adds the results of a job, and of the jobs for its coordinates, to a file that holds the skeleton."""

    def __init__(self, path: Path, skeleton: xr.Dataset, job: Job, derived: Sequence[Job]) -> None:
        import netCDF4

        write_dataset(skeleton, path)
        self.path, self.file = path, netCDF4.Dataset(path, "a")
        self.file.set_fill_off()
        if "coordinates" in self.file.ncattrs():
            self.file.delncattr("coordinates")
        listed = [str(name) for name in skeleton.coords if name not in skeleton.dims]
        listed += [name for part in derived for name in part.variables]
        for part in (job, *derived):
            for name, variable in part.variables.items():
                sizes, dtype = {**part.grid.sizes, **variable.dims}, part.layout[name][0]
                for dim in sizes.keys() - self.file.dimensions.keys():
                    self.file.createDimension(dim, sizes[dim])
                fill = np.nan if dtype.kind == "f" and part is job else None
                stored = self.file.createVariable(name, dtype, tuple(sizes), fill_value=fill)
                stored.setncatts(variable.attrs | ({"coordinates": " ".join(listed)} if part is job and listed else {}))
                stored.set_auto_maskandscale(False)

    def put(self, job: Job, start: int, stop: int, results: Rows) -> None:
        with _as_os_error(self.path):
            for box, part in job.grid.slabs(start, stop):
                for name in job.variables:
                    shape = (*(side.stop - side.start for side in box), *results[name].shape[1:])
                    self.file[name][box or ...] = results[name][part].reshape(shape)

    def close(self, attributes: dict[str, Any]) -> None:
        with _as_os_error(self.path):
            self.file.setncatts(attributes)
            self.file.close()

    def abandon(self) -> None:
        with suppress(RuntimeError, OSError):
            if self.file.isopen():
                self.file.close()


def open_result(path: str | Path) -> xr.Dataset:
    """A result file, read lazily.

    It gets a handle of its own. xarray may share one by path, and that one reads the file that this one replaced.
    """
    import netCDF4

    source = str(Path(path).expanduser().absolute())
    opener: Any = netCDF4.Dataset
    try:
        handle = xr.backends.CachingFileManager(opener, source, mode="r")
        dataset = xr.open_dataset(xr.backends.NetCDF4DataStore(handle, mode="r"))
    except (OSError, ValueError) as error:
        reason = "it is not a NetCDF file, or is damaged" if Path(path).exists() else "there is no such file"
        raise InputError(f"cannot read {path}: {reason}. Give a result of `jaxtunnel run`.") from error
    version = dataset.attrs.get("jaxtunnel_format")
    if not isinstance(version, int | np.integer) or version > FORMAT:
        dataset.close()
        reason = "is not a jaxtunnel result" if version is None else f"has format {version}: upgrade jaxtunnel"
        raise InputError(f"{path} {reason}.")
    dataset.encoding["source"] = source
    return dataset


@contextmanager
def _as_os_error(path: Path) -> Iterator[None]:
    """netCDF4 reports a full disk as a RuntimeError that does not say so."""
    try:
        yield
    except RuntimeError as error:
        raise OSError(errno.EIO, f"cannot write the result ({error}). Is the disk full?", str(path)) from error
