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
    """First the lines of the tariff keep their rates, and then they all take one that the law has had.

    Any other line keeps a rate that it prints. Interest and rebates bear no VAT, and their rows may leave that unsaid.
    """
    for of_tariff in [None, *sorted({vat.percent for vat in law.vat}, reverse=True)]:
        for unsaid in (of_tariff, Decimal(0)):
            rates = []
            for line, rate in zip(invoice.lines, printed, strict=True):
                if line.kind != "other" and of_tariff is not None:
                    rates.append(of_tariff)
                elif line.kind == "other" and line.vat_rate is None and unsaid is not None:
                    rates.append(unsaid)
                else:
                    rates.append(rate)
            yield rates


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
