"""What a change of seller needs to be worth it: the price to beat, and the month in which it has paid off."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, add_months
from gasdesk.base.problems import Refused
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.year import MONTHS, Year

USUAL_FEE = Decimal(10)
"""Gross zł a month."""
YEARS = 2


class PriceToBeat(NamedTuple):
    """Gross zł/kWh for the gas alone, below which a new offer is cheaper over a year, the exit fee included."""

    offer: Offer
    without_fee: Decimal
    with_fee: Decimal | None
    """With the usual monthly fee. None where that fee alone is too much, or the meter pays none."""


def price_to_beat(comparison: Comparison) -> PriceToBeat | None:
    offer = comparison.advised
    if not (offer and comparison.year and comparison.kwh):
        return None
    room = comparison.cost(offer) - offer.parts[2] - comparison.exit_fee
    free, paying = (rounding.places_down((room - MONTHS * fee) / comparison.kwh, 4) for fee in (0, USUAL_FEE))
    with_fee = paying if paying > 0 and not offer.span.placement.connection.prepaid else None
    return PriceToBeat(offer, free, with_fee) if free > 0 else None


class Payback(NamedTuple):
    months: int
    month: Month


def _paid_so_far(year: Year) -> Iterator[Decimal]:
    """By the end of each month."""
    earlier = Decimal(0)
    for index in range(YEARS):
        for months in range(1, MONTHS + 1):
            yield (paid := earlier + year.priced(index, months).bill.totals.gross)
        earlier = paid


def payback(comparison: Comparison, offer: Offer) -> Payback | None:
    """The first month by whose end the savings have covered the exit fee. None if that is not within two years."""
    current, fee = comparison.current, comparison.exit_fee
    if not (fee and current and current.year and offer.year) or offer is current:
        return None
    try:
        for months, (staying, moved) in enumerate(
            zip(_paid_so_far(current.year), _paid_so_far(offer.year), strict=True), 1
        ):
            if staying - moved >= fee:
                return Payback(months, Month.of(add_months(comparison.start, months) - DAY))
    except Refused:  # a second year with no rates
        return None
    return None
