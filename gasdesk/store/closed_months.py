"""Which months of the books are closed."""

from datetime import date

from gasdesk.accounts.closed_months import ClosedMonths
from gasdesk.base.days import Month
from gasdesk.store.database import Database


class ClosedMonthStore:
    """A month is stored by its first day, with the day on which it was closed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> ClosedMonths:
        """Load them."""
        rows = self._database.rows("SELECT month FROM closed_months")
        return ClosedMonths(frozenset(Month.of(date.fromisoformat(first_day)) for (first_day,) in rows))

    def closed_on(self, month: Month) -> date | None:
        """Return the day on which the month was closed, or None if it is open."""
        day = self._database.value("SELECT closed_on FROM closed_months WHERE month = ?", [month.start.isoformat()])
        return date.fromisoformat(day) if day else None

    def close(self, month: Month, today: date) -> None:
        """A month that is closed already keeps its day."""
        query = "INSERT OR IGNORE INTO closed_months VALUES (?, ?)"
        self._database.change(query, [month.start.isoformat(), today.isoformat()])

    def reopen(self, month: Month) -> None:
        """Open it, if it is closed."""
        self._database.change("DELETE FROM closed_months WHERE month = ?", [month.start.isoformat()])
