"""Which kind of table a file holds."""

from collections.abc import Sequence
from pathlib import Path

from gasdesk.readers.tables.cells import Sheet
from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.headers import find_layout
from gasdesk.readers.tables.sources import from_file


def kind_of(sheets: Sequence[Sheet], among: Sequence[str] = tuple(KINDS)) -> str | None:
    """The kind that has all it needs on the first sheet that suits any, and knows the most of its headers."""
    for sheet in sorted(sheets, key=lambda sheet: not sheet.active):
        layouts = [(name, find_layout(sheet, KINDS[name])) for name in among]
        if fitting := [
            (name != "points", found.score, name) for name, found in layouts if not found.lacking(KINDS[name])
        ]:
            return max(fitting)[2]
    return None


def table_kind(path: Path) -> str | None:
    return kind_of(from_file(path))
