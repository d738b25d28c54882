"""The instalments that a bill plans until the next. Together they come to what that next bill is expected to be."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, takewhile
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import LATEST_READING
from gasdesk.accounts.journal import Instalment, total
from gasdesk.accounts.month_rows import last_month_closed_by
from gasdesk.base.days import DAY, add_months
from gasdesk.base.field_types import Day, Money
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.validation import Record
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.base.working_days import working_day_from
from gasdesk.points.cycles import next_billing_month
from gasdesk.points.instalments import NO_INSTALMENTS, even_shares
from gasdesk.points.outlook_use import forecast_use
from gasdesk.points.projection import Projection, project
from gasdesk.points.season import for_planning

WEEK = 7 * DAY
FARTHEST_MONTHS, TIMES_TOO_MUCH = 14, 5
"""These are assumed. A typed instalment beyond them is more likely a slip."""


class Plan(NamedTuple):
    """Instalments, with the forecast that they rest on."""

    instalments: tuple[Instalment, ...] = ()
    m3: Decimal = Decimal(0)
    until: date | None = None
    """The last day that they are for."""
    rates_estimated: bool = False
    obstacle: Text = ""
    """Why there are none, though the point should have some."""


class TypedInstalment(Record):
    """One instalment as a person gives it."""

    pay_by: Day
    amount: Money


class TypedPlan(Record):
    """All that a person gives."""

    instalments: tuple[TypedInstalment, ...]


def plan_for(account: Account, today: date, days_to_pay: int) -> Plan:
    """Plan the present customer's instalments, from where her bills end to her next billing month's end.

    Those that are already past their day stay, and the new ones make up the rest.
    """
    point = account.point
    tenancy = point.tenancies[-1]
    billed_until = account.billed_until or account.opening
    if not point.details.instalments or billed_until is None:
        return Plan()
    start = max(billed_until, tenancy.start)
    end = min(next_billing_month(point, after=last_month_closed_by(point.read_on(start))).end, tenancy.end)
    if end <= start:
        return Plan()
    try:
        cost = _expected_cost(account, start, end)
        possible_days = _possible_days(cost, today, days_to_pay)
    except Refused as refused:
        return Plan(obstacle=Joined(Msg("No instalments are planned."), refused.problems[0].text))

    days = _evenly_chosen(possible_days, point.details.instalments)
    if not days:
        return Plan(obstacle=Msg("No instalments are planned, as the next bill is near."))
    already_due = _already_due(account, today)
    rest = cost.gross - total(already_due)
    if rest <= 0:
        return Plan(obstacle=Msg("The instalments that are already due cover the forecast."))
    amounts = even_shares(rest, len(days))
    follows = account.last_bill_number(tenancy.number, date.max)
    instalments = (
        Instalment(tenancy.number, follows, working_day_from(day), amount)
        for day, amount in zip(days, amounts, strict=True)
    )
    return Plan((*already_due, *instalments), cost.m3, end - DAY, rates_estimated=bool(cost.margin))


def _already_due(account: Account, today: date) -> list[Instalment]:
    return [old for old in account.instalments(account.present_tenant, date.max) if old.pay_by < today]


def _expected_cost(account: Account, start: date, end: date) -> Projection:
    context = for_planning(account.context, start)
    return project(context, forecast_use(context, context.point.history(start), start, end), estimate=True)


def _possible_days(cost: Projection, today: date, days_to_pay: int) -> list[date]:
    """The days until the next bill on which one may fall due: monthly, or weekly where the group allows it (4.3)."""
    group = cost.bills[0].spans[0].placement.group
    if group.instalments == "none":
        raise refusal("instalments", NO_INSTALMENTS(group=group.name))
    if group.instalments == "weekly":
        days = (today + weeks * WEEK for weeks in count(1))
    else:
        days = (add_months(today + timedelta(days_to_pay), months) for months in count())
    return list(takewhile(lambda day: day <= cost.end + LATEST_READING, days))


def _evenly_chosen(days: list[date], wanted: int) -> list[date]:
    """The first of the days is the bill's own, so it is taken only if all are."""
    if wanted >= len(days):
        return days
    return [days[number * len(days) // (wanted + 1)] for number in range(1, wanted + 1)]


def doubts_about(account: Account, typed: TypedPlan, today: date) -> Iterator[Problem]:
    """Say which of the instalments that a person has changed may be a slip."""
    planned = account.instalments(account.present_tenant, date.max)
    as_planned = {(each.pay_by, each.amount) for each in planned}
    largest = max((each.amount for each in planned), default=None)
    for position, given in enumerate(typed.instalments):
        if (given.pay_by, given.amount) in as_planned:
            continue
        if not today <= given.pay_by <= add_months(today, FARTHEST_MONTHS):
            yield Problem(f"instalments[{position}].pay_by", Msg("This day is past, or over a year away."))
        if largest and given.amount > largest * TIMES_TOO_MUCH:
            yield Problem(f"instalments[{position}].amount", Msg("This is far more than the instalments so far."))


def with_typed(account: Account, typed: TypedPlan, replaced_from: date) -> list[Instalment]:
    """Return the present customer's plan once these have replaced those from that day on, and any of their own days."""
    tenancy = account.point.tenancies[-1]
    follows = account.last_bill_number(tenancy.number, date.max)
    new, problems = [], []
    for position, given in enumerate(typed.instalments):
        pay_by = working_day_from(given.pay_by)
        new.append(Instalment(tenancy.number, follows, pay_by, given.amount))
        if not given.amount:
            problems.append(Problem(f"instalments[{position}].amount", Msg("Give an amount, or leave this one out.")))
        if pay_by >= tenancy.end:
            text = Msg("The contract ends on {day}.", day=account.point.details.ended)
            problems.append(Problem(f"instalments[{position}].pay_by", text))
    if problems:
        raise Refused(*problems)
    new_days = {instalment.pay_by for instalment in new}
    return [*(old for old in _already_due(account, replaced_from) if old.pay_by not in new_days), *new]
