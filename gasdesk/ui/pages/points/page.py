"""The delivery points: all as a table, or one in full. What the table does not need loads on first use."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QStackedWidget

from gasdesk.accounts.summary import Summary
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import tr
from gasdesk.points.point import Point
from gasdesk.report.document import Document
from gasdesk.store.points import PointStore
from gasdesk.ui import errands, imports
from gasdesk.ui.background import mark_bills, with_summaries
from gasdesk.ui.kit import files
from gasdesk.ui.kit.layouts import chain_tabs
from gasdesk.ui.kit.widgets import Action, button, menu_button
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.pages.points.listing import Listing
from gasdesk.ui.shell import Shell

if TYPE_CHECKING:
    from gasdesk.ui.pages.points.detail import Detail


class PointsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._points = PointStore(self.workspace.database)
        self._key: int | None = None
        self._wants_table = False
        """A lone point opens by itself, unless the user has asked for the table."""
        self.listing = Listing(shell, self._open_line)
        self._detail: Detail | None = None
        about = tr(
            "A delivery point keeps one meter's contract, readings, payments and bills. "
            "Add one, or import a table of customers."
        )
        self._empty = empty_page(
            about,
            (tr("Add a point…"), self.add),
            (tr("Import delivery points…"), lambda: imports.choose_file(shell, "points")),
            imports.template_step(shell, "points"),
            (tr("Open the example firm"), shell.show_example_firm),
        )
        self._views = QStackedWidget()
        for view in (self._empty, self.listing):
            self._views.addWidget(view)
        buttons = [
            button(tr("Billing cycles…"), lambda: shell.ask(errands.SetCycles())),
            button(tr("Requalify all…"), lambda: shell.ask(errands.Requalify())),
            imports.import_button(shell, self._name),
            menu_button(tr("Export…"), self._exports),
            button(tr("New point…"), self.add, "primary"),
        ]
        self._for_firms = buttons[:2]
        self.lay_out(tr("Delivery points"), buttons, self._views)

    @property
    def detail(self) -> "Detail":
        """Built when a point is first opened, so that the table need not wait for it."""
        if self._detail is None:
            from gasdesk.ui.pages.points.detail import Detail

            self._detail = Detail(self.shell, self.show_all)
            self._views.addWidget(self._detail)
        return self._detail

    @property
    def point(self) -> Point | None:
        """The one that is open."""
        return self.detail.account.point if self._key else None

    def _name(self) -> str:
        return point.details.name if (point := self.point) else ""

    def state(self) -> JsonObject:
        return {"point": self._key}

    def restore(self, state: JsonObject) -> None:
        self._key = key if isinstance(key := state.get("point"), int) else None

    def refresh(self, chosen: int | None = None) -> None:
        count = self._points.count()
        if self._key and not self._points.has(self._key):
            self._key = None
        if count == 1 and not self._wants_table:
            self._key = self._points.keys()[0]
        if self._key:
            self.detail.show_point(self._key)
            mark_bills(self.shell, then=self._show_point_again)
        for made in self._for_firms:
            made.setVisible(not self._key)
        self._views.setCurrentWidget(self.detail if self._key else self.listing if count else self._empty)
        if count and not self._key:
            with_summaries(self.shell, lambda: self.listing.refresh(chosen))

    def _show_point_again(self) -> None:
        if self._key:
            self.detail.show_point(self._key)

    def select(self, key: int) -> None:
        self._key = key
        self.refresh()
        chain_tabs(self.window())
        self.detail.tabs.tabBar().setFocus()

    def _open_line(self, line: Summary) -> None:
        """A former customer has nothing left at the point but her account, so that is what opens."""
        if line.former:
            self._show_account(line.key, line.tenant)
        else:
            self.select(line.key)

    def _show_account(self, key: int, tenant: int) -> None:
        self.select(key)
        self.detail.tabs.setCurrentWidget(self.detail.statement)
        self.detail.statement.customer.choose(tenant)

    def show_all(self) -> None:
        key, self._key, self._wants_table = self._key, None, True
        self.refresh(key)
        self.listing.table.setFocus()

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.ShowSavedBill):
            self.select(errand.point)
            self.detail.tabs.setCurrentWidget(self.detail.statement)
            self.detail.statement.choose_document(errand.number)
        elif isinstance(errand, errands.ShowAccount):
            self._show_account(*errand)
        elif isinstance(errand, errands.ShowPoint):
            self.select(errand.point)
            self.detail.tabs.setCurrentWidget(self.detail.readings)

    def document(self) -> Document | None:
        return self.detail.document() if self._key else self.listing.document() if self.listing.table.records else None

    def add(self) -> None:
        from gasdesk.ui.pages.points import dialogs

        dialogs.new_point(self.shell, self.select)

    def take_file(self, path: Path) -> None:
        imports.take_dropped(self.shell, path, "readings", self._name())

    def _exports(self) -> list[Action]:
        return [(tr("The table of points…"), self._export_table), (tr("All readings…"), self._export_readings)]

    def _export_table(self) -> None:
        def export() -> None:
            if self.listing.shows_today:
                self.listing.refresh()
            self.listing.export()

        with_summaries(self.shell, export)

    def _export_readings(self) -> None:
        from gasdesk.services.exports import export_readings

        if path := files.to_save(self, "export", tr("readings")):
            export_readings(self.workspace, path)
            self.shell.saved(path)
