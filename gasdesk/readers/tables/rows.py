"""One pass through a table's rows. Each becomes a record, or is passed over with its reason."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, cast

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import Invalid, Problem
from gasdesk.base.words import Msg, Text
from gasdesk.readers.tables import asides
from gasdesk.readers.tables.cells import HEAD_ROWS, Cells, Rows, Sheet, cell_text
from gasdesk.readers.tables.column_units import ColumnUnits
from gasdesk.readers.tables.columns import BATCH, READINGS, Kind
from gasdesk.readers.tables.headers import Layout, with_header
from gasdesk.readers.tables.measures import DIAL, MONEY
from gasdesk.readers.tables.passed import PassedOver
from gasdesk.readers.tables.values import Values, check_error, is_bare, with_unit

_NOT_KNOWN = frozenset(("n/a", "b/d"))
"""An amount of money that is not known is refused, since a blank one would count as zero."""
_EMPTY_MARKS = frozenset(("-", "–", "—", "brak")) | _NOT_KNOWN
_NO_STATE = frozenset(("unavailable", "unknown", "none", "None", "null", "nan", "NaN"))
"""What a logger writes while its sensor is off."""
_BLANKS = _EMPTY_MARKS | _NO_STATE
_MERGED_AMOUNT = Msg("This figure is merged with another cell, and would count twice. Give each cell its own.")
_ABOVE = Msg("This row is above the header. Move the header to the top.")


class Record(NamedTuple):
    row: int
    values: JsonObject
    """By the column's key, or for a column of one month by that month. A reading also has its `moment`."""
    problems: list[Problem]


def _line(cells: Cells) -> str:
    return " ".join(filter(None, map(cell_text, cells)))


def _footnotes(rows: Iterable[Cells]) -> list[Cells]:
    """The rows of one cell that end the table. They speak of all the rows above."""
    found: list[Cells] = []
    for cells in rows:
        if (filled := len(cells) - cells.count("") - cells.count(None)) > 1:
            found.clear()
        elif filled and len(found) < HEAD_ROWS:
            found.append(cells)
    return found


