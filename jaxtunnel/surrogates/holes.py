"""The parts of the box about solves that gave no value, where a fit must give none either."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.surrogates.kriging import most_likely

# A place is clear if this many solves with a value are nearer than any without, and one is this many times as near.
# Where a tenth of the box or more has no value, 1% of that or less then passed for clear, in trials in 2 to 6 axes.
_NEARER, _MARGIN = 6, 2
_MOST_POINTS = 600  # from which the lengths are learnt


class Holes(NamedTuple):
    points: np.ndarray  # (point, axis)
    empty: np.ndarray  # which of them gave no value
    lengths: np.ndarray  # that distances are measured in, so that only the axes which matter count

    @classmethod
    def among(cls, points: np.ndarray, empty: np.ndarray) -> "Holes":
        """The lengths are those of kriging on whether a solve is empty."""
        if not empty[:_MOST_POINTS].any():
            return cls(points, empty, np.ones(points.shape[1]))
        signs = (empty - empty.mean())[:_MOST_POINTS, None]
        return cls(points, empty, np.exp(most_likely(points[:_MOST_POINTS], signs)[:-2]))

    def contain(self, x: Any) -> Array:
        """Whether a place, given axis by axis, lies in one."""
        if not self.empty.any():
            return jnp.asarray(False)

        def squared_distances(points: np.ndarray) -> Array:
            scaled, lengths = (points / self.lengths).astype(jnp.result_type(*x)), self.lengths.tolist()
            return jnp.asarray(sum((x[axis] / length - scaled[:, axis]) ** 2 for axis, length in enumerate(lengths)))

        to_empty, to_full = (
            jnp.min(squared_distances(self.points[self.empty])),
            squared_distances(self.points[~self.empty]),
        )
        return (jnp.sum(to_full < to_empty) < _NEARER) | (to_empty < _MARGIN**2 * jnp.min(to_full))
