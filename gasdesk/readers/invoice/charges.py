"""A table's rows as charges: each one's kind, name and money."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from gasdesk.billing.lines import BY_KWH
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.details import Details, details_in
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.header import Header, Order
from gasdesk.readers.invoice.products import Product, best_product
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.tokens import Figure


@dataclass(eq=False)
class Charge:
    """A named row with an amount."""

    row: Row
    header: Header
    kind: str
    name: Marked[str]
    figure: Figure
    """Its amount as it is printed."""
    product: Product | None
    is_expected: bool
    """It is taken for a charge unless the total says otherwise. With any other it is the reverse."""

    @property
    def sign(self) -> int:
        """A discount's minus may stand apart, or be left out."""
        return -1 if self.figure.value > 0 and self.row.has("discount") else 1

    @property
    def amount(self) -> Decimal:
        """Net or gross, as the invoice's prices are."""
        return self.figure.value * self.sign

    @property
    def multiplies(self) -> bool:
        """It has a quantity and a price that give its amount."""
        return self.product is not None and self.product.multiplies

    @property
    def is_sure(self) -> bool:
        """It is a tariff's charge and multiplies out, so no total can argue it away."""
        return self.is_expected and self.multiplies and self.kind != "other"

    @cached_property
    def details(self) -> Details:
        """What else its row says."""
        return details_in(self.row, self.figure, self.product, self.header, by_kwh=self.kind in BY_KWH)


def units_of(charges: Sequence[Charge], kind: str) -> Decimal:
    """Add up the kWh or the months of one kind."""
    return sum((charge.product.units for charge in charges if charge.kind == kind and charge.product), Decimal(0))


def charges_in(rows: Sequence[Row], header: Header, document: Document) -> list[Charge]:
    """Read a table's rows by its header, unless they prove another order of the columns."""

    def read(header: Header) -> list[Charge]:
        return [charge for row in rows if (charge := _charge_in(row, header, document))]

    charges = read(header)
    order = _order_by_sizes(charges)
    return read(header._replace(order=order)) if order and order != header.order else charges


def _order_by_sizes(charges: Sequence[Charge]) -> Order | None:
    """A row by the kWh shows the order, since its quantity could never be its price."""
    products = [charge.product for charge in charges if charge.kind in BY_KWH]
    orders = Counter(product.order for product in products if product and product.multiplies and product.units)
    return orders.most_common(1)[0][0] if orders else None


def _charge_in(row: Row, header: Header, document: Document) -> Charge | None:
    name = _name_in(row) if row.amounts else None
    if name is None or (row.has("not_charge") and not row.has("may_be_charge")):
        return None
    kind, product = _kind_and_product(row, header)
    if product and not product.multiplies and not _is_a_mistake(product, row, header):
        product = None
    is_restated = bool(row.has("total")) or document.is_about_other_days(row)
    if is_restated and not _is_in_full(product, row):
        return None
    figure = product.amount if product else _lone_amount(row, header)
    return Charge(row, header, kind, name, figure, product, is_expected=product is not None and not is_restated)


def _is_in_full(product: Product | None, row: Row) -> bool:
    """Tell whether the row multiplies out, and names its unit or its kind."""
    return product is not None and product.multiplies and (product.has_unit or bool(row.kinds))


def _name_in(row: Row) -> Marked[str] | None:
    """The first cell that has a word in it, up to its first figure."""
    words = [token for token in row.of_kind("word") if len(token.text) > 2]
    if not words:
        return None
    start = words[0].start
    figures = [token.start for token in row.tokens if token.start > start and token.kind in ("number", "date", "group")]
    name = row.text_at(start, min([*figures, f"{row.text}\t".index("\t", start)]))
    return name._replace(value=name.value.strip(" :-("))


def _kind_by_words(row: Row) -> str:
    kind_by_unit = next(iter(labels.kinds_in(row.folded, "kinds_by_unit")), None)
    kind = row.kinds[0] if row.kinds else kind_by_unit or "other"
    if kind == "fuel" and row.has("distribution") and not row.has("sale"):  # As in "Dystrybucja paliwa gazowego".
        kind = kind_by_unit or kind
    is_an_add_on = row.has("add_on") and not row.of_kind("kwh")  # As in "Abonament za serwis kotła".
    return "other" if is_an_add_on and kind in ("fuel", "subscription", "distribution_fixed") else kind


def _kind_and_product(row: Row, header: Header) -> tuple[str, Product | None]:
    """A tariff's charge counts kWh or months. One that counts anything else is kept as it is."""
    kind = _kind_by_words(row)
    product = best_product(row, kind, header)
    is_settled = product and product.multiplies and (product.has_unit or kind in BY_KWH)
    if kind == "other" or is_settled:
        return kind, product
    other = best_product(row, "other", header)
    other_units = ("days", "m3", "count") if kind in BY_KWH else ("days", "m3")
    if other and other.multiplies and other.quantity.unit in other_units:
        return "other", other
    return kind, product


def _is_a_mistake(product: Product, row: Row, header: Header) -> bool:
    """Tell figures that should multiply out, and do not, from those of a summary, which has no price."""
    in_sums = [figure for found in row.sums for figure in found]
    if not header.has_price or not product.price.apart_from(*in_sums):
        return False
    return product.has_unit or (bool(row.kinds) and (product.price.decimals > 2 or product.order == header.order))


def _lone_amount(row: Row, header: Header) -> Figure:
    if row.net_and_gross:
        net, gross = max(row.net_and_gross, key=lambda pair: abs(pair[0].value))
        return gross if header.prices_are == "gross" else net
    amounts = row.amounts_after() or row.amounts
    is_rate_of_vat = len(amounts) > 1 and amounts[-1].value == 23
    return amounts[-2] if is_rate_of_vat else amounts[-1]
