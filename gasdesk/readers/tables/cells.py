"""Rows of cells from any source, and the limits on them."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 30_000_000
HEAD_ROWS = 50
"""How far down the header may be. That many rows are allowed above the limit."""
UNCALCULATED = "#FORMULA?"
"""Stands for a formula whose result the workbook does not hold."""

Cells = Sequence[object]
Rows = Iterator[tuple[int, Cells]]
"""Each row with the number that a spreadsheet shows for it. Its first cell is that of column A."""


class Look(NamedTuple):
    """What a number's format adds to it."""

    mask: str = ""
    """Like `00-000`, for an identifier."""
    unit: str = ""
    places: int | None = None


class Formatted(float):
    __slots__ = ("look",)
    look: Look


class Sheet(NamedTuple):
    name: str
    rows: Callable[[], Rows]
    size: Callable[[], int]
    """About how many rows it has."""
    delimiter: str = ""
    code_page: str = ""
    """Where one had to be guessed."""
    remarks: Callable[[], Sequence[Text]] = tuple
    active: bool = False
    """The workbook opens on it."""
    epoch: date = date(1899, 12, 30)
    """The day that a date's number counts from."""
    merged: Callable[[int, int], bool] | None = None
    """By row and place: does the cell repeat the one that it is merged with?"""
    tail: Callable[[], Sequence[Cells]] | None = None
    """Its last rows, where they can be had without the others."""
    bank_format: str = ""
    """The format of the bank's statement that it was made from, if it is no ordinary table."""


def cell_text(cell: object) -> str:
    """A spreadsheet holds the identifier 123 as 123.0, and its format may show 00123."""
    if isinstance(cell, float) and cell.is_integer():
        mask = cell.look.mask if isinstance(cell, Formatted) and cell >= 0 else ""
        digits = str(int(cell)).zfill(mask.count("0"))
        spare = len(digits) - mask.count("0")
        return digits[:spare] + mask.replace("0", "{}").format(*digits[spare:])
    return "" if cell is None else str(cell).strip()


def letters(at: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    return (letters(at // 26 - 1) if at >= 26 else "") + chr(65 + at % 26)


def too_many_rows(name: str) -> Refused:
    text = Msg("{path} has more than {rows} rows or {columns} columns. Split it, or clear its stray cells.")
    return refusal("file", text(path=name, rows=MOST_ROWS, columns=MOST_COLUMNS))


def too_many_cells(name: str, most: int) -> Refused:
    return refusal("file", Msg("{path} has more than {most} cells. Split it.", path=name, most=most))
