"""All that pages, dialogs and menus know of the window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Protocol

from PySide6.QtWidgets import QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.ui.chosen_home import ChosenHome
from gasdesk.ui.errands import Errand

if TYPE_CHECKING:  # these load pydantic, which the window need not wait for
    from gasdesk.billing.bill import Bill
    from gasdesk.catalog.model import Seller

PageName = Literal["home", "check", "compare", "bill", "points", "run", "register", "batch", "tariffs", "calorific"]
PAGES: dict[PageName, Msg] = {
    "home": Msg("My home"),
    "check": Msg("Invoices"),
    "compare": Msg("Offers"),
    "bill": Msg("Calculator"),
    "points": Msg("Delivery points"),
    "run": Msg("Month"),
    "register": Msg("Sales register"),
    "batch": Msg("Batch billing"),
    "tariffs": Msg("Tariffs"),
    "calorific": Msg("Calorific values"),
}
Side = Literal["home", "firm"]
SIDES: dict[Side, tuple[PageName, ...]] = {
    "home": ("home", "check", "compare", "bill", "tariffs"),
    "firm": ("run", "points", "register", "bill", "tariffs"),
}
"""What each side lists. A household and a clerk meet none of each other's pages."""
LISTED_UNDER: dict[PageName, PageName] = {"calorific": "tariffs"}
"""A tab of another page, which the side bar does not list."""
IN_A_MENU: dict[PageName, Side] = {"batch": "firm"}
"""A page that few need, with its side."""
Undo = Callable[[], object]


class OpenCalculation(Protocol):
    """The calculation in the calculator, which other pages start from."""

    invoice: JsonObject
    """The invoice's own figures, which are saved with it."""

    @property
    def own_bill(self) -> "Bill | None":
        """Its bill, unless that is the example's."""

    @property
    def seller(self) -> "Seller | None": ...
    def start_blank(self) -> None: ...
    def show_example(self) -> None: ...
    def open(self) -> None: ...
    def save(self) -> None: ...


class Shell(Protocol):
    workspace: Workspace
    home: ChosenHome
    side: Side

    @property
    def calculation(self) -> OpenCalculation: ...
    def window(self) -> QWidget: ...
    def show_page(self, name: PageName) -> None: ...
    def choose_home(self, key: int) -> None: ...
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

    def advise(self, text: Text, action: tuple[str, Callable[[], object]]) -> None: ...
    def undo_anything(self) -> None: ...
    def import_table(self) -> None: ...
    def find_in_page(self) -> None: ...
    def keep_typing(self) -> None: ...
    def stop_jobs(self) -> None: ...
    def rebuild(self, *, restored: bool = False) -> None: ...
