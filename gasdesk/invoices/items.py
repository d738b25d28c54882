"""An invoice's lines in a bill's terms: each with its days, its rate and its VAT, printed or not."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, next_month_start
from gasdesk.base.problems import DAYS_REVERSED, Problem, Refused
from gasdesk.base.words import Msg, Text
from gasdesk.billing.lines import BY_KWH
from gasdesk.billing.names import KIND_NAMES
from gasdesk.catalog.law import Law
from gasdesk.catalog.schema import BY_VOLUME
from gasdesk.invoices.printed import PrintedInvoice, PrintedLine, multiplies

COMPONENTS = {
    "fuel": "price",
    "subscription": "subscription",
    "trade_fee": "trade_fee",
    "distribution_variable": "variable",
    "distribution_fixed": "fixed",
}
LONGEST_DAYS = 3 * 366


class Item(NamedTuple):
    place: int
    """Among the invoice's lines."""
    kind: str
    name: Text
    start: date
    end: date
    dated: bool
    """False where its days are inferred."""
    group: str | None
    factor: Decimal | None
    m3: Decimal | None
    quantity: Decimal | None
    price: Decimal | None
    vat_rate: Decimal
    net: Decimal

    @property
    def last(self) -> date:
        return self.end - DAY

    @property
    def component(self) -> str | None:
        """Of a tariff, where the line has a rate that one could give."""
        if self.price is None or self.quantity is None or min(self.price, self.quantity, self.net) < 0:
            return None
        by_capacity = self.kind == "distribution_fixed" and self.quantity > 1000 and self.price < 1
        return "capacity_rate" if by_capacity else COMPONENTS.get(self.kind)

    @property
    def in_grosze(self) -> bool:
        return self.kind in BY_KWH or self.component == "capacity_rate"

    @property
    def rate(self) -> Decimal:
        """In the tariff's unit, and with the decimals that tariffs print."""
        value = (self.price or Decimal(0)).scaleb(2 * self.in_grosze)
        usual = rounding.places(value, 3 if self.in_grosze else 2)
        return usual if usual == value else value

    def counting(self, quantity: Decimal) -> "Item":
        return self._replace(quantity=quantity, net=rounding.grosz(quantity * (self.price or 0)))


def _check_dates(invoice: PrintedInvoice) -> None:
    problems = [Problem("to", DAYS_REVERSED)] if invoice.last < invoice.start else []
    if (invoice.last - invoice.start).days > LONGEST_DAYS:
        problems.append(Problem("to", Msg("The period is longer than three years. Check the dates.")))
    for index, line in enumerate(invoice.lines):
        if (line.last or invoice.last) < (line.start or invoice.start):
            problems.append(Problem(f"lines[{index}].to", DAYS_REVERSED))
    if problems:
        raise Refused(*problems)


def _months_later(start: date, months: Decimal) -> date:
    month = Month.of(start).plus(int(months))
    return month.start + int(rounding.whole(months % 1 * month.days)) * DAY


def _days(invoice: PrintedInvoice, index: int) -> tuple[date, date]:
    """Undated lines of one kind at several prices follow each other through the period, by their quantities."""
    line, start, end = invoice.lines[index], invoice.start, invoice.last + DAY
    if line.start or line.last:
        return line.start or start, (line.last or invoice.last) + DAY
    alike = {
        at: other.quantity
        for at, other in enumerate(invoice.lines)
        if other.kind == line.kind and other.quantity and other.quantity > 0 and not (other.start or other.last)
    }
    if line.kind not in COMPONENTS or index not in alike or len({invoice.lines[at].price for at in alike}) < 2:
        return start, end
    whole, before = sum(alike.values()), sum((count for at, count in alike.items() if at < index), Decimal(0))

    def reached(quantity: Decimal) -> date:
        if quantity in (0, whole):
            return end if quantity else start
        if COMPONENTS[line.kind] in BY_VOLUME or whole > 36:
            return start + int(rounding.share(quantity, (end - start).days, whole)) * DAY
        return min(_months_later(next_month_start(start), quantity), end)

    first = min(reached(before), invoice.last)
    return first, max(reached(before + alike[index]), first + DAY)


def _vat_rate(invoice: PrintedInvoice, line: PrintedLine, day: date, law: Law) -> Decimal:
    """Where a line prints none: the one that the totals show, or else the law's."""
    if line.vat_rate is not None:
        return line.vat_rate
    if invoice.net and invoice.vat is not None and all(other.vat_rate is None for other in invoice.lines):
        for percent in {vat.percent for vat in law.vat}:
            if abs(invoice.net * percent / 100 - invoice.vat) <= Decimal("0.05"):
                return percent
    return law.vat_percent(min(max(day, invoice.start), invoice.last))


def _price(line: PrintedLine) -> Decimal | None:
    """One typed in grosze shows itself by multiplying out."""
    if line.kind in BY_KWH and line.quantity and line.price and line.net:
        in_zloty = line.price.scaleb(-2)
        return in_zloty if multiplies(line.quantity, in_zloty, line.net) else line.price
    return line.price


def items_of(invoice: PrintedInvoice, law: Law) -> list[Item]:
    _check_dates(invoice)
    items = []
    for index, line in enumerate(invoice.lines):
        start, end = _days(invoice, index)
        dated = bool(line.start or line.last) or (start, end) == (invoice.start, invoice.last + DAY)
        about = index, line.kind, line.name or KIND_NAMES[line.kind], start, end, dated, line.group
        figures = line.factor or invoice.factor, line.m3, line.quantity, _price(line)
        items.append(Item(*about, *figures, _vat_rate(invoice, line, start, law), line.net))
    return items
