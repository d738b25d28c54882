"""The present customer's use for an outlook: as read for as long as there are readings, and then as forecast.

Every day here is a day of use. Readings and forecasts go by the dates of readings, which may close the day before.
"""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import add_months
from gasdesk.base.words import Text
from gasdesk.billing.ahead import Use
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import expected_use, use_ahead
from gasdesk.points.history import History
from gasdesk.points.use import used_between


class _ReadingDates(NamedTuple):
    opening: date
    closing: date


def measured_use(context: PointContext, history: History, start: date, end: date) -> Use | None:
    """The use between those days, or None if her readings do not cover them all."""
    read_on = context.point.read_on

    def used_by(day: date) -> Decimal | None:
        return used_between(history.usage, read_on(start), read_on(day), context.profile)

    def dial(day: date) -> Decimal:
        return used_by(day) or Decimal(0)

    if used_by(end) is None:
        return None
    return Use(start, end, dial)


def forecast_use(context: PointContext, history: History, start: date, end: date) -> Use:
    """The use to expect between those days."""
    dates = _reading_dates(context, start, end)
    expected = use_ahead(context, history, dates.opening, dates.closing)

    def dial(day: date) -> Decimal:
        return expected.dial(min(context.point.read_on(day), dates.closing))

    return Use(start, end, dial)


def forecast_working(context: PointContext, history: History, start: date, end: date) -> list[Text]:
    """Say how `forecast_use` comes to its volume for those days."""
    dates = _reading_dates(context, start, end)
    return expected_use(context, history, dates.opening, dates.closing).working


def read_then_forecast(context: PointContext, history: History, start: date, end: date, read_to: date) -> Use:
    """The use between those days: as measured up to the day `read_to`, and as forecast after it."""
    if read_to <= start:
        return forecast_use(context, history, start, end)
    measured = measured_use(context, history, start, min(read_to, end))
    if measured is None:
        return forecast_use(context, history, start, end)
    if measured.end == end:
        return measured
    expected = forecast_use(context, history, read_to, end)

    def dial(day: date) -> Decimal:
        return measured.dial(min(day, read_to)) + expected.dial(max(day, read_to))

    return Use(start, end, dial)


def _reading_dates(context: PointContext, start: date, end: date) -> _ReadingDates:
    """The dates of the readings around those days, at most the 12 months apart that a forecast can cover."""
    opening = context.point.read_on(start)
    closing = min(context.point.read_on(end), add_months(opening, 12))
    return _ReadingDates(opening, closing)
