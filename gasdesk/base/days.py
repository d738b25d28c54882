"""Calendar arithmetic. A span of days includes its start and leaves out its end."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY = timedelta(days=1)
GAS_DAY_START = time(6)


class Month(NamedTuple):
    year: int
    number: int

    @staticmethod
    def of(day: date) -> "Month":
        return Month(day.year, day.month)

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    @property
    def start(self) -> date:
        return date(self.year, self.number, 1)

    @property
    def end(self) -> date:
        return self.plus(1).start

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    def iso(self) -> str:
        return f"{self.year:04}-{self.number:02}"


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last day if it is shorter."""
    month = Month.of(day).plus(months)
    return date(month.year, month.number, day.day if day.day <= 28 else min(day.day, month.days))


@lru_cache(maxsize=4096)
def next_month_start(day: date) -> date:
    """The first 1st of a month on or after `day`."""
    if day.day == 1:
        return day
    return date(day.year + 1, 1, 1) if day.month == 12 else date(day.year, day.month + 1, 1)


def months_between(start: date, end: date) -> Fraction | int:
    """Exactly how many months the span holds, a part of a month counting by its days."""
    count = (end.year - start.year) * 12 + end.month - start.month
    if start.day == end.day == 1:
        return count
    return count + Fraction(end.day - 1, Month.of(end).days) - Fraction(start.day - 1, Month.of(start).days)


def month_parts(start: date, end: date) -> Iterator[tuple[Month, int]]:
    """Each month that the span touches, with the days it has in it."""
    month = Month.of(start)
    while start < end:
        stop = min(month.end, end)
        yield month, (stop - start).days
        start, month = stop, month.plus(1)


def days_from(day: date, start: date, end: date) -> int:
    """How far the day is from the span."""
    return max((start - day).days, (day - end).days + 1, 0)


def warsaw() -> ZoneInfo:
    return ZoneInfo("Europe/Warsaw")


def gas_hours(start: date, end: date) -> int:
    """Hours from 06:00 to 06:00 in Warsaw, so with the changes of the clocks."""
    opening, closing = (datetime.combine(day, GAS_DAY_START, warsaw()).timestamp() for day in (start, end))
    return int(closing - opening) // 3600
