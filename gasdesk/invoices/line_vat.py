"""The rate of VAT of each line. A bare number in a row proves little, so the printed totals have the last word."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.catalog.law import Law
from gasdesk.invoices.printed import GROSZ, PrintedInvoice

SLACK = 5 * GROSZ


def vat_rates(invoice: PrintedInvoice, first_days: Sequence[date], law: Law) -> list[Decimal]:
    """Return a rate for each line: the likeliest that give the printed VAT, or else the printed ones and the law's."""
    by_law = [law.vat_percent(min(max(day, invoice.start), invoice.last)) for day in first_days]
    printed = [
        lawful if line.vat_rate is None else line.vat_rate for line, lawful in zip(invoice.lines, by_law, strict=True)
    ]
    return next((rates for rates in _ways(invoice, printed, law) if _give_its_vat(invoice, rates)), printed)


def _ways(invoice: PrintedInvoice, printed: list[Decimal], law: Law) -> Iterator[list[Decimal]]:
    yield printed
    # Interest and rebates bear no VAT, and their rows may leave that unsaid.
    is_untaxed = [line.kind == "other" and line.vat_rate is None for line in invoice.lines]
    yield [Decimal(0) if untaxed else rate for untaxed, rate in zip(is_untaxed, printed, strict=True)]
    for percent in sorted({vat.percent for vat in law.vat}, reverse=True):
        yield [percent] * len(printed)


def _give_its_vat(invoice: PrintedInvoice, rates: Sequence[Decimal]) -> bool:
    printed_vat = invoice.vat
    if printed_vat is None and invoice.net is not None and invoice.gross is not None:
        printed_vat = invoice.gross - invoice.net
    if printed_vat is None:
        return False
    vat = Decimal(0)
    for line, rate in zip(invoice.lines, rates, strict=True):
        vat += line.amount * rate / (100 + rate if invoice.prices_are == "gross" else 100)
    return abs(vat - printed_vat) <= max(SLACK, GROSZ * len(rates) / 2)
