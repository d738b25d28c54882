"""What every tab of a point has."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QPushButton, QWidget

from gasdesk.accounts.account import Account
from gasdesk.base.words import tr
from gasdesk.points.point import Point
from gasdesk.report.document import Document
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.store.database import Removed
from gasdesk.ui.kit.layouts import Item, column
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import button, guarded
from gasdesk.ui.shell import Shell

T = TypeVar("T")


class Tab(QWidget):
    account: Account

    def __init__(self, shell: Shell, title: str) -> None:
        super().__init__()
        self.shell, self.title = shell, title
        self.points = DeliveryPoints(shell.workspace)
        self.ledger = self.points.ledger

    def lay_out(self, *items: Item) -> None:
        self.setLayout(column(*items, margin=(0, 10, 0, 0)))

    @property
    def point(self) -> Point:
        return self.account.point

    def show_account(self, account: Account) -> None:
        self.account = account

    def deleted(self, removed: Removed, text: str = "") -> None:
        said = f"{self.point.details.name}: {text or tr('Deleted.')}"
        self.shell.data_changed(said, partial(self.points.put_back, self.point.id, removed))

    def document(self) -> Document | None:
        return None

    def on_row(
        self, table: RecordTable[T], text: str, act: Callable[[T], object], *, default: bool = False
    ) -> QPushButton:
        """A button for the table's chosen row. The default one also answers Enter and a double click."""

        def run() -> None:
            if (record := table.current()) is not None:
                act(record)

        made = button(text, run)
        made.setEnabled(False)
        table.chosen.connect(lambda: made.setEnabled(table.current() is not None))
        if default:
            table.activated.connect(guarded(self, run))
        return made
