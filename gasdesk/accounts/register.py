"""The register of sales and VAT: the saved bills and corrections of some days."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.entries import Charge, Entry, Figures
from gasdesk.base.days import DAY
from gasdesk.base.rounding import ZERO
from gasdesk.billing.lines import Totals, VatRow
from gasdesk.billing.tax import without_vat


class Sale(NamedTuple):
    """What one document adds. What is written off is no sale."""

    number: int
    corrects: int | None
    issued: date
    pay_by: date
    point: str
    customer: str
    tax_id: str
    first: date
    last: date
    m3: Decimal
    kwh: Decimal
    lines: list[Charge]
    """A correction's are the lines that it takes back, with a minus, and those that it puts in their place."""
    totals: Totals
    rebates: Decimal
    written_off: Decimal
    notices: tuple[str, ...]


class Register(NamedTuple):
    first: date
    last: date
    sales: list[Sale]

    @property
    def totals(self) -> Totals:
        return summed(row for sale in self.sales for row in sale.totals.rows)


def summed(rows: Iterable[VatRow]) -> Totals:
    sums: dict[Decimal, VatRow] = {}
    for percent, net, vat in rows:
        old = sums.get(percent, VatRow(percent, ZERO, ZERO))
        sums[percent] = VatRow(percent, old.net + net, old.vat + vat)
    net, vat = sum((row.net for row in sums.values()), ZERO), sum((row.vat for row in sums.values()), ZERO)
    return Totals(list(sums.values()), net, vat, net + vat)


def _minus(rows: Iterable[VatRow]) -> list[VatRow]:
    return [VatRow(row.percent, -row.net, -row.vat) for row in rows]


def sale_of(point: str, entry: Entry, before: Entry | None) -> Sale:
    """`before` is the bill as it stood until this correction."""
    new, old = entry.figures, before.figures if before else Figures()
    first, last = (before or entry).start, (before or entry).end - DAY
    lines = [line._replace(quantity=-line.quantity, net=0 - line.net) for line in old.lines if line not in new.lines]
    lines += [line for line in new.lines if line not in old.lines]
    rows = [*new.vat_rows, *_minus(old.vat_rows)]
    if off := entry.written_off - (before.written_off if before else ZERO):
        percent = rows[0].percent
        net = without_vat(off, percent)
        barred = summed(rows).rows if off == new.gross - old.gross else [VatRow(percent, net, off - net)]
        lines += [Charge("written_off", "", first, last, Decimal(-1), r.net, r.percent, 0 - r.net) for r in barred]
        rows += _minus(barred)
    return Sale(
        number=entry.id,
        corrects=entry.corrects,
        issued=entry.issued,
        pay_by=entry.pay_by,
        point=point,
        customer=entry.frozen.customer,
        tax_id=entry.frozen.tax_id,
        first=first,
        last=last,
        m3=new.m3 - old.m3,
        kwh=new.kwh - old.kwh,
        lines=lines,
        totals=summed(rows),
        rebates=new.rebates,
        written_off=off,
        notices=new.notices,
    )
