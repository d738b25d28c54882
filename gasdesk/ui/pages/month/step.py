"""What the month's page expects of each of its steps."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from gasdesk.base.words import Text, fold, show
from gasdesk.report.document import Document
from gasdesk.ui.kit.layouts import Item, column
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.shell import Shell


class Left(NamedTuple):
    """What is left to do in a step, in a few words."""

    text: Text
    is_work: bool = False


class Step(QWidget):
    """It reads what its table needs only when it is in view."""

    def __init__(self, shell: Shell, month: WorkedMonth, title: str) -> None:
        super().__init__()
        self.shell, self.workspace, self.month, self.title = shell, shell.workspace, month, title
        self._words: list[str] = []

    def lay_out(self, *items: Item) -> None:
        """Stack its parts."""
        self.setLayout(column(*items, gap=6))

    def left(self) -> Left:
        """Say what is left. This is asked of every step after each change, so it must be quick."""
        raise NotImplementedError

    def refresh(self) -> None:
        """It has come into view, or stored data has changed."""
        self.list_again()

    def list_again(self) -> None:
        """Show the records that the search leaves."""

    def search_for(self, text: str) -> None:
        """Narrow its table to the records that hold every word."""
        self._words = fold(text).split()

    @property
    def is_searched(self) -> bool:
        """Some words are searched for."""
        return bool(self._words)

    def is_found(self, *cells: object) -> bool:
        """Tell whether a record with those cells passes the search."""
        return not self._words or _holds_all(" ".join(map(show, cells)), self._words)

    def document(self) -> Document | None:
        """What printing the page gives while this step is in view."""
        return None


def _holds_all(text: str, words: Iterable[str]) -> bool:
    folded = fold(text)
    return all(word in folded for word in words)
