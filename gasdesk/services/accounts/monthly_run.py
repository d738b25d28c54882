"""A month's bills for all the points."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.accounts.gate import Issuing
from gasdesk.accounts.month_rows import EARLIEST_READING, Accepted, RunRow
from gasdesk.accounts.month_run import outcomes_of
from gasdesk.base.days import Month
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.points.estimates import missing_readings
from gasdesk.report.document import Document
from gasdesk.services.accounts import books, marking
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace


class SavedRun(NamedTuple):
    """What saving a month gives."""

    rows: list[RunRow]
    saved_now: list[RunRow]


class Estimated(NamedTuple):
    """What estimating the missing readings gives."""

    points: int
    """How many got an estimate."""
    failed: dict[str, Text]
    """Why each of the others did not, by its name."""


def _nothing_accepted(_row: RunRow) -> bool:
    return False


class MonthlyRun:
    """A row holds no bill. Saving works each out again, so nothing that has changed meanwhile is saved as it was."""

    def __init__(
        self, workspace: Workspace, month: Month, accepted: Accepted = _nothing_accepted, today: date | None = None
    ) -> None:
        self.month = month
        self._accepted = accepted
        self.ledger = Ledger(workspace, in_bulk=True, today=today)

    def work_out(self, watch: Watch = unwatched, keys: Sequence[int] | None = None) -> list[RunRow]:
        """List the rows of those points, or of all, and save nothing."""
        ledger = Ledger(books.with_marks(self.ledger.workspace, watch), in_bulk=True, today=self.ledger.today)
        issuing = ledger.issuing()
        keys = ledger.points.keys() if keys is None else keys
        return [
            outcome.row
            for key in watch(keys, len(keys))
            for outcome in outcomes_of(
                ledger.account_for_run(key, self.month, issuing.day), self.month, issuing, self._accepted
            )
        ]

    def save(self, watch: Watch = unwatched) -> SavedRun:
        """Save the bills of all the ready rows, or none."""
        ledger = self.ledger
        saved_run = SavedRun([], [])
        if not ledger.points.count():
            return saved_run
        with ledger.saving(long=True):
            marking.review_all(ledger.workspace, watch)
            issuing = ledger.issuing()
            keys = ledger.points.keys()
            for key in watch(keys, len(keys)):
                self._save_point(key, issuing.after(len(saved_run.saved_now)), saved_run)
        return saved_run

    def _save_point(self, key: int, issuing: Issuing, saved_run: SavedRun) -> None:
        """Save one point's ready bills, and add its rows to the run."""
        account = self.ledger.account_for_run(key, self.month, issuing.day)
        for row, admitted in outcomes_of(account, self.month, issuing, self._accepted):
            if admitted:
                self.ledger.store(admitted)
                document = admitted.postings[0].document
                row = row._replace(status="saved", number=document.number, label=document.label)
                saved_run.saved_now.append(row)
            saved_run.rows.append(row)

    def estimate(self, rows: Sequence[RunRow], watch: Watch = unwatched) -> Estimated:
        """Store estimates for rows that lack a reading."""
        failed: dict[str, Text] = {}
        with self.ledger.workspace.database.transaction(long=True):
            for row in watch(rows, len(rows)):
                try:
                    self._estimate(row)
                except Refused as refused:
                    failed[row.point] = refused.problems[0].text
        return Estimated(len(rows) - len(failed), failed)

    def _estimate(self, row: RunRow) -> None:
        if row.read_on is None:
            raise refusal("date", row.text)
        if row.read_on > self.ledger.day + EARLIEST_READING:
            raise refusal("date", Msg("It is too early to estimate the reading of {day}.", day=row.read_on))
        self.ledger.points.put_readings(row.key, missing_readings(self.ledger.context(row.key), row.read_on))
        marking.review_and_load(self.ledger, row.key)

    def documents(self, rows: Iterable[RunRow], watch: Watch = unwatched) -> Iterator[Document]:
        """Give the month's saved bills as they were saved, each followed by its corrections."""
        saved = [(row.key, row.number) for row in rows if row.number and row.gross is not None]
        if not saved:
            raise refusal("month", Msg("No bill of {month} is saved yet.", month=self.month))
        return (
            page
            for key, number in watch(saved, len(saved))
            for page in self.ledger.printouts(self.ledger.account(key), number)
        )
