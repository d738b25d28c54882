"""A customer's statement: her journal with a running balance."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts import journal
from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.journal import Debt, Entry
from gasdesk.base.rounding import ZERO


class StatementLine(NamedTuple):
    """One entry, with the balance after it."""

    entry: Entry
    day: date
    balance: Decimal | None
    """None for an entry whose day is yet to come."""
    document: SavedDocument | None
    """The one that made the entry."""


class Statement(NamedTuple):
    """One customer's account as it stands at the end of a day."""

    account: Account
    tenant: int
    on: date
    lines: list[StatementLine]
    balance: Decimal
    debts: list[Debt]

    @property
    def overdue(self) -> Decimal:
        """The part of the balance that is past its day to pay."""
        return sum((debt.amount for debt in self.debts if debt.pay_by < self.on), ZERO)

    @property
    def has_had_last_bill(self) -> bool:
        """Her contract has ended and all its days are billed, so no later bill can take up an overpayment."""
        tenancy = self.account.point.tenancies[self.tenant]
        has_unbilled_days = any(tenancy.start <= days.start < tenancy.end for days in self.account.unbilled)
        return tenancy.end != date.max and not has_unbilled_days


def statement(account: Account, tenant: int, on: date) -> Statement:
    """Draw up the statement of one of the point's customers."""
    own_journal = account.journal(tenant)
    documents = {document.number: document for document in account.documents}
    lines = []
    balance = ZERO
    for entry in own_journal:
        is_counted = entry.day <= on
        if is_counted:
            balance += entry.amount
        day = _first_known_day(account, on) if entry.day == date.min else entry.day
        lines.append(StatementLine(entry, day, balance if is_counted else None, documents.get(entry.document or 0)))
    # Few households record their payments, so a home's balance is never called a debt.
    debts = [] if account.point.is_home else journal.debts(own_journal, on)
    return Statement(account, tenant, on, lines, balance, debts)


def _first_known_day(account: Account, today: date) -> date:
    """An opening balance that was given without a day is shown on the first day that the account knows."""
    return min(today, account.opening or today, *(entry.day for entry in account.entries))
