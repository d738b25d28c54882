"""Which of a row's figures are its quantity, its price and its amount.

They must multiply out. But that cannot tell a quantity from a price, nor net from gross. So each must also have a size
that it could have, and the units and the order of the columns choose among the ways that remain.
"""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.billing.lines import BY_KWH, BY_MONTH
from gasdesk.invoices.printed import FACTORS, fits_a_rounded_price, multiplies
from gasdesk.readers.invoice.header import USUAL_ORDER, Header, Order
from gasdesk.readers.invoice.row import VAT_RATES, Row
from gasdesk.readers.invoice.tokens import Figure

_PRICES = {
    "fuel": (Decimal("0.03"), Decimal("1.5")),
    "distribution_variable": (Decimal("0.003"), Decimal("0.3")),
    "distribution_fixed": (Decimal("0.0003"), Decimal(5000)),
}
_ANY_PRICE = Decimal(0), Decimal(1_000_000)
"""In zł. The sizes tell a price in grosze, or for a MWh, from one in złoty."""
_TO_ZLOTY = (0, -2, -3)
MOST_MONTHS = 40
HOURS = 24, 8784


class Product(NamedTuple):
    """Three figures of a row, and what they mean."""

    quantity: Figure
    price: Figure
    amount: Figure
    units: Decimal
    """The quantity in kWh, months or pieces."""
    zloty: Decimal
    """The price of one of those."""
    has_unit: bool
    """The quantity has its unit before or after it."""
    multiplies: bool

    @property
    def order(self) -> Order:
        """The order in which the three stand."""
        places = {"quantity": self.quantity.first, "price": self.price.first, "amount": self.amount.first}
        return tuple(sorted(places, key=places.__getitem__))


def may_be_factor(figure: Figure) -> bool:
    """Tell whether it could be a conversion factor. A column of units may follow, and say kWh of the next figure."""
    has_its_form = figure.decimals == 3 or (figure.decimals > 3 and figure.value % 1 != 0)
    return has_its_form and FACTORS[0] <= figure.value <= FACTORS[1] and figure.unit in (None, "factor", "kwh")


def best_product(row: Row, kind: str, header: Header) -> Product | None:
    """Return the likeliest way to read a row of that kind. It may fail to multiply out, as a seller's mistake does."""
    products = list(_products(row, kind, header))
    multiplying = [product for product in products if product.multiplies]
    if multiplying:
        return max(multiplying, key=lambda product: _likelihood(product, row, header))
    return max(products, key=lambda product: _nearness(product, row, header), default=None)


def _likelihood(product: Product, row: Row, header: Header) -> tuple[object, ...]:
    """The signs, the strongest first."""
    return (
        product.has_unit,
        _has_the_wanted_tax(product, row, header),
        product.has_unit and product.price.unit == "price",
        product.amount.value != VAT_RATES[0] or product.units == 1,
        product.order == header.order,
        multiplies(product.units, product.zloty, product.amount.value),
        product.order == USUAL_ORDER,
        product.zloty == product.price.value,
        not may_be_factor(product.price),
        product.quantity.width + product.price.width + product.amount.width,
    )


def _nearness(product: Product, row: Row, header: Header) -> tuple[object, ...]:
    amount = product.amount.value
    return (
        product.has_unit,
        product.order == (header.order or USUAL_ORDER),
        product.price.apart_from(*(figure for found in row.sums for figure in found)),
        _has_the_wanted_tax(product, row, header),
        product.price.decimals > 2 and not may_be_factor(product.price),
        VAT_RATES[0] not in (product.quantity.value, product.price.value, amount),
        product.units % 1 == 0,
        -abs(product.units * product.zloty - amount) / max(abs(amount), Decimal(1)),
        product.quantity.width + product.price.width + product.amount.width,
    )


def _has_the_wanted_tax(product: Product, row: Row, header: Header) -> bool:
    """Gross prices multiply out too. Of both, the net ones are read, unless the header has no net price."""
    pairs = [pair for pair in row.net_and_gross if product.quantity.apart_from(*pair)]
    unwanted = [net if header.prices_are == "gross" else gross for net, gross in pairs]
    return product.amount not in unwanted and product.price not in unwanted


def _products(row: Row, kind: str, header: Header) -> Iterator[Product]:
    prices = list(_prices(row, kind, header))
    amounts = [amount for amount in row.amounts if not any(amount == found.vat for found in row.sums[:1])]
    only_amounts_are_gross = (header.prices_are, header.amounts_are) == ("net", "gross")
    for quantity, count, has_unit in _quantities(row, kind, header):
        for price, zloty in prices:
            if not (price.apart_from(quantity) and _sizes_fit(kind, count, price, zloty)):
                continue
            for amount in amounts:
                if amount.apart_from(quantity, price):
                    if only_amounts_are_gross:
                        amount = _without_vat(amount, count * zloty)
                    value = amount.value.copy_sign(count * zloty) if row.has("discount") else amount.value
                    fits = _multiply_out(count, zloty, value)
                    yield Product(quantity, price, amount, count, zloty, has_unit, fits)


