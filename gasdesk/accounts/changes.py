"""Changes to a point, and those that its account cannot take."""

import re
from collections.abc import Container
from datetime import date
from decimal import Decimal
from itertools import count, pairwise
from operator import attrgetter

from gasdesk.accounts import chain
from gasdesk.accounts.account import Account
from gasdesk.base import rounding
from gasdesk.base.field_types import Day, Name
from gasdesk.base.problems import NEEDED, NOT_AMONG, excerpt, refusal
from gasdesk.base.words import Msg, Text, squash
from gasdesk.billing.request import Dial, Reading
from gasdesk.points.meters import series_faults
from gasdesk.points.point import Customer, Details, Handover, Payment, Point, Replacement
from gasdesk.points.use import used_between

# Assumed: a lost decimal comma makes a payment a hundred times too large.
TIMES_TOO_MUCH, NEVER_ASKED, ASKED_WITHOUT_BILLS = 10, 1000, 10_000
_BY_DATE = attrgetter("date")


class Move(Customer):
    """A new customer takes the point over on a reading."""

    date: Day
    m3: Dial | None = None
    leaving_address: Name = ""
    """Where the leaving customer's last bill is to go."""


def _check_readings(before: Point, after: Point, field: str) -> None:
    """A fault that was stored already does not stop another from being mended."""
    if (before.readings, before.details.dial_digits) == (after.readings, after.details.dial_digits):
        return
    if faults := series_faults(after.readings, after.details.dial_digits):
        old = {str(fault.text) for fault in series_faults(before.readings, before.details.dial_digits)}
        for fault in (fault for fault in faults if str(fault.text) not in old):
            raise refusal(field, fault.text)
    billed = {(reading.date, reading.meter): reading.m3 for reading in after.meters.readings}
    for new in after.readings:
        if new.source == "estimate" and billed[new.date, new.meter] != new.m3 and new not in before.readings:
            text = Msg("An estimate of {m3} m³ on {day} does not lie between the meter's other readings. Check it.")
            raise refusal(field, text(m3=new.m3, day=new.date))


def check(before: Account, after: Account, field: str) -> None:
    """A change may make saved bills stale. It may not lose or double days."""
    point, details = after.point, after.point.details
    _check_readings(before.point, point, field)
    chain.check_dates_kept(before, point)
    for earlier, later in pairwise(after.standing):
        if later.start < earlier.end and len(after.entries) > len(before.entries):
            chain.check_place(before, later.start, earlier.end)
    known = {entry.id for entry in before.entries}
    for entry in after.entries:
        if entry.id not in known and (entry.id < max(known, default=0) or entry.bill not in known | {entry.id}):
            raise refusal(field, Msg("This cannot be undone, as the account has changed since."))
    if max(after.tenants_in_use, default=0) >= len(point.tenancies):
        raise refusal(field, Msg("This cannot be undone, as the account has changed since."))
    moved = details.billed_to and details.billed_to != before.point.details.billed_to
    if moved and after.standing and after.standing[0].start < (after.opening or date.min):
        text = Msg("Bill no. {number} starts before this day. Give {day} or an earlier one.")
        first = after.standing[0]
        raise refusal("billed_to", text(number=str(first.bill), day=point.read_on(first.start)))
    if details.ended and point.handovers and details.ended < point.handovers[-1].since:
        raise refusal("ended", Msg("This customer's contract began on {day}.", day=point.handovers[-1].since))
    if before.point.terms_rows and after.standing and not _has_terms(point, after.standing[0].start):
        first = after.standing[0]
        if _has_terms(before.point, first.start):
            text = Msg("Bill no. {number} starts on {day}, so the contract must hold from then.")
            raise refusal(field, text(number=str(first.bill), day=first.start))


def _has_terms(point: Point, day: date) -> bool:
    return any((contract.start or date.min) <= day for contract in point.terms_rows)


def check_renaming(account: Account, details: Details) -> None:
    """Another name is taken for another person, who must not get this one's debt or credit."""
    old = account.point.details.customer
    if squash(old) and squash(details.customer) != squash(old) and (balance := account.balance()):
        text = Msg("{name} has a balance of {balance:zl}. If the customer has changed, hand the point over instead.")
        raise refusal("customer", text(name=old, balance=balance))


def on_its_meter(point: Point, reading: Reading) -> Reading:
    """The point's own meter number stands for the readings that give none."""
    meters = point.meters
    if reading.meter:
        unnamed = reading.meter == point.details.meter and "" in meters.series and reading.meter not in meters.series
        return reading.but(meter="") if unnamed else reading
    if (several := meters.side_by_side(reading.date)) and "" not in several:
        raise refusal("meter", Msg("Say which meter was read: {known}.", known=several), missing=True)
    return reading if several else reading.but(meter=meters.latest_on(reading.date))


def is_stand_in(meter: str) -> bool:
    return bool(re.search(r"\(\d+\)$", meter))


def stand_in_name(old: str, taken: Container[str]) -> str:
    """For a new meter whose number is not known yet."""
    return next(name for number in count(2) if (name := f"{old} ({number})".strip()) not in taken)


