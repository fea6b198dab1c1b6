"""Gradient-enhanced kriging: a Gaussian process that is fitted to values and to slopes, in the unit box.

With z = (x − x′)/length and s = √5·|z|, Matérn's 5/2 covariance and its derivatives in z are

    k = (1 + s + s²/3)·e^−s        ∂k/∂z′ = (5/3)·(1 + s)·e^−s·z        ∂²k/∂z∂z′ = (5/3)·((1 + s)·I − 5·z·zᵀ)·e^−s

Values and slopes each have a noise of their own, so a rough output is smoothed. The lengths and the noises are those of
greatest likelihood. Morris, Mitchell and Ylvisaker (1993), Technometrics 35(3), 243-255.
"""

import math
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy import linalg, optimize

# Longer lengths or less noise fit `section` no better, and give weights that cancel to all the digits of float32.
_LENGTHS = 0.02, 6.0  # the least and the greatest, in sides of the box
_NOISES = 1e-7, 10.0  # likewise, as shares of the process's variance
_FIRST_LENGTH, _FIRST_NOISE = 1.5, 1e-4
_SEARCH = {"maxfun": 60, "ftol": 1e-4}  # in the log likelihood for each datum
_SEARCH_ROWS = 750  # values and slopes whose likelihood is searched, since its cost goes as their cube
_MOST_ROWS = 6000  # that are fitted. Beyond this, the later solves give their values alone
_NEAREST = 1e-14  # s², at which its root still has a slope


class Kriging(NamedTuple):
    """mean + Σ weights·(k, ∂k/∂z′), over the points."""

    points: np.ndarray  # (point, axis)
    lengths: np.ndarray
    mean: float
    weights: np.ndarray  # (point, 1 + axis)

    def __call__(self, x: Any) -> Array:
        """The fit at one place, given axis by axis."""
        dtype = jnp.result_type(*x)
        squared, along = jnp.asarray(_NEAREST, dtype), jnp.zeros((), dtype)
        for axis, length in enumerate(self.lengths.tolist()):
            z = x[axis] / length - (self.points[:, axis] / length).astype(dtype)
            squared, along = squared + 5 * z**2, along + (5 / 3 * self.weights[:, 1 + axis]).astype(dtype) * z
        s, weights = jnp.sqrt(squared), self.weights[:, 0].astype(dtype)
        return self.mean + jnp.sum(((1 + s) * (weights + along) + squared / 3 * weights) * jnp.exp(-s))

    @property
    def float32_error(self) -> float:
        """About the most by which rounding moves the fit, in float32."""
        return 3 * float(np.finfo(np.float32).eps * np.linalg.norm(self.weights))


