"""Study files: the arguments of a sweep or an analysis, in TOML."""

import inspect
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from jaxtunnel import catalogue
from jaxtunnel.engine.job import Job
from jaxtunnel.engine.run import execute
from jaxtunnel.engine.values import check_keys
from jaxtunnel.errors import InputError, located
from jaxtunnel.study.cases import read_cases
from jaxtunnel.study.text import decode, read_bytes

_ANALYSES = ("sensitivity", "reliability", "optimize")
_SETTINGS = ("outputs", "gradients", "precision", "batch_size")
_SAMPLING = ("samples", "method", "seed", "correlation")
_CASES = ("file", "sheet", "encoding", "decimal", "labels")
_NOT_IN_TABLES = ("model", "parameters", "output", "client", "progress")


@dataclass(frozen=True)
class Study:
    text: str
    job: Job


def run_study(
    path: str | PathLike[str], *, output: str | PathLike[str] | None = None, client: Any = None, progress: bool = False
) -> xr.Dataset:
    """Run a study file, as `jaxtunnel run` does. The keywords are those of `sweep`."""
    study = read_study(Path(path))
    with located(path):
        return execute(study.job, output, client, progress, study.text)


def read_study(path: Path) -> Study:
    """Raises InputError, naming the file, for anything wrong in it."""
    with located(path):
        text, _ = decode(read_bytes(path))
        table = _parse(text)
        check_keys("the study", table, ("model", "parameters", "cases", "sampling", *_SETTINGS, *_ANALYSES), ("model",))
        for key in ("parameters", "sampling", *_ANALYSES):
            if not isinstance(table.get(key, {}), Mapping):
                raise InputError(f"{key} must be a table, headed [{key}].")
        model, parameters = catalogue.load(table["model"]), table.get("parameters", {})
        if misplaced := [key for key in parameters if key in ("model", "cases", *_SETTINGS)]:
            raise InputError(f"{misplaced[0]} is under [parameters]. Move it above the first table.")
        if "cases" in table:
            rows = _cases(path, table, model)
            if both := [name for name in rows if name in parameters]:
                raise InputError(f"{both[0]} is both in [parameters] and in the case table. Remove one.")
            parameters = rows | parameters
        plan, keywords = _analysis(table)
        job = plan(model, parameters, **keywords)
    if title := re.match(r"\s*#+\s*(.+)", text):
        job.attributes["title"] = title[1].strip()
    return Study(text, job)


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except RecursionError:
        raise InputError("its brackets are nested too deeply.") from None
    except ValueError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1].strip()[:80] if number else ""
        cure = 'Put text and units in straight quotes, as in "30 MPa", and write decimals with a point.'
        raise InputError(f"it is not valid TOML: {error}{f', in {line!r}' if line else ''}. {cure}") from None


def _cases(path: Path, table: Mapping[str, Any], model: Any) -> dict[str, xr.DataArray]:
    options = dict(table["cases"]) if isinstance(table["cases"], Mapping) else {"file": table["cases"]}
    check_keys("cases", options, _CASES, ("file",))
    name = options.pop("file")
    if not isinstance(name, str) or not isinstance(options.get("labels", []), list | str):
        raise InputError('cases must name a file, as in cases = "sections.csv", and its labels must be a list.')
    expressions = [v.get("formula") for v in table.get("parameters", {}).values() if isinstance(v, Mapping)]
    expressions.append(table.get("reliability", {}).get("failure"))
    extra = {word for text in expressions if isinstance(text, str) for word in re.findall(r"\b[^\W\d]\w*", text)}
    return read_cases(path.parent / name.replace("\\", "/"), model, extra=extra, **options)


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
