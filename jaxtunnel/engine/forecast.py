"""How long a run of a model on the host will take, said before or soon after it starts if that is hours."""

import time
import warnings

from jaxtunnel.engine.job import Job
from jaxtunnel.errors import CautionWarning

_LONG = 3600  # seconds
_SETTLED = 60  # seconds, after which the pace so far is a fair guide


def solves(job: Job) -> int:
    return job.grid.size * job.evaluations * job.repeats


def usual_seconds(job: Job, cores: int) -> float:
    """From the time that the model declares for an ordinary case."""
    host = job.problem.subject.host
    return solves(job) * host.seconds / cores if host else 0


def announce(job: Job, cores: int) -> None:
    if (seconds := usual_seconds(job, cores)) >= _LONG:
        _say(f"This run needs about {solves(job):,} solves, or roughly {_in_words(seconds)} on {cores:,} cores.")


class Pace:
    """Speaks up once, if a run proves to take hours that were not foretold."""

    def __init__(self, job: Job, cores: int) -> None:
        self.begun, self.done, self.left = time.monotonic(), 0, job.grid.size
        self.watching, self.foretold = job.kernel.on_host, usual_seconds(job, cores)

    def passed(self, cases: int, computed: bool) -> None:
        self.left, self.done, spent = self.left - cases, self.done + cases * computed, time.monotonic() - self.begun
        if self.watching and self.done and spent > _SETTLED:
            seconds = spent * self.left / self.done
            if seconds >= max(_LONG, 2 * self.foretold * (self.foretold >= _LONG)):
                self.watching = False
                _say(f"At its pace so far, this run needs roughly {_in_words(seconds)} more.")


def _in_words(seconds: float) -> str:
    hours = seconds / 3600
    return f"{hours / 24:,.0f} days" if hours >= 48 else f"{hours:.2g} hours"


def _say(text: str) -> None:
    warnings.warn(f"{text} With an output file it can be stopped and resumed.", CautionWarning, stacklevel=2)
