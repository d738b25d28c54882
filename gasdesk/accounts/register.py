"""The register of sales and VAT: the bills and corrections that were issued on some days."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.figures import Charge, Figures, summed
from gasdesk.base.days import DAY
from gasdesk.base.rounding import ZERO
from gasdesk.billing.lines import Totals, VatRow
from gasdesk.billing.tax import without_vat


class Corrected(NamedTuple):
    """The bill that a correction is of. Its day decides the period of VAT that a correction upwards belongs to."""

    number: int
    label: str
    issued: date


class Sold(NamedTuple):
    """Gas and money of one tariff group and one status of excise."""

    group: str
    excise: bool
    m3: Decimal
    kwh: Decimal
    net: Decimal
    vat: Decimal

    def plus(self, other: "Sold") -> "Sold":
        """Add another's figures to it."""
        return self._replace(
            m3=self.m3 + other.m3, kwh=self.kwh + other.kwh, net=self.net + other.net, vat=self.vat + other.vat
        )


class Sale(NamedTuple):
    """What one document adds to the sales. What is written off is no sale, and a withdrawn document adds nothing."""

    number: int
    label: str
    corrects: Corrected | None
    issued: date
    pay_by: date
    key: int
    """The point's."""
    point: str
    customer: str
    tax_id: str
    first: date
    last: date
    withdrawn_on: date | None = None
    m3: Decimal = Decimal(0)
    kwh: Decimal = Decimal(0)
    lines: tuple[Charge, ...] = ()
    """A correction's are the lines that it takes back, with a minus, and those that it puts in their place."""
    totals: Totals = summed([])
    rebates: Decimal = ZERO
    written_off: Decimal = ZERO
    notices: tuple[str, ...] = ()
    sold: tuple[Sold, ...] = ()
    """They add up to its figures. A correction's first takes the old version back, perhaps from another group."""
    address: str = ""
    """The buyer's, as the document prints it."""
    invoice_number: str = ""


class Register(NamedTuple):
    """The sales from the `first` day to the `last`, both included."""

    first: date
    last: date
    sales: list[Sale]

    @property
    def totals(self) -> Totals:
        """The sums of all its documents, by the rate of VAT."""
        return summed(row for sale in self.sales for row in sale.totals.rows)


def sales_of(account: Account, first: date, last: date) -> list[Sale]:
    """List what one account has in the register of those days."""
    return [_sale(account, document) for document in account.documents if first <= document.issued <= last]


def _sale(account: Account, document: SavedDocument) -> Sale:
    before = account.version_before(document) if document.corrects else None
    sale = _without_amounts(account, document, days_of=before or document)
    if sale.withdrawn_on:
        return sale

    new = document.figures
    old = before.figures if before else Figures()
    lines = [_taken_back(line) for line in old.lines if line not in new.lines]
    lines += [line for line in new.lines if line not in old.lines]
    vat_rows = [*new.vat_rows, *_negated(old.vat_rows)]

    written_off = account.written_off_by(document.number)
    for percent, net, vat in _with_its_vat(written_off, summed(vat_rows)):
        lines.append(Charge("written_off", "", sale.first, sale.last, Decimal(-1), net, percent, ZERO - net))
        vat_rows.append(VatRow(percent, -net, -vat))
    totals = summed(vat_rows)
    return sale._replace(
        m3=new.m3 - old.m3,
        kwh=new.kwh - old.kwh,
        lines=tuple(lines),
        totals=totals,
        rebates=new.rebates,
        written_off=written_off,
        notices=new.notices,
        sold=_sold(document, before, totals),
    )


def _sold(document: SavedDocument, before: SavedDocument | None, totals: Totals) -> tuple[Sold, ...]:
    new = document.figures
    if before is None:
        return (Sold(new.group, document.contents.request.excise, new.m3, new.kwh, totals.net, totals.vat),)
    old = before.figures
    taken_back = Sold(old.group, before.contents.request.excise, -old.m3, -old.kwh, -old.net, -old.vat)
    group, excise = taken_back[:2] if document.is_cancelled else (new.group, document.contents.request.excise)
    return taken_back, Sold(group, excise, new.m3, new.kwh, totals.net + old.net, totals.vat + old.vat)


def _without_amounts(account: Account, document: SavedDocument, days_of: SavedDocument) -> Sale:
    bill = account.document(document.bill_number)
    return Sale(
        number=document.number,
        label=document.label,
        corrects=Corrected(bill.number, bill.label, bill.issued) if document.corrects else None,
        issued=document.issued,
        pay_by=document.pay_by,
        key=account.point.id,
        point=document.contents.point or account.point.details.name,
        customer=document.contents.customer,
        tax_id=document.contents.tax_id,
        first=days_of.start,
        last=days_of.end - DAY,
        withdrawn_on=account.withdrawn.get(document.number),
    )


def _taken_back(line: Charge) -> Charge:
    return line._replace(quantity=-line.quantity, net=ZERO - line.net)


def _negated(rows: Iterable[VatRow]) -> list[VatRow]:
    return [VatRow(row.percent, -row.net, -row.vat) for row in rows]


def _with_its_vat(written_off: Decimal, difference: Totals) -> list[VatRow]:
    """A write-off is a gross amount. If it is a correction's whole difference it has that VAT, and else its share."""
    if not written_off:
        return []
    if written_off == difference.gross:
        return difference.rows
    percent = difference.rows[0].percent
    net = without_vat(written_off, percent)
    return [VatRow(percent, net, written_off - net)]
