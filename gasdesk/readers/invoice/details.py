"""What a charge's row says beside its money: its days, its group, its rate of VAT, its m³ and its readings."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.invoices.printed import FACTORS
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.header import Header
from gasdesk.readers.invoice.products import Product, may_be_factor
from gasdesk.readers.invoice.row import VAT_RATES, Days, Row
from gasdesk.readers.invoice.tokens import Figure, widest

KWH_SLACK = 7
"""A line's kWh may be off its m³ by this much, as the last of several takes what rounding has left."""
NEAR_THE_AMOUNT = 4
"""A bare 8 or 0 is a rate of VAT only within so many tokens of the amount."""
_READING_LETTERS = ("R", "O", "S", "Z", "K")


class Details(NamedTuple):
    """Each is None or empty where the row does not give it."""

    days: Days | None
    group: Marked[str] | None
    vat_rate: Marked[Decimal] | None
    m3: Marked[Decimal] | None
    factor: Marked[Decimal] | None
    readings: list[Figure]
    """The opening and the closing one, or only one of them."""


def details_in(row: Row, amount: Figure, product: Product | None, header: Header, *, by_kwh: bool) -> Details:
    """Read the figures that the money has left, the surest first."""
    taken: list[Figure | None] = [*_figures_of_money(row, amount, product)]

    def free() -> list[Figure]:
        return [figure for figure in row.figures if figure.apart_from(*taken)]

    m3, factor = _volume(free(), product.units) if by_kwh and product else (None, None)
    taken += [m3, factor]
    vat_rate = _vat_rate(row, free(), amount, header)
    taken.append(vat_rate)
    days = _days_in(row)
    return Details(
        days=days,
        group=row.group(),
        vat_rate=row.marked(vat_rate) if vat_rate else Marked(Decimal(0)) if row.has("exempt") else None,
        m3=row.marked(m3) if m3 else None,
        factor=row.marked(factor) if factor else None,
        readings=_readings(row, free(), _m3_of(m3, factor, product), is_dated=bool(days)) if by_kwh else [],
    )


def _figures_of_money(row: Row, amount: Figure, product: Product | None) -> Iterator[Figure]:
    """Give the quantity, the price and the amount, and that amount's VAT and gross."""
    yield from (amount, product.quantity, product.price) if product else (amount,)
    yield from next((found for found in row.sums if not amount.apart_from(*found)), ())
    for pair in row.net_and_gross:
        if amount in pair:
            yield from pair


def _days_in(row: Row) -> Days | None:
    dates = sorted(row.dates(), key=lambda day: day.value)
    return (dates[0], dates[-1]) if len(dates) > 1 else None


def _volume(figures: Sequence[Figure], kwh: Decimal) -> tuple[Figure | None, Figure | None]:
    """The m³ and the factor: those that give the kWh, or else those that their units or places show."""
    factors = [figure for figure in figures if may_be_factor(figure) or figure.unit == "factor"]
    with_unit = [figure for figure in figures if figure.unit == "m3"]
    bare = [figure for figure in reversed(figures) if figure.unit is None and figure not in factors]
    for factor in factors:
        if m3 := _m3_that_gives(kwh, factor, [*with_unit, *bare]):
            return m3, factor
    first_factor = next(iter(factors), None)
    return _nearest_m3(with_unit or _m3_before(first_factor, bare, kwh), kwh), first_factor


def _m3_that_gives(kwh: Decimal, factor: Figure, figures: Sequence[Figure]) -> Figure | None:
    for m3 in figures:
        if m3.apart_from(factor) and abs(abs(m3.value) * factor.value - abs(kwh)) <= KWH_SLACK:
            return m3
    return None


def _m3_before(factor: Figure | None, figures: Sequence[Figure], kwh: Decimal) -> list[Figure]:
    """List the figures that stand right before the factor, and that some factor would turn into those kWh."""
    before_it = [figure for figure in figures if factor and figure.last + 1 == factor.first]
    return [figure for figure in before_it if FACTORS[0] * figure.value <= kwh <= FACTORS[1] * figure.value]


