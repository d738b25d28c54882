"""The request that a point's contract and readings give for some days. It looks at no saved bill."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeVar

from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.billing.request import DatedRate, GroupChange, Reading, Request
from gasdesk.billing.terms import Terms
from gasdesk.points.context import PointContext
from gasdesk.points.contracts import TermsRow
from gasdesk.points.months import edges
from gasdesk.points.point import Point
from gasdesk.points.use import used_between

_ONE_FOR_A_BILL = (
    "gas",
    "capacity_kwh_h",
    "prepaid",
    "excise",
    "own_rates",
    "distribution",
    "factor",
    "calorific_area",
)
"""The terms that a request cannot change half way."""
_HOLDER_OF_RATE = {
    "price": "own_rates",
    "subscription": "own_rates",
    "variable": "distribution",
    "fixed": "distribution",
    "capacity_rate": "distribution",
}
"""The rates that a contract can give itself, each with the term that holds it."""
AnyTerms = TypeVar("AnyTerms", bound=Terms)


class Cut(NamedTuple):
    """A day inside a period on which one request must end and another begin."""

    day: date
    why: Msg


# Where a period is cut


def cuts(context: PointContext, start: date, end: date, *, at_rates: bool = True) -> list[Cut]:
    """List the cuts inside a period, in date order.

    A new bill also ends where the contract's own rates change. A saved one is not cut there: its lines are split.
    """
    point = context.point
    reasons: dict[date, Msg] = {}
    for old_row, new_row in pairwise(point.terms_rows):
        if start < new_row.since < end:
            reason = _why_rows_differ(old_row, new_row, at_rates=at_rates)
            if reason:
                reasons[new_row.since] = reason
    for tenancy in point.tenancies:
        if start < tenancy.end < end:
            reasons[tenancy.end] = Msg("The contract ends on {day}.", day=point.read_on(tenancy.end))
    return [Cut(day, reasons[day]) for day in sorted(reasons)]


def _why_rows_differ(old_row: TermsRow, new_row: TermsRow, *, at_rates: bool) -> Msg | None:
    if new_row.first_day != old_row.first_day:
        if new_row.given_first_day:
            return Msg("A new contract begins on {day}.", day=new_row.start)
        return Msg("The seller changes on {day}.", day=new_row.start)
    ignored_rates = () if at_rates else _HOLDER_OF_RATE
    old_terms = _without_rates(old_row.terms, ignored_rates)
    new_terms = _without_rates(new_row.terms, ignored_rates)
    if any(getattr(old_terms, key) != getattr(new_terms, key) for key in _ONE_FOR_A_BILL):
        return Msg("The terms change on {day}.", day=new_row.start)
    return None


def check_period(context: PointContext, opening: date, closing: date) -> None:
    """Refuse two readings that cannot be the ends of one new bill."""
    point = context.point
    point.meters.between(opening, closing)
    start, end = point.day_opened(opening), point.day_opened(closing)
    customers_end = point.tenancy_on(start).end
    if start >= customers_end:
        text = Msg("The contract ended on {day}. Hand the point over to bill later days.")
        raise refusal("from", text(day=point.read_on(customers_end)))
    inside = cuts(context, start, end)
    if inside:
        raise refusal("to", Msg("{why} A bill must end there, on a reading.", why=inside[0].why))


# Rates and groups that change inside a period


def _row_starts(point: Point, start: date, end: date) -> list[date]:
    """The period's first day, and each later day in it on which a row of terms starts."""
    return [start, *(row.since for row in point.terms_rows if start < row.since < end)]


def _rate(terms: Terms, component: str) -> Decimal | None:
    holder = getattr(terms, _HOLDER_OF_RATE[component])
    return getattr(holder, component, None)


def _without_rates(terms: AnyTerms, components: Iterable[str]) -> AnyTerms:
    for component in components:
        holder_name = _HOLDER_OF_RATE[component]
        holder = getattr(terms, holder_name)
        if holder is not None:
            terms = terms.but(**{holder_name: holder.but(**{component: None})})
    own = terms.own_rates
    return terms.but(own_rates=None) if own and own.price is None and own.subscription is None else terms


