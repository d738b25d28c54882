"""One invoice checked line by line: the original, its figures, the result, and what to do next."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.validation import given
from gasdesk.base.words import Text, tr
from gasdesk.invoices.rebilling import next_request
from gasdesk.readers.invoice.reader import Reading
from gasdesk.readers.source import Source
from gasdesk.report.complaint import letter_about_lines
from gasdesk.report.document import Document, notes
from gasdesk.report.invoice import invoice_document, verdict
from gasdesk.services.comparing import start_from_invoice
from gasdesk.services.invoice_checks import Checked, check_printed
from gasdesk.services.invoice_rates import keep_rates
from gasdesk.services.points.invoices import InvoiceHistory
from gasdesk.ui import errands
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import FlagField
from gasdesk.ui.kit.layouts import column, line, scrolling, tab, tab_widget
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.pages.check.figures import FiguresForm
from gasdesk.ui.pages.check.letter import write_complaint
from gasdesk.ui.pages.check.original import Original
from gasdesk.ui.shell import Shell

_NOTHING_READ = Reading({}, {}, [])


class LineCheck(QWidget):
    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self.checked: Checked | None = None
        self._reading, self._current = _NOTHING_READ, ""
        self._versions: list[JsonObject] = []
        self.file_gone = Label(tr("The file is not stored. Open it again to see it beside its figures."), "muted")
        self.file_gone.hide()
        self.original, self.form = Original(shell.done), FiguresForm(shell.workspace.catalog)
        self.view, self.verdict, self.lesson = (
            DocumentView(tr("Invoice check")),
            Label(role="strong"),
            Banner(beside=True),
        )
        self.contract = FlagField("contract", tr("The rates that differ are those of my contract"))
        self.complain_button = button(tr("Write a complaint…"), self._complain, "primary")
        self.next_steps = [
            button(tr("The next bill"), self._next_bill),
            button(tr("Compare sellers"), self._compare),
            button(tr("Keep in a point"), self._keep_in_point),
        ]
        self.tabs = tab_widget()
        actions = line(*self.next_steps, None, self.complain_button, gap=6)
        self.tabs.addTab(tab(column(self.view, self.contract, self.lesson, actions, gap=6)), tr("Result"))
        figures = scrolling(column(*self.form.items, None, gap=6, margin=(0, 0, 6, 0)))
        self.tabs.addTab(tab(column(figures, self.verdict, gap=6)), tr("The invoice's figures"))
        self.tabs.setMinimumWidth(560)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.original)
        splitter.addWidget(self.tabs)
        splitter.setSizes([410, 620])
        self.setLayout(layout := column(self.file_gone, splitter))
        layout.setStretch(1, 1)
        for source in (self.form, self.contract):
            source.changed.connect(self.recheck)
        self.form.changed.connect(self._remember)
        self.form.entered.connect(self._mark)

    def load(self, figures: JsonMapping, source: Source | None = None, reading: Reading | None = None) -> None:
        self._reading, self._current = reading or _NOTHING_READ, ""
        self.original.show_source(source)
        self.form.load(figures)
        self._versions = [self.form.values()]
        self.file_gone.hide()
        self.contract.set_value(None)
        self.recheck()
        self.view.verticalScrollBar().setValue(0)
        self.tabs.setCurrentIndex(0 if self.checked else 1)

    def _remember(self) -> None:
        if [values := self.form.values()] != self._versions[-1:]:
            self._versions.append(values)

    def undo(self) -> bool:
        if len(self._versions) < 2:
            return False
        self._versions.pop()
        self.form.load(self._versions[-1])
        self.recheck()
        return True

    @property
    def _from_file(self) -> bool:
        return self.original.source is not None or not self.file_gone.isHidden()

    @property
    def typed_in(self) -> bool:
        """Would opening its file again not bring these figures back?"""
        return not self._from_file or len(self._versions) > 1

    def state(self) -> JsonObject:
        return {"figures": self.form.values(), "contract": self.contract.value(), "from_file": self._from_file}

    def recheck(self) -> None:
        self.checked, problems = None, list[Problem]()
        try:
            self.checked = check_printed(self._workspace, self.form.values(), own_contract=bool(self.contract.value()))
            self.checked.audit.remarks.extend(self._reading.remarks)
        except Refused as refused:
            problems = list(refused.problems)
        audit = self.checked.audit if self.checked else None
        prompts: list[Text] = list(map(str, self.form.show_faults(problems, audit.doubts if audit else {})))
        if any(not problem.missing for problem in problems):
            prompts.append(tr("Mend what is marked in red among the invoice's figures."))
        elif problems:
            prompts.append(tr("Fill in the period, and each line with its net amount."))
        self.view.show_document(self.document() or Document("", "", notes(prompts)))
        total = verdict(audit) if audit else None
        self.verdict.say(f"{total.label}: {total.value}" if total else " ".join(map(str, prompts)))
        self.contract.setVisible(bool(audit and audit.differing))
        self.complain_button.setVisible(bool(audit and audit.overcharged))
        for step in self.next_steps:
            step.setEnabled(audit is not None)
        count = len(self.checked.new_rates) if self.checked else 0
        text = tr("Rates here that gasdesk lacks: {count}. Keep them for your next bills.", count=count)
        self.lesson.say(text if count else "", (tr("Keep the rates"), self._keep_rates))
        self._mark(self._current)
        self.changed.emit()

    def _mark(self, current: str) -> None:
        self._current = current
        doubts = self.checked.audit.doubts if self.checked else {}
        self.original.mark(self._reading.places, set(map(self.form.as_loaded, doubts)), current)

    def document(self) -> Document | None:
        return invoice_document(self.checked.audit) if self.checked else None

    def share(self, *, asked: bool = False) -> None:
        """Let the other pages start from this invoice."""
        if checked := self.checked:
            self._shell.calculation.replace_example(given(checked.request))
            try:
                point = InvoiceHistory(self._workspace).point_of(checked.audit.invoice)
            except Refused:
                point = None  # a damaged database is no reason not to check an invoice
            start_from_invoice(self._workspace, checked, point, asked=asked)

    def _keep_rates(self) -> None:
        if self.checked:
            count = keep_rates(self._workspace, self.checked)
            self._shell.data_changed(tr("Rates kept: {count}. The Tariffs page lists them.", count=count))
            self.share()

    def _complain(self) -> None:
        if self.checked:
            write_complaint(self._shell, partial(letter_about_lines, self.checked.audit))

    def _next_bill(self) -> None:
        if self.checked:
            request = given(next_request(self.checked.audit, self.checked.terms))
            request["readings"] = [*request["readings"], {"source": "customer"}]
            self._shell.ask(errands.OpenBill(request))

    def _compare(self) -> None:
        self.share(asked=True)
        self._shell.show_page("compare")

    def _keep_in_point(self) -> None:
        if self.checked:
            point, _ = InvoiceHistory(self._workspace).add(self.checked)
            self.share()
            self._shell.ask(errands.ShowInvoices(point))
