"""A condition on a whole batch, so that under `vmap` a `cond` can skip work that none of its cases needs."""

from typing import Any

import jax.numpy as jnp
from jax import Array
from jax.custom_batching import custom_vmap


@custom_vmap
def in_any_case(condition: Array) -> Array:
    """Whether the condition holds for this case, or for any that is solved beside it."""
    return jnp.any(condition)


@in_any_case.def_vmap
def _over_batch(size: int, batched: list[Any], condition: Array) -> tuple[Array, bool]:
    return in_any_case(condition), False
