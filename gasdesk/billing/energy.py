"""m³ into kWh, for the whole period and for its parts between changes of rate (clauses 4.6 and 5.3)."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.billing.metering import Usage
from gasdesk.billing.rate_periods import RatePeriod
from gasdesk.billing.request import Request
from gasdesk.catalog.schema import BY_VOLUME


def to_kwh(m3: Decimal, factor: Decimal) -> Decimal:
    return rounding.whole(m3 * factor)


class Consumption(NamedTuple):
    metered: dict[date, Decimal]
    """m³ used by the period's ends, and by each change of rate or group on whose day the meter was read."""
    m3: Decimal
    factor: Decimal
    kwh: Decimal

    def readings_around(self, day: date) -> tuple[date, date]:
        return max(read for read in self.metered if read < day), min(read for read in self.metered if read > day)

    def used_by(self, day: date) -> Decimal:
        """m³ up to a day: as read, or in proportion to days between the readings around it."""
        metered = self.metered
        if day in metered:
            return metered[day]
        before, after = self.readings_around(day)
        between = metered[after] - metered[before]
        return metered[before] + rounding.share(between, (day - before).days, (after - before).days)

    def part(self, period: RatePeriod, among: Sequence[RatePeriod]) -> tuple[Decimal, Decimal]:
        """A line's m³ and kWh. Of one charge's lines, the last with any gas takes what is left of the whole kWh."""
        before, by_its_end = self.used_by(period.start), self.used_by(period.end)
        m3 = by_its_end - before
        if m3 == self.m3:
            return m3, self.kwh
        if not m3 or by_its_end < self.m3:
            return m3, to_kwh(m3, self.factor)
        earlier = (other for other in among if other.kind == period.kind and other.start < period.start)
        return m3, self.kwh - sum(self.part(other, among)[1] for other in earlier)


def convert(request: Request, usage: Usage, factor: Decimal, rates: Sequence[RatePeriod]) -> Consumption:
    metered = {usage.start: Decimal(0)}
    if len(request.readings) > 2:
        changes = {period.start for period in rates if period.rates[0].component in BY_VOLUME}
        for day in sorted(changes | {change.start for change in request.group_changes}):
            if usage.start < day < usage.end and (used := usage.used_by(day)) is not None:
                metered[day] = used
    metered[usage.end] = usage.m3
    return Consumption(metered, usage.m3, factor, to_kwh(usage.m3, factor))
