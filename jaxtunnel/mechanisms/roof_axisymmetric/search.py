"""The smallest block that falls. All blocks form one family, in which `size` counts from the smallest."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from jaxtunnel.core.case import Case
from jaxtunnel.core.flags import Regime
from jaxtunnel.mechanisms.roof_axisymmetric.work import Ground, RoundBlock, block_under
from jaxtunnel.numerics.elementary import power, tolerance
from jaxtunnel.numerics.implicit import implicit
from jaxtunnel.numerics.traversal import first_zero

# The trials only bracket the first of up to three zeros, so no result depends on their values.
_ARCH_SHARES = np.array([0.03, 0.15, 0.3, 0.5, 0.75, 1])  # of the widest arch that a layer holds
_PLUG_SIZES = np.array(
    [0.03, 0.12, 0.25, 0.45, 0.7, 1, 1.5, 2.2, 3.2, 5, 8, 14]
)  # asinh(top / the tallest arch's base)
_SMALLEST = 1e-9
_TOLERANCE = 1e-11  # of the whole range of sizes


class Fall(NamedTuple):
    block: RoundBlock  # NaN if none falls
    regime: Array
    converged: Array


def _block_of_size(ground: Ground, tallest_base: Array, size: Array) -> RoundBlock:
    """Up to size i, arches with their apex in the i-th layer from the roof. Beyond the last, plugs."""
    count = len(ground.soil.m)
    passed = jnp.clip(jnp.ceil(size) - 1, 0, count - 1)
    layer = jax.tree.map(lambda leaf: leaf[count - 1 - passed.astype(int)], ground.soil)
    plug = size > count
    apex = jnp.where(plug, 0, layer.bottom - (layer.bottom - layer.top) * power(size - passed, layer.m))
    return block_under(ground, apex, jnp.where(plug, tallest_base * jnp.sinh(size - count), 0))


def first_to_fall(case: Case) -> Fall:
    ground, count = Ground.of(case), len(case.layers)
    fixed = lax.stop_gradient(ground)
    base = block_under(fixed, apex=0 * fixed.support, top_radius=0 * fixed.support).radii[-1]
    trials = np.concatenate([[_SMALLEST], *(i + _ARCH_SHARES for i in range(count)), count + _PLUG_SIZES])
    unstable = fixed.roof_pore_pressure >= fixed.soil.sigma_t[-1] + fixed.support
    root, falls = first_zero(
        lambda size: _block_of_size(fixed, base, size).shortfall,
        jnp.asarray(trials, base.dtype),
        tolerance(base, _TOLERANCE) * trials[-1].item(),
        ~unstable,
    )
    # Where nothing falls, a harmless equation stands in, so that no NaN reaches a derivative.
    size = implicit(
        lambda x: jnp.where(falls, _block_of_size(ground, base, x).shortfall, x - 0.5), jnp.where(falls, root.x, 0.5)
    )
    regime = jnp.select([unstable, ~falls, size > count], [Regime.UNSTABLE, Regime.STABLE, Regime.SHALLOW], Regime.DEEP)
    block = jax.tree.map(lambda leaf: jnp.where(falls, leaf, jnp.nan), _block_of_size(ground, base, size))
    return Fall(block, regime, root.converged)
