"""What may join an account. Every bill that is saved passes `admit`, whichever way it came."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.entries import Entry, Figures, Frozen
from gasdesk.accounts.staleness import changed_keys, edges_for, seal_of, stale_bills, stale_text, with_typed
from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import calculate
from gasdesk.billing.request import Reading, Request
from gasdesk.points.point import Point
from gasdesk.points.requests import Edges, check_period, uncut_request
from gasdesk.points.use import measured, used_between

LATEST_READING = 5 * DAY
"""After a month's last day, for the bill of that month."""
UNBILLED = Msg("{first} – {last} has not been billed.")


class Issue(NamedTuple):
    """The day on which documents are saved, and how long the customer then has."""

    day: date
    days_to_pay: int

    @property
    def pay_by(self) -> date:
        return self.day + timedelta(self.days_to_pay)


class Admitted(NamedTuple):
    entry: Entry
    bill: Bill


class Fault(NamedTuple):
    code: str
    text: Text


def month_of(closing: date) -> Month:
    """The month whose run a reading of that date closes."""
    return Month.of(closing - LATEST_READING)


def check_exact(bill: Bill) -> None:
    if bill.rates_estimated:
        text = Msg("A bill with estimated rates cannot be saved in an account. Give the true rates first.")
        raise refusal("estimated_rates", text)


def check_place(account: Account, start: date, end: date) -> None:
    """Gas once: a bill goes on from the last, or fills a gap from one of its ends."""
    for entry in account.standing:
        if entry.start < end and start < entry.end:
            text = Msg("Bill no. {number} already covers {first} – {last}. Correct it, or choose other readings.")
            raise refusal("readings", text(number=str(entry.bill), first=entry.start, last=entry.end - DAY))
    billed_to = account.point.details.billed_to
    if billed_to and start < (account.opening or start):
        raise refusal("readings", Msg("The point was billed elsewhere up to {day}. Start from there.", day=billed_to))
    if not account.standing and not billed_to:
        return
    reached = account.standing[-1].end if account.standing else date.min
    for first, stop in account.unbilled:
        skipped = first < start and (first >= reached or start < stop != end)
        if skipped:
            text = Msg(
                "Start from the reading of {day}, or those days would be lost.", day=account.point.read_on(first)
            )
            raise refusal("readings", Joined(UNBILLED(first=first, last=min(start, stop) - DAY), text))


def check_fresh(account: Account) -> None:
    if stale := stale_bills(account):
        raise Refused(*(Problem("number", stale_text(found)) for found in stale))


def end_readings(point: Point, bill: Bill) -> list[Reading]:
    """Each meter's first and last, as the point would hold them."""
    found = []
    for meter in bill.usage.meters:
        for end in (0, -1):
            reading, day = meter.readings[end], point.read_on(meter.days[end])
            unknown = len(bill.usage.meters) == 1 and meter.name not in point.meters.series
            name = point.meters.latest_on(point.read_on(meter.days[0])) if unknown and point.readings else meter.name
            source = "estimate" if bill.request.forecast and end else reading.source
            found.append(reading.but(date=day, meter=name, source=source))
    return found


def check_readings(point: Point, own: Request, bill: Bill) -> None:
    stored = {(reading.date, reading.meter): rounding.whole(reading.m3) for reading in own.readings}
    for typed in end_readings(point, bill):
        if (dial := stored.get((typed.date, typed.meter))) not in (None, rounding.whole(typed.m3)):
            text = Msg("The point has {stored} m³ on {day}, and this bill {typed} m³. Mend the point's reading first.")
            raise refusal("readings", text(stored=dial, day=typed.date, typed=typed.m3))
    usage = measured(own.readings, own.dial_digits)
    if usage and usage.m3 != bill.usage.m3:
        text = Msg("The point's meters moved by {stored} m³, and this bill has {typed} m³. Give all their readings.")
        raise refusal("readings", text(stored=usage.m3, typed=bill.usage.m3))


def typed_keys(account: Account, own: Request, bill: Bill) -> JsonObject:
    """The keys in which the bill departs from the contract, and that change an amount."""
    typed, context = changed_keys(bill.request, own), account.context
    start, end, amounts = bill.usage.start, bill.usage.end, Figures.of(bill).amounts
    allowed = edges_for(account, start, end, typed)
    for key, ours, theirs in zip(Edges._fields, allowed, Edges.of(bill.request), strict=True):
        if theirs and not ours:
            text = Msg("This would charge a month twice, or leave one out. Give the contract's dates in the point.")
            raise refusal(key, text)
        if ours and not theirs:
            typed.pop(key, None)
    for rest in [{}, *({key} for key in typed)] if typed else ():
        fewer = {key: value for key, value in typed.items() if rest and key not in rest}
        with suppress(Refused):
            other = with_typed(account, own, start, end, fewer).but(**Edges.of(bill.request)._asdict())
            if Figures.of(calculate(other, context.catalog, context.values)).amounts == amounts:
                typed = fewer | {key: True for key in Edges._fields if typed.get(key)}
    return typed


