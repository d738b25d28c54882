"""One pass through a table's rows. Each becomes a record, or is passed over with its reason."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
from gasdesk.readers.tables.values import Parser, Values, check_error, is_bare, with_unit

_NOT_KNOWN = frozenset(("n/a", "b/d"))
"""An amount of money that is not known is refused, since a blank one would count as zero."""
_EMPTY_MARKS = frozenset(("-", "–", "—", "brak")) | _NOT_KNOWN
_NO_STATE = frozenset(("unavailable", "unknown", "none", "None", "null", "nan", "NaN"))
"""What a logger writes while its sensor is off."""
_BLANKS = _EMPTY_MARKS | _NO_STATE
_MERGED_AMOUNT = Msg("This figure is merged with another cell, and would count twice. Give each cell its own.")
_ABOVE = Msg("This row is above the header. Move the header to the top.")
_OTHER_TABLE = Msg("Row {row} starts a table with other columns. Put that in a file of its own.")


class Record(NamedTuple):
    row: int
    values: JsonObject
    """By the column's key, or for a column of one month by that month. A reading also has its `moment`."""
    problems: list[Problem]


_Field = tuple[int, str, Parser]
"""A column's place, key and parser. It is unpacked for every cell, and a plain tuple unpacks fastest."""


def _fields(kind: Kind, layout: Layout, values: Values) -> list[_Field]:
    """List what is read from each row. A reading's date is read twice: as a day, and as a moment with its time."""
    columns = [(at, key) for at, key in enumerate(layout.keys) if key and key != "unit"]
    fields = [(at, key, values.parser(at)) for at, key in columns]
    for at, month in layout.months.items():
        fields.append((at, month.iso(), parse_number))
    if kind is READINGS:
        fields += [(at, "moment", values.moment_parser(at)) for at, key in columns if key == "date"]
    return fields


def _keys_of_type(kind: Kind, layout: Layout, types: Sequence[object]) -> set[str]:
    return {key for key in layout.keys if key and key != "unit" and kind.column(key).type in types}


def _meanings(layout: Layout) -> dict[int, object]:
    """Give the key or the month of each column that is read, by its place."""
    keys = {at: key for at, key in enumerate(layout.keys) if key}
    return {**keys, **layout.months}


def _line(cells: Cells) -> str:
    return " ".join(filter(None, map(cell_text, cells)))


def _footnotes(rows: Iterable[Cells]) -> list[Cells]:
    """Find the rows of one cell that end the table, like "Ceny brutto". They speak of all the rows above."""
    footnotes: list[Cells] = []
    for cells in rows:
        filled = len(cells) - cells.count("") - cells.count(None)
        if filled > 1:
            footnotes.clear()
        elif filled and len(footnotes) < HEAD_ROWS:
            footnotes.append(cells)
    return footnotes


