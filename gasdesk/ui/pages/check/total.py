"""An invoice's total beside the bill on the Bill page."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, money, tr
from gasdesk.billing import explain
from gasdesk.billing.names import KIND_NAMES
from gasdesk.invoices.request import Invoice
from gasdesk.invoices.total_check import Check, check_invoice
from gasdesk.report.complaint import letter_about_total
from gasdesk.report.document import Document, notes
from gasdesk.report.total_check import check_document
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import column, line, scrolling
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.pages.check.letter import write_complaint
from gasdesk.ui.shell import Shell

_KINDS = ("fuel", "subscription", "distribution_variable", "distribution_fixed")


class TotalCheck(QWidget):
    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.shell = shell
        self.check: Check | None = None
        self.form, self.basis, self.view = Form(), Banner(), DocumentView(tr("Invoice check"))
        self._other_lines: list[object] = []
        gross = NumberField(
            "gross", tr("The invoice's total, gross zł"), tr("“Wartość brutto”, before any payments are taken off.")
        )
        fields = [
            *self.form.laid_out(gross, TextField("number", tr("Invoice number"))),
            Label(tr("Its lines, if you like"), "heading"),
            Label(tr("Net amounts. Where a charge has several lines, type them with + between."), "hint"),
            *self.form.laid_out(
                *([NumberField(kind, KIND_NAMES[kind]) for kind in _KINDS[at : at + 2]] for at in (0, 2))
            ),
        ]
        self.complain_button = button(tr("Write a complaint…"), self._complain)
        inputs = scrolling(column(self.basis, *fields, None, margin=(0, 0, 6, 0)), 330)
        self.setLayout(line(inputs, column(self.view, line(None, self.complain_button)), gap=10))
        self.form.changed.connect(self._typed)

    def refresh(self) -> None:
        invoice = dict(self.shell.calculation.invoice)
        lines = invoice.pop("lines", [])
        lines = [entry for entry in lines if isinstance(entry, dict)] if isinstance(lines, list) else []
        self._other_lines = [entry for entry in lines if entry.get("kind") not in _KINDS]
        amounts = {kind: " + ".join(str(e.get("net", "")) for e in lines if e.get("kind") == kind) for kind in _KINDS}
        self.form.load(invoice | amounts)
        self._check()

    def _typed(self) -> None:
        data: JsonObject = self.form.values()
        lines = [
            {"kind": kind, "net": net.strip()}
            for kind in _KINDS
            for net in data.pop(kind, "").split("+")
            if net.strip()
        ]
        self.shell.calculation.invoice = data | (
            {"lines": [*lines, *self._other_lines]} if lines or self._other_lines else {}
        )
        self._check()

    def _field_of(self, problem: Problem) -> Problem:
        if problem.key == "lines" and "[" in problem.field:
            index = problem.position
            return problem._replace(field=str(self.shell.calculation.invoice["lines"][index].get("kind")))
        return problem

    def _check(self) -> None:
        bill, to_bill = self.shell.calculation.bill, (tr("Go to the bill"), lambda: self.shell.show_page("bill"))
        self.check, problems = None, list[Problem]()
        if bill is None:
            self.basis.say(tr("First type the invoice's readings and dates on the Bill page."), to_bill)
        else:
            period = explain.period(bill.usage.start, bill.usage.end)
            self.basis.say(
                Joined(tr("It is checked against the Bill page:"), f"{period}, {money(bill.totals.gross)}."), to_bill
            )
            try:
                invoice = validated(Invoice, self.shell.calculation.invoice)
                self.check = check_invoice(bill, invoice, self.shell.workspace.catalog)
            except Refused as refused:
                problems = [self._field_of(problem) for problem in refused.problems if not problem.missing]
        unplaced = map(str, self.form.show_problems(problems))
        prompt = notes(
            [*unplaced, tr("Type the invoice's total. If it differs from ours, the usual causes are tried one by one.")]
        )
        self.view.show_document(self.document() or Document("", "", prompt))
        self.complain_button.setVisible(bool(self.check and self.check.overcharged))
        self.changed.emit()

    def document(self) -> Document | None:
        return check_document(self.check) if self.check else None

    def _complain(self) -> None:
        if self.check:
            write_complaint(self.shell, partial(letter_about_total, self.check))
