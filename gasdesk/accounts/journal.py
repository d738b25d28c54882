"""A customer's journal: everything that moves her balance, each with its day. All her sums are functions over it."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg

KIND_NAMES = {
    "opening_balance": Msg("opening balance"),
    "bill": Msg("bill"),
    "invoice": Msg("invoice"),
    "correction": Msg("correction"),
    "fee": Msg("fee"),
    "rebate": Msg("rebate"),
    "write_off": Msg("written off"),
    "payment": Msg("payment"),
    "instalment": Msg("instalment"),
    "refund": Msg("refund to the customer"),
    "withdrawal": Msg("withdrawal"),
    "reversal": Msg("transfer taken out"),
    "reminder": Msg("reminder"),
}
PAYMENT_KINDS = ("payment", "instalment", "refund")
"""The kinds of entry that are money changing hands. An `instalment` is one that has been paid."""
MONEY_KINDS = (*PAYMENT_KINDS, "reversal")
"""A `reversal` takes a transfer out of the account, where its own entry stays in a closed month."""


class Entry(NamedTuple):
    """One line of a journal. A saved document makes several if it has fees, rebates or a write-off."""

    tenant: int
    """Which of the point's customers it belongs to."""
    day: date
    """The day on which it entered the books."""
    kind: str
    amount: Decimal
    """Gross zł that it adds to the balance. A charge is above zero, and a payment below."""
    document: int | None = None
    """The number of the bill or correction that made it, or that it withdraws."""
    bill_number: int | None = None
    """The bill that it adds to or pays: a correction's own, or the one that a payment names."""
    pay_by: date | None = None
    note: str = ""
    transfer: int | None = None
    """The row of a bank statement that a payment came from."""
    id: int = 0
    """Zero until it is stored."""
    paid_on: date | None = None
    """A transfer's own day, if that month was already closed."""
    reverses: int | None = None
    """The id of the entry that a reversal takes out."""
    separate: bool = False
    """A person has said that this payment is not a transfer of its day and amount."""

    @property
    def own_day(self) -> date:
        """The day from which it counts for what is overdue."""
        return self.paid_on or self.day


class Instalment(NamedTuple):
    """A planned payment. It is a debt from its day to pay, but no sale, and no part of the balance."""

    tenant: int
    follows: int
    """The number of the customer's last bill when it was planned, or zero. Her next bill cancels it."""
    pay_by: date
    amount: Decimal


class Debt(NamedTuple):
    """What is still to be paid of one document, of an instalment, or of a balance that no document explains."""

    pay_by: date
    amount: Decimal
    bill_number: int | None
    is_instalment: bool = False


def balance(journal: Iterable[Entry], on: date) -> Decimal:
    """Return the balance at the end of that day. Above zero the customer owes it."""
    return sum([entry.amount for entry in journal if entry.day <= on], ZERO)


def paid(journal: Iterable[Entry], on: date) -> Decimal:
    """Return all that the customer had paid by the end of that day, less what was refunded."""
    return ZERO - sum([entry.amount for entry in journal if entry.kind in MONEY_KINDS and entry.day <= on], ZERO)


def debts(journal: Sequence[Entry], on: date, instalments: Sequence[Instalment] = ()) -> list[Debt]:
    """List what was unpaid at the end of that day, oldest first. It adds up to the balance and the instalments.

    A payment that names its bill goes to that bill, and any other to the debt with the earliest day to pay (Civil Code,
    article 451). So that sum is made of the debts with the latest days, each less the payments that named it.
    """
    planned = [Debt(instalment.pay_by, instalment.amount, None, is_instalment=True) for instalment in instalments]
    unexplained = sum([entry.amount for entry in journal if entry.own_day <= on], total(planned))
    if unexplained <= 0:
        return []
    unpaid: list[Debt] = []
    oldest_first = sorted(_left_of_all_bills(journal, on) + planned, key=attrgetter("pay_by"))
    for debt in reversed(oldest_first):
        amount = min(debt.amount, unexplained)
        unpaid.append(debt._replace(amount=amount))
        unexplained -= amount
        if not unexplained:
            break
    unpaid += _debts_without_a_bill(journal, on, unexplained)
    unpaid.reverse()
    return sorted(unpaid, key=attrgetter("pay_by"))


