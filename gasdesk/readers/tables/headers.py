"""Finds the header of a table, and which column is which."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from itertools import islice
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.parsing import parse_date, parse_month, parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import LANGUAGES, speaking
from gasdesk.readers.tables.cells import HEAD_ROWS, Cells, Sheet
from gasdesk.readers.tables.columns import CALORIFIC, KINDS, PAYMENTS, Kind, header_forms


class Layout(NamedTuple):
    header_row: int
    """The number of the header's row. Data begins below it; -1 when there is no header."""
    headers: list[str]
    keys: list[str | None]
    months: dict[int, Month]
    """For calorific values laid out wide: the month of each column."""
    sample: list[Cells]

    @property
    def score(self) -> int:
        return len(set(filter(None, self.keys))) + min(len(self.months), 2)

    def lacking(self, kind: Kind) -> list[tuple[str, ...]]:
        return [] if self.months else [keys for keys in kind.needed if not set(keys) & set(self.keys)]


def cell_text(cell: object) -> str:
    """A spreadsheet holds the identifier 123 as 123.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


@cache
def _known_headers(kind_name: str) -> dict[str, str]:
    known: dict[str, str] = {}
    for column in KINDS[kind_name].columns:
        names = [column.key, *filter(None, column.names.split("|"))]
        for code in LANGUAGES:
            with speaking(code):
                names.append(str(column.label))
        for name in names:
            known.setdefault(header_forms(name)[0], column.key)
    return known


def _key(kind: Kind, header: str) -> str | None:
    known, (whole, bare) = _known_headers(kind.name), header_forms(header)
    key = known.get(whole) or known.get(bare)
    return "mj_m3" if key == "kwh_m3" and "mj" in whole else key


def _parses(parse: Callable[[object], object], cell: object) -> bool:
    try:
        parse(cell)
    except Invalid:
        return False
    return True


def month_cell(cell: object) -> object:
    """An English Excel takes `01.2026` for the number 1.2026."""
    return f"{cell:.4f}" if isinstance(cell, float) else cell


def _with_header(kind: Kind, head: list[tuple[int, Cells]], index: int) -> Layout:
    number, cells = head[index]
    headers = [cell_text(cell) for cell in cells]
    keys = [_key(kind, header) for header in headers]
    for column in (column for column in kind.columns if column.weak_names and column.key not in keys):
        weak = [header_forms(name)[0] for name in column.weak_names.split("|")]
        for at in [at for at, header in enumerate(headers) if not keys[at] and header_forms(header)[0] in weak][:1]:
            keys[at] = column.key
    if kind is PAYMENTS:  # banks repeat these beside other amounts
        keys = [None if key in ("currency", "direction") and key in keys[:at] else key for at, key in enumerate(keys)]
    months: dict[int, Month] = {}
    if kind is CALORIFIC and not {"kwh_m3", "mj_m3"} & set(keys[1:]):
        months = {at: parse_month(month_cell(c)) for at, c in enumerate(cells) if _parses(parse_month, month_cell(c))}
        if any(_parses(parse_number, cell) for at, cell in enumerate(cells) if at and at not in months):
            months = {}  # a month beside a number is a row of data
        if months and "area" not in keys and 0 not in months:
            keys[0] = "area"
    return Layout(number, headers, keys, months, [row for _, row in head[index + 1 : index + 6]])


def _by_content(kind: Kind, head: list[tuple[int, Cells]]) -> Layout:
    """With no known header: the first of the widest rows is one if it holds no figure, and a column is recognised
    by its cells when it alone could be what is needed."""
    width = max(sum(1 for cell in cells if cell_text(cell)) for _, cells in head)
    index = next(at for at, (_, cells) in enumerate(head) if sum(1 for cell in cells if cell_text(cell)) == width)
    number, first = head[index]
    headed = not any(isinstance(cell, date) or _parses(parse_number, cell) for cell in first)
    rows = [cells for _, cells in head[index + headed :] if len(cells) == len(first)]
    keys: list[str | None] = [None] * len(first)
    tests: Sequence[tuple[str, Callable[[object], object]]] = {
        "calorific": (("month", parse_month), ("kwh_m3", parse_number), ("area", cell_text)),
        "readings": (("date", parse_date), ("m3", parse_number)),
    }.get(kind.name, ())
    for key, parse in tests if rows and not headed else ():
        free = [at for at, taken in enumerate(keys) if not taken]
        fitting = [at for at in free if all(cell_text(row[at]) and _parses(parse, row[at]) for row in rows)]
        if len(fitting) == 1:
            keys[fitting[0]] = key
    headers = [cell_text(cell) if headed else "" for cell in first]
    return Layout(number if headed else -1, headers, keys, {}, rows[:5])


def find_layout(sheet: Sheet, kind: Kind) -> Layout:
    filled = ((number, cells) for number, cells in sheet.rows() if any(map(cell_text, cells)))
    head = list(islice(filled, HEAD_ROWS))
    if not head:
        return Layout(-1, [], [], {}, [])
    layouts = [_with_header(kind, head, index) for index in range(len(head))]
    best = max(layouts, key=lambda layout: (not layout.lacking(kind), layout.score))
    if best.score > 1 or (best.score and len(best.headers) >= max(len(cells) for _, cells in head) and not best.months):
        return best
    return _by_content(kind, head)
