"""A case table through the design models, and into a report."""

import shlex
import warnings
from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.core.binding import Entry, flatten
from jaxtunnel.core.declarations import OneOf, Parameter
from jaxtunnel.core.model import Model
from jaxtunnel.drive.chainage import GROUND_LEVELS
from jaxtunnel.drive.omissions import omissions
from jaxtunnel.drive.sections import Drive
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.engine.sweep import plan
from jaxtunnel.errors import CautionWarning, InputError, located, one_of
from jaxtunnel.problem.subject import subject_of
from jaxtunnel.reports.page import report, report_path
from jaxtunnel.storage.files import writable
from jaxtunnel.study.cases import CaseTable, read_table
from jaxtunnel.study.names import Names

_USUAL = ("face_wedge", "face", "section")
_QUICKEST_FIRST = ("face_wedge", "roof", "face", "section", "heading")


def assess(
    table: str | PathLike[str],
    parameters: Mapping[str, Any] | None = None,
    *,
    output: str | PathLike[str] | None = None,
    models: str | Sequence[str] | None = None,
    title: str | None = None,
    labels: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    client: Any = None,
    progress: bool = False,
) -> dict[str, xr.Dataset]:
    """Run the design models on every row of a case table, and return each one's result by its name.

    Each model gets the columns and the parameters that it reads. `labels`, `sheet`, `encoding` and `decimal` are as
    in `read_cases`, and `client` and `progress` as in `sweep`.

    Args:
        table: a CSV file or an xlsx workbook, with one section to a row.
        parameters: one value each, for what all the rows share.
        output: the report to write, as "drive.html". The results are kept beside it, as "drive.face.nc".
        models: by default `face_wedge`, `face` and `section`, or `section` alone if the opening is no circle.
        title: the report's, by default the line above the table's header.
    """
    path, shared = Path(table).expanduser(), _single_values(parameters)
    labels = [labels] if isinstance(labels, str) else list(labels)
    reading: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    page = None if output is None else report_path(output, [path])

    def read(chosen: Sequence[Model]) -> CaseTable:
        names = Names(subject_of(_together(chosen)), is_design=True)
        return read_table(path, names, given=shared, labels=[*labels, *GROUND_LEVELS], **reading)

    chosen = _chosen(_USUAL if models is None else models)
    _check_all_are_read(shared, chosen)
    cases = read(chosen)
    if models is None and "span" in {*shared, *cases.parameters}:
        chosen = _chosen(["section"])
        _check_all_are_read(shared, chosen)
        cases = read(chosen)
        cases.cautions.append("The face is not assessed: its models need a circle's diameter, and this has a span.")
    if both := [name for name in shared if name in cases.parameters]:
        raise InputError(f"{both[0]} is given, and is a column of {path} too. Remove one.")

    attributes = {
        "title": title or cases.title or path.name,
        "case_table": "\n".join(cases.reading),
        "case_table_sha256": cases.digest,
        "command": _command(path, shared | reading | {"labels": ",".join(labels) or None}, chosen),
    }
    jobs = {model.name: _job(model, path, cases, shared).with_attributes(**attributes) for model in chosen}
    files = {name: page and writable(result_path(page, name), [path]) for name in jobs}
    for caution in dict.fromkeys(caution for job in jobs.values() for caution in job.problem.cautions):
        warnings.warn(caution, CautionWarning, stacklevel=2)
    results = {}
    for name, job in jobs.items():
        if progress and client is None:
            with _waiting(f"compiling {name}, which takes up to a minute the first time"):
                job.compile()
        with execute(job, files[name], client, progress, warned=True) as result:
            results[name] = result.load()
    for caution in omissions(Drive.of(results.values())):
        warnings.warn(caution, CautionWarning, stacklevel=2)
    if page:
        with _waiting("drawing the governing sections") if progress else nullcontext():
            report(results, page)
    return results


