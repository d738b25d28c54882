"""The ways into an import that the pages share: a file, the clipboard, a drop, and a template to fill in."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QPushButton

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, tr
from gasdesk.ui import errands
from gasdesk.ui.background import after_reading
from gasdesk.ui.kit import files
from gasdesk.ui.kit.widgets import Action, menu_button
from gasdesk.ui.shell import Shell

_TEMPLATE_NAMES = {"readings": Msg("Readings"), "points": Msg("Delivery points"), "payments": Msg("Payments")}
KIND_NAMES = _TEMPLATE_NAMES | {"numbers": Msg("Invoice numbers")}
_FILE_NAMES = {
    "readings": Msg("readings"),
    "points": Msg("points"),
    "payments": Msg("payments"),
    "calorific": Msg("calorific-values"),
    "batch": Msg("bills"),
}


def file_sheets(path: Path) -> errands.Sheets:
    from gasdesk.readers.tables.sources import from_file

    return partial(from_file, path)


def clipboard_sheets() -> errands.Sheets:
    from gasdesk.readers.tables.sources import from_text

    if not (text := QApplication.clipboard().text()).strip():
        raise refusal("file", Msg("There is no table on the clipboard. Copy one first."))
    return partial(from_text, text)


def choose_file(shell: Shell, kind: str, target: str = "") -> None:
    if path := files.to_open(shell.window(), "table"):
        shell.ask(errands.ImportTable(kind, file_sheets(path), target, path.name))


def paste(shell: Shell, kind: str, target: str = "") -> None:
    shell.ask(errands.ImportTable(kind, clipboard_sheets(), target))


def take_dropped(shell: Shell, path: Path, usual: str, target: str = "") -> None:
    from gasdesk.services.imports.layouts import kind_as_before

    sheets, settings = file_sheets(path), shell.workspace.settings

    def its_kind() -> str:
        try:
            return kind_as_before(settings, sheets(), list(KIND_NAMES)) or usual
        except Refused:
            return usual  # The dialog says what is wrong with it.

    after_reading(shell, path, its_kind, lambda kind: shell.ask(errands.ImportTable(kind, sheets, target, path.name)))


def save_template(shell: Shell, kind: str) -> None:
    from gasdesk.services.imports.templates import write_template

    if path := files.to_save(shell.window(), "template", tr("{name}-template", name=_FILE_NAMES[kind])):
        write_template(shell.workspace, kind, path)
        shell.saved(path)


def template_step(shell: Shell, kind: str) -> Action:
    return tr("Excel template…"), partial(save_template, shell, kind)


def import_button(shell: Shell, target: Callable[[], str] = str) -> QPushButton:
    """Make the menu of all the ways in. `target` gives the point of rows that name none."""

    def actions() -> list[Action]:
        found: list[Action] = []
        for kind, name in _TEMPLATE_NAMES.items():
            found.append((tr("{what} from a file…", what=name), partial(choose_file, shell, kind, target())))
            found.append((tr("{what} from the clipboard", what=name), partial(paste, shell, kind, target())))
        for kind, name in _TEMPLATE_NAMES.items():
            found.append((tr("{what}: an Excel template…", what=name), partial(save_template, shell, kind)))
        return found

    return menu_button(tr("Import…"), actions)
