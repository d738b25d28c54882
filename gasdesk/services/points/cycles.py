"""The billing cycles of many points at once, and the round of those that are due."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.instalments import plan_for
from gasdesk.accounts.month_rows import last_month_closed_by, window
from gasdesk.base import clock
from gasdesk.base.days import Month
from gasdesk.base.problems import Refused
from gasdesk.base.words import Text
from gasdesk.points.cycles import months_for, readings_a_year
from gasdesk.points.point import Details
from gasdesk.points.rounds import Stop, in_walking_order, stops_at
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace


class Cycle(NamedTuple):
    """One point's months of billing and its number of instalments."""

    key: int
    details: Details
    group: str = ""
    readings: int | None = None
    """How many a year its group has, if the group is known."""
    offered: tuple[int, ...] = ()
    """The months that those readings give, counted on from its last bill."""


class Planned(NamedTuple):
    """What planning many points' instalments gives."""

    points: int
    obstacles: dict[str, Text]
    """Why each of the others got none, by its name."""


def reading_sheet(workspace: Workspace, month: Month, watch: Watch = unwatched) -> list[Stop]:
    """List the meters of the points that are due in the month, in the order of their addresses."""
    accounts, read_by = Accounts(workspace, in_bulk=True), window(month).last
    keys = accounts.points.keys()
    return in_walking_order(
        stop for key in watch(keys, len(keys)) for stop in stops_at(accounts.context(key), month, read_by)
    )


def cycles(workspace: Workspace, watch: Watch = unwatched) -> list[Cycle]:
    """List the cycles of the points whose contract goes on."""
    accounts = Accounts(workspace, in_bulk=True)
    keys = accounts.points.keys()
    found = (cycle_of(accounts.account(key)) for key in watch(keys, len(keys)))
    return [cycle for cycle in found if not cycle.details.ended]


def cycle_of(account: Account) -> Cycle:
    """Return a point's cycle, with the one that its group offers."""
    point, key, today = account.point, account.point.id, clock.today()
    try:
        placement = account.context.span(max(today, point.terms_rows[0].since if point.terms_rows else today)).placement
    except Refused:
        return Cycle(key, point.details)
    readings = readings_a_year(account.context, placement)
    last_billed = last_month_closed_by(point.read_on(account.billed_until or account.opening or today))
    return Cycle(key, point.details, placement.group.name, readings, months_for(readings, last_billed.number))


def set_cycles(workspace: Workspace, changed: Sequence[Cycle], watch: Watch = unwatched) -> Planned:
    """Store those cycles. A customer who is to pay instalments and has none planned gets them now."""
    accounts, today = Accounts(workspace, in_bulk=True), clock.today()
    planned, obstacles = 0, {}
    with workspace.database.transaction(long=True):
        for key, details, *_ in watch(changed, len(changed)):
            stored = accounts.points.get(key).details
            accounts.points.put(stored.but(billing_months=details.billing_months, instalments=details.instalments), key)
            account = accounts.account(key)
            if account.instalments(account.present_tenant, date.max):
                continue
            plan = plan_for(account, today, accounts.firm.days_to_pay)
            accounts.instalments.add(key, plan.instalments)
            planned += bool(plan.instalments)
            if plan.obstacle:
                obstacles[stored.name] = plan.obstacle
    return Planned(planned, obstacles)
