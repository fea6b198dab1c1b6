"""A surrogate's Dataset, which is also its file: the sweep that it was fitted to, with the fit of each output."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.core.declarations import Output, Parameter
from jaxtunnel.core.units import Pure
from jaxtunnel.errors import InputError
from jaxtunnel.storage.cube import Variable
from jaxtunnel.surrogates import quality
from jaxtunnel.surrogates.holes import Holes
from jaxtunnel.surrogates.kriging import Kriging

FORM = "gradient-enhanced kriging, Matern 5/2"  # any change to what a stored fit means needs another name


@dataclass(frozen=True)
class Box:
    """The ranges of a surrogate's parameters."""

    parameters: tuple[Parameter, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return {p.name: (low, high) for p, low, high in zip(self.parameters, self.low, self.high, strict=True)}

    def __str__(self) -> str:
        sides = zip(self.parameters, self.low, self.high, strict=True)
        return ", ".join(f"{p.name} {low:g} to {amount(high, p.unit, 6)}" for p, low, high in sides)

    def shares(self, values: Mapping[Any, Any]) -> list[Any]:
        """How far along its range each parameter lies."""
        return [(values[name] - low) / (high - low) for name, (low, high) in self.ranges.items()]

    def points(self, solves: xr.Dataset) -> np.ndarray:
        return np.stack(self.shares(solves), axis=1)

    def data(self, solves: xr.Dataset, name: str) -> np.ndarray:
        """An output's values and its slopes in the shares, (solve, 1 + axis). NaN is what may not be fitted."""
        slopes = [solves[f"d_{name}_d_{by}"] * (high - low) for by, (low, high) in self.ranges.items()]
        data = np.stack([solves[name], *slopes], axis=1)
        return np.where(
            np.isfinite(data) & np.isfinite(data[:, :1]) & (solves.status.values == 0)[:, None], data, np.nan
        )


@dataclass(frozen=True)
class Fit:
    """Of one output."""

    output: Output
    kriging: Kriging
    holes: Holes
    held_out: np.ndarray  # each solve's value, as a fit without that solve has it
    fault: str  # what to do about it, if it is poor


@dataclass(frozen=True)
class Record:
    """What a surrogate's Dataset holds."""

    solves: xr.Dataset
    box: Box
    fixed: dict[str, Any]  # the original's other parameters: numbers in standard units, options and formulas
    fits: dict[str, Fit]
    holes: Holes  # about the solves that have no output at all

    def errors(self, name: str) -> tuple[float, float]:
        return quality.errors(self.solves[name].values, self.fits[name].held_out)

    def dataset(self) -> xr.Dataset:
        def described(unit: str, meaning: str, **more: Any) -> dict[str, Any]:
            return Variable.of(unit, meaning).attrs | more

        declared = [{"name": p.name, "pure": p.pure.name} for p in self.box.parameters]
        ranges = [part | {"range": bounds} for part, bounds in zip(declared, self.box.ranges.values(), strict=True)]
        recipe = {"over": ranges, "parameters": self.fixed, "outputs": list(self.fits)}
        found = self.solves.assign_attrs(surrogate_form=FORM, surrogate_recipe=json.dumps(recipe))
        found["hole_length"] = "parameter", self.holes.lengths, described("1", "Length for distances to flagged solves")
        for name, fit in self.fits.items():
            own = {"mean": fit.kriging.mean, "fault": fit.fault}
            found[f"{name}_held_out"] = (
                "sample",
                fit.held_out,
                described(fit.output.unit, f"{name}, by a fit without this solve"),
            )
            found[f"{name}_weight"] = (
                ("sample", "term"),
                fit.kriging.weights,
                described(fit.output.unit, f"Weights of the fit of {name}", **own),
            )
            found[f"{name}_length"] = "parameter", fit.kriging.lengths, described("1", f"Length of the fit of {name}")
            found[f"{name}_hole_length"] = (
                "parameter",
                fit.holes.lengths,
                described("1", f"Length for distances to solves with no {name}"),
            )
        return found.assign_coords(parameter=("parameter", list(self.box.ranges), described("1", "Parameter")))

    @classmethod
    def read(cls, dataset: xr.Dataset) -> "Record":
        form = dataset.attrs.get("surrogate_form")
        if form is None:
            raise InputError("it is a result, and no surrogate. Give the `output` of jt.surrogate.")
        if form != FORM:
            raise InputError(f"its fit is of the form {form!r}: upgrade jaxtunnel.")
        try:
            return cls._read(dataset)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"it is not a whole surrogate ({error}). Fit it again.") from error

    @classmethod
    def _read(cls, dataset: xr.Dataset) -> "Record":
        recipe = json.loads(dataset.attrs["surrogate_recipe"])
        parameters = tuple(
            Parameter(part["name"], *_described(dataset[part["name"]]), pure=Pure[part["pure"]])
            for part in recipe["over"]
        )
        box = Box(parameters, *zip(*(part["range"] for part in recipe["over"]), strict=True))
        points, fits = box.points(dataset), {}
        for name in recipe["outputs"]:
            weights, held_out = dataset[f"{name}_weight"], dataset[f"{name}_held_out"].values
            kriging = Kriging(points, dataset[f"{name}_length"].values, float(weights.attrs["mean"]), weights.values)
            if weights.shape != (len(points), 1 + len(parameters)) or not np.isfinite(weights).all():
                raise ValueError(f"the weights of {name} are damaged")
            holes = Holes(points, np.isnan(held_out), dataset[f"{name}_hole_length"].values)
            fits[name] = Fit(Output(name, *_described(dataset[name])), kriging, holes, held_out, weights.attrs["fault"])
        empty = np.all([fit.holes.empty for fit in fits.values()], axis=0)
        return cls(dataset, box, recipe["parameters"], fits, Holes(points, empty, dataset["hole_length"].values))


def _described(array: xr.DataArray) -> tuple[str, str]:
    return array.attrs["units"], array.attrs["long_name"]


def amount(value: float, unit: str, digits: int = 3) -> str:
    return f"{value:.{digits}g} {unit}".removesuffix(" 1")