def _with_dated_rates(request: Request, point: Point, start: date, end: date) -> Request:
    """Give each day the contract's own rates of that day, where they change inside the period."""
    stretches = list(pairwise([*_row_starts(point, start, end), end]))
    if len(stretches) == 1:
        return request
    for component in _HOLDER_OF_RATE:
        values = [_rate(point.row_on(first).terms, component) for first, _ in stretches]
        if len(set(values)) == 1:
            continue
        dated_rates = [
            DatedRate(component=component, value=value, start=first, last=stop - DAY)
            for (first, stop), value in zip(stretches, values, strict=True)
            if value is not None
        ]
        if None in values:  # The days without an own rate must fall back on the tariff's.
            request = _without_rates(request, [component])
        request = request.but(dated_rates=(*request.dated_rates, *dated_rates))
    return request


def goes_by_readings(terms: Terms) -> bool:
    """Tell whether the terms leave the tariff group to the readings."""
    return terms.annual_m3 is None and not terms.group and not terms.gas_use


def _with_groups(request: Request, context: PointContext, start: date, end: date) -> Request:
    """Give each day its group, where the contract leaves that to the readings or changes it inside the period."""
    days = set(_row_starts(context.point, start, end))
    if goes_by_readings(request):
        request = request.but(annual_m3=context.yearly_use(end - DAY))
        year_start = context.year_start(end - DAY)
        if year_start and start < year_start < end:
            days.add(year_start)
    if len(days) == 1:
        return request

    changes = []
    for day in sorted(days):
        placement = context.span(day).placement
        changes.append(GroupChange(start=day, group=placement.group.name, operator_group=placement.operator_group))
    sellers_groups = {change.group for change in changes}
    operators_groups = {change.operator_group for change in changes if request.distribution}
    if len(sellers_groups) == 1 and len(operators_groups) <= 1:
        return request
    first, *later = changes
    return request.but(group=first.group, operator_group=first.operator_group, group_changes=tuple(later))


# Requests


def terms_between(context: PointContext, start: date, end: date) -> Request:
    """Return all of the request for those days but its readings. A point without a contract gives no terms."""
    point = context.point
    if point.terms_rows:
        point.row_on(start)  # This refuses days before the first terms.
        request = _with_groups(point.terms_on(end - DAY), context, start, end)
        request = _with_dated_rates(request, point, start, end)
    else:
        request = point.request_on(start, Terms())
    return request.but(**edges(point, start, end)._asdict(), contract_from=point.contract_on(start).first_day)


def with_readings(point: Point, request: Request, readings: Sequence[Reading]) -> Request:
    """Put a period's readings into its request, saying what their dates mean."""
    in_the_evening = [point.day_opened(reading.date) != reading.date for reading in readings]
    if all(in_the_evening):
        return request.but(readings=tuple(readings), dates_are="day_ends")
    if any(in_the_evening):  # A request has one meaning for all its dates, so the evenings become next mornings.
        readings = [reading.but(date=point.day_opened(reading.date)) for reading in readings]
    return request.but(readings=tuple(readings), dates_are="readings")


def _use_a_year_before(context: PointContext, start: date, opening: date, closing: date) -> Decimal | None:
    first, last = add_months(opening, -12), add_months(closing, -12)
    usage = context.point.history(start).usage_covering(first, last)
    return used_between(usage, first, last, context.profile)


def whole_request(context: PointContext, start: date, end: date) -> Request:
    """Return the request for those days, by the terms of the last of them, whether or not the period has cuts."""
    point = context.point
    opening, closing = point.read_on(start), point.read_on(end)
    request = terms_between(context, start, end)
    request = with_readings(point, request, point.meters.between(opening, closing))
    return request.but(previous_m3=_use_a_year_before(context, start, opening, closing))


def request_for(context: PointContext, opening: date, closing: date) -> Request:
    """Return the request for a new bill between the readings of those two dates."""
    point = context.point
    check_period(context, opening, closing)
    start, end = point.day_opened(opening), point.day_opened(closing)
    point.row_on(start)  # This refuses a point without a contract.
    return whole_request(context, start, end)
