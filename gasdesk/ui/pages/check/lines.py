"""One invoice checked line by line: the original, its figures, and the result."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.words import Text, tr
from gasdesk.household.kept import KeptInvoice
from gasdesk.readers.invoice.reader import Reading
from gasdesk.readers.source import Source
from gasdesk.report.complaint import letter_about_lines
from gasdesk.report.document import Document, notes
from gasdesk.report.invoice import invoice_document, verdict
from gasdesk.services.household.invoices import own_use_for
from gasdesk.services.invoice_checks import Checked, Said, check_printed
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import FlagField
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling, tab, tab_widget
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.check.figures import FiguresForm
from gasdesk.ui.pages.check.letter import write_complaint
from gasdesk.ui.pages.check.original import Original
from gasdesk.ui.shell import Shell

_NOTHING_READ = Reading({}, {}, [], {})


class LineCheck(QWidget):
    changed = Signal()
    save_asked = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self.checked: Checked | None = None
        self._reading, self._current = _NOTHING_READ, ""
        self._versions: list[JsonObject] = []
        self.original, self.form = Original(shell.done), FiguresForm(shell.workspace.catalog)
        self.view, self.verdict = DocumentView(tr("Invoice check")), Label(role="strong")
        self.contract = FlagField("contract", tr("The rates that differ are those of my contract"))
        self.confirmed = FlagField("confirmed", tr("The figures in doubt are as the invoice prints them"))
        self.complain_button = button(tr("Write a complaint…"), self._complain)
        self.save_button = button(tr("Save"), self.save_asked.emit, "primary")
        self.tabs = tab_widget()
        self.tabs.addTab(tab(column(self.view, self.contract, self.confirmed, gap=6)), tr("Result"))
        figures = scrolling(column(*self.form.items, None, gap=6, margin=(0, 0, 6, 0)))
        self.tabs.addTab(tab(column(figures, self.verdict, gap=6)), tr("The invoice's figures"))
        self.tabs.setMinimumWidth(480)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(self.original)
        splitter.addWidget(boxed(column(self.tabs, line(None, self.complain_button, self.save_button), gap=6)))
        splitter.setSizes([410, 620])
        self.setLayout(column(splitter))
        for source in (self.form, self.contract, self.confirmed):
            source.changed.connect(self.recheck)
        self.form.changed.connect(self._remember)
        self.form.entered.connect(self._mark)

    def load(
        self,
        figures: JsonMapping,
        source: Source | None = None,
        reading: Reading | None = None,
        *,
        own_contract: bool = False,
    ) -> None:
        """Show an invoice's figures, beside its file if that is at hand."""
        self._reading, self._current = reading or _NOTHING_READ, ""
        self.original.show_source(source)
        self.form.load(figures)
        self._versions = [self.form.values()]
        self.contract.set_value(own_contract)
        self.confirmed.set_value(False)
        self.recheck()
        self.view.verticalScrollBar().setValue(0)
        self.tabs.setCurrentIndex(0 if self.checked else 1)

    def show_original(self, source: Source | None, reading: Reading | None) -> None:
        """Put a kept invoice's file beside its figures."""
        self._reading = reading or _NOTHING_READ
        self.original.show_source(source)
        self.recheck()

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
    def typed_in(self) -> bool:
        """Would opening its file again not bring these figures back?"""
        return self.original.source is None or len(self._versions) > 1

    @property
    def invoice(self) -> KeptInvoice | None:
        """What saving would keep, or None while a figure cannot be read."""
        return KeptInvoice(self.checked.audit.invoice, bool(self.contract.value())) if self.checked else None

    def recheck(self) -> None:
        self.checked, problems = None, list[Problem]()
        try:
            said = Said(bool(self.contract.value()), bool(self.confirmed.value()))
            self.checked = check_printed(self._workspace, self.form.values(), said, self._reading)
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
        self.confirmed.setVisible(bool(audit and (audit.awaits_confirming or audit.confirmed)))
        self.complain_button.setVisible(bool(audit and audit.overcharged))
        self.save_button.setEnabled(audit is not None)
        self._mark(self._current)
        self.changed.emit()

    def _mark(self, current: str) -> None:
        self._current = current
        doubts = self.checked.audit.doubts if self.checked else {}
        self.original.mark(self._reading.places, set(map(self.form.as_loaded, doubts)), current)

    def document(self) -> Document | None:
        if self.checked is None:
            return None
        audit, homes = self.checked.audit, self._shell.home
        own_use = own_use_for(audit, homes.load_all()) if audit.invoice.is_forecast else None
        return invoice_document(audit, own_use)

    def _complain(self) -> None:
        if self.checked:
            audit = self.checked.audit
            write_complaint(self._shell, audit.invoice, partial(letter_about_lines, audit))
