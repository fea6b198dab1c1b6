"""Runs a job to the end, in memory or out of core."""

import itertools
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel.engine import coordinates, forecast, workers
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.workers import Span
from jaxtunnel.errors import CautionWarning
from jaxtunnel.problem.grid import Rows
from jaxtunnel.problem.keys import NOTE_BITS
from jaxtunnel.problem.limits import check_disk, check_memory
from jaxtunnel.storage import netcdf, pieces
from jaxtunnel.storage.cube import Cube, Piece
from jaxtunnel.storage.files import replacing, writable

Put = Callable[[Cube, int, int, Rows], None]
_FINISH_COPIES = 3  # of the raw results, that an analysis may hold while it reduces them


def execute(
    job: Job,
    output: Any = None,
    client: Any = None,
    progress: bool = False,
    study: str | None = None,
    warned: bool = False,
) -> xr.Dataset:
    """The job's result, with its cautions raised. With an `output` it is on disk, and read lazily.

    The cautions about its input are not raised again if the caller has `warned` of them.
    """
    target = None if output is None else writable(output, job.problem.files)
    for caution in () if warned else job.problem.cautions:  # before the work, since they may call for other input
        warnings.warn(caution, CautionWarning, stacklevel=3)
    check_room(job, target)
    if client is None:
        job.compile()
    else:
        for choices in job.choices():  # a combination that the model refuses shows here
            job.kernel.trace(choices, job.kernel.batch)
    device = None if client is None else workers.describe_cluster(client)
    cores = job.kernel.threads if client is None else workers.cluster_threads(client)
    forecast.announce(job, cores)
    run = _Run(client, progress, study, device, cores)
    if target is None:
        result = run.whole(job)
    else:
        with (
            pieces.keeping(target, job.cube, job.fingerprint()) as store,
            replacing(target, store.folder, durable=True) as draft,
        ):
            run.to_file(job, store, draft)
        result = netcdf.open_result(target)
    for caution in result.attrs.get("cautions", "").splitlines()[len(job.problem.cautions) :]:
        warnings.warn(caution, CautionWarning, stacklevel=3)
    return result


def result_bytes(job: Job) -> int:
    return sum(part.cube.bytes for part in (job, *coordinates.derived(job)))


def check_room(job: Job, target: Path | None) -> None:
    """Raises InputError if the run cannot fit in memory or on the disk."""
    size = result_bytes(job)
    if job.finish:
        check_memory(job.grid.size, _FINISH_COPIES * size, "Split the grid over several runs.")
    elif target is None:
        check_memory(job.grid.size, size, "Give an output file, or keep fewer outputs.")
    if target is not None:
        check_disk(job.grid.size, size + job.cube.bytes - pieces.bytes_held(target), target)


