"""A point's next group by its customer's last reading, set beside its present one."""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.points.context import PointContext
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Point
from gasdesk.points.qualification import next_group
from gasdesk.points.worked_answer import Answer

OPERATORS_READING_HOLDS = 366 * DAY
"""For so long, the operator's reading qualifies ahead of any later one."""

_TOO_FEW = Msg("The readings are too few to give a yearly use.")
_METHODS_WITHOUT_READINGS = (None, "declared", "typical")


class Regrouping(NamedTuple):
    """One point's row in the list of next year's groups. `text` says why it has no new group, or what to mind."""

    key: int
    point: str
    customer: str
    old: str = ""
    new: str = ""
    annual_m3: int | None = None
    start: date | None = None
    text: Text = ""
    terms: TermsRow | None = None
    """The terms in the new group, given only where the group changes."""


def groups_on(context: PointContext, day: date) -> str:
    """Name the seller's group on that day, and the operator's where that is billed and differs: `WS / W-2.1`."""
    placement = context.span(day).placement
    return _group_names(context.point, day, placement.group.name, placement.operator_group)


def _group_names(point: Point, day: date, sellers_group: str, operators_group: str | None) -> str:
    if sellers_group == ANY_GROUP:
        return operators_group or ""
    bills_distribution = point.row_on(day).terms.distribution is not None
    if bills_distribution and operators_group and operators_group != sellers_group:
        return f"{sellers_group} / {operators_group}"
    return sellers_group


def regrouping(context: PointContext, by: date, billed_until: date | None) -> Regrouping:
    """Find the present customer's next group, by her qualifying reading on or before the day `by`.

    `billed_until` is the day after the last saved bill's last day, or None without saved bills. Where there are
    bills the reading must be a billed one, since a later one may yet turn out to be a slip.
    """
    point = context.point
    if billed_until:
        by = min(by, point.read_on(billed_until))
    row = Regrouping(point.id, point.details.name, point.details.customer)
    qualifying = _qualifying_day(point, by)
    if qualifying is None:
        return row._replace(text=_TOO_FEW if point.handovers else Msg("The point has no readings. Add its first."))
    try:
        answer = next_group(context, qualifying)
        row = row._replace(old=groups_on(context, answer.figures["from"]))
    except Refused as refused:
        return row._replace(text=refused.problems[0].text)
    if answer.figures["method"] in _METHODS_WITHOUT_READINGS:
        return row._replace(text=_TOO_FEW)
    return _with_new_group(row, point, answer, billed_until)


def _qualifying_day(point: Point, by: date) -> date | None:
    """The date of the present customer's last reading by the operator, or else of her last real one."""
    history = point.history(point.tenancies[-1].start).without_estimates()
    readings = [reading for reading in history.readings if reading.date <= by and point.meters.is_read(reading.date)]
    if not readings:
        return None
    for reading in reversed(readings):
        if reading.source == "operator" and by - reading.date <= OPERATORS_READING_HOLDS:
            return reading.date
    return readings[-1].date


def _with_new_group(row: Regrouping, point: Point, answer: Answer, billed_until: date | None) -> Regrouping:
    """Fill in the group that the answer gives and, if it is another, the day and the terms of the move."""
    figures = answer.figures
    start = figures["from"]
    new = _group_names(point, start, figures["group"], figures["operator_group"])
    row = row._replace(new=new, annual_m3=figures["annual_m3"])
    if new == row.old or not isinstance(answer.proposal, TermsRow):
        return row
    warnings = list(answer.warnings)
    if billed_until and start < billed_until:
        warnings.append(Msg("Saved bills after that day will need a correction."))
    return row._replace(start=start, text=Joined(*warnings), terms=answer.proposal)
