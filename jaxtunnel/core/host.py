"""Mechanisms that call a solver on the host: a callback with a derivative, so `jit`, `vmap` and `grad` accept it."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.custom_derivatives import SymbolicZero
from jax.extend.core import ClosedJaxpr, Jaxpr

from jaxtunnel.core import pool
from jaxtunnel.core.gate import Values
from jaxtunnel.errors import InputError


@dataclass(frozen=True)
class Host:
    """What the engine must know of a model that is solved on the host."""

    seconds: float = 2  # that an ordinary case takes, to estimate a run before it starts
    time_limit: float = 900  # seconds, after which a case is flagged
    roughness: float = 0.02  # the share of an output by which it may jump, as its mesh changes
    noise: tuple[str, ...] = ()  # outputs that describe the mesh, and so are no smooth function of the parameters

    def solve(
        self, solver: pool.Solver, numbers: Mapping[str, Array], outputs: Sequence[str], *settings: Hashable
    ) -> Values:
        """The outputs of ``solver(numbers, by, *settings)``, which runs in a worker process.

        It must be importable, and returns the outputs' values and their derivatives in the numbers named in `by`.
        A case with a NaN among its numbers is not solved, and one that fails has NaN for every output.
        """
        names = tuple(numbers)

        def solve_on_host(by: tuple[str, ...], *values: Array) -> tuple[Array, Array]:
            request = partial(pool.Request, solver, by=by, settings=settings, time_limit=self.time_limit)
            stacked = jnp.stack(values)
            shapes = [jax.ShapeDtypeStruct((len(outputs), *more), stacked.dtype) for more in ((), (len(by),))]
            # XLA may run a callback on a thread that is not in 64-bit mode, so the numbers cross as their bits.
            words = [jax.ShapeDtypeStruct((*shape.shape, stacked.dtype.itemsize), np.uint8) for shape in shapes]
            callback = partial(_answer, request, names, shapes)
            found = jax.pure_callback(callback, words, _bits(stacked), vmap_method="expand_dims")
            values_found, slopes = (jax.lax.bitcast_convert_type(part, stacked.dtype) for part in found)
            return values_found, slopes

        call = jax.jit(solve_on_host, static_argnums=0)
        with_slopes = jax.custom_jvp(call, nondiff_argnums=(0,))
        with_slopes.defjvp(_no_second_derivative)

        @jax.custom_jvp
        def plain(*values: Array) -> Array:
            return call((), *values)[0]

        @partial(plain.defjvp, symbolic_zeros=True)
        def _(primals: tuple[Array, ...], tangents: tuple[Any, ...]) -> tuple[Array, Array]:
            moving = {n: t for n, t in zip(names, tangents, strict=True) if not isinstance(t, SymbolicZero)}
            values, slopes = with_slopes(tuple(moving), *primals)
            return values, sum(
                (slopes[:, i] * change for i, change in enumerate(moving.values())), jnp.zeros_like(values)
            )

        return dict(zip(outputs, plain(*numbers.values()), strict=True))


def calls_host(program: Jaxpr | ClosedJaxpr) -> bool:
    """Whether a traced function solves a model on the host, at any depth."""
    for step in program.eqns:
        inner = [part for value in step.params.values() for part in (value if isinstance(value, tuple) else [value])]
        if step.params.get("name") == "solve_on_host" or any(
            calls_host(part) for part in inner if isinstance(part, Jaxpr | ClosedJaxpr)
        ):
            return True
    return False


def _bits(values: Array) -> Array:
    return jax.lax.bitcast_convert_type(values, jnp.uint8)


def _answer(
    request: Callable[..., pool.Request], names: Sequence[str], shapes: Sequence[Any], bits: Any
) -> list[np.ndarray]:
    """Solves a batch of cases, of any shape."""
    dtype = shapes[0].dtype
    cases = np.ascontiguousarray(bits).view(dtype)[..., 0]
    rows = cases.reshape(-1, len(names))
    asked = np.flatnonzero(~np.isnan(rows).any(axis=1))
    answers = pool.solve_all([request(tuple(zip(names, row, strict=True))) for row in rows[asked].tolist()])
    values, slopes = (
        np.full((len(rows), *shapes[0].shape), np.nan, dtype),
        np.zeros((len(rows), *shapes[1].shape), dtype),
    )
    for index, answer in zip(asked, answers, strict=True):
        if answer is not None:
            values[index], slopes[index] = answer
    return [part.reshape(*cases.shape[:-1], *part.shape[1:], 1).view(np.uint8) for part in (values, slopes)]


def _no_second_derivative(*_: Any) -> NoReturn:
    raise InputError("a model on a mesh has first derivatives only. Take differences of those, over a wide step.")