def estimate_seconds(job: Job) -> float:
    """The time to compute the job here, from pieces spread over its grid."""
    job.compile()
    if job.kernel.on_host and job.evaluations > 1:  # even one piece would take minutes
        return forecast.usual_seconds(job, job.kernel.threads)
    size = min(job.piece_size(job.kernel.threads), 8 * job.kernel.batch, job.grid.size)
    starts = np.linspace(0, job.grid.size - size, min(4 * job.kernel.threads, -(-job.grid.size // size)))
    begun = time.perf_counter()
    deque(workers.on_threads(job, [Span(int(start), int(start) + size) for start in starts]), 0)
    return (time.perf_counter() - begun) * job.repeats * job.grid.size / (size * len(starts))


@dataclass(frozen=True)
class _Run:
    client: Any
    progress: bool
    study: str | None
    device: str | None
    cores: int

    def whole(self, job: Job, store: pieces.Pieces | None = None) -> xr.Dataset:
        """The user's result, where `in_memory` also serves the further jobs of an analysis."""
        result = self.in_memory(job, store)
        result.attrs = _with_input_cautions(job, {**job.attributes, **result.attrs})
        return coordinates.labelled(result, job)

    def in_memory(self, job: Job, store: pieces.Pieces | None = None) -> xr.Dataset:
        parts = [job, *coordinates.derived(job)]
        arrays = {
            name: np.empty((part.grid.size, *shape), dtype)
            for part in parts
            for name, (dtype, shape) in part.cube.cells.items()
        }

        def put(cube: Cube, start: int, stop: int, results: Rows) -> None:
            for name in cube.variables:
                arrays[name][start:stop] = results[name]

        result = coordinates.skeleton(job, self.study, self.device)
        result.attrs |= self._fill(parts, put, store)
        for part in parts:
            for name, variable in part.variables.items():
                sizes = {**part.grid.sizes, **variable.dims}
                home: Any = result if part is job else result.coords
                home[name] = xr.Variable(tuple(sizes), arrays[name].reshape(tuple(sizes.values())), variable.attrs)
        return job.finish(result, self.in_memory) if job.finish else result

    def to_file(self, job: Job, store: pieces.Pieces, path: Path) -> None:
        if job.finish:
            netcdf.write_dataset(self.whole(job, store), path)
            return
        derived = list(coordinates.derived(job))
        skeleton = coordinates.labelled(coordinates.skeleton(job, self.study, self.device), job)
        writer = netcdf.Writer(path, skeleton, job.cube, [part.cube for part in derived])
        try:
            writer.close(_with_input_cautions(job, self._fill([job, *derived], writer.put, store)))
        finally:
            writer.abandon()

    def _fill(self, parts: list[Job], put: Put, store: pieces.Pieces | None) -> dict[str, str]:
        """Hands every piece to `put`, and returns the attributes that the notes call for."""
        job, *derived = parts
        for part in derived:
            replace(self, client=None, progress=False, cores=part.kernel.threads)._compute(part, put, None)
        notes, subject = self._compute(job, put, store), job.problem.subject
        cautions = [
            text.replace("{cases}", "some solves" if job.finish else f"{count:,} of {job.grid.size:,} cases")
            for text, count in zip(subject.cautions, notes, strict=False)
            if count
        ]
        broken = [text for bit, text in enumerate(subject.requirements, len(subject.cautions)) if notes[bit]]
        if subject.float32_warning and job.kernel.precision == "float32":
            cautions.append(f'{subject.float32_warning} Use precision="float64".')
        texts = {"cautions": cautions, "broken_requirements": broken}
        return {name: "\n".join(lines) for name, lines in texts.items() if lines}

    def _compute(self, job: Job, put: Put, store: pieces.Pieces | None) -> np.ndarray:
        """Returns how many cases each note applies to."""
        notes, size, total = np.zeros(NOTE_BITS, np.int64), job.piece_size(self.cores), job.grid.size
        pace = forecast.Pace(job, self.cores)

        def accept(span: Span, piece: Piece, computed: bool = True) -> None:
            put(job.cube, *span, piece.rows)
            notes[:] += piece.notes
            pace.passed(span.stop - span.start, computed)
            advance(span.stop - span.start)

        def missing() -> Iterator[Span]:
            done = 0
            for start, stop in store.spans() if store else ():
                if store and start >= done and (saved := store.load(start, stop)):
                    accept(Span(start, stop), saved, computed=False)
                    yield from _cut(done, start, size)
                    done = stop
            yield from _cut(done, total, size)

        stream: Any = workers.on_threads(job, missing())
        if self.client is not None:
            stream = workers.on_cluster(job, missing(), self.client)
        with _progress_bar(job, self.progress) as advance, closing(stream):
            for span, piece in stream:
                if store:
                    store.save(span.start, piece)
                accept(span, piece)
        return notes


def _cut(start: int, stop: int, size: int) -> Iterator[Span]:
    """These cases in pieces, which end on multiples of `size`."""
    inner = range(start // size * size + size, stop, size)
    edges = itertools.chain([start], inner, [stop] if stop > start else [])
    return itertools.starmap(Span, itertools.pairwise(edges))


def _with_input_cautions(job: Job, attrs: dict[Any, Any]) -> dict[Any, Any]:
    lines = [" ".join(caution.split()) for caution in job.problem.cautions] + attrs.get("cautions", "").splitlines()
    return attrs | ({"cautions": "\n".join(lines)} if lines else {})


@contextmanager
def _progress_bar(job: Job, shown: bool) -> Iterator[Callable[[int], None]]:
    if not shown:
        yield lambda count: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task(job.problem.subject.name, total=job.grid.size)
        yield lambda count: bar.advance(task, count)
