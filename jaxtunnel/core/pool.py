"""Worker processes for the solves on the host, one for each core at most.

A process of its own lets a solve use its core whatever Python's lock is doing, and lets it crash or be stopped
without harm to the run. Workers start on demand, by `subprocess`, so a user's script needs no `__main__` guard
and a Dask worker may have them too. One ends when its pipe closes.
"""

import atexit
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from jaxtunnel import machine
from jaxtunnel.errors import SolveError

Answer = tuple[np.ndarray, np.ndarray]  # the outputs, and their derivatives as (output, number)
Solver = Callable[..., Answer]

_REMEMBERED = 4096  # answers: a search under `vmap` asks again for the cases that have finished
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from jaxtunnel.core.pool import serve; serve()"
)
_log = logging.getLogger("jaxtunnel")


class Request(NamedTuple):
    solver: Solver
    numbers: tuple[tuple[str, float], ...]
    by: tuple[str, ...]
    settings: tuple[Hashable, ...]
    time_limit: float


class _Worker:
    def __init__(self) -> None:
        self.imported: set[Solver] = set()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"JAX_PLATFORMS": "cpu"},
        )
        self._prepare(sys.path)

    def _prepare(self, message: Any) -> None:
        """A failure here is the installation's, and no case's."""
        try:
            self._exchange(message)
        except BaseException as error:
            self.stop()
            if isinstance(error, OSError | EOFError):
                raise OSError(f"a worker process of {sys.executable} could not load its solver.") from None
            raise

    def ask(self, request: Request) -> Answer:
        """Raises SolveError if the solve fails or is too long, and ChildProcessError if the worker dies."""
        if request.solver not in self.imported:  # which must not count against a case's time
            self._prepare(request.solver)
            self.imported.add(request.solver)
        late = threading.Event()

        def give_up() -> None:
            late.set()
            self.process.kill()

        timer = threading.Timer(request.time_limit, give_up)
        timer.daemon = True
        timer.start()
        try:
            answer = self._exchange(request)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.stop()
            if late.is_set():
                raise SolveError(f"it took over {request.time_limit:g} s") from None
            raise ChildProcessError(f"its worker ended with status {self.process.returncode}") from None
        except BaseException:  # its answer would be taken for the next case's
            self.stop()
            raise
        finally:
            timer.cancel()
        if isinstance(answer, SolveError):
            raise answer
        return answer

    def _exchange(self, message: Any) -> Any:
        assert self.process.stdin
        assert self.process.stdout
        self.process.stdin.write(pickle.dumps(message))
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def stop(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # closes the pipes, and waits
            pass


class _Pool:
    def __init__(self) -> None:
        self.size = machine.cores()
        self.places, self.lock = threading.Semaphore(self.size), threading.Lock()
        self.idle: list[_Worker] = []
        self.answers: dict[Request, Answer] = {}

    def solve(self, request: Request) -> Answer | None:
        if (answer := self.answers.get(request)) is not None:
            return answer
        try:
            with self.places:
                try:
                    answer = self._ask(request)
                except ChildProcessError:  # something else may have killed it
                    answer = self._ask(request, fresh=True)
        except (SolveError, ChildProcessError) as error:
            _log.warning("A case is flagged not_converged: %s.", error)
            return None
        with self.lock:
            self.answers[request] = answer
            if len(self.answers) > _REMEMBERED:
                del self.answers[next(iter(self.answers))]
        return answer

    def _ask(self, request: Request, fresh: bool = False) -> Answer:
        with self.lock:
            worker = self.idle.pop() if self.idle and not fresh else None
        worker = worker or _Worker()
        try:
            return worker.ask(request)
        finally:
            if worker.process.poll() is None:
                self.idle.append(worker)

    def close(self) -> None:
        while self.idle:
            self.idle.pop().stop()


_pool = _Pool()
atexit.register(_pool.close)
if hasattr(os, "register_at_fork"):  # a child must not speak on its parent's pipes
    os.register_at_fork(after_in_child=_pool.__init__)  # type: ignore[misc]


def solve_all(requests: Sequence[Request]) -> list[Answer | None]:
    """Each answer, or None where the solve failed. A case that repeats is solved once."""
    distinct = list(dict.fromkeys(requests))
    if len(distinct) <= 1:
        return [_pool.solve(request) for request in distinct] * len(requests)
    threads = ThreadPoolExecutor(_pool.size, "jaxtunnel-host")
    try:
        answers = dict(zip(distinct, threads.map(_pool.solve, distinct), strict=True))
    finally:
        threads.shutdown(cancel_futures=True)
    return [answers[request] for request in requests]


def serve() -> None:
    """A worker's whole life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, and must not look like a failed case
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # so that nothing printed can spoil a reply
    reply: Any = "ready"
    with suppress(EOFError, BrokenPipeError):
        while True:
            replies.write(pickle.dumps(reply))
            request = pickle.load(sys.stdin.buffer)
            if not isinstance(request, Request):  # a solver, which unpickling has imported
                reply = "ready"
                continue
            try:
                reply = request.solver(dict(request.numbers), request.by, *request.settings)
            except SolveError as error:
                reply = SolveError(str(error))
            except BaseException as error:  # a panic in a solver's Rust is no Exception
                reply = SolveError("".join(traceback.format_exception_only(error)).strip())
