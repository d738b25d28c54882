"""What a sheet holds besides its values, and its size, which is checked before it is laid out in memory."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from gasdesk.base.files import MEGABYTE, too_large
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, Text
from gasdesk.readers.tables.cells import (
    HEAD_ROWS,
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Cells,
    Look,
    Rows,
    letters,
    too_many_cells,
    too_many_rows,
)
from gasdesk.readers.tables.passed import RowNumbers
from gasdesk.readers.tables.workbooks.looks import shown

MOST_EMPTY_CELLS = 5_000_000
"""Between the corners of a sheet that is nine tenths empty. Each takes 32 bytes."""
MOST_MERGED, MOST_LETTERS = 1_000_000, 300 * MEGABYTE


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class _OpenMerge(NamedTuple):
    """A merge that reaches the row being read, with the value of its first cell."""

    merge: Merge
    value: object


class Survey:
    """Rows count from 1 and places from 0."""

    def __init__(self, name: str) -> None:
        self._name, self.height, self.width, self._written = name, 0, 0, 0
        self._letters = 0
        self.errors: dict[int, dict[int, str]] = {}
        self.merges: list[Merge] = []
        self.hidden = RowNumbers()
        self._looks: dict[int, list[tuple[int, Look | None]]] = {}
        """By place: the rows at which its numbers change their look."""
        self.repeats: set[tuple[int, int]] = set()
        """The cells that a merge has filled in the rows given so far."""

    def filled(self, row: int, at: int) -> None:
        self._written += 1
        if row > self.height or at >= self.width:
            self.height, self.width = max(self.height, row), max(self.width, at + 1)
            if self.height > MOST_ROWS + HEAD_ROWS or self.width > MOST_COLUMNS:
                raise too_many_rows(self._name)

    def wrote(self, letters: int) -> None:
        """A text that the file holds once is copied into each cell that has it."""
        self._letters += letters
        if self._letters > MOST_LETTERS:
            raise too_large(self._name, MOST_LETTERS)

    def number(self, row: int, at: int, look: Look | None) -> None:
        changes = self._looks.get(at)
        if look != (changes[-1][1] if changes else None):
            self._looks.setdefault(at, [(0, None)]).append((row, look))

    def checked(self) -> "Survey":
        cells = self.height * self.width
        if cells > MOST_EMPTY_CELLS and cells > 10 * self._written:
            text = Msg(
                "{path} reaches to {corner}, which makes {cells} cells, nearly all empty. "
                "Clear its stray cells, or copy the table to a new workbook."
            )
            raise refusal("file", text(path=self._name, corner=f"{letters(self.width - 1)}{self.height}", cells=cells))
        if cells > MOST_CELLS:
            raise too_many_cells(self._name, MOST_CELLS)
        area = sum(
            (min(m.bottom, self.height) - m.top + 1) * (min(m.right, self.width) - m.left + 1) for m in self.merges
        )
        if area > MOST_MERGED:
            text = Msg("{path} has more than {most} merged cells. Unmerge them, or copy the table to a new workbook.")
            raise refusal("file", text(path=self._name, most=MOST_MERGED))
        self.merges.sort(reverse=True)
        return self

    def remarks(self) -> list[Text]:
        return [Msg("Hidden rows are read too: {rows}.", rows=str(self.hidden))] if self.hidden.count else []

    def _look(self, row: int, at: int) -> Look | None:
        changes = self._looks.get(at)
        return changes[bisect_right(changes, row, key=itemgetter(0)) - 1][1] if changes else None

    def rows(self, values: Iterable[Cells]) -> Rows:
        """Give the rows as a spreadsheet shows them: with the numbers' looks, the errors, and the merges filled in."""
        waiting = list(self.merges)  # sorted so that the topmost is last
        open_merges: list[_OpenMerge] = []
        for row, plain in enumerate(values, 1):
            cells = [
                shown(cell, self._look(row, at)) if isinstance(cell, float) else cell for at, cell in enumerate(plain)
            ]
            cells += [""] * (self.width - len(cells))
            for at, error in self.errors.get(row, {}).items():
                cells[at] = error
            while waiting and waiting[-1].top <= row:
                merge = waiting.pop()
                if merge.left < len(cells):
                    open_merges.append(_OpenMerge(merge, cells[merge.left]))
            if open_merges:
                open_merges = [opened for opened in open_merges if opened.merge.bottom >= row]
                self._fill_merges(row, cells, open_merges)
            yield row, cells

    def _fill_merges(self, row: int, cells: list[object], open_merges: list[_OpenMerge]) -> None:
        """A merged cell holds for each of its rows but the empty ones, and a merged number also for each column."""
        if all(cell == "" for cell in cells):
            return
        for merge, value in open_merges:
            for at in range(merge.left, min(merge.right + 1, len(cells))):
                cells[at] = value if at == merge.left or isinstance(value, float) else ""
                if (row, at) != (merge.top, merge.left):
                    self.repeats.add((row, at))
