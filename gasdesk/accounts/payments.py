"""Payments and refunds on their way into a journal, and from one customer's journal to another's."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Annotated, NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.journal import PAYMENT_KINDS, Entry
from gasdesk.accounts.titles import bills_named, is_named
from gasdesk.accounts.transfers import NEAR_DAYS, Transfer
from gasdesk.base import rounding
from gasdesk.base.field_types import Day, Money, Name, OneOf
from gasdesk.base.problems import Problem
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.points.customers import Customer

# These are assumed. A lost decimal comma makes a payment a hundred times too large.
TIMES_TOO_MUCH = 10
NEVER_ASKED_BELOW = 1000
ASKED_WITHOUT_BILLS_ABOVE = 10_000
RECENT_BILLS = 12


class Payment(Record):
    """A payment as a person gives it. Its amount is above zero, for a refund too."""

    date: Day
    amount: Money
    kind: Annotated[str, OneOf(*PAYMENT_KINDS)] = "payment"
    note: Name = ""

    @staticmethod
    def of(entry: Entry) -> "Payment":
        """Return the payment that an entry records."""
        return Payment(date=entry.own_day, amount=abs(entry.amount), kind=entry.kind, note=entry.note)

    def as_entry(self, tenant: int, bill: int | None) -> Entry:
        """Return its line in that customer's journal. `bill` is the one that it names, if any."""
        if self.kind == "refund":
            return Entry(tenant, self.date, self.kind, self.amount, note=self.note)
        return Entry(tenant, self.date, self.kind, ZERO - self.amount, bill_number=bill, note=self.note)


def reversal_of(entry: Entry) -> Entry:
    """Return the entry that takes a transfer out of an account again."""
    return entry._replace(kind="reversal", amount=-entry.amount, id=0, reverses=entry.id)


def doubts_about(account: Account, payment: Payment, tenant: int, today: date) -> Iterator[Problem]:
    """Say why a payment that is typed for that customer may be a slip, and in which field."""
    if payment.date > today:
        yield Problem("date", Msg("The payment is dated {day}, in the future.", day=payment.date))
    if payment.kind == "refund":
        yield from _doubts_about_refund(account, payment, tenant)
        return
    yield from _doubts_about_note(account, payment, tenant)
    for other in account.payments:
        is_near = other.own_day != payment.date and abs(other.own_day - payment.date) <= NEAR_DAYS
        if other.transfer and is_near and other.amount == -payment.amount:
            yield Problem("date", Msg("A transfer of this amount is booked for {day}.", day=other.own_day))

    largest_expected = _usual_amount(account, today) * TIMES_TOO_MUCH or ASKED_WITHOUT_BILLS_ABOVE
    if payment.amount >= NEVER_ASKED_BELOW and payment.amount > largest_expected:
        text = Msg("{amount:zl} is far more than this customer's bills. Was {smaller:zl} meant?")
        yield Problem("amount", text(amount=payment.amount, smaller=rounding.grosz(payment.amount / 100)))


def _doubts_about_refund(account: Account, refund: Payment, tenant: int) -> Iterator[Problem]:
    overpaid = max(-account.balance(tenant, date.max), ZERO)
    if refund.amount > overpaid:
        yield Problem("amount", Msg("This is more than the customer has overpaid, {amount:zl}.", amount=overpaid))


def _doubts_about_note(account: Account, payment: Payment, tenant: int) -> Iterator[Problem]:
    numbers = bills_named(payment.note)
    named = [document for document in account.documents if document.number in numbers]
    if len(named) < len(numbers):
        yield Problem("note", Msg("The note names a bill that this point does not have."))
    elif len({document.bill_number for document in named}) > 1:
        text = Msg("The note names several bills, so this will pay the oldest debt. Or add a payment for each.")
        yield Problem("note", text)
    elif named and named[0].tenant != tenant:
        owner = account.point.tenancies[named[0].tenant].who.customer
        yield Problem("note", Msg("That is a bill of {name}, and this payment is another customer's.", name=owner))


def _usual_amount(account: Account, today: date) -> Decimal:
    """The largest of the recent charges and the balance. Without bills, it is the largest payment so far."""
    if not account.not_withdrawn:
        return max((abs(payment.amount) for payment in account.payments), default=ZERO)
    charges = [account.charge_of(document.number) for document in account.not_withdrawn[-RECENT_BILLS:]]
    charges += [instalment.amount for instalment in account.planned]
    return max(abs(amount) for amount in (*charges, account.balance(account.present_tenant, today)))


class LaterPayments(NamedTuple):
    """The leaving customer's payments from the day of a hand-over on."""

    taken_along: list[Entry]
    """The transfers that the new customer sent. They go to her journal."""
    to_check: list[Entry]
    """The others. They stay, and are shown once for a person to move. They are no fault of the account."""


def after_handover(account: Account, transfers: Mapping[int, Transfer]) -> LaterPayments:
    """Sort the payments that were booked before the point's last hand-over was recorded."""
    leaving, arriving = account.point.tenancies[-2:]
    since = account.point.handovers[-1].since
    later = LaterPayments([], [])
    for payment in account.payments:
        if payment.tenant != leaving.number or payment.own_day < since:
            continue
        transfer = transfers.get(payment.transfer or 0)
        if transfer and _is_sent_by(transfer, arriving.who) and not _is_sent_by(transfer, leaving.who):
            later.taken_along.append(payment)
        else:
            later.to_check.append(payment)
    return later


def _is_sent_by(transfer: Transfer, customer: Customer) -> bool:
    return is_named(customer.customer, transfer.payer)
