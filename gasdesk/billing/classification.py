"""Qualification: the group on each day of a bill, and the group for the next contract year."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.problems import Refused
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.annual import Annual
from gasdesk.billing.metering import measure
from gasdesk.billing.periods import Cover, Span
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import profile_named
from gasdesk.catalog.model import Catalog


class Classification(NamedTuple):
    annual: Annual | None
    span: Span
    """The contract year that the group holds for."""


def qualify(
    request: Request, catalog: Catalog, tariffs: list[Cover], use: Annual | None, factor: Decimal | None
) -> list[Span]:
    """A bill's days, cut wherever the tariff or the group changes."""
    volume, spans = use.m3 if use else None, []
    for start, end, tariff in periods.cut_at_group_changes(request, tariffs) if request.group_changes else tariffs:
        terms, stated = periods.with_operator_group_on(request, start), periods.group_on(request, start)
        spans.append(Span(start, end, tariff, groups.place(terms, catalog, tariff, stated, volume, factor)))
    return spans


def needs_volume(request: Request, catalog: Catalog, tariffs: list[Cover], factor: Decimal | None) -> bool:
    """Does a group that the bill needs depend on the yearly use?"""
    try:
        spans = qualify(request, catalog, tariffs, None, factor)
    except Refused:
        return True
    network = request.distribution
    by_operator = (network and network.variable is None) or any(span.tariff.by_operator_group for span in spans)
    return bool(by_operator) and any(span.placement.operator_group is None for span in spans)


def contract_year(qualifying: date, *, large: bool = False) -> tuple[date, date]:
    """Twelve months from the 1st after the qualifying reading; above 110 kWh/h, from the next 1 October (2.18)."""
    first = Month(qualifying.year + (qualifying.month >= 10), 10) if large else Month.of(qualifying).plus(1)
    return first.start, first.plus(12).start


def classify(request: Request, catalog: Catalog, day: date) -> Classification:
    """Readings come before the declared use. A stated group gives only the gas and the billing choice to keep.

    `day` counts only where there is no reading.
    """
    usage = measure(request.readings, request.dial_digits, request.dates_are) if len(request.readings) > 1 else None
    day = usage.read_on(usage.end) if usage else request.readings[0].date if request.readings else day
    tariff = periods.tariff_near(periods.chosen(request, catalog), day)
    link = groups.connection(request, catalog, tariff, request.group)
    profile = profile_named(request.seasonal_profile, catalog.law)
    found = annual.from_readings(usage, tariff.rules, profile) if usage else None
    found = found or annual.declared(request, catalog.law, link.gas, request.factor)
    present = groups.place(request, catalog, tariff, request.group, found and found.m3, request.factor)
    if found and not (link.large or link.prepaid):
        free = groups.unstated(request, catalog, tariff)
        with suppress(Refused):  # thresholds in kWh need the factor
            present = groups.place(free, catalog, tariff, None, found.m3, request.factor)
    year = contract_year(day, large=link.large)
    return Classification(found, Span(*year, tariff, present._replace(stated=found is None and present.stated)))
