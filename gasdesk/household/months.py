"""A home's use and cost, month by month: from its invoices, and from its readings for days that have none."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.billing.seasons import weight
from gasdesk.household.home import Home
from gasdesk.points.context import PointContext
from gasdesk.points.difference import PastBill
from gasdesk.points.history import History
from gasdesk.points.outlook_use import measured_use
from gasdesk.points.projection import project
from gasdesk.points.season import for_planning
from gasdesk.points.use import used_between
from gasdesk.points.year_on_year import as_bill


class Spent(NamedTuple):
    """The gas and the gross zł of a month or a year."""

    m3: Decimal = Decimal(0)
    gross: Decimal = rounding.ZERO
    days: int = 0
    """How many of its days are known."""
    estimated: bool = False
    """Some of those days have no invoice, so their cost is ours."""

    @staticmethod
    def total(parts: Sequence["Spent"]) -> "Spent":
        """Add them up."""
        return Spent(
            m3=sum((part.m3 for part in parts), Decimal(0)),
            gross=sum((part.gross for part in parts), rounding.ZERO),
            days=sum(part.days for part in parts),
            estimated=any(part.estimated for part in parts),
        )


class Year(NamedTuple):
    """Twelve months in a row."""

    months: list[Month]
    spent: list[Spent]

    @property
    def total(self) -> Spent:
        """Of all its known days."""
        return Spent.total(self.spent)

    @property
    def is_whole(self) -> bool:
        """Are all its days known?"""
        return self.total.days == sum(month.days for month in self.months)

    @property
    def in_part(self) -> list[bool]:
        """For each month, whether only some of its days are known."""
        return [0 < spent.days < month.days for month, spent in zip(self.months, self.spent, strict=True)]


def last_two_years(home: Home) -> tuple[Year, Year] | None:
    """Return the year before and the last twelve months that anything is known of, or None if nothing is."""
    context = for_planning(home.context, home.today)
    history = context.point.history(date.max)
    known_to = [bill.end for bill in home.recent_bills]
    if history.usage:
        known_to.append(context.point.day_opened(history.usage.end))
    if not known_to:
        return None
    last_month = Month.of(max(known_to) - DAY)
    months = [last_month.plus(-back) for back in reversed(range(24))]
    bills = [bill for bill in home.recent_bills if bill.end > months[0].start]
    bills += _days_without_a_bill(home, context, history, bills, months[0].start)
    spent = [Spent.total([_part_in(month, bill, context, history) for bill in bills]) for month in months]
    return Year(months[:12], spent[:12]), Year(months[12:], spent[12:])


def cost_of_read_days(home: Home, context: PointContext, start: date, end: date) -> PastBill | None:
    """Work out what the gas between two readings has cost, or return None if the readings or the terms are lacking."""
    use = measured_use(context, context.point.history(date.max), start, end)
    if use is None:
        return None
    try:
        return as_bill(project(context, use, estimate=True, yearly=home.yearly_m3))
    except Refused:
        return None


def _days_without_a_bill(
    home: Home, context: PointContext, history: History, bills: Sequence[PastBill], since: date
) -> list[PastBill]:
    if history.usage is None:
        return []
    first_read, last_read = (context.point.day_opened(day) for day in (history.usage.start, history.usage.end))
    gap_starts = [max(first_read, since), *(bill.end for bill in bills)]
    gap_ends = [*(bill.start for bill in bills), last_read]
    gaps = [(start, end) for start, end in zip(gap_starts, gap_ends, strict=True) if start < end]
    costs = [cost_of_read_days(home, context, start, end) for start, end in gaps]
    return [cost for cost in costs if cost]


def _part_in(month: Month, bill: PastBill, context: PointContext, history: History) -> Spent:
    """The gas goes by the readings and the season, and the fees by days. A bill's parts add up to it."""
    start, end = max(month.start, bill.start), min(month.end, bill.end)
    if start >= end:
        return Spent()
    m3_before, gross_before = _reached_by(start, bill, context, history)
    m3_after, gross_after = _reached_by(end, bill, context, history)
    return Spent(m3_after - m3_before, gross_after - gross_before, (end - start).days, estimated=bill.worked_out)


def _reached_by(day: date, bill: PastBill, context: PointContext, history: History) -> tuple[Decimal, Decimal]:
    """The m³ and the gross zł of the bill's days before that one."""
    if day == bill.start:
        return Decimal(0), rounding.ZERO
    if day == bill.end:
        return bill.m3, bill.gross
    opened, reached, closed = map(context.point.read_on, (bill.start, day, bill.end))
    so_far, in_all = (used_between(history.usage, opened, stop, context.profile) for stop in (reached, closed))
    if so_far is None or not in_all:
        so_far, in_all = (weight(bill.start, stop, context.profile) for stop in (day, bill.end))
    share_of_days = Decimal((day - bill.start).days) / (bill.end - bill.start).days
    gross = bill.for_gas * so_far / in_all + (bill.gross - bill.for_gas) * share_of_days
    return rounding.share(bill.m3, so_far, in_all), rounding.grosz(gross)
