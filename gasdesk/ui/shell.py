"""All that pages, dialogs and menus know of the window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol

from PySide6.QtWidgets import QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.ui.errands import Errand

if TYPE_CHECKING:  # these load pydantic, which the window need not wait for
    from gasdesk.billing.bill import Bill
    from gasdesk.catalog.model import Seller

PageName = Literal["bill", "check", "compare", "points", "run", "payments", "register", "batch", "calorific", "tariffs"]
PAGES: dict[PageName, Msg] = {
    "bill": Msg("Bill"),
    "check": Msg("Check my invoice"),
    "compare": Msg("Compare sellers"),
    "points": Msg("Delivery points"),
    "run": Msg("Monthly run"),
    "payments": Msg("Bank payments"),
    "register": Msg("Sales register"),
    "batch": Msg("Batch billing"),
    "calorific": Msg("Calorific values"),
    "tariffs": Msg("Tariffs"),
}
SECTIONS: dict[PageName, Msg] = {
    "bill": Msg("At home"),
    "points": Msg("Readings and costs"),
    "run": Msg("For a supplier"),
    "calorific": Msg("Data"),
}
"""The side bar's headings, by the first page under each."""
Undo = Callable[[], object]


class OpenCalculation(Protocol):
    """The calculation on the Bill page, which other pages start from."""

    invoice: JsonObject
    """The invoice's own figures, which are saved with it."""

    @property
    def bill(self) -> "Bill | None": ...
    @property
    def seller(self) -> "Seller | None": ...
    def request(self) -> JsonObject: ...
    def start_blank(self) -> None: ...
    def show_example(self) -> None: ...
    def replace_example(self, request: JsonObject) -> None: ...
    def open(self) -> None: ...
    def save(self) -> None: ...


class Shell(Protocol):
    workspace: Workspace

    @property
    def calculation(self) -> OpenCalculation: ...
    def window(self) -> QWidget: ...
    def show_page(self, name: PageName) -> None: ...
    def ask(self, errand: Errand) -> None: ...
    def preview_page(self) -> None: ...
    def done(self, text: str, undo: Undo | None = None) -> None: ...
    def saved(self, path: Path) -> None: ...
    def data_changed(self, text: str = "", undo: Undo | None = None) -> None: ...
    def deleted(self, removed: Removed) -> None: ...
    def show_example_firm(self) -> None: ...
    @property
    def in_example(self) -> bool: ...


class Frame(Shell, Protocol):
    """With what only the menus and the backups need."""

    def undo_anything(self) -> None: ...
    def import_table(self) -> None: ...
    def find_in_page(self) -> None: ...
    def keep_typing(self) -> None: ...
    def stop_jobs(self) -> None: ...
    def rebuild(self, *, restored: bool = False) -> None: ...
