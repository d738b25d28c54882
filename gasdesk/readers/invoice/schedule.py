"""The instalments that an invoice schedules for the time after it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.heading import day_to_pay
from gasdesk.readers.invoice.parts import Part
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.to_pay import gross_in
from gasdesk.readers.invoice.tokens import widest


class Instalment(NamedTuple):
    """Its amount is without any earlier balance."""

    amount: Marked[Decimal]
    pay_by: Marked[date] | None


def instalments_in(document: Document, parts: Sequence[Part], after: date) -> list[Instalment]:
    """List those that fall due after that day. Earlier ones are the forecasts that the invoice deducts."""
    found = [instalment for part in parts for instalment in _in_a_part(part)]
    found += [instalment for row in document.rows if row.has("instalment") for instalment in _in_a_row(row, _Columns())]
    by_day: dict[date, Instalment] = {}
    for instalment in found:  # Each may be printed again on a slip for paying it.
        if instalment.pay_by and instalment.pay_by.value > after and instalment.amount.value > 0:
            by_day.setdefault(instalment.pay_by.value, instalment)
    return [by_day[day] for day in sorted(by_day)]


class _Columns(NamedTuple):
    """What a schedule's header says. Usually a row's amount comes before any balance, and its day to pay last."""

    use_is_first: bool = False
    total_is_last: bool = False
    """Its sale and its distribution come first."""
    balance_follows: bool = False
    """Its amount is followed by an earlier balance, and by the sum of the two."""
    day_column: int = -1
    """Which of a row's dates is its day to pay."""


def _columns_of(rows: Sequence[Row]) -> _Columns:
    header = next((row for row in rows if row.has("bare_term") and not row.amounts), None)
    if header is None:
        return _Columns()

    def is_before(one: str, other: str) -> bool:
        first, second = header.has(one), header.has(other)
        return bool(first and second and first.start() < second.start())

    return _Columns(
        use_is_first=is_before("scheduled_use", "scheduled_amount"),
        total_is_last=is_before("distribution", "total"),
        balance_follows=is_before("scheduled_amount", "adjustment") and not header.has("scheduled_net"),
        day_column=int(is_before("issued", "bare_term")) if is_before("bare_term", "scheduled_period") else -1,
    )


def _in_a_part(part: Part) -> list[Instalment]:
    """A schedule has a row or a column for each. A forecast with its own lines has one total, and a day to pay."""
    rows, columns = part.rows, _columns_of(part.rows)
    in_rows = [instalment for row in rows if not row.kinds for instalment in _in_a_row(row, columns)]
    if scheduled := in_rows or _in_columns(rows):
        return scheduled
    totals = [amount for row in rows if row.has("total") and (amount := gross_in(row))]
    return [Instalment(totals[-1], day_to_pay(Document(part.lines)))] if totals else []


def _in_a_row(row: Row, columns: _Columns) -> list[Instalment]:
    """A day to pay is a date that is not one of a period's."""
    amount, days = _amount_in(row, columns), row.lone_dates()
    if amount is None or row.has("total"):
        return []
    if len(days) > 1 and _has_an_amount_after_each_day(row):
        return [Instalment(row.marked(each), day) for each, day in zip(row.amounts_after(), days, strict=True)]
    if len(days) > 1 and not row.has("several_days"):
        days = [days[columns.day_column]]
    return [Instalment(amount, day) for day in days]


def _has_an_amount_after_each_day(row: Row) -> bool:
    """A long schedule may be printed in two halves, side by side."""
    before_amounts = [row.token_before(amount) for amount in row.amounts_after()]
    return len(before_amounts) == len(row.lone_dates()) and all(each and each.kind == "date" for each in before_amounts)


def _amount_in(row: Row, columns: _Columns) -> Marked[Decimal] | None:
    figures, amounts = widest(row.figures), row.amounts_after()
    if amounts and columns.total_is_last:
        return row.marked(amounts[-1])
    if amounts and columns.balance_follows and not columns.use_is_first:
        return row.marked(amounts[0])
    if row.sums or not amounts:
        return gross_in(row)
    if columns.use_is_first and len(figures) == 1:  # In "150 615,00", the 150 are its m³.
        return row.marked(row.amounts[-1])
    if columns.use_is_first and figures == amounts:  # The use has two decimals too.
        return gross_in(row, row.start_of(amounts[1]))
    if row.net_and_gross:
        return row.marked(row.net_and_gross[0][1])
    return gross_in(row)


def _in_columns(rows: Sequence[Row]) -> list[Instalment]:
    """One row has all the days to pay, and the last row that has as many amounts has theirs."""
    days = next((row.lone_dates() for row in rows if row.has("bare_term") and row.lone_dates()), [])
    for row in reversed(rows):
        if days and len(row.amounts_after()) == len(days):
            return [Instalment(row.marked(amount), day) for amount, day in zip(row.amounts_after(), days, strict=True)]
    return []
