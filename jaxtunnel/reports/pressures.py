"""The tables of a drive's pressures, and how they were brought together."""

from collections.abc import Iterator

import numpy as np

from jaxtunnel.core.flags import Regime, Status
from jaxtunnel.drive.sections import Drive
from jaxtunnel.drive.window import State, Window, axis_over_crown, section_need
from jaxtunnel.reports import methods, tables, words
from jaxtunnel.reports.blocks import Block, Column, Points, Table, Text

SET_BY = {
    "face_wedge": "The wedge sets it. That holds DAUB's factors, and may err on either side.",
    "face": "The block sets it. That errs low, on the unsafe side, and holds no factor but strength_factor.",
    "heading": "The stress field sets it. That errs high, on the safe side, and holds no factor but strength_factor.",
}
_NAMES = {"face_wedge": "Wedge", "face": "Block", "heading": "Stress field"}
_NEEDS = {
    "face_wedge": "Wedge (face_wedge): DAUB's least pressure, with its factors and the deviation. It errs either way.",
    "face": "Block (face): the pressure below which a rotating block moves. It errs low, the unsafe side.",
    "heading": "Stress field (heading): a pressure at which the face is proved to stand. It errs high, the safe side.",
}


def face(drive: Drive, window: Window) -> Iterator[Block]:
    bounds = [_NAMES[model].lower() for model in window.needs if model != "face_wedge"]
    drop = f"support_unit_weight × diameter / 2, which is {_span(axis_over_crown(drive))} kPa here"
    level = f"At the axis each is more by {drop}."
    if bounds:
        level += (
            f" The pressure of the {' and of the '.join(bounds)} is computed at the axis, and has had that taken off."
        )
    yield Text(level, "Every pressure here is total, water included, and at the crown.")
    yield Points([*(_NEEDS[model] for model in window.needs), *_limits(drive, window, bounds)])

    rows = _rows(drive, window.state != State.OPEN)
    columns = [_column(drive, model, _NAMES[model], need, rows) for model, need in window.needs.items()]
    columns.append(_pressures("Lower limit", window.lower, rows))
    if "face_wedge" in window.needs:
        width = np.where(window.state == State.OPEN, window.width, np.nan)
        columns += [_pressures("Upper limit", window.upper, rows), _pressures("Window", width, rows)]
    remarks = [_remark(drive, window, index) for index in rows]
    columns += [Column("Remark", remarks)] * any(remarks)
    flagged = np.isin(window.state[rows], (State.CLOSED, State.UNKNOWN)).tolist()
    yield from _table(drive, "The face pressure at the crown", rows, columns, flagged)


def _limits(drive: Drive, window: Window, bounds: list[str]) -> Iterator[str]:
    lower = "Lower limit: the wedge's, which no bound has checked."
    if bounds:
        holds = f"The {' and the '.join(bounds)} hold{'s' * (len(bounds) == 1)} no factor but strength_factor"
        lower = f"Lower limit: the greatest of those. {holds}, which is {_span(drive.parameter('strength_factor'))}."
    if bounds and (deviation := drive.parameter("deviation", 0)).any():
        lower += (
            f" The deviation of {_span(deviation)} kPa is added to {'it' if len(bounds) == 1 else 'them'} first, "
            "since the machine may stray so far below its setting."
        )
    yield lower
    if "face_wedge" not in window.needs:
        yield "There is no upper limit, since only face_wedge checks the cover against uplift, and it was not run."
        return
    upper = (
        "Upper limit: DAUB's rule against uplift, which is 0.9 of the total overburden at the crown, less the "
        "deviation. It is no bound, and does not cover a fluid that escapes along a borehole, a fissure or open gravel."
    )
    if np.isfinite(window.blowout).any():
        upper += " Where the safe blow-out pressure of heading, less the deviation, is lower still, it is that."
    yield upper


