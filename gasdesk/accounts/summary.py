"""A line of the books. Showing it loads none of the rules that made it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text


class Summary(NamedTuple):
    key: int
    tenant: int
    point: str
    customer: str
    groups: str
    read_on: date | None
    dial: Decimal | None
    billed_to: date | None
    balance: Decimal
    ended: date | None
    former: bool
    faults: int
    account: str
    opened: date | None
    """The day of the opening balance."""
    address: str
    overdue: Decimal = rounding.ZERO
    overdue_since: date | None = None
    """These two depend on the day, so they are filled in as the line is read."""

    @property
    def state(self) -> Text:
        ended = Msg("Moved out on {day}.") if self.former else Msg("Ended on {day}.")
        return Joined(Msg("Needs attention.") if self.faults else "", ended(day=self.ended) if self.ended else "")


class Summarised(NamedTuple):
    line: Summary
    unpaid: dict[date, Decimal]
    words: str
    """To search in."""
