"""Work that few cases need, done for those cases alone.

Under `vmap`, a `cond` runs both of its branches for every case, and a loop runs for all as long as one
goes on. Here the cases that need the work are gathered into small groups instead.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax
from jax.custom_batching import custom_vmap

_CPU_GROUP = 8  # cases side by side: enough to fill the vector units
_GROUPS_ELSEWHERE = 4  # an accelerator is better off with a few wide groups


def only_if(needed: Array, function: Callable[..., Any], *arguments: Any) -> Any:
    """function(*arguments) if it is needed, and otherwise zeros, at no cost even under `vmap`.

    `function` must not close over traced values. The result has no derivatives: see `smoothly_if`.
    """
    function = jax.jit(function)  # so that it is traced once
    shapes = jax.eval_shape(function, *arguments)

    def zeros(*leading: int) -> Any:
        return jax.tree.map(lambda leaf: jnp.zeros((*leading, *leaf.shape), leaf.dtype), shapes)

    @custom_vmap
    def many(needed: Array, arguments: Any) -> Any:
        count = len(needed)
        on_cpu = jax.default_backend() == "cpu"
        width = min(count, _CPU_GROUP if on_cpu else -(-count // _GROUPS_ELSEWHERE))

        def next_group(state: tuple[Array, Any]) -> tuple[Array, Any]:
            waiting, results = state
            (lanes,) = jnp.nonzero(waiting, size=width, fill_value=jnp.argmax(waiting))
            group = jax.tree.map(lambda leaf: leaf[lanes], arguments)
            found = jax.vmap(function)(*group)
            return waiting.at[lanes].set(False), jax.tree.map(lambda a, b: a.at[lanes].set(b), results, found)

        return lax.while_loop(lambda state: state[0].any(), next_group, (needed, zeros(count)))[1]

    @many.def_vmap
    def merged(size: int, batched: list[Any], *operands: Any) -> tuple[Any, Any]:
        def flat(leaf: Array, has_axis: bool) -> Array:
            leaf = leaf if has_axis else jnp.broadcast_to(leaf, (size, *leaf.shape))
            return lax.collapse(leaf, 0, 2)

        results = many(*jax.tree.map(flat, list(operands), batched))
        split = jax.tree.map(lambda leaf: leaf.reshape(size, len(leaf) // size, *leaf.shape[1:]), results)
        return split, jax.tree.map(lambda _: True, split)

    one = jax.tree.map(lambda leaf: jnp.asarray(leaf)[None], lax.stop_gradient((needed, arguments)))
    return jax.tree.map(lambda leaf: leaf[0], many(*one))


@partial(jax.custom_jvp, nondiff_argnums=(1,))
def smoothly_if(needed: Array, function: Callable[[Array], Array], vector: Array) -> Array:
    """`only_if` for a function of one short vector, with derivatives of every order."""
    return only_if(needed, function, vector)


@smoothly_if.defjvp
def _slopes(function: Callable[[Array], Array], primals: Any, tangents: Any) -> tuple[Array, Array]:
    needed, vector = primals
    jacobian = smoothly_if(needed, jax.jacfwd(function), vector)
    return smoothly_if(needed, function, vector), jnp.dot(jacobian, tangents[1], precision="highest")