def _waiting(doing: str) -> AbstractContextManager[Any]:
    from rich.console import Console

    return Console(stderr=True).status(doing)


def result_path(page: Path, model: str) -> Path:
    return page.with_suffix(f".{model}.nc")


def _single_values(parameters: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(parameters, Mapping | None):
        raise InputError(f"parameters must map names to values, not be {type(parameters).__name__}.")
    given = {name: value for name, value in (parameters or {}).items() if value is not None}
    for name, value in given.items():
        is_collection = isinstance(value, Mapping | Sequence) and not isinstance(value, str)
        if is_collection or np.ndim(getattr(value, "magnitude", value)):
            raise InputError(f"{name} must be one value, or a column of the table. To vary it, run a study or a sweep.")
    return given


def _chosen(models: str | Sequence[str]) -> list[Model]:
    words = models.replace(",", " ").split() if isinstance(models, str) else models
    names = {one_of("design model", word, catalogue.DESIGN_MODELS) for word in words}
    if not names:
        raise InputError(f"models is empty. Choose from: {', '.join(catalogue.DESIGN_MODELS)}.")
    return [catalogue.load(name) for name in sorted(names, key=_QUICKEST_FIRST.index)]


def _together(models: Sequence[Model]) -> Model:
    """A declaration of all that the models read. The table is read once by it, so no column means two things."""

    def merged(entries: list[Entry]) -> list[Entry]:
        kept: list[Entry] = []
        for entry in sorted(entries, key=lambda entry: -len(flatten([entry])) * isinstance(entry, OneOf)):
            kept += [] if flatten([entry]).keys() & flatten(kept).keys() else [entry]
        return kept

    whole = replace(
        models[0],
        parameters=merged([entry for model in models for entry in model.parameters]),
        by_layer=merged([entry for model in models for entry in model.by_layer]),
        options=list({option.name: option for model in models for option in model.options}.values()),
    )
    whole.name = "this assessment"
    whole.signature = replace(whole.signature, model="design model")
    return whole


def _reads(model: Model, name: str) -> bool:
    return model.signature.find(name) is not None or any(option.name == name for option in model.options)


def _check_all_are_read(shared: Collection[str], chosen: Sequence[Model]) -> None:
    for name in shared:
        if not any(_reads(model, name) for model in chosen):
            readers = [other for other in catalogue.DESIGN_MODELS if _reads(catalogue.load(other), name)]
            if not readers:
                raise subject_of(_together(chosen)).refuse(name)
            raise InputError(
                f"{name} is read by {' and '.join(readers)}, and this runs only "
                f"{', '.join(model.name for model in chosen)}. Remove it, or choose other models."
            )


def _job(model: Model, path: Path, cases: CaseTable, shared: Mapping[str, Any]) -> Job:
    given = {name: value for name, value in (cases.parameters | dict(shared)).items() if _reads(model, name)}
    with located(path):
        if not given.keys() & cases.parameters.keys():
            raise InputError(f"{model.name} reads none of its columns. Give it some, or choose other models.")
        try:
            job = plan(model, given)
        except InputError as error:  # a parameter that is missing may be a column that was taken for a label
            cure = ["Give it as a column, or for every row as name=value."] * _lacks_some(model, given)
            raise InputError(" ".join([str(error), *cure, *cases.cautions])) from None
    job.problem.cautions += cases.cautions
    return job


def _lacks_some(model: Model, given: Collection[str]) -> bool:
    return any(isinstance(p, Parameter) and p.required and p.name not in given for p in model.parameters)


def _command(path: Path, given: Mapping[str, Any], chosen: Sequence[Model]) -> str:
    def typed(value: Any) -> str:
        return f"{value.item()} {value.attrs.get('units', '')}".strip() if isinstance(value, xr.DataArray) else value

    words = [f"{name}={typed(value)}" for name, value in given.items() if value is not None]
    return shlex.join(["jaxtunnel", "assess", path.name, *words, "--models", ",".join(m.name for m in chosen)])
