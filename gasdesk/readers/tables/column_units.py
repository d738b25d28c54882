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
from gasdesk.readers.tables.notes import noted_unit

LOWEST_MJ = 20
"""No natural gas has that many kWh/m³, or so few MJ/m³."""
_IN_MJ = Unit("MJ", "m³")
_NOTHING = ("", "-", "–", "—")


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
        """From a note over the table, or a unit over the column. "Brutto" may stand over several rates."""
        measure, found, layout = self.measures[at], NO_UNIT, self._layout
        corner = [layout.headers[: min(layout.months)]] if layout.months else []
        for cells in [*(cells for _, cells in layout.above), *corner]:
            texts = [cell_text(cell) for cell in cells[: at + 1]]
            near = [place for place, text in enumerate(texts) if text and (place == at or measure.family == "rate")]
            over = unit_of(texts[near[-1]]) if near and near[-1] in self.measures else None
            over = over if not over or near[-1] == at else Unit(tax=over.tax)
            found = (over or noted_unit(cells, measure)).over(found)
        return found

    def take_note(self, cells: Cells) -> None:
        """It holds where the header says nothing."""
        for at, measure in self.measures.items():
            if any(unit := noted_unit(cells, measure)):
                self._head(at, split_header(self._layout.headers[at])[1].over(unit).over(self._headed[at]))

    def take_header(self, cells: Cells) -> None:
        for at in self.measures:
            own = (
                split_header(cell_text(cells[at]))[1] if at < len(cells) and at not in self._layout.months else NO_UNIT
            )
            self._head(at, own.over(_IN_MJ if self._layout.keys[at] == "mj_m3" else self._titled(at)))

    def take_row(self, cells: Cells) -> None:
        """A row of units."""
        for at in (at for at in self.measures if at < len(cells)):
            text = cell_text(cells[at])
            if text != self._layout.headers[at]:
                self._head(at, (unit_of(text) or split_header(text)[1]).over(self._headed[at]))

    def _head(self, at: int, unit: Unit) -> None:
        self._headed[at] = unit
        guessed = self._kind is CALORIFIC and not unit.of
        plain = self.measures[at].is_own(unit) and not self._unit_columns and not guessed
        (self.plain.add if plain else self.plain.discard)(at)

    def _owner(self, place: int, unit: Unit) -> int | None:
        """The column of figures that one of units stands beside."""
        families = families_of(unit)
        sides = (side for side in (place - 1, place + 1) if side in self.measures)
        return next((side for side in sides if self.measures[side].family in families), None)

    def _from_column(self, at: int, place: int, text: str) -> Unit:
        """A unit is of the figures beside it, if it can be. Otherwise it is of all that have none and could have it."""
        if (unit := unit_of(text)) is None:
            raise Invalid(Msg("The unit “{text}” is not known. Write it like m³, kWh or gr/kWh.", text=excerpt(text)))
        if unit.of == "zł" and re.match("walut|curr", fold(self._layout.headers[place])):
            return NO_UNIT
        if self.measures.get(place - 1) is measures.PRICE and families_of(unit) == ("quantity",):
            unit = Unit(per=unit.of, tax=unit.tax)
        measure, owner, headed = self.measures[at], self._owner(place, unit), self._headed[at]
        if measure.family not in families_of(unit):
            return NO_UNIT
        if owner == at == place - 1:
            return unit
        has_its_own = at + 1 in self._unit_columns and at + 1 != place
        tax = (
            unit.tax
            if measure.family == "rate" and not (headed.tax or has_its_own or (unit.of and owner is not None))
            else ""
        )
        twins = owner is not None and self.measures[owner] is measure and measure is not measures.PRICE
        if headed.of or has_its_own or (owner not in (None, at) and not twins) or unit[:2] == ("zł", ""):
            return Unit(tax=tax)
        by_time = unit.per in ("day", "month", "quarter", "year")
        if measure.family == "rate" and unit.per and by_time != (measure is measures.MONTHLY):
            return Unit(tax=tax)
        return unit

    def unit(self, at: int, own: Unit, cells: Cells) -> Unit:
        found = self._headed[at]
        for place in self._unit_columns:
            if place < len(cells) and (text := cell_text(cells[place])) not in _NOTHING:
                found = self._from_column(at, place, text).over(found)
        return own.over(found)

    def converted(self, at: int, key: str, value: Decimal, own: Unit, cells: Cells) -> tuple[str, Decimal | Gross]:
        """In its column's own unit. A yearly use in kWh goes under another key."""
        if at in self.plain and own is NO_UNIT:
            return key, value
        unit, measure = self.unit(at, own, cells), self.measures[at]
        if self._kind is CALORIFIC and not unit.of and value > LOWEST_MJ:
            unit = _IN_MJ
        twins = {"annual_m3": "annual_kwh", "annual_kwh": "annual_m3"}
        twin = self._kind.column(twins[key]).measure if key in twins else None
        if twin and twin.takes(unit) and not measure.takes(unit):
            key, measure = twins[key], twin
            if key == "annual_kwh":
                self.conversions.setdefault(key, Msg("A yearly use in kWh is divided by the conversion factor."))
        found = measure.convert(value, unit)
        if (at, unit) not in self.conversions and measure.scales.get(unit[:2], 1) != 1:
            self.conversions[at, unit] = Msg(
                "“{name}”: {value} {given} is read as {result} {unit}.",
                name=self._layout.headers[at] or letters(at),
                value=value,
                given=str(unit._replace(tax="")),
                result=found.value if isinstance(found, Gross) else found,
                unit=str(measure.unit._replace(tax="")),
            )
        return key, found
