"""Corrections. All the stale bills of a point are corrected together, within the limit on undercharges (4.10, 4.12)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts import chain
from gasdesk.accounts.account import Account
from gasdesk.accounts.chain import Issue
from gasdesk.accounts.entries import Entry, Figures, Frozen
from gasdesk.accounts.staleness import days_now, edges_for, seal_of, stale_bills, stale_text, typed_in
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import calculate
from gasdesk.billing.explain import cited
from gasdesk.billing.request import LINE_KINDS, Reading
from gasdesk.points.requests import uncut_request

NOTHING_DIFFERS = Msg("Nothing differs from the saved bill, so there is nothing to correct.")
ROUNDING_A_BILL = Decimal("0.02")


class Change(NamedTuple):
    what: str
    """A kind of line, or `m3`, `kwh`, `net`, `vat` or `gross`."""
    before: Decimal
    after: Decimal

    @property
    def difference(self) -> Decimal:
        return self.after - self.before


def changes(before: Figures, after: Figures) -> list[Change]:
    found = [Change("m3", before.m3, after.m3), Change("kwh", before.kwh, after.kwh)]
    for kind in LINE_KINDS:
        old, new = ([line.net for line in figures.lines if line.kind == kind] for figures in (before, after))
        if old or new:
            found.append(Change(kind, sum(old, ZERO), sum(new, ZERO)))
    return found + [Change(key, getattr(before, key), getattr(after, key)) for key in ("net", "vat", "gross")]


class Correction(NamedTuple):
    before: Entry
    """The bill as it stands."""
    bill: Bill | None
    """None cancels it."""
    reason: Text
    typed: JsonObject
    written_off: Decimal = ZERO

    @property
    def figures(self) -> Figures:
        return Figures.of(self.bill) if self.bill else Figures()

    @property
    def difference(self) -> Decimal:
        return self.figures.gross - self.before.figures.gross

    @property
    def owed(self) -> Decimal:
        """The true total, less what was charged of it so far."""
        return self.difference + self.before.written_off

    @property
    def charge(self) -> Decimal:
        return self.owed - self.written_off - self.figures.rebates


class Asked(NamedTuple):
    """A bill that a person corrects, with any figures that they changed."""

    number: int
    bill: Bill | None


def _last_period_start(account: Account, tenant: int, bill: Bill) -> date:
    """The day that the customer's last billing period opens. For 12T it runs from the operator's reading (2.15)."""
    point, tenancy = account.point, account.point.tenancies[tenant]
    last = [entry for entry in account.standing if entry.tenant == tenant and entry.start < tenancy.end][-1]
    if not (bill.spans[-1].placement.group.self_readings or bill.request.self_readings):
        return last.start
    read = (point.day_opened(reading.date) for reading in point.readings if reading.source == "operator")
    return min(max((day for day in read if day < last.end), default=date.min), last.start)


def _gained(one: Correction, end: int) -> Decimal:
    """m³ that a mended opening (0) or closing (-1) reading has moved into the bill; below zero, out of it."""
    if one.bill is None or one.bill.usage.end != one.before.end:
        return Decimal(0)

    def dials(readings: Sequence[Reading]) -> dict[str, Decimal]:
        day = sorted(reading.date for reading in readings)[end]
        return {reading.meter: rounding.whole(reading.m3) for reading in readings if reading.date == day}

    old, new = dials(one.before.saved_request.readings), dials(one.bill.request.readings)
    if old.keys() != new.keys():  # a swap was recorded since
        return one.figures.m3 - one.before.figures.m3
    return (sum(new.values(), Decimal(0)) - sum(old.values())) * (1 if end else -1)


def _sharing_gas(found: Sequence[Correction]) -> Iterator[list[Correction]]:
    """Runs of adjoining bills between which a mended reading moves gas."""
    run: list[Correction] = []
    for one in found:
        if run and not (run[-1].before.end == one.before.start and _gained(run[-1], -1) and _gained(one, 0)):
            yield run
            run = []
        run.append(one)
    if run:
        yield run


def _taken_from_others(account: Account, run: list[Correction]) -> Decimal:
    """zł of the gas that came from a period outside the run, which is billed without it, or is yet to be."""
    others = [*((entry.start, entry.end) for entry in account.standing), *account.unbilled]
    total = ZERO
    for one, end in ((run[0], 0), (run[-1], -1)):
        adjoins = any(days[1] == one.before.start if end == 0 else days[0] == one.before.end for days in others)
        gained, more = _gained(one, end), one.figures.m3 - one.before.figures.m3
        if adjoins and min(gained, more, one.difference) > 0:
            total += rounding.grosz(one.difference * min(gained, more) / more)
    return total


def _within_the_limit(account: Account, run: list[Correction]) -> list[Correction]:
    """Up to 110 kWh/h an undercharge reaches only the last period. It is judged on the run's net sum.

    The same kWh never cost more for being moved from one bill to another, so the grosze that rounding adds are barred.
    """

    def reachable(one: Correction) -> bool:
        if one.bill is None or one.bill.spans[-1].placement.connection.large:
            return True
        return one.before.end > _last_period_start(account, one.before.tenant, one.bill)

    net = sum((one.owed for one in run), ZERO)
    only_moved = len(run) > 1 and not sum(one.figures.kwh - one.before.figures.kwh for one in run)
    from_rounding = only_moved and net <= ROUNDING_A_BILL * len(run)
    recent = max(sum((one.owed for one in run if reachable(one)), ZERO), ZERO)
    barred = net if from_rounding else net - recent - _taken_from_others(account, run)
    found = []
    for one in run:
        part = max(min(barred, one.owed), ZERO) if from_rounding or not reachable(one) else ZERO
        found.append(one._replace(written_off=part))
        barred -= part
    return found


def _asked_for(account: Account, asked: Asked, bill: Bill, stale: Correction | None) -> Correction | None:
    entry, context, point = account.latest[account.entry(asked.number).bill], account.context, account.point
    chain.check_exact(bill)
    days = days_now(account, entry) if entry.start < entry.end else None
    if days is None:
        raise refusal("number", Msg("Bill no. {number} has no days left to bill.", number=str(entry.bill)))
    if (bill.usage.start, bill.usage.end) != days:
        raise refusal(
            "readings", Msg("A correction keeps the bill's dates, {start} and {end}.", start=days[0], end=days[1])
        )
    for key in ("paid", "carried"):
        if getattr(bill.request, key):
            raise refusal(key, Msg("A correction takes no payment or balance. Add the payment in the account."))
    own = uncut_request(context, *map(point.read_on, days))
    chain.check_readings(point, own, bill)
    typed = chain.typed_keys(account, own, bill)
    edges = edges_for(account, *days, typed)
    bill = calculate(bill.request.but(**edges._asdict()), context.catalog, context.values)
    amounts = Figures.of(bill).amounts
    if not stale and amounts == entry.figures.amounts and not bill.rebates:
        return None
    reasons: list[Text] = [stale.reason] if stale else []
    if amounts != (stale.figures if stale else entry.figures).amounts:
        reasons.append(Msg("The bill's rates, factor or charges were put right."))
    reasons += [Msg("A rebate is granted.")] * bool(bill.rebates)
    return Correction(entry, bill, Joined(*reasons), typed)


def plan(account: Account, asked: Asked | None = None) -> list[Correction]:
    """What is to be saved, all of it or none, in date order."""
    found: dict[int, Correction] = {}
    lead = account.entry(asked.number).bill if asked else None
    for stale in stale_bills(account):
        entry = stale.entry
        if stale.obstacle and not (asked and asked.bill and entry.bill == lead):
            raise refusal("number", stale_text(stale))
        found[entry.bill] = Correction(entry, stale.bill, stale.reason, typed_in(account, entry))
    was_stale = bool(found)
    if asked and asked.bill and lead and (own := _asked_for(account, asked, asked.bill, found.get(lead))):
        found[lead] = own
    in_order = sorted(found.values(), key=lambda one: one.before.start)
    limited = [one for run in _sharing_gas(in_order) for one in _within_the_limit(account, run)]
    for one in limited:
        if not was_stale and one.bill and one.difference > 0 and one.written_off and not one.charge:
            text = Msg("An undercharge may be corrected for the last billing period only, and a later bill is saved.")
            raise refusal("readings", cited(text, one.bill.spans[-1].tariff.clause("correction")))
    return limited


def entries_for(account: Account, found: Sequence[Correction], issue: Issue, lead: int | None) -> list[Entry]:
    """Each states the balance after them all."""
    point = account.point

    def entry(at: int, one: Correction) -> Entry:
        old, who = one.before, point.tenancies[one.before.tenant].who
        together = sum((other.charge for other in found if other.before.tenant == old.tenant), ZERO)
        frozen = Frozen(one.figures, account.balance(old.tenant, issue.day) + together, who.customer, who.tax_id)
        return replace(
            old,
            id=-len(account.entries) - 1 - at,
            corrects=old.bill,
            issued=issue.day,
            end=one.bill.usage.end if one.bill else old.start,
            charge=one.charge,
            pay_by=issue.pay_by,
            load=lambda: frozen,
            request=lambda: given(one.bill.request) if one.bill else old.request(),
            paid=account.paid(old.tenant, issue.day),
            written_off=one.written_off,
            led_by=None if lead == old.bill else lead or found[0].before.bill,
            typed=one.typed,
        )

    after = account.plus(*(entry(at, one) for at, one in enumerate(found)))
    added = after.entries[len(account.entries) :]
    return [replace(e, seal=seal_of(after, e.start, max(e.end, e.start + DAY), e.typed or {})) for e in added]
