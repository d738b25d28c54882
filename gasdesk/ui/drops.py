"""What a file dropped on the window is, by its name, the page in view, or its headers."""

from pathlib import Path
from typing import TYPE_CHECKING

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.headers import find_layout
from gasdesk.readers.tables.sources import from_file
from gasdesk.services.calculation import Calculation, read_request

if TYPE_CHECKING:
    from gasdesk.ui.window import Window

_PAGES = {"calorific": "calorific", "readings": "points", "points": "points", "batch": "batch"}


def table_kind(path: Path, among: tuple[str, ...] = tuple(KINDS)) -> str | None:
    """The kind of table that has all it needs here, and knows the most of its headers."""
    sheets = from_file(path)
    layouts = [(name, find_layout(sheet, KINDS[name])) for name in among for sheet in sheets]
    fitting = [(name != "points", layout.score, name) for name, layout in layouts if not layout.lacking(KINDS[name])]
    return max(fitting)[2] if fitting else None


def _is_calculation(path: Path) -> bool:
    data = read_request(path)
    return isinstance(data, dict) and any(key in Calculation.model_fields for key in data)


def open_dropped(window: "Window", paths: list[Path]) -> None:
    if len(paths) != 1:
        raise refusal("file", Msg("Drop one file at a time."))
    path = paths[0]
    if path.suffix.lower() == ".toml":
        window.show_page("tariffs").take_file(path)
    elif path.suffix.lower() == ".json" and _is_calculation(path):
        window.show_page("bill").open_file(path)
    elif not window.current.take_file(path):
        if (kind := table_kind(path)) is None:
            raise refusal(
                "file",
                Msg("The columns of {path} are not recognised. Drop it on the page that it is for.", path=str(path)),
            )
        window.show_page(_PAGES[kind]).take_file(path)
