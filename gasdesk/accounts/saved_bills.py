"""A point's account: saved bills, their corrections, and the balance."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.point import Point, total_paid
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Bill
from gasdesk.billing.explain import cited
from gasdesk.billing.request import LINE_KINDS, Request


class Figures(NamedTuple):
    """What a correction is worked out against."""

    m3: Decimal
    kwh: Decimal
    lines: list[tuple[str, Decimal]]
    """Each one's kind and net amount."""
    net: Decimal
    vat: Decimal
    gross: Decimal

    @staticmethod
    def of(bill: Bill) -> "Figures":
        lines, totals = [(line.kind, line.net) for line in bill.lines], bill.totals
        return Figures(bill.usage.m3, bill.kwh, lines, totals.net, totals.vat, totals.gross)


class Entry(NamedTuple):
    """A saved bill or correction."""

    id: int
    corrects: int | None
    issued: date
    start: date
    end: date
    charge: Decimal
    """What it adds to the account: a bill's total less its rebates, or a correction's difference."""
    figures: Figures
    """Of the bill as it stands after this entry."""


def balance(point: Point, entries: Sequence[Entry]) -> Decimal:
    """Above zero the customer owes it."""
    return sum((entry.charge for entry in entries), rounding.ZERO) - total_paid(point.payments.values())


def with_account(request: Request, point: Point, entries: Sequence[Entry], start: date, end: date) -> Request:
    """Payments since the last bill, up to the closing day, count as paid; all that came before is brought forward."""
    earlier = [entry for entry in entries if entry.end <= point.day_opened(start)]
    since = max((point.read_on(entry.end) for entry in earlier), default=date.min)
    counted = [payment for payment in point.payments.values() if payment.date <= end]
    paid = total_paid(payment for payment in counted if payment.date > since and payment.kind != "refund")
    carried = sum((entry.charge for entry in earlier), rounding.ZERO) - (total_paid(counted) - paid)
    return request.but(paid=paid or None, carried=carried or None)


def check_exact(bill: Bill) -> None:
    if bill.rates_estimated:
        text = Msg("A bill with estimated rates cannot be saved in an account. Give the true rates first.")
        raise refusal("estimated_rates", text)


def check_new(bill: Bill, entries: Sequence[Entry]) -> None:
    check_exact(bill)
    for entry in entries:
        if entry.start < bill.usage.end and bill.usage.start < entry.end:
            text = Msg("Bill no. {number} already covers {first} – {last}. Correct it, or choose other readings.")
            raise refusal("readings", text(number=str(entry.id), first=entry.start, last=entry.end - DAY))


def check_dates_kept(before: Point, after: Point, entries: Sequence[Entry]) -> None:
    """A saved bill's readings must go on opening the same days, or a day would be lost or billed twice."""
    for entry in entries:
        if any(after.day_opened(before.read_on(day)) != day for day in (entry.start, entry.end)):
            text = Msg(
                "Bill no. {number} was saved with the other meaning of dates. Change it from a day after {day}.",
                number=str(entry.id),
                day=max(other.end for other in entries) + DAY,
            )
            raise refusal("dates_are", text)


class Change(NamedTuple):
    what: str
    """A kind of line, or `m3`, `kwh`, `net`, `vat` or `gross`."""
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


class Correction(NamedTuple):
    original: Entry
    bill: Bill
    changes: list[Change]

    @property
    def difference(self) -> Decimal:
        return self.changes[-1].difference


def standing(original: Entry, entries: Sequence[Entry]) -> Entry:
    """The bill as last corrected."""
    return max((entry for entry in entries if original.id in (entry.id, entry.corrects)), key=lambda entry: entry.id)


def correct(original: Entry, bill: Bill, entries: Sequence[Entry]) -> Correction:
    if (bill.usage.start, bill.usage.end) != (original.start, original.end):
        text = Msg("A correction keeps the bill's dates, {start} and {end}.", start=original.start, end=original.end)
        raise refusal("readings", text)
    before = standing(original, entries).figures
    changes = [Change("m3", before.m3, bill.usage.m3), Change("kwh", before.kwh, bill.kwh)]
    for kind in LINE_KINDS:
        old = [net for its_kind, net in before.lines if its_kind == kind]
        new = [line.net for line in bill.lines if line.kind == kind]
        if old or new:
            changes.append(Change(kind, sum(old, rounding.ZERO), sum(new, rounding.ZERO)))
    changes += [Change(key, getattr(before, key), getattr(bill.totals, key)) for key in ("net", "vat", "gross")]
    if not any(change.difference for change in changes):
        raise refusal("readings", Msg("Nothing differs from the saved bill, so there is nothing to correct."))
    span = bill.spans[-1]
    if (
        changes[-1].difference > 0
        and not span.placement.connection.large
        and any(e.end > original.end for e in entries)
    ):
        text = Msg("An undercharge may be corrected for the last billing period only, and a later bill is saved.")
        raise refusal("readings", cited(text, span.tariff.clause("correction")))
    return Correction(original, bill, changes)
