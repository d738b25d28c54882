"""Lines into a table's rows. Where cells wrap there are several ways, and arithmetic later picks one."""

from collections.abc import Iterator, Mapping, Sequence

from gasdesk.readers.invoice.pages import Line
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.page_text import Cell, passage

WAYS = ("plain", "above", "nearest", "below", "in_file_order")
"""The plainest comes first. The middle three say where a row's line of amounts is, seen from its other lines."""
MOST_WRAPPED = 3
"""Lines of a row on either side of the one with its amounts."""
_LABELS_OF_THEIR_OWN = (
    *("header", "period", "number", "meter", "opening", "closing"),
    *("factor", "point", "use", "not_charge"),
)

FileOrder = Mapping[int, int]
"""Each cell's place in the file, by the cell's `id`."""


def rows_of(lines: Sequence[Line], way: str, file_order: FileOrder) -> list[Row]:
    """Join the lines into rows in one of the `WAYS`."""
    if way == "plain":
        rows = [line.row for line in lines]
    elif way == "in_file_order":
        cells = [cell for line in lines for cell in line.cells]
        rows = _in_file_order(sorted(cells, key=lambda cell: file_order[id(cell)]))
    else:
        rows_lines: dict[int, list[Line]] = {}
        for place, line in enumerate(lines):
            rows_lines.setdefault(_line_of_amounts(lines, place, way), []).append(line)
        rows = [merged(rows_lines[place]) for place in sorted(rows_lines)]
    return list(_under_their_names(rows))


def _under_their_names(rows: Sequence[Row]) -> Iterator[Row]:
    """A charge's name may stand once, over several rows that have only figures. Remarks may follow the name."""
    name, is_used = None, False
    for row in rows:
        is_remark = name and name.kinds and not is_used and not row.kinds
        if row.has_a_name and (row.amounts or not is_remark):
            name, is_used = None if row.amounts else row, False
        if name and name.kinds and row.amounts and len(row.figures) > 2:
            is_used = True
            yield Row.joined([name, row])
        else:
            yield row


def merged(lines: Sequence[Line]) -> Row:
    """Return one row, in which the cells that stand under each other are one."""
    if len(lines) == 1:
        return lines[0].row
    numbered = [(number, cell) for number, line in enumerate(lines) for cell in line.cells]
    columns: list[list[tuple[int, Cell]]] = []
    for number, cell in sorted(numbered, key=lambda pair: pair[1].left):
        if not columns or cell.left >= max(other.right for _, other in columns[-1]):
            columns.append([])
        columns[-1].append((number, cell))
    return Row(passage([cell for _, cell in sorted(column, key=lambda pair: pair[0])] for column in columns))


def _stands_alone(row: Row) -> bool:
    return row.has_any(*_LABELS_OF_THEIR_OWN)


def _line_of_amounts(lines: Sequence[Line], place: int, way: str) -> int:
    """Find the line that this one is joined to. That is itself if it has amounts, or no such line is within reach."""
    if lines[place].row.has_money:
        return place
    steps = {"above": (-1,), "below": (1,), "nearest": (-1, 1)}[way]
    reached = [found for step in steps if (found := _next_with_amounts(lines, place, step)) is not None]
    middle = lines[place].cells[0].middle
    return min(reached, key=lambda found: abs(lines[found].cells[0].middle - middle), default=place)


def _next_with_amounts(lines: Sequence[Line], start: int, step: int) -> int | None:
    for place in range(start, start + step * MOST_WRAPPED, step):
        following = place + step
        if not 0 <= following < len(lines) or _stands_alone(lines[place].row):
            return None
        if not lines[max(place, following)].goes_on:
            return None
        if lines[following].row.has_money:
            return following
    return None


def _in_file_order(cells: Sequence[Cell]) -> list[Row]:
    """Most programs write a table cell by cell. After a row's amounts, the next name starts a new row."""
    rows: list[list[list[Cell]]] = [[]]
    is_complete = False
    for cell in cells:
        alone, columns = Row.of([cell]), rows[-1]
        is_a_name = any(len(token.text) > 3 for token in alone.tokens[:2] if token.kind == "word")
        if (is_complete and is_a_name) or _stands_alone(alone):
            rows.append([[cell]])
            is_complete = _stands_alone(alone)
        elif columns and _stands_under(cell, columns[-1][-1]):
            columns[-1].append(cell)
        else:
            columns.append([cell])
        is_complete |= bool(alone.amounts)
    return [Row(passage(columns)) for columns in rows if columns]


def _stands_under(cell: Cell, other: Cell) -> bool:
    return other.middle < cell.middle - cell.height / 2 and cell.left < other.right
