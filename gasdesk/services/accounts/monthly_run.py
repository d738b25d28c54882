"""A month's bills for all the points."""

from collections.abc import Iterable, Iterator, Sequence

from gasdesk.accounts import month_run
from gasdesk.accounts.month_run import Accepted, RunRow
from gasdesk.accounts.summarising import summarise
from gasdesk.base.days import Month
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.points.estimates import missing_readings
from gasdesk.report.document import Document
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.summaries import SummaryStore


def _nothing(_row: RunRow) -> bool:
    return False


class MonthlyRun:
    """A row holds no bill. Saving works each out again, so nothing that changed meanwhile is saved as it was."""

    def __init__(self, workspace: Workspace, month: Month, accepted: Accepted = _nothing) -> None:
        self.ledger, self.month, self._accepted = Ledger(workspace, in_bulk=True), month, accepted

    def rows_of(self, key: int) -> list[RunRow]:
        found = month_run.rows_of(self.ledger.account(key), self.month, self.ledger.issue, self._accepted)
        return [row for row, _ in found]

    def work_out(self, watch: Watch = unwatched) -> list[RunRow]:
        keys = self.ledger.points.keys()
        return [row for key in watch(keys, len(keys)) for row in self.rows_of(key)]

    def _save_point(self, key: int, summaries: SummaryStore) -> Iterator[tuple[RunRow, bool]]:
        ledger, account = self.ledger, self.ledger.account(key)
        found = month_run.rows_of(account, self.month, ledger.issue, self._accepted)
        for row, admitted in found:
            if admitted:
                account = account.plus(entry := ledger.store(account, admitted))
                row = row._replace(status="saved", number=entry.id)
            yield row, admitted is not None
        if any(admitted for _, admitted in found):
            summaries.put(key, summarise(account, ledger.issue.day))

    def save(self, watch: Watch = unwatched) -> tuple[list[RunRow], list[RunRow]]:
        """The ready rows, all or none. Gives every row, and those that were saved just now."""
        ledger, summaries = self.ledger, SummaryStore(self.ledger.workspace.database)
        if not ledger.points.count():
            return [], []
        with ledger.transaction():
            keys = ledger.points.keys()
            found = [pair for key in watch(keys, len(keys)) for pair in self._save_point(key, summaries)]
        return [row for row, _ in found], [row for row, new in found if new]

    def estimate(self, rows: Sequence[RunRow], watch: Watch = unwatched) -> tuple[int, dict[str, Text]]:
        """Store estimates for rows that lack a reading. Gives how many got one, and why each other point did not."""
        ledger, done, failed = self.ledger, 0, dict[str, Text]()
        with ledger.transaction():
            for row in watch(rows, len(rows)):
                try:
                    if row.read_on is None:
                        raise refusal("date", row.text)
                    if row.read_on > ledger.issue.day + month_run.EARLIEST_READING:
                        raise refusal("date", Msg("It is too early to estimate the reading of {day}.", day=row.read_on))
                    ledger.points.put_readings(row.key, missing_readings(ledger.context(row.key), row.read_on))
                    done += 1
                except Refused as refused:
                    failed[row.point] = refused.problems[0].text
        return done, failed

    def documents(self, rows: Iterable[RunRow], watch: Watch = unwatched) -> Iterator[Document]:
        """The month's saved bills as they were saved, each followed by its corrections."""
        saved = [(row.key, row.number) for row in rows if row.number and row.gross is not None]
        if not saved:
            raise refusal("month", Msg("No bill of {month} is saved yet.", month=self.month))
        numbers = (number for pair in watch(saved, len(saved)) for number in self.ledger.bills.with_corrections(*pair))
        return map(self.ledger.printout, numbers)
