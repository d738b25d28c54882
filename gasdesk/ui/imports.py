"""The ways into an import that the clerk's pages share: a file, the clipboard and a drop."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QPushButton

from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg, tr
from gasdesk.readers.tables.recognition import table_kind
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.widgets import Action, menu_button
from gasdesk.ui.shell import Shell

_KINDS = {"readings": Msg("Readings"), "points": Msg("Delivery points"), "payments": Msg("Payments")}


def choose_file(shell: Shell, kind: str, target: str = "") -> None:
    if path := files.to_open(shell.window(), "table"):
        shell.ask(errands.ImportTable(kind, lambda: from_file(path), target))


def paste(shell: Shell, kind: str, target: str = "") -> None:
    text = QApplication.clipboard().text()
    shell.ask(errands.ImportTable(kind, lambda: from_text(text), target))


def take_dropped(shell: Shell, path: Path, usual: str, target: str = "") -> None:
    try:
        kind = table_kind(path, tuple(_KINDS))
    except Refused:
        kind = None  # the dialog says what is wrong with it
    shell.ask(errands.ImportTable(kind or usual, lambda: from_file(path), target))


def import_button(shell: Shell, target: Callable[[], str] = str) -> QPushButton:
    def actions() -> list[Action]:
        ways = (Msg("{what} from a file…"), choose_file), (Msg("{what} from the clipboard"), paste)
        return [
            (str(text(what=name)), partial(way, shell, kind, target()))
            for kind, name in _KINDS.items()
            for text, way in ways
        ]

    return menu_button(tr("Import…"), actions)
