"""Random parameters, each written as a smooth, rising function of a standard normal variable z."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.scipy import special

from jaxtunnel.errors import InputError, located, one_of
from jaxtunnel.numerics.elementary import log, tolerance
from jaxtunnel.numerics.roots import newton_root
from jaxtunnel.problem.values import check_keys

_BETA_TOLERANCE = 1e-10  # in the logit of a quantile
_FURTHEST_LOGIT = 80.0
_LEAST_LOG_PROBABILITY = -70.0  # that float32 holds with room to spare
_ASYMPTOTIC_BELOW = -30.0  # from here three terms give Mills's ratio to 2e-8
_GUMBEL_TAIL = 9.0  # beyond this z, −log Φ(z) is Φ(−z) to every digit, and would soon underflow
PURE_ARGUMENTS = ("cov", "alpha", "beta")  # the others are in the parameter's own unit


def _normal(z: Array, mean: Array, std: Array) -> Array:
    return mean + std * z


def _lognormal(z: Array, mean: Array, std: Array) -> Array:
    variance = jnp.log1p((std / mean) ** 2)
    return mean * jnp.exp(jnp.sqrt(variance) * z - variance / 2)


def _gumbel(z: Array, mean: Array, std: Array) -> Array:
    far = z > _GUMBEL_TAIL
    near = jnp.where(far, 0, z)
    minus_log = -jnp.where(near > 0, jnp.log1p(-special.ndtr(-jnp.abs(near))), special.log_ndtr(near))
    reduced = jnp.where(far, special.log_ndtr(-z), log(minus_log))
    return mean - std * math.sqrt(6) / math.pi * (np.euler_gamma + reduced)


def _uniform(z: Array, low: Array, high: Array) -> Array:
    return low + (high - low) * special.ndtr(z)


def _triangular(z: Array, low: Array, mode: Array, high: Array) -> Array:
    rising = special.ndtr(z) * (high - low) < mode - low
    area = jnp.where(rising, special.ndtr(z) * (mode - low), special.ndtr(-z) * (high - mode))
    reach = jnp.sqrt(area * (high - low))
    return jnp.where(rising, low + reach, high - reach)


def _truncated_normal(z: Array, mean: Array, std: Array, low: Any = None, high: Any = None) -> Array:
    def log_tail(sign: int) -> Array:  # each tail is summed by itself, and in logarithms, so that none underflows
        ends = [
            special.log_ndtr(sign * (bound - mean) / std) if bound is not None else 0 if sign == side else -jnp.inf
            for bound, side in ((low, -1), (high, 1))
        ]
        return jnp.logaddexp(ends[0] + special.log_ndtr(-z), ends[1] + special.log_ndtr(z))

    below, above = log_tail(1), log_tail(-1)
    quantile = _normal_quantile(jnp.where(below < above, below, above))
    value = mean + std * jnp.where(below < above, quantile, -quantile)
    return value + jax.lax.stop_gradient(jnp.clip(value, low, high) - value)  # only rounding crosses a bound


def _normal_quantile(log_p: Array) -> Array:
    """For a probability of a half at most. Newton's steps polish a guess, and carry the derivatives."""
    given = jax.lax.stop_gradient(log_p)
    asymptotic = -jnp.sqrt(-2 * given - jnp.log(-4 * math.pi * given))  # within 3e-4 of the quantile
    x = jnp.where(given > _LEAST_LOG_PROBABILITY, special.ndtri(jnp.exp(given)), asymptotic)
    for _ in range(2):
        log_below = special.log_ndtr(x)
        far = x < _ASYMPTOTIC_BELOW  # where the exponent of Mills's ratio would be lost in rounding
        near, out = jnp.where(far, -1, x), jnp.where(far, x, _ASYMPTOTIC_BELOW)
        exact = jnp.exp(jnp.where(far, 0, log_below) + near**2 / 2) * math.sqrt(2 * math.pi)
        x -= (log_below - log_p) * jnp.where(far, -(1 - (1 - 3 / out**2) / out**2) / out, exact)
    return x


def _beta(z: Array, low: Any = 0.0, high: Any = 1.0, **shape: Array) -> Array:
    if "mean" in shape:
        centre, spread = (shape["mean"] - low) / (high - low), shape["std"] / (high - low)
        total = centre * (1 - centre) / spread**2 - 1
        shape = {"alpha": centre * total, "beta": (1 - centre) * total}
    t = _beta_logit(shape["alpha"], shape["beta"], z)
    return jnp.where(t > 0, high - (high - low) * special.expit(-t), low + (high - low) * special.expit(t))


def _log_logit_density(a: Array, b: Array, t: Array) -> Array:
    return a * t - (a + b) * jnp.logaddexp(0, t) - special.betaln(a, b)


