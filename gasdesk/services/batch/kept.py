"""A table's bills, kept for the window at some 300 bytes each where a bill takes 7 kB."""

import pickle
import sys
import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.readers.tables.reader import Table
from gasdesk.services.batch import output
from gasdesk.services.batch.outcomes import Outcome, from_table
from gasdesk.services.batch.tally import Tally
from gasdesk.services.bills import draft_from
from gasdesk.services.watching import Watch
from gasdesk.services.workspace import Workspace

_WINDOW = -11
"""Raw deflate, with 2 kB to look back on."""


class Kept(NamedTuple):
    row: int
    status: str
    """`billed`, `doubtful`, `refused` or `passed_over`."""
    notes: str
    packed: bytes
    sample: bytes
    """Another row's pickle, which this one is compressed against. Neither ever comes from outside."""

    def _unpacked(self) -> tuple[list[object], JsonObject]:
        cells, request = pickle.loads(zlib.decompressobj(_WINDOW, self.sample).decompress(self.packed))
        return cells, request

    @property
    def cells(self) -> list[object]:
        """As they are exported."""
        return [*self._unpacked()[0], "" if self.status == "refused" else self.notes]

    @property
    def request(self) -> JsonObject:
        return self._unpacked()[1]


class KeptBatch:
    def __init__(self, workspace: Workspace, table: Table, watch: Watch) -> None:
        """It holds on to the tariffs and calorific values that it used, so a printout is the bill that was listed."""
        self._catalog, self._values = workspace.catalog, cache(workspace.values)
        self.rows, self.tally = list[Kept](), Tally()
        self._sample = b""
        for outcome in watch(from_table(self._catalog, self._values, table), table.sheet.size()):
            *cells, notes = output.cells(outcome)
            status = "refused" if outcome.error else "doubtful" if outcome.doubts else "billed"
            self.rows.append(self._kept(outcome.row, status, outcome.error or str(notes), cells, outcome.request))
            self.tally.add(outcome)
        self.remarks = [*table.remarks(), *table.conversions.values()]
        self.passed_count = table.passed.count
        self.passed = [
            self._kept(one.row, "passed_over", Joined(Msg("Passed over."), one.why), [None] * 8, {})
            for one in table.passed.named()
        ]

    def _kept(self, row: int, status: str, notes: Text, cells: list[object], request: JsonMapping | None) -> Kept:
        whole = pickle.dumps((cells, request))
        self._sample = self._sample or whole
        packer = zlib.compressobj(wbits=_WINDOW, memLevel=2, zdict=self._sample)
        return Kept(row, status, sys.intern(str(notes)), packer.compress(whole) + packer.flush(), self._sample)

    def outcomes(self, rows: Iterable[Kept]) -> Iterator[Outcome]:
        """Of those that were billed."""
        for kept in (kept for kept in rows if kept.status != "refused"):
            bill = draft_from(kept.request, self._catalog, self._values).finished()
            yield Outcome(kept.row, str(kept.cells[0]), bill)
