"""An invoice's parts: each table under its header, and what it says of other periods than its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.header import NO_HEADER, Header, header_of, is_header_line
from gasdesk.readers.invoice.pages import Line
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.wrapping import merged

LONGEST_HEADING = 110
MOST_LINES_OF_HEADING = 6
MOST_LINES_WITHOUT_AMOUNTS = 3
"""After more, a part about another period is taken to have ended."""


@dataclass(eq=False)
class Part:
    """Lines that belong together."""

    about: str = "period"
    """`period` for the invoice's own, `forecasts` for those deducted or to come, or `comparison`."""
    header: Header = NO_HEADER
    lines: list[Line] = field(default_factory=list)

    @property
    def is_aside(self) -> bool:
        """It is about another period."""
        return self.about != "period"

    @property
    def rows(self) -> list[Row]:
        """One for each line."""
        return [line.row for line in self.lines]

    @property
    def has_amounts(self) -> bool:
        """More than its heading has come."""
        return any(line.row.amounts for line in self.lines)


def parts_of(document: Document) -> list[Part]:
    """Divide the document at each new header, and around all that is about another period."""
    parts, own_header = [Part()], NO_HEADER
    for header, lines in _headers_and_lines(document.body):
        part = parts[-1]
        about = _heading_of_an_aside(merged(lines), document, is_header=header is not None)
        if about and not (part.about == about and (header == part.header or not part.has_amounts)):
            parts.append(Part(about))
        elif part.is_aside and _has_ended(part, lines[0].row, header):
            parts.append(Part(header=own_header))

        part = parts[-1]
        if header is None:
            part.lines += lines
        elif part.is_aside:
            part.header = header
            part.lines += lines
        elif header != part.header or _has_another_header(part):  # Otherwise it is only repeated on a new page.
            own_header = header
            parts.append(Part(header=header))
    return [part for part in parts if part.lines]


def _has_another_header(part: Part) -> bool:
    """Tell whether a table of readings has come between two tables of charges."""
    return any(is_header_line(line.row) and line.row.has("readings") for line in part.lines)


def _headers_and_lines(lines: Sequence[Line]) -> Iterator[tuple[Header | None, Sequence[Line]]]:
    """Give each header with all its lines, and each other line alone."""
    place = 0
    while place < len(lines):
        end = place
        while end < len(lines) and is_header_line(lines[end].row) and (end == place or lines[end].goes_on):
            end += 1
        header = header_of(merged(lines[place:end])) if end > place else None
        end = end if header else place + 1
        yield header, lines[place:end]
        place = end


def _heading_of_an_aside(row: Row, document: Document, *, is_header: bool) -> str | None:
    """Say what a heading like "Płatności na kolejny okres" is about. In a forecast, that word heads nothing."""
    is_a_whole_remark = row.amounts or any(figure.unit in ("kwh", "m3") for figure in row.figures)
    if is_a_whole_remark or (len(row.text) > LONGEST_HEADING and not is_header) or row.has("title"):
        return None
    if row.has("schedule") or (row.has("forecast") and not document.is_forecast):
        return "forecasts"
    return "comparison" if row.has("other_period") and not is_header else None


def _has_ended(aside: Part, row: Row, header: Header | None) -> bool:
    """It ends with its total, or at another table, the account's state, or a few lines that have no amounts."""
    is_more_than_a_heading = aside.has_amounts or len(aside.lines) > MOST_LINES_OF_HEADING
    if header:
        return header != aside.header and is_more_than_a_heading
    if _is_the_accounts_state(row):
        return True
    if not aside.has_amounts:
        return is_more_than_a_heading
    return bool(row.has("readings")) or _has_run_out(aside)


def _is_the_accounts_state(row: Row) -> bool:
    """Like "Do zapłaty 226,02 zł"."""
    names_it = row.has_any("due", "refund", "adjustment") and not row.has_any("deducted", "instalment")
    return names_it and bool(row.amounts) and not row.dates()


def _has_run_out(part: Part) -> bool:
    rows = part.rows
    if rows[-1].amounts and rows[-1].has("total"):
        return True
    last_rows = [row for row in rows if not is_header_line(row)][-MOST_LINES_WITHOUT_AMOUNTS - 1 :]
    return not any(row.amounts for row in last_rows)
