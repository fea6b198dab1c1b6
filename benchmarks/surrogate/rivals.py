"""The forms that a surrogate might take. Each fits values and slopes in the unit box, and predicts at fresh points."""

from itertools import product

import jax
import numpy as np
from numpy.polynomial import legendre
from scipy.interpolate import RBFInterpolator

from jaxtunnel.surrogates import kriging

_DEGREE, _MOST_TERMS, _FOLDS = 5, 150, 5


def gradient_kriging(points: np.ndarray, data: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    return np.asarray(jax.vmap(kriging.fit(points, data)[0])(fresh))


def plain_kriging(points: np.ndarray, data: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    return gradient_kriging(points, np.c_[data[:, 0], np.nan * data[:, 1:]], fresh)


def scipy_splines(points: np.ndarray, data: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    return RBFInterpolator(points, data[:, 0], kernel="quintic")(fresh)


def sparse_polynomial(points: np.ndarray, data: np.ndarray, fresh: np.ndarray) -> np.ndarray:
    """Legendre terms by orthogonal matching pursuit. Cross-validation picks their number, and the slopes' weight."""
    basis, folds = _basis(points), np.arange(len(points)) % _FOLDS

    def path(kept: np.ndarray, weight: float) -> np.ndarray:
        scale = np.r_[1, np.full(points.shape[1], weight)]
        return _pursuit((basis[kept] * scale[:, None]).reshape(-1, basis.shape[-1]), (data[kept] * scale).ravel())

    def losses(weight: float) -> np.ndarray:
        misses = (basis[folds == k, 0] @ path(folds != k, weight).T - data[folds == k, :1] for k in range(_FOLDS))
        return sum((miss**2).sum(axis=0) for miss in misses)

    tried = {weight: losses(weight) for weight in (0.1, 0.3, 1.0)}
    weight = min(tried, key=lambda weight: tried[weight].min())
    return _basis(fresh)[:, 0] @ path(folds >= 0, weight)[tried[weight].argmin()]


def _basis(points: np.ndarray) -> np.ndarray:
    """(point, the value and each slope, term)"""
    axes = np.arange(points.shape[1])
    degrees = np.array([each for each in product(range(_DEGREE + 1), repeat=len(axes)) if sum(each) <= _DEGREE])
    values = legendre.legvander(2 * points - 1, _DEGREE)[:, axes, degrees]
    slopes = (2 * legendre.legvander(2 * points - 1, _DEGREE - 1) @ legendre.legder(np.eye(_DEGREE + 1)))[
        :, axes, degrees
    ]
    return np.stack([np.where(axes == axis, slopes, values).prod(axis=-1) for axis in (-1, *axes)], axis=1)


def _pursuit(matrix: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The coefficients after each term is added."""
    gram, moments, chosen = matrix.T @ matrix, matrix.T @ y, [0]
    found = np.zeros((_MOST_TERMS, matrix.shape[1]))
    for row in found:
        row[chosen] = np.linalg.solve(gram[np.ix_(chosen, chosen)], moments[chosen])
        gains = (moments - gram @ row) ** 2 / np.diag(gram)
        gains[chosen] = -1
        chosen.append(int(gains.argmax()))
    return found
