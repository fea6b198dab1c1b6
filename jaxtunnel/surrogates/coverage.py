"""How much of what a study asks for lies outside a surrogate's ranges."""

from collections.abc import Mapping

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from scipy.special import ndtri
from scipy.stats import qmc

from jaxtunnel.errors import InputError
from jaxtunnel.problem.problem import Problem
from jaxtunnel.surrogates.record import Box

_REFUSED, _WARNED = 0.1, 1e-6  # probabilities outside the ranges
_FURTHEST, _BISECTIONS = 9.0, 40  # standard deviations, and the halvings of that which find a range's end
_MOST_DESIGNS = 4096  # that are looked at, spread evenly over those that differ
_SAMPLES, _MOST_SAMPLED = 2**13, 128  # of a formula of random parameters, and the designs that are then looked at


def check(problem: Problem, box: Box) -> str:
    """Says in words how much probability lies outside. Adds a caution if any does, and raises InputError if much."""
    with jax.enable_x64(True):
        shares = {name: _outside(problem, name, *bounds) for name, bounds in box.ranges.items()}
    for name, share in shares.items():
        if share and not problem.sources(name) & problem.random.keys():
            raise InputError(f"{name} takes a value outside its range in [surrogate], which is for {box}. Widen it.")
    listed = ", ".join(f"{name} {share:.2g}" for name, share in shares.items() if share)
    total = min(sum(shares.values()), 1)
    words = f"a probability of up to {total:.2g} lies outside the surrogate's ranges ({listed})"
    if not total:
        return "no probability was found outside the surrogate's ranges"
    if total > _REFUSED:
        raise InputError(f"{words}, where it has no value. Widen over in [surrogate], which is now {box}.")
    if total > _WARNED:
        problem.cautions.append(
            f"{words.capitalize()}. A case there is invalid_input. Widen over in [surrogate], or bound the "
            "distributions, until that is small beside any probability of failure."
        )
    return words


def _outside(problem: Problem, name: str, low: float, high: float) -> float:
    """The greatest probability, in any design, that a parameter leaves its range. It is 1 if it does so for sure."""
    sources = problem.sources(name)
    random = [problem.random[source] for source in sources & problem.random.keys()]
    if sources - {*problem.columns, *problem.random}:
        return 0  # the analysis sets it, within bounds of its own
    needed = sources | {column for variable in random for column in variable.columns.values()}
    sampled = bool(random) and name not in problem.random
    columns = {key: column for key, column in problem.columns.items() if key in needed or sampled}
    grid = problem.grid.spanned_by(columns.values())
    designs = np.unique(np.linspace(0, grid.size - 1, _MOST_SAMPLED if sampled else _MOST_DESIGNS).round().astype(int))
    taken = [grid.take(columns, design, design + 1) for design in designs.tolist()]
    rows = {key: jnp.array([np.ravel(row[key])[0] for row in taken]) for key in columns}

    def probability(row: Mapping) -> Array:
        if name in problem.random:
            z = jax.vmap(lambda end, sign: _standard(problem, name, row, end, sign))(
                jnp.array([low, high]), jnp.array([-1, 1])
            )
            return jnp.sum(jnp.where(z > _FURTHEST - 1e-6, 0, jax.scipy.special.ndtr(-z)))
        values = jax.vmap(lambda u: problem.resolve(dict(row), u if sampled else None)[name])(normals)
        return jnp.mean((values < low) | (values > high), dtype=float)

    uniform = qmc.Sobol(len(problem.random), seed=0).random(_SAMPLES) if sampled else np.full((1, 1), 0.5)
    normals = ndtri(uniform)
    return float(jax.jit(jax.vmap(probability, axis_size=len(designs)))(rows).max())


def _standard(problem: Problem, name: str, row: Mapping, end: Array, sign: Array) -> Array:
    """How many standard deviations out, in the direction of `sign`, a random parameter passes the end of its range."""

    def halve(_: Array, bracket: tuple[Array, Array]) -> tuple[Array, Array]:
        middle = sum(bracket) / 2
        beyond = sign * problem.random[name].at(sign * middle, row) > sign * end
        return jnp.where(beyond, bracket[0], middle), jnp.where(beyond, middle, bracket[1])

    return lax.fori_loop(0, _BISECTIONS, halve, (jnp.asarray(-_FURTHEST), jnp.asarray(_FURTHEST)))[0]
