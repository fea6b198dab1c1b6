"""Work that few cases need, done for those cases alone.

Under `vmap`, a `cond` runs both of its branches for every case, and a loop runs for all as long as one
goes on. Here the cases that need the work are gathered into small groups instead.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_batching import custom_vmap

from jaxtunnel.numerics.batches import in_any_case, share_of_cases, with_batch_axis
from jaxtunnel.numerics.roots import select

State = TypeVar("State")

_CPU_GROUP = 8  # cases side by side: enough to fill the vector units
_FEW = 4  # cases that are taken in turn, since `vmap` would gain nothing and trace the function again
_INSIDE = "promise_in_bounds"
_LEAST_BUSY = 0.7  # share of a group: below it, idle cases cost more than gathering the others
_GROUPS_ELSEWHERE = 4  # an accelerator is better off with a few wide groups


def only_if(
    needed: Array, function: Callable[..., Any], *arguments: Any, group: int = _CPU_GROUP, apart: Array | None = None
) -> Any:
    """function(*arguments) if it is needed, and otherwise zeros, at no cost even under `vmap`.

    `function` must not close over traced values. The result has no derivatives: see `smoothly_if`. Where many
    cases need it, a wider `group` serves a CPU better. Cases that are set `apart` come last, so few groups hold one.
    """
    function = jax.jit(function)  # so that it is traced once
    shapes = jax.eval_shape(function, *arguments)

    def zeros(*leading: int) -> Any:
        return jax.tree.map(lambda leaf: jnp.zeros((*leading, *leaf.shape), leaf.dtype), shapes)

    def alone(needed: Array, arguments: Any) -> Any:
        return lax.cond(needed, lambda: function(*arguments), zeros)

    @custom_vmap
    def many(needed: Array, apart: Array | None, arguments: Any) -> Any:
        count = len(needed)
        on_cpu = jax.default_backend() == "cpu"
        if on_cpu and count <= _FEW:
            return lax.map(lambda case: alone(*case), (needed, arguments))
        width = min(count, group if on_cpu else -(-count // _GROUPS_ELSEWHERE))

        # The last group is filled up with a case that is needed, which no loop can stall on.
        queue = needed if apart is None else jnp.append(needed & ~apart, needed & apart)
        (order,) = jnp.nonzero(queue, size=count + -count % width, fill_value=jnp.argmax(needed))
        order = jnp.where(order < count, order, order - count)

        def next_group(index: Array, results: Any) -> Any:
            lanes = order.reshape(-1, width)[index]
            found = jax.vmap(function)(*jax.tree.map(lambda leaf: leaf.at[lanes].get(mode=_INSIDE), arguments))
            return jax.tree.map(lambda all_, some: all_.at[lanes].set(some, mode=_INSIDE), results, found)

        return lax.fori_loop(0, -(-jnp.sum(needed) // width), next_group, zeros(count))

    @many.def_vmap
    def merged(size: int, batched: list[Any], *operands: Any) -> tuple[Any, Any]:
        results = many(*jax.tree.map(lambda leaf: lax.collapse(leaf, 0, 2), with_batch_axis(size, batched, operands)))
        split = jax.tree.map(lambda leaf: leaf.reshape(size, len(leaf) // size, *leaf.shape[1:]), results)
        return split, jax.tree.map(lambda _: True, split)

    @custom_vmap
    def one(needed: Array, apart: Array | None, arguments: Any) -> Any:
        return alone(needed, arguments)

    @one.def_vmap
    def gathered(size: int, batched: list[Any], *operands: Any) -> tuple[Any, Any]:
        results = many(*with_batch_axis(size, batched, operands))
        return results, jax.tree.map(lambda _: True, results)

    return one(*jax.tree.map(jnp.asarray, lax.stop_gradient((needed, apart, arguments))))


def at_own_pace(
    unfinished: Callable[[State], Array],
    step: Callable[[Any, State], State],
    inputs: Any,
    state: State,
    group: int,
    apart: Array | None = None,
) -> State:
    """A loop of step(inputs, state) in which no case waits long for another. It has no derivatives.

    A group takes steps until many of its cases have finished, and those that are left are then gathered anew. So `step`
    must leave a finished state as it is. Neither function may close over traced values.
    """

    def for_a_while(inputs: Any, state: State) -> State:
        return lax.while_loop(lambda now: share_of_cases(unfinished(now)) > _LEAST_BUSY, partial(step, inputs), state)

    def gathered(state: State) -> State:
        return select(
            unfinished(state), only_if(unfinished(state), for_a_while, inputs, state, group=group, apart=apart), state
        )

    return lax.while_loop(lambda now: in_any_case(unfinished(now)), gathered, lax.stop_gradient(state))


@partial(jax.custom_jvp, nondiff_argnums=(1,))
def smoothly_if(needed: Array, function: Callable[[Array], Array], vector: Array) -> Array:
    """`only_if` for a function of one short vector, with derivatives of every order."""
    return only_if(needed, function, vector)


@smoothly_if.defjvp
def _slopes(function: Callable[[Array], Array], primals: Any, tangents: Any) -> tuple[Array, Array]:
    needed, vector = primals
    few_results = jax.eval_shape(function, vector).size < vector.size
    jacobian = smoothly_if(needed, (jax.jacrev if few_results else jax.jacfwd)(function), vector)
    return smoothly_if(needed, function, vector), jnp.dot(jacobian, tangents[1], precision="highest")


@partial(jax.custom_jvp, nondiff_argnums=(1,))
def first_smoothly_if(needed: Array, function: Callable[[Array], Array], vector: Array) -> Array:
    """`smoothly_if` where only the first of the function's results needs derivatives. The rest have none."""
    return only_if(needed, function, vector)


@first_smoothly_if.defjvp
def _first_slopes(function: Callable[[Array], Array], primals: Any, tangents: Any) -> tuple[Array, Array]:
    needed, vector = primals
    found = first_smoothly_if(needed, function, vector)
    slopes = smoothly_if(needed, jax.grad(lambda vector: function(vector)[0]), vector)
    return found, jnp.zeros_like(found).at[0].set(jnp.dot(slopes, tangents[1], precision="highest"))
