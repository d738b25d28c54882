"""One row as one charge. Its columns may stand in any order: quantity × price = net says which is which."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.billing.lines import BY_KWH
from gasdesk.invoices.printed import multiplies
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.found import Found, group_in
from gasdesk.readers.invoice.row import Figure, Row

Order = tuple[int, ...]
"""The places of quantity, price and net among themselves."""
USUAL_ORDER: Order = (0, 1, 2)
VAT_RATES = (23, 22, 8, 5, 0)
FACTORS = Decimal(7), Decimal(13)
_PRICES = {"fuel": ("0.03", "1.5"), "distribution_variable": ("0.003", "0.3"), "distribution_fixed": ("0.0003", "5000")}
"""In zł. They tell a price in grosze, or for a MWh, from one in złoty."""
_TO_ZLOTY = (0, -2, -3)
_ANY_UNIT = ("kwh", "mwh", "m3", "days")


class Product(NamedTuple):
    figures: tuple[Figure, Figure, Figure]
    quantity: Decimal
    price: Decimal
    exact: bool

    @property
    def order(self) -> Order:
        places = [figure.first for figure in self.figures]
        return tuple(sorted(places).index(place) for place in places)


@dataclass
class Charge:
    row: Row
    kind: str
    net: Decimal
    product: Product | None
    found: Found = field(default_factory=Found)
    """The keys of a `PrintedLine`."""
    readings: list[Figure] = field(default_factory=list)
    lacks: str = ""
    """`first` or `last`, where a dash stands for one of the two readings."""
    tag: str = ""

    @property
    def proved(self) -> bool:
        return bool(self.product and self.product.exact)


def _quantities(row: Row, kind: str) -> list[tuple[Figure, Decimal]]:
    wanted = ("kwh", "mwh") if kind in BY_KWH else ("count", "capacity", *_ANY_UNIT * (kind == "other"))
    bare = [f for f in row.figures if f.unit is None]
    figures = [f for f in row.figures if f.unit in wanted]
    figures = figures + [f for f in bare if f.first and row.tokens[f.first - 1].kind in wanted] if figures else bare
    found = [(f, f.value.scaleb(3) + 0 if f.unit == "mwh" else f.value) for f in figures]
    if kind == "distribution_fixed" and any(f.unit == "capacity" for f in figures):
        hours = [f.value for f in row.figures if not f.decimals and 24 <= f.value <= 8784 and f.unit != "capacity"]
        found += [(figure, value * count) for figure, value in found for count in hours]
    return found


def _products(row: Row, kind: str) -> Iterator[Product]:
    low, high = map(Decimal, _PRICES.get(kind, ("0", "1000000")))
    scales = _TO_ZLOTY if kind in _PRICES or (kind == "other" and row.of_kind("kwh")) else (0,)
    prices = [
        (figure, price)
        for figure in row.figures
        if figure.unit == "price" or (figure.decimals >= 2 and figure.unit in (None, "money"))
        for scale in scales
        if low <= abs(price := figure.value.scaleb(scale)) <= high
    ]
    for quantity, count in _quantities(row, kind):
        for figure, price in prices:
            by_the_month = kind == "distribution_fixed" and count < 100
            if figure.apart_from(quantity) and not (by_the_month and price != figure.value):
                for net in row.amounts:
                    if net.apart_from(quantity, figure):
                        yield Product((quantity, figure, net), count, price, multiplies(count, price, net.value))


def _best_product(row: Row, kind: str, order: Order) -> Product | None:
    nets = {net for net, _, _ in row.sums}

    def rank(product: Product) -> tuple[object, ...]:
        _, price, net = product.figures
        miss = abs(product.quantity * product.price - net.value) / max(abs(net.value), Decimal(1))
        # Gross prices multiply out too, so of two exact products the lower is the net one.
        lower = -abs(net.value) if product.exact else 0
        widths = sum(figure.last - figure.first for figure in product.figures)
        fine = price.decimals > 2
        if product.exact:
            return True, net in nets, product.order == order, product.price == price.value, fine, widths, lower
        return False, product.order == order, net in nets, fine and not may_be_factor(price), -miss, widths

    return max(_products(row, kind), key=rank, default=None)


def may_be_factor(figure: Figure) -> bool:
    """A column of units may follow it, and say kWh of the next figure."""
    return figure.decimals >= 3 and FACTORS[0] <= figure.value <= FACTORS[1] and figure.unit in (None, "factor", "kwh")


def _name(row: Row) -> tuple[str, int, int]:
    """The first cell that has a word in it, up to its first figure."""
    words = [token for token in row.of_kind("word") if len(token.text) > 2]
    if not words:
        return "", 0, 0
    start = words[0].start
    stops = (t.start for t in row.tokens if t.start > start and t.kind in ("number", "date", "group"))
    end = min(next(stops, len(row.text)), f"{row.text}\t".index("\t", start))
    return row.text[start:end].strip(" :-("), start, end


def _kind_and_product(row: Row, kinds: list[str], order: Order) -> tuple[str, Product | None]:
    """A tariff's charge counts kWh or months. One that counts anything else, or is an add-on, is kept as it is."""
    kind = kinds[0] if kinds else "other"
    if kind in ("fuel", "subscription", "distribution_fixed") and row.has("add_on") and not row.of_kind("kwh"):
        kind = "other"
    product = _best_product(row, kind, order)
    if kind != "other" and not (product and product.exact):
        other = _best_product(row, "other", order)
        if other and other.exact and other.figures[0].unit in ("count", "days", "m3"):
            return "other", other
    return kind, product


