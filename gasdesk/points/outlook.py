"""A household's look ahead from its readings and bills: the next bill, twelve months, and the year before."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months, months_between
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.ahead import Use, one_more_m3
from gasdesk.billing.explain import period
from gasdesk.points.context import PointContext
from gasdesk.points.cycles import readings_a_year
from gasdesk.points.difference import Difference, PastBill
from gasdesk.points.history import History
from gasdesk.points.instalments import WEEKLY
from gasdesk.points.outlook_use import forecast_use, forecast_working, read_then_forecast
from gasdesk.points.point import Point
from gasdesk.points.projection import Projection, project
from gasdesk.points.ranges import Doubt, Range
from gasdesk.points.season import for_planning, is_even_by_default, may_be_heated
from gasdesk.points.year_on_year import year_on_year

MONTHS = 12
ISSUED_WITHIN = 31 * DAY
"""A bill whose period ended longer ago is no longer the next one."""
NEAR_DAYS = 31


class Outlook(NamedTuple):
    """The costs ahead."""

    context: PointContext
    """It has the seasonal profile that they were worked out with."""
    use: Use
    """The year's. Every comparison and offer is priced on it."""
    next_bill: Projection
    next_bill_range: Range
    year: Projection
    year_range: Range
    instalment: Decimal | None
    """What the customer pays each month."""
    difference: Difference | None
    working: list[Text]
    warnings: list[Text]

    @property
    def per_month(self) -> Decimal:
        """The even monthly instalment that would pay for the year."""
        return rounding.grosz(self.year.gross / MONTHS)

    @property
    def left(self) -> Decimal | None:
        """What is left of twelve instalments once the year is paid. Below zero, they do not cover it."""
        if self.instalment is None:
            return None
        return self.instalment * MONTHS - self.year.gross

    @property
    def one_more_m3(self) -> Decimal:
        """What one more m³ would add to the year, with VAT."""
        return one_more_m3(self.year.lines, self.year.bills[0].factor.value)

    @property
    def per_m3(self) -> Decimal | None:
        """What a m³ costs with its share of the monthly fees, or None if no gas is used."""
        if not self.year.m3:
            return None
        return rounding.grosz(self.year.gross / self.year.m3)


class _BillLength(NamedTuple):
    months: int
    reason: Text


def outlook(
    context: PointContext, past: Sequence[PastBill], today: date, instalment: Decimal | None, *, estimate: bool
) -> Outlook:
    """Look ahead for the present customer, from where her last bill ended, or else from her last reading.

    `past` is in date order, and `instalment` is what she pays a month, if that is known.
    """
    point = context.point
    if point.details.ended and point.details.ended <= today:
        raise refusal("contract", Msg("The contract ends on {day}.", day=point.details.ended))
    customer_since = point.tenancies[-1].start
    history = point.history(customer_since)
    her_bills = [bill for bill in past if bill.start >= customer_since]
    read_to = point.day_opened(history.readings[-1].date) if history.readings else today

    unbilled_from = _first_unbilled_day(point, her_bills, read_to)
    present_day = max(today, unbilled_from)
    maybe_heated = may_be_heated(context, present_day)
    is_season_unknown = is_even_by_default(context, present_day)
    context = for_planning(context, present_day)
    length = _bill_length(context, history, her_bills, unbilled_from)
    start = _next_bills_start(unbilled_from, length.months, today)
    # A supplier plans from the last bill on. A household plans from today, as it could also change its seller then.
    year_start = max(start, today, read_to) if point.is_home else start

    def use_from(first_day: date) -> Use:
        return read_then_forecast(context, history, first_day, add_months(first_day, MONTHS), read_to)

    use = use_from(year_start)
    year = project(context, use, estimate=estimate)
    next_use = use_from(start)._replace(end=add_months(start, length.months))
    next_bill = project(context, next_use, estimate=estimate, yearly=year.m3)
    doubt = Doubt(context, history, read_to, year.m3, maybe_heated)
    comparison = year_on_year(context, history, her_bills)
    if comparison and is_season_unknown and not _was_measured(comparison.difference.before, history):
        comparison = None  # A winter would be set against the mean of a whole year.

    warnings = list(year.warnings())
    if start > unbilled_from:
        text = Msg("The days {days} are left out, as billed by now. Add newer invoices or readings.")
        warnings.append(text(days=period(unbilled_from, start)))
    if comparison and comparison.rates_estimated:
        warnings.append(Msg("The comparison with a year before rests on estimated rates."))
    return Outlook(
        context=context,
        use=use,
        next_bill=next_bill,
        next_bill_range=doubt.range_of(next_bill),
        year=year,
        year_range=doubt.range_of(year),
        instalment=instalment,
        difference=comparison.difference if comparison else None,
        working=[*_working_of_use(context, history, use.start, use.end, read_to), length.reason, *year.remarks],
        warnings=warnings,
    )


