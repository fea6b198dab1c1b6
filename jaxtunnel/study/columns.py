"""Decides what each column of a case table is: a parameter, or a label."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache

from jaxtunnel import catalogue
from jaxtunnel.core.binding import flatten
from jaxtunnel.core.declarations import OneOf
from jaxtunnel.core.units import NO_UNIT, conversion, fits, is_known, is_unit
from jaxtunnel.errors import InputError
from jaxtunnel.problem.subject import ModelSubject, subject_of
from jaxtunnel.study.cells import is_number, letter, numeral
from jaxtunnel.study.labels import IDENTIFIERS, POSITIONS
from jaxtunnel.study.layout import Layout, is_unit_cell
from jaxtunnel.study.names import Match, Names, Sureness, plain, split


@dataclass
class Column:
    place: int
    heading: str
    unit: str = ""
    parameter: str | None = None  # None for a label

    def __str__(self) -> str:
        return f"column {letter(self.place)} ({self.heading})"

    @property
    def words(self) -> str:
        return split(self.heading)[0]


class Sorter:
    """`labels` are the headings that the user calls labels, and `given` the parameters that come from elsewhere."""

    def __init__(self, layout: Layout, names: Names, labels: Collection[str], given: Collection[str]) -> None:
        self.layout, self.names, self.given = layout, names, set(given)
        self.labels = {plain(str(label)) for label in labels}
        self.cautions: list[str] = []

    def sort(self) -> list[Column]:
        """Parameters' own names are settled first, so that a symbol never takes the place of one."""
        headings = {place: " ".join(str(cell).split()) for place, cell in self.layout.header.filled().items()}
        columns = [Column(place, heading) for place, heading in headings.items() if heading]
        for column in columns:
            column.unit = split(column.heading)[1] or next(filter(None, self._units_beside(column)), "")
        undecided = [c for c in columns if not self.labels & {plain(c.heading), plain(c.words)}]
        for column in undecided:
            match = next(iter(self.names.matches(column.heading)), None)
            if match and match.sureness == Sureness.EXACT:
                self._take(column, match, columns)
        self.given |= {column.parameter for column in columns if column.parameter}
        undecided = [column for column in undecided if not column.parameter]
        # A symbol with one meaning may settle another that has two.
        for column in sorted(undecided, key=lambda column: len(self.names.matches(column.heading))):
            if not self._is_foreign(column) and not self._by_symbol(column, columns):
                self._check_spelling(column)
            else:
                undecided.remove(column)
        for column in undecided:
            self._caution_if_like(column, {*self.given, *(c.parameter for c in columns if c.parameter)})
        return columns

    def _units_beside(self, column: Column) -> list[str]:
        return [row[column.place] for row in self.layout.units]

    def _is_numeric(self, column: Column) -> bool:
        """A label such as 12A starts like a number, and does not go on like one."""
        units = (numeral(cell).unit for row in self.layout.body if is_number(cell := row[column.place]))
        return any(not unit or is_unit_cell(unit) or (len(unit) > 1 and is_unit(unit)) for unit in units)

    def _take(self, column: Column, match: Match, columns: Sequence[Column]) -> None:
        if other := next((other for other in columns if other.parameter == match.name), None):
            raise InputError(
                f"row {self.layout.header.number}: columns {letter(other.place)} and {letter(column.place)} both "
                f"hold {match.name}. Remove one, or number their layers, as in {match.name}_2."
            )
        first, *others = [unit for unit in (match.unit, *self._units_beside(column)) if unit not in NO_UNIT] or [""]
        for unit in others:
            if not fits(unit, first) or conversion("", unit, first) != 1:
                raise InputError(f"{column} is given two units, {first} and {unit}. Remove one.")
        column.parameter, column.unit = match.name, first

    def _by_symbol(self, column: Column, columns: Sequence[Column]) -> bool:
        """Reads a column by its symbol, asks what it is, or says why it is a label. False if it has no symbol."""
        matches = self.names.matches(column.heading)
        if not matches or not self._is_numeric(column):
            return False
        held = {other.parameter for other in columns}
        cell_units = (numeral(row[column.place]).unit for row in self.layout.body)
        unit = matches[0].unit or column.unit or next(filter(None, cell_units), "")
        stated = unit not in NO_UNIT and is_known(unit)
        possible = [m for m in matches if (self.names.takes(m.name, unit) if stated else m.same_case)]
        possible = [m for m in possible if self._is_open(m.name) and self._in_range(column, m, stated)]
        if unit and unit in NO_UNIT:  # a dash says that it has no unit
            possible = [m for m in possible if getattr(self.names.parameter(m.name), "unit", "") == "1"] or possible
        if len(possible) > 1 or (possible and possible[0].sureness == Sureness.DOUBTFUL):
            possible = [match for match in possible if match.name not in held]
        meanings = {m.name: parameter for m in possible or matches if (parameter := self.names.parameter(m.name))}
        below_ground = re.search(r"(?i)b\.?g\.?[ls]", unit) and "water_table" in meanings
        if len(meanings) == 1 and possible and (max(m.sureness for m in possible) == Sureness.USUAL or below_ground):
            self._take(column, possible[0], columns)
            return True
        listed = " or ".join(f"{name} ({parameter.meaning})" for name, parameter in meanings.items())
        cure = f"If it is, head it with that name. If not, say so with {self._cure(column)}."
        if possible and not all(parameter.required for parameter in meanings.values()):
            raise InputError(f"{self._at(column)}: {column.heading!r} is ambiguous. Is it {listed}? {cure}")
        but = " but for its unit" if stated and not any(self.names.takes(name, unit) for name in meanings) else ""
        self.cautions.append(f"{column} is kept as a label, although it could be {listed}{but}. {cure}")
        return True

    def _in_range(self, column: Column, match: Match, has_unit: bool) -> bool:
        """A lone letter with no unit is also judged by its values: a D of 10 is no disturbance."""
        parameter = self.names.parameter(match.name)
        if parameter is None or has_unit or len(column.words) > 1:
            return True
        values = (numeral(row[column.place]).values.values() for row in self.layout.body)
        return any(parameter.admits(value) for readings in values for value in readings)

    def _is_open(self, name: str) -> bool:
        """Whether a parameter is neither given by name, nor ruled out by a whole set of others that is."""
        if name in self.given or not isinstance(self.names.subject, ModelSubject):
            return name not in self.given
        model, base = self.names.subject.model, re.sub(r"_\d+$", "", name)
        suffix = name.removeprefix(base)
        for entry in (*model.parameters, *model.by_layer):
            if isinstance(entry, OneOf) and base in flatten([entry]):
                sets = entry.sets.values()
                whole = [s for s in sets if all(p.name + suffix in self.given for p in s if p.required)]
                return not whole or any(p.name == base for group in whole for p in group)
        return True

    def _is_foreign(self, column: Column) -> bool:
        """One row of a spreadsheet serves every design model, so a column may be meant for another."""
        own = self.names.subject.name
        if not self.names.is_design:
            return False
        sure_here = any(match.sureness > Sureness.DOUBTFUL for match in self.names.matches(column.heading))
        for other in () if sure_here else (name for name in catalogue.DESIGN_MODELS if name != own):
            for match in _names_of(other).matches(column.heading):
                asked_here = match.sureness < Sureness.EXACT and self.names.matches(column.heading)
                if not (asked_here or self.names.parameter(match.name)) and (
                    match.sureness == Sureness.EXACT or self._is_numeric(column)
                ):
                    self.cautions.append(
                        f"{column} is kept as a label: {other} reads {match.name}, and {own} does not."
                    )
                    return True
        return False

    def _check_spelling(self, column: Column) -> None:
        like = None if plain(column.words) in (*IDENTIFIERS, *POSITIONS) else self.names.misspelt(column.words)
        if like and (like in self.names.options or self._is_numeric(column)):
            raise InputError(
                f"{self._at(column)}: {column.heading!r} is not a parameter. Did you mean {like!r}? "
                f"If it is a label, say so with {self._cure(column)}."
            )

    def _caution_if_like(self, column: Column, given: set[str]) -> None:
        """A parameter that is left out gives no error if it has a default, so a column that may hold it is named."""
        if not self._is_numeric(column):
            return
        bases = {re.sub(r"_\d+$", "", name) for name in given}
        declared = (self.names.parameter(name) for name in self.names.subject.names if name not in bases)
        left_out = [p for p in declared if p and not p.required and self._is_open(p.name)]
        suggested, unit, known = self.names.suggested(column.words), column.unit, is_known(column.unit)
        like = [p.name for p in left_out if p.name in suggested and (self.names.takes(p.name, unit) or not known)]
        if not like and not {*plain(column.words).split("_")} & {*IDENTIFIERS, *POSITIONS}:
            like = [p.name for p in left_out if p.unit != "1" and fits(unit, p.unit)]
        if like:
            self.cautions.append(
                f"{column} is kept as a label, and nothing gives {' or '.join(like)}. If it should, head it with "
                f"that name. If not, say so with {self._cure(column)}."
            )

    def _at(self, column: Column) -> str:
        return f"row {self.layout.header.number}, column {letter(column.place)}"

    def _cure(self, column: Column) -> str:
        return f'labels = ["{plain(column.words) or column.heading}"]'


@cache
def _names_of(model: str) -> Names:
    return Names(subject_of(model))
