"""Which months a period pays for. However the days are cut into bills, a contract pays each month once.

A bill pays for the months whose first day it holds. That leaves only a contract's two ends to settle: its first bill
also pays the month that it starts in (clause 5.5), and the fixed distribution fee of a shared month goes by days. So
two contracts that share a month each pay its subscription.
"""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY, next_month_start
from gasdesk.billing.periods import FIRST_READING_WITHIN
from gasdesk.billing.request import Request
from gasdesk.points.point import Point


class Edges(NamedTuple):
    """The keys of a request that say which months it pays for."""

    contract_start: bool
    contract_end: bool
    month_paid: bool
    """An earlier bill has charged the whole month that this one opens in, and the contract ends within that month."""
    fixed_fee_paid: bool
    """The fixed distribution fee of the opening month was charged elsewhere, for all its days."""

    @staticmethod
    def of(request: Request) -> "Edges":
        """Pick these keys out of a request."""
        return Edges(request.contract_start, request.contract_end, request.month_paid, request.fixed_fee_paid)


def first_day_to_bill(point: Point) -> date | None:
    """Return the day on which billing elsewhere ended, or else that of the first reading under a contract."""
    billed_to = point.details.billed_to
    if billed_to:
        return _day_after_billing_elsewhere(point, billed_to)
    if not point.readings:
        return None
    first_day = point.day_opened(point.readings[0].date)
    if point.terms_rows:
        first_row = point.terms_rows[0]
        return max(first_day, first_row.since, first_row.first_day or date.min)
    return first_day


def _day_after_billing_elsewhere(point: Point, billed_to: date) -> date:
    """A table may give the last day billed in place of the reading's date. The next morning's reading closes it."""
    next_day = billed_to + DAY
    if not point.meters.is_read(billed_to) and point.meters.is_read(next_day):
        return next_day
    return point.day_opened(billed_to)


def edges(point: Point, start: date, end: date) -> Edges:
    """Work out the edges of the bill for those days."""
    is_first = _opens_contract(point, start)
    is_last = end == point.contract_on(end - DAY).end
    fixed_fee_paid = _fixed_fee_paid_elsewhere(point, start)
    ends_in_a_charged_month = is_last and end < next_month_start(start)
    return Edges(
        contract_start=is_first,
        contract_end=is_last,
        month_paid=ends_in_a_charged_month and not is_first and not fixed_fee_paid,
        fixed_fee_paid=fixed_fee_paid,
    )


def _opens_contract(point: Point, start: date) -> bool:
    """A contract's first bill opens on its first day, or on the point's very first reading if that came soon after."""
    first_day = point.contract_on(start).first_day
    if first_day is None:
        return False
    if first_day == start:
        return True
    if point.details.billed_to or start - first_day > FIRST_READING_WITHIN:
        return False
    return point.meters.read_days[:1] == [point.read_on(start)]


def _fixed_fee_paid_elsewhere(point: Point, start: date) -> bool:
    """The last bill made elsewhere charged its month whole. Usually the contract's last bill here gives the rest back.

    But if that contract ended on the very day that billing here began, it has no bill here, and the month stays paid.
    """
    if not point.details.billed_to:
        return False
    opening = _day_after_billing_elsewhere(point, point.details.billed_to)
    if not opening <= start < next_month_start(opening):
        return False
    last_day_elsewhere = opening - DAY
    return point.has_terms_on(last_day_elsewhere) and point.contract_on(last_day_elsewhere).end == opening
