"""Finds the row that is a table's header. Where the headers do not say enough, it goes by the cells under them."""

from collections.abc import Callable
from datetime import date
from itertools import islice, zip_longest

from gasdesk.base.parsing import parse_date, parse_month, parse_number
from gasdesk.base.units import Unit, unit_of
from gasdesk.readers.tables.cells import HEAD_ROWS, Cells, Sheet, cell_text
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.headers import Head, Layout, is_figure, parses, with_header
from gasdesk.readers.tables.measures import families_of

_CONTENT_TESTS: dict[str, dict[str, Callable[[object], object]]] = {
    "calorific": {"month": parse_month, "kwh_m3": parse_number, "area": cell_text},
    "readings": {"date": parse_date, "m3": parse_number},
}
"""The kinds of table that need no header, as with "31.01.2026 | 1234". Their columns are looked for in this order."""


def find_layout(sheet: Sheet, kind: Kind) -> Layout:
    """Try each of the first rows as the header, and keep the one that names the most columns."""
    filled_rows = ((number, cells) for number, cells in sheet.rows() if any(map(cell_text, cells)))
    head = list(islice(filled_rows, HEAD_ROWS))
    if not head:
        return Layout(-1, [], [], {}, [], [])
    layout = max(_possible_layouts(kind, head), key=lambda layout: (not layout.lacking(kind), layout.score))
    if not _is_convincing(layout, head):
        layout = _by_content(kind, head)
    if any(column.key == "unit" for column in kind.columns):
        _mark_unit_columns(kind, layout)
    return layout


def _possible_layouts(kind: Kind, head: Head) -> list[Layout]:
    """Lay the table out under each row, and under each pair of rows that may be one header."""
    rows = [cells for _, cells in head]
    of_one_row = [
        with_header(kind, number, cells, rows[at + 1 :], head[:at]) for at, (number, cells) in enumerate(head)
    ]
    of_two_rows = []
    for at, upper in enumerate(of_one_row[:-1]):
        number, lower_cells = head[at + 1]
        if upper.score and _count_filled(upper.headers) > 1 and not any(map(is_figure, lower_cells)):
            headers = _as_one_header(rows[at], lower_cells)
            of_two_rows.append(with_header(kind, number, headers, rows[at + 2 :], head[:at]))
    return of_one_row + of_two_rows


def _count_filled(cells: Cells) -> int:
    return sum(1 for cell in cells if cell_text(cell))


def _as_one_header(upper: Cells, lower: Cells) -> list[str]:
    """Join two rows. "Odczyt" over "początkowy" and "końcowy" stands in the first of its columns only."""
    headers = []
    heading = ""
    for top, bottom in zip_longest(map(cell_text, upper), map(cell_text, lower), fillvalue=""):
        heading = top or heading
        headers.append(top if bottom in ("", top) else f"{heading} {bottom}".strip())
    return headers


def _is_convincing(layout: Layout, head: Head) -> bool:
    """One known name may be a title, like "Odczyt". It makes a header only in a row as wide as the table."""
    if layout.score != 1:
        return layout.score > 1
    width = max(len(cells) for _, cells in head)
    return len(layout.headers) >= width and not layout.months


def _by_content(kind: Kind, head: Head) -> Layout:
    """Lay out a table with no known header. The first of its widest rows is a header if it holds no figure."""
    widths = [_count_filled(cells) for _, cells in head]
    start = widths.index(max(widths))
    number, first_row = head[start]
    rows = [cells for _, cells in head[start:] if len(cells) == len(first_row)]
    if any(isinstance(cell, date) or parses(parse_number, cell) for cell in first_row):
        return Layout(-1, [""] * len(first_row), _keys_by_content(kind, rows), {}, rows, [])
    headers = [cell_text(cell) for cell in first_row]
    return Layout(number, headers, [None] * len(headers), {}, rows[1:], head[:start])


def _keys_by_content(kind: Kind, rows: list[Cells]) -> list[str | None]:
    """Recognise a column by its cells, when it alone could be what is needed."""
    keys: list[str | None] = [None] * len(rows[0])
    for key, parse in _CONTENT_TESTS.get(kind.name, {}).items():
        free = [at for at, cell in enumerate(rows[0]) if not keys[at] and not unit_of(cell_text(cell))]
        fitting = [at for at in free if all(cell_text(row[at]) and parses(parse, row[at]) for row in rows)]
        if len(fitting) == 1:
            keys[fitting[0]] = key
    return keys


def _mark_unit_columns(kind: Kind, layout: Layout) -> None:
    for at, key in enumerate(layout.keys):
        if key in (None, "unit") and at not in layout.months:
            layout.keys[at] = "unit" if _holds_units(kind, layout, at) else None


def _holds_units(kind: Kind, layout: Layout, at: int) -> bool:
    """Say whether a column gives the units of figures that are read. "Jednostka" may also name a firm's branch."""
    texts = [text for text in layout.texts(at) if text not in ("-", "–", layout.headers[at])]
    units = _units_among(texts)
    headed_as_units = layout.keys[at] == "unit"
    if _follows_unread_figures(layout, at):
        # The units are those figures' own. Only "netto" or "brutto" may speak of the whole row.
        return headed_as_units and any(unit.tax for unit in units)
    if headed_as_units:
        return not texts or bool(units) or any("/" in text for text in texts)
    if "currency" in layout.keys:
        return False
    return _are_mostly_units(texts, _families_beside(kind, layout, at))


def _units_among(texts: list[str]) -> list[Unit]:
    return [unit for unit in map(unit_of, texts) if unit and (unit.of or unit.tax)]


def _follows_unread_figures(layout: Layout, at: int) -> bool:
    if at == 0 or layout.keys[at - 1]:
        return False
    return any(parses(parse_number, text) for text in layout.texts(at - 1))


def _families_beside(kind: Kind, layout: Layout, at: int) -> set[str]:
    measures = [kind.column(key).measure for key in layout.keys[max(at - 1, 0) : at + 2] if key]
    return {measure.family for measure in measures if measure}


def _are_mostly_units(texts: list[str], families_beside: set[str]) -> bool:
    """A column with no known header needs no figures in it, and unmistakable units in half of its cells."""
    count = sum(_is_unmistakable(unit, families_beside) for unit in _units_among(texts))
    return count > 0 and count * 2 >= len(texts) and not any(map(is_figure, texts))


def _is_unmistakable(unit: Unit, families_beside: set[str]) -> bool:
    """A cell like "brutto" or "gr/kWh" is a unit anywhere, and "m³" beside a quantity. "MJ" may be initials."""
    if unit.tax or unit.per:
        return True
    return unit.of not in ("%", "dm³", "MJ") and not families_beside.isdisjoint(families_of(unit))
