"""Which results describe the same sections, and the ground that they describe."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.core.model import Model
from jaxtunnel.drive.chainage import Chainage

_NEEDED = {  # the outputs without which a result has no place in a long section
    "face_wedge": ("least_crown_pressure", "greatest_crown_pressure"),
    "face": ("collapse_pressure",),
    "heading": ("safe_pressure",),
    "section": ("collapse_pressure", "safe_pressure"),
    "roof": ("collapse_pressure",),
}


def declared_model(result: xr.Dataset) -> Model | None:
    """The package's model that a result is of. A user's function of the same name describes no parameter."""
    name = result.attrs.get("surrogate_of") or result.attrs.get("model")
    if name not in catalogue.names():
        return None
    model = catalogue.load(name)
    known = [array for key, array in result.variables.items() if model.signature.find(str(key))]
    described = (array.attrs.get("long_name") not in result.variables for array in known)
    return model if any(described) else None


def parameters_of(result: xr.Dataset) -> list[str]:
    """The coordinates that the model reads, options included."""
    model = declared_model(result)
    options = [option.name for option in model.options] if model else []
    return [name for name in map(str, result.coords) if model and (model.signature.find(name) or name in options)]


def chainage_of(result: xr.Dataset) -> Chainage:
    read = parameters_of(result)
    labels = {str(name): array for name, array in result.coords.items() if array.dims == ("case",) and name not in read}
    return Chainage(labels, result.sizes["case"])


def is_drive(result: xr.Dataset) -> bool:
    """Whether it is a design model's own answer for each row of a table, or for each of some chainages."""
    needed = _NEEDED.get(result.attrs.get("model", ""))
    return (
        needed is not None
        and declared_model(result) is not None
        and result.attrs.get("analysis") == "sweep"
        and "surrogate" not in result.attrs
        and set(result.dims) == {"case"}
        and all(name in result.variables for name in (*needed, "cover", "status", "regime"))
        and ("case_table" in result.attrs or chainage_of(result).label is not None)
    )


@dataclass(frozen=True)
class Drive:
    """Every array has a value for each section."""

    results: dict[str, xr.Dataset]  # by model

    @classmethod
    def of(cls, results: Iterable[xr.Dataset]) -> "Drive":
        by_model = {result.attrs["model"]: result.compute() for result in results}
        return cls({name: by_model[name] for name in _NEEDED if name in by_model})

    @property
    def first(self) -> xr.Dataset:
        return next(iter(self.results.values()))

    @cached_property
    def chainage(self) -> Chainage:
        return chainage_of(self.first)

    @cached_property
    def readers(self) -> dict[str, list[str]]:
        """The models that read each parameter."""
        found: dict[str, list[str]] = {}
        for model, result in self.results.items():
            for name in parameters_of(result):
                found.setdefault(name, []).append(model)
        return found

    def parameter(self, name: str | None, otherwise: float = np.nan) -> np.ndarray:
        values = self.results[self.readers[name][0]][name].values if name in self.readers else otherwise
        return np.broadcast_to(values, self.chainage.count)

    def output(self, model: str, name: str) -> np.ndarray:
        """NaN where there is none."""
        found = self.results[model][name].values if name in self.results.get(model, ()) else np.nan
        return np.broadcast_to(found, self.chainage.count).astype(float)

    def by_layer(self, name: str) -> np.ndarray:
        """As (layer, section), for the first model's parameters."""
        signature = catalogue.load(self.first.attrs["model"]).signature
        layers = signature.bind(filter(signature.find, parameters_of(self.first))).layers
        return np.array([self.parameter(layer.get(name)) for layer in layers])

    @cached_property
    def layer_tops(self) -> np.ndarray:
        """Their depths, as (layer, section)."""
        return np.cumsum([np.zeros(self.chainage.count), *self.by_layer("thickness")[:-1]], axis=0)

    @property
    def height(self) -> np.ndarray:
        """Of the opening."""
        if "diameter" in self.readers:
            return self.parameter("diameter")
        return np.sum([self.parameter(name, 0) for name in ("rise", "wall_height", "invert_depth")], axis=0)

    def pore_pressure(self, depth: np.ndarray) -> np.ndarray:
        """At rest."""
        return self.parameter("water_unit_weight") * np.fmax(depth - self.parameter("water_table"), 0)


def on_one_drive(one: xr.Dataset, other: xr.Dataset) -> bool:
    """Whether two models were given the same sections: all that both can read is the same, and so is the chainage."""
    if one.attrs["model"] == other.attrs["model"] or one.sizes["case"] != other.sizes["case"]:
        return False
    signatures = [catalogue.load(result.attrs["model"]).signature for result in (one, other)]
    given = {*parameters_of(one), *parameters_of(other)}
    shared = [name for name in given if all(s.find(name) for s in signatures)]
    shared += [str(label.name) for label in (chainage_of(one).label, chainage_of(other).label) if label is not None]
    return all(
        name in one.coords and name in other.coords and one[name].variable.broadcast_equals(other[name].variable)
        for name in shared
    )


def grouped(results: Iterable[xr.Dataset]) -> list[Drive | xr.Dataset]:
    """The results in their order, with those of each drive together."""
    groups: list[list[xr.Dataset]] = []
    for result in results:
        drives = (group for group in groups if is_drive(result) and is_drive(group[0]))
        if group := next((group for group in drives if all(on_one_drive(result, other) for other in group)), None):
            group.append(result)
        else:
            groups.append([result])
    return [Drive.of(group) if is_drive(group[0]) else group[0] for group in groups]
