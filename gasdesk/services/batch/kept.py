"""A table's bills, kept for the window at some 700 bytes each where a bill takes 7 kB."""

import pickle
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg
from gasdesk.readers.tables.reader import Table
from gasdesk.services.batch import output
from gasdesk.services.batch.outcomes import Outcome, from_table
from gasdesk.services.batch.tally import Tally
from gasdesk.services.bills import draft_from
from gasdesk.services.watching import Watch
from gasdesk.services.workspace import Workspace


class Kept(NamedTuple):
    row: int
    status: str
    """`billed`, `doubtful`, `refused` or `passed_over`."""
    notes: str
    packed: bytes
    """Made here and never read from outside."""

    @property
    def cells(self) -> list[object]:
        """As they are exported."""
        return [*pickle.loads(self.packed)[0], "" if self.status == "refused" else self.notes]

    @property
    def request(self) -> JsonObject:
        return dict(pickle.loads(self.packed)[1])


def _kept(outcome: Outcome) -> Kept:
    *cells, notes = output.cells(outcome)
    status = "refused" if outcome.error else "doubtful" if outcome.doubts else "billed"
    packed = pickle.dumps((cells, outcome.request))
    return Kept(outcome.row, status, sys.intern(str(outcome.error or notes)), packed)


class KeptBatch:
    def __init__(self, workspace: Workspace, table: Table, watch: Watch) -> None:
        """It holds on to the tariffs and calorific values that it used, so a printout is the bill that was listed."""
        self._catalog, self._values = workspace.catalog, cache(workspace.values)
        self.rows, self.tally = list[Kept](), Tally()
        for outcome in watch(from_table(self._catalog, self._values, table), table.sheet.size()):
            self.rows.append(_kept(outcome))
            self.tally.add(outcome)
        self.remarks = [*table.remarks(), *table.conversions.values()]
        self.passed_count = table.passed.count
        nothing = pickle.dumps(([None] * 8, {}))
        self.passed = [
            Kept(one.row, "passed_over", str(Joined(Msg("Passed over."), one.why)), nothing)
            for one in table.passed.named()
        ]

    def outcomes(self, rows: Iterable[Kept]) -> Iterator[Outcome]:
        """Of those that were billed."""
        for kept in (kept for kept in rows if kept.status != "refused"):
            bill = draft_from(kept.request, self._catalog, self._values).finished()
            yield Outcome(kept.row, str(kept.cells[0]), bill)