def _was_measured(bill: PastBill, history: History) -> bool:
    """Tell whether it is a real bill, or the meter was read near both its ends."""
    read_on = [reading.date for reading in history.readings]
    is_read_near = (any(abs((day - end).days) <= NEAR_DAYS for day in read_on) for end in (bill.start, bill.end))
    return not bill.worked_out or all(is_read_near)


def monthly_instalment(paid: Sequence[tuple[date, Decimal]]) -> Decimal | None:
    """What a customer pays a month, from the days and amounts of her instalments in date order.

    It goes by the last one and the time since the one before, so it is None without two on different days.
    """
    if len(paid) < 2:
        return None
    previous_day, _previous_amount = paid[-2]
    last_day, amount = paid[-1]
    if previous_day == last_day:
        return None
    months = _whole_months(previous_day, last_day)
    if months == 0:
        return rounding.grosz(amount * WEEKLY / MONTHS)
    return rounding.grosz(amount / months)


def _whole_months(start: date, end: date) -> int:
    """The months from one day to another, to the nearest whole one."""
    return int(rounding.whole(rounding.months(months_between(start, end))))


def _first_unbilled_day(point: Point, bills: Sequence[PastBill], read_to: date) -> date:
    """Where billing ended, here or elsewhere, or else the last reading. It is never before her contract began."""
    billed_until = [bill.end for bill in bills]
    if point.details.billed_to:
        billed_until.append(point.day_opened(point.details.billed_to))
    first_day = max(billed_until, default=read_to)
    if point.terms_rows and point.terms_rows[0].start:
        first_day = max(first_day, point.terms_rows[0].start)
    return max(first_day, point.tenancies[-1].start)


def _bill_length(context: PointContext, history: History, bills: Sequence[PastBill], start: date) -> _BillLength:
    """The next bill is as long as the last one, or else as the group's readings are apart."""
    if bills:
        months = _whole_months(bills[-1].start, bills[-1].end)
        return _BillLength(min(max(months, 1), MONTHS), Msg("The next bill is taken to be as long as the last."))
    year = project(context, forecast_use(context, history, start, add_months(start, MONTHS)), estimate=True)
    readings = readings_a_year(context, year.bills[0].spans[0].placement)
    reason = Msg("The next bill's length comes from the group's readings a year: {count}.", count=readings)
    return _BillLength(max(MONTHS // readings, 1), reason)


def _next_bills_start(unbilled_from: date, months_a_bill: int, today: date) -> date:
    """Skip the periods whose bills must have been issued by today, though none is stored."""
    months_skipped = 0
    while add_months(unbilled_from, months_skipped + months_a_bill) + ISSUED_WITHIN < today:
        months_skipped += months_a_bill
    return add_months(unbilled_from, months_skipped)


def _working_of_use(context: PointContext, history: History, start: date, end: date, read_to: date) -> list[Text]:
    """Say up to which day the year's use is read, and how the days after it are forecast."""
    forecast_from = min(max(start, read_to), end - DAY)
    working: list[Text] = []
    if forecast_from > start:
        working.append(Msg("The use up to {day} is as read.", day=context.point.read_on(forecast_from)))
    working.extend(forecast_working(context, history, forecast_from, end))
    return working
