"""Which kind of table a file holds."""

from pathlib import Path

from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.headers import find_layout
from gasdesk.readers.tables.sources import from_file


def table_kind(path: Path, among: tuple[str, ...] = tuple(KINDS)) -> str | None:
    """The kind of table that has all it needs here, and knows the most of its headers."""
    sheets = from_file(path)
    layouts = [(name, find_layout(sheet, KINDS[name])) for name in among for sheet in sheets]
    fitting = [(name != "points", layout.score, name) for name, layout in layouts if not layout.lacking(KINDS[name])]
    return max(fitting)[2] if fitting else None
