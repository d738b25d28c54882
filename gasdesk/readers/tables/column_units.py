"""The unit of each figure: from the title, its header, a row of units, a column of units, and its own cell."""

import re
from decimal import Decimal

from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.units import NO_UNIT, Unit, split_header, unit_of
from gasdesk.base.words import Msg, Text, fold
from gasdesk.readers.tables import measures
from gasdesk.readers.tables.cells import Cells, cell_text, letters
from gasdesk.readers.tables.columns import CALORIFIC, Kind
from gasdesk.readers.tables.headers import Layout
from gasdesk.readers.tables.measures import Gross, Measure, families_of
from gasdesk.readers.tables.notes import noted_unit, suits_period

LOWEST_MJ = 20
"""No natural gas has that many kWh/m³, or so few MJ/m³."""
_IN_MJ = Unit("MJ", "m³")
_NOTHING = ("", "-", "–", "—")
_OTHER_YEARLY_USE = {"annual_m3": "annual_kwh", "annual_kwh": "annual_m3"}


class ColumnUnits:
    def __init__(self, kind: Kind, layout: Layout) -> None:
        self._kind, self._layout = kind, layout
        keyed = ((at, kind.column(key).measure) for at, key in enumerate(layout.keys) if key)
        self.measures: dict[int, Measure] = {at: measure for at, measure in keyed if measure}
        self.measures |= dict.fromkeys(layout.months, measures.CALORIFIC_VALUE)
        self._unit_columns = [at for at, key in enumerate(layout.keys) if key == "unit"]
        self.conversions: dict[object, Text] = {}
        """The first of each kind, in words."""
        self._headed: dict[int, Unit] = {}
        self.plain: set[int] = set()
        """The columns whose bare figures need no converting."""
        self.take_header(layout.headers)

    def _titled(self, at: int) -> Unit:
        """Find the unit that a column gets from the rows over the header. A lower row wins over a higher one."""
        layout = self._layout
        rows = [cells for _, cells in layout.above]
        if layout.months:
            rows.append(layout.headers[: min(layout.months)])  # the corner before the months may hold a title
        unit = NO_UNIT
        for cells in rows:
            unit_of_row = self._unit_over(at, cells) or noted_unit(cells, self.measures[at])
            unit = unit_of_row.over(unit)
        return unit

    def _unit_over(self, at: int, cells: Cells) -> Unit | None:
        """Find a unit that stands right over a column. One "Brutto" may also stand over several rates to its right."""
        filled = [place for place, cell in enumerate(cells[: at + 1]) if cell_text(cell)]
        if not filled or filled[-1] not in self.measures:
            return None
        nearest = filled[-1]
        if nearest != at and self.measures[at].family != "rate":
            return None
        unit = unit_of(cell_text(cells[nearest]))
        return Unit(tax=unit.tax) if unit and nearest != at else unit

    def take_note(self, cells: Cells) -> None:
        """Take the units from a note like "Ceny brutto". They hold where the header says nothing."""
        for at, measure in self.measures.items():
            if any(unit := noted_unit(cells, measure)):
                self._set_unit(at, split_header(self._layout.headers[at])[1].over(unit).over(self._headed[at]))

    def take_header(self, cells: Cells) -> None:
        """Take the units from a header, like "Cena [zł/MWh]". They replace all that was known before."""
        for at in self.measures:
            in_header = NO_UNIT
            if at < len(cells) and at not in self._layout.months:
                _, in_header = split_header(cell_text(cells[at]))
            otherwise = _IN_MJ if self._layout.keys[at] == "mj_m3" else self._titled(at)
            self._set_unit(at, in_header.over(otherwise))

    def take_row(self, cells: Cells) -> None:
        """Take the units from a row of them, like "m³ | gr/kWh"."""
        for at in (at for at in self.measures if at < len(cells)):
            text = cell_text(cells[at])
            if text != self._layout.headers[at]:
                self._set_unit(at, (unit_of(text) or split_header(text)[1]).over(self._headed[at]))

    def _set_unit(self, at: int, unit: Unit) -> None:
        self._headed[at] = unit
        guessed = self._kind is CALORIFIC and not unit.of
        plain = self.measures[at].is_own(unit) and not self._unit_columns and not guessed
        if plain:
            self.plain.add(at)
        else:
            self.plain.discard(at)

    def _owner(self, place: int, unit: Unit) -> int | None:
        """The column of figures that one of units stands beside."""
        families = families_of(unit)
        sides = (side for side in (place - 1, place + 1) if side in self.measures)
        return next((side for side in sides if self.measures[side].family in families), None)

    def _from_column(self, at: int, place: int, text: str) -> Unit:
        """Work out what a cell in the column of units at `place` says of the figure at `at`.

        A unit is of the figures beside it, if it can be. Otherwise it is of all that have none and could have it.
        """
        unit = unit_of(text)
        if unit is None:
            raise Invalid(Msg("The unit “{text}” is not known. Write it like m³, kWh or gr/kWh.", text=excerpt(text)))
        if unit.of == "zł" and re.match("walut|curr", fold(self._layout.headers[place])):
            return NO_UNIT  # "PLN" under "Waluta" does not say that a price is in złoty rather than grosze
        if self.measures.get(place - 1) is measures.PRICE and families_of(unit) == ("quantity",):
            unit = Unit(per=unit.of, tax=unit.tax)  # "MWh" after a price means "per MWh"
        if self.measures[at].family not in families_of(unit):
            return NO_UNIT
        owner = self._owner(place, unit)
        if owner == at == place - 1:
            return unit
        if at + 1 in self._unit_columns and at + 1 != place:
            return Unit()  # the figure has a column of units of its own
        if self._can_share(at, unit, owner):
            return unit
        return self._shared_tax(at, unit, owner)

    def _can_share(self, at: int, unit: Unit, owner: int | None) -> bool:
        """Say whether a figure takes a unit from elsewhere in its row, as both readings do in "120 | 150 | m³"."""
        measure = self.measures[at]
        if self._headed[at].of or (unit.of == "zł" and not unit.per):
            return False
        if owner is not None and owner != at:
            is_alike = self.measures[owner] is measure and measure is not measures.PRICE
            if not is_alike:
                return False
        return measure.family != "rate" or not unit.per or suits_period(unit, measure)

    def _shared_tax(self, at: int, unit: Unit, owner: int | None) -> Unit:
        """A lone "brutto" speaks of every rate in its row, but "gr/kWh brutto" beside a price only of that price."""
        is_of_one_column = unit.of and owner is not None
        if self.measures[at].family != "rate" or self._headed[at].tax or is_of_one_column:
            return Unit()
        return Unit(tax=unit.tax)

    def unit(self, at: int, own: Unit, cells: Cells) -> Unit:
        """Give a figure's unit. Its cell's `own` wins over a column of units, and that over the header."""
        found = self._headed[at]
        for place in self._unit_columns:
            if place < len(cells) and (text := cell_text(cells[place])) not in _NOTHING:
                found = self._from_column(at, place, text).over(found)
        return own.over(found)

    def converted(self, at: int, key: str, value: Decimal, own: Unit, cells: Cells) -> tuple[str, Decimal | Gross]:
        """Give a figure's key, and its value in that key's own unit. A yearly use in kWh goes under another key."""
        if at in self.plain and own is NO_UNIT:
            return key, value
        unit = self.unit(at, own, cells)
        measure = self.measures[at]
        if self._kind is CALORIFIC and not unit.of and value > LOWEST_MJ:
            unit = _IN_MJ
        if key in _OTHER_YEARLY_USE:
            other_key = _OTHER_YEARLY_USE[key]
            other_measure = self._kind.column(other_key).measure
            if other_measure and other_measure.takes(unit) and not measure.takes(unit):
                key, measure = other_key, other_measure
                if key == "annual_kwh":
                    self.conversions.setdefault(key, Msg("A yearly use in kWh is divided by the conversion factor."))
        result = measure.convert(value, unit)
        if (at, unit) not in self.conversions and measure.scales.get(unit[:2], 1) != 1:
            self.conversions[at, unit] = Msg(
                "“{name}”: {value} {given} is read as {result} {unit}.",
                name=self._layout.headers[at] or letters(at),
                value=value,
                given=str(unit._replace(tax="")),
                result=result.value if isinstance(result, Gross) else result,
                unit=str(measure.unit._replace(tax="")),
            )
        return key, result
