"""A customer's choice of another billing system in her tier, such as W-3.9 in place of W-3.6."""

from datetime import date
from typing import NamedTuple

from gasdesk.base.days import Month, add_months
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing import groups
from gasdesk.billing.classification import contract_year
from gasdesk.billing.periods import Span
from gasdesk.catalog.schema import Group
from gasdesk.points.context import PointContext
from gasdesk.points.group_terms import moved_terms
from gasdesk.points.point import Point
from gasdesk.points.worked_answer import Answer


class _Start(NamedTuple):
    """The day from which a choice holds, and why."""

    day: date
    working: list[Text]


def billing_choice(context: PointContext, group: str, filed: date, qualifying: date) -> Answer:
    """Answer when the chosen group starts, and propose the terms in it.

    `qualifying` is any qualifying reading's day: contract years run from the month after it.
    """
    span = context.span(filed)
    wanted = _wanted_group(context, span, group)
    earliest = _start_after_filing(context, filed, span.tariff.rules.choice_day)
    start = _once_a_contract_year(context.point, earliest, qualifying)
    moved = moved_terms(context, start.day, {"group": wanted.name})
    return Answer(
        label=Msg("{group} starts on", group=wanted.name),
        value=Msg("{day}", day=start.day),
        figures={"group": wanted.name, "from": start.day},
        working=start.working,
        warnings=moved.warnings,
        proposal=moved.row.but(chosen=True),
    )


def _wanted_group(context: PointContext, span: Span, name: str) -> Group:
    """The group of that name, which must be another of the present tier."""
    present = span.placement.group
    wanted = groups.stated_group(context.catalog, span.tariff, name, present.gas, "group")
    if wanted.tier == present.tier and wanted != present:
        return wanted
    choices = [other.name for other in span.tariff.groups if other.tier == present.tier and other != present]
    text = Msg("From {group} you may choose: {known}.") if choices else Msg("{group} has no other billing system.")
    raise refusal("group", text(group=present.name, known=choices))


def _start_after_filing(context: PointContext, filed: date, last_day_to_file: int) -> _Start:
    if filed.day <= last_day_to_file:
        month = Month.of(filed).plus(1)
        text = Msg("Filed on {filed}, by day {limit} of the month, it holds from the next month.")
    else:
        month = Month.of(filed).plus(2)
        text = Msg("Filed on {filed}, after day {limit} of the month, it holds from the month after the next.")
    return _Start(month.start, [context.cite(text(filed=filed, limit=last_day_to_file), "choice", filed)])


def _once_a_contract_year(point: Point, earliest: _Start, qualifying: date) -> _Start:
    """Put the start off to the first contract year in which no billing system has been chosen yet."""
    chosen_on = [row.start for row in point.terms_rows if row.chosen and row.start]
    start = earliest
    year_start = _contract_year_start(earliest.day, qualifying)
    while True:
        next_year = add_months(year_start, 12)
        chosen_that_year = [day for day in chosen_on if year_start <= day < next_year]
        if not chosen_that_year:
            return start
        text = Msg(
            "One change a contract year is allowed, and there was one on {day}. The next year starts on {start}."
        )
        start = _Start(next_year, [*start.working, text(day=chosen_that_year[0], start=next_year)])
        year_start = next_year


def _contract_year_start(day: date, qualifying: date) -> date:
    """The first day of the contract year that holds `day`."""
    some_year_start, _end = contract_year(qualifying)
    anniversary = some_year_start.replace(year=day.year)
    if anniversary <= day:
        return anniversary
    return add_months(anniversary, -12)
