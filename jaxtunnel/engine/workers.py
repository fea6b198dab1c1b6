"""Computes a job's pieces on local threads or on a Dask cluster, a bounded number at a time."""

import itertools
import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import jax
import numpy as np

from jaxtunnel.core.model import Choices
from jaxtunnel.engine import devices
from jaxtunnel.engine.compiling import code_version, digest, program_digest
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.kernel import Kernel
from jaxtunnel.errors import InputError
from jaxtunnel.problem.keys import Row
from jaxtunnel.process import check_not_forked
from jaxtunnel.storage.cube import Piece

_AHEAD = 2  # pieces in hand for each thread, so that none waits for the writer
_checked: WeakValueDictionary[int, Job] = WeakValueDictionary()  # on a worker: the jobs that do what the client's do


class Span(NamedTuple):
    start: int  # the first case of a piece
    stop: int  # the one after its last


def on_threads(job: Job, spans: Iterable[Span]) -> Iterator[tuple[Span, Piece]]:
    spans, count = iter(spans), job.kernel.threads
    pool = ThreadPoolExecutor(count, "jaxtunnel")
    running: dict[Future[Piece], Span] = {}
    try:
        while True:
            for span in itertools.islice(spans, _AHEAD * count - len(running)):
                running[pool.submit(job.compute, *span)] = span
            if not running:
                return
            done = next(iter(wait(running, return_when=FIRST_COMPLETED).done))
            yield running.pop(done), done.result()
    finally:
        pool.shutdown(cancel_futures=True)


def on_cluster(job: Job, spans: Iterable[Span], client: Any) -> Iterator[tuple[Span, Piece]]:
    """Results come back over the network, so the workers need no disk in common."""
    import cloudpickle
    from distributed import as_completed

    # The job is the result of a task, which the scheduler can repeat, where scattered data would die with
    # its worker. Workers only compute, so they need no `finish`.
    shared = client.submit(_unpack, cloudpickle.dumps(replace(job, finish=None)), code_version(), pure=False)
    program = _program(job)
    spans, finished = iter(spans), as_completed(loop=client.loop)
    running: dict[Any, Span] = {}
    room = _AHEAD * cluster_threads(client)
    try:
        for turn in itertools.count(1):
            for span in itertools.islice(spans, max(room - len(running), 0)):
                future = client.submit(_compute, shared, span, code_version(), program, pure=False)
                running[future] = span
                finished.add(future)
            if not running:
                return
            done = next(finished)
            yield running.pop(done), done.result()
            if turn % room == 0:  # workers may have joined
                room = _AHEAD * cluster_threads(client)
    finally:
        client.cancel([shared, *running])


def cluster_threads(client: Any) -> int:
    return max(sum(client.nthreads().values()), 1)


def describe_cluster(client: Any) -> str:
    if not hasattr(client, "submit") or not hasattr(client, "nthreads"):
        raise InputError(f"client must be a dask.distributed.Client, not {client!r}.")
    return f"{client.submit(_describe, pure=False).result()} on Dask workers"


def _describe() -> str:
    check_not_forked()
    return devices.describe()


def _program(job: Job) -> str | None:
    """A digest of what a user's function does, which is the same on any device. A built-in model needs none.

    A function of a module is sent by its name, so a worker that imported the module earlier runs what it held then.
    """
    kernel = job.kernel
    if job.problem.subject.is_built_in:
        return None
    row = {name: np.zeros((), kernel.precision) for name in kernel.reals} | dict.fromkeys(kernel.words, np.uint32(0))
    with jax.enable_x64(kernel.precision == "float64"):
        traced = [jax.jit(partial(_one_case, kernel, choices)).trace(row) for choices in job.choices()]
        return digest([program_digest(one.lower(lowering_platforms=("cpu",))) for one in traced])


def _one_case(kernel: Kernel, choices: Choices, row: Row) -> Row:
    return kernel.function(row, choices)


def _check_version(version: str) -> None:
    check_not_forked()
    if version != code_version():
        raise InputError("a Dask worker has another jaxtunnel or JAX than the client. Install the same on all.")


def _unpack(packed: bytes, version: str) -> Job:
    _check_version(version)
    return pickle.loads(packed)


def _compute(job: Job, span: Span, version: str, program: str | None) -> Piece:
    _check_version(version)
    if _checked.get(id(job)) is not job and _program(job) != program:
        raise InputError(
            f"{job.problem.subject.name} is not the same on a Dask worker as here. If its module or its data "
            "changed after the workers started, restart them with client.restart()."
        )
    _checked[id(job)] = job
    return job.compute(*span)
