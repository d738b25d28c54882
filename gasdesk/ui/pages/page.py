"""What the window expects of every page."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from gasdesk.base.words import Text
from gasdesk.report.document import Document
from gasdesk.ui.kit.layouts import Item, column, line
from gasdesk.ui.kit.widgets import Label

if TYPE_CHECKING:
    from gasdesk.ui.window import Window


class Page(QWidget):
    def __init__(self, shell: "Window") -> None:
        super().__init__()
        self.shell, self.workspace = shell, shell.workspace

    def lay_out(self, title: Text, buttons: Sequence[Item], *body: Item) -> None:
        """The last item of the body takes the spare height."""
        layout = column(line(Label(title, "title", wrap=False), None, *buttons), *body, gap=10, margin=(20, 12, 16, 10))
        layout.setStretch(layout.count() - 1, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        """The page is about to show, or stored data has changed."""

    def document(self) -> Document | None:
        """What printing this page gives."""
        return None

    def take_file(self, path: Path) -> bool:
        """A file was dropped on the page. False leaves it to the window."""
        return False

    def state(self) -> dict[str, Any]:
        """What is typed, as JSON-like data, to be kept across a restart or a change of language."""
        return {}

    def restore(self, state: dict[str, Any]) -> None:
        """The reverse of `state`."""

    def stop(self) -> None:
        """End any running job: the page is going away."""
