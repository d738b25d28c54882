"""Use through time, spread over the days between readings: evenly, or by the season."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import Profile, weight

SHORTEST_PERIOD = 28 * DAY


def paired(readings: Sequence[Reading]) -> list[Reading]:
    """A meter read only once has measured nothing yet."""
    counts = Counter(reading.meter for reading in readings)
    return [reading for reading in readings if counts[reading.meter] > 1]


def measured(readings: Sequence[Reading], dial_digits: int | None) -> Usage | None:
    return measure(useful, dial_digits) if (useful := paired(readings)) else None


def _used_by(usage: Usage, day: date, profile: Profile = None) -> Decimal:
    total = Decimal(0)
    for meter in usage.meters:
        days = list(meter.used)
        index = bisect_right(days, day)
        if index == len(days):
            total += meter.m3
        elif index:
            before, after = days[index - 1], days[index]
            step = meter.used[after] - meter.used[before]
            total += meter.used[before] + step * weight(before, day, profile) / weight(before, after, profile)
    return rounding.whole(total)


def used_between(usage: Usage | None, start: date, end: date, profile: Profile = None) -> Decimal | None:
    """m³, or None where the readings do not cover all those days."""
    if usage is None or start < usage.start or end > usage.end:
        return None
    if any(first < end and start < stop for first, stop in usage.unmetered()):
        return None
    return _used_by(usage, end, profile) - _used_by(usage, start, profile)


def comparable_end(days: Sequence[date], wanted: timedelta) -> date | None:
    """The other end of a period to go by, from the first of these days of readings, which may run backwards.

    Readings taken daily or weekly are joined until they reach the `wanted` length. One day is too little.
    """
    if len(days) < 2 or abs(days[-1] - days[0]) <= DAY:
        return None
    enough = SHORTEST_PERIOD if abs(days[1] - days[0]) >= SHORTEST_PERIOD else max(wanted, SHORTEST_PERIOD)
    return next((day for day in days if abs(day - days[0]) >= enough), days[-1])


def used_since(usage: Usage, day: date) -> Decimal:
    return usage.m3 - _used_by(usage, day)


def by_month(usage: Usage, months: Sequence[Month], profile: Profile = None) -> list[Decimal | None]:
    """A month that the readings cover in part shows that part."""
    spans = [(max(month.start, usage.start), min(month.end, usage.end)) for month in months]
    return [
        _used_by(usage, end, profile) - _used_by(usage, start, profile) if start < end else None for start, end in spans
    ]
