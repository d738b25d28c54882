"""The request for the bill between two of a point's readings. Any way of cutting the days charges each month once."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeVar

from gasdesk.base.days import DAY, add_months, next_month_start
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.periods import FIRST_READING_WITHIN
from gasdesk.billing.request import DatedRate, GroupChange, Request
from gasdesk.billing.terms import OwnRates, Terms
from gasdesk.points.context import PointContext
from gasdesk.points.use import used_between

_ONE_A_BILL = (
    *("gas", "capacity_kwh_h", "prepaid", "excise", "own_rates", "distribution"),
    *("factor", "calorific_area"),
)
"""Terms that a request cannot change half way."""
_RATES = dict.fromkeys(("price", "subscription"), "own_rates") | dict.fromkeys(
    ("variable", "fixed", "capacity_rate"), "distribution"
)
T = TypeVar("T", bound=Terms)


class Edges(NamedTuple):
    """The keys of a request that say which months it pays for."""

    contract_start: bool
    contract_end: bool
    month_paid: bool

    @staticmethod
    def of(request: Request) -> "Edges":
        return Edges(request.contract_start, request.contract_end, request.month_paid)


def _rate(terms: Terms, component: str) -> Decimal | None:
    return getattr(getattr(terms, _RATES[component]), component, None)


def _without(terms: T, components: Iterable[str]) -> T:
    for component in components:
        if (holder := getattr(terms, _RATES[component])) is not None:
            terms = terms.but(**{_RATES[component]: holder.but(**{component: None})})
    return terms.but(own_rates=None) if terms.own_rates == OwnRates() else terms


def _with_dated_rates(request: Request, context: PointContext, start: date, end: date) -> Request:
    """The contract's own rates on each day, where they change in the period."""
    point = context.point
    days = [start, *(c.start for c in point.terms_rows if c.start and start < c.start < end), end]
    for component in _RATES if len(days) > 2 else ():
        values = [_rate(point.row_on(day).terms, component) for day in days[:-1]]
        if len(set(values)) > 1:
            parts = zip(pairwise(days), values, strict=True)
            dated = [
                DatedRate(component=component, value=v, start=a, last=b - DAY) for (a, b), v in parts if v is not None
            ]
            request = _without(request, [component] * (None in values)).but(dated_rates=(*request.dated_rates, *dated))
    return request


def cuts(context: PointContext, start: date, end: date, *, at_rates: bool = True) -> list[tuple[date, Msg]]:
    """The days inside a period on which a bill must end, each with the reason.

    A new bill ends where the contract's own rates change. A saved one keeps its days, and its lines are split.
    """
    point, found = context.point, {}
    for old, new in pairwise(point.terms_rows):
        if new.start and start < new.start < end:
            before, after = (_without(contract.terms, () if at_rates else _RATES) for contract in (old, new))
            if context.company(old.terms) != context.company(new.terms):
                found[new.start] = Msg("The seller changes on {day}.", day=new.start)
            elif new.start in context.beginnings or any(
                getattr(before, key) != getattr(after, key) for key in _ONE_A_BILL
            ):
                found[new.start] = Msg("The terms change on {day}.", day=new.start)
    for tenancy in point.tenancies:
        if start < tenancy.end < end:
            found[tenancy.end] = Msg("The contract ends on {day}.", day=point.read_on(tenancy.end))
    return sorted(found.items(), key=lambda cut: cut[0])


def _began(context: PointContext, start: date) -> date | None:
    return max((day for day in context.beginnings if day <= start), default=None)


def edges(context: PointContext, start: date, end: date) -> Edges:
    point, began = context.point, _began(context, start)
    read_late = (
        began is not None
        and start - began <= FIRST_READING_WITHIN
        and not point.details.billed_to
        and point.meters.read_days[:1] == [point.read_on(start)]
    )
    last = end in context.beginnings or end == point.tenancy_on(start).end
    if began and (began == start or read_late):
        return Edges(True, last, context.beginnings[began] and began.day > 1)
    return Edges(False, last, last and end < next_month_start(start))


def goes_by_readings(terms: Terms) -> bool:
    return terms.annual_m3 is None and not terms.group and not terms.gas_use


def _with_groups(request: Request, context: PointContext, start: date, end: date) -> Request:
    """The group of each day, where the contract leaves it to the readings or changes it in the period."""
    days = {start, *(c.start for c in context.point.terms_rows if c.start and start < c.start < end)}
    if goes_by_readings(request):
        request = request.but(annual_m3=context.yearly_use(end - DAY))
        if (year := context.year_start(end - DAY)) and start < year < end:
            days.add(year)
    if len(days) == 1:
        return request
    places = [(day, context.span(day).placement) for day in sorted(days)]
    if len({(place.group, request.distribution and place.operator_group) for _, place in places}) == 1:
        return request
    first, *moves = (
        GroupChange(start=day, group=place.group.name, operator_group=place.operator_group) for day, place in places
    )
    return request.but(group=first.group, operator_group=first.operator_group, group_changes=tuple(moves))


def terms_between(context: PointContext, start: date, end: date) -> Request:
    """All of a request for those days but its readings: by the terms of the last day, or by none."""
    point = context.point
    if point.terms_rows:
        point.row_on(start)
        request = _with_dated_rates(_with_groups(point.terms_on(end - DAY), context, start, end), context, start, end)
    else:
        request = point.request_on(start, Terms())
    return request.but(**edges(context, start, end)._asdict(), contract_from=_began(context, start))


def uncut_request(context: PointContext, opening: date, closing: date) -> Request:
    """`opening` and `closing` are the dates of two readings."""
    point = context.point
    start, end = point.day_opened(opening), point.day_opened(closing)
    year_ago = add_months(opening, -12), add_months(closing, -12)
    theirs = point.day_opened(year_ago[0]) >= point.tenancy_on(start).start
    return point.with_readings(terms_between(context, start, end), opening, closing).but(
        previous_m3=used_between(point.usage, *year_ago, context.profile) if theirs else None
    )


def check_period(context: PointContext, opening: date, closing: date) -> None:
    point = context.point
    point.meters.between(opening, closing)
    start, end = point.day_opened(opening), point.day_opened(closing)
    if start >= (ended := point.tenancy_on(start).end):
        text = Msg("The contract ended on {day}. Hand the point over to bill later days.", day=point.read_on(ended))
        raise refusal("from", text)
    for _, why in cuts(context, start, end)[:1]:
        raise Refused(Problem("to", Msg("{why} A bill must end there, on a reading.", why=why)))


def request_for(context: PointContext, opening: date, closing: date) -> Request:
    check_period(context, opening, closing)
    context.point.row_on(context.point.day_opened(opening))
    return uncut_request(context, opening, closing)
