"""Lines into a table's rows. Where cells wrap there are several ways, and arithmetic later picks one."""

from collections.abc import Iterator, Sequence

from gasdesk.readers.invoice.row import Row
from gasdesk.readers.page_text import Cell, passage

MOST_WRAPPED = 3
"""Lines of a row on either side of the one with its amounts."""
LINE_STEP = 1.7
"""The farthest that a cell's next line may be, in heights of a line."""
_LABELS_OF_THEIR_OWN = (
    "header",
    "period",
    "number",
    "meter",
    "opening",
    "closing",
    "factor",
    "point",
    "use",
    "not_charge",
)


def row_of(line: Sequence[Cell]) -> Row:
    return Row(passage([cell] for cell in line))


def _merged(lines: Sequence[Sequence[Cell]]) -> Row:
    """Cells that stand under each other are one."""
    columns: list[list[Cell]] = []
    for cell in sorted((cell for line in lines for cell in line), key=lambda cell: cell.left):
        if columns and cell.left < max(other.right for other in columns[-1]):
            columns[-1].append(cell)
        else:
            columns.append([cell])
    return Row(passage(sorted(column, key=lambda cell: (round(cell.middle), cell.left)) for column in columns))


def _stands_alone(row: Row) -> bool:
    return any(map(row.has, _LABELS_OF_THEIR_OWN))


def _by_position(lines: Sequence[Sequence[Cell]], rows: Sequence[Row], side: str) -> list[Row]:
    """Each line without amounts joins the one with amounts that is `above` it, `below` it or `nearest`."""

    def reached(start: int, step: int) -> int | None:
        at = start
        while 0 <= at + step < len(rows) and abs(at - start) < MOST_WRAPPED and not _stands_alone(rows[at]):
            here, there = lines[at][0], lines[at + step][0]
            if here.block != there.block or abs(here.middle - there.middle) > LINE_STEP * here.height:
                return None
            at += step
            if rows[at].amounts:
                return at
        return None

    steps = {"above": (-1,), "below": (1,), "nearest": (-1, 1)}[side]
    groups: dict[int, list[int]] = {}
    for index, row in enumerate(rows):
        anchors = [] if row.amounts else [at for step in steps if (at := reached(index, step)) is not None]
        anchor = min(anchors, key=lambda at: abs(lines[at][0].middle - lines[index][0].middle), default=index)
        groups.setdefault(anchor, []).append(index)
    return [rows[at] if len(of) == 1 else _merged([lines[i] for i in of]) for at, of in sorted(groups.items())]


def _by_order(cells: Sequence[Cell]) -> list[Row]:
    """In the file's own order: after a row's amounts, the next name starts a new row."""
    groups: list[list[list[Cell]]] = [[]]
    closed = False
    for cell in cells:
        row, columns = row_of([cell]), groups[-1]
        named = any(len(token.text) > 3 for token in row.tokens[:2] if token.kind == "word")
        if (closed and named) or _stands_alone(row):
            groups.append([[cell]])
            closed = _stands_alone(row)
        elif columns and (last := columns[-1][-1]).middle < cell.middle - cell.height / 2 and cell.left < last.right:
            columns[-1].append(cell)
        else:
            columns.append([cell])
        closed |= bool(row.amounts)
    return [Row(passage(columns)) for columns in groups if columns]


def ways_to_rows(cells: Sequence[Cell], lines: Sequence[Sequence[Cell]], rows: list[Row]) -> Iterator[list[Row]]:
    """`rows` are the `lines`, one each. The plainest way comes first."""
    yield rows
    for side in ("above", "nearest", "below"):
        if len(joined := _by_position(lines, rows, side)) < len(rows):
            yield joined
    yield _by_order(cells)
