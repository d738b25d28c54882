"""The rows of a monthly run, and which readings close a month."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.documents import LATEST_READING
from gasdesk.base.days import DAY, Month
from gasdesk.base.words import Msg, Text

EARLIEST_READING = 10 * DAY
"""A reading this long before a month's last day already closes that month."""
STATUS_NAMES = {
    "ready": Msg("ready"),
    "saved": Msg("saved"),
    "suspect": Msg("in doubt"),
    "no_reading": Msg("no reading"),
    "refused": Msg("refused"),
    "ended": Msg("ended"),
    "not_due": Msg("not due"),
}


class RunRow(NamedTuple):
    """One bill of one point, or the reason that it has none."""

    key: int
    point: str
    customer: str
    status: str
    text: Text = ""
    start: date | None = None
    end: date | None = None
    m3: Decimal | None = None
    usual: Decimal | None = None
    gross: Decimal | None = None
    due: Decimal | None = None
    number: int | None = None
    label: str = ""
    read_on: date | None = None
    """The date of its closing reading, or of the one that it lacks."""
    stale: bool = False

    @property
    def needs_a_person(self) -> bool:
        """Nothing more happens to the point until someone looks at it."""
        if self.status == "not_due":
            return False
        return self.stale or self.status in ("suspect", "no_reading", "refused")

    @property
    def identity(self) -> tuple[object, ...]:
        """An acceptance holds only for the very figures that were seen."""
        return self.key, self.start, self.end, self.m3, self.gross


Accepted = Callable[[RunRow], bool]
"""It tells whether a person has accepted a doubtful row."""


class Window(NamedTuple):
    """The first and the last date of a reading that closes a month."""

    first: date
    last: date


def window(month: Month) -> Window:
    """Return the dates between which a reading closes that month."""
    last_day = month.end - DAY
    return Window(last_day - EARLIEST_READING, last_day + LATEST_READING)


def last_month_closed_by(read_on: date) -> Month:
    """Return the last month that has nothing left to bill once a bill has closed on a reading of that date."""
    return Month.of(read_on + EARLIEST_READING + DAY).plus(-1)


def month_to_bill(today: date) -> Month:
    """Return the last month whose closing readings should be in, or nearly."""
    return Month.of(today + LATEST_READING).plus(-1)
