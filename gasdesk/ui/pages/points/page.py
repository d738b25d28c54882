"""The list of delivery points, and the chosen one."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QMenu, QPushButton

from gasdesk.accounts import saved_bills
from gasdesk.accounts.point import Point
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.readers.tables.cells import Sheet
from gasdesk.readers.tables.recognition import table_kind
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.report.document import Document
from gasdesk.services.exports import export_readings
from gasdesk.services.ledger import Ledger
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line, tab_widget
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.page import Page
from gasdesk.ui.pages.points import dialogs
from gasdesk.ui.pages.points.forecasts_tab import ForecastsTab
from gasdesk.ui.pages.points.invoices import InvoicesTab
from gasdesk.ui.pages.points.readings import ReadingsTab
from gasdesk.ui.pages.points.tabs import BillsTab, ContractTab, PaymentsTab, Tab
from gasdesk.ui.shell import Shell

MOST_LISTED = 500


class PointsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.ledger = Ledger(self.workspace)
        self.point: Point | None = None
        self._key: int | None = None
        self._listed: list[int] = []
        self.search, self.list, self.count = QLineEdit(placeholderText=tr("Search")), QListWidget(), Label(role="hint")
        self.search.setAccessibleName(tr("Search"))
        self.search.setClearButtonEnabled(True)
        self.list.setAccessibleName(tr("Delivery points"))
        self.list.setUniformItemSizes(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search.textChanged.connect(guarded(self, self.refresh))
        self.list.currentRowChanged.connect(guarded(self, self._picked))
        self.name, self.about, self.balance = (
            Label(role="heading"),
            Label(role="muted"),
            Label(role="strong", wrap=False),
        )
        self.readings, self.contract, self.payments = ReadingsTab(shell), ContractTab(shell), PaymentsTab(shell)
        self.bills, self.questions = BillsTab(shell), ForecastsTab(shell)
        self.invoices, self.tabs = InvoicesTab(shell), tab_widget()
        for tab in (self.readings, self.invoices, self.contract, self.payments, self.bills, self.questions):
            self.tabs.addTab(tab, tab.title)
        self.questions.contract_changed.connect(lambda: self.tabs.setCurrentWidget(self.contract))
        self.questions.reading_added.connect(lambda: self.tabs.setCurrentWidget(self.readings))
        self.tabs.currentChanged.connect(guarded(self, self._show_tab))
        head = line(
            column(self.name, self.about, gap=0),
            self.balance,
            button(tr("Edit…"), self.edit),
            button(tr("Delete"), self.delete),
            gap=10,
        )
        head.setStretch(0, 1)
        self.detail = boxed(column(head, self.tabs, gap=4))
        self.empty = Label(role="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty.setContentsMargins(120, 0, 120, 60)
        side = boxed(column(self.search, self.list, self.count))
        side.setFixedWidth(230)
        body = line(side, self.detail, self.empty, gap=14)
        body.setStretch(2, 1)
        buttons = [
            self._import_button(),
            button(tr("Export readings…"), self.export),
            button(tr("New point…"), self.add, "primary"),
        ]
        self.lay_out(tr("Delivery points"), buttons, body)
        self.detail.hide()

    def _import_button(self) -> QPushButton:
        menu = QMenu(self)
        for text, kind in ((tr("Readings"), "readings"), (tr("Delivery points"), "points")):
            menu.addAction(tr("{what} from a file…", what=text), guarded(self, partial(self._choose_file, kind)))
            menu.addAction(tr("{what} from the clipboard", what=text), guarded(self, partial(self._paste, kind)))
        opener = button(tr("Import…"), lambda: menu.popup(opener.mapToGlobal(opener.rect().bottomLeft())))
        return opener

    def state(self) -> JsonObject:
        return {"point": self._key}

    def restore(self, state: JsonObject) -> None:
        self._key = key if isinstance(key := state.get("point"), int) else None

    def refresh(self) -> None:
        found = self.ledger.points.search(self.search.text(), MOST_LISTED + 1)
        self._listed = [key for key, _, _ in found[:MOST_LISTED]]
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems(
                [f"{name}\n{customer}" if customer else name for _, name, customer in found[:MOST_LISTED]]
            )
            if self._key not in self._listed and not (
                self._key and len(found) > MOST_LISTED and self.ledger.points.has(self._key)
            ):
                self._key = next(iter(self._listed), None)
            self.list.setCurrentRow(self._listed.index(self._key) if self._key in self._listed else -1)
        self.count.say(
            tr("The first {most} are shown. Search for the rest.", most=MOST_LISTED) * (len(found) > MOST_LISTED)
        )
        self._show_point()

    def _picked(self) -> None:
        if self.list.currentRow() >= 0:
            self._key = self._listed[self.list.currentRow()]
            self._show_point()

    def select(self, key: int) -> None:
        self._key = key
        with QSignalBlocker(self.search):
            self.search.clear()
        self.refresh()

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.ShowSavedBill):
            self.select(errand.point)
            self.tabs.setCurrentWidget(self.bills)
            self.bills.wanted = errand.number
        elif isinstance(errand, errands.ShowInvoices):
            self.select(errand.point)
            self.tabs.setCurrentWidget(self.invoices)

    def _show_point(self) -> None:
        self.point = point = self.ledger.points.get(self._key) if self._key else None
        self.detail.setVisible(point is not None)
        nothing = tr(
            "A delivery point keeps one meter's contract, readings, payments and bills. It gives charts of use, "
            "forecasts and instalments. Add one, or import readings from a file."
        )
        self.empty.say("" if point else tr("No point matches.") if self.search.text() else nothing)
        if point:
            details, bills = point.details, self.ledger.bills.of_point(point.id)
            owed = saved_bills.balance(point, bills)
            self.balance.setVisible(bool(bills or point.payments))
            self.name.setText(details.name)
            self.about.say(" · ".join(filter(None, [details.customer, details.address])))
            self.balance.setText(
                tr("Overpaid: {amount:zl}", amount=-owed) if owed < 0 else tr("Owed: {amount:zl}", amount=owed)
            )
            self._show_tab()

    def _show_tab(self) -> None:
        if self.point and isinstance(tab := self.tabs.currentWidget(), Tab):
            tab.show_point(self.point)
            if self.isVisible():
                chain_tabs(self.window())

    def document(self) -> Document | None:
        tab = self.tabs.currentWidget()
        return tab.document() if self.point and isinstance(tab, Tab) else None

    def add(self) -> None:
        dialogs.new_point(self.shell, self.select)

    def edit(self) -> None:
        if self.point:
            dialogs.edit_point(self.shell, self.point)

    def delete(self) -> None:
        if self.point:
            self.shell.deleted(self.ledger.points.delete(self.point.id))

    def _import(self, kind: str, sheets: Callable[[], Sequence[Sheet]]) -> None:
        self.shell.ask(errands.ImportTable(kind, sheets, self.point.details.name if self.point else ""))

    def _choose_file(self, kind: str) -> None:
        if path := files.to_open(self, "table"):
            self._import(kind, lambda: from_file(path))

    def _paste(self, kind: str) -> None:
        text = QApplication.clipboard().text()
        self._import(kind, lambda: from_text(text))

    def take_file(self, path: Path) -> None:
        try:
            kind = table_kind(path, ("readings", "points"))
        except Refused:
            kind = None  # the dialog says what is wrong with it
        self._import(kind or "readings", lambda: from_file(path))

    def export(self) -> None:
        if path := files.to_save(self, "export", tr("readings")):
            export_readings(self.workspace, path)
            self.shell.saved(path)
