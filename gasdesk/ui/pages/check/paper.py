"""A paper invoice in five values. If its total differs from ours, our lines are there to be changed."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCompleter, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Joined, tr
from gasdesk.billing.names import KIND_NAMES
from gasdesk.household.paper import following_edits, our_lines
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.printed import PrintedInvoice, PrintedLine
from gasdesk.report import invoice as line_report
from gasdesk.report import total_check as total_report
from gasdesk.report.complaint import letter_about_lines, letter_about_total
from gasdesk.report.document import Document
from gasdesk.report.drawings import InvoiceDrawing, MeterDrawing
from gasdesk.services.household.homes import Homes
from gasdesk.services.household.paper import PaperCheck, TypedLines, check_paper
from gasdesk.services.invoice_checks import seller_names
from gasdesk.ui.kit.answer import AnswerCard
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.fields import DateField, NumberField, TextField, date_as_typed
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.grid import GridColumn, GridField
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.check.letter import write_complaint
from gasdesk.ui.shell import Shell


def _lines_grid() -> GridField:
    columns = [
        GridColumn("kind", tr("Charge"), choices=KIND_NAMES),
        GridColumn("from", tr("From"), 80, date_as_typed),
        GridColumn("to", tr("To"), 80, date_as_typed),
        GridColumn("quantity", tr("Quantity"), 64),
        GridColumn("price", tr("Price, zł"), 72),
        GridColumn("net", tr("Net, zł"), 76),
    ]
    return GridField("lines", tr("Our lines. Change any that your invoice has otherwise."), tr("Add a line"), columns)


def _drawing(name: str, drawing: InvoiceDrawing | MeterDrawing) -> ChartView:
    view = ChartView(name)
    view.show_chart(drawing)
    return view


class PaperForm(QWidget):
    """It gives a verdict as soon as the five values are there."""

    changed = Signal()
    save_asked = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._no_home = Homes(shell.workspace).unstored()
        self.check: PaperCheck | None = None
        self.audit: Audit | None = None
        """The check of the lines, once the user has changed any."""
        self._lines: list[PrintedLine] = []
        self._lines_are_ours = True

        self.form, self.answer, self.grid = Form(), AnswerCard(), _lines_grid()
        self._lines_total = Label(role="muted")
        self._reset = button(tr("Back to our lines"), self._back_to_our_lines, "link")
        under_grid = line(self._lines_total, self._reset)
        under_grid.setStretch(0, 1)
        self._lines_box = boxed(column(self.grid, under_grid, gap=2))
        self.complain_button = button(tr("Write a complaint…"), self._complain)
        self.save_button = button(tr("Save"), self.save_asked.emit, "primary")
        results = column(self.answer, self._lines_box, line(None, self.complain_button, self.save_button), None)
        self.setLayout(line(self._inputs(), scrolling(results), gap=10))
        self.form.changed.connect(self.recheck)
        self.grid.changed.connect(self._take_edit)

    def _inputs(self) -> QWidget:
        seller = TextField("seller", tr("Seller"))
        seller.edit.setCompleter(QCompleter(sorted(seller_names(self._shell.workspace)), seller))
        five_values = self.form.laid_out(
            [DateField("from", tr("Period from")), DateField("to", tr("Period to"))],
            [NumberField("first_m3", tr("Opening reading, m³")), NumberField("last_m3", tr("Closing reading, m³"))],
            [NumberField("gross", tr("Total with VAT, zł")), seller],
        )
        more = self.form.section(
            tr("More, to check it to the grosz"),
            [
                TextField("group", tr("Tariff group"), placeholder="W-3.6 PO"),
                NumberField("factor", tr("Factor, kWh/m³")),
            ],
            [TextField("meter", tr("Meter")), TextField("number", tr("Invoice number"))],
            DateField("pay_by", tr("Pay by")),
        )
        drawings = (
            _drawing(tr("Where the figures are on an invoice"), InvoiceDrawing()),
            _drawing(tr("Type the black digits only."), MeterDrawing()),
        )
        return scrolling(column(*five_values, more, *drawings, None, margin=(0, 0, 6, 0)), 398)

    def load(self, values: JsonMapping, lines: object = None) -> None:
        """Start from those values, and from any lines that the user had changed."""
        self.form.load(values)
        self._lines, self._lines_are_ours = [], not lines
        self.grid.set_value(lines)
        self.recheck()

    def state(self) -> JsonObject:
        """Return what is typed."""
        return {"values": self.form.values(), "lines": None if self._lines_are_ours else self.grid.value()}

    @property
    def invoice(self) -> PrintedInvoice | None:
        """What saving would keep. It has its lines only if they add up to its total."""
        if self.audit and self.audit.is_proved:
            return self.audit.invoice
        return self.check.invoice if self.check else None

    # Checking

    def recheck(self) -> None:
        """Check what is typed, and show the verdict."""
        self.form.summarise()
        self.check, problems = None, []
        try:
            self.check = check_paper(self.form.values(), self._shell.home.load_all(), self._no_home)
        except Refused as refused:
            problems = [
                problem for problem in refused.problems if not problem.missing or problem.key not in self.form.fields
            ]
        unplaced = self.form.show_problems(problems)
        if self.check and self._lines_are_ours:
            self._lines = our_lines(self.check.total.bill)
            self.grid.set_value([given(each) for each in self._lines])
        self.audit = self._check_lines()
        self._show(str(Joined(*(problem.text for problem in unplaced))))
        self.changed.emit()

    def _typed_lines(self) -> list[PrintedLine] | None:
        records = [{"net": 0} | record for record in self.grid.value() or ()]
        try:
            lines = list(validated(TypedLines, {"lines": records}).lines)
        except Refused as refused:
            self.grid.show_problems(refused.problems)
            return None
        self.grid.show_problems([])
        return lines

    def _check_lines(self) -> Audit | None:
        lines = None if self._lines_are_ours else self._typed_lines()
        if not (self.check and lines):
            return None
        self._lines = lines
        try:
            return self.check.by_lines(lines)
        except Refused as refused:
            self.grid.show_problems(refused.problems)
            return None

    def _take_edit(self) -> None:
        self._lines_are_ours = False
        lines = self._typed_lines()
        if lines is not None:
            self.grid.show_figures([given(each) for each in following_edits(self._lines, lines)])
        self.recheck()

    def _back_to_our_lines(self) -> None:
        self._lines_are_ours = True
        self.recheck()

    # Showing

    def _show(self, trouble: str) -> None:
        check, audit = self.check, self.audit
        self.save_button.setEnabled(check is not None)
        self._lines_box.setVisible(check is not None and not (check.total.verdict == "agrees" and self._lines_are_ours))
        self._reset.setVisible(not self._lines_are_ours)
        self.complain_button.setVisible(self._is_overcharged())
        if check is None:
            prompt = tr(
                "Copy two dates, two readings and the total from the invoice. The drawing shows where they are."
            )
            self.answer.say("", "", trouble or prompt, warning=bool(trouble))
            return
        ours = audit.totals(audit.printed).gross if audit else check.total.bill.totals.gross
        self._lines_total.setText(tr("With VAT, these lines come to {gross:zl}.", gross=ours))
        if audit and audit.is_proved:
            total = line_report.verdict(audit)
            findings = Joined(*(Joined(finding.text, finding.unless) for finding in audit.findings))
            self.answer.say(total.label, total.value, findings, total.note, warning=total.warning)
        else:
            total, basis = total_report.headline(check.total), total_report.basis_text(check.total)
            self.answer.say(
                total.label, total.value, Joined(*total_report.verdict(check.total)), basis, warning=total.warning
            )

    def _is_overcharged(self) -> bool:
        if self.audit:
            return self.audit.overcharged
        return self.check is not None and self._lines_are_ours and self.check.total.overcharged

    def document(self) -> Document | None:
        """Return the check, for printing."""
        if self.audit and self.audit.is_proved:
            return line_report.invoice_document(self.audit)
        return total_report.check_document(self.check.total) if self.check else None

    def _complain(self) -> None:
        if self.audit:
            write_complaint(self._shell, self.audit.invoice, partial(letter_about_lines, self.audit))
        elif self.check:
            write_complaint(self._shell, self.check.invoice, partial(letter_about_total, self.check.total))
