"""A function of one case, compiled once for batches of a fixed size on every local device."""

import secrets
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.sharding import Mesh, PartitionSpec
from jax.stages import Compiled

from jaxtunnel import machine
from jaxtunnel.core.model import Choices
from jaxtunnel.engine import devices
from jaxtunnel.engine.compiling import digest, executable, program_digest
from jaxtunnel.errors import unknown
from jaxtunnel.problem.grid import Column, Rows
from jaxtunnel.problem.keys import Internal, Key, Row
from jaxtunnel.problem.limits import whole_number

OneCase = Callable[[Row, Choices], Row]

_PRECISIONS = ("float64", "float32")
_ACCELERATOR_GAIN = 128  # times the batch of one CPU core
_SMALL_BATCHES = (16, 1024, 16384)  # on an accelerator, for a grid that does not fill it
_CASES_FOR_EACH_CALL = 16384  # on a CPU: a call loops over batches, so that Python's share stays small
_MOST_BATCHES = 64
_FEW_CASES = 64  # unoptimised, the costliest block solves these in less time than the optimiser would take
_LARGEST_BATCH = 2**24
_LANES = Internal("lanes")  # an unused input, so that `vmap` knows the batch even if there is no other


def _is_out_of_memory(error: Exception) -> bool:
    """XLA has one type for all its errors, and heads the message with the status code."""
    return isinstance(error, MemoryError) or "RESOURCE_EXHAUSTED" in str(error)