@jax.custom_jvp
def _beta_logit(alpha: Array, beta: Array, z: Array) -> Array:
    """The logit of a standard beta variable's quantile, solved in the nearer tail. It has a slope in z alone."""
    a, b, target = jnp.where(z > 0, beta, alpha), jnp.where(z > 0, alpha, beta), special.log_ndtr(-jnp.abs(z))

    def mismatch(t: Array) -> tuple[Array, Array]:
        log_tail = jnp.log(special.betainc(a, b, special.expit(t)))
        return log_tail - target, jnp.exp(_log_logit_density(a, b, t) - log_tail)

    far = jnp.full_like(z, _FURTHEST_LOGIT) / jnp.minimum(jnp.minimum(a, b), 1)
    guess = jnp.clip(jnp.log(a / b) - jnp.abs(z) * jnp.sqrt(1 / a + 1 / b), -far, far)
    found = newton_root(mismatch, -far, far, guess, tolerance(z, _BETA_TOLERANCE) * _FURTHEST_LOGIT)
    return jnp.where(found.converged, jnp.where(z > 0, -found.x, found.x), jnp.nan)


@_beta_logit.defjvp
def _beta_slope(primals: tuple[Array, ...], tangents: tuple[Array, ...]) -> tuple[Array, Array]:
    (alpha, beta, z), t = primals, _beta_logit(*primals)
    return t, tangents[2] * jnp.exp(-(z**2) / 2 - _log_logit_density(alpha, beta, t)) / math.sqrt(2 * math.pi)


class _Family(NamedTuple):
    quantile: Callable[..., Array]
    needed: tuple[str, ...]
    optional: tuple[str, ...] = ()


_FAMILIES = {
    "normal": _Family(_normal, ("mean", "std")),
    "lognormal": _Family(_lognormal, ("mean", "std")),
    "truncated_normal": _Family(_truncated_normal, ("mean", "std"), ("low", "high")),
    "uniform": _Family(_uniform, ("low", "high")),
    "triangular": _Family(_triangular, ("low", "mode", "high")),
    "beta": _Family(_beta, ("mean", "std"), ("low", "high")),
    "gumbel": _Family(_gumbel, ("mean", "std")),
}


@dataclass(frozen=True)
class Random:
    """A random parameter. Its arguments are columns named after it, as in `cohesion_mean`."""

    name: str
    family: str
    arguments: tuple[str, ...]

    @classmethod
    def read(cls, name: str, table: Mapping[str, Any]) -> "Random":
        with located(name):
            family = one_of("distribution", table["distribution"], _FAMILIES)
        _, needed, optional = _FAMILIES[family]
        if family == "beta" and table.keys() & {"alpha", "beta"}:
            needed = ("alpha", "beta")
        elif "std" in needed and "cov" in table:
            if "std" in table:
                raise InputError(f"{name} has both std and cov. Give one of them.")
            needed = ("mean", "cov")
        check_keys(f"{name} ({family})", table, ("distribution", *needed, *optional), needed)
        if family == "truncated_normal" and not table.keys() & set(optional):
            raise InputError(f"{name}: a truncated normal needs low, high or both.")
        return cls(name, family, tuple(key for key in (*needed, *optional) if key in table))

    @property
    def columns(self) -> dict[str, str]:
        return {argument: f"{self.name}_{argument}" for argument in self.arguments}

    @property
    def measured(self) -> list[str]:
        """The arguments that are in the parameter's own unit."""
        return [argument for argument in self.arguments if argument not in PURE_ARGUMENTS]

    def at(self, z: Array, row: Mapping[Any, Any]) -> Array:
        """The value that is as rare as z."""
        return _FAMILIES[self.family].quantile(z, **self._given(row))

    def check(self, rows: Mapping[str, np.ndarray]) -> None:
        """Raises InputError unless the arguments describe a distribution in every row."""
        given = self._given(rows)
        beta = self.family == "beta"
        low, high = given.get("low", 0 if beta else -np.inf), given.get("high", 1 if beta else np.inf)
        rules = {"low must be less than high": low < high}
        for key in PURE_ARGUMENTS:
            rules[f"{key} must be positive"] = rows.get(self.columns.get(key, ""), 1) > 0
        rules["std must be positive, and with cov the mean must not be zero"] = given.get("std", 1) > 0
        if self.family == "lognormal":
            rules["the mean must be positive"] = given["mean"] > 0
        if "mode" in given:
            rules["the mode must lie from low to high"] = (low <= given["mode"]) & (given["mode"] <= high)
        if beta and "mean" in given:
            room = (given["mean"] - low) * (high - given["mean"])
            rules["the mean must lie between low and high, which are 0 and 1 unless given"] = room > 0
            rules["std² must be less than (mean − low)·(high − mean)"] = given["std"] ** 2 < room
        for rule, holds in rules.items():
            if not np.all(holds):
                raise InputError(f"{self.name} ({self.family}): {rule}.")

    def _given(self, row: Mapping[Any, Any]) -> dict[str, Any]:
        given = {argument: row[column] for argument, column in self.columns.items()}
        if "cov" in given:
            given["std"] = given.pop("cov") * abs(given["mean"])
        return given
