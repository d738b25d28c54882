"""Handing a point over to a new customer, and taking that back."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.field_types import Day, Name
from gasdesk.base.problems import NEEDED, NOT_AMONG, Refused, excerpt, refusal
from gasdesk.base.words import Msg, Text, squash
from gasdesk.billing.request import Dial
from gasdesk.points.customers import Customer, Handover
from gasdesk.points.point import Details, Point
from gasdesk.points.use import used_between, used_since

BILLED_ELSEWHERE = Msg("The point was billed elsewhere up to {day}. Start from there.")
CUSTOMER_BEGAN = Msg("This customer's contract began on {day}.")
NOT_HANDED_OVER = Msg("The point has not changed hands.")


class Move(Customer):
    """A new customer takes the point over on a reading."""

    date: Day
    m3: Dial | None = None
    leaving_address: Name = ""
    """Where the leaving customer's last bill is to go."""


class Vacancy(NamedTuple):
    """Gas that passed the meter between one customer's last reading and the next one's first."""

    ended: date
    since: date
    m3: Decimal


def handover_for(point: Point, move: Move) -> Handover:
    """Return the record of the leaving customer, or refuse a move that the point cannot take."""
    _check_move(point, move)
    ended = min(point.details.ended or move.date, move.date)
    used_while_empty = used_between(point.meters.usage, ended, move.date) if ended < move.date else None
    if used_while_empty:
        text = Msg("The meter has moved by {m3} m³ since the contract ended on {day}. Hand it over on that day.")
        raise refusal("date", text(m3=used_while_empty, day=ended))
    leaving = Customer.model_construct(None, **point.details.customer_fields())
    return Handover(leaving, ended, move.date, point.details.ended, move.leaving_address)


def _check_move(point: Point, move: Move) -> None:
    billed_to = point.details.billed_to
    if not move.customer:
        raise refusal("customer", NEEDED, missing=True)
    if not point.meters.is_read(move.date):
        raise refusal("m3", point.meters.not_read(move.date), missing=True)
    if point.handovers and move.date <= point.handovers[-1].since:
        raise refusal("date", CUSTOMER_BEGAN(day=point.handovers[-1].since))
    if billed_to and move.date < billed_to:
        raise refusal("date", BILLED_ELSEWHERE(day=billed_to))
    if move.account and move.account in [tenancy.who.account for tenancy in point.tenancies]:
        raise refusal("account", Msg("An earlier customer pays into this account. Give another, or none."))


def details_after(point: Point, move: Move) -> Details:
    """Return the point's details with the new customer in them."""
    return point.details.but(**move.customer_fields(), ended=None)


def details_before(point: Point) -> Details:
    """Return the point's details as they were before its last hand-over."""
    if not point.handovers:
        raise refusal("customer", NOT_HANDED_OVER)
    handover = point.handovers[-1]
    return point.details.but(**handover.leaving.customer_fields(), ended=handover.recorded_end)


def check_end(point: Point) -> None:
    """Refuse a contract that would end before its customer moved in."""
    ended = point.details.ended
    if ended and point.handovers and ended < point.handovers[-1].since:
        raise refusal("ended", CUSTOMER_BEGAN(day=point.handovers[-1].since))


def tenant_named(point: Point, customer: object) -> int:
    """Return the number of the point's customer who has that name or that number."""
    for tenancy in reversed(point.tenancies):
        has_the_name = isinstance(customer, str) and squash(customer) == squash(tenancy.who.customer)
        if has_the_name or customer == tenancy.number:
            return tenancy.number
    names = [tenancy.who.customer for tenancy in point.tenancies]
    raise refusal("customer", NOT_AMONG(text=excerpt(customer), known=names))


def vacancies(point: Point) -> Iterator[Vacancy]:
    """Find gas that was used while the point had no customer."""
    for handover in point.handovers:
        ended, since = handover.ended, handover.since
        m3 = used_between(point.meters.usage, ended, since) if ended < since else None
        if m3:
            yield Vacancy(ended, since, m3)


def used_after_end(point: Point) -> Text:
    """Say how much gas has been used since the last contract ended, or nothing if none has."""
    if not point.details.ended:
        return ""
    try:
        usage = point.meters.usage
    except Refused:
        return ""  # Readings that do not fit together are a fault of their own.
    m3 = used_since(usage, point.details.ended) if usage else None
    return Msg("{m3} m³ has been used since the contract ended, and is billed to nobody.", m3=m3) if m3 else ""
