"""The move to a group above 110 kWh/h, after a small connection draws more in two months running."""

from decimal import Decimal

from gasdesk.base.days import DAY, Month, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.billing import groups
from gasdesk.billing.bill import group_name
from gasdesk.points.context import PointContext
from gasdesk.points.group_terms import moved_terms
from gasdesk.points.worked_answer import Answer


def overrun(
    context: PointContext, month: Month, first_peak: Decimal, second_peak: Decimal, declared: Decimal | None
) -> Answer:
    """Answer whether the point moves, given the highest hourly draw in `month` and in the next.

    `declared` is the capacity that the customer asks for. Without it, the new group's least is taken.
    """
    span = context.span(month.start)
    connection = span.placement.connection
    if not span.tariff.has_clause("capacity_overrun") or connection.large or connection.prepaid:
        raise refusal("month", Msg("{tariff} has no such rule for this point.", tariff=span.tariff.title))

    start = month.plus(2).start
    limit = context.catalog.law.small_capacity
    peaks = {"first": first_peak, "second": second_peak, "most": limit}
    if min(first_peak, second_peak) <= limit:
        text = Msg("{first} and {second} kWh/h: {most} was not exceeded in both months, so the group stays.", **peaks)
        working = [context.cite(text, "capacity_overrun", start)]
        return Answer(Msg("Tariff group"), group_name(span), {"group": group_name(span), "moved": False}, working)

    capacity = max(declared or 0, limit + 1)
    until = add_months(start, 12) - DAY
    large_groups = groups.tiers(span.tariff.groups, connection._replace(large=True), None, False)
    group = large_groups[0].name
    text = Msg(
        "{first} and {second} kWh/h exceed {most} in two months running. From {start} until at least {until} "
        "the point is in {group}, at {capacity} kWh/h."
    )
    text = text(start=start, until=until, group=group, capacity=capacity, **peaks)
    working = [context.cite(text, "capacity_overrun", start)]
    figures = {"group": group, "moved": True, "from": start, "until": until, "capacity_kwh_h": int(capacity)}
    moved = moved_terms(context, start, {"group": group, "capacity_kwh_h": capacity})
    return Answer(Msg("Tariff group"), group, figures, working, moved.warnings, proposal=moved.row)
