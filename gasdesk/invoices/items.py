"""An invoice's lines in a bill's terms: each with its days, its net rate and its VAT, printed or not."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.words import Text
from gasdesk.billing.lines import BY_KWH
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.tax import without_vat
from gasdesk.catalog.law import Law
from gasdesk.invoices.line_days import check_dates, days_of_line
from gasdesk.invoices.line_vat import vat_rates
from gasdesk.invoices.printed import GROSZ, PrintedInvoice, PrintedLine, fits_a_rounded_price, multiplies

COMPONENTS = {
    "fuel": "price",
    "subscription": "subscription",
    "trade_fee": "trade_fee",
    "distribution_variable": "variable",
    "distribution_fixed": "fixed",
}
"""The rate of a tariff that each kind of line is priced at."""
PRICE_PLACES = 5
"""A tariff's gr/kWh have three decimals, so its zł have five."""


class Item(NamedTuple):
    """One line. Its price and its amount are net."""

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
        """Its last day."""
        return self.end - DAY

    @property
    def is_priced(self) -> bool:
        """It has a quantity and a price."""
        return self.quantity is not None and self.price is not None

    @property
    def component(self) -> str | None:
        """The rate of a tariff that could give its price. A line that takes something back has none."""
        if self.price is None or self.quantity is None or min(self.price, self.quantity, self.net) < 0:
            return None
        is_by_capacity = self.kind == "distribution_fixed" and self.quantity > 1000 and self.price < 1
        return "capacity_rate" if is_by_capacity else COMPONENTS.get(self.kind)

    @property
    def in_grosze(self) -> bool:
        """Tariffs give its rate in grosze."""
        return self.kind in BY_KWH or self.component == "capacity_rate"

    @property
    def rate(self) -> Decimal:
        """Its price in the tariff's unit, and with the decimals that tariffs print."""
        price = self.price or Decimal(0)
        value = price.scaleb(2) if self.in_grosze else price
        usual = rounding.places(value, 3 if self.in_grosze else 2)
        return usual if usual == value else value

    def counting(self, quantity: Decimal) -> "Item":
        """Return it as it would be with that quantity."""
        return self._replace(quantity=quantity, net=rounding.grosz(quantity * (self.price or 0)))


def quantity_of(items: Iterable[Item]) -> Decimal:
    """Add up their quantities."""
    return sum((item.quantity or Decimal(0) for item in items), Decimal(0))


def items_of(invoice: PrintedInvoice, law: Law) -> list[Item]:
    """Return one item for each line, or refuse dates that cannot be right."""
    check_dates(invoice)
    days = [days_of_line(invoice, place) for place in range(len(invoice.lines))]
    rates = vat_rates(invoice, [start for start, _ in days], law)
    items = [_item(invoice, place, *days[place], rate) for place, rate in enumerate(rates)]
    return _made_to_add_up(items, invoice) if invoice.prices_are == "gross" else items


def _item(invoice: PrintedInvoice, place: int, start: date, end: date, vat_rate: Decimal) -> Item:
    line = invoice.lines[place]
    vat_included = vat_rate if invoice.prices_are == "gross" else Decimal(0)
    net = without_vat(line.amount, vat_included)
    return Item(
        place=place,
        kind=line.kind,
        name=line.name or KIND_NAMES[line.kind],
        start=start,
        end=end,
        dated=bool(line.start or line.last) or (start, end) == (invoice.start, invoice.last + DAY),
        group=line.group,
        factor=line.factor or invoice.factor,
        m3=line.m3,
        quantity=line.quantity,
        price=_net_price(line, net, vat_included),
        vat_rate=vat_rate,
        net=net,
    )


def price_in_zloty(line: PrintedLine) -> Decimal | None:
    """Return the printed price. One that was typed in grosze shows itself by multiplying out."""
    if line.kind in BY_KWH and line.quantity and line.price and line.amount:
        in_zloty = line.price.scaleb(-2)
        if multiplies(line.quantity, in_zloty, line.amount):
            return in_zloty
    return line.price


def _net_price(line: PrintedLine, net: Decimal, vat_included: Decimal) -> Decimal | None:
    """Where a price by the kWh was rounded for printing, the amount tells it better."""
    price, quantity = price_in_zloty(line), line.quantity
    if price is None or quantity is None:
        return price
    is_by_kwh = line.kind in BY_KWH or abs(price) < Decimal("0.1")
    net_price = without_vat(price, vat_included, PRICE_PLACES if is_by_kwh else 2) if vat_included else price
    is_rounded = fits_a_rounded_price(quantity, price, line.amount) and abs(quantity * net_price - net) > GROSZ
    if is_by_kwh and is_rounded:
        return rounding.places(net / quantity, PRICE_PLACES)
    return net_price


def _made_to_add_up(items: list[Item], invoice: PrintedInvoice) -> list[Item]:
    """Amounts that are worked back from gross ones may miss the total by a grosz each. The largest takes that up."""
    rates = {item.vat_rate for item in items}
    total = invoice.net
    if total is None and invoice.gross is not None and len(rates) == 1:
        total = without_vat(invoice.gross, min(rates))
    missing = total - sum(item.net for item in items) if total is not None else rounding.ZERO
    if not missing or abs(missing) > GROSZ * len(items):
        return items
    largest = max(items, key=lambda item: abs(item.net))
    return [item._replace(net=item.net + missing) if item is largest else item for item in items]
