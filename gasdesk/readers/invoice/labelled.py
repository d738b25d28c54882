"""Where the value of a label stands: after it on its line, or else in the cells under it."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.pages import Line
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.page_text import Cell

LINES_UNDER = 3
"""How far below its label a value may stand."""
_LABELS_OF_DATES = ("issued", "pay_by", "supplied")


class Place(NamedTuple):
    """Where a value may begin."""

    row: Row
    start: int
    label_row: Row
    label_start: int

    @property
    def is_under(self) -> bool:
        """It is not on the label's own line."""
        return self.row is not self.label_row

    def text(self, pattern: str) -> Marked[str] | None:
        """Return the first group of that pattern, if it matches right here."""
        found = re.compile(pattern).match(self.row.text, self.start)
        return self.row.text_at(*found.span(1)) if found else None

    def day(self) -> Marked[date] | None:
        """Return the date here. Under several labels that pasting has run together, it is the one in the same turn."""
        dates = self.row.lone_dates(self.start)
        turn = 0
        if self.is_under:
            cell_so_far = self.label_row.plain[: self.label_start].rpartition("\t")[2]
            turn = sum(bool(labels.pattern(label).search(cell_so_far)) for label in _LABELS_OF_DATES)
        return dates[min(turn, len(dates) - 1)] if dates else None


def places_of(label: str, document: Document, lines_under: int = LINES_UNDER) -> Iterator[Place]:
    """Give first the place after each such label, and then the places under each."""
    lines = document.lines
    labelled = [(number, found) for number, line in enumerate(lines) if (found := line.row.has(label))]
    for number, found in labelled:
        yield Place(lines[number].row, found.end(), lines[number].row, found.start())
    for number, found in labelled:
        column = lines[number].row.text.count("\t", 0, found.start())
        for line in lines[number + 1 : number + 1 + lines_under]:
            if under := _cells_under(lines[number], column, line):
                yield Place(Row.of(under), 0, lines[number].row, found.start())


def _cells_under(upper: Line, column: int, lower: Line) -> list[Cell]:
    """Labels may be centred and their values not, so that none meets its own. They then belong together in turn."""
    under = [cell for cell in lower.cells if _overlap(upper.cells[column], cell)]
    is_shifted = len(upper.cells) == len(lower.cells) and not any(map(_overlap, upper.cells, lower.cells))
    return [lower.cells[column]] if is_shifted and not under else under


def _overlap(one: Cell, other: Cell) -> bool:
    return one.left < other.right and other.left < one.right


def own_places_of(label: str, document: Document) -> Iterator[Place]:
    """Give those of them that are about the invoice's own period."""
    return (place for place in places_of(label, document) if not document.is_about_other_days(place.label_row))
