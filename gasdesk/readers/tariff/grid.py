"""A table's figures sorted into columns, also where the text has lost its blank cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from gasdesk.readers.tariff.names import is_large
from gasdesk.readers.tariff.rows import DASH, Cell, Row, places
from gasdesk.readers.tariff.tables import Table, flowing

MOST_COLUMNS = 12
FARTHEST = 4
"""A figure this many times above or below all of a column's is not that column's."""
UNPLACED = "?"
"""In every cell of a row whose figures fit the columns in no way, or in several."""
_CENT = Decimal("0.01")


class Column(NamedTuple):
    """One column of figures."""

    cells: list[Cell]
    """One for each row."""
    header: str = ""
    """Its own words, where tabs place them."""

    @property
    def figures(self) -> list[Decimal]:
        """The cells that are numbers."""
        return [cell for cell in self.cells if isinstance(cell, Decimal)]

    @property
    def places(self) -> int:
        """The most decimals that any of them has."""
        return max(map(places, self.figures))

    def beside(self, other: "Column") -> list[tuple[Decimal, Decimal]]:
        """List the figures of both, for each row that has both."""
        pairs = zip(self.cells, other.cells, strict=True)
        return [(left, right) for left, right in pairs if isinstance(left, Decimal) and isinstance(right, Decimal)]

    def mostly(self, other: "Column", holds: Callable[[Decimal, Decimal], bool]) -> bool:
        """Tell whether that holds of the two columns' figures in most rows. Two zeros prove nothing."""
        pairs = [pair for pair in self.beside(other) if any(pair)]
        return 2 * sum(holds(*pair) for pair in pairs) > len(pairs)


class Grid(NamedTuple):
    """A table, by its rows and by its columns."""

    table: Table
    rows: list[Row]
    columns: list[Column]
    words: str
    """Of its header, and of its rows, where units may stand too."""


def grid_of(table: Table) -> Grid | None:
    """Make the columns from the full rows, and then fit the short rows in. Return None for too few or too many."""
    rows = [row for row in table.rows if not row.operator_group]
    width = max(map(_width, rows))
    full_rows = [_as_full_row(row, width) for row in rows]
    columns = []
    for place, header in enumerate(_headers(table, rows, width)):
        column = Column([cells[place] if cells else "" for cells in full_rows], header)
        if column.figures:
            columns += _unmixed(column, rows)
    if not 0 < len(columns) <= MOST_COLUMNS:
        return None
    _fit_in({place: row for place, row in enumerate(rows) if full_rows[place] is None}, columns)
    return Grid(table, rows, columns, flowing([*table.head, *(row.quote for row in rows)]))


def _width(row: Row) -> int:
    return len(row.cells) if row.offset else len(row.figures) + row.cells.count(DASH)


def _as_full_row(row: Row, width: int) -> list[Cell] | None:
    """Return a cell for each column, or None if the row has lost some."""
    if row.offset and "" in row.cells:
        return row.cells + [""] * (width - len(row.cells))
    if _width(row) == width and not row.offset:
        return [cell for cell in row.cells if isinstance(cell, Decimal) or cell == DASH]
    return row.cells if len(row.cells) == width else None


def _headers(table: Table, rows: Sequence[Row], width: int) -> list[str]:
    """Only lines that start at the table's left edge are known to stand over their columns."""
    offset = next((row.offset for row in rows if row.offset and len(row.cells) == width), None)
    if offset is None:
        return [""] * width
    headers: list[list[str]] = [[] for _ in range(width)]
    for cells in (line.split("\t") for line in table.head if "\t" in line):
        if len(cells) == offset + width or not cells[0].strip():
            for header, cell in zip(headers, cells[offset:], strict=False):
                header.append(cell)
    return list(map(flowing, headers))


def _unmixed(column: Column, rows: Sequence[Row]) -> list[Column]:
    """Without its dashes, an operator's table has the monthly rates and the capacity rates in one column."""
    of_small, of_large = Column([]), Column([])
    for cell, row in zip(column.cells, rows, strict=True):
        is_large_group = any(map(is_large, row.groups))
        of_small.cells.append(DASH if is_large_group else cell)
        of_large.cells.append(cell if is_large_group else DASH)
    if DASH in column.cells or not (of_small.figures and of_large.figures):
        return [column]
    are_monthly = all(places(figure) == 2 and figure >= 1 for figure in of_small.figures)
    are_by_capacity = of_large.places > 2 and max(of_large.figures) < 2
    return [of_small, of_large] if are_monthly and are_by_capacity else [column]


def _fit_in(short_rows: Mapping[int, Row], columns: Sequence[Column]) -> None:
    """Each is fitted to the full rows alone, so that one guess never rests on another."""
    fitted = {place: _fitted(row, columns) for place, row in short_rows.items()}
    for place, cells in fitted.items():
        for column, cell in zip(columns, cells, strict=True):
            column.cells[place] = cell


def _fitted(row: Row, columns: Sequence[Column]) -> list[Cell]:
    """A short row's figures go where their decimals, and failing that their sizes, fit in one way only."""

    def fitting(
        ways: Iterable[dict[int, Decimal]], fits: Callable[[Decimal, Column], bool]
    ) -> list[dict[int, Decimal]]:
        return [way for way in ways if all(fits(figure, columns[place]) for place, figure in way.items())]

    all_places = combinations(range(len(columns)), len(row.figures))
    ways = fitting((dict(zip(some, row.figures, strict=True)) for some in all_places), _has_its_decimals)
    if len(ways) > 1:
        ways = fitting(ways, _has_its_size)
    if len(ways) != 1:
        return [UNPLACED] * len(columns)
    stamp = next((cell for cell in row.cells if isinstance(cell, str) and cell), "")
    return [ways[0].get(place, stamp) for place in range(len(columns))]


def _has_its_decimals(figure: Decimal, column: Column) -> bool:
    return places(figure) in map(places, column.figures)


def _has_its_size(figure: Decimal, column: Column) -> bool:
    size, sizes = max(figure, _CENT), [max(other, _CENT) for other in column.figures]
    return min(sizes) / FARTHEST < size < max(sizes) * FARTHEST