def fit(points: np.ndarray, data: np.ndarray) -> tuple[Kriging, np.ndarray]:
    """The fit to each point's value and slopes, (point, 1 + axis), and each value as a fit without it has it.

    NaN marks what is not known. The lengths and noises for a point that is left out come from the other half of the
    points, so nothing of that fit has seen it.
    """
    known = np.flatnonzero(np.isfinite(data[:, 0]))
    mean, spread = float(data[known, 0].mean()), float(data[known, 0].std())
    held_out, weights = np.where(np.isfinite(data[:, 0]), mean, np.nan), np.zeros_like(data)
    if spread <= 8 * np.finfo(float).eps * abs(mean):
        return Kriging(points, np.ones(points.shape[1]), mean, weights), held_out
    own, scaled = points[known], data[known] / spread
    scaled[:, 0] -= mean / spread
    scaled[max(_MOST_ROWS - len(known), 0) // points.shape[1] :, 1:] = np.nan
    halves = np.array_split(np.arange(len(known)), 2)  # each is spread evenly, as any stretch of a Sobol sequence is
    searched = min(len(halves[1]), _SEARCH_ROWS // data.shape[1])
    settings = [most_likely(own[half[:searched]], scaled[half[:searched]]) for half in halves]
    for setting, other in zip(settings, halves[::-1], strict=True):
        held_out[known[other]] = data[known[other], 0] - spread * _solve(setting, own, scaled, other)[1]
    setting = np.mean(settings, axis=0)
    weights[known] = spread * _solve(setting, own, scaled, [])[0]
    return Kriging(points, np.exp(setting[:-2]), mean, weights), held_out


def most_likely(points: np.ndarray, data: np.ndarray) -> np.ndarray:
    """The logarithms of the lengths, and of the noises of values and slopes. `data` may hold the values alone."""

    def loss(setting: np.ndarray) -> tuple[float, np.ndarray]:
        value, slopes = _unlikelihood(setting, points, data)
        return (float(value), np.asarray(slopes)) if np.isfinite(value) else (1e3, np.zeros_like(setting))

    start = np.log([*[_FIRST_LENGTH] * points.shape[1], _FIRST_NOISE, _FIRST_NOISE])
    bounds = np.log([*[_LENGTHS] * points.shape[1], _NOISES, _NOISES])
    with jax.enable_x64(True):
        return optimize.minimize(loss, start, method="L-BFGS-B", jac=True, bounds=bounds, options=_SEARCH).x


def _covariance(setting: Any, points: Any, terms: int, xp: Any) -> Any:
    """Of the values and the slopes in x, with their noises. Each point has `terms` rows, its value first."""
    lengths, (count, axes) = xp.exp(setting[:-2]), points.shape
    z = (points[:, None] - points[None]) / lengths[None, None]
    s = xp.sqrt(5 * xp.sum(z**2, axis=-1) + _NEAREST)
    decay, rate = xp.exp(-s), z / lengths[None, None]
    matrix, first = (1 + s + s**2 / 3) * decay, 5 / 3 * (1 + s) * decay
    if terms > 1:
        cross = first[..., None] * rate  # (point, other point, axis)
        second = xp.einsum("pq,ij->piqj", first, xp.diag(lengths**-2))
        second -= 25 / 3 * (decay[..., None] * rate).transpose(0, 2, 1)[..., None] * rate[:, None]
        values = xp.concatenate([matrix[..., None], cross], axis=-1)[:, None]
        slopes = xp.concatenate([-cross.transpose(0, 2, 1)[..., None], second], axis=-1)
        matrix = xp.concatenate([values, slopes], axis=1).reshape(count * terms, -1)
    noise = xp.concatenate([xp.exp(setting[-2:-1]), xp.exp(setting[-1]) * xp.ones(axes)])[:terms]
    return matrix + xp.diag(xp.tile(noise, count))


@jax.jit
def _unlikelihood(setting: Array, points: Array, data: Array) -> tuple[Array, Array]:
    """−2·log likelihood for each datum at the likeliest variance, less a constant, and its slopes in the setting."""
    known, identity = jnp.isfinite(data).ravel(), jnp.eye(data.size)
    y, both = jnp.where(known, data.ravel(), 0), known[:, None] & known[None]
    matrix, pull = jax.vjp(lambda at: jnp.where(both, _covariance(at, points, data.shape[1], jnp), identity), setting)
    factor = jax.scipy.linalg.cho_factor(matrix)
    inverse = jax.scipy.linalg.cho_solve(factor, identity)
    weights = jax.scipy.linalg.cho_solve(factor, y)
    misfit, count = y @ weights + math.ulp(1), jnp.sum(known)
    value = jnp.log(misfit) + 2 * jnp.sum(jnp.log(jnp.diag(factor[0]))) / count
    return value, pull(inverse / count - jnp.outer(weights, weights) / misfit)[0]


def _solve(setting: np.ndarray, points: np.ndarray, data: np.ndarray, left_out: Any) -> tuple[np.ndarray, np.ndarray]:
    """The weights, and by how much a fit without each of the points `left_out` falls short of its value.

    Those come from the inverse's diagonal blocks, with no further fit (Dubrule, 1983).
    """
    known = np.isfinite(data)
    kept, owner = known.ravel(), np.nonzero(known)[0]
    factor = linalg.cho_factor(_covariance(setting, points, data.shape[1], np)[np.ix_(kept, kept)])
    found, weights = linalg.cho_solve(factor, data[known]), np.zeros_like(data)
    weights[known] = found
    weights[:, 1:] /= np.exp(setting[:-2])
    inverse = linalg.cho_solve(factor, np.eye(len(found))) if len(left_out) else np.empty((0, 0))
    blocks = (np.flatnonzero(owner == point) for point in left_out)
    return weights, np.array([linalg.solve(inverse[np.ix_(rows, rows)], found[rows])[0] for rows in blocks])