def _left_of_all_bills(journal: Sequence[Entry], on: date) -> list[Debt]:
    """What the documents would still ask for if only the payments that name a bill had come in."""
    entries_of_bill: dict[int, list[Entry]] = {}
    for entry in journal:
        if entry.own_day <= on and entry.bill_number is not None:
            entries_of_bill.setdefault(entry.bill_number, []).append(entry)
    return [debt for entries in entries_of_bill.values() for debt in _left_of_bill(entries)]


def _left_of_bill(entries: Sequence[Entry]) -> list[Debt]:
    """What a bill and its corrections ask for, oldest first, after the payments that name it."""
    charges: dict[int, Debt] = {}
    payments = ZERO
    for entry in entries:
        if entry.document is None:
            payments -= entry.amount
        else:
            so_far = charges[entry.document].amount if entry.document in charges else ZERO
            charges[entry.document] = Debt(entry.pay_by or entry.day, so_far + entry.amount, entry.bill_number)

    asked: list[Debt] = []
    for charge in charges.values():
        if charge.amount > 0:
            asked.append(charge)
        else:  # A correction downwards takes back what was asked before it, the latest first.
            asked = _less(asked[::-1], -charge.amount)[::-1]
    return _less(asked, payments)


def _less(owed: Sequence[Debt], amount: Decimal) -> list[Debt]:
    """The debts that remain once the amount has gone to them, in their order."""
    remaining = []
    for debt in owed:
        taken = min(debt.amount, amount)
        amount -= taken
        if taken < debt.amount:
            remaining.append(debt._replace(amount=debt.amount - taken))
    return remaining


def _debts_without_a_bill(journal: Sequence[Entry], on: date, amount: Decimal) -> list[Debt]:
    """What no bill explains is money that was refunded and should not have been, and then the opening balance."""
    if not amount:
        return []
    refunds = [entry for entry in journal if entry.kind == "refund" and entry.day <= on]
    refunded = min(amount, sum([entry.amount for entry in refunds], ZERO))
    opening_days = (entry.pay_by or entry.day for entry in journal if entry.kind == "opening_balance")
    parts = [
        Debt(max((entry.day for entry in refunds), default=date.min), refunded, None),
        Debt(next(opening_days, date.min), amount - refunded, None),
    ]
    return [debt for debt in parts if debt.amount]


def total(owed: Iterable[Debt | Instalment]) -> Decimal:
    """Add up debts or instalments."""
    return sum([item.amount for item in owed], ZERO)


class Position(NamedTuple):
    """Where a customer stands at the end of a day."""

    on: date
    balance: Decimal
    debts: list[Debt]
    """What is unpaid of her bills and her instalments, whether or not its day has come."""
    instalments: list[Instalment]
    """Those in force, paid or not."""

    @property
    def overdue_debts(self) -> list[Debt]:
        """The debts that are past their day to pay."""
        return [debt for debt in self.debts if debt.pay_by < self.on]

    @property
    def overdue(self) -> Decimal:
        """Their sum."""
        return total(self.overdue_debts)

    @property
    def instalments_due(self) -> Decimal:
        """The sum of the instalments that are past their day, paid or not."""
        return total(instalment for instalment in self.instalments if instalment.pay_by < self.on)

    @property
    def in_advance(self) -> Decimal:
        """The part of a balance below zero that has gone towards instalments."""
        return min(max(ZERO - self.balance, ZERO), total(self.instalments))

    @property
    def overpaid(self) -> Decimal:
        """The rest of such a balance."""
        return max(ZERO - self.balance, ZERO) - self.in_advance
