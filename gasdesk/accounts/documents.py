"""Saved documents: bills and corrections. What each adds to a balance is in the journal."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.figures import Figures
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg
from gasdesk.billing.request import Request

NO_SUCH_BILL = Msg("There is no saved bill no. {number}.")
LATEST_READING = 5 * DAY
"""A reading this long after a month's last day still closes that month."""


class Contents(NamedTuple):
    """What a document says. It is read from the store only when it is needed."""

    figures: Figures
    request: Request
    """What it was worked out from, with the dials that it charged."""
    overrides: JsonObject | None
    """What a person set for this bill alone. None until a bill of database 2 or 3 has been looked over."""
    balance: Decimal
    """The customer's balance that it states, and asks her to pay."""
    paid: Decimal
    """The sum of all the payments which that balance counts."""
    customer: str
    tax_id: str
    point: str
    """The point's name on its day. Databases 2 to 4 did not keep it, so theirs is blank."""


class SavedDocument(NamedTuple):
    """A bill, or a correction. A correction gives the whole bill as it then stands, as that bill's new version."""

    number: int
    label: str
    """The number as it is printed."""
    corrects: int | None
    tenant: int
    issued: date
    pay_by: date
    start: date
    end: date
    """The day after its last. A cancelled bill ends on the day that it starts."""
    month: Month
    """The month whose run it belongs to."""
    saved_with: int
    """The number of the first of the corrections that were saved together, or else its own."""
    led_by: int | None
    """The bill whose correction brought this one with it."""
    unconfirmed: bool
    """It was saved in database 2 or 3, which did not check it against the contract or the balance."""
    load: Callable[[int], Contents]

    @property
    def contents(self) -> Contents:
        """All that it says."""
        return self.load(self.number)

    @property
    def figures(self) -> Figures:
        """What it charges."""
        return self.contents.figures

    @property
    def bill_number(self) -> int:
        """The number of the bill that it is or corrects."""
        return self.corrects or self.number

    @property
    def is_cancelled(self) -> bool:
        """It leaves its bill with no days."""
        return self.end <= self.start


def label_for(number: int, issued: date) -> str:
    """Write a number in a form that no month or house has, so that a transfer's title cannot be mistaken."""
    return f"R/{issued.year}/{number:06}"


def month_closed_by(read_on: date) -> Month:
    """Return the month whose run a reading of that date closes."""
    return Month.of(read_on - LATEST_READING)
