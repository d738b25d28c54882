"""The group that a qualifying reading gives for the next contract year."""

from datetime import date

from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing import explain
from gasdesk.billing.bill import group_name
from gasdesk.billing.classification import Classification, classify
from gasdesk.billing.request import Reading
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.points.context import PointContext
from gasdesk.points.group_terms import moved_terms
from gasdesk.points.point import Point
from gasdesk.points.worked_answer import Answer


def classification_answer(classification: Classification, law: Law) -> Answer:
    """Put a classification in words: the yearly use, the group that it gives, and the year that the group holds for."""
    yearly_use = classification.annual
    span = classification.span
    working: list[Text] = []
    if yearly_use and not span.placement.group.by_volume:
        working.append(explain.annual_volume(yearly_use))
    working.append(explain.group_reason(span, yearly_use, law))
    if yearly_use:
        working.append(explain.cited(Msg("The yearly use is rounded to 1 m³."), span.tariff.clause("annual_volume")))
    text = Msg("It holds for the contract year {first} – {last}; the billing choice stays where the tier has it.")
    working.append(explain.cited(text(first=span.start, last=span.end - DAY), span.tariff.clause("next_group")))
    figures = {
        "group": group_name(span),
        "annual_m3": int(yearly_use.m3) if yearly_use else None,
        "method": yearly_use.method if yearly_use else None,
        "operator_group": span.placement.operator_group,
        "from": span.start,
        "to": span.end - DAY,
    }
    return Answer(Msg("Tariff group"), group_name(span), figures, working)


def next_group(context: PointContext, qualifying: date) -> Answer:
    """Answer which group the customer's readings up to the qualifying one give, and propose the terms in it."""
    point = context.point
    if not point.meters.is_read(qualifying):
        raise refusal("qualifying", point.meters.not_read(qualifying))
    request = point.terms_on(qualifying).but(readings=_readings_up_to(point, qualifying))
    yearly_use, span = classify(request, context.catalog, qualifying)

    # A group holds for its contract year (3.3.3), so the next one waits for a running year to end.
    running_since = _running_year_start(point, qualifying, span.start)
    if running_since:
        span = span._replace(start=add_months(running_since, 12), end=add_months(running_since, 24))
    answer = classification_answer(Classification(yearly_use, span), context.catalog.law)
    if running_since:
        answer.working.append(Msg("The present contract year began on {day}, and runs to its end.", day=running_since))

    group = span.placement.group.name
    changes = {
        "group": None if group == ANY_GROUP else group,
        "annual_m3": yearly_use.m3 if yearly_use else None,
        "gas_use": None,
    }
    moved = moved_terms(context, span.start, changes, span.placement.operator_group)
    answer.proposal = moved.row.but(qualified=True)
    answer.warnings.extend(moved.warnings)
    return answer


def _readings_up_to(point: Point, qualifying: date) -> tuple[Reading, ...]:
    """The customer's readings, from her first of every meter to the qualifying one. None if that is her first."""
    history = point.history(point.day_opened(qualifying))
    earlier_days = [day for day in point.meters.read_days if day < qualifying and history.spans(day)]
    if not earlier_days:
        return ()
    return point.meters.between(earlier_days[0], qualifying)


def _running_year_start(point: Point, qualifying: date, next_start: date) -> date | None:
    """The first day of the customer's qualified contract year, if it would still be running on `next_start`."""
    customer_since = point.tenancy_on(point.day_opened(qualifying)).start
    starts = [row.start for row in point.terms_rows if row.qualified and row.start]
    her_starts = [start for start in starts if customer_since <= start < next_start]
    if her_starts and add_months(her_starts[-1], 12) > next_start:
        return her_starts[-1]
    return None
