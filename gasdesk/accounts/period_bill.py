"""The request for the bill between two of a point's readings."""

from datetime import date
from itertools import pairwise

from gasdesk.accounts.history import measured, used_between
from gasdesk.accounts.point_context import PointContext
from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.billing import annual
from gasdesk.billing.request import GroupChange, Request

_ONE_A_BILL = ("gas", "capacity_kwh_h", "prepaid", "excise", "own_rates", "distribution")
"""Terms that a request cannot change half way."""


def _with_group_changes(request: Request, context: PointContext, days: list[date]) -> Request:
    """`days` are the period's first, and those on which new terms begin."""
    terms = {day: context.point.terms_on(day) for day in days}
    places = {day: context.span(day).placement for day in days}
    for before, day in pairwise(days):
        same_group = places[before].group == places[day].group
        distribution_moves = same_group and places[before].operator_group != places[day].operator_group
        if distribution_moves or any(getattr(terms[before], key) != getattr(terms[day], key) for key in _ONE_A_BILL):
            raise refusal(
                "to", Msg("The terms change on {day}. Bill the days before and after it separately.", day=day)
            )
    if len({place.group for place in places.values()}) == 1:
        return request
    moves = tuple(GroupChange(start=day, group=places[day].group.name) for day in days[1:])
    return request.but(group=places[days[0]].group.name, group_changes=moves, operator_group=None)


def request_for(context: PointContext, opening: date, closing: date) -> Request:
    """`opening` and `closing` are the dates of two readings."""
    point = context.point
    point.readings_between(opening, closing)
    start, end, changes = point.day_opened(opening), point.day_opened(closing), point.seller_changes()
    point.contract_on(start)
    if inside := [day for day in changes if start < day < end]:
        raise refusal(
            "to", Msg("The seller changes on {day}. Bill the days before and after it separately.", day=inside[0])
        )
    request = point.terms_on(end - DAY)
    if later := [contract.start for contract in point.contracts if contract.start and start < contract.start < end]:
        request = _with_group_changes(request, context, [start, *later])
    if request.annual_m3 is None and not request.group and not request.gas_use:
        so_far = measured([reading for reading in point.readings if reading.date <= closing], point.details.dial_digits)
        use = so_far and annual.from_readings(so_far, context.tariff(end - DAY).rules, context.profile)
        request = request.but(annual_m3=use.m3 if use else None)
    began = max((day for day in changes if day <= start), default=None)
    return point.with_readings(request, opening, closing).but(
        contract_start=began == start,
        contract_from=began,
        contract_end=end in changes or closing == point.details.ended,
        previous_m3=used_between(point.usage, add_months(opening, -12), add_months(closing, -12)),
    )
