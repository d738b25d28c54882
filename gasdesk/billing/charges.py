"""Each charge as quantity × rate (clauses 5.3 and 5.5)."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import gas_hours, months_between
from gasdesk.billing.energy import Consumption
from gasdesk.billing.lines import Line
from gasdesk.billing.rate_periods import RatePeriod
from gasdesk.catalog.schema import BY_MONTH, BY_VOLUME

ONE = Decimal(1)


def priced(period: RatePeriod, quantity: Decimal, m3: Decimal | None = None) -> Line:
    rate = period.rates[0]
    in_grosze = rate.component in BY_VOLUME or rate.component == "capacity_rate"
    net = rounding.grosz(quantity * rate.value / 100 if in_grosze else quantity * rate.value)
    return Line(period.kind, period.start, period.end, quantity, period.rates, period.vat, net, m3, period.name)


def price(periods: Sequence[RatePeriod], consumption: Consumption, capacity: Decimal | None) -> list[Line]:
    lines = []
    for period in periods:
        if period.rates[0].component in BY_VOLUME:
            m3, kwh = consumption.part(period, periods)
            lines.append(priced(period, kwh, m3))
        else:
            lines.append(priced(period, _quantity(period, capacity)))
    return lines


def _quantity(period: RatePeriod, capacity: Decimal | None) -> Decimal:
    component = period.rates[0].component
    if component in BY_MONTH:
        months = rounding.months(months_between(period.start, period.end))
        return -months if period.given_back else months
    if component == "capacity_rate" and capacity:
        return capacity * gas_hours(period.start, period.end)
    return ONE
