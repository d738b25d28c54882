"""The register of sales and VAT."""

from functools import partial
from pathlib import Path

from gasdesk.accounts.register import Register, Sale
from gasdesk.base import clock
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import Refused
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg, tr
from gasdesk.readers.tables.writer import write_sheets, write_table
from gasdesk.report import register as report
from gasdesk.report.document import Document
from gasdesk.services.accounts.books import register_of
from gasdesk.services.points.questions import Period
from gasdesk.ui import imports
from gasdesk.ui.background import Waiting, on_own_workspace
from gasdesk.ui.kit import files
from gasdesk.ui.kit.fields import DateField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Banner, Label, button, guarded, tell
from gasdesk.ui.page import Page
from gasdesk.ui.printing_many import print_documents
from gasdesk.ui.shell import Shell


def _cells(sale: Sale) -> list[object]:
    return [sale.label, sale.issued, sale.point, sale.customer, *sale.totals[1:], report.sale_remark(sale)]


class RegisterPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.register: Register | None = None
        self.form = Form(DateField("from", tr("Issued from")), DateField("to", tr("To")))
        month = Month.of(clock.today())
        self.form.load({"from": month.start, "to": month.end - DAY})
        self.form.changed.connect(self.refresh)
        for field in self.form.fields.values():
            field.setFixedWidth(170)
        self.totals, self.progress = Label(role="strong"), Progress()
        self.empty = Banner(beside=True)
        self._print_documents = button(tr("Print bills and corrections…"), self.choose_documents)
        bottom = line(self.totals, self.progress, self._print_documents)
        bottom.setStretch(0, 1)
        status = boxed(bottom)
        status.setMinimumHeight(42)
        headers = [
            tr("No."),
            tr("Date of issue"),
            tr("Point"),
            tr("Customer"),
            tr("Net"),
            "VAT",
            tr("Gross"),
            tr("Notices"),
        ]
        self.table = RecordTable[Sale](
            tr("Sales register"), headers, "llllrrrl", _cells, many=True, wrap=True, widest=220
        )
        self.table.activated.connect(guarded(self, self.open_document))
        self._outputs = [
            button(tr("Export the lines…"), self.export_lines),
            button(tr("Import invoice numbers…"), lambda: imports.choose_file(shell, "numbers")),
            button(tr("Export…"), self.export),
            button(tr("Print or PDF…"), shell.preview_page, "primary"),
        ]
        about = Label(
            tr("The saved bills and corrections, by their date of issue. The lines are for an invoicing program."),
            "muted",
        )
        self.lay_out(
            tr("Sales register"),
            self._outputs,
            line(*self.form.fields.values(), about, gap=12),
            column(self.empty, self.table, status),
        )

    def stop(self) -> None:
        self.progress.stop()

    def take_file(self, path: Path) -> None:
        """The exported lines come back with the real invoices' numbers."""
        imports.take_dropped(self.shell, path, "numbers")

    def document(self) -> Document | None:
        return report.register_document(self.register) if self.register else None

    def refresh(self) -> None:
        self.progress.stop()
        self._show(None)
        try:
            period = validated(Period, self.form.values())
        except Refused as refused:
            self.form.show_problems(refused.problems)
            return
        self.form.show_problems([])
        work = on_own_workspace(self.shell, lambda job, own: register_of(own, period.start, period.end, job.watch))
        self.progress.start(tr("Reading…"), work, self._show, lambda refused: self.totals.say(refused.text))

    def _show(self, register: Register | None) -> None:
        self.register = register
        self.table.show_records(register.sales if register else [])
        for made in (*self._outputs, self._print_documents):
            made.setEnabled(bool(register and register.sales))
        self.totals.say(report.register_summary(register) if register and register.sales else "")
        self.empty.say(
            tr("No bill was issued on these days. Bills are saved in the monthly run.")
            if register and not register.sales
            else "",
            (tr("Month"), lambda: self.shell.show_page("run")),
        )

    def open_document(self) -> None:
        if sale := self.table.current():
            print_documents(self.shell, sale.label, [(sale.key, sale.number)])

    def choose_documents(self) -> None:
        """Ask which of the listed bills and corrections are to be posted, and show those as one PDF."""
        in_force = [sale for sale in self.table.records if sale.withdrawn_on is None]
        choices = {
            Msg("All ({count})"): in_force,
            Msg("Only the corrections ({count})"): [sale for sale in in_force if sale.corrects],
            Msg("Only the chosen ({count})"): self.table.selected(),
        }
        actions = [
            (str(name(count=len(sales))), partial(self._print, sales)) for name, sales in choices.items() if sales
        ]
        tell(self.shell.window(), tr("Which bills are to be printed?"), *actions)

    def _print(self, sales: list[Sale]) -> None:
        print_documents(self.shell, tr("Bills and corrections"), [(sale.key, sale.number) for sale in sales])

    def export(self) -> None:
        if (register := self.register) and (
            path := files.to_save(self, "export", f"{tr('register')}-{register.first}")
        ):
            Waiting(
                self.shell,
                tr("Writing…"),
                lambda *_: write_sheets(path, report.register_sheets(register, full=True)),
                lambda _: self.shell.saved(path),
            )

    def export_lines(self) -> None:
        if (register := self.register) and (path := files.to_save(self, "export", f"{tr('lines')}-{register.first}")):
            Waiting(
                self.shell,
                tr("Writing…"),
                lambda *_: write_table(path, *report.lines_sheet(register, full=True)),
                lambda _: self.shell.saved(path),
            )
