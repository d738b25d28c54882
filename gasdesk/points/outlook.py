"""A household's look ahead from its readings and bills: the next bill, twelve months, and the year before."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months, months_between
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.ahead import Use, one_more_m3
from gasdesk.billing.explain import period
from gasdesk.points.context import PointContext
from gasdesk.points.difference import Difference, PastBill, difference, year_before
from gasdesk.points.forecast import WEEKLY, expected_use, use_ahead
from gasdesk.points.point import Point
from gasdesk.points.projection import Projection, project
from gasdesk.points.use import SHORTEST_PERIOD, comparable_end, used_between

MONTHS = 12
ISSUED_WITHIN = 31 * DAY
"""A bill whose period ended longer ago is no longer the next one."""


class Outlook(NamedTuple):
    start: date
    next_end: date
    end: date
    next_bill: Projection
    year: Projection
    instalment: Decimal | None
    """Paid each month."""
    difference: Difference | None
    working: list[Text]
    warnings: list[Text]

    @property
    def per_month(self) -> Decimal:
        return rounding.grosz(self.year.gross / MONTHS)

    @property
    def left(self) -> Decimal | None:
        """Of twelve instalments once the year is paid. Below zero they do not cover it."""
        return None if self.instalment is None else self.instalment * MONTHS - self.year.gross

    @property
    def one_more_m3(self) -> Decimal:
        return one_more_m3(self.year.lines, self.year.bills[0].factor.value)

    @property
    def per_m3(self) -> Decimal | None:
        return rounding.grosz(self.year.gross / self.year.m3) if self.year.m3 else None


def _measured(context: PointContext, start: date, end: date) -> Use | None:
    """Between those days, where the readings cover them."""
    point = context.point

    def dial(day: date) -> Decimal | None:
        return used_between(point.usage, point.read_on(start), point.read_on(day), context.profile)

    return None if dial(end) is None else Use(start, end, lambda day: dial(day) or Decimal(0))


def _forecast(context: PointContext, start: date, end: date) -> tuple[Use, list[Text]]:
    """Forecasts go by the dates of readings, which may close the day before."""
    read_on = context.point.read_on
    first = read_on(start)
    last = min(read_on(end), add_months(first, MONTHS))
    dial = use_ahead(context, first, last).dial
    return Use(start, end, lambda day: dial(min(read_on(day), last))), expected_use(context, first, last).working


def _use(context: PointContext, start: date, end: date, read_to: date) -> Use:
    """As read for as long as there are readings, and then as forecast."""
    known = _measured(context, start, min(read_to, end)) if read_to > start else None
    if known is None:
        return _forecast(context, start, end)[0]
    if known.end == end:
        return known
    rest = _forecast(context, known.end, end)[0]
    return Use(start, end, lambda day: known.dial(min(day, known.end)) + rest.dial(max(day, known.end)))


def _bill_months(context: PointContext, start: date, past: Sequence[PastBill]) -> tuple[int, Text]:
    if past:
        months = int(rounding.whole(rounding.months(months_between(past[-1].start, past[-1].end))))
        return min(max(months, 1), MONTHS), Msg("The next bill is taken to be as long as the last.")
    year = project(context, _forecast(context, start, add_months(start, MONTHS))[0], estimate=True)
    placement = year.bills[0].spans[0].placement
    theirs = (group.readings for group in context.catalog.operator_groups if group.name == placement.operator_group)
    a_year = MONTHS if placement.group.self_readings else placement.group.readings or next(theirs, None) or MONTHS
    text = Msg("The next bill's length comes from the group's readings a year: {count}.", count=a_year)
    return max(MONTHS // a_year, 1), text


def _first_day(context: PointContext, past: Sequence[PastBill], read_to: date) -> date:
    point = context.point
    billed = [point.day_opened(day) for day in [point.details.billed_to] if day] + [bill.end for bill in past]
    start = max(billed, default=read_to)
    return max(start, point.tenancies[-1].start, (point.terms_rows and point.terms_rows[0].start) or start)


def _monthly_instalment(point: Point) -> Decimal | None:
    """From the last stored instalment, and the time since the one before."""
    paid = [p.payment for p in point.payments if p.tenant == len(point.handovers) and p.payment.kind == "instalment"]
    if len(paid) < 2 or paid[-2].date == paid[-1].date:
        return None
    months = rounding.whole(rounding.months(months_between(paid[-2].date, paid[-1].date)))
    return rounding.grosz(paid[-1].amount / months if months else paid[-1].amount * WEEKLY / MONTHS)


def _from_readings(context: PointContext, warnings: list[Text]) -> Difference | None:
    """The last measured period against the same days a year before, each at its own rates."""
    point, usage = context.point, context.point.usage
    days = [point.day_opened(day) for day in reversed(usage.known())] if usage else []
    if not (start := comparable_end(days, SHORTEST_PERIOD)) or add_months(days[0], -MONTHS) > start + SHORTEST_PERIOD:
        return None
    bills, estimated = [], False
    for first, stop in ((start, days[0]), (add_months(start, -MONTHS), add_months(days[0], -MONTHS))):
        if first < point.tenancies[-1].start or (use := _measured(context, first, stop)) is None:
            return None
        cost = project(context, use, estimate=True)
        bills.append(PastBill(first, stop, cost.lines, cost.gross, worked_out=True))
        estimated = estimated or bool(cost.margin)
    warnings += [Msg("The comparison with a year before rests on estimated rates.")] * estimated
    return difference(*bills)


def outlook(
    context: PointContext, past: Sequence[PastBill], today: date, instalment: Decimal | None, *, estimate: bool
) -> Outlook:
    """From where the last bill ended, or else from the last reading. `past` is in date order."""
    point, tenancy = context.point, context.point.tenancies[-1]
    if point.details.ended and point.details.ended <= today:
        raise refusal("contract", Msg("The contract ends on {day}.", day=point.details.ended))
    past = [bill for bill in past if bill.start >= tenancy.start]
    read_to = point.day_opened(point.readings[-1].date) if point.readings else today
    first = _first_day(context, past, read_to)
    months, length = _bill_months(context, first, past)
    passed = next(ahead for ahead in count(0, months) if add_months(first, ahead + months) + ISSUED_WITHIN >= today)
    start = add_months(first, passed)
    next_end, end = add_months(start, months), add_months(start, MONTHS)
    use = _use(context, start, end, read_to)
    year = project(context, use, estimate=estimate)
    next_bill = project(context, use._replace(end=next_end), estimate=estimate, yearly=year.m3)
    warnings = list(year.warnings())
    if passed:
        text = Msg("The days {days} are left out, as billed by now. Add newer invoices or readings.")
        warnings.append(text(days=period(first, start)))
    if instalment is None:
        instalment = _monthly_instalment(point)
    found = difference(past[-1], before) if past and (before := year_before(past[-1], past)) else None
    with suppress(Refused):
        found = found or _from_readings(context, warnings)
    known_to = min(max(start, read_to), end - DAY)
    read = Msg("The use up to {day} is as read.", day=point.read_on(known_to)) if known_to > start else ""
    working = [read, *_forecast(context, known_to, end)[1], length, *year.remarks]
    return Outlook(start, next_end, end, next_bill, year, instalment, found, working, warnings)
