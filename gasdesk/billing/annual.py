"""The yearly volume that decides the group."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import add_months
from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import HEATING, YEAR_DAYS, Profile, profile_named, weight
from gasdesk.catalog.law import Law
from gasdesk.catalog.schema import Rules

HEATED_ABOVE_M3 = 1200
"""Where the groups W-3 begin."""


class Annual(NamedTuple):
    m3: Decimal
    method: str
    """`declared`, `guess`, `typical`, or from readings: `year`, `closest`, `supply` or `seasonal`."""
    start: date | None = None
    end: date | None = None
    used: Decimal | None = None
    days: Decimal | None = None

    @property
    def estimated(self) -> bool:
        return self.method in ("guess", "typical")


def declared(request: Request, law: Law, gas: str, factor: Decimal | None) -> Annual | None:
    """What the user says, or else the assumed use for what they burn gas for."""
    if request.annual_m3 is not None:
        return Annual(request.annual_m3, "guess" if request.estimated_annual else "declared")
    if request.annual_kwh is not None and factor:
        return Annual(rounding.whole(request.annual_kwh / factor), "declared")
    if request.gas_use and (per_m3 := law.gases[gas].typical_factor or factor):
        return Annual(rounding.whole(law.typical_kwh[request.gas_use] / per_m3), "typical")
    return None


def from_readings(usage: Usage, rules: Rules, profile: Profile) -> Annual | None:
    """The last reading qualifies. It is set against the operator's own readings where they reach back far enough."""
    end, year_ago = usage.end, add_months(usage.end, -12)
    if usage.days >= rules.annual_gap_days:
        for known in (usage.known(["operator"]), usage.known()):
            old_enough = [day for day in known if (end - day).days >= max(rules.annual_gap_days, 1)]
            if old_enough:
                start = min(old_enough, key=lambda day: abs(day - year_ago))
                used, days = usage.m3 - known[start], Decimal((end - start).days)
                read = usage.read_on(start), usage.read_on(end)
                if start == year_ago:
                    return Annual(used, "year", *read, used, days)
                return Annual(rounding.share(used, YEAR_DAYS, days), "closest", *read, used, days)
    if usage.days > rules.annual_supply_days:
        days = weight(usage.start, end, profile)
        method = "seasonal" if profile else "supply"
        read = usage.read_on(usage.start), usage.read_on(end)
        return Annual(rounding.share(usage.m3, YEAR_DAYS, days), method, *read, usage.m3, days)
    return None


def yearly_volume(request: Request, law: Law, usage: Usage, rules: Rules, factor: Decimal | None) -> Annual | None:
    """For a bill, the declared use comes before the readings."""
    profile = profile_named(request.seasonal_profile, law)
    return declared(request, law, request.gas or "E", factor) or from_readings(usage, rules, profile)


def heats(yearly_m3: Decimal) -> bool:
    """Tell whether so much gas in a year is taken to heat a home."""
    return yearly_m3 > HEATED_ABOVE_M3


def guessed(usage: Usage, law: Law) -> Annual:
    """A short period's use scaled to a year, by the season if it is heating."""
    spread_evenly = rounding.share(usage.m3, YEAR_DAYS, usage.days)
    days = weight(usage.start, usage.end, law.seasonal_profiles[HEATING] if heats(spread_evenly) else None)
    return Annual(rounding.share(usage.m3, YEAR_DAYS, days), "guess")