class Kernel:
    """Evaluates rows of cases. `key` describes the function's code, or is None if only a trace can.

    A function that solves `on_host` takes seconds, so it gets one case at a time and no device but the first.
    `once` says that a case is one solve of a model, so that a run of a few cases is nearly all compilation.
    """

    def __init__(
        self,
        function: OneCase,
        key: Any,
        columns: Mapping[Key, Column],
        cases: int,
        core_batch: int,
        precision: str = "float64",
        batch_size: int | None = None,
        on_host: bool = False,
        once: bool = False,
    ) -> None:
        if precision not in _PRECISIONS:
            raise unknown("precision", precision, _PRECISIONS)
        self.function, self.key, self.precision, self.on_host = function, key, precision, on_host
        self.words = sorted(name for name, c in columns.items() if c.values is None or c.values.dtype.kind == "u")
        self.reals = sorted(columns.keys() - {*self.words})
        self.cases, self.core_batch = cases, max(core_batch, 1)
        self._batch = None if batch_size is None else whole_number("batch_size", batch_size, 1, _LARGEST_BATCH)
        self._few = once and cases <= _FEW_CASES and batch_size is None and key is not None and not on_host
        self._traced: dict[tuple[Choices, int], tuple[str, Any]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_traced": {}}

    @property
    def device_count(self) -> int:
        return 1 if self.on_host else jax.local_device_count()

    @property
    def threads(self) -> int:
        """How many calls to make at once."""
        return machine.cores() if self.on_host else devices.threads()

    @property
    def is_brief(self) -> bool:
        """Whether it is compiled for one case at a time, and with no optimiser."""
        return self._few and devices.on_cpu()

    @property
    def batch(self) -> int:
        """Cases side by side on one device."""
        if self.is_brief:
            return 1
        if self._batch or self.on_host or devices.on_cpu():
            return self._batch or self.core_batch
        share = -(-self.cases // jax.local_device_count())
        # Each size compiles anew, so there are few. A case that fills a core by itself is too costly to pad far.
        least = _SMALL_BATCHES[0] if self.core_batch == 1 else _SMALL_BATCHES[1]
        return min([self.core_batch * _ACCELERATOR_GAIN, *(n for n in _SMALL_BATCHES if n >= max(share, least))])

    def __call__(self, rows: Rows, count: int, choices: Choices) -> Rows:
        return self._within_memory(partial(self._run, rows, count, choices))

    def prepare(self, choices: Choices) -> None:
        self._within_memory(partial(self.compiled, choices))

    def _within_memory(self, action: Callable[[int], Any]) -> Any:
        """What an action gives for the batch, which is halved until it fits."""
        while True:
            batch = self.batch
            try:
                return action(batch)
            except (jax.errors.JaxRuntimeError, MemoryError) as error:
                if batch == 1 or not _is_out_of_memory(error):
                    raise
                self._batch = min(self.batch, batch // 2)

    def identity(self, choices: Choices) -> str:
        """A digest that differs whenever the results could."""
        if self.key is None:
            return self._trace(choices, self.batch)[0]
        return digest(self.key, choices, self.precision, self.reals, self.words)

    def trace(self, choices: Choices, batch: int) -> Any:
        """The program for JAX to lower, for any platform."""
        rounds, width = self.layout(batch)
        with jax.enable_x64(self.precision == "float64"):
            return self.program(choices).trace(
                jax.ShapeDtypeStruct((len(self.reals), rounds, width), self.precision),
                jax.ShapeDtypeStruct((len(self.words), rounds, width), np.uint32),
                jax.ShapeDtypeStruct((), np.int32),
            )

    def program(self, choices: Choices) -> Any:
        """A jitted function of the real inputs and the words, each (input, batch, case), and of a count."""

        @jax.jit
        def batched(rows: Row) -> Row:
            if not self.is_brief:
                return jax.vmap(lambda row: self.function(row, choices))(rows)
            # `vmap` traces every loop again, and a lone case has no need of it.
            found = self.function({name: column[0] for name, column in rows.items()}, choices)
            return jax.tree.map(lambda leaf: jnp.asarray(leaf)[None], found)

        def loop(reals: Array, words: Array, count: Array) -> Row:
            def row(index: Any) -> Row:
                found = [*reals[:, index], *words[:, index]]
                return dict(zip(self.reals + self.words, found, strict=True)) | {_LANES: jnp.zeros(reals.shape[2])}

            def step(index: Array, results: Row) -> Row:
                return jax.tree.map(lambda all_, one: all_.at[index].set(one), results, batched(row(index)))

            shapes = jax.eval_shape(batched, row(0))
            blank = jax.tree.map(lambda leaf: jnp.zeros((reals.shape[1], *leaf.shape), leaf.dtype), shapes)
            return lax.fori_loop(0, count, step, blank)

        if self.device_count == 1:
            return jax.jit(loop)
        cases = PartitionSpec(None, None, "cases")
        specs: dict[str, Any] = {"in_specs": (cases, cases, PartitionSpec()), "out_specs": PartitionSpec(None, "cases")}
        return jax.jit(jax.shard_map(loop, mesh=Mesh(jax.local_devices(), ("cases",)), check_vma=False, **specs))

    def compiled(self, choices: Choices, batch: int) -> Compiled:
        with jax.enable_x64(self.precision == "float64"):
            if self.key is None:
                key, lowered = self._trace(choices, batch)
                return executable(key, lambda: lowered, built_in=False)
            key = digest(self.identity(choices), self.layout(batch))
            return executable(key, lambda: self.trace(choices, batch).lower(), not self.on_host, self.is_brief)

    def _trace(self, choices: Choices, batch: int) -> tuple[str, Any]:
        if (choices, batch) not in self._traced:
            with jax.enable_x64(self.precision == "float64"):
                lowered = self.trace(choices, batch).lower()
            # The text does not show what a callback into Python does.
            unseen = secrets.token_hex() if "callback" in lowered.as_text() else ""
            key = digest(program_digest(lowered), unseen, lowered.out_tree, self.reals, self.words)
            self._traced[choices, batch] = key, lowered
        return self._traced[choices, batch]

    def layout(self, batch: int) -> tuple[int, int]:
        """The most batches in one call, and the cases in a batch over all devices."""
        rounds = min(max(_CASES_FOR_EACH_CALL // batch, 1), _MOST_BATCHES) if devices.on_cpu() else 1
        return 1 if self.on_host else rounds, batch * self.device_count

    def _run(self, rows: Rows, count: int, choices: Choices, batch: int) -> Rows:
        compiled, (rounds, width) = self.compiled(choices, batch), self.layout(batch)
        results: Rows = {}
        for start in range(0, count, rounds * width):
            size = min(rounds * width, count - start)
            used = -(-size // width)
            packed = []
            for names, dtype in ((self.reals, self.precision), (self.words, "uint32")):
                buffer = np.empty((len(names), rounds * width), dtype)
                for line, name in zip(buffer, names, strict=True):
                    line[:size] = rows[name][start : start + size] if rows[name].ndim else rows[name]
                    line[size : used * width] = line[size - 1]  # a real case, which no loop can stall on
                packed.append(buffer.reshape(len(names), rounds, width))
            with jax.enable_x64(self.precision == "float64"):
                found = compiled(*packed, np.int32(used))
            for name, array in found.items():
                if name not in results:
                    results[name] = np.empty((count, *array.shape[2:]), array.dtype)
                results[name][start : start + size] = np.asarray(array).reshape(-1, *array.shape[2:])[:size]
        return results
