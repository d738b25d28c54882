"""The month's page: the steps in a row, each with what is left, and below them the chosen one."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_month
from gasdesk.base.problems import Invalid
from gasdesk.base.words import show, tr
from gasdesk.report.document import Document
from gasdesk.store.points import PointStore
from gasdesk.ui import errands, imports
from gasdesk.ui.background import with_summaries
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.filters import search_box
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line, side_by_side
from gasdesk.ui.kit.widgets import Banner, button, guarded, restyle
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.pages.month.bank import BankStep
from gasdesk.ui.pages.month.bills import BillsStep
from gasdesk.ui.pages.month.closing import ClosingStep
from gasdesk.ui.pages.month.printing import PrintingStep
from gasdesk.ui.pages.month.readings import ReadingsStep
from gasdesk.ui.pages.month.reminders import RemindersStep
from gasdesk.ui.pages.month.step import Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.shell import Shell
from gasdesk.ui.tariff_endings import warn_of_own_tariffs

MONTHS_BACK = 72


class MonthPage(Page):
    """The steps may be taken in any order."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.worked = worked = WorkedMonth(shell)
        self.readings, self.bank, self.bills = (
            ReadingsStep(shell, worked),
            BankStep(shell, worked),
            BillsStep(shell, worked),
        )
        self.printing, self.reminders = PrintingStep(shell, worked), RemindersStep(shell, worked)
        self.closing = ClosingStep(shell, worked)
        self._steps: list[Step] = [self.readings, self.bank, self.bills, self.printing, self.reminders, self.closing]
        self.step: Step = self.readings
        worked.changed.connect(guarded(self, self._rows_changed))

        months = [worked.month.plus(1 - back) for back in range(MONTHS_BACK)]
        self.month = ChoiceField("month", "", [(month, show(month)) for month in months])
        self.month.control.setAccessibleName(tr("Month"))
        self.month.setFixedWidth(110)
        self.month.set_value(worked.month)
        self.month.changed.connect(guarded(self, self.refresh))
        self.search = search_box(200)
        self.search.textChanged.connect(guarded(self, self._search))

        self._cards, self._bodies = [], QStackedWidget()
        for step in self._steps:
            card = button("", partial(self.show_step, step), "step")
            card.setCheckable(True)
            card.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._cards.append(card)
            self._bodies.addWidget(step)
        self.tariff_ending = Banner("warning", beside=True)
        self._views = QStackedWidget()
        self._views.addWidget(boxed(column(self.tariff_ending, side_by_side(*self._cards, gap=6), self._bodies)))
        about = tr(
            "Here a supplier bills all its customers for a month. Begin with the firm, then import the customers."
        )
        first_steps = [
            (tr("Import delivery points…"), lambda: imports.choose_file(shell, "points")),
            (tr("Open the example firm"), shell.show_example_firm),
        ]
        self._views.addWidget(empty_page(about, *first_steps))
        firm = button(tr("The firm…"), lambda: shell.ask(errands.EditFirm()))
        self._chooser = boxed(line(self.month, worked.progress, None, gap=16))
        top = [self.search, firm, imports.import_button(shell)]
        self.lay_out(tr("Month"), top, self._views, beside_title=self._chooser)

    def state(self) -> JsonObject:
        """The month and the step."""
        return {
            "month": self.month.value().iso(),
            "step": self._steps.index(self.step),
            "on": clock.today().isoformat(),
        }

    def restore(self, state: JsonObject) -> None:
        """Another day starts from the month that is then due."""
        if state.get("on") == clock.today().isoformat():
            with suppress(Invalid):
                self.month.set_value(parse_month(state.get("month")))
            self.step = dict(enumerate(self._steps)).get(state.get("step", 0), self.readings)

    def stop(self) -> None:
        """End the jobs."""
        self.worked.progress.stop()
        self.closing.progress.stop()

    def take_file(self, path: Path) -> None:
        """A table that does not say what it holds is taken for the step in view."""
        imports.take_dropped(self.shell, path, "payments" if self.step is self.bank else "readings")

    def document(self) -> Document | None:
        """That of the step in view."""
        return self.step.document()

    def refresh(self) -> None:
        """Bring every step up to date."""
        has_points = PointStore(self.workspace.database).count() > 0
        self._views.setCurrentIndex(0 if has_points else 1)
        for tool in (self.month, self.search):
            tool.setVisible(has_points)
        self.worked.month = self.month.value()
        if has_points:
            warn_of_own_tariffs(self.shell, self.tariff_ending)
            with_summaries(self.shell, self._show_all)

    def _show_all(self) -> None:
        self.worked.refresh()
        self._show_cards()
        self._show_step()

    def show_step(self, step: Step) -> None:
        """Bring one into view."""
        self.step = step
        self.search.clear()
        self._show_cards()
        self._show_step()
        chain_tabs(self.window())
        self.typed.emit()

    def _show_step(self) -> None:
        self._bodies.setCurrentWidget(self.step)
        self.search.setEnabled(self.step is not self.closing)
        self.step.search_for(self.search.text())
        self.step.refresh()

    def _show_cards(self) -> None:
        for number, (card, step) in enumerate(zip(self._cards, self._steps, strict=True), 1):
            left = step.left()
            card.setText(f"{number}. {step.title}\n{left.text}")
            card.setAccessibleName(step.title)
            card.setAccessibleDescription(str(left.text))
            card.setChecked(step is self.step)
            restyle(card, "work", left.is_work)

    def _rows_changed(self) -> None:
        self._show_cards()
        if self.step in (self.readings, self.bills, self.printing):
            self.step.list_again()

    def _search(self) -> None:
        self.step.search_for(self.search.text())
        self.step.list_again()
