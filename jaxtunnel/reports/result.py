"""The chapters on one result: a sweep or an analysis, of any size."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from jaxtunnel.drive.sections import declared_model
from jaxtunnel.plot import choice, meshes, sections, style
from jaxtunnel.plot.cases import is_meshed
from jaxtunnel.reports import methods, tables, words
from jaxtunnel.reports.blocks import Block, Chapter, Part, Picture, Text
from jaxtunnel.reports.cautions import cautions, cautions_of, flagged_counts
from jaxtunnel.reports.inputs import inputs
from jaxtunnel.reports.pictures import picture
from jaxtunnel.reports.places import Places, index_of
from jaxtunnel.reports.provenance import provenance
from jaxtunnel.reports.scanning import extremes, flag_counts

_NEEDS = ("safe_pressure", "collapse_pressure", "least_crown_pressure")  # whose greatest value governs
_SPANS = ("base_half_width", "base_width")  # whose least value does
_RANKINGS = ("ST", "mu_star", "ST_bound", "elasticity")


def part(result: xr.Dataset) -> Part:
    chapters = {
        "Summary": _summary(result),
        "Results": _results(result),
        "Cautions and flagged cases": cautions([result]),
        "Inputs": inputs([result]),
        "Method": methods.method(result),
        "Reproducing this": provenance([result]),
    }
    return Part(
        str(result.attrs.get("title", "")), [Chapter(title, list(blocks)) for title, blocks in chapters.items()]
    )


def _headlines(result: xr.Dataset) -> list[str]:
    """The outputs that answer the question."""
    real = [name for name, array in tables.outputs_of(result).items() if not tables.is_flag(array)]
    asked = [*result.attrs.get("over", "").split(), "failure_probability", "reliability_index"]
    asked += ["corrected_reliability_index", *methods.sides(result)]
    if result.attrs.get("analysis") in ("sensitivity", "surrogate"):
        return []
    return [name for name in dict.fromkeys(asked) if name in real] or real[:1]


def _errors_of_fit(result: xr.Dataset) -> Iterator[Text]:
    for name in (name for name in result.data_vars if f"{name}_held_out" in result):
        errors = abs(result[f"{name}_held_out"] - result[name])
        rms, most = (
            words.with_unit(words.number(float(e)), result[name]) for e in ((errors**2).mean() ** 0.5, errors.max())
        )
        yield Text(f"the error is {rms} rms and {most} at most, on solves that the fit did not see.", f"{name}:")


def _range(array: xr.DataArray, places: Places) -> str:
    ends = extremes(array)
    least, greatest = (words.with_unit(words.number(end), array) for end in (ends.least, ends.greatest))
    cases = words.counted(array.size - ends.undefined, "case")
    if ends.least_at < 0:
        return "no case has a value." if array.size > 1 else "it has no value."
    if least == greatest:
        return f"{least}, in {cases}." if array.size > 1 else f"{least}."
    low, high = (places.describe(array, flat) for flat in (ends.least_at, ends.greatest_at))
    return f"from {least} to {greatest}, over {cases}. The least is at {low}; the greatest at {high}."


def _summary(result: xr.Dataset) -> Iterator[Block]:
    yield Text(methods.question(result), "Question.")
    sides = methods.sides(result)
    for name in _headlines(result):
        about = f" {result[name].attrs.get('long_name', name)}. Errs: {sides[name]}" if name in sides else ""
        yield Text(_range(result[name], Places(result)) + about, f"{name}:")
    yield from _errors_of_fit(result)
    ranking = next((result[name] for name in _RANKINGS if name in result.data_vars), None)
    if ranking is not None and ranking.dims == ("parameter",) and ranking.count():
        ranked = ranking.dropna("parameter").sortby(-abs(ranking.dropna("parameter")))
        yield Text(
            words.listed(f"{one.parameter.item()} {words.number(one.item())}" for one in ranked) + ".",
            f"{ranking.name}:",
        )
    for name in (name for name in sides if name not in result.data_vars):
        yield Text(f"Errs: {sides[name]}", f"This rests on {name}.")
    if "surrogate" in result.attrs:
        yield Text(f"It is {result.attrs['surrogate']}", "This comes from a surrogate.", warns=True)
    yield from warning(len(cautions_of([result])), sum(flagged_counts(result).values()))
    if result.sizes and any(size > 1 for size in result.sizes.values()):
        caption = "The main result, over its longest dimensions. Any others are held as the title says."
        yield picture(lambda figure: choice.overview(_to_draw(result), figure.add_subplot()), caption)


def _to_draw(result: xr.Dataset) -> xr.Dataset:
    """With no title, which the page has, and with cases that have no label counted from 1, as its tables count them."""
    if "case" in result.dims and style.coordinate(result, "case").name not in result.coords:
        result = result.assign_coords(case=np.arange(1, result.sizes["case"] + 1))
    return result.assign_attrs(title="")


def warning(caution_count: int, flagged_count: int) -> Iterator[Text]:
    counts = [words.counted(n, noun) for n, noun in ((caution_count, "caution"), (flagged_count, "flagged case")) if n]
    if counts:
        yield Text(
            'Read "Cautions and flagged cases" before relying on these results.', f"{' and '.join(counts)}.", warns=True
        )


def _results(result: xr.Dataset) -> Iterator[Block]:
    if (table := tables.extremes_table(result)).columns[0].cells and result["status"].size > 1:
        yield table
        for name, flag in tables.outputs_of(result).items():
            if tables.is_flag(flag):
                yield Text(
                    ", ".join(f"{count:,} {word}" for word, count in flag_counts(flag).items()) + ".", f"{name}:"
                )
    yield from tables.listing(result, "The results in full")
    yield from _governing(result)


def _governing(result: xr.Dataset) -> Iterator[Block]:
    """The only case, or the worst. A surrogate has no mechanism, and samples have no governing case."""
    model = declared_model(result)
    if not model or "status" not in result or "surrogate" in result.attrs or "distributions" in result.attrs:
        return
    if not model.attached.keys() & {"outline", "fields"} or result.attrs.get("analysis") not in ("sweep", "optimize"):
        return
    need = next((result[name] for name in (*_NEEDS, *_SPANS) if name in result.data_vars), None)
    if result["status"].size == 1:
        case, which = result.squeeze(), "The case"
    elif need is not None and (ends := extremes(need)).least_at >= 0:
        end, flat = ("least", ends.least_at) if need.name in _SPANS else ("greatest", ends.greatest_at)
        case = result.isel({dim: int(index) for dim, index in index_of(need, flat).items()})
        which = f"The case with the {end} {need.name}, at {Places(result).describe(need, flat)}"
    else:
        return
    if np.all(case["status"].values == 0):
        yield mechanism(case, which)


def mechanism(case: xr.Dataset, which: str) -> Picture | Text:
    if not is_meshed(case):
        return picture(
            lambda figure: sections.section(case, figure.add_subplot()), f"{which}: its block, to scale.", (9, 4.2)
        )
    if case.attrs["model"] == "heading":
        caption = f"{which}: one field of stress that stands, along the tunnel and on its face."
        return picture(lambda figure: meshes.mechanism(case, figure.add_subplot()), caption, (9, 4.6))

    def both(figure: Figure) -> None:
        for draw, ax in zip((meshes.mechanism, meshes.strength_used), figure.subplots(1, 2), strict=True):
            draw(case, ax)

    return picture(both, f"{which}: how the ground would fail, and one field of stress that stands.", (10, 4.2))
