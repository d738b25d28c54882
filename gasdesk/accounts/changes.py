"""The changes to a point that its account cannot take. A change may make bills stale, but not lose or double days."""

from collections import Counter
from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.closed_months import IS_CLOSED
from gasdesk.accounts.documents import SavedDocument
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, squash
from gasdesk.billing.request import Reading
from gasdesk.points.handovers import check_end
from gasdesk.points.point import Details, Point
from gasdesk.points.readings import check_readings


def check(before: Account, after: Account, field: str) -> None:
    """Refuse the change from one state of an account to the other. `field` is blamed where no other is at fault."""
    check_readings(before.point, after.point, field)
    check_end(after.point)
    check_closed_months(before, after, field)
    if any(entry.tenant > after.present_tenant for entry in after.entries):
        raise refusal(field, Msg("This cannot be undone, as the account has changed since."))
    if after.standing:
        _check_meaning_of_dates(before, after.point)
        _check_billed_to(before, after)
        _check_first_bill_has_terms(before, after, field)


def check_closed_months(before: Account | None, after: Account | None, field: str) -> None:
    """Refuse a change to what a closed month holds. None is a point that is not in the books."""
    old, new = _in_closed_months(before), _in_closed_months(after)
    changed = sorted((old - new) + (new - old))
    if not changed:
        return
    month, kind = changed[0][:2]
    if kind == "opening_balance":
        text = Msg("This opening balance counts in {month}, which is closed. Reopen it, or give a later “Billed to”.")
        raise refusal("opening_balance", text(month=month))
    raise refusal(field, IS_CLOSED(month=month))


def _in_closed_months(account: Account | None) -> Counter[tuple[Month, str, int, date, Decimal]]:
    """What the sheets of the closed months have of this account."""
    if account is None or account.point.is_home or not account.closed.months:
        return Counter()
    entries = (entry for tenancy in account.point.tenancies for entry in account.journal(tenancy.number))
    return Counter(
        (month, entry.kind, entry.tenant, entry.day, entry.amount)
        for entry in entries
        if entry.amount and (month := account.closed.first_to_count(entry))
    )


def _check_meaning_of_dates(before: Account, after: Point) -> None:
    """A saved bill's readings must go on opening the same days, or a day would be lost or billed twice."""
    if before.point.terms_rows == after.terms_rows:
        return
    for bill in before.standing:
        if any(after.day_opened(before.point.read_on(day)) != day for day in (bill.start, bill.end)):
            text = Msg("Bill no. {number} was saved with the other meaning of dates. Change it from a day after {day}.")
            raise refusal("dates_are", text(number=before.label(bill.bill_number), day=before.standing[-1].end + DAY))


def _check_billed_to(before: Account, after: Account) -> None:
    billed_to, first_bill = after.point.details.billed_to, after.standing[0]
    if billed_to and billed_to != before.point.details.billed_to and first_bill.start < (after.opening or date.min):
        text = Msg("Bill no. {number} starts before this day. Give {day} or an earlier one.")
        raise refusal(
            "billed_to", text(number=after.label(first_bill.bill_number), day=after.point.read_on(first_bill.start))
        )


def _check_first_bill_has_terms(before: Account, after: Account, field: str) -> None:
    first_bill = after.standing[0]
    if before.point.has_terms_on(first_bill.start) and not after.point.has_terms_on(first_bill.start):
        text = Msg("Bill no. {number} starts on {day}, so the contract must hold from then.")
        raise refusal(field, text(number=after.label(first_bill.bill_number), day=first_bill.start))


def check_unbilled(account: Account, reading: Reading) -> None:
    """Refuse to delete or move a reading that a saved bill opens or closes on."""
    for bill in account.standing:
        if _opens_or_closes_on(account.point, bill, reading):
            text = Msg("Bill no. {number} opens or closes on this reading. Mend its m³, or withdraw the bill first.")
            raise refusal("date", text(number=account.label(bill.bill_number)))


def _opens_or_closes_on(point: Point, bill: SavedDocument, reading: Reading) -> bool:
    if reading.date not in (point.read_on(bill.start), point.read_on(bill.end)):
        return False
    billed_meters = {billed.meter for billed in bill.contents.request.readings}
    return reading.meter in billed_meters or len(point.meters.during(reading.date, reading.date)) == 1


def is_renaming(point: Point, name: str) -> bool:
    """Tell whether the name differs from the present customer's by more than its spelling."""
    present_name = squash(point.details.customer)
    return bool(present_name) and squash(name) != present_name


def check_renaming(account: Account, details: Details) -> None:
    """Refuse another name while there is a balance. It may be another person, who must not get this one's debt."""
    balance = account.balance(account.present_tenant, date.max)
    if balance and is_renaming(account.point, details.customer):
        text = Msg("{name} has a balance of {balance:zl}. If the customer has changed, hand the point over instead.")
        raise refusal("customer", text(name=account.point.details.customer, balance=balance))


def check_handover_unused(account: Account) -> None:
    """Refuse to take a hand-over back once the new customer has bills, or payments that a person has typed in."""
    tenant = account.present_tenant
    has_bills = any(document.tenant == tenant for document in account.not_withdrawn)
    has_typed_payments = any(payment.tenant == tenant and not payment.transfer for payment in account.payments)
    if has_bills or has_typed_payments:
        raise refusal("customer", Msg("The new customer has bills or payments already. Withdraw those first."))


def to_withdraw(account: Account, number: int) -> list[SavedDocument]:
    """List the documents that go when that one is withdrawn: itself, and the corrections saved together with it.

    Later documents were worked out from earlier ones, so only the point's last can be withdrawn.
    """
    document = account.document(number)
    if number in account.withdrawn:
        raise refusal("number", Msg("No. {number} is withdrawn already.", number=document.label))
    account.closed.check_open(document.issued, "number")
    last = account.not_withdrawn[-1]
    if document.saved_with != last.saved_with:
        text = Msg("Only the point's last document can be withdrawn, which is no. {number}. Correct this one.")
        raise refusal("number", text(number=last.label))
    return account.saved_together(document)
