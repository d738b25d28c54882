"""A home's money. An invoice charges its gross, and an earlier balance that it prints is not counted again.

Few people record their payments, so two more things count as paid: the forecasts that an invoice deducts, and what is
left of an invoice that is marked as paid. Either gives way to recorded payments, so that no money counts twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from gasdesk.accounts.journal import PAYMENT_KINDS, Entry
from gasdesk.base import rounding
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import squash
from gasdesk.household.invoice import HomeInvoice
from gasdesk.invoices.printed import GROSZ, PrintedInvoice
from gasdesk.points.point import Point

SHORTEST_NUMBER = 4
"""A shorter number of an invoice could stand in any note."""
ROUNDED = Decimal(1)
"""People round what they pay or type to a whole złoty."""
ROUNDED_UP = Decimal("1.05")
"""Or they add interest or round it up, as with 3500 for 3479.29."""
USUAL_TERM = timedelta(days=21)


@dataclass
class Cover:
    """How one invoice's gross is paid."""

    printed: PrintedInvoice
    gross: Decimal
    in_advance: Decimal = ZERO
    """By recorded payments of its forecasts."""
    afterwards: Decimal = ZERO
    """By recorded payments of the invoice itself."""
    from_others: Decimal = ZERO
    """By what was overpaid for other invoices."""

    @property
    def issued(self) -> date:
        """The day of its issue, or else the last of its period."""
        return max(self.printed.issued or date.min, self.printed.last)

    @property
    def unrecorded_forecasts(self) -> Decimal:
        """The forecasts that it deducts, as far as their payment is not among those recorded."""
        return max((self.printed.deducted or ZERO) - max(self.in_advance, ZERO), ZERO)

    @property
    def left(self) -> Decimal:
        """What nothing covers. Below zero, it is overpaid."""
        return self.gross - self.in_advance - self.unrecorded_forecasts - self.afterwards - self.from_others

    def is_in_its_term(self, day: date) -> bool:
        """Tell whether the day lies between its issue and its day to pay."""
        return self.issued <= day <= (self.printed.pay_by or self.issued + USUAL_TERM)

    def is_a_share_of_forecasts(self, paid: Decimal) -> bool:
        """Tell whether a whole number of such payments makes up what it deducts, to a grosz each."""
        deducted = self.printed.deducted or ZERO
        count = rounding.whole(deducted / paid) if paid > 0 else ZERO
        return count > 0 and abs(count * paid - deducted) <= count * GROSZ


def covers(invoices: Sequence[HomeInvoice], entries: Sequence[Entry]) -> list[Cover]:
    """Say how each invoice is paid. What is overpaid for one goes to the oldest debts."""
    found = [Cover(invoice.kept.printed, invoice.audit.gross) for invoice in invoices]
    for payment in sorted((entry for entry in entries if entry.kind in PAYMENT_KINDS), key=lambda entry: entry.day):
        _book(payment, found)

    surplus = -sum((cover.left for cover in found if cover.left < 0), ZERO)
    for cover in found:
        cover.from_others = min(surplus, max(cover.left, ZERO))
        surplus -= cover.from_others
    return found


def _book(payment: Entry, all_covers: Sequence[Cover]) -> None:
    """Book a payment to its invoice, by the surest sign that it has. One for an invoice still to come is left out."""
    paid = -payment.amount
    ended = [cover for cover in all_covers if cover.printed.last <= payment.day]
    with_forecasts = _with_forecasts_to_pay(payment, all_covers)
    if named := _named_by(payment, all_covers):
        is_ahead = payment.kind == "instalment" or payment.day <= named.printed.last
        _add(named, paid, is_ahead=is_ahead)
    elif payment.kind == "instalment":
        _add(with_forecasts or _running_on(payment.day, all_covers), paid, is_ahead=True)
    elif cover := _of_that_amount(paid, ended) or _last_invoice_paid_by(payment, ended, with_forecasts):
        _add(cover, paid, is_ahead=False)
    elif ended and _is_a_late_forecast(payment, ended[-1]):
        _add(ended[-1], paid, is_ahead=True)
    elif with_forecasts or not ended:
        _add(with_forecasts or _running_on(payment.day, all_covers), paid, is_ahead=True)
    else:
        _add(ended[-1], paid, is_ahead=False)


def _add(cover: Cover | None, amount: Decimal, *, is_ahead: bool) -> None:
    if cover and is_ahead:
        cover.in_advance += amount
    elif cover:
        cover.afterwards += amount


def _named_by(payment: Entry, all_covers: Sequence[Cover]) -> Cover | None:
    note = squash(payment.note)
    numbered = [cover for cover in all_covers if len(squash(cover.printed.number)) >= SHORTEST_NUMBER]
    named = [cover for cover in numbered if squash(cover.printed.number) in note]
    return max(named, key=lambda cover: len(cover.printed.number), default=None)


def _running_on(day: date, all_covers: Sequence[Cover]) -> Cover | None:
    return next((cover for cover in all_covers if day <= cover.printed.last), None)


def _with_forecasts_to_pay(payment: Entry, all_covers: Sequence[Cover]) -> Cover | None:
    """The next invoice to be issued, if it deducts more than is recorded. An instalment may be for the one after."""
    to_come = [cover for cover in all_covers if payment.day <= cover.issued]
    within_reach = to_come[: 2 if payment.kind == "instalment" else 1]
    return next((cover for cover in within_reach if cover.unrecorded_forecasts), None)


def _of_that_amount(paid: Decimal, ended: Sequence[Cover]) -> Cover | None:
    for cover in reversed(ended):
        if any(asked and abs(paid - asked) < ROUNDED for asked in (cover.gross, cover.printed.due, cover.left)):
            return cover
    return None


def _last_invoice_paid_by(payment: Entry, ended: Sequence[Cover], with_forecasts: Cover | None) -> Cover | None:
    """The last invoice takes what comes in its term or clears it, but no even share of the next one's forecasts."""
    paid = -payment.amount
    if not ended or (with_forecasts and with_forecasts.is_a_share_of_forecasts(paid)):
        return None
    last = ended[-1]
    is_for_it = last.is_in_its_term(payment.day) or paid >= last.left
    return last if is_for_it and paid < last.left * ROUNDED_UP + ROUNDED else None


def _is_a_late_forecast(payment: Entry, last: Cover) -> bool:
    paid = -payment.amount
    return last.is_in_its_term(payment.day) and last.is_a_share_of_forecasts(paid) and paid <= last.unrecorded_forecasts


def invoice_entries(
    point: Point, invoices: Sequence[HomeInvoice], entries: Sequence[Entry], today: date
) -> list[Entry]:
    """List the invoices as entries of the journal, each with what counts as paid for it though it is not recorded."""
    derived = []
    for invoice, cover in zip(invoices, covers(invoices, entries), strict=True):
        printed, paid_on = invoice.kept.printed, invoice.kept.paid_on
        tenant, issued = point.tenancy_on(printed.start).number, min(printed.issued or printed.last, today)
        derived.append(Entry(tenant, issued, "invoice", cover.gross, note=printed.number))
        if cover.unrecorded_forecasts:
            derived.append(Entry(tenant, issued, "instalment", -cover.unrecorded_forecasts, note=printed.number))
        if paid_on and cover.left > 0:
            derived.append(Entry(tenant, min(paid_on, today), "payment", -cover.left, note=printed.number))
    return derived
