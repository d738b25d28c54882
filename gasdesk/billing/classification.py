"""The group for the next contract year, the last reading being the qualifying one."""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.annual import Annual
from gasdesk.billing.metering import measure
from gasdesk.billing.periods import Span
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import profile_named
from gasdesk.catalog.model import Catalog


class Classification(NamedTuple):
    annual: Annual | None
    span: Span
    """The contract year that the group holds for."""


def contract_year(qualifying: date) -> tuple[date, date]:
    """Twelve months from the 1st after the qualifying reading."""
    month = Month.of(qualifying)
    return month.plus(1).start, month.plus(13).start


def classify(request: Request, catalog: Catalog, day: date) -> Classification:
    """Readings come before the declared use. A stated group gives only the gas and the billing choice to keep.

    `day` counts only where there is no reading.
    """
    usage = measure(request.readings, request.dial_digits) if len(request.readings) > 1 else None
    day = usage.end if usage else request.readings[0].date if request.readings else day
    tariff = periods.tariff_near(periods.chosen(request, catalog), day)
    link = groups.connection(request, catalog, tariff, request.group)
    profile = profile_named(request.seasonal_profile, catalog.law)
    found = annual.from_readings(usage, tariff.rules, profile) if usage else None
    found = found or annual.declared(request, catalog.law, link.gas, request.factor)
    present = groups.place(request, catalog, tariff, request.group, found and found.m3, request.factor)
    moved = present.by_volume
    if moved:
        present = groups.place(request.but(operator_group=None), catalog, tariff, moved.name, None, request.factor)
    return Classification(
        found, Span(*contract_year(day), tariff, present._replace(stated=found is None and present.stated))
    )
