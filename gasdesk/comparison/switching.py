"""What a change of seller needs to be worth it: the price to beat, the best day, and when it has paid off."""

from collections.abc import Iterator
from datetime import date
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
    after_waiting: Decimal | None
    """Without a monthly fee, once the exit fee has lapsed. None unless it does so within the year."""


def price_to_beat(comparison: Comparison) -> PriceToBeat | None:
    offer = comparison.advised
    if not (offer and comparison.year and comparison.kwh):
        return None
    room = comparison.cost(offer) - offer.parts[2] - comparison.exit_fee
    free, paying = (rounding.places_down((room - MONTHS * fee) / comparison.kwh, 4) for fee in (0, USUAL_FEE))
    with_fee = paying if paying > 0 and not offer.span.placement.connection.prepaid else None
    lapses = comparison.request.contract_until
    after_waiting = None
    if comparison.exit_fee and offer is comparison.current and lapses and lapses < add_months(comparison.start, MONTHS):
        after_waiting = rounding.places_down((room + comparison.exit_fee) / comparison.kwh, 4)
    return PriceToBeat(offer, free, with_fee, after_waiting) if free > 0 else None


class Switch(NamedTuple):
    """The best day to change to a seller, and what the compared days then save."""

    day: date
    saving: Decimal


def best_switch(comparison: Comparison, offer: Offer) -> Switch | None:
    """Choose between paying the exit fee now and waiting until it lapses. None if the seller is no cheaper."""
    current = comparison.current
    if current is None or offer.totals.gross >= current.totals.gross:
        return None
    saving = current.totals.gross - offer.totals.gross
    at_once = Switch(comparison.start, saving - comparison.exit_fee)
    free_from = comparison.request.contract_until
    if not (comparison.exit_fee and free_from and current.year and offer.year):
        return at_once
    if free_from >= current.year.end:
        later = Switch(free_from, rounding.ZERO)
    else:
        staying, moved = (year.priced_until(free_from).totals.gross for year in (current.year, offer.year))
        later = Switch(free_from, saving - (staying - moved))
    return later if later.saving > at_once.saving else at_once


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
