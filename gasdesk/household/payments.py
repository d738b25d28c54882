"""A home's money. An invoice charges its gross, and an earlier balance that it prints is not counted again.

Few people record their payments, so two more things count as paid: the forecasts that an invoice deducts, and what is
left of an invoice that is marked as paid. Either gives way to recorded payments, so that no money counts twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasdesk.accounts.journal import PAYMENT_KINDS, Entry
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import squash
from gasdesk.household.invoice import HomeInvoice
from gasdesk.points.point import Point

SHORTEST_NUMBER = 4
"""A shorter number of an invoice could stand in any note."""


@dataclass
class Cover:
    """How one invoice's gross is paid."""

    gross: Decimal
    recorded: Decimal = ZERO
    """By recorded payments."""
    unrecorded_forecasts: Decimal = ZERO
    """By the forecasts that it deducts, as far as their payment is not among those recorded."""
    from_others: Decimal = ZERO
    """By what was overpaid for other invoices."""

    @property
    def left(self) -> Decimal:
        """What nothing covers. Below zero, it is overpaid."""
        return self.gross - self.recorded - self.unrecorded_forecasts - self.from_others


def covers(invoices: Sequence[HomeInvoice], entries: Sequence[Entry]) -> list[Cover]:
    """Say how each invoice is paid. What is overpaid for one goes to the oldest debts."""
    found = [Cover(invoice.audit.gross) for invoice in invoices]
    in_advance = [ZERO] * len(invoices)
    for payment in entries:
        place = _invoice_paid_by(payment, invoices) if payment.kind in PAYMENT_KINDS else None
        if place is not None:
            found[place].recorded -= payment.amount
            if payment.day <= invoices[place].kept.printed.last or payment.kind == "instalment":
                in_advance[place] -= payment.amount
    for cover, invoice, advance in zip(found, invoices, in_advance, strict=True):
        cover.unrecorded_forecasts = max((invoice.kept.printed.deducted or ZERO) - max(advance, ZERO), ZERO)

    surplus = -sum((cover.left for cover in found if cover.left < 0), ZERO)
    for cover in found:
        cover.from_others = min(surplus, max(cover.left, ZERO))
        surplus -= cover.from_others
    return found


def _invoice_paid_by(payment: Entry, invoices: Sequence[HomeInvoice]) -> int | None:
    """Find the place of the invoice that a payment is for. None means one that is still to come.

    That is the invoice that it names, or whose amount it has. Otherwise an instalment is for the invoice that holds its
    day, and so is any payment during one that deducts forecasts. The rest are for the last one that had ended.
    """
    ended = [invoice for invoice in invoices if invoice.kept.printed.last < payment.day]
    named = [place for place, invoice in enumerate(invoices) if _names(payment, invoice)]
    if named:
        return max(named, key=lambda place: len(invoices[place].kept.printed.number))
    running = len(ended) if len(ended) < len(invoices) else None
    if payment.kind == "instalment":
        return running
    for place, invoice in reversed(list(enumerate(invoices))):
        printed = invoice.kept.printed
        if printed.last <= payment.day and -payment.amount in (invoice.audit.gross, printed.due):
            return place
    if not ended or (running is not None and invoices[running].kept.printed.deducted):
        return running
    return len(ended) - 1


def _names(payment: Entry, invoice: HomeInvoice) -> bool:
    number = squash(invoice.kept.printed.number)
    return len(number) >= SHORTEST_NUMBER and number in squash(payment.note)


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
