"""The main window: the side bar, the pages, and what pages ask of each other."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLabel, QListWidget, QMainWindow, QStackedWidget

from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg, tr
from gasdesk.billing.conversion import MissingMonths
from gasdesk.catalog.model import Tariff
from gasdesk.report.document import Document
from gasdesk.services.printing import pdf_of
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.ui import menus
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line
from gasdesk.ui.kit.theme import dress, icon
from gasdesk.ui.kit.widgets import Banner, Label, guarded
from gasdesk.ui.pages.bill.page import BillPage, Link
from gasdesk.ui.pages.page import Page

if TYPE_CHECKING:
    from gasdesk.ui.pages.calorific import CalorificPage
    from gasdesk.ui.pages.points.page import PointsPage

PAGES = {
    "bill": (Msg("Bill"), "bill.page:BillPage"),
    "check": (Msg("Check my invoice"), "check:CheckPage"),
    "compare": (Msg("Compare sellers"), "compare:ComparePage"),
    "points": (Msg("Delivery points"), "points.page:PointsPage"),
    "batch": (Msg("Batch billing"), "batch:BatchPage"),
    "calorific": (Msg("Calorific values"), "calorific:CalorificPage"),
    "tariffs": (Msg("Tariffs"), "tariffs.page:TariffsPage"),
}
WARN_DAYS = 31
KEEP_AFTER_MS = 1500
TOAST_MS = 12_000


class Window(QMainWindow):
    def __init__(
        self, workspace: Workspace, request: Mapping[str, Any] | None = None, *, remember: bool = True
    ) -> None:
        super().__init__()
        self.workspace, self._remember = workspace, remember
        self.setWindowTitle("gasdesk")
        self.setWindowIcon(icon("gasdesk"))
        self.setAcceptDrops(True)
        self.setMinimumSize(1100, 560)
        self._undo: list[Callable[[], object]] = []
        self._dismissed: set[str] = set()
        self._keeper = QTimer(self, singleShot=True, interval=KEEP_AFTER_MS)
        self._keeper.timeout.connect(self.keep_typing)
        self._toast_timer = QTimer(self, singleShot=True, interval=TOAST_MS)
        self._toast_timer.timeout.connect(lambda: self.toast.hide())
        self.pages: dict[str, Page] = {}
        self._states: dict[str, Any] = workspace.settings.get("pages", {})
        self._build(request)
        dress(self)

    def _build(self, request: Mapping[str, Any] | None = None) -> None:
        self.side, self.stack = QListWidget(), QStackedWidget()
        self.side.setObjectName("pages")
        self.side.setAccessibleName(tr("Pages"))
        self.side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.side.addItems([str(title) for title, _ in PAGES.values()])
        self.side.setCurrentRow(0)
        self.side.currentRowChanged.connect(lambda row: self.show_page(list(PAGES)[row]))
        logo = QLabel()
        logo.setPixmap(icon("gasdesk").pixmap(26, 26))
        brand = line(logo, Label("gasdesk", "title", wrap=False), None, margin=(14, 6, 0, 4))
        bar = boxed(column(brand, self.side, margin=6))
        bar.setObjectName("side")
        bar.setFixedWidth(204)
        self.toast, self.expiry = Banner(beside=True), Banner("warning", beside=True)
        notices = column(self.toast, self.expiry, gap=4, margin=(20, 0, 16, 6))
        self.setCentralWidget(boxed(line(bar, column(self.stack, notices, gap=0), gap=0)))
        menus.build(self)
        self.bill = self.pages["bill"] = BillPage(self)
        self.stack.addWidget(self.bill)
        self.bill.recalculated.connect(self._after_typing)
        if request is None:
            self.bill.restore(self._state_of("bill"))
        else:
            self.bill.load(request)
        chain_tabs(self)

    def _state_of(self, name: str) -> dict[str, Any]:
        state = self._states.get(name)
        return state if isinstance(state, dict) else {}

    def rebuild(self) -> None:
        """In another language, with everything that was typed."""
        shown = self.side.currentRow()
        self.keep_typing()
        for page in self.pages.values():
            page.stop()
        self.pages, self._undo = {}, []
        self._build()
        self.side.setCurrentRow(shown)

    def page(self, name: str) -> Page:
        if name not in self.pages:
            module, kind = PAGES[name][1].split(":")
            page: Page = getattr(import_module(f"gasdesk.ui.pages.{module}"), kind)(self)
            page.restore(self._state_of(name))
            self.pages[name] = page
            self.stack.addWidget(page)
        return self.pages[name]

    @property
    def current(self) -> Page:
        return self.page(list(PAGES)[self.side.currentRow()])

    def show_page(self, name: str) -> Any:
        if self.side.currentRow() != (row := list(PAGES).index(name)):
            self.side.setCurrentRow(row)  # which comes back here
        else:
            self.stack.setCurrentWidget(self.page(name))
            self._refresh()
            self._show_expiry()
            chain_tabs(self)
        return self.page(name)

    def _refresh(self) -> None:
        guarded(self, self.current.refresh)()

    def _after_typing(self) -> None:
        self._keeper.start()
        self._show_expiry()

    def _show_expiry(self) -> None:
        about_rates = list(PAGES)[self.side.currentRow()] in ("bill", "compare", "tariffs")
        seller = self.bill.form.picker.seller if about_rates else None
        if seller is None or seller.id in self._dismissed or (seller.last - clock.today()).days > WARN_DAYS:
            self.expiry.hide()
            return
        past = seller.last < clock.today()
        text = (
            Msg("The known rates of {seller} ended on {day}.")
            if past
            else Msg("The known rates of {seller} end on {day}.")
        )

        def dismiss() -> None:
            self._dismissed.add(seller.id)
            self.expiry.hide()

        copy = tr("Add the next tariff…"), lambda: self.copy_tariff(seller.nearest(seller.last))
        self.expiry.say(text(seller=seller.name, day=seller.last), copy, (tr("Hide"), dismiss))

    def keep_typing(self) -> None:
        """Where the folder cannot be written, the calculator goes on without remembering."""
        self._keeper.stop()
        self._states |= {name: state for name, page in self.pages.items() if (state := page.state())}
        if self._remember:
            with suppress(Refused):
                self.workspace.settings.update(pages=self._states)

    def done(self, text: str, undo: Callable[[], object] | None = None) -> None:
        """Say that something was done, with a way back if there is one."""
        self._undo += [undo] if undo else []
        self.toast.say(text, *[(tr("Undo"), self.undo)] * bool(undo))
        self._toast_timer.start()

    def saved(self, path: Path) -> None:
        self.done(tr("Saved: {path}", path=str(path)))

    def undo(self) -> None:
        if self._undo:
            self._undo[-1]()
            self._undo.pop()
            self.data_changed(tr("Undone."))

    def data_changed(self, text: str = "", undo: Callable[[], object] | None = None) -> None:
        if self.current is not self.bill:
            self.bill.refresh()
        self._refresh()
        if text:
            self.done(text, undo)

    def deleted(self, removed: Removed) -> None:
        self.data_changed(tr("Deleted."), lambda: self.workspace.database.put_back(removed))

    def preview(self, document: Document) -> None:
        from gasdesk.ui.dialogs.preview import Preview

        Preview(self, document.title, pdf_of(self.workspace, document)).open()

    def preview_page(self) -> None:
        if document := self.current.document():
            self.preview(document)
        else:
            self.done(tr("There is nothing to print here yet."))

    def open_bill(self, request: Mapping[str, Any], link: Link | None = None) -> None:
        self.bill.replace(request, link)
        self.show_page("bill")

    def show_saved_bill(self, point: int, number: int) -> None:
        page: PointsPage = self.show_page("points")
        page.show_bill(point, number)
        self.data_changed(tr("Saved as no. {number}.", number=str(number)))

    def add_calorific(self, missing: MissingMonths) -> None:
        page: CalorificPage = self.show_page("calorific")
        page.ask_for(missing)

    def copy_tariff(self, tariff: Tariff) -> None:
        from gasdesk.ui.pages.tariffs.editor import edit_successor

        edit_successor(self, tariff)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        from gasdesk.ui.drops import open_dropped

        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        guarded(self, lambda: open_dropped(self, paths))()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.keep_typing()
        for page in self.pages.values():
            page.stop()
        with suppress(Refused):
            self.workspace.database.back_up_changes()
        super().closeEvent(event)
