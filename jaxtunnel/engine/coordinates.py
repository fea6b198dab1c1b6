"""What a result says about its inputs: coordinates and global attributes."""

import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

import jax
import numpy as np
import xarray as xr

import jaxtunnel
from jaxtunnel.core.model import Choices
from jaxtunnel.engine import devices
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.kernel import Kernel
from jaxtunnel.problem.keys import Row
from jaxtunnel.storage.cube import Variable
from jaxtunnel.storage.netcdf import FORMAT

_DERIVED_BATCH = 4096
_LATE_ATTRIBUTES = ("cautions", "broken_requirements")  # which a run adds as it ends
_DECODING = ("scale_factor", "add_offset", "_FillValue", "missing_value", "calendar", "coordinates", "bounds", "dtype")


def skeleton(job: Job, study: str | None, device: str | None) -> xr.Dataset:
    """The result with no results in it, and no labels: those come last, so that they can affect nothing."""
    problem = job.problem
    coords = {}
    for name, parameter in problem.declared.items():
        if name in problem.columns:
            coords[name] = xr.Variable(
                *problem.columns[name], _harmless(Variable.of(parameter.unit, parameter.meaning).attrs)
            )
    if "depth" in coords and "depth" in job.grid.dims:  # CF takes a dimension of this name for a vertical axis
        coords["depth"].attrs |= {"standard_name": "depth", "positive": "down"}
    for name, column in problem.options.items():
        coords[name] = xr.Variable(*column, Variable.of("1", f"Option {name}").attrs)
    version, analysis = jaxtunnel.__version__, job.attributes.get("analysis", "sweep")
    attrs: dict[str, Any] = {
        "Conventions": "CF-1.11",
        "title": f"{problem.subject.name}: {analysis}",
        "history": f"Computed by jaxtunnel {version}",
        "jaxtunnel_format": FORMAT,
        "jaxtunnel_version": version,
        "jax_version": jax.__version__,
        "model": problem.subject.name,
        "analysis": analysis,
        "device": device or devices.describe(),
        "precision": job.kernel.precision,
        "seed": 0,
        "study": study or "",
    }
    if names := list(problem.random):
        attrs["distributions"] = "; ".join(f"{name}: {v.family}" for name, v in problem.random.items())
    if pairs := problem.copula.pairs:
        attrs["correlation"] = "; ".join(f"{names[j]}, {names[i]}: {rho}" for (i, j), rho in pairs.items())
    if defaults := problem.defaults:
        attrs["defaults"] = "; ".join(defaults)
    if original := problem.subject.original:
        attrs |= original.attributes
    return xr.Dataset(coords=coords, attrs={**attrs, **job.attributes})


def labelled(result: xr.Dataset, job: Job) -> xr.Dataset:
    """The result with the labels that came with its inputs. One whose name is in use becomes label_NAME.

    Attributes count, since `result.model` would give a coordinate of that name first.
    """
    problem = job.problem
    taken = {*map(str, (*result.variables, *result.dims, *result.attrs)), *job.grid.dims, *problem.declared}
    taken |= {*job.variables, *_LATE_ATTRIBUTES}
    coords: dict[str, xr.Variable] = {}
    for given, label in problem.labels.items():
        name = given if given.isidentifier() else "label_" + re.sub(r"\W+", "_", given)
        while (name in taken and label.dims != (given,)) or (name != given and name in (*problem.labels, *coords)):
            name = f"label_{name}"
        values = label.values.astype(str) if label.dtype.kind == "O" else label.values
        plain = {"long_name": given} | ({} if label.dtype.kind in "Mm" else {"units": "1"})
        coords[name] = xr.Variable(label.dims, values, plain | _harmless(label.attrs))
    return result.assign_coords(coords)


def _harmless(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes that NetCDF can store, less those by which a reader would change the values."""
    kept = {name: value for name, value in attrs.items() if name not in _DECODING}
    kept = {n: v if isinstance(v, Real | np.ndarray) and not isinstance(v, bool) else str(v) for n, v in kept.items()}
    if "units" in kept:  # xarray would take "days since excavation" for dates, and "days" for time spans
        unit = str(kept["units"])
        kept["units"] = "1" if "since" in unit else re.sub(r"^(day|hour|minute|\w*second)s$", r"\1", unit)
    return kept


def derived(job: Job) -> Iterator[Job]:
    """Jobs for the values of formulas and sampled parameters, each on the dimensions that it varies along."""
    problem = job.problem
    for name in (*problem.formulas, *problem.random):
        sources = problem.sources(name)
        sampled = [problem.random[source] for source in sources & problem.random.keys()]
        if (sampled and job.normals is None) or sources - {*problem.columns, *problem.random}:
            continue  # it varies within a case
        needed = sources | {column for variable in sampled for column in variable.columns.values()}
        columns = {
            key: column
            for key, column in job.columns.items()
            if key in needed or (sampled and key not in problem.declared)
        }

        def value(row: Row, _: Choices, name: str = name, sampled: bool = bool(sampled)) -> Row:
            return {name: problem.resolve(row, job.normals(row) if sampled and job.normals else None)[name]}

        grid, parameter = job.grid.spanned_by(columns.values()), problem.declared[name]
        variable = Variable.of(parameter.unit, parameter.meaning)
        if name in problem.formulas:
            variable.attrs["formula"] = problem.formulas[name].text
        whole = (job.prelude or job.kernel).key
        key = whole and (whole, "value of", name)
        kernel = Kernel(value, key, columns, grid.size, _DERIVED_BATCH, job.kernel.precision)
        yield Job(problem, grid, columns, {}, kernel, {name: variable})
