"""Working days in Poland."""

from datetime import date
from functools import lru_cache

from gasdesk.base.days import DAY

SATURDAY = 5


@lru_cache(maxsize=1024)
def working_day_from(day: date) -> date:
    """Return that day, or the next working day if it is a Saturday, a Sunday or a public holiday.

    A day to pay moves so by article 115 of the Civil Code.
    """
    while day.weekday() >= SATURDAY or day in _public_holidays(day.year):
        day += DAY
    return day


@lru_cache
def _public_holidays(year: int) -> frozenset[date]:
    import holidays  # It is slow to load, and few commands need it.

    return frozenset(holidays.country_holidays("PL", years=year))
