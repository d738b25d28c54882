"""A document's lines, and which of them are only the furniture of its pages."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, takewhile
from typing import NamedTuple

from gasdesk.readers.invoice.header import is_header_line
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.page_text import Cell, lines_of

LINE_STEP = 1.7
"""The farthest that a cell's next line may be, in heights of a line."""
MARGIN_LINES = 4
"""A page's header or footer is no farther than this from the page's end."""
SHORTEST_FURNITURE = 15
"""A shorter text that recurs may be the end of a name that wraps."""


class Line(NamedTuple):
    """The cells on one baseline."""

    cells: list[Cell]
    row: Row
    goes_on: bool = False
    """It is near enough to the line before to be of the same row."""

    @property
    def page(self) -> int:
        """A pasted text has only one."""
        return self.cells[0].block[0]


def lines_in(cells: Sequence[Cell]) -> list[Line]:
    """List the lines as the eye reads them."""
    lines: list[Line] = []
    for line in lines_of(cells):
        here, before = line[0], lines[-1].cells[0] if lines else None
        is_near = before and before.block == here.block and here.middle - before.middle <= LINE_STEP * here.height
        lines.append(Line(line, Row.of(line), bool(is_near)))
    return lines


def without_furniture(lines: Sequence[Line]) -> list[Line]:
    """Leave out the pages' numbers, headers and footers. A row may go on across them."""
    furniture = {place for place, line in enumerate(lines) if _is_furniture_by_its_words(line.row)}
    page_numbers = {place for place in furniture if lines[place].row.has("page")}
    new_pages = {place for place in range(1, len(lines)) if lines[place].page != lines[place - 1].page}
    if breaks := new_pages or page_numbers:
        furniture |= _recurring_at_ends(lines, sorted({0, *breaks, len(lines)}), furniture)
    body = []
    for place, line in enumerate(lines):
        if place not in furniture:
            body.append(line._replace(goes_on=True) if place - 1 in furniture else line)
    return body


def _is_furniture_by_its_words(row: Row) -> bool:
    return bool(row.has("footer") or (row.has("page") and not row.amounts))


def _recurring_at_ends(lines: Sequence[Line], ends: Sequence[int], known: set[int]) -> set[int]:
    """Go inwards from each end of a page, for as long as each line is known furniture or stands at another end too."""
    margins = [range(end, min(end + MARGIN_LINES, len(lines))) for end in ends]
    margins += [range(end - 1, max(end - 1 - MARGIN_LINES, -1), -1) for end in ends]
    places_by_text: dict[str, set[int]] = defaultdict(set)
    for place in chain(*margins):
        if _may_be_furniture(lines[place].row):
            places_by_text[lines[place].row.text].add(place)

    def is_furniture(place: int) -> bool:
        return place in known or len(places_by_text[lines[place].row.text]) > 1

    return {place for margin in margins for place in takewhile(is_furniture, margin)}


def _may_be_furniture(row: Row) -> bool:
    if row.has("number"):
        return True
    is_of_a_table = row.kinds or is_header_line(row) or row.has_any("total", "due") or row.amounts
    return len(row.text) >= SHORTEST_FURNITURE and len(row.of_kind("word")) > 1 and not is_of_a_table
