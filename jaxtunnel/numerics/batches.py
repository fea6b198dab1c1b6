"""Rules for `vmap` that see a whole batch: to skip work that none of its cases needs, or to lay it out for a CPU."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import jax
import jax.numpy as jnp
from jax import Array
from jax.custom_batching import custom_vmap

Function = TypeVar("Function", bound=Callable[..., Any])


@custom_vmap
def in_any_case(condition: Array) -> Array:
    """Whether the condition holds for this case, or for any that is solved beside it."""
    return jnp.any(condition)


@in_any_case.def_vmap
def _over_batch(size: int, batched: list[Any], condition: Array) -> tuple[Array, bool]:
    return in_any_case(condition), False


@custom_vmap
def share_of_cases(condition: Array) -> Array:
    """For what share it holds, of this case and those that are solved beside it."""
    return jnp.mean(condition, dtype=jnp.float32)


@share_of_cases.def_vmap
def _share_of_batch(size: int, batched: list[Any], condition: Array) -> tuple[Array, bool]:
    return share_of_cases(condition), False


def with_batch_axis(size: int, batched: list[Any], operands: Sequence[Any]) -> list[Any]:
    """The operands of a rule for `vmap`, each with the batch as its first axis."""

    def spread(leaf: Array, has_axis: bool) -> Array:
        return leaf if has_axis else jnp.broadcast_to(leaf, (size, *leaf.shape))

    return jax.tree.map(spread, list(operands), batched)


def cases_last(function: Function) -> Function:
    """A function of scalars that broadcasts, which under `vmap` is called on whole batches instead.

    `vmap` puts the cases first, and a CPU vectorises only the last axis, so a few nodes there would leave it idle.
    `function` may put its nodes first. It must not close over traced values, and it serves searches, not gradients.
    """
    direct = custom_vmap(jax.jit(function))

    @direct.def_vmap
    def whole(size: int, batched: list[Any], *operands: Any) -> tuple[Any, Any]:
        results = direct(*with_batch_axis(size, batched, operands))
        return results, jax.tree.map(lambda _: True, results)

    return cast(Function, direct)