def replaced(point: Point, swap: Replacement) -> tuple[str, list[Reading], list[Reading]]:
    """The old meter, the readings to store, and those to delete. Its later estimates pass to the new one.

    The new meter may have later readings already, under its number or under a `stand_in_name`.
    """
    meters, series, renamed = point.meters, point.meters.series, list[Reading]()
    following = [name for name, rows in series.items() if rows[0].date >= swap.date and name != swap.meter]
    if is_stand_in(stand_in := min(following, key=lambda name: series[name][0].date, default="")):
        renamed, own = series[stand_in], series.get(swap.meter, [])
        if own and own[0].date < renamed[0].date:
            renamed = []  # it is a later meter's
        else:
            series = {name: rows for name, rows in series.items() if name != stand_in}
            series[swap.meter] = sorted(
                {r.date: r.but(meter=swap.meter) for r in (*renamed, *own)}.values(), key=_BY_DATE
            )
    if not swap.meter or (swap.meter in series and series[swap.meter][0].date < swap.date):
        raise refusal("meter", Msg("Give the new meter's number, which must differ from the old ones."))
    in_place = [meter for meter in meters.side_by_side(swap.date) if meter != swap.meter]
    earlier = [meter for meter, rows in series.items() if meter != swap.meter and rows[0].date <= swap.date]
    if swap.old_meter not in (None, *earlier) or (swap.old_meter is None and len(in_place) > 1):
        raise refusal("old_meter", Msg("Say which meter was replaced: {known}.", known=in_place or earlier))
    old = swap.old_meter or next(iter(in_place), None) or max(earlier, key=lambda m: series[m][-1].date, default="")
    later = [reading for reading in series.get(old, ()) if reading.date > swap.date]
    for real in (reading for reading in later if reading.source != "estimate"):
        raise refusal("date", Msg("The old meter has a later reading, of {day}. Check the dates.", day=real.date))
    taken = {reading.date: reading.m3 for reading in series.get(swap.meter, ())}

    def passed_on(estimate: Reading) -> Reading:
        ceiling = min((m3 for day, m3 in taken.items() if day > estimate.date), default=Decimal("Infinity"))
        floor = max((m3 for day, m3 in taken.items() if day < estimate.date), default=swap.first_m3)
        return estimate.but(meter=swap.meter, m3=min(max(swap.first_m3 + estimate.m3 - swap.last_m3, floor), ceiling))

    ends = (
        Reading(date=swap.date, m3=swap.last_m3, meter=old),
        Reading(date=swap.date, m3=swap.first_m3, meter=swap.meter),
    )
    moved = [reading for reading in series[swap.meter] if reading.date > swap.date] if renamed else []
    return old, [*ends, *moved, *(passed_on(r) for r in later if r.date not in taken)], [*later, *renamed]


def tenant_for(point: Point, customer: object, day: date) -> int:
    """By name or by number, or else the customer of that day."""
    if customer is None:
        return point.tenancy_on(day).number
    for tenancy in reversed(point.tenancies):
        if customer == tenancy.number or (
            isinstance(customer, str) and squash(customer) == squash(tenancy.who.customer)
        ):
            return tenancy.number
    raise refusal("customer", NOT_AMONG(text=excerpt(customer), known=[t.who.customer for t in point.tenancies]))


def doubt_about(account: Account, payment: Payment, today: date) -> Text:
    """Of a typed payment that is yet to come, or far more than the account would lead one to expect."""
    if payment.date > today:
        return Msg("The payment is dated {day}, in the future.", day=payment.date)
    charges = [abs(entry.charge) for entry in account.entries[-12:]]
    scale = max(
        [abs(account.balance()), *charges] if charges else [paid.payment.amount for paid in account.point.payments],
        default=0,
    )
    if payment.amount < NEVER_ASKED or payment.amount <= (scale * TIMES_TOO_MUCH or ASKED_WITHOUT_BILLS):
        return ""
    text = Msg("{amount:zl} is far more than this customer's bills. Was {smaller:zl} meant?")
    return text(amount=payment.amount, smaller=rounding.grosz(payment.amount / 100))


def _only_customer(record: Customer) -> dict[str, object]:
    return {key: getattr(record, key) for key in Customer.model_fields}


def handed_over(point: Point, move: Move) -> tuple[Handover, Details]:
    details = point.details
    if not move.customer:
        raise refusal("customer", NEEDED, missing=True)
    if not point.meters.is_read(move.date):
        raise refusal("m3", point.meters.not_read(move.date), missing=True)
    if point.handovers and move.date <= point.handovers[-1].since:
        raise refusal("date", Msg("This customer's contract began on {day}.", day=point.handovers[-1].since))
    if details.billed_to and move.date < details.billed_to:
        raise refusal(
            "date", Msg("The point was billed elsewhere up to {day}. Start from there.", day=details.billed_to)
        )
    if move.account and move.account in [tenancy.who.account for tenancy in point.tenancies]:
        raise refusal("account", Msg("An earlier customer pays into this account. Give another, or none."))
    ended = min(details.ended or move.date, move.date)
    if ended < move.date and (m3 := used_between(point.usage, ended, move.date)):
        text = Msg("The meter has moved by {m3} m³ since the contract ended on {day}. Hand it over on that day.")
        raise refusal("date", text(m3=m3, day=ended))
    leaving = Customer.model_construct(None, **_only_customer(details))
    leaving = leaving.but(postal_address=move.leaving_address or leaving.postal_address)
    return Handover(leaving, ended, move.date), details.but(**_only_customer(move), ended=None)


def handed_back(account: Account) -> Details:
    point = account.point
    if not point.handovers:
        raise refusal("customer", Msg("The point has not changed hands."))
    if len(point.handovers) in account.tenants_in_use:
        raise refusal("customer", Msg("The new customer has bills or payments already. Withdraw those first."))
    leaving, ended, since = point.handovers[-1]
    return point.details.but(**_only_customer(leaving), ended=ended if ended < since else None)
