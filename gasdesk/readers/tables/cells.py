"""Rows of cells from any source, and the limits on them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1000
HEAD_ROWS = 50
"""How far down the header may be. That many rows are allowed above the limit."""

Cells = Sequence[object]
Rows = Iterator[tuple[int, Cells]]
"""Each row with the number that a spreadsheet shows for it."""


class Sheet(NamedTuple):
    name: str
    rows: Callable[[], Rows]
    size: Callable[[], int]
    """About how many rows it has."""
    delimiter: str = ""
    code_page: str = ""
    """Where one had to be guessed."""
    remarks: Sequence[Text] = ()


def too_many_rows(name: str) -> Refused:
    text = Msg("{path} has more than {rows} rows or {columns} columns. Split it, or clear its stray cells.")
    return refusal("file", text(path=name, rows=MOST_ROWS, columns=MOST_COLUMNS))
