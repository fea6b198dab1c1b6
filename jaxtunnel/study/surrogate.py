"""A study's [surrogate] table: which parameters go to the fit, and which to the run on it."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from jaxtunnel.analysis.common import check_over, read_bounds
from jaxtunnel.core.model import Model
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import check_room
from jaxtunnel.errors import CautionWarning, InputError, located
from jaxtunnel.problem.formula import Condition, Formula
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.problem.values import check_keys
from jaxtunnel.storage.files import writable
from jaxtunnel.surrogates import coverage, fitting
from jaxtunnel.surrogates.model import unfitted


class Split(NamedTuple):
    plan: fitting.Plan
    parameters: dict[str, Any]  # of the run on the surrogate


def split(model: Any, parameters: Mapping[str, Any], table: Mapping[str, Any], keywords: Mapping[str, Any]) -> Split:
    """`keywords` are those of the study's analysis. The fit fixes all that the model reads outside `over`."""
    check_keys("[surrogate]", table, tuple(inspect.signature(fitting.plan).parameters)[2:], ("over",))
    over, searched = table["over"], keywords["over"] if isinstance(keywords.get("over"), Mapping) else {}
    with located("[surrogate]"):
        check_over(over)
    if missing := [name for name in over if name not in parameters and name not in searched]:
        raise InputError(f"{missing[0]} has a range in [surrogate], and no value. Give it one under [parameters].")
    subject = subject_of(model)
    reads = {
        name: Formula(f"the formula for {name}", value["formula"]).names
        for name, value in parameters.items()
        if isinstance(value, Mapping) and "formula" in value
    }

    def with_sources(names: Iterable[str], stop: Iterable[str] = ()) -> set[str]:
        found = set(names) - {*stop}
        while more := {source for name in found for source in reads.get(name, ())} - found - {*stop}:
            found |= more
        return found

    fixed = with_sources(
        (name for name in {*parameters, *searched} if subject.takes(name) or name in subject.options({})), over
    )
    if unknown := sorted(fixed & searched.keys()):
        raise InputError(f"the analysis varies {unknown[0]}, so over in [surrogate] must give it a range.")
    failure = Condition("failure", keywords["failure"]).names if "failure" in keywords else ()
    live = with_sources([*over, *failure, *(parameters.keys() - fixed)])
    with located("[surrogate]"):
        plan = fitting.plan(model, {name: value for name, value in parameters.items() if name in fixed}, **table)
    for parameter in (parameter for parameter in plan.box.parameters if parameter.name in searched):
        check_over(searched)
        (low, high), (least, most) = read_bounds(parameter, searched[parameter.name]), plan.box.ranges[parameter.name]
        if low < least or high > most:
            raise InputError(f"the analysis varies {parameter.name} beyond its range in [surrogate]. Widen that.")
    return Split(plan, {name: value for name, value in parameters.items() if name in live})


@dataclass(frozen=True)
class Fitting:
    """A study that fits a surrogate, and then runs on that."""

    plan: fitting.Plan
    job_on: Callable[[Model], Job]

    def unfitted_job(self) -> Job:
        """The study on a stand-in with no values, which shows any fault in it before a case is solved."""
        job = self.job_on(unfitted(self.plan.job.problem.subject.name, self.plan.box, self.plan.outputs))
        return job.with_attributes(surrogate_coverage=coverage.check(job.problem, self.plan.box))

    def fitted_job(self, unfitted_job: Job, output: Any, client: Any, progress: bool) -> Job:
        """Raises the cautions about the input, and fits. The surrogate is kept beside the `output`."""
        target = None if output is None else writable(output, unfitted_job.problem.files)
        check_room(unfitted_job, target)
        for caution in unfitted_job.problem.cautions:
            warnings.warn(caution, CautionWarning, stacklevel=4)
        kept = None if target is None else writable(target.with_suffix(".surrogate.nc"), unfitted_job.problem.files)
        job = self.job_on(self.plan.run(kept, client, progress))
        job.problem.cautions = unfitted_job.problem.cautions
        return job.with_attributes(surrogate_coverage=unfitted_job.attributes["surrogate_coverage"])