def charge_in(row: Row, order: Order = USUAL_ORDER) -> Charge | None:
    """Any named row with an amount. One without a `product` is a charge only if the total needs it."""
    name, *place = _name(row)
    if not name or not row.amounts or (row.has("not_charge") and not row.has("may_be_charge")):
        return None
    kinds = labels.kinds_in(row.folded)
    kind, product = _kind_and_product(row, kinds, order)
    has_unit = product is not None and product.figures[0].unit is not None
    if product and not product.exact and not (has_unit or (kinds and product.figures[1].decimals > 2)):
        product = None
    if (row.has("total") or row.is_aside) and not (product and product.exact and (has_unit or kinds)):
        return None
    net = product.figures[2] if product else _lone_net(row)
    sign = -1 if net.value > 0 and row.has("discount") else 1  # its minus may follow, stand apart or be left out
    charge = Charge(row, kind, net.value * sign, product)
    charge.found.put("kind", kind, row.passage.marks(*place))
    charge.found.put("name", name if kind == "other" else None)
    charge.found.put("net", charge.net, row.marks(net))
    if product:
        charge.found.put("quantity", product.quantity, row.marks(product.figures[0]))
        charge.found.put("price", product.price * sign, row.marks(product.figures[1]))
    _read_the_rest(charge, list(product.figures) if product else [net])
    return charge


def _lone_net(row: Row) -> Figure:
    if row.sums:
        return max(row.sums, key=lambda found: abs(found[0].value))[0]
    amounts = [f for f in row.amounts if not (f.first < f.last and row.tokens[f.first].text == "23")]
    *before, last = row.widest(amounts)
    taxed = (
        net for net in before for rate in VAT_RATES if rounding.grosz(net.value * (100 + rate) / 100) == last.value
    )
    return next(taxed, last)


