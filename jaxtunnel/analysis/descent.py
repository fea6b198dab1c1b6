"""The minimum of a function on the unit box: a scan, and then projected L-BFGS from its best point.

The function is evaluated at one place in the program, since a model takes seconds to compile at each.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array, lax

from jaxtunnel.numerics.elementary import tolerance
from jaxtunnel.numerics.roots import select

_LONGEST_STEP = 0.25
_SUFFICIENT_FALL = 1e-4  # Armijo's constant


class Effort(NamedTuple):
    scan_line: int  # points, for one variable
    scan_each: int  # points for each variable, where there are several
    shortest_step: float
    most_evaluations: int


SMOOTH = Effort(13, 16, 1e-9, 300)
ON_A_MESH = Effort(5, 4, 5e-4, 80)  # where an evaluation takes seconds, and a shorter step sees only the mesh


class Probe(NamedTuple):
    x: Array
    value: Array  # NaN where there is none
    gradient: Array
    residual: Array  # if the value is half its square, and otherwise NaN
    results: Any


class _Search(NamedTuple):
    best: Probe
    memory: Any
    step: Array  # to try next
    downhill: Array  # whether that is along the gradient, the last resort
    last: Array  # the residual before, during the scan
    crossed: Array  # the scan has seen it change sign
    evaluations: Array


def _scan(size: int, effort: Effort) -> np.ndarray:
    if size == 1:
        return np.linspace(0, 1, effort.scan_line)[:, None]
    from scipy.stats import qmc

    return qmc.Halton(size, scramble=False).random(effort.scan_each * size + 1)[1:]


def minimise(probe: Callable[[Array], Probe], size: int, effort: Effort) -> tuple[Probe, Array]:
    """The lowest point found, and whether the search ended there because no step goes lower."""
    probe, scan, lbfgs = jax.jit(probe), jnp.asarray(_scan(size, effort)), optax.scale_by_lbfgs()
    shortest = tolerance(scan, effort.shortest_step)

    def unfinished(search: _Search) -> Array:
        return (search.evaluations < len(scan)) | (
            (jnp.max(jnp.abs(search.step)) > shortest) & (search.evaluations < effort.most_evaluations)
        )

    def improve(search: _Search) -> _Search:
        old, scanning = search.best, search.evaluations < len(scan)
        scanned = scan[jnp.minimum(search.evaluations, len(scan) - 1)]
        new = probe(jnp.where(scanning, scanned, jnp.clip(old.x + search.step, 0, 1)))
        usable = jnp.isfinite(new.value) & (scanning | jnp.all(jnp.isfinite(new.gradient)))
        crossing = scanning & (size == 1) & (new.residual * search.last <= 0) & ~search.crossed
        lower = jnp.where(scanning, ~search.crossed & ~(new.value >= old.value), False)
        lower |= ~scanning & (
            new.value < old.value + _SUFFICIENT_FALL * jnp.minimum(jnp.sum(old.gradient * (new.x - old.x)), 0)
        )
        taken = (usable & (lower | crossing)) | (search.evaluations == 0)
        best = select(taken, new, old)

        held = ((best.x <= 0) & (best.gradient > 0)) | ((best.x >= 1) & (best.gradient < 0))
        slope = jnp.where(held | jnp.isnan(best.gradient), 0, best.gradient)
        direction, memory = lbfgs.update(slope, select(scanning, lbfgs.init(best.x), search.memory), best.x)
        newton = slope * best.residual**2 / jnp.sum(slope**2)
        direction = jnp.where(held, 0, jnp.where(jnp.isfinite(newton), newton, direction))
        restart = ~taken & ~scanning & ~search.downhill & (jnp.max(jnp.abs(search.step)) <= 4 * shortest) & (size > 1)
        downhill = restart | (~jnp.all(jnp.isfinite(newton)) & (scanning | ~(jnp.sum(direction * slope) > 0)))
        steepest = slope / jnp.maximum(jnp.max(jnp.abs(slope)), jnp.finfo(slope.dtype).tiny) / len(scan)
        direction = jnp.where(downhill, steepest, direction)
        step = -direction * jnp.minimum(1, _LONGEST_STEP / jnp.max(jnp.abs(direction)))
        fresh = taken | scanning | restart
        return _Search(
            best,
            select(fresh, select(restart, lbfgs.init(best.x), memory), search.memory),
            jnp.where(fresh, step, search.step / 3),
            jnp.where(fresh, downhill, search.downhill),
            new.residual,
            search.crossed | crossing,
            search.evaluations + 1,
        )

    blank = jax.tree.map(lambda leaf: jnp.zeros(leaf.shape, leaf.dtype), jax.eval_shape(probe, scan[0]))
    no = jnp.asarray(False)
    end = lax.while_loop(
        unfinished, improve, _Search(blank, lbfgs.init(scan[0]), scan[0], no, blank.value * jnp.nan, no, jnp.int32(0))
    )
    finite = jnp.isfinite(end.best.value + jnp.sum(end.best.gradient))
    return end.best, finite & (end.evaluations < effort.most_evaluations)
