"""A failure condition as a function of independent standard normal variables."""

from dataclasses import dataclass
from typing import Any

import jax.numpy as jnp
import xarray as xr
from jax import Array

from jaxtunnel.core.flags import Status
from jaxtunnel.core.model import Choices
from jaxtunnel.problem.formula import Condition
from jaxtunnel.problem.keys import Row
from jaxtunnel.problem.problem import Problem

TAKEN_AS_FAILED = "Such samples count as failures in the estimate and its upper bound, but not in its lower bound"


@dataclass(frozen=True)
class LimitState:
    problem: Problem
    failure: Condition

    @property
    def size(self) -> int:
        return len(self.problem.random)

    def __call__(self, row: Row, u: Array, choices: Choices) -> tuple[Array, Row]:
        """The margin g, negative at failure and NaN where the model gives no answer, and the model's results."""
        values = self.problem.resolve(row, u)
        results = self.problem.evaluate(values, choices, self.failure.names & self.problem.outputs.keys())
        return jnp.where(results["status"] == Status.OK, self.failure(values | results), jnp.nan), results


def estimates(probability: xr.DataArray, *bounds: xr.DataArray, index: Any = None) -> dict[str, tuple[Any, str, str]]:
    """The variables for a probability and its index, and for their confidence bounds if there are any."""
    from scipy.special import ndtri

    found = {
        "failure_probability": (probability, "1", "Probability of failure"),
        "reliability_index": (-ndtri(probability) if index is None else index, "1", "Reliability index"),
    }
    for side, opposite, word, bound in zip(("low", "high"), bounds[::-1], ("Lower", "Upper"), bounds, strict=False):
        found[f"failure_probability_{side}"] = bound, "1", f"{word} confidence bound of the probability of failure"
        found[f"reliability_index_{side}"] = -ndtri(opposite), "1", f"{word} confidence bound of the reliability index"
    return found
