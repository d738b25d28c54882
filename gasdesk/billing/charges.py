"""Each charge as quantity × rate (clauses 5.3 and 5.5)."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from gasdesk.base import rounding
from gasdesk.base.days import gas_hours, months_between
from gasdesk.billing.energy import Consumption
from gasdesk.billing.lines import Line
from gasdesk.billing.rate_periods import RatePeriod
from gasdesk.catalog.schema import BY_MONTH, BY_VOLUME

ONE = Decimal(1)
_KIND = attrgetter("kind")


def priced(period: RatePeriod, quantity: Decimal, m3: Decimal | None = None) -> Line:
    rate = period.rates[0]
    in_grosze = rate.component in BY_VOLUME or rate.component == "capacity_rate"
    net = rounding.grosz(quantity * rate.value / 100 if in_grosze else quantity * rate.value)
    return Line(period.kind, period.start, period.end, quantity, period.rates, period.vat, net, m3, period.name)


def price(periods: Iterable[RatePeriod], consumption: Consumption, capacity: Decimal | None) -> list[Line]:
    """The periods of one kind of charge come together, in date order."""
    lines = []
    for _, of_a_kind in groupby(periods, _KIND):
        alike = list(of_a_kind)
        if alike[0].rates[0].component in BY_VOLUME:
            lines += [priced(p, kwh, m3) for p, (m3, kwh) in zip(alike, consumption.parts(alike), strict=True)]
        else:
            lines += [priced(period, _quantity(period, capacity)) for period in alike]
    return lines


def _quantity(period: RatePeriod, capacity: Decimal | None) -> Decimal:
    component = period.rates[0].component
    if component in BY_MONTH:
        return rounding.months(months_between(period.start, period.end))
    if component == "capacity_rate" and capacity:
        return capacity * gas_hours(period.start, period.end)
    return ONE
