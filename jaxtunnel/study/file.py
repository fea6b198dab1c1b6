"""Study files: the arguments of a sweep or an analysis, in TOML."""

import inspect
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.core.model import Model
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.errors import InputError, located
from jaxtunnel.problem.formula import Condition, Formula
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.problem.values import check_keys
from jaxtunnel.study.cases import CaseTable, read_table
from jaxtunnel.study.names import Names
from jaxtunnel.study.text import decode, read_bytes

if TYPE_CHECKING:
    from jaxtunnel.study.surrogate import Fitting

_ANALYSES = ("sensitivity", "reliability", "optimize")
_TABLES = ("parameters", "sampling", "surrogate", *_ANALYSES)
_SETTINGS = ("outputs", "gradients", "precision", "batch_size")
_SAMPLING = ("samples", "method", "seed", "correlation")
_CASES = ("file", "sheet", "encoding", "decimal", "labels")
_NOT_IN_TABLES = ("model", "parameters", "output", "client", "progress")
_CURES = (  # for a pattern in the parser's message, or in the line that follows it
    (r"^(?:Cannot (?:overwrite|declare|redefine|mutate)|Duplicate)", "It is given twice. Remove one."),
    (r"(?i)^(?:Unescaped|Invalid hex|Escaped)", "Write a path with / in place of each backslash."),
    (r"^Unclosed|^Unterminated|^Illegal character '.n'", "Close its bracket or its quotes."),
    (r"\n.*[“”„‘’]", 'Use straight quotes, as in "30 MPa".'),
    (r"\n[^=\[#]*[,;\t][^=]*$", "If this is a case table, name it in a study file, with cases = ..."),
    (r"\n[^=]*:", "Write = between a name and its value."),
    (r"\n.*\{[^=]*:", "Write = between a name and its value."),
    (r"\n[^=\[]*\w\s+\w[^=]*=", "Write a name with underscores, as in unit_weight."),
    (r"\n[^=]*=\s*(?:#|$)", "Give it a value."),
    (r"\n[^=]*=\s*[-+]?\d+,\s+\d", "Put a list in square brackets."),
    (r"\n[^\[]*=\s*[-+]?[\d.]+,\d", "Write decimals with a point, and no commas between thousands."),
    (r"\n.*[=\[,]\s*[-+]?(?:\.\d|\d+\.(?!\d))", "Write a digit on each side of a decimal point."),
    (r"\n.*=\s*(?:True|False|TRUE|FALSE)\b", "Write true and false in small letters."),
    (r"\n.*\{[^}]*$", "Keep all that stands in braces on one line."),
    (r"\n.*=", 'Put text and units in straight quotes, as in "30 MPa".'),
)


@dataclass(frozen=True)
class Study:
    text: str
    job: Job  # with a surrogate, on a stand-in for it that has no values
    surrogate: "Fitting | None" = None

    def run(self, output: Any, client: Any, progress: bool) -> xr.Dataset:
        job = self.surrogate.fitted_job(self.job, output, client, progress) if self.surrogate else self.job
        return execute(job, output, client, progress, self.text, warned=self.surrogate is not None)


def run_study(
    path: str | PathLike[str], *, output: str | PathLike[str] | None = None, client: Any = None, progress: bool = False
) -> xr.Dataset:
    """Run a study file, as `jaxtunnel run` does. The keywords are those of `sweep`."""
    study = read_study(Path(path))
    with located(path):
        return study.run(output, client, progress)


