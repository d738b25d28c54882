"""Use through time, spread over the days between readings: evenly, or by the season."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.billing.metering import Meter, Usage, measure
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import Profile, weight

SHORTEST_PERIOD = 28 * DAY


def paired(readings: Sequence[Reading]) -> list[Reading]:
    """Leave out each meter that was read only once, since it has measured nothing yet."""
    counts = Counter(reading.meter for reading in readings)
    return [reading for reading in readings if counts[reading.meter] > 1]


def measured(readings: Sequence[Reading], dial_digits: int | None) -> Usage | None:
    """What the readings have measured, or None if no meter was read twice."""
    useful = paired(readings)
    if not useful:
        return None
    return measure(useful, dial_digits)


def used_between(usage: Usage | None, start: date, end: date, profile: Profile = None) -> Decimal | None:
    """The m³ used from `start` to `end`, or None where the readings do not cover all those days."""
    if usage is None or start < usage.start or end > usage.end:
        return None
    if any(gap_start < end and start < gap_end for gap_start, gap_end in usage.unmetered()):
        return None
    return _used_by(usage, end, profile) - _used_by(usage, start, profile)


def used_since(usage: Usage, day: date) -> Decimal:
    """The m³ used from that day to the last reading."""
    return usage.m3 - _used_by(usage, day)


def by_month(usage: Usage, months: Sequence[Month], profile: Profile = None) -> list[Decimal | None]:
    """The m³ of each month, or None for one outside the readings. A month that they cover in part shows that part."""
    volumes: list[Decimal | None] = []
    for month in months:
        start = max(month.start, usage.start)
        end = min(month.end, usage.end)
        if start < end:
            volumes.append(_used_by(usage, end, profile) - _used_by(usage, start, profile))
        else:
            volumes.append(None)
    return volumes


def comparable_end(days: Sequence[date], wanted: timedelta) -> date | None:
    """The other end of a period to go by, from the first of these days of readings, which may run backwards.

    Readings taken daily or weekly are joined until they reach the `wanted` length. One day is too little.
    """
    if len(days) < 2 or abs(days[-1] - days[0]) <= DAY:
        return None
    if abs(days[1] - days[0]) >= SHORTEST_PERIOD:
        return days[1]
    long_enough = max(wanted, SHORTEST_PERIOD)
    for day in days:
        if abs(day - days[0]) >= long_enough:
            return day
    return days[-1]


def _used_by(usage: Usage, day: date, profile: Profile = None) -> Decimal:
    """The whole m³ that all the meters had measured as that day began."""
    total = Decimal(0)
    for meter in usage.meters:
        total += _meter_used_by(meter, day, profile)
    return rounding.whole(total)


def _meter_used_by(meter: Meter, day: date, profile: Profile) -> Decimal:
    """The m³ that one meter had measured as that day began. Between two readings, the day has its share."""
    read_days = list(meter.used)
    readings_so_far = bisect_right(read_days, day)
    if readings_so_far == 0:
        return Decimal(0)
    if readings_so_far == len(read_days):
        return meter.m3
    before = read_days[readings_so_far - 1]
    after = read_days[readings_so_far]
    step = meter.used[after] - meter.used[before]
    return meter.used[before] + step * weight(before, day, profile) / weight(before, after, profile)
