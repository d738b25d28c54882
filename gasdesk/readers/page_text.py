"""Text with its places: cells as a page or a pasted text has them, and the lines that they form."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Box(NamedTuple):
    """Points from the top left of a PDF's page as it is shown; in plain text, columns and lines."""

    page: int
    left: float
    top: float
    right: float
    bottom: float


class Cell(NamedTuple):
    """Words on one baseline, with no wide gap. Its position is along its own direction of writing."""

    text: str
    boxes: Sequence[Box | None]
    """One for each character."""
    block: tuple[int, int]
    """The page, and the direction in degrees."""
    left: float
    right: float
    middle: float
    height: float


class Passage(NamedTuple):
    """Cells read in a row, with a tab between each two."""

    text: str
    boxes: Sequence[Box | None]

    def marks(self, start: int, end: int) -> list[Box]:
        """Where those characters stand: one box for each stretch of a line."""
        found: list[Box] = []
        for box in filter(None, self.boxes[start:end]):
            last = found[-1] if found else None
            if last and last.page == box.page and abs(last.top - box.top) < (box.bottom - box.top) / 2:
                found[-1] = last._replace(left=min(last.left, box.left), right=max(last.right, box.right))
            else:
                found.append(box)
        return found


def passage(columns: Iterable[Sequence[Cell]]) -> Passage:
    """Each column is one cell, or the lines of one that wraps."""
    texts: list[str] = []
    boxes: list[Box | None] = []
    for column in columns:
        texts.append(" ".join(cell.text for cell in column))
        for cell in column:
            boxes += [*cell.boxes, None]
    return Passage("\t".join(texts), boxes[:-1])


def plain_text(text: str) -> str:
    """With composed letters and one kind of line end, so that a place in it is a place on the screen."""
    return "\n".join(unicodedata.normalize("NFC", text).lstrip("\ufeff").splitlines())


def cells_of_text(text: str) -> list[Cell]:
    """A tab, a bar or two spaces part cells. `text` comes from `plain_text`."""
    cells = []
    for number, line in enumerate(text.split("\n")):
        for found in re.finditer(r"[^\s|]+(?:[^\S\t][^\s|]+)*", line):
            boxes = [Box(0, column, number, column + 1, number + 1) for column in range(*found.span())]
            cells.append(Cell(found[0], boxes, (0, 0), found.start(), found.end(), number, 1))
    return cells


def lines_of(cells: Iterable[Cell]) -> list[list[Cell]]:
    """As the eye reads them, whatever order the file has."""
    lines: list[list[Cell]] = []
    for cell in sorted(cells, key=lambda cell: (cell.block, cell.middle)):
        first = lines[-1][0] if lines else None
        if first and first.block == cell.block and cell.middle - first.middle < 0.35 * max(cell.height, first.height):
            lines[-1].append(cell)
        else:
            lines.append([cell])
    return [sorted(line, key=lambda cell: cell.left) for line in lines]
