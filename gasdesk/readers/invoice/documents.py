"""The invoices in one file. A seller may send a settlement together with its forecasts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gasdesk.readers.invoice.pages import Line, without_furniture
from gasdesk.readers.invoice.row import Row

TITLE_LINES = 15
LONGEST_TITLE = 120
_NUMBER = re.compile(r"\S*\d\S*")


class _Title(NamedTuple):
    is_forecast: bool
    number: str | None


@dataclass
class Document:
    """One invoice's lines."""

    lines: list[Line]

    @property
    def rows(self) -> list[Row]:
        """One for each line."""
        return [line.row for line in self.lines]

    @cached_property
    def body(self) -> list[Line]:
        """Its lines without the pages' headers and footers, which belong to none of its parts."""
        return without_furniture(self.lines)

    def is_titled(self, label: str) -> bool:
        """Tell whether that label stands among its first lines, alone or nearly so."""
        cells = [Row.of([cell]) for line in self.lines[:TITLE_LINES] if not line.row.amounts for cell in line.cells]
        return any(cell.has(label) and len(cell.text) < LONGEST_TITLE for cell in cells)

    @cached_property
    def is_forecast(self) -> bool:
        """It is called a forecast. Or it is only headed "Prognoza", and speaks of no closing reading."""
        title = next(filter(None, map(_title_in, self.lines)), None)
        if (title and title.is_forecast) or self.is_titled("forecast_kind"):
            return True
        if title is None and self.is_titled("forecast_number"):
            return True
        is_read = any(row.has_any("closing", "settlement") or _has_lettered_reading(row) for row in self.rows)
        return self.is_titled("forecast_heading") and not is_read

    def is_about_other_days(self, row: Row) -> bool:
        """Tell whether a row is about another period than the invoice's, or about a whole year."""
        return row.has_any("other_period", "statistic") or (bool(row.has("forecast")) and not self.is_forecast)


def _has_lettered_reading(row: Row) -> bool:
    return bool(row.kinds and re.search(r"\d [ROS]\b", row.folded))


def _title_in(line: Line) -> _Title | None:
    if line.row.amounts or "faktura" not in line.row.folded.lower():
        return None
    for cell in (Row.of([cell]) for cell in line.cells):
        if title := cell.has("title"):
            number = _NUMBER.search(cell.text, title.end())
            return _Title(bool(cell.has("forecast")), number[0].rstrip(",;") if number else None)
    return None


def documents_in(lines: Sequence[Line]) -> list[Document]:
    """Divide the lines where a new title follows some charges. A piece without charges stays with the one before."""
    starts, title = [0], None
    for place, line in enumerate(lines):
        new_title = _title_in(line)
        if new_title and title and _begins_another(new_title, title) and _has_charges(lines[starts[-1] : place]):
            starts.append(_first_line_of(lines, place))
            title = new_title
        title = title or new_title
    documents: list[Document] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        if documents and not _has_charges(lines[start:end]):
            documents[-1].lines += lines[start:end]
        else:
            documents.append(Document(list(lines[start:end])))
    return documents


def _begins_another(new: _Title, old: _Title) -> bool:
    """A page's header may repeat the title, with the same number."""
    if new.number and old.number:
        return new.number != old.number
    return new.is_forecast or old.is_forecast


def _has_charges(lines: Sequence[Line]) -> bool:
    has_a_price = any(figure.decimals >= 3 for line in lines if line.row.amounts for figure in line.row.figures)
    return has_a_price and any(line.row.kinds for line in lines)


def _first_line_of(lines: Sequence[Line], title_place: int) -> int:
    """A letterhead stands above the title. It begins with the page, or else after the last date or amount."""
    place = title_place
    while place > 0 and lines[place - 1].page == lines[title_place].page:
        if lines[place - 1].row.amounts or lines[place - 1].row.dates():
            break
        place -= 1
    return place
