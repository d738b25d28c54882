"""My home: all that a household wants to know of its gas, on one page."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget, QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import tr
from gasdesk.household.home import Home
from gasdesk.household.overview import Overview, overview
from gasdesk.report import home as report
from gasdesk.report.document import Document
from gasdesk.report.home_year import charts_of, sheet_of, totals_text
from gasdesk.services.household.homes import Homes
from gasdesk.ui import errands, imports
from gasdesk.ui.kit import files
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.dialog import Dialog, ask
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling, side_by_side
from gasdesk.ui.kit.widgets import Action, Label, button, menu_button, tell
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.pages.home.cards import LastInvoice, NextBill
from gasdesk.ui.pages.home.todays_reading import TodaysReading
from gasdesk.ui.shell import Shell

CHART_HEIGHT = 270
CARD_HEIGHT = 190
"""With an answer in it, so that typing a reading moves nothing."""


class _YearCard:
    """The use or the cost of twelve months, with their total."""

    def __init__(self, title: str) -> None:
        self.totals, self.chart = Label(), ChartView(title)
        self.frame = boxed(
            column(Label(title, "heading"), self.totals, self.chart, gap=2, margin=(14, 10, 14, 6)), "card"
        )


class HomePage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.overview: Overview | None = None
        self.last_invoice, self.reading, self.next_bill = LastInvoice(shell), TodaysReading(shell), NextBill(shell)
        self.change, self.year_ahead = Label(role="heading"), Label(role="muted")
        self.use, self.cost = _YearCard(tr("Use")), _YearCard(tr("Cost"))
        self._working = button(tr("How it is worked out…"), self._show_working, "link")
        foot = line(self.year_ahead, self._working)
        foot.setStretch(0, 1)
        cards = side_by_side(self.last_invoice, self.reading, self.next_bill)
        self.reading.setMinimumHeight(CARD_HEIGHT)
        years = side_by_side(self.use.frame, self.cost.frame)
        self._full = scrolling(column(cards, self.change, years, foot, None))
        self._empty = self._ways_in()
        self._views = QStackedWidget()
        for view in (self._empty, self._full):
            self._views.addWidget(view)
        self._buttons = [
            button(tr("Readings…"), self._show_readings),
            menu_button(tr("More…"), self._more),
            button(tr("Print or PDF…"), shell.preview_page, "primary"),
        ]
        self.name = Label(role="muted")
        self.lay_out(tr("My home"), self._buttons, self._views, beside_title=self.name)

    def _ways_in(self) -> QWidget:
        about = tr(
            "Add an invoice, and this page tells you whether it is right, what the next one will be, "
            "and what your gas costs in a year. Nothing leaves your computer."
        )
        return empty_page(
            about,
            (tr("I have a PDF…"), partial(self.shell.ask, errands.ReadInvoices())),
            (tr("I have a paper invoice"), partial(self.shell.ask, errands.TypeInvoice())),
            (tr("I have only readings…"), partial(self.shell.ask, errands.DescribeHome())),
        )

    # Showing

    def refresh(self) -> None:
        self.next_bill.saving.finish()
        home = self.shell.home.current
        self._views.setCurrentWidget(self._full if home else self._empty)
        for each in self._buttons:
            each.setVisible(home is not None)
        self.name.setText(home.name if home and home.name != tr("My home") else "")
        if home is None:
            self.overview = None
        elif self.overview is None or self.overview.home is not home:
            self._show(overview(home))

    def _show(self, shown: Overview) -> None:
        self.overview = shown
        for card in (self.last_invoice, self.reading, self.next_bill):
            card.show_overview(shown)
        self.change.say(report.what_changed(shown))
        self.year_ahead.setText(str(report.year_text(shown.outlook)) if shown.outlook else "")
        self._working.setVisible(shown.outlook is not None)
        for year_card in (self.use, self.cost):
            year_card.frame.setVisible(shown.years is not None)
        if shown.years:
            for year_card, chart in zip((self.use, self.cost), charts_of(*shown.years, CHART_HEIGHT), strict=True):
                year_card.totals.setText(str(totals_text(*shown.years, of_cost=year_card is self.cost)))
                year_card.chart.show_chart(chart)

    def stop(self) -> None:
        self.next_bill.saving.finish()

    @property
    def _home(self) -> Home:
        assert self.overview is not None
        return self.overview.home

    def document(self) -> Document | None:
        self.refresh()
        return report.home_document(self.overview) if self.overview else None

    def take_file(self, path: Path) -> None:
        if self.overview is None:
            tell(self.window(), tr("Begin the home first, with “I have only readings”. Then drop the file again."))
        else:
            self.shell.ask(errands.ImportTable("readings", imports.file_sheets(path), self._home.name, path.name))

    # What the buttons do

    def _show_working(self) -> None:
        from gasdesk.ui.kit.document_view import DocumentView

        dialog, view = Dialog(self, tr("How it is worked out")), DocumentView(tr("How it is worked out"))
        dialog.lay_out(view)
        dialog.resize(720, 560)
        view.show_document(report.working_document(self._home.outlook))
        dialog.open()

    def _show_readings(self) -> None:
        from gasdesk.ui.pages.home.lists import ReadingsDialog

        ReadingsDialog(self.shell, self._home.key).open()

    def _show_payments(self) -> None:
        from gasdesk.ui.pages.home.lists import PaymentsDialog

        PaymentsDialog(self.shell, self._home.key).open()

    def _more(self) -> list[Action]:
        actions: list[Action] = [(tr("About the home…"), partial(self.shell.ask, errands.DescribeHome(self._home.key)))]
        if self.overview and self.overview.years:
            actions.append((tr("Export the months…"), self._export))
        if self._home.stored.payments:
            actions.append((tr("Payments…"), self._show_payments))
        actions.append((tr("Add another home…"), partial(self.shell.ask, errands.DescribeHome())))
        if len(self.shell.home.listed()) > 1:
            actions.append((tr("Merge with another home…"), self._merge))
        return [*actions, (tr("Delete this home…"), self._confirm_deleting)]

    def _export(self) -> None:
        from gasdesk.readers.tables.writer import write_table

        if self.overview and self.overview.years and (path := files.to_save(self, "export", tr("gas-by-month"))):
            write_table(path, *sheet_of(*self.overview.years))
            self.shell.saved(path)

    def _merge(self) -> None:
        from gasdesk.services.household.merging import merge

        home = self._home

        def take(values: JsonObject) -> None:
            undo = merge(self.workspace, home.key, values["into"])
            self.shell.choose_home(values["into"])
            self.shell.data_changed(tr("The two homes are now one."), undo)

        others = [(key, name) for key, name in self.shell.home.listed().items() if key != home.key]
        intro = tr("The invoices, readings and payments of {home} go to the other home.", home=home.name)
        ask(self, tr("Merge two homes"), [ChoiceField("into", tr("The other home"), others)], take, intro=intro)

    def _confirm_deleting(self) -> None:
        home = self._home

        def delete() -> None:
            self.shell.data_changed(tr("Deleted."), Homes(self.workspace).delete(home.key))

        question = tr("Delete {home}, with all its invoices and readings?", home=home.name)
        tell(self.window(), question, (tr("Delete"), delete))
