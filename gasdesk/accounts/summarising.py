"""An account as lines of the table of balances, one for each of its customers."""

from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.faults import faults
from gasdesk.accounts.journal import Position
from gasdesk.accounts.summary import Summarised, Summary
from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import Refused
from gasdesk.billing.request import Reading
from gasdesk.points.customers import Tenancy
from gasdesk.points.point import Point
from gasdesk.points.requalification import groups_on


def summarise(account: Account, today: date) -> list[Summarised]:
    """Make the lines that are stored, so that the table opens at once."""
    lines = [_summarised(account, tenancy, today, known_by=date.max) for tenancy in account.point.tenancies]
    if not account.loaded_from:
        lines[-1] = lines[-1]._replace(line=lines[-1].line._replace(faults=len(faults(account))))
    return lines


def summarise_as_on(account: Account, day: date) -> list[Summarised]:
    """Make the lines as they stood at the end of another day, for the customers who had come by then."""
    lines = []
    for tenancy in account.point.tenancies:
        summarised = _summarised(account, tenancy, day, known_by=day)
        if tenancy.start <= day or summarised.line.balance:
            lines.append(summarised)
    return lines


def _summarised(account: Account, tenancy: Tenancy, on: date, known_by: date) -> Summarised:
    point, position = account.point, account.position(tenancy.number, on)
    line = _line(account, tenancy, position, known_by)
    words = [line.point, line.customer, point.details.address, tenancy.who.tax_id, point.details.meter]
    turning_days = [entry.own_day for entry in account.journal(tenancy.number) if entry.paid_on]
    turning_days += [entry.day for entry in account.journal(tenancy.number)]
    turning_days += [instalment.pay_by + DAY for instalment in position.instalments]
    return Summarised(
        line=line,
        debts=position.debts,
        words=" ".join([*words, *point.meters.series]),
        holds_from=max((day for day in turning_days if day <= on), default=date.min),
        holds_until=min((day for day in turning_days if day > on), default=date.max),
    )


def _line(account: Account, tenancy: Tenancy, position: Position, known_by: date) -> Summary:
    """Readings, bills and moves after `known_by` are left out."""
    point, details, number, on = account.point, account.point.details, tenancy.number, position.on
    ended = point.read_on(tenancy.end) if tenancy.end != date.max else None
    if ended and ended > known_by:
        ended = None
    reading = _last_reading(point, ended or known_by)
    bill = _last_bill(account, number, known_by)
    opened = details.billed_to if number == 0 else None
    reminders = [entry.day for entry in account.journal(number) if entry.kind == "reminder" and entry.day <= on]
    return Summary(
        key=point.id,
        tenant=number,
        point=details.name,
        customer=tenancy.who.customer,
        groups=_groups(account, tenancy, reading, bill, on, known_by),
        read_on=reading.date if reading else None,
        dial=rounding.whole(reading.m3) if reading else None,
        billed_to=point.read_on(bill.end) if bill else opened,
        balance=position.balance,
        ended=ended,
        former=number < account.present_tenant and point.handovers[number].since <= known_by,
        faults=0,
        account=tenancy.who.account,
        address=tenancy.who.postal_address or details.address,
        opened=opened,
        in_advance=position.in_advance,
        instalments_due=position.instalments_due,
        reminded_on=max(reminders, default=None),
    )


def _last_reading(point: Point, by: date) -> Reading | None:
    return next((reading for reading in reversed(point.readings) if reading.date <= by), None)


def _last_bill(account: Account, tenant: int, issued_by: date) -> SavedDocument | None:
    if issued_by != date.max:
        account = account.with_only([document for document in account.documents if document.issued <= issued_by])
    return next((bill for bill in reversed(account.standing) if bill.tenant == tenant), None)


def _groups(
    account: Account, tenancy: Tenancy, reading: Reading | None, bill: SavedDocument | None, on: date, known_by: date
) -> str:
    """The groups by the newest of the customer's terms and readings, or else that of her last bill."""
    known_days = [row.start for row in account.point.terms_rows if row.start and row.start <= known_by]
    if reading:
        known_days.append(reading.date)
    newest = max(known_days, default=on)
    try:
        return groups_on(account.context, max(min(newest, tenancy.end - DAY), tenancy.start))
    except Refused:
        return bill.figures.group if bill else ""