def _remark(drive: Drive, window: Window, index: int) -> str:
    state, found = window.state[index], []
    if state == State.CLOSED:
        short = -window.width[index]
        found.append("no window" + (f": {words.pressure(short)} kPa short" if np.isfinite(short) else ""))
    elif state == State.UNKNOWN:
        found.append("not established")
    elif window.set_by[index] == "face" and len(window.needs) > 1:
        found.append("set by the block: add a margin")
    for model in window.needs:
        found += _flag(drive, model, index)
    if window.too_heavy[index]:
        found.append("no upper limit: least_unit_weight exceeds unit_weight")
    elif window.upper[index] < window.uplift[index]:
        found.append("upper limit set by blow-out")
    return "; ".join(found)


def _flag(drive: Drive, model: str, index: int) -> list[str]:
    status, regime = (int(drive.results[model].variables[name].values[index]) for name in ("status", "regime"))
    flag = Status(status) if status != Status.OK else Regime(regime) if regime in tables.DOUBTFUL else None
    cure = ", so run heading" if flag is Regime.NO_BLOCK and model == "face" and "heading" not in drive.results else ""
    return [] if flag is None else [f"{model}: {flag.name.lower()}{cure}"]


def cross_section(drive: Drive) -> Iterator[Block]:
    outputs = [
        ("section", "collapse_pressure", "Falls in below"),
        ("section", "safe_pressure", "Stands at"),
        ("section", "safe_blowout_pressure", "Still stands at"),
        ("section", "blowout_pressure", "Pushed out above"),
        ("roof", "collapse_pressure", "Roof block falls below"),
    ]
    outputs = [(model, name, heading) for model, name, heading in outputs if name in drive.results.get(model, ())]
    if not outputs:
        return
    models, rows = list(dict.fromkeys(model for model, _, _ in outputs)), _rows(drive, np.isnan(section_need(drive)))
    about = (
        "It is the uniform, total pressure that a long length of the opening needs from its lining. "
        "It holds no factor but strength_factor."
    )
    yield Text(about, "This is no face pressure, and has no part in the window.")
    sides = [methods.sides(drive.results[model])[name] for model, name, _ in outputs]
    yield Points(
        [
            f"{heading} ({name} of {model}) errs {side[0].lower()}{side[1:]}"
            for (model, name, heading), side in zip(outputs, sides, strict=True)
        ]
    )
    columns = [_column(drive, model, heading, drive.output(model, name), rows) for model, name, heading in outputs]
    remarks = ["; ".join(text for model in models for text in _flag(drive, model, index)) for index in rows]
    columns += [Column("Remark", remarks)] * any(remarks)
    yield from _table(drive, "The support of the cross-section", rows, columns, list(map(bool, remarks)))


def _span(values: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(f"{end:.6g}" for end in (np.min(values), np.max(values))))


def _rows(drive: Drive, notable: np.ndarray) -> list[int]:
    """Every section, or of too many those that call for attention."""
    is_short = drive.chainage.count <= tables.MOST_SECTIONS
    return np.flatnonzero(notable | is_short)[: tables.MOST_SECTIONS].tolist()


def _pressures(heading: str, values: np.ndarray, rows: list[int]) -> Column:
    return Column(heading, [words.pressure(value) for value in values[rows]], "kPa", is_numeric=True)


def _column(drive: Drive, model: str, heading: str, values: np.ndarray, rows: list[int]) -> Column:
    column, failed = _pressures(heading, values, rows), drive.output(model, "status")[rows] != Status.OK
    return column._replace(
        cells=[words.FAILED if lost else cell for cell, lost in zip(column.cells, failed, strict=True)]
    )


def _table(drive: Drive, caption: str, rows: list[int], columns: list[Column], flagged: list[bool]) -> Iterator[Block]:
    if len(rows) < drive.chainage.count:
        yield Text(
            f"The {drive.chainage.count:,} sections are too many to list. "
            f"Those that lack a window or a value are named, up to {tables.MOST_SECTIONS:,}."
        )
    if rows:
        names = Column(drive.chainage.heading, [drive.chainage.name(index) for index in rows])
        yield Table(caption, [names, *columns], flagged)
