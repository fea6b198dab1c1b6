"""Correlation between random parameters, by a Gaussian copula with Nataf's correction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from jaxtunnel.errors import InputError, unknown
from jaxtunnel.problem.distributions import Random
from jaxtunnel.problem.grid import Column, Grid
from jaxtunnel.problem.keys import Internal, Key, Row
from jaxtunnel.problem.limits import check_memory

_NODES = 64  # Gauss-Hermite points: the correction to 1e-4 for a triangle, and to 1e-9 for smooth families
_TERMS = 32
_BISECTIONS = 45
_FORMS = 'Give triples such as [["cohesion", "friction_angle", -0.5]], or a square matrix.'


@dataclass(frozen=True)
class Copula:
    """The correlations of the parameters themselves, by their places among the random ones."""

    pairs: Mapping[tuple[int, int], float] = field(default_factory=dict)

    @classmethod
    def read(cls, correlation: Any, names: Sequence[str]) -> "Copula":
        pairs: dict[tuple[int, int], float] = {}
        for first, second, value in _triples(correlation, names):
            for name in (first, second):
                if name not in names:
                    raise InputError(f"correlation: {unknown('random parameter', name, names)}")
            where = f"the correlation of {first} and {second}"
            if isinstance(value, bool) or not isinstance(value, Real):
                raise InputError(f"{where} must be a number, not {value!r}.")
            if first == second:
                if value != 1:
                    raise InputError(f"the correlation of {first} with itself must be 1, not {value}.")
                continue
            if not -1 < float(value) < 1:
                raise InputError(
                    f"{where} is {value}, so the matrix is not positive definite. It must lie between -1 and 1."
                )
            j, i = sorted((names.index(first), names.index(second)))
            if abs(pairs.setdefault((i, j), float(value)) - float(value)) > 1e-12:
                raise InputError(f"{where} is given as both {pairs[i, j]} and {value}. It must be symmetric.")
        pairs = {pair: value for pair, value in sorted(pairs.items()) if value}
        _check_definite({pair: np.array([value]) for pair, value in pairs.items()}, len(names), "")
        return cls(pairs)

    def columns(self, random: Sequence[Random], columns: Mapping[str, Column], grid: Grid) -> dict[Key, Column]:
        """The correlations of the underlying normal variables. They vary as the distributions do."""
        involved = {place: random[place] for pair in self.pairs for place in pair}
        used = {name: columns[name] for variable in involved.values() for name in variable.columns.values()}
        part = grid.spanned_by(used.values())
        check_memory(part.size, part.size * 64 * _NODES * len(involved), "Sweep fewer distributions.")
        rows = part.take(used, 0, part.size)
        series = {place: _hermite_series(variable, rows) for place, variable in involved.items()}
        found = {}
        for (i, j), value in self.pairs.items():
            pair = f"{random[j].name} and {random[i].name}"
            found[i, j] = np.broadcast_to(_nataf(series[i] * series[j], value, pair), part.size)
        _check_definite(found, len(random), " once it is corrected for these distributions")
        return {_column(pair): Column(part.dims, value.reshape(part.shape)) for pair, value in found.items()}

    def mix(self, independent: Array, row: Row) -> list[Any]:
        """Correlated normal variables from independent ones, by a Cholesky factor that skips its zeros."""
        factor: list[dict[int, Any]] = []
        for i in range(len(independent)):
            line: dict[int, Any] = {}
            for j, above in enumerate(factor):
                shared = [line[k] * above[k] for k in line if k in above]
                if shared or (i, j) in self.pairs:
                    line[j] = (row.get(_column((i, j)), 0) - sum(shared)) / above[j]
            factor.append(line | {i: jnp.sqrt(1 - sum(v**2 for v in line.values())) if line else 1.0})
        return [sum(value * independent[j] for j, value in line.items()) for line in factor]


def _column(pair: tuple[int, int]) -> Internal:
    return Internal("correlation", pair)


def _triples(correlation: Any, names: Sequence[str]) -> list[Any]:
    if correlation is None:
        return []
    if isinstance(correlation, Mapping):
        triples: list[Any] = []
        for key, value in correlation.items():
            if isinstance(value, Mapping):
                triples += [(key, *item) for item in value.items()]
            else:
                triples.append((*key, value) if isinstance(key, tuple) else ())
    else:
        triples = list(correlation) if np.iterable(correlation) else [()]
        if not all(isinstance(line, list | tuple | np.ndarray) for line in triples):
            raise InputError(f"correlation cannot be read. {_FORMS}")
        if triples and not any(isinstance(item, str) for line in triples for item in line):
            if {len(triples), *map(len, triples)} != {len(names)}:
                raise InputError(f"a correlation matrix needs a row and a column for each of {', '.join(names)}.")
            return [(a, b, triples[i][j]) for i, a in enumerate(names) for j, b in enumerate(names)]
    if any(len(triple) != 3 for triple in triples):
        raise InputError(f"correlation cannot be read. {_FORMS}")
    return triples


def _check_definite(pairs: Mapping[tuple[int, int], np.ndarray], size: int, when: str) -> None:
    if not pairs:
        return
    matrices = np.tile(np.eye(size), (len(next(iter(pairs.values()))), 1, 1))
    for (i, j), values in pairs.items():
        matrices[:, i, j] = matrices[:, j, i] = values
    if (least := np.linalg.eigvalsh(matrices).min()) <= 1e-10:
        raise InputError(
            f"the correlation matrix is not positive definite{when}: its least eigenvalue is {least:.3g}. "
            "These correlations cannot all hold, so weaken some of them."
        )


def _hermite_series(variable: Random, rows: Mapping[str, np.ndarray]) -> np.ndarray:
    """The standardised variable's coefficients on the orthonormal Hermite polynomials of z, from degree 1."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    weights /= weights.sum()
    basis = np.polynomial.hermite_e.hermevander(nodes, _TERMS)[:, 1:]
    basis /= np.sqrt(weights @ basis**2)
    own = np.broadcast_arrays(*(np.atleast_1d(rows[name]) for name in variable.columns.values()))
    with jax.enable_x64(True):
        at_nodes = jax.vmap(jax.vmap(variable.at, (0, None)), (None, 0))
        values = np.asarray(jax.jit(at_nodes)(nodes, dict(zip(variable.columns.values(), own, strict=True))))
    centred = values - (values @ weights)[:, None]
    return (centred * weights) @ basis / np.sqrt(centred**2 @ weights)[:, None]


def _nataf(products: np.ndarray, wanted: float, pair: str) -> np.ndarray:
    """The ρ of the normal variables at which Mehler's series, Σ aₖ·bₖ·ρᵏ, is the wanted correlation."""

    def correlation(rho: np.ndarray) -> np.ndarray:
        return rho * np.polynomial.polynomial.polyval(rho, products.T, tensor=False)

    low, high = -np.ones(len(products)), np.ones(len(products))
    least, most = correlation(low).max(), correlation(high).min()
    if not least < wanted < most:
        raise InputError(
            f"{pair} cannot have a correlation of {wanted}: their distributions allow {least:.3f} to {most:.3f}."
        )
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        below = correlation(middle) < wanted
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2
