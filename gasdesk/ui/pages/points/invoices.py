"""Sellers' invoices that are attached to a supplier's point. They are no charge in its account."""

from gasdesk.accounts.account import Account
from gasdesk.base.words import tr
from gasdesk.household.invoice import HomeInvoice
from gasdesk.report.home import invoice_cells, invoice_headers
from gasdesk.store.invoices import InvoiceStore
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class AttachmentsTab(Tab):
    """It shows only for a point that has any."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Attached invoices"))
        self.store = InvoiceStore(shell.workspace.database)
        self.table = RecordTable[HomeInvoice](self.title, invoice_headers(), "llrrl", invoice_cells)
        self.lay_out(self.table, line(self.on_row(self.table, tr("Delete"), self._delete), None))

    def show_account(self, account: Account) -> None:
        super().show_account(account)
        self.table.show_records(self.ledger.home(account.point.id).checked[::-1])

    def _delete(self, invoice: HomeInvoice) -> None:
        self.shell.deleted(self.store.delete(self.point.id, invoice.kept.key))
