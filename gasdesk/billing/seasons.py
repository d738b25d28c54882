"""How much of a year's use falls on a span of days."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache

from gasdesk.base.days import month_parts
from gasdesk.base.problems import NOT_AMONG, excerpt, refusal
from gasdesk.catalog.law import Law

YEAR_DAYS = 365
EVEN, HEATING = "even", "heating"
Profile = Sequence[Decimal] | None
"""Per cent of the year in each month; None weighs all days alike."""


def profile_named(name: str | None, law: Law) -> Profile:
    if not name or name == EVEN:
        return None
    if name not in law.seasonal_profiles:
        raise refusal("seasonal_profile", NOT_AMONG(text=excerpt(name), known=[EVEN, *law.seasonal_profiles]))
    return law.seasonal_profiles[name]


@lru_cache(maxsize=1024)
def weight(start: date, end: date, profile: Profile) -> Decimal:
    """The span in days of average use, of which a year has 365."""
    if profile is None:
        return Decimal((end - start).days)
    percent = sum(profile[month.number - 1] * days / month.days for month, days in month_parts(start, end))
    return percent * YEAR_DAYS / Decimal(100)