class Pass:
    """Reads a table's rows once, from top to bottom.

    `records` and `_read` run for each of up to a million rows, so their common path is written out in place.
    """

    def __init__(self, sheet: Sheet, kind: Kind, layout: Layout, values: Values) -> None:
        self._sheet = sheet
        self._kind = kind
        self._layout = layout
        self._values = values
        self._units = ColumnUnits(kind, layout)
        self.passed = PassedOver()
        self.conversions = self._units.conversions

        self._fields = _fields(kind, layout, values)
        self._texts = _keys_of_type(kind, layout, ("text", "id", "spread"))
        self._amounts = _keys_of_type(kind, layout, (MONEY,))
        self._dates = _keys_of_type(kind, layout, ("date", "month"))
        self._dated = kind.dated and not layout.months
        """Every row of data has a date."""
        self._date_field = self._first_date_field()
        self._seller_place = layout.keys.index("seller") if "seller" in layout.keys else None

        measured = [key for at, key, _ in self._fields if at in self._units.measures]
        self._asides = asides.Asides(kind, measured, self._dated)
        self._gap = -1
        """The last row that was empty, or a remark after one."""
        self._next_table: int | None = None
        """The row of a header with other columns, while the rows under it are being read."""

    def _first_date_field(self) -> _Field | None:
        if not self._dated:
            return None
        return next(((at, key, parse) for at, key, parse in self._fields if key in self._dates), None)

    def _is_blank(self, key: str, text: str) -> bool:
        """Say whether one of `_BLANKS`, like "-" or "unavailable", stands for an empty cell in this column."""
        if text in _NOT_KNOWN and key in self._amounts:
            return False
        if text in _EMPTY_MARKS:
            return key not in self._texts
        return key == "m3"

    def _read(self, number: int, cells: Cells) -> Record:
        """Parse a row's cells. A cell that cannot be read gives a problem, and an empty one gives nothing."""
        values: JsonObject = {}
        problems: list[Problem] = []
        width = len(cells)
        measures = self._units.measures
        plain = self._units.plain
        merged = self._sheet.merged
        for at, key, parse in self._fields:
            cell = cells[at] if at < width else None
            try:
                if type(cell) is str:
                    cell = cell.strip()
                    if not cell or (cell in _BLANKS and self._is_blank(key, cell)):
                        continue
                    if cell[0] in "#EB":  # as in "#REF!", "Err:502" and "Błąd:502"
                        check_error(cell)
                    # Most cells end here: a text, or a bare figure that is already in its column's unit.
                    if at not in measures or (not merged and at in plain and (cell.isdigit() or is_bare(cell))):
                        values[key] = parse(cell)
                        continue
                elif cell is None:
                    continue
                elif at not in measures:
                    values[key] = parse(cell)
                    continue
                # What is left is a figure that may need converting, like "1,2 MWh".
                if merged and measures[at] in (MONEY, DIAL) and merged(number, at):
                    raise Invalid(_MERGED_AMOUNT)
                figure, unit = with_unit(cell)
                key, value = self._units.converted(at, key, cast(Decimal, parse(figure)), unit, cells)
                values[key] = value
            except Invalid as error:
                if key != "moment":  # the same cell has already failed as the date
                    problems.append(Problem(key, error.text))
        if "time_of_day" in values and "moment" in values:
            values["moment"] = datetime.combine(values["date"], values["time_of_day"])
        return Record(number, values, problems)

    def _shape_problem(self, cells: Cells) -> Text | None:
        """Say what is wrong with the quotation marks in a row of a text file, if anything is."""
        delimiter = self._sheet.delimiter
        if not delimiter:
            return None
        width = len(self._layout.keys)
        if any(map(cell_text, cells[width:])):
            text = Msg("This row has more cells than the header. Put quotes around any value with “{mark}” in it.")
            return text(mark=delimiter)
        delimiters_in_a_row = max(width - 1, 1)
        if any("\n" in cell and cell.count(delimiter) >= delimiters_in_a_row for cell in map(str, cells)):
            return Msg("A quotation mark in this row is never closed, so the rows after it ran into it. Remove it.")
        return None

    def _take_as_header(self, number: int, cells: Cells) -> bool:
        """Take the row as a further header if it is one. It may give other units, but not other columns."""
        layout = with_header(self._kind, number, cells, self._layout.sample)
        is_repeated = layout.headers == self._layout.headers
        if not is_repeated and (layout.score < 2 or layout.lacking(self._kind)):
            return False
        # The first header is laid out afresh, without the columns that the user has chosen.
        first_layout = with_header(self._kind, number, self._layout.headers, self._layout.sample)
        self._next_table = None if _meanings(layout) == _meanings(first_layout) else number
        self._units.take_header(cells)
        return True

    def _why_no_data(self, record: Record, cells: Cells) -> Msg | None:
        """Say why a row is no data, and take any units that it gives. The answer is None for a row of data."""
        number = record.row
        has_date = not self._dates.isdisjoint(record.values)
        if not has_date and self._take_as_header(number, cells):
            return Msg("It is a header.")
        if number == self._layout.header_row + 1 and asides.numbers_columns(cells):
            return Msg("It numbers the columns.")
        if not has_date and asides.gives_units(cells, self._layout.headers):
            self._units.take_row(cells)
            return asides.UNITS
        after_gap = self._gap == number - 1
        reason = self._asides.judge(cells, record.values, has_date=has_date, after_gap=after_gap)
        if reason is asides.REMARK:
            self._units.take_note(cells)
            if after_gap:
                self._gap = number
        return reason

    def _rows_above_header(self) -> Iterator[Record]:
        """Pass over the titles, but refuse a whole row of data: sorting a table can leave its header among the rows."""
        for number, cells in self._layout.above:
            _, values, problems = self._read(number, cells)
            if self._dated and not problems and all(values.keys() & set(keys) for keys in self._kind.needed):
                yield Record(number, {}, [Problem("", _ABOVE)])
            else:
                self.passed.add(number, Msg("It is above the header."), _line(cells))
        self.conversions.clear()

    def _take_footnotes(self, body: Callable[[], Rows]) -> None:
        """Take the units from the notes under the table, before any figure is read."""
        last_rows = self._sheet.tail() if self._sheet.tail else (cells for _, cells in body())
        if self._units.measures:
            for cells in _footnotes(last_rows):
                self._units.take_note(cells)

    def _is_ordinary(self, cells: Cells) -> bool:
        """Say, without reading it all, whether a row is data with a seller, a date and nothing to convert."""
        units = self._units
        texts = cast("list[str]", cells)
        if not self._date_field or self._seller_place is None:
            return False
        if len(texts) != len(self._layout.keys) or len(units.plain) < len(units.measures):
            return False
        date_place, _, parse_date = self._date_field
        figures = "".join([texts[at] for at in units.measures])
        try:
            return bool(is_bare(figures) and texts[self._seller_place].strip() and parse_date(texts[date_place]))
        except Invalid:
            return False

    def _start_again_with_sums(self, body: Callable[[], Rows], first_row: int) -> Iterator[Record]:
        """Give the records from that row on. A total is judged by sums, which a quick pass does not keep."""
        full_pass = Pass(self._sheet, self._kind, self._layout, self._values)
        yield from (record for record in full_pass.records(body, quick=False) if record.row >= first_row)
        self.passed.replace(full_pass.passed)
        self.conversions.update(full_pass.conversions)

    def records(
        self, body: Callable[[], Rows], wanted: Callable[[int], bool] | None = None, *, quick: bool = True
    ) -> Iterator[Record]:
        """Give a record for each row of data, and note the other rows in `passed`.

        A batch in a text file is read quickly until a row may be a total: no sums are kept, and the ordinary rows
        whose numbers are not `wanted` are skipped.
        """
        yield from self._rows_above_header()
        self._take_footnotes(body)
        width = len(self._layout.keys)
        first_row = self._layout.header_row + 1
        delimited = bool(self._sheet.delimiter)
        quick = quick and self._kind is BATCH and delimited
        sums_are_behind = False  # until a quick pass has given a row without adding it up
        for number, cells in body():
            if wanted and sums_are_behind and not wanted(number) and self._is_ordinary(cells):
                continue
            record = self._read(number, cells)
            values = record.values
            fault: Text | None = None

            # A few cheap signs pick out the rows that need a closer look.
            undated = self._dated and self._dates.isdisjoint(values)
            may_be_total = undated or ("seller" not in values and asides.is_labelled(cells))
            misshapen = len(cells) != width or (delimited and "\n" in "".join(filter(None, cast("list[str]", cells))))
            if may_be_total or misshapen or record.problems or number == first_row or self._asides.is_thin(values):
                if not any(map(cell_text, cells)):
                    self._gap = number
                    continue
                if may_be_total and sums_are_behind:
                    yield from self._start_again_with_sums(body, number)
                    return
                reason = self._why_no_data(record, cells)
                if reason and reason is not asides.WRONG_TOTAL:
                    self.passed.add(number, reason, _line(cells))
                    continue
                fault = reason or self._shape_problem(cells)

            if self._next_table:
                fault = _OTHER_TABLE(row=str(self._next_table))
            if quick:
                sums_are_behind = True
            else:
                self._asides.keep(values)
            yield record._replace(problems=[Problem("", fault)]) if fault else record
