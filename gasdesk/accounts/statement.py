"""A customer's statement: her journal with a running balance."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.journal import Entry, Position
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
    lines: list[StatementLine]
    position: Position

    @property
    def has_had_last_bill(self) -> bool:
        """Her contract has ended and all its days are billed, so no later bill can take up an overpayment."""
        tenancy = self.account.point.tenancies[self.tenant]
        has_unbilled_days = any(tenancy.start <= days.start < tenancy.end for days in self.account.unbilled)
        return tenancy.end != date.max and not has_unbilled_days


def statement(account: Account, tenant: int, on: date) -> Statement:
    """Draw up the statement of one of the point's customers."""
    documents = {document.number: document for document in account.documents}
    lines = []
    balance = ZERO
    for entry in account.journal(tenant):
        is_counted = entry.day <= on
        if is_counted:
            balance += entry.amount
        day = _first_known_day(account, on) if entry.day == date.min else entry.day
        lines.append(StatementLine(entry, day, balance if is_counted else None, documents.get(entry.document or 0)))
    return Statement(account, tenant, lines, account.position(tenant, on))


def _first_known_day(account: Account, today: date) -> date:
    """An opening balance that was given without a day is shown on the first day that the account knows."""
    return min(today, account.opening or today, *(entry.day for entry in account.entries))
