"""The instalments that an invoice schedules for the time after it."""

from collections.abc import Iterator, Sequence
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
    found += [each for row in document.rows if row.has("instalment") and (each := _in_a_row(row))]
    by_day: dict[date, Instalment] = {}
    for instalment in found:  # Each may be printed again on a slip for paying it.
        if instalment.pay_by and instalment.pay_by.value > after and instalment.amount.value > 0:
            by_day.setdefault(instalment.pay_by.value, instalment)
    return [by_day[day] for day in sorted(by_day)]


def _in_a_part(part: Part) -> Iterator[Instalment]:
    """A schedule has a row for each. A forecast with its own lines has one total, and a day to pay."""
    rows = [line.row for line in part.lines]
    in_rows = [instalment for row in rows if not row.kinds and (instalment := _in_a_row(row))]
    totals = [amount for row in rows if row.has("total") and (amount := gross_in(row))]
    if in_rows:
        yield from in_rows
    elif totals:
        yield Instalment(totals[-1], day_to_pay(Document(part.lines)))


def _in_a_row(row: Row) -> Instalment | None:
    """Its day to pay is the date that is not one of a period's. Its own amount stands before any balance."""
    amount, dates = gross_in(row), row.lone_dates()
    if amount is None or not dates or row.has("total"):
        return None
    return Instalment(amount, dates[-1])
