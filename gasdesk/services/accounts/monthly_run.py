"""A month's bills for all the points."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.gate import Issuing
from gasdesk.accounts.month_rows import EARLIEST_READING, Accepted, RunRow
from gasdesk.accounts.month_run import outcomes_of
from gasdesk.base.days import Month
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing.request import Reading
from gasdesk.points.estimates import missing_readings
from gasdesk.points.use import measured
from gasdesk.services.accounts import books, marking
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.documents import DocumentKey


class SavedRun(NamedTuple):
    """What saving a month gives."""

    rows: list[RunRow]
    saved_now: list[RunRow]


class Estimate(NamedTuple):
    """The readings that would stand in for those which a row lacks."""

    row: RunRow
    readings: Sequence[Reading] = ()
    before: Sequence[Reading] = ()
    """The last one of each of those meters."""
    m3: Decimal | None = None
    obstacle: Text = ""
    """Why there are none."""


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

    def estimates(self, rows: Sequence[RunRow], watch: Watch = unwatched) -> list[Estimate]:
        """Estimate what each of those rows lacks, and store nothing."""
        estimates = []
        for row in watch(rows, len(rows)):
            try:
                estimates.append(self._estimate(row))
            except Refused as refused:
                estimates.append(Estimate(row, obstacle=refused.problems[0].text))
        return estimates

    def _estimate(self, row: RunRow) -> Estimate:
        if row.read_on is None:
            raise refusal("date", row.text)
        if row.read_on > self.ledger.day + EARLIEST_READING:
            raise refusal("date", Msg("It is too early to estimate the reading of {day}.", day=row.read_on))
        context = self.ledger.context(row.key)
        readings = missing_readings(context, row.read_on)
        before = list(filter(None, map(context.point.reading_before, readings)))
        usage = measured([*before, *readings], context.point.details.dial_digits)
        return Estimate(row, readings, before, usage.m3 if usage else None)

    def store_estimates(self, estimates: Sequence[Estimate], watch: Watch = unwatched) -> int:
        """Store those that the readings still give, and return how many."""
        stored = 0
        with self.ledger.workspace.database.transaction(long=True):
            for estimate in watch(estimates, len(estimates)):
                if estimate.readings and self.estimates([estimate.row]) == [estimate]:
                    self.ledger.points.put_readings(estimate.row.key, estimate.readings)
                    marking.review_and_load(self.ledger, estimate.row.key)
                    stored += 1
        return stored

    def saved_documents(self, rows: Iterable[RunRow]) -> list[DocumentKey]:
        """List the month's saved bills, each followed by its corrections."""
        return [
            (row.key, number)
            for row in rows
            if row.number and row.gross is not None
            for number in self.ledger.documents.versions(row.key, row.number)
        ]
