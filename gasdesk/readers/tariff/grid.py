"""A table's figures sorted into columns, also where the text has lost its blank cells."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from gasdesk.readers.tariff.rows import DASH, Cell, Row, is_large, places
from gasdesk.readers.tariff.tables import Table, flowing

MOST_COLUMNS = 12
FARTHEST = 4
"""A figure this many times above or below all of a column's is not that column's."""
UNPLACED = "?"
"""In every cell of a row whose figures fit the columns in no way, or in several."""
_CENT = Decimal("0.01")


class Column(NamedTuple):
    cells: list[Cell]
    """One for each row."""
    header: str = ""
    """Its own words, where tabs place them."""

    @property
    def figures(self) -> list[Decimal]:
        return [cell for cell in self.cells if isinstance(cell, Decimal)]

    @property
    def places(self) -> int:
        return max(map(places, self.figures))

    def beside(self, other: "Column") -> list[tuple[Decimal, Decimal]]:
        pairs = zip(self.cells, other.cells, strict=True)
        return [(one, two) for one, two in pairs if isinstance(one, Decimal) and isinstance(two, Decimal)]


class Grid(NamedTuple):
    table: Table
    rows: list[Row]
    columns: list[Column]
    words: str
    """Of its header, and of its rows, where units may stand too."""


def _width(row: Row) -> int:
    return len(row.cells) if row.offset else len(row.figures) + row.cells.count(DASH)


def _whole(row: Row, width: int) -> list[Cell] | None:
    if row.offset and "" in row.cells:
        return row.cells + [""] * (width - len(row.cells))
    if _width(row) == width and not row.offset:
        return [cell for cell in row.cells if isinstance(cell, Decimal) or cell == DASH]
    return row.cells if len(row.cells) == width else None


def _distance(figure: Decimal, column: Column) -> Decimal:
    size, sizes = max(figure, _CENT), [max(other, _CENT) for other in column.figures]
    return max(min(sizes) / size, size / max(sizes))


def _fitted(row: Row, columns: Sequence[Column]) -> list[Cell]:
    """A short row's figures go where their decimals, and failing that their sizes, fit in one way only."""
    ways = [dict(zip(way, row.figures, strict=True)) for way in combinations(range(len(columns)), len(row.figures))]
    ways = [way for way in ways if all(places(x) in map(places, columns[at].figures) for at, x in way.items())]
    if len(ways) > 1:
        ways = [way for way in ways if all(_distance(x, columns[at]) < FARTHEST for at, x in way.items())]
    if len(ways) != 1:
        return [UNPLACED] * len(columns)
    covered = next((cell for cell in row.cells if isinstance(cell, str) and cell), "")
    return [ways[0].get(at, covered) for at in range(len(columns))]


def _headers(table: Table, rows: Sequence[Row], width: int) -> list[str]:
    """Only lines that start at the table's left edge are known to stand over their columns."""
    offset = next((row.offset for row in rows if row.offset and len(row.cells) == width), None)
    if offset is None:
        return [""] * width
    lines = [line.split("\t") for line in table.head if "\t" in line]
    lines = [cells for cells in lines if len(cells) == offset + width or not cells[0].strip()]
    return [flowing(cells[at] for cells in lines if at < len(cells)) for at in range(offset, offset + width)]


def _unmixed(column: Column, rows: Sequence[Row]) -> list[Column]:
    """Without its dashes, an operator's table has the monthly rates and the capacity rates in one column."""
    large = [any(map(is_large, row.groups)) for row in rows]
    parts = [
        Column([cell if is_big == wanted else DASH for cell, is_big in zip(column.cells, large, strict=True)])
        for wanted in (False, True)
    ]
    if not all(part.figures for part in parts) or DASH in column.cells:
        return [column]
    monthly = all(places(figure) == 2 and figure >= 1 for figure in parts[0].figures)
    return parts if monthly and parts[1].places > 2 and max(parts[1].figures) < 2 else [column]


def grid_of(table: Table) -> Grid | None:
    rows = [row for row in table.rows if not row.operator_group]
    width = max(map(_width, rows))
    whole = [_whole(row, width) for row in rows]
    known = [
        Column([cells[at] if cells else "" for cells in whole], header)
        for at, header in enumerate(_headers(table, rows, width))
    ]
    columns = [part for column in known if column.figures for part in _unmixed(column, rows)]
    if not 0 < len(columns) <= MOST_COLUMNS:
        return None
    fitted = {at: _fitted(row, columns) for at, row in enumerate(rows) if whole[at] is None}
    for at, cells in fitted.items():
        for column, cell in zip(columns, cells, strict=True):
            column.cells[at] = cell
    return Grid(table, rows, columns, flowing([*table.head, *(row.quote for row in rows)]))