def _nearest_m3(figures: Sequence[Figure], kwh: Decimal) -> Figure | None:
    typical_factor = (FACTORS[0] + FACTORS[1]) / 2
    return min(figures, key=lambda m3: abs(m3.value * typical_factor - kwh), default=None)


def _vat_rate(row: Row, figures: Sequence[Figure], amount: Figure, header: Header) -> Figure | None:
    """A rate with its per cent sign, or else a bare 23. Another needs its column or, with no header, to be near."""

    def distance(figure: Figure) -> int:
        return abs(figure.first - amount.first)

    def signs(figure: Figure) -> list[bool]:
        """The strongest comes first."""
        is_bare = figure.unit != "m3" and figure.first > 0 and figure.decimals in (0, 2)
        return [
            figure.unit == "percent",
            is_bare and figure.value == VAT_RATES[0],
            is_bare and header.has_rate and figure.value != 0,
            is_bare and distance(figure) < NEAR_THE_AMOUNT and (header.has_rate or not header.is_printed),
        ]

    rates = [figure for figure in figures if figure.value in VAT_RATES and not _has_a_letter(row, figure)]
    if header.has_discount:
        rates = [figure for figure in rates if figure.value]
    likely = [figure for figure in rates if any(signs(figure))]
    return min(likely, key=lambda figure: (signs(figure).index(True), distance(figure)), default=None)


def _has_a_letter(row: Row, figure: Figure) -> bool:
    """PGNiG prints a letter after each reading, as in `10213 R`."""
    following = row.token_after(figure)
    return following is not None and following.text in _READING_LETTERS


def may_be_dial(figure: Figure) -> bool:
    """Tell whether a meter could show it: whole m³, which may be printed with zeros after the comma, or litres too."""
    has_fitting_decimals = figure.decimals == 3 or figure.value == figure.value.to_integral_value()
    return has_fitting_decimals and figure.unit in (None, "m3") and 0 <= figure.value < 10**9


def reading_pair(figures: Sequence[Figure], m3: Decimal | None) -> list[Figure]:
    """Return the opening and the closing reading whose difference is that volume, or nothing."""
    pairs = (
        [opening, closing]
        for opening in figures
        for closing in figures
        if opening.apart_from(closing) and rounding.whole(closing.value) - rounding.whole(opening.value) == m3
    )
    return max(pairs, key=lambda pair: (pair[0].value, pair[0].first < pair[1].first), default=[])


def _m3_of(m3: Figure | None, factor: Figure | None, product: Product | None) -> Decimal | None:
    if m3 is None and factor and factor.value and product:
        return rounding.whole(product.units / factor.value)
    return m3.value if m3 else None


def _readings(row: Row, figures: Sequence[Figure], m3: Decimal | None, *, is_dated: bool) -> list[Figure]:
    """Two that give the m³, or else the last that have letters. Stray numbers, such as footnotes' marks, are none."""
    dials = [figure for figure in figures if figure.first > 0 and may_be_dial(figure) and not may_be_factor(figure)]
    if not any(figure.value for figure in dials):  # These are the amounts of a line for no gas.
        return []
    lettered = [figure for figure in dials if _has_a_letter(row, figure)]
    if pair := reading_pair(dials, m3):
        return pair
    if m3 is None or lettered:
        return widest(lettered)[-2:]
    readings = widest(dials)[-2:]
    is_stray = len(readings) == 1 and not is_dated and not missing_end(row, readings[0])
    return [] if is_stray else readings


def missing_end(row: Row, only_reading: Figure) -> str | None:
    """Say which reading a dash stands for, `opening` or `closing`, in a row that has only one."""
    before = row.token_before(only_reading)
    if before and before.kind == "dash":
        return "opening"
    following = row.tokens[only_reading.last + 1 : only_reading.last + 3]
    return "closing" if any(token.kind == "dash" for token in following) else None