class Pass:
    def __init__(self, sheet: Sheet, kind: Kind, layout: Layout, values: Values) -> None:
        self._sheet, self._kind, self._layout, self._values = sheet, kind, layout, values
        self._units, self.passed = ColumnUnits(kind, layout), PassedOver()
        self.conversions = self._units.conversions
        keyed = [(at, key) for at, key in enumerate(layout.keys) if key and key != "unit"]
        self._fields = [(at, key, values.parser(at)) for at, key in keyed]
        self._fields += [(at, month.iso(), parse_number) for at, month in layout.months.items()]
        if kind is READINGS:
            self._fields += [(at, "moment", values.moment_parser(at)) for at, key in keyed if key == "date"]
        types = {key: kind.column(key).type for _, key in keyed}
        self._texts = {key for key, found in types.items() if found in ("text", "id", "spread")}
        self._amounts = {key for key, found in types.items() if found is MONEY}
        self._dates = {key for key, found in types.items() if found in ("date", "month")}
        self._dated = kind.dated and not layout.months
        measured = [key for at, key, _ in self._fields if at in self._units.measures]
        self._asides = asides.Asides(kind, measured, self._dated)
        self._gap = -1
        """The last row that was empty, or a remark after one."""
        self._next_table: int | None = None
        self._seller = layout.keys.index("seller") if "seller" in layout.keys else None
        self._date = next(((at, parse) for at, key, parse in self._fields if key in self._dates and self._dated), None)

    def _is_blank(self, key: str, text: str) -> bool:
        if text in _NOT_KNOWN and key in self._amounts:
            return False
        return key not in self._texts if text in _EMPTY_MARKS else key == "m3"

    def _read(self, number: int, cells: Cells) -> Record:
        values: JsonObject = {}
        problems: list[Problem] = []
        count, measures, merged, plain = len(cells), self._units.measures, self._sheet.merged, self._units.plain
        for at, key, parse in self._fields:
            cell = cells[at] if at < count else None
            try:
                if type(cell) is str:
                    if not (cell := cell.strip()) or (cell in _BLANKS and self._is_blank(key, cell)):
                        continue
                    if cell[0] in "#EB":
                        check_error(cell)
                    if at not in measures or (not merged and at in plain and (cell.isdigit() or is_bare(cell))):
                        values[key] = parse(cell)
                        continue
                elif cell is None:
                    continue
                if at not in measures:
                    values[key] = parse(cell)
                    continue
                if merged and measures[at] in (MONEY, DIAL) and merged(number, at):
                    raise Invalid(_MERGED_AMOUNT)
                figure, unit = with_unit(cell)
                key, value = self._units.converted(at, key, cast(Decimal, parse(figure)), unit, cells)
                values[key] = value
            except Invalid as error:
                problems += [Problem(key, error.text)] * (key != "moment")
        if "time_of_day" in values and "moment" in values:
            values["moment"] = datetime.combine(values["date"], values["time_of_day"])
        return Record(number, values, problems)

    def _shape_problem(self, cells: Cells) -> Text | None:
        width, delimiter = len(self._layout.keys), self._sheet.delimiter
        if delimiter and any(map(cell_text, cells[width:])):
            text = Msg("This row has more cells than the header. Put quotes around any value with “{mark}” in it.")
            return text(mark=delimiter)
        if delimiter and any("\n" in (c := str(cell)) and c.count(delimiter) >= max(width - 1, 1) for cell in cells):
            return Msg("A quotation mark in this row is never closed, so the rows after it ran into it. Remove it.")
        return None

    def _is_header(self, number: int, cells: Cells) -> bool:
        """A second one may give other units, but not other columns."""

        def columns(row: Cells) -> tuple[Layout, dict[int, object]]:
            found = with_header(self._kind, number, row, self._layout.sample)
            return found, {at: key for at, key in enumerate(found.keys) if key} | dict(found.months)

        found, places = columns(cells)
        if found.headers != self._layout.headers and (found.score < 2 or found.lacking(self._kind)):
            return False
        self._next_table = None if places == columns(self._layout.headers)[1] else number
        self._units.take_header(cells)
        return True

    def _aside(self, record: Record, cells: Cells) -> Msg | None:
        number, has_date = record.row, not self._dates.isdisjoint(record.values)
        if not has_date and self._is_header(number, cells):
            return Msg("It is a header.")
        if number == self._layout.header_row + 1 and asides.numbers_columns(cells):
            return Msg("It numbers the columns.")
        if not has_date and asides.gives_units(cells, self._layout.headers):
            self._units.take_row(cells)
            return asides.UNITS
        found = self._asides.judge(cells, record.values, has_date=has_date, after_gap=self._gap == number - 1)
        if found is asides.REMARK:
            self._units.take_note(cells)
            self._gap = number if self._gap == number - 1 else self._gap
        return found

    def _above(self) -> Iterator[Record]:
        """Sorting a table can leave its header among the rows."""
        for number, cells in self._layout.above:
            _, values, problems = self._read(number, cells)
            if self._dated and not problems and all(values.keys() & set(keys) for keys in self._kind.needed):
                yield Record(number, {}, [Problem("", _ABOVE)])
            else:
                self.passed.add(number, Msg("It is above the header."), _line(cells))
        self.conversions.clear()

    def _is_ordinary(self, cells: Cells) -> bool:
        """Without reading it all: is it a seller's row of data, with nothing to convert?"""
        units, texts = self._units, cast("list[str]", cells)
        if not self._date or len(texts) != len(self._layout.keys) or len(units.plain) < len(units.measures):
            return False
        try:
            place, parse = self._date
            bare = is_bare("".join([texts[at] for at in units.measures]))
            return bool(bare and self._seller is not None and texts[self._seller].strip() and parse(texts[place]))
        except Invalid:
            return False

    def _anew(self, body: Callable[[], Rows], first: int) -> Iterator[Record]:
        """A total is judged by the sums of all the rows, which a quick pass does not keep."""
        whole = Pass(self._sheet, self._kind, self._layout, self._values)
        yield from (record for record in whole.records(body, quick=False) if record.row >= first)
        self.passed.replace(whole.passed)
        self.conversions.update(whole.conversions)

    def records(
        self, body: Callable[[], Rows], wanted: Callable[[int], bool] | None = None, *, quick: bool = True
    ) -> Iterator[Record]:
        """A batch is read quickly until a row may be a total: with no sums, and skipping some rows not `wanted`."""
        yield from self._above()
        last = self._sheet.tail() if self._sheet.tail else (cells for _, cells in body())
        for cells in _footnotes(last) if self._units.measures else ():
            self._units.take_note(cells)
        width, delimited, top = len(self._layout.keys), bool(self._sheet.delimiter), self._layout.header_row + 1
        quick, begun = quick and self._kind is BATCH and delimited, False
        for number, cells in body():
            if wanted and quick and begun and not wanted(number) and self._is_ordinary(cells):
                continue
            record, fault = self._read(number, cells), None
            values = record.values
            undated = self._dated and self._dates.isdisjoint(values)
            doubtful = undated or ("seller" not in values and asides.is_labelled(cells))
            broken = len(cells) != width or (delimited and "\n" in "".join(filter(None, cast("list[str]", cells))))
            if doubtful or broken or record.problems or number == top or self._asides.is_thin(values):
                if not any(map(cell_text, cells)):
                    self._gap = number
                    continue
                if doubtful and quick and begun:
                    yield from self._anew(body, number)
                    return
                reason = self._aside(record, cells)
                if reason and reason is not asides.WRONG_TOTAL:
                    self.passed.add(number, reason, _line(cells))
                    continue
                fault = reason or self._shape_problem(cells)
            if self._next_table:
                text = Msg("Row {row} starts a table with other columns. Put that in a file of its own.")
                fault = text(row=str(self._next_table))
            if not quick:
                self._asides.keep(values)
            begun = True
            yield record._replace(problems=[Problem("", fault)]) if fault else record
