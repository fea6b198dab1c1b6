"""Computes a job's pieces on local threads or on a Dask cluster, a bounded number at a time."""

import itertools
import pickle
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from jaxtunnel.engine import devices
from jaxtunnel.engine.compiling import code_version
from jaxtunnel.engine.grid import Rows
from jaxtunnel.engine.job import Job
from jaxtunnel.errors import InputError

Span = tuple[int, int]  # the first case of a piece, and the one after its last
_AHEAD = 2  # pieces in hand for each thread, so that none waits for the writer


def on_threads(job: Job, spans: Iterable[Span]) -> Iterator[tuple[Span, Rows]]:
    spans, count = iter(spans), job.kernel.threads
    pool = ThreadPoolExecutor(count, "jaxtunnel")
    running: dict[Future[Rows], Span] = {}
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


def on_cluster(job: Job, spans: Iterable[Span], client: Any) -> Iterator[tuple[Span, Rows]]:
    """Results come back over the network, so the workers need no disk in common."""
    import cloudpickle
    from distributed import as_completed

    # The job is the result of a task, which the scheduler can repeat, where scattered data would die with
    # its worker. Workers only compute, so they need no `finish`.
    shared = client.submit(_unpack, cloudpickle.dumps(replace(job, finish=None)), code_version(), pure=False)
    spans, finished = iter(spans), as_completed(loop=client.loop)
    running: dict[Any, Span] = {}
    room = _AHEAD * max(sum(client.nthreads().values()), 1)
    try:
        for turn in itertools.count(1):
            for span in itertools.islice(spans, max(room - len(running), 0)):
                future = client.submit(_compute, shared, span, code_version(), pure=False)
                running[future] = span
                finished.add(future)
            if not running:
                return
            done = next(finished)
            yield running.pop(done), done.result()
            if turn % room == 0:  # workers may have joined
                room = _AHEAD * max(sum(client.nthreads().values()), 1)
    finally:
        client.cancel([shared, *running])


def describe_cluster(client: Any) -> str:
    if not hasattr(client, "submit") or not hasattr(client, "nthreads"):
        raise InputError(f"client must be a dask.distributed.Client, not {client!r}.")
    return f"{client.submit(devices.describe, pure=False).result()} on Dask workers"


def _check_version(version: str) -> None:
    if version != code_version():
        raise InputError("a Dask worker has another jaxtunnel or JAX than the client. Install the same on all.")


def _unpack(packed: bytes, version: str) -> Job:
    _check_version(version)
    return pickle.loads(packed)


def _compute(job: Job, span: Span, version: str) -> Rows:
    _check_version(version)
    return job.compute(*span)
