"""What the window expects of every page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Text
from gasdesk.report.document import Document
from gasdesk.ui.errands import PageErrand
from gasdesk.ui.kit.layouts import Item, boxed, column, line
from gasdesk.ui.kit.widgets import Action, Label, button
from gasdesk.ui.shell import LISTED_UNDER, PAGES, PageName, Shell


def empty_page(about: Text, *first_steps: Action) -> QWidget:
    """What a page is for, and how to begin. The first step is the usual one."""
    label = Label(about, "muted")
    label.setAlignment(Qt.AlignmentFlag.AlignCenter)
    steps = [button(name, act, "" if at else "primary") for at, (name, act) in enumerate(first_steps)]
    return boxed(column(None, label, line(None, *steps, None), None, gap=16, margin=(100, 0, 100, 60)))


def page_tabs(shell: Shell, shown: PageName) -> QWidget:
    """Return the title of a page that shares its place in the side bar: its own name, and its fellow's as a link."""
    names = [name for pair in LISTED_UNDER.items() if shown in pair for name in reversed(pair)]
    tabs = [
        Label(PAGES[name], "title", wrap=False)
        if name == shown
        else button(PAGES[name], partial(shell.show_page, name), "tab")
        for name in names
    ]
    return boxed(line(*tabs, gap=14))


class Page(QWidget):
    typed = Signal()
    """Something that `state` gives has changed."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell, self.workspace = shell, shell.workspace

    def lay_out(
        self, title: Text | QWidget, buttons: Sequence[Item], *body: Item, beside_title: QWidget | None = None
    ) -> None:
        """The last item of the body takes the spare height."""
        head = line(title if isinstance(title, QWidget) else Label(title, "title", wrap=False), beside_title, *buttons)
        head.setStretch(1, 1)
        layout = column(head, *body, gap=10, margin=(20, 12, 16, 10))
        layout.setStretch(layout.count() - 1, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        """The page is about to show, or stored data has changed."""

    def document(self) -> Document | None:
        """What printing this page gives."""
        return None

    def take_file(self, path: Path) -> None:
        """A file was dropped that is for this page."""

    def take(self, errand: PageErrand) -> None:
        """Do what `routes.PAGE_OF` sends to this page."""

    def state(self) -> JsonObject:
        """What is typed, as JSON-like data, to be kept across a restart or a change of language."""
        return {}

    def restore(self, state: JsonObject) -> None:
        """The reverse of `state`."""

    def undo(self) -> bool:
        """Take back the last edit made here, if there is one."""
        return False

    def stop(self) -> None:
        """End any running job: the page is going away."""
