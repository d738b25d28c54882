"""The months in which a point is billed. Each is the month in which a period ends, not that of the bill's issue."""

from datetime import date

from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.billing.groups import Placement
from gasdesk.points.context import PointContext
from gasdesk.points.point import Point

MONTHS = 12


def is_billing_month(point: Point, month: Month) -> bool:
    """A point with no months of its own is billed in every one."""
    return month.number in point.details.billing_months or not point.details.billing_months


def next_billing_month(point: Point, after: Month) -> Month:
    """Return the first of the point's billing months that follows that month."""
    return next(month for month in map(after.plus, range(1, MONTHS + 1)) if is_billing_month(point, month))


def previous_billing_month(point: Point, before: Month) -> Month:
    """Return the last of the point's billing months that precedes that month."""
    return next(month for month in map(before.plus, range(-1, -MONTHS - 1, -1)) if is_billing_month(point, month))


def contract_ends(point: Point) -> list[date]:
    """List the days after the last day of each contract: a customer has left, or has a new seller."""
    ends = {tenancy.end for tenancy in point.tenancies if tenancy.end != date.max}
    moved_in = {tenancy.start for tenancy in point.tenancies}
    new_sellers = {row.first_day for row in point.terms_rows[1:] if row.first_day} - moved_in
    return sorted(ends | new_sellers)


def is_prepaid(context: PointContext, month: Month) -> bool:
    """A prepaid point is never due. One whose terms cannot be read counts as ordinary, so that a run names it."""
    try:
        return context.connection(month.end - DAY).prepaid
    except Refused:
        return False


def readings_a_year(context: PointContext, placement: Placement) -> int:
    """The seller's group says how many, or else the operator's. Where neither does, there is one a month."""
    if placement.group.self_readings:
        return MONTHS
    if placement.group.readings:
        return placement.group.readings
    for group in context.catalog.operator_groups:
        if group.name == placement.operator_group:
            return group.readings or MONTHS
    return MONTHS


def months_for(readings: int, one_of_them: int) -> tuple[int, ...]:
    """Spread that many readings evenly over the year, so that one falls in the given month. Monthly is no months."""
    if readings >= MONTHS:
        return ()
    return tuple(sorted((one_of_them - 1 + step * MONTHS // readings) % MONTHS + 1 for step in range(readings)))
