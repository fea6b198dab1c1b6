"""A kernel's floor: the expensive operations that its average case needs, times their measured cost.

The count comes from running the model's own program on one case at a time, so no case waits for another.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.extend.core import Literal
from jax.interpreters.partial_eval import dce_jaxpr

from benchmarks.cases import Cases
from benchmarks.harness import Figure, duration, seconds
from jaxtunnel import catalogue
from jaxtunnel.engine.compiling import compile_tuned
from jaxtunnel.numerics.elementary import log
from jaxtunnel.numerics.trigonometry import arctan, sin_versin

_OPERATIONS: dict[str, Callable[[Array], Array]] = {
    "exp": lambda x: jnp.exp(-x),
    "log": lambda x: log(x + 2),
    "sqrt": lambda x: jnp.sqrt(x + 2),
    "div": lambda x: 3 / (x + 2),
    "sin_versin": lambda x: sum(sin_versin(x)),
    "arctan": lambda x: arctan(x + 2),
}
_NONE = np.zeros(len(_OPERATIONS))
_CALLS = ("jit", "closed_call", "custom_jvp_call", "custom_vmap_call", "remat2", "checkpoint")
_COUNTED_CASES = 256


def floor(what: str, time_for_each_case: float, model: str, cases: Cases, **options: Any) -> Figure:
    few = {name: values[:_COUNTED_CASES] for name, values in cases.items()}
    counts = dict(zip(_OPERATIONS, _mean_counts(model, few, options), strict=True))
    least = sum(count * _operation_seconds(name) for name, count in counts.items())
    listed = ", ".join(f"{count:,.0f} {name}" for name, count in counts.items() if count >= 10)
    detail = f"{duration(time_for_each_case)} against {duration(least)}: {listed}"
    return Figure(what, "its floor (times the cost)", time_for_each_case / least, detail)


@cache
def _operation_seconds(name: str) -> float:
    """The cost of one float64 operation on data that stays in the cache, compiled as a sweep is."""
    lanes, rounds = 4096, 2000
    x = jnp.linspace(0.5, 1.5, lanes)
    compiled = compile_tuned(jax.jit(lambda x: lax.fori_loop(0, rounds, lambda _, y: _OPERATIONS[name](y), x)).lower(x))
    return seconds(lambda: compiled(x)) / (lanes * rounds)


def _mean_counts(model: str, cases: Cases, options: Mapping[str, Any]) -> Array:
    def solve(*values: Array) -> Any:
        return catalogue.load(model)(**dict(zip(cases, values, strict=True)), **options)

    traced = jax.make_jaxpr(solve)(*(values[0] for values in cases.values()))
    live, _ = dce_jaxpr(traced.jaxpr, [True] * len(traced.jaxpr.outvars), instantiate=True)
    return lax.map(lambda row: _run(live, row, traced.consts)[1], list(cases.values())).mean(axis=0)


def _run(program: Any, arguments: Any, constants: Any = ()) -> tuple[list[Any], Array]:
    """A jaxpr's results, and how often it met each operation."""
    jaxpr, constants = getattr(program, "jaxpr", program), getattr(program, "consts", constants)
    known, counts = dict(zip([*jaxpr.constvars, *jaxpr.invars], [*constants, *arguments], strict=True)), _NONE

    def read(variables: Any) -> list[Any]:
        return [v.val if isinstance(v, Literal) else known[v] for v in variables]

    for equation in jaxpr.eqns:
        results, met = _step(equation, read(equation.invars))
        known |= dict(zip(equation.outvars, results, strict=True))
        counts = counts + met
    return read(jaxpr.outvars), jnp.asarray(counts)


def _step(equation: Any, inputs: list[Any]) -> tuple[list[Any], Any]:
    kind, given = equation.primitive.name, equation.params
    name = given["name"] if kind == "jit" else kind
    if kind == "while":
        first, second = given["cond_nconsts"], given["cond_nconsts"] + given["body_nconsts"]

        def going(state: Any) -> Array:  # a vector, if the model itself runs several loops side by side
            return _run(given["cond_jaxpr"], [*inputs[:first], *state[0]])[0][0]

        def turn(state: Any) -> Any:
            (results, met), live = _run(given["body_jaxpr"], [*inputs[first:second], *state[0]]), going(state)
            kept = [jnp.where(live.T, jnp.asarray(new).T, old.T).T for new, old in zip(results, state[0], strict=True)]
            return kept, state[1] + met * live.mean()

        return lax.while_loop(lambda state: going(state).any(), turn, (list(map(jnp.asarray, inputs[second:])), _NONE))
    if kind == "scan":
        fixed, carried = given["num_consts"], given["num_carry"]

        def visit(state: Any, slices: Any) -> Any:
            results, met = _run(given["jaxpr"], [*inputs[:fixed], *state, *slices])
            return results[:carried], (results[carried:], met)

        start, stacks = inputs[fixed : fixed + carried], inputs[fixed + carried :]
        state, (stacked, met) = lax.scan(visit, start, stacks, given["length"], given["reverse"])
        return [*state, *stacked], met.sum(axis=0)
    if kind == "cond":
        return lax.switch(inputs[0], [lambda *rest, b=b: _run(b, rest) for b in given["branches"]], *inputs[1:])
    if kind in _CALLS and name not in _OPERATIONS:
        return _run(next(given[key] for key in ("jaxpr", "call_jaxpr", "call") if key in given), inputs)
    results = equation.primitive.bind(*inputs, **given)
    size = equation.outvars[0].aval.size if name in _OPERATIONS else 0
    return results if equation.primitive.multiple_results else [results], size * (np.array([*_OPERATIONS]) == name)
