"""How a result was found, and which side it errs on, in the words of `methods.toml`."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib import resources
from typing import Any

import xarray as xr

from jaxtunnel.drive.sections import declared_model
from jaxtunnel.reports import words
from jaxtunnel.reports.blocks import Block, Column, Heading, Points, Table, Text

_EITHER = "Either side, since it comes from a surrogate. A surrogate of a bound is no bound."
_OF_SURROGATES = {
    "surrogate_ranges": "Its ranges",
    "surrogate_parameters": "Held fixed",
    "surrogate_error": "Its error",
    "surrogate_coverage": "Coverage",
    "surrogate_check": "Check",
}


@cache
def notes() -> dict[str, Any]:
    return tomllib.loads(resources.files(__package__).joinpath("methods.toml").read_text("utf-8"))


def _of_model(result: xr.Dataset) -> dict[str, Any]:
    model = declared_model(result)
    return notes()["models"].get(model.name, {}) if model else {}


def question(result: xr.Dataset) -> str:
    attrs, name = result.attrs, result.attrs.get("model", "")
    match attrs.get("analysis"):
        case "sensitivity":
            return f"Which inputs matter most to {attrs.get('of')}, by the model {name}?"
        case "reliability" if "over" in attrs:
            aim = f"a reliability index of {attrs['target_index']:.4g} against {attrs['failure']}"
            return f"What {attrs['over']} gives {aim}, by the model {name}?"
        case "reliability":
            return f"How likely is it that {attrs.get('failure')}, by the model {name}?"
        case "optimize":
            goal, *aims = attrs["goal"].split()
            does = (
                "meets the target for"
                if goal == "target"
                else f"gives the {'least' if goal == 'minimize' else 'greatest'}"
            )
            return f"What {words.listed(attrs['over'].split())} {does} {words.listed(aims)}, by the model {name}?"
        case "surrogate":
            return f"How well does a surrogate fit the model {name}?"
    return _of_model(result).get("question", f"What does {name} give for these inputs?")


def sides(result: xr.Dataset) -> dict[str, str]:
    """Which side each of the model's outputs errs on, for those that the result holds or its analysis reads."""
    asked = " ".join(str(result.attrs.get(name, "")) for name in ("of", "failure", "goal"))
    used = {*map(str, result.data_vars), *re.findall(r"\w+", asked)}
    known = _of_model(result).get("errs", {})
    return {name: _EITHER if "surrogate" in result.attrs else side for name, side in known.items() if name in used}


def method(result: xr.Dataset) -> Iterator[Block]:
    model, name = _of_model(result), result.attrs.get("surrogate_of") or result.attrs.get("model", "")
    yield Heading(f"{model['title']} ({name})" if model else name)
    if model:
        yield from (Text(model["method"]), Text("", "Assumptions and limits."), Points(model["assumptions"]))
        yield Text(model["source"], "Source.")
    else:
        yield Text(
            "This model is not one of jaxtunnel's own. Its method, its assumptions and the side that it errs on are "
            "for its author to state.",
            warns=True,
        )
    if errs := sides(result):
        yield Table(
            f"Which side each number of {name} errs on",
            [Column("Output", list(errs)), Column("Errs", list(errs.values()))],
        )
    if rest := model.get("others"):
        yield Text(rest)
    yield from _surrogate(result)
    yield from _analysis(result)


def _surrogate(result: xr.Dataset) -> Iterator[Block]:
    if "surrogate" in result.attrs or "surrogate_form" in result.attrs:
        yield from (Heading("Surrogate"), Text(notes()["surrogate"]))
    if "surrogate" in result.attrs:
        yield Text(f"This result is of {result.attrs['surrogate']}", warns=True)
        yield Points(
            [f"{label}: {result.attrs[name]}" for name, label in _OF_SURROGATES.items() if result.attrs.get(name)]
        )


def _analysis(result: xr.Dataset) -> Iterator[Block]:
    attrs = result.attrs
    kind = "sampling" if attrs.get("analysis") == "sweep" and "sampling" in attrs else attrs.get("analysis")
    if (about := notes()["analyses"].get(kind)) is None:
        return
    yield Heading(about["title"])
    yield Text(" ".join(filter(None, [about.get("methods", {}).get(attrs.get("method")), about["text"]])))
    settings = ("method", "sampling", "samples", "confidence", "failure", "of", "over", "goal", "target_index")
    yield Points([f"{name}: {attrs[name]}" for name in settings if name in attrs])
