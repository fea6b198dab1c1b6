"""What stands around the values of a case table, and could make them mean something else than is read."""

import itertools
import re
from collections.abc import Sequence

from jaxtunnel.core.units import conversion, fits
from jaxtunnel.errors import InputError
from jaxtunnel.study.cells import Row, Sheet, Uncalculated, decimal_marks, is_number, numeral
from jaxtunnel.study.columns import Column
from jaxtunnel.study.layout import Layout, is_unit_cell, units_in_text
from jaxtunnel.study.names import LAYER, Names, plain


def marks_assumed(rows: Sequence[Row], columns: Sequence[Column], marks: set[str], delimiter: str | None) -> list[str]:
    """Cautions for columns of numbers such as 1,500, whose decimal mark only the rest of the file shows."""
    cautions = []
    for column, mark in itertools.product(columns, marks if len(marks) == 1 else ()):
        cells = [row[column.place] for row in rows]
        doubtful = (cell for cell in cells if len({*numeral(cell).values.values()}) > 1)
        cell = next((cell for cell in doubtful if delimiter != "," or "," in cell), None)
        if cell and not decimal_marks(cells) and all(map(is_number, cells)):
            number = numeral(cell).values[mark]
            cautions.append(f'{column}: {cell!r} is read as {number:g}. To be sure, give decimal = "." or ",".')
    return cautions


def check(layout: Layout, notes: Sequence[Row], rows: Sequence[Row], columns: Sequence[Column], names: Names) -> None:
    """Refuses a unit or a layer that is stated beside a column, where a reader would take it to apply."""
    stated = units_in_text([*layout.above, *notes])
    for column in (column for column in columns if not column.parameter):
        if re.search(r"(?:^|_)(?:units?|uom|einheit|unité|unidad)$", plain(column.words)):
            cells = {cell for row in rows if len(str(cell := row[column.place])) > 1}
            stated += [(cell, str(column)) for cell in sorted(filter(is_unit_cell, cells))]
    for column in columns:
        parameter = names.parameter(column.parameter or "")
        if parameter and not column.unit and not any(numeral(row[column.place]).unit for row in rows):
            for unit, where in stated:
                if fits(unit, parameter.unit) and conversion("", unit, parameter.unit) != 1:
                    raise InputError(
                        f"{column} has no unit, and {where} speaks of {unit}. Put the unit in the heading, as in "
                        f'"{column.heading} ({unit})" or "{column.heading} ({parameter.unit})".'
                    )
        group = layout.above[-1] if layout.above else Row(0, [])
        is_title = column.place == 0 and len(group.filled()) == 1
        if column.parameter in names.by_layer and not is_title and (layer := LAYER.fullmatch(str(group[column.place]))):
            raise InputError(
                f"{column} stands under {layer[0]!r}, but would apply to every layer. Put the number in the "
                f'heading, as in "{column.parameter} {layer[1]}".'
            )


def unread_above(layout: Layout, numeric: Sequence[Column], names: Names) -> list[str]:
    """Cautions for rows above the header that hold a case, or a parameter's value."""

    def sets_parameter(row: Row) -> bool:
        cells = [part.strip() for cell in row.filled().values() for part in re.split(r"[:=]", str(cell)) if part]
        return any(names.matches(name) and is_number(value) for name, value in itertools.pairwise(cells))

    def is_case(row: Row) -> bool:
        return bool(numeric) and all(is_number(row[column.place]) for column in numeric)

    unread = [str(row.number) for row in layout.above if sets_parameter(row) or is_case(row)]
    return [f"row {', row '.join(unread)}: values above the header are not read."] if unread else []


def unseen(sheet: Sheet, rows: Sequence[Row], columns: Sequence[Column]) -> list[str]:
    """Cautions for columns that a spreadsheet shows otherwise than they are read."""
    cautions = []
    for column in columns:
        if column.parameter and any(column.place in hidden for hidden in sheet.hidden_columns):
            cautions.append(f"{column} is hidden, and is read like the rest.")
        if any(isinstance(row[column.place], Uncalculated) for row in rows):
            cautions.append(f"{column} has formulas that were never calculated, so those labels are empty.")
    return cautions
