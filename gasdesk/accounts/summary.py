"""A line of the table of balances. Showing it loads none of the rules that made it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.journal import Debt
from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text


class Summary(NamedTuple):
    """One customer of one point."""

    key: int
    """The point's."""
    tenant: int
    point: str
    customer: str
    groups: str
    read_on: date | None
    dial: Decimal | None
    billed_to: date | None
    """The date of the reading that closed her last bill, whether that was made here or elsewhere."""
    balance: Decimal
    ended: date | None
    former: bool
    """Another customer has taken the point over."""
    faults: int
    account: str
    """The number of her individual bank account."""
    opened: date | None
    """The day of the opening balance."""
    address: str
    in_advance: Decimal
    """The part of a balance below zero that has gone towards instalments."""
    instalments_due: Decimal
    reminded_on: date | None
    overdue: Decimal = rounding.ZERO
    overdue_since: date | None = None
    """These two change from day to day, so they are filled in as a stored line is read."""

    @property
    def state(self) -> Text:
        """What the table's column of notices says."""
        notices: list[Text] = []
        if self.faults:
            notices.append(Msg("Needs attention."))
        if self.in_advance:
            notices.append(Msg("Paid in advance: {amount:zl}.", amount=self.in_advance))
        if self.ended and self.former:
            notices.append(Msg("Moved out on {day}.", day=self.ended))
        elif self.ended:
            notices.append(Msg("Ended on {day}.", day=self.ended))
        return Joined(*notices)

    @property
    def is_listed(self) -> bool:
        """A former customer is listed for as long as something is left to bill or to pay."""
        return not self.former or bool(self.balance) or self.billed_to != self.ended


class Summarised(NamedTuple):
    """A line, with what is stored beside it."""

    line: Summary
    debts: list[Debt]
    words: str
    """The text that a search looks in."""
    holds_from: date
    holds_until: date
    """The line is right from the first of these days until the second, when an entry or an instalment counts."""
