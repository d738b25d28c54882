"""A home's money. An invoice charges its gross, and an earlier balance that it prints is not counted again."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasdesk.accounts.journal import PAYMENT_KINDS, Entry
from gasdesk.base.rounding import ZERO
from gasdesk.household.invoice import HomeInvoice
from gasdesk.points.point import Point


def paid_towards(invoices: Sequence[HomeInvoice], entries: Sequence[Entry]) -> list[Decimal]:
    """Say how much of the recorded payments is for each invoice.

    An instalment is for the invoice that holds its day. Any other payment is for the last one that had ended by then.
    """
    paid = [ZERO] * len(invoices)
    for entry in entries:
        if entry.kind not in PAYMENT_KINDS or not invoices:
            continue
        ended = sum(invoice.kept.printed.last <= entry.day for invoice in invoices)
        place = ended if entry.kind == "instalment" else max(ended - 1, 0)
        if place < len(invoices):
            paid[place] -= entry.amount
    return paid


def invoice_entries(
    point: Point, invoices: Sequence[HomeInvoice], entries: Sequence[Entry], today: date
) -> list[Entry]:
    """List the invoices as entries of the journal. Marking one as paid pays what the recorded payments leave of it."""
    derived = []
    for invoice, paid in zip(invoices, paid_towards(invoices, entries), strict=True):
        printed, gross = invoice.kept.printed, invoice.audit.gross
        tenant = point.tenancy_on(printed.start).number
        derived.append(Entry(tenant, min(printed.issued or printed.last, today), "invoice", gross, note=printed.number))
        if invoice.kept.paid_on and paid < gross:
            derived.append(
                Entry(tenant, min(invoice.kept.paid_on, today), "payment", paid - gross, note=printed.number)
            )
    return derived
