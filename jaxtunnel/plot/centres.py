"""The face's pressure over the map of rotation centres, and an optimiser's path across it."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from jaxtunnel.errors import InputError
from jaxtunnel.plot import style
from jaxtunnel.plot.cases import model_of, offers

_POINTS = 25  # along each side of the map


def _pressure(case: xr.Dataset) -> Any:
    model, parameters = model_of(case)
    if not offers(case, "work_equation"):
        raise InputError(f"only a case of face has a rotation centre, and this is {model.name}.")
    return lambda centre: model.work_equation(centre[0], centre[1], **parameters)


def centre_path(case: xr.Dataset, start: tuple[float, float], optimizer: Any = None, steps: int = 40) -> np.ndarray:
    """The (centre_height, centre_setback) that an optax optimiser visits from `start`. By default it is Adam."""
    import optax

    pressure = _pressure(case)
    optimizer = optax.with_extra_args_support(optimizer or optax.adam(0.04 * case.diameter.item(), b1=0.6))

    def loss(centre: jax.Array) -> jax.Array:
        return -pressure(centre)

    def advance(state: tuple[jax.Array, Any], _: None) -> tuple[Any, jax.Array]:
        value, slope = jax.value_and_grad(loss)(state[0])
        step, memory = optimizer.update(slope, state[1], state[0], value=value, grad=slope, value_fn=loss)
        return (state[0] + step, memory), state[0]

    with jax.enable_x64(True):
        first = jnp.asarray(start, float)
        return np.asarray(jax.lax.scan(advance, (first, optimizer.init(first)), length=steps + 1)[1])


def centre_map(case: xr.Dataset, path: Any = None, ax: Axes | None = None) -> Axes:
    """The pressure of the best block about each centre, with the optimum, and any path from `centre_path`."""
    pressure, ax, diameter = _pressure(case), style.axes(ax), case.diameter.item()
    best = np.array([case.centre_height.item(), case.centre_setback.item()])
    visited = np.vstack([best, *([] if path is None else [path])])
    heights = np.linspace(0.53 * diameter, max(1.8 * best[0], 1.08 * np.nanmax(visited[:, 0])), _POINTS)
    setbacks = np.linspace(0.25 * np.nanmin(visited[:, 1]), max(2 * best[1], 1.08 * np.nanmax(visited[:, 1])), _POINTS)
    with jax.enable_x64(True):
        values = np.asarray(jax.vmap(jax.vmap(pressure))(np.stack(np.meshgrid(heights, setbacks, indexing="ij"), -1)))
    levels = np.linspace(np.nanpercentile(values, 15), np.nanmax(values), 13)
    filled = ax.contourf(setbacks, heights, values, levels, cmap=style.COLOUR_MAP, extend="both")
    ax.figure.colorbar(filled, ax=ax, label="collapse pressure (kPa)", format="%.3g")
    if np.isnan(values).any():
        ax.set_facecolor("0.85")
        ax.fill([], [], color="0.85", label="no admissible block")
    if path is not None:
        ax.plot(*np.transpose(path)[::-1], "o-", color=style.VERMILION, ms=3, lw=1, label="optimiser")
    ax.plot(*best[::-1], "*", color="white", mec="black", ms=14, label="critical centre")
    ax.set(xlabel="centre_setback (m)", ylabel="centre_height (m)")
    ax.legend(loc="upper right")
    return ax