def _check_balance(account: Account, bill: Bill, own: Request, today: date) -> None:
    """One balance: a bill states the account's, so what is typed cannot go beyond what the account gives, or gave."""
    typed = bill.request
    for count in reversed(range(len(account.entries))):
        then = Account(account.context, account.entries[:count])
        gave = then.with_balance(own, bill.usage.start, bill.usage.end, today)
        if (typed.paid, typed.carried) == (gave.paid, gave.carried):
            return
    if (typed.paid or 0) > (own.paid or 0):
        text = Msg("The account has {own:zl} paid since the last bill, not {typed:zl}. Add the payment there instead.")
        raise refusal("paid", text(own=own.paid or rounding.ZERO, typed=typed.paid))
    if typed.carried and typed.carried != own.carried:
        text = Msg("The account brings forward {own:zl}, not {typed:zl}. Clear this, or mend the opening balance.")
        raise refusal("carried", text(own=own.carried or rounding.ZERO, typed=typed.carried))


def new_entry(account: Account, bill: Bill, issue: Issue, typed: JsonObject, month: Month | None = None) -> Entry:
    """Its number is not yet a stored one."""
    start, end, tenancy = bill.usage.start, bill.usage.end, account.point.tenancy_on(bill.usage.start)
    return Entry(
        id=-len(account.entries) - 1,
        corrects=None,
        issued=issue.day,
        start=start,
        end=end,
        charge=bill.totals.gross - bill.rebates,
        tenant=tenancy.number,
        pay_by=issue.pay_by,
        month=month or month_of(account.point.read_on(end)),
        load=lambda: Frozen(Figures.of(bill), bill.due, tenancy.who.customer, tenancy.who.tax_id),
        request=lambda: given(bill.request),
        paid=account.paid(tenancy.number, issue.day),
        seal=seal_of(account, start, end, typed),
        typed=typed,
    )


def admit(account: Account, bill: Bill, issue: Issue, month: Month | None = None) -> Admitted:
    """The bill as it will be saved: with the account's months and balance, whatever its request left out."""
    point, context, start, end = account.point, account.context, bill.usage.start, bill.usage.end
    check_exact(bill)
    check_place(account, start, end)
    check_fresh(account)
    check_period(context, point.read_on(start), point.read_on(end))
    own = account.with_balance(uncut_request(context, point.read_on(start), point.read_on(end)), start, end, issue.day)
    if bill.request == own:
        return Admitted(new_entry(account, bill, issue, {}, month), bill)
    check_readings(point, own, bill)
    _check_balance(account, bill, own, issue.day)
    typed = typed_keys(account, own, bill)
    kept = {key: getattr(own, key) for key in ("paid", "carried", "customer", "point")}
    final = bill.request.but(**kept, **edges_for(account, start, end, typed)._asdict())
    bill = calculate(final, context.catalog, context.values)
    return Admitted(new_entry(account, bill, issue, typed, month), bill)


def check_dates_kept(before: Account, after: Point) -> None:
    """A saved bill's readings must go on opening the same days, or a day would be lost or billed twice."""
    for entry in before.standing:
        if any(after.day_opened(before.point.read_on(day)) != day for day in (entry.start, entry.end)):
            text = Msg(
                "Bill no. {number} was saved with the other meaning of dates. Change it from a day after {day}.",
                number=str(entry.bill),
                day=before.standing[-1].end + DAY,
            )
            raise refusal("dates_are", text)


def check_unused(account: Account, reading: Reading) -> None:
    """Before a reading is deleted or moved."""
    point = account.point
    for entry in account.standing:
        ends = point.read_on(entry.start), point.read_on(entry.end)
        if reading.date in ends and reading.meter in {saved.meter for saved in entry.saved_request.readings}:
            text = Msg("Bill no. {number} opens or closes on this reading. Mend its m³, or withdraw the bill first.")
            raise refusal("date", text(number=str(entry.bill)))


def _vacancies(point: Point) -> Iterator[tuple[date, date, Decimal]]:
    for handover in point.handovers:
        if handover.ended < handover.since and (m3 := used_between(point.usage, handover.ended, handover.since)):
            yield handover.ended, handover.since, m3


def faults(account: Account) -> list[Fault]:
    """All that breaks the chain: gas or months billed twice or never, and bills that a mend has left behind."""
    point, found = account.point, []
    try:
        text = Msg("{m3} m³ was used between two customers, from {first} to {last}. Check both readings.")
        found += [Fault("vacancy", text(first=a, last=b, m3=m3)) for a, b, m3 in _vacancies(point)]
        point.usage  # noqa: B018
    except Refused as refused:
        found.append(Fault("readings", refused.problems[0].text))
    mend = Msg("Bill it in the monthly run, or set “Billed to” in the point if it was billed elsewhere.")
    for first, stop in account.gaps:
        how = mend if first < account.standing[0].start else Msg("Bill it in the monthly run.")
        found.append(Fault("gap", Joined(UNBILLED(first=first, last=stop - DAY), how)))
    for earlier, later in zip(account.standing, account.standing[1:], strict=False):
        if later.start < earlier.end:
            text = Msg("Bills no. {one} and {other} cover the same days. Withdraw the later one.")
            found.append(Fault("overlap", text(one=str(earlier.bill), other=str(later.bill))))
    codes = {"months": "months"}
    return found + [Fault(codes.get(stale.code, "stale"), stale_text(stale)) for stale in stale_bills(account)]