def _multiply_out(count: Decimal, zloty: Decimal, amount: Decimal) -> bool:
    is_near = abs(count * zloty - amount) <= abs(amount) / 10 + 1  # This saves time on most of the ways.
    return is_near and (multiplies(count, zloty, amount) or fits_a_rounded_price(count, zloty, amount))


def _without_vat(gross: Figure, product: Decimal) -> Figure:
    """Return the net amount that a gross one stands for, where it is that of the product."""
    net = rounding.grosz(product)
    is_its_gross = any(abs(net * (100 + rate) / 100 - gross.value) <= Decimal("0.01") for rate in VAT_RATES)
    return gross._replace(value=net) if is_its_gross else gross


def _sizes_fit(kind: str, count: Decimal, price: Figure, zloty: Decimal) -> bool:
    """A monthly fee is in złoty, for a few months. Above 110 kWh/h, the fixed one is a small rate times many hours."""
    if kind not in BY_MONTH:
        return True
    if abs(count) <= MOST_MONTHS:
        return not zloty or abs(zloty) > abs(price.value) / 100
    return kind == "distribution_fixed" and abs(zloty) < Decimal("0.1")


def _quantities(row: Row, kind: str, header: Header) -> Iterator[tuple[Figure, Decimal, bool]]:
    """Give each figure that could be the quantity, its count, and whether a fitting unit stands beside it."""
    for figure in row.figures:
        unit = _unit_beside(row, figure, kind)
        # A column of units may give that of the price, as in "2 zł/mc 6,40".
        has_another_unit = unit is None and figure.unit not in (None, "price")
        if has_another_unit or _is_row_number(row, figure):
            continue
        is_mwh = unit == "mwh" or (kind in BY_KWH and unit is None and header.counts_mwh)
        yield figure, figure.value.scaleb(3) + 0 if is_mwh else figure.value, unit is not None
        if unit == "capacity":
            yield from ((figure, figure.value * hours, True) for hours in _hours_beside(row, figure))


def _unit_beside(row: Row, figure: Figure, kind: str) -> str | None:
    """Return the unit after the figure or else before it, if that kind of line can count in it."""
    units = ["kwh", "mwh"] if kind in BY_KWH else ["count", "capacity"]
    if kind == "other":
        units += ["kwh", "mwh", "m3", "days"]
    if figure.unit in units:
        return figure.unit
    before = row.token_before(figure)
    return before.kind if before and before.kind in units else None


def _hours_beside(row: Row, capacity: Figure) -> list[Decimal]:
    """As in "300 kWh/h × 744 h"."""
    whole_numbers = [figure for figure in row.figures if not figure.decimals and figure.apart_from(capacity)]
    return [figure.value for figure in whole_numbers if HOURS[0] <= figure.value <= HOURS[1]]


def _is_row_number(row: Row, figure: Figure) -> bool:
    following = row.token_after(figure)
    return figure.first == 0 and not figure.decimals and following is not None and following.kind == "word"


def _prices(row: Row, kind: str, header: Header) -> Iterator[tuple[Figure, Decimal]]:
    """Give each figure that could be the price, with each worth in złoty that it could have."""
    lowest, highest = _PRICES.get(kind, _ANY_PRICE)
    scales = _TO_ZLOTY if kind in _PRICES or (kind == "other" and row.of_kind("kwh")) else (0,)
    shares = _shares_of_the_price(row, header)
    for figure in row.figures:
        if figure.unit == "price" or (figure.decimals >= 2 and figure.unit in (None, "money", "kwh", "count")):
            for scale in scales:
                if lowest <= abs(figure.value.scaleb(scale)) <= highest:
                    yield from ((figure, figure.value.scaleb(scale) * share) for share in shares)


def _shares_of_the_price(row: Row, header: Header) -> list[Decimal]:
    """The price is paid whole, or less a discount in per cent. Only a column for it tells one of 5% from VAT."""
    of_vat = VAT_RATES[:1] if header.has_discount else VAT_RATES
    percents = [figure.value for figure in row.figures if figure.unit == "percent" and figure.value not in of_vat]
    return [Decimal(1), *((100 - percent) / 100 for percent in percents if 1 < percent < 99 or percent == 100)]
