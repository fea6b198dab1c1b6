"""From a case picked out of a cube, back to its model and parameters."""

from functools import lru_cache
from typing import Any

import jax
import numpy as np
import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.core.model import Model
from jaxtunnel.core.outline import View
from jaxtunnel.engine.compiling import digest, executable
from jaxtunnel.errors import InputError, SolveError
from jaxtunnel.plot.style import built_in_model, model_name, need_dims


def model_of(case: xr.Dataset) -> tuple[Model, dict[str, Any]]:
    case = case.squeeze()
    need_dims(case, (0,), "a single case")
    model = catalogue.load(model_name(case))
    options = [option.name for option in model.options]
    names = [str(name) for name in case.variables if name in options or model.signature.find(str(name))]
    return model, {name: case[name].item() for name in names}


def drawing(case: xr.Dataset, kind: str) -> Any:
    """What the model's `outline` or `surface` gives for a case, as NumPy arrays."""
    model, parameters = model_of(case)
    if not hasattr(model, kind):
        raise InputError(f"{model.name} has no {kind} to draw.")
    choices = model.choose(parameters)
    values = model.unskipped({name: np.float64(v) for name, v in parameters.items() if name not in dict(choices)})
    draw = jax.jit(lambda values: getattr(model, kind)(**values, **dict(choices)))
    key, kept_on_disk = digest(model.name, kind, sorted(values), choices), jax.local_device_count() == 1
    with jax.enable_x64(True):
        return jax.tree.map(np.asarray, executable(key, lambda: draw.lower(values), kept_on_disk)(values))


def offers(case: xr.Dataset, function: str) -> bool:
    """Whether the case's model has this function attached, such as `outline`."""
    return hasattr(built_in_model(case), function)


def view_of(case: xr.Dataset) -> View:
    model, parameters = model_of(case)
    return model.view_of(parameters)


def is_meshed(case: xr.Dataset) -> bool:
    return offers(case, "fields")


def fields(case: xr.Dataset, blowout: bool = False) -> Any:
    """What the model's `fields` gives for a case, at collapse or at blow-out."""
    model, parameters = model_of(case)
    if not is_meshed(case):
        raise InputError(f"{model.name} has no mesh. Draw its block with `section`.")
    found = _fields(model, tuple(sorted((parameters | {"blowout": blowout}).items())))
    return found.blowout if blowout else found


@lru_cache(maxsize=2)  # so that several pictures of a case share one solve
def _fields(model: Model, parameters: tuple[tuple[str, Any], ...]) -> Any:
    try:
        return model.fields(**dict(parameters))
    except SolveError as error:
        raise InputError(f"this case has no fields to draw: {error}.") from None


def flag_word(flag: xr.DataArray) -> str:
    return flag.attrs["flag_meanings"].split()[int(flag.item())]


def verdict(case: xr.Dataset) -> str:
    """The model, what the ground does, and any pressure."""
    flag = case.regime if "regime" in case and case.status.item() == 0 else case.status
    pressure = case.collapse_pressure.item() if "collapse_pressure" in case else np.nan
    return f"{model_name(case)}: {flag_word(flag)}" + (
        f", collapse pressure {pressure:.4g} kPa" if np.isfinite(pressure) else ""
    )
