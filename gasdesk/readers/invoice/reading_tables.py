"""Readings in a table of their own: two in each row, or one."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from gasdesk.invoices.printed import FACTORS
from gasdesk.readers.invoice.details import may_be_dial, reading_pair
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.header import is_header_line
from gasdesk.readers.invoice.products import may_be_factor
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.tokens import Figure, widest

ROWS_UNDER_HEADER = 6
KWH_OF_A_M3 = 5, 25
"""Figures that are taken for readings by their places must give the billed gas at least this roughly."""


class Stretch(NamedTuple):
    """Two readings of one meter."""

    opening: Marked[Decimal]
    closing: Marked[Decimal]
    row: Row
    number: Marked[str] | None = None


def stretches_in_tables(rows: Sequence[Row], m3: Decimal | None, kwh: Decimal) -> Iterator[list[Stretch]]:
    """Give each way to read the `rows_of_readings`, the surest first."""
    proved = [_stretch(row, pair) for row in rows if (pair := _proved_pair(row, m3))]
    ways = [
        proved,
        *([stretch] for stretch in proved),
        _after_their_dates(rows),
        _one_in_each_row(rows, column=-1),
        _one_in_each_row(rows, column=0),
        _side_by_side(rows, kwh),
    ]
    for stretches in ways:
        measured = sum(stretch.closing.value - stretch.opening.value for stretch in stretches)
        if KWH_OF_A_M3[0] * measured <= kwh <= KWH_OF_A_M3[1] * measured:
            yield stretches


def rows_of_readings(rows: Sequence[Row]) -> Iterator[Row]:
    """Give the rows that follow a word like "odczyt". A long table goes on while its rows have dates or readings."""
    rows_left = 0
    for row in _with_cells_gathered(rows):
        goes_on = is_header_line(row) or row.dates() or len(widest(_dials(row))) > 2
        if row.has("readings"):
            rows_left = ROWS_UNDER_HEADER
        elif not goes_on:
            rows_left -= 1
        has_money = any(figure.value % 1 and not FACTORS[0] <= figure.value <= FACTORS[1] for figure in row.amounts)
        if rows_left > 0 and not has_money:
            yield row


def _with_cells_gathered(rows: Sequence[Row]) -> Iterator[Row]:
    """Pasting may give each cell a line of its own."""

    def is_one_cell(row: Row) -> bool:
        return not row.has_a_name and len(widest(row.figures)) + bool(row.dates()) <= 1

    for are_cells, run in groupby(rows, is_one_cell):
        gathered = list(run)
        yield from [Row.joined(gathered)] if are_cells else gathered


def _number_in(row: Row) -> re.Match[str] | None:
    """A meter's number is longer than any reading."""
    return re.search(r"(?<![\w.,/-])(?:[A-Z]{1,4}[/-]?\d{5,}|\d{7,}|\d+[A-Z]+(?:\d+-)?\d{4,})[\w/-]*", row.text)


def _dials(row: Row) -> list[Figure]:
    number = _number_in(row)
    in_the_number = range(*number.span()) if number else ()
    dials = [figure for figure in row.figures if may_be_dial(figure) and not may_be_factor(figure)]
    return [each for each in dials if row.start_of(each) not in in_the_number and not _is_a_tail(row, each)]


def _is_a_tail(row: Row, figure: Figure) -> bool:
    """The 018 of `11 018` is no number of its own."""
    is_joined = any(other.first < figure.first <= other.last for other in row.figures)
    return is_joined and row.tokens[figure.first].text.startswith("0")


def _stretch(row: Row, pair: Sequence[Figure]) -> Stretch:
    number = _number_in(row)
    return Stretch(row.marked(pair[0]), row.marked(pair[1]), row, row.text_at(*number.span()) if number else None)


def _proved_pair(row: Row, billed_m3: Decimal | None) -> list[Figure]:
    """Two readings whose difference is the billed m³, or else is printed after them."""
    dials = _dials(row)
    proved = []
    for used in dials:
        before_it = [figure for figure in dials if figure.last < used.first]
        pair = reading_pair(before_it, used.value)
        if pair and (used.value or billed_m3 == 0):
            proved.append((used.value == billed_m3, pair[1].value, pair))
    is_billed, _, pair = max(proved, key=lambda found: found[:2], default=(False, 0, []))
    if is_billed or billed_m3 is None:
        return pair
    return reading_pair(dials, billed_m3) or pair


def _dated_dials(row: Row) -> list[Figure]:
    after_a_date = [figure for figure in _dials(row) if (before := row.token_before(figure)) and before.kind == "date"]
    return widest(after_a_date)


def _after_their_dates(rows: Sequence[Row]) -> list[Stretch]:
    pairs = [(row, sorted(_dated_dials(row), key=lambda figure: figure.value)) for row in rows]
    return [_stretch(row, pair) for row, pair in pairs if len(pair) == 2]


def _one_in_each_row(rows: Sequence[Row], column: int) -> list[Stretch]:
    """Take each row's first or last figure. A reading that falls, or that of another number, begins a new meter."""
    readings = []
    for row in rows:
        dials = _dated_dials(row) or widest(_dials(row))
        if dials and len(row.dates()) == 1:
            readings.append((row.dates()[0].value, row, dials[column]))
    readings.sort(key=lambda reading: reading[0])
    stretches = []
    for (_, earlier_row, earlier), (_, row, later) in pairwise(readings):
        numbers = {found[0] for each in (earlier_row, row) if (found := _number_in(each))}
        if later.value >= earlier.value and len(numbers) < 2:
            stretches.append(_stretch(row, [later, later])._replace(opening=earlier_row.marked(earlier)))
    return stretches


def _side_by_side(rows: Sequence[Row], kwh: Decimal) -> list[Stretch]:
    """Two readings that do not give the use which is printed after them."""
    for row in rows:
        for dials in (widest(_dials(row)), [figure for figure in _dials(row) if figure.width == 1]):
            for one, other, used in zip(dials, dials[1:], dials[2:], strict=False):
                is_the_use = KWH_OF_A_M3[0] * used.value <= kwh <= KWH_OF_A_M3[1] * used.value
                if is_the_use and used.value / 2 < abs(other.value - one.value) < 2 * used.value:
                    return [_stretch(row, sorted([one, other], key=lambda figure: figure.value))]
    return []
