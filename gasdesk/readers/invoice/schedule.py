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


class Instalment(NamedTuple):
    """Its amount is without any earlier balance."""

    amount: Marked[Decimal]
    pay_by: Marked[date] | None


def instalments_in(document: Document, parts: Sequence[Part], after: date) -> list[Instalment]:
    """List those that fall due after that day. Earlier ones are the forecasts that the invoice deducts."""
    found = [instalment for part in parts for instalment in _in_a_part(part)]
    found += [instalment for row in document.rows if row.has("instalment") for instalment in _in_a_row(row)]
    by_day: dict[date, Instalment] = {}
    for instalment in found:  # Each may be printed again on a slip for paying it.
        if instalment.pay_by and instalment.pay_by.value > after and instalment.amount.value > 0:
            by_day.setdefault(instalment.pay_by.value, instalment)
    return [by_day[day] for day in sorted(by_day)]


def _in_a_part(part: Part) -> list[Instalment]:
    """A schedule has a row or a column for each. A forecast with its own lines has one total, and a day to pay."""
    rows = part.rows
    scheduled = [instalment for row in rows if not row.kinds for instalment in _in_a_row(row)] or _in_columns(rows)
    totals = [amount for row in rows if row.has("total") and (amount := gross_in(row))]
    if totals and not scheduled:
        return [Instalment(totals[-1], day_to_pay(Document(part.lines)))]
    return scheduled


def _in_a_row(row: Row) -> list[Instalment]:
    """Its day to pay is the date that is not one of a period's. Its own amount stands before any balance."""
    amount, dates = gross_in(row), row.lone_dates()
    if amount is None or row.has("total"):
        return []
    return [Instalment(amount, day) for day in (dates if row.has("several_days") else dates[-1:])]


def _in_columns(rows: Sequence[Row]) -> list[Instalment]:
    """One row has all the days to pay, and the last row that has as many amounts has theirs."""
    days = next((row.lone_dates() for row in rows if row.has("bare_term") and row.lone_dates()), [])
    for row in reversed(rows):
        if days and len(row.amounts_after()) == len(days):
            return [Instalment(row.marked(amount), day) for amount, day in zip(row.amounts_after(), days, strict=True)]
    return []