def _read_the_rest(charge: Charge, taken: list[Figure]) -> None:
    row, found = charge.row, charge.found

    def free() -> list[Figure]:
        return [figure for figure in row.figures if figure.apart_from(*taken)]

    def take(key: str, figure: Figure | None) -> None:
        if figure:
            taken.append(figure)
            found.put(key, figure.value, row.marks(figure))

    dates = row.dates()
    if len(dates) > 1:
        found.put("from", *min(dates))
        found.put("to", *max(dates))
    found.put("group", *group_in(row))
    net = taken[-1]
    taken += next(([vat, gross] for first, vat, gross in row.sums if first == net), [])
    if charge.kind in BY_KWH and charge.product:
        m3, factor = _volume(free(), charge.product.quantity)
        take("m3", m3)
        take("factor", factor)
    rates = [f for f in free() if f.value in VAT_RATES and f.unit in ("percent", None) and not _lettered(row, f)]
    rates = [
        f for f in rates if f.unit or (f.first and not f.decimals and (f.value == 23 or abs(f.first - net.first) < 4))
    ]
    take("vat_rate", min(rates, key=lambda f: (f.unit is None, abs(f.first - net.first)), default=None))
    if "vat_rate" not in found.values and re.search(r"\b(zw|np)\b", row.folded, re.IGNORECASE):
        found.put("vat_rate", Decimal(0))
    if charge.kind in BY_KWH:
        _read_readings(charge, [f for f in free() if f.first and f.value >= 0 and f.unit in (None, "m3")])


def _volume(figures: list[Figure], kwh: Decimal) -> tuple[Figure | None, Figure | None]:
    """The m³ and the factor: those that give the kWh, or else those with their units."""
    factors = [figure for figure in figures if may_be_factor(figure) or figure.unit == "factor"]
    volumes = [figure for figure in figures if figure.unit in ("m3", None) and figure not in factors]
    volumes.sort(key=lambda figure: (figure.unit is None, -figure.first if figure.unit is None else figure.first))
    tried: list[Figure | None] = [*factors] or [None]
    for factor in tried:
        for m3 in volumes if factor else [figure for figure in volumes if figure.unit]:
            low, high = (factor.value, factor.value) if factor else FACTORS
            if m3.apart_from(factor) and m3.value * low - 7 <= kwh <= m3.value * high + 7:
                return m3, factor
    factor = next(iter(factors), None)
    with_unit = [figure for figure in volumes if figure.unit]
    beside = [figure for figure in volumes if factor and figure.last + 1 == factor.first]
    return min(with_unit or beside, key=lambda figure: abs(figure.value * 11 - kwh), default=None), factor


def _lettered(row: Row, figure: Figure) -> bool:
    following = row.tokens[figure.last + 1 : figure.last + 2]
    return bool(following) and following[0].text in ("R", "O", "S", "Z", "K")


def reading_pair(figures: list[Figure], m3: object) -> list[Figure]:
    """The two whose difference is that volume."""
    pairs = (
        [a, b]
        for a in figures
        for b in figures
        if a.apart_from(b) and rounding.whole(b.value) - rounding.whole(a.value) == m3
    )
    return max(pairs, key=lambda pair: (pair[0].first < pair[1].first, pair[0].value), default=[])


def _read_readings(charge: Charge, figures: list[Figure]) -> None:
    row = charge.row
    figures = [figure for figure in figures if figure.decimals in (0, 3) and not may_be_factor(figure)]
    lettered = [figure for figure in figures if _lettered(row, figure)]
    charge.readings = reading_pair(figures, charge.found.values.get("m3")) or row.widest(lettered or figures)[-2:]
    if not lettered and "m3" not in charge.found.values:
        charge.readings = []  # stray numbers, such as footnotes' marks
    charge.tag = next((token.text for token in row.of_kind("word") if re.fullmatch(r"G\d", token.text)), "")
    if len(charge.readings) == 1:
        only = charge.readings[0]
        around = row.tokens[only.first - 1], *row.tokens[only.last + 1 : only.last + 3]
        if around[0].kind == "dash" or "dash" in [token.kind for token in around[1:]]:
            charge.lacks = "first" if around[0].kind == "dash" else "last"
        elif not lettered and "from" not in charge.found.values:
            charge.readings = []
