"""The last change in the price of a home's gas."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import add_months
from gasdesk.household.home import Home
from gasdesk.invoices.learning import proved_lines
from gasdesk.points.projection import Projection


class PriceChange(NamedTuple):
    """A new price of gas."""

    day: date
    percent: Decimal
    """Whole per cent, and below zero for a fall."""


class _Price(NamedTuple):
    start: date
    end: date
    rate: Decimal


def last_price_change(home: Home, next_bill: Projection | None) -> PriceChange | None:
    """Find the latest change in the last twelve months, on the invoices or among the known rates of the next bill."""
    lines = [item for invoice in home.invoices for item in proved_lines(invoice.audit) if item.kind == "fuel"]
    prices = [_Price(item.start, item.end, item.rate) for item in lines]
    for line in next_bill.lines if next_bill else ():
        if line.kind == "fuel" and not line.estimated:
            prices.append(_Price(line.start, line.end, line.rate))
    for old, new in reversed(list(pairwise(sorted(prices)))):
        percent = change_in_percent(old.rate, new.rate)
        is_dated = old.end >= new.start  # With days between the two, we would not know when the price changed.
        if percent and is_dated and new.start > add_months(home.today, -12):
            return PriceChange(new.start, percent)
    return None


def change_in_percent(before: Decimal, after: Decimal) -> Decimal | None:
    """Return the change in whole per cent, or None if there was nothing before."""
    return rounding.whole(100 * (after - before) / before) if before else None
