"""The chapters on a drive."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.drive.omissions import omissions
from jaxtunnel.drive.sections import Drive
from jaxtunnel.drive.window import State, Window, governing, section_need, section_need_by, window_of
from jaxtunnel.plot import drives, faces
from jaxtunnel.reports import methods, pressures, tables, words
from jaxtunnel.reports.blocks import Block, Chapter, Part, Text
from jaxtunnel.reports.cautions import cautions, cautions_of, flagged_counts
from jaxtunnel.reports.inputs import inputs
from jaxtunnel.reports.pictures import picture
from jaxtunnel.reports.provenance import provenance
from jaxtunnel.reports.result import mechanism, warning

_MOST_DRAWN = 20  # sections with no window; the table names them all


def part(drive: Drive) -> Part:
    window, results, left_out = window_of(drive), list(drive.results.values()), list(omissions(drive))
    counts = len(cautions_of(results)) + len(left_out), sum(sum(flagged_counts(r).values()) for r in results)
    beware = [*(Text(line, warns=True) for line in left_out), *warning(*counts)]
    chapters = {
        "Summary": [*_findings(drive, window), *beware, _long_section(drive)],
        "Face pressure": pressures.face(drive, window) if window else (),
        "Support of the cross-section": pressures.cross_section(drive),
        "Governing sections": _governing(drive, window),
        "Cautions and flagged cases": cautions(results, left_out),
        "Inputs": inputs(results),
        "Methods": (block for result in results for block in methods.method(result)),
        "Each model's own results": _own_results(drive),
        "Reproducing this": provenance(results),
    }
    filled = [Chapter(title, list(blocks)) for title, blocks in chapters.items()]
    return Part(str(drive.first.attrs.get("title", "")), [chapter for chapter in filled if chapter.blocks])


def findings(results: Iterable[xr.Dataset]) -> list[str]:
    """The summary, for a terminal."""
    drive = Drive.of(results)
    return [f"{text.lead} {text.text}".strip() for text in _findings(drive, window_of(drive))]


def _places(drive: Drive, where: np.ndarray) -> str:
    return words.listed(map(drive.chainage.name, np.flatnonzero(where)[:50].tolist()), int(where.sum()))


def _findings(drive: Drive, window: Window | None) -> Iterator[Text]:
    count, place, found = drive.chainage.count, drive.chainage.place, governing(drive, window)
    asked = ["what pressure holds the face without lifting the cover"] * bool(window)
    asked += ["what support does the cross-section need"] * bool(drive.results.keys() & {"section", "roof"})
    yield Text(f"At {'each of ' * (count > 1)}{words.counted(count, 'section')}, {', and '.join(asked)}?", "Question.")
    if window:
        yield from _verdict(drive, window)
    if window and (index := found.highest) is not None:
        lower = f"{words.pressure(window.lower[index])} kPa at the crown, at {place(index)}"
        yield Text(f"{lower}. {pressures.SET_BY[window.set_by[index]]}", "A. Highest lower limit of the face pressure:")
    if window and (index := found.narrowest) is not None:
        lower, upper, width = (words.pressure(v[index]) for v in (window.lower, window.upper, abs(window.width)))
        if window.width[index] < 0:
            yield Text(
                f"{width} kPa, at {place(index)}. At the crown it needs {lower} kPa, and may have {upper}.",
                "B. Greatest shortfall:",
            )
        else:
            yield Text(
                f"{width} kPa wide, at {place(index)}: from {lower} to {upper} kPa at the crown.",
                "B. Narrowest window:",
            )
    if (index := found.heaviest) is not None:
        need = f"{words.pressure(section_need(drive)[index])} kPa, at {place(index)}."
        side = (
            "It errs high, on the safe side"
            if section_need_by(drive, index) == "section"
            else "The roof's block sets it, and errs far too low, on the unsafe side"
        )
        yield Text(
            f"{need} {side}. It is no face pressure, and holds no factor but strength_factor.",
            "C. Greatest support of the cross-section:",
        )
    if (unstable := drive.output("section", "regime") == Regime.UNSTABLE).any():
        yield Text(f"{_places(drive, unstable)}.", "No uniform support holds the cross-section at", warns=True)
    for model in drive.results:
        if (failed := drive.output(model, "status") != Status.OK).any():
            yield Text(f"{_places(drive, failed)}. Such a section may govern.", f"{model} failed at", warns=True)
    is_dry = "water_table" not in drive.readers and not drive.parameter("ru", 0).any()
    assumed = ["the ground is dry, since no water_table is given"] * is_dry
    if window and not drive.parameter("support_unit_weight", 0).any():
        assumed.append("the face is held by air, since support_unit_weight is 0")
    if assumed:
        yield Text(f"{', and that '.join(assumed)}.", "It is assumed that")


def _verdict(drive: Drive, window: Window) -> Iterator[Text]:
    count = drive.chainage.count
    for state, lead, why in (
        (State.CLOSED, "No window is left", "No face pressure there meets both limits."),
        (State.UNKNOWN, "The window is not established", "A method has no value there, so it may govern."),
        (State.NO_UPPER_LIMIT, "There is no upper limit", "That does not mean that any higher pressure will do."),
    ):
        if (where := window.state == state).any():
            some = f"at {where.sum():,} of {words.counted(count, 'section')}"
            yield Text(f"{_places(drive, where)}. {why}", f"{lead} {some}:", warns=True)
    if (window.state == State.OPEN).all():
        yield Text("", "Every section has a window of face pressure.")
    if (where := (window.state == State.OPEN) & (window.set_by == "face")).any():
        why = "The block needs more than any other method asks there, and errs low. Add a margin to it."
        yield Text(f"{_places(drive, where)}. {why}", "The lower limit may be too low at", warns=True)
    proved = window.needs.get("heading", np.nan) + drive.parameter("deviation", 0) <= window.upper
    for found, why in (
        (window.set_by == "heading", "The stress field sets it there, and errs high. More elements may lower it."),
        (proved, "The wedge closes the window there. The stress field, without the wedge's factors, would not."),
    ):
        if (where := (window.state == State.CLOSED) & found).any():
            yield Text(f"{_places(drive, where)}. {why}", "The lower limit may be needlessly high at")


def _long_section(drive: Drive) -> Block:
    caption = "The long section. Only the sections are solved, and the lines between them are straight."
    caption += " They are evenly spaced, since no column gives each a chainage of its own." * (
        drive.chainage.distances is None and drive.chainage.count > 1
    )
    caption += " Depths are below the ground's surface." * (drive.chainage.ground_level is None)
    caption += " The letters mark the governing sections."
    return picture(lambda figure: drives.draw(drive, figure.add_subplot()), caption, drives.size_of(drive))


def _governing(drive: Drive, window: Window | None) -> Iterator[Block]:
    found, place = governing(drive, window), drive.chainage.place
    if window:
        roles: dict[int, list[str]] = {}
        closed = np.flatnonzero(window.state == State.CLOSED)
        worst: Sequence[int] = sorted(closed[np.argsort(window.width[closed])][:_MOST_DRAWN].tolist())
        tightest = "the greatest shortfall" if found.narrowest in closed else "the narrowest window"
        named = [(found.highest, "A, the highest lower limit"), (found.narrowest, f"B, {tightest}")]
        for index, role in (*named, *((index, "no window is left") for index in worst)):
            if index is not None:
                roles.setdefault(index, []).append(role)
        for index, own in roles.items():
            caption = f"At {place(index)}: {'; '.join(own)}."
            if drive.output("face", "volume")[index] == 0:
                caption += " The critical rotating block has no size, so none is drawn."
            yield picture(
                partial(_face, drive, window, index), caption, (10, 3.5) if faces.has_blocks(drive) else (9, 3)
            )
        if len(closed) > len(worst):
            drawn = f"Of the {len(closed):,} sections with no window, the {len(worst)} worst are drawn."
            yield Text(f'{drawn} "Face pressure" names the rest.')
        if "heading" in drive.results and found.highest is not None:
            case = drive.results["heading"].isel(case=found.highest)
            if case["status"] == Status.OK:
                yield mechanism(case, f"At {place(found.highest)}: A, by heading")
    if found.heaviest is not None:
        case = drive.results[section_need_by(drive, found.heaviest)].isel(case=found.heaviest)
        yield mechanism(case, f"At {place(found.heaviest)}: C, the greatest support of the cross-section")


def _face(drive: Drive, window: Window, index: int, figure: Figure) -> None:
    if faces.has_blocks(drive):
        left, right = figure.subplots(1, 2, width_ratios=(1.3, 1), gridspec_kw={"wspace": 0.08})
        faces.blocks(drive, index, left)
    else:
        right = figure.add_subplot()
    faces.pressures(drive, window, index, right)


def _own_results(drive: Drive) -> Iterator[Block]:
    at_axis = words.listed(model for model in ("face", "heading") if model in drive.results)
    level = f" The pressures of {at_axis} are at the axis." * bool(at_axis)
    yield Text(f"These are as in the result files, to four figures.{level}")
    for model, result in drive.results.items():
        if not tables.is_listed(result["status"]):
            yield tables.extremes_table(result)
        yield from tables.listing(result, f"The results of {model}")
