"""How far a cost ahead may be off, for the doubt in the use and in the rates together.

The shares are assumed. They were chosen so that the range holds the truth in four cases of five for two heated houses,
as docs/performance.md shows.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.billing.ahead import one_more_m3
from gasdesk.billing.seasons import HEATING
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import trust_in_readings
from gasdesk.points.history import History
from gasdesk.points.outlook_use import forecast_use
from gasdesk.points.projection import Projection
from gasdesk.points.season import with_profile

FROM_YEAR_TO_YEAR = Decimal("0.18")
"""One year's use against the last one's."""
WITHOUT_READINGS = Decimal("0.19")
"""This is added where no readings are known, and less of it as they cover more of a year."""
FROM_MONTH_TO_MONTH = Decimal("0.11")
"""The weather moves gas between a period and the rest of its year."""


class Range(NamedTuple):
    """Gross zł."""

    low: Decimal
    high: Decimal


class Doubt(NamedTuple):
    """All that tells how sure one customer's forecasts are."""

    context: PointContext
    history: History
    read_to: date
    """The days before this one are measured, so their use is in no doubt."""
    yearly_m3: Decimal
    maybe_heated: bool
    """The use is taken as even only for want of knowing better."""

    def range_of(self, cost: Projection) -> Range:
        """Return the range around a cost. The use and the rates err independently, so their doubts add in squares."""
        less_m3, more_m3 = self._doubt_in_m3(max(cost.start, self.read_to), cost.end)
        price_of_m3 = one_more_m3(cost.lines, cost.bills[0].factor.value)
        low = cost.gross - _together(less_m3 * price_of_m3, cost.margin)
        high = cost.gross + _together(more_m3 * price_of_m3, cost.margin)
        return Range(rounding.grosz(max(low, Decimal(0))), rounding.grosz(high))

    def _doubt_in_m3(self, start: date, end: date) -> tuple[Decimal, Decimal]:
        """By how many m³ the use of those days may be less than is expected, and by how many more."""
        if start >= end:
            return Decimal(0), Decimal(0)
        expected = forecast_use(self.context, self.history, start, end).dial(end)
        trust = trust_in_readings(self.context, self.history, date.max)
        of_the_year = expected * (FROM_YEAR_TO_YEAR + WITHOUT_READINGS * (1 - trust))
        rest_of_year = max(self.yearly_m3 - expected, Decimal(0))
        of_the_weather = FROM_MONTH_TO_MONTH * (expected * rest_of_year).sqrt()
        if trust == 1:  # The forecast is last year's same days, so it has that year's weather in it too.
            of_the_weather = _together(of_the_weather, of_the_weather)
        less = more = _together(of_the_year, of_the_weather)
        if self.maybe_heated:
            if_heated = forecast_use(with_profile(self.context, HEATING), self.history, start, end).dial(end)
            less, more = max(less, expected - if_heated), max(more, if_heated - expected)
        return min(less, expected), more


def _together(one: Decimal, other: Decimal) -> Decimal:
    return (one * one + other * other).sqrt()
