"""The months of the books that are closed. Each holds the documents issued and the payments dated in it."""

from datetime import date
from typing import NamedTuple

from gasdesk.accounts.journal import Entry
from gasdesk.base.days import Month
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg

IS_CLOSED = Msg("The books of {month} are closed. Reopen that month to change them.")


class ClosedMonths(NamedTuple):
    """Any months may be closed, whether or not the earlier ones are."""

    months: frozenset[Month] = frozenset()

    def hold(self, day: date) -> bool:
        """Tell whether that day lies in a closed month."""
        return Month.of(day) in self.months

    def check_open(self, day: date, field: str) -> None:
        """Refuse a day of a closed month."""
        if self.hold(day):
            raise refusal(field, IS_CLOSED(month=Month.of(day)))

    def first_open_day(self, day: date) -> date:
        """Return the day itself, or else the first later one that is not closed."""
        while self.hold(day):
            day = Month.of(day).end
        return day

    def dated(self, entry: Entry, not_before: date) -> Entry:
        """Return a transfer's entry as it enters the books now: on the first open day, keeping its own."""
        day = self.first_open_day(max(entry.own_day, not_before))
        return entry._replace(day=day, paid_on=entry.own_day if day != entry.own_day else None)

    def first_to_count(self, entry: Entry) -> Month | None:
        """Return the first closed month whose sheet has that entry. An opening balance is in every later one."""
        month = Month.of(entry.day)
        if entry.kind == "opening_balance":
            return min((closed for closed in self.months if closed >= month), default=None)
        return month if month in self.months else None


NONE_CLOSED = ClosedMonths()