def read_study(path: Path) -> Study:
    """Raises InputError, naming the file, for anything wrong in it."""
    with located(path):
        text, _ = decode(read_bytes(path))
        table = _parse(text)
        if not table:
            raise InputError('it is empty. A study needs a model, as in model = "roof", and [parameters].')
        check_keys("the study", table, ("model", "cases", *_TABLES, *_SETTINGS), ("model",))
        for key in _TABLES:
            if not isinstance(table.get(key, {}), Mapping):
                raise InputError(f"{key} must be a table, headed [{key}].")
        model, parameters = catalogue.load(table["model"]), table.get("parameters", {})
        if misplaced := [key for key in parameters if key in ("model", "cases", *_SETTINGS)]:
            raise InputError(f"{misplaced[0]} is under [parameters]. Move it above the first table.")
        plan, keywords = _analysis(table)
        cases = _cases(path, table, model) if "cases" in table else None
        if cases and (both := [name for name in cases.parameters if name in parameters]):
            raise InputError(f"{both[0]} is both in [parameters] and in the case table. Remove one.")
        parameters = cases.parameters | parameters if cases else parameters

        def job_on(model: Model) -> Job:
            job = plan(model, parameters, **keywords)
            job.problem.files.append(path)
            if cases:
                job.problem.cautions += cases.cautions
                job = job.with_attributes(case_table="\n".join(cases.reading), case_table_sha256=cases.digest)
            title = re.match(r"\s*#+\s*(.+)", text)
            return job.with_attributes(title=title[1].strip()) if title else job

        try:
            if "surrogate" not in table:
                return Study(text, job_on(model))
            from jaxtunnel.study import surrogate  # which loads SciPy

            fit, parameters = surrogate.split(model, parameters, table["surrogate"], keywords)
            fitting = surrogate.Fitting(fit, job_on)
            return Study(text, fitting.unfitted_job(), fitting)
        except InputError as error:  # a parameter that is missing may be a column that was taken for a label
            raise InputError(" ".join([str(error), *(cases.cautions if cases else ())])) from None


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except RecursionError:
        raise InputError("its brackets are nested too deeply.") from None
    except ValueError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.rstrip().split("\n")[: int(number[1]) if number else None][-1].strip()[:80]
        cure = next((cure for pattern, cure in _CURES if re.search(pattern, f"{error}\n{line}")), "")
        raise InputError(f"it is not valid TOML: {error}{f', in {line!r}' if line else ''}. {cure}".strip()) from None


def _cases(path: Path, table: Mapping[str, Any], model: Any) -> CaseTable:
    options = dict(table["cases"]) if isinstance(table["cases"], Mapping) else {"file": table["cases"]}
    check_keys("cases", options, _CASES, ("file",))
    name = options.pop("file")
    if not isinstance(name, str) or not isinstance(options.get("labels", []), list | str):
        raise InputError('cases must name a file, as in cases = "sections.csv", and its labels must be a list.')
    parameters, analysis = table.get("parameters", {}), table.get("reliability") or table.get("optimize", {})
    formulas = {
        key: value["formula"] for key, value in parameters.items() if isinstance(value, Mapping) and "formula" in value
    }
    expressions = [Formula(f"the formula for {key}", text) for key, text in formulas.items()]
    expressions += [Condition("failure", analysis["failure"])] if "failure" in analysis else []
    extra = {word for expression in expressions for word in expression.names} - {o.name for o in model.outputs}
    given = [*parameters, *(analysis["over"] if isinstance(analysis.get("over"), Mapping) else ())]
    return read_table(path.parent / name.replace("\\", "/"), Names(subject_of(model), extra), given=given, **options)


def _analysis(table: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The function that plans the study, and its keywords."""
    chosen = [name for name in _ANALYSES if name in table]
    sampling = table.get("sampling", {})
    check_keys("[sampling]", sampling, _SAMPLING, ())
    keywords = {key: table[key] for key in _SETTINGS if key in table} | sampling
    if not chosen:
        return import_module("jaxtunnel.engine.sweep").plan, keywords
    if len(chosen) > 1:
        raise InputError(f"a study holds one analysis, and this has {' and '.join(chosen)}. Split it.")
    name, module = chosen[0], import_module(f"jaxtunnel.analysis.{chosen[0]}")
    accepted = inspect.signature(getattr(module, name)).parameters
    allowed = tuple(key for key in accepted if key not in _NOT_IN_TABLES)
    for key in keywords:
        if key not in allowed or key == "method" or key in table[name]:
            raise InputError(f"{key} outside [{name}] has no effect on it. Remove it.")
    check_keys(
        f"[{name}]", table[name], allowed, tuple(k for k in allowed if accepted[k].default is inspect.Parameter.empty)
    )
    return module.plan, keywords | table[name]
