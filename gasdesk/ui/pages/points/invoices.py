"""The sellers' invoices kept with a point: use and cost, and what the check of each found."""

from gasdesk.accounts.account import Account
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, tr
from gasdesk.report.invoice import FINDING_NAMES, history_charts, printed_m3
from gasdesk.services.comparing import start_from_invoice
from gasdesk.services.invoice_checks import Checked, check_printed
from gasdesk.services.invoice_rates import keep_rates
from gasdesk.services.points.invoices import InvoiceHistory
from gasdesk.ui import errands
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.layouts import boxed, line, side_by_side
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


def _cells(checked: Checked) -> list[object]:
    audit, invoice = checked.audit, checked.audit.invoice
    found = Joined(*dict.fromkeys(FINDING_NAMES[finding.code] for finding in audit.findings), by=", ")
    result = found if audit.findings else tr("Some figures are doubtful") if audit.doubts else tr("No mistake found")
    return [invoice.start, invoice.last, printed_m3(audit), audit.gross, result]


class InvoicesTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Invoices"))
        self._history = InvoiceHistory(shell.workspace)
        self._checked: list[Checked] = []
        self.charts = ChartView(tr("Use")), ChartView(tr("Cost"))
        charts = side_by_side(*self.charts, gap=20)
        charts.setContentsMargins(12, 8, 12, 4)
        self.chart_card = boxed(charts, "card")
        self.empty = Label(tr("Drop your seller's invoices on the window, and their use and cost show here."), "muted")
        headers = [tr("From"), tr("To"), "m³", tr("Gross, zł"), tr("Result")]
        self.table = RecordTable[Checked](self.title, headers, "llrrl", _cells)
        self.keep_button = button(tr("Keep the rates"), self._keep_rates, "primary")
        self.compare_button = button(tr("Compare sellers"), self._compare)
        buttons = [
            button(tr("Read invoices…"), lambda: shell.ask(errands.ReadInvoices())),
            self.on_row(
                self.table, tr("Open"), lambda c: shell.ask(errands.OpenInvoice(given(c.audit.invoice))), default=True
            ),
            self.on_row(
                self.table,
                tr("Delete"),
                lambda c: shell.deleted(self._history.store.delete(self.point.id, c.audit.invoice)),
            ),
        ]
        self.lay_out(
            self.empty, self.chart_card, self.table, line(*buttons, None, self.compare_button, self.keep_button)
        )

    def show_account(self, account: Account) -> None:
        point = account.point
        super().show_account(account)
        self._checked = found = self._history.checked(point.id)
        self.table.show_records(found[::-1])
        self.empty.setVisible(not found)
        self.chart_card.setVisible(bool(found))
        for view, chart in zip(self.charts, history_charts([c.audit for c in found]), strict=True) if found else ():
            view.show_chart(chart)
        self.compare_button.setEnabled(bool(found))
        self.keep_button.setVisible(any(checked.new_rates for checked in found))

    def _keep_rates(self) -> None:
        workspace = self.shell.workspace
        # Each is checked afresh, since the one before may have added its seller.
        count = sum(keep_rates(workspace, check_printed(workspace, given(c.audit.invoice))) for c in self._checked)
        self.shell.data_changed(tr("Rates kept: {count}. The Tariffs page lists them.", count=count))
        start_from_invoice(workspace, self._checked[-1], self.point.id)

    def _compare(self) -> None:
        start_from_invoice(self.shell.workspace, self._checked[-1], self.point.id)
        self.shell.show_page("compare")
