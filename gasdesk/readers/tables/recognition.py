"""Which kind of table a file holds."""

from collections.abc import Sequence
from pathlib import Path

from gasdesk.readers.tables.cells import Sheet
from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.header_search import find_layout
from gasdesk.readers.tables.sources import from_file

POINTS_HANDICAP = 2


def kind_of(sheets: Sequence[Sheet], among: Sequence[str] = tuple(KINDS)) -> str | None:
    """Return the kind that has all it needs on the first sheet that suits any, and knows the most of its headers."""
    for sheet in sorted(sheets, key=lambda sheet: not sheet.active):
        layouts = {name: find_layout(sheet, KINDS[name]) for name in among}
        fitting = [name for name, layout in layouts.items() if not layout.lacking(KINDS[name])]
        if "numbers" in fitting:
            return "numbers"  # The exported lines have many columns of other tables too.
        # A table of points needs only one column, so it must know clearly more headers than any other kind.
        scores = [(layouts[name].score - POINTS_HANDICAP * (name == "points"), name) for name in fitting]
        if scores:
            return max(scores)[1]
    return None


def table_kind(path: Path) -> str | None:
    return kind_of(from_file(path))
