"""A customer's statement: her bills, corrections and payments, with a running balance."""

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.accounts.corrections import NO_DAYS_LEFT
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.statement import Statement, StatementLine, statement
from gasdesk.base import clock
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, money, tr
from gasdesk.report.document import Document
from gasdesk.report.statement import about, instalments_text, kind_name, statement_document
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.firm import stored_firm
from gasdesk.ui import errands
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.pages.points.instalments_dialog import edit_instalments
from gasdesk.ui.pages.points.payment_dialog import edit_payment
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.printing_many import print_documents
from gasdesk.ui.shell import Shell


class StatementTab(Tab):
    statement: Statement

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Account"))
        self._shown_for: tuple[int, int] | None = None
        """The point and its present customer. While those stay the same, so does the chosen customer."""
        self.customer = ChoiceField("customer", "")
        self.customer.control.setAccessibleName(tr("Customer"))
        self.customer.setFixedWidth(240)
        self.customer.changed.connect(guarded(self, self._show_statement))
        self.note = Label(role="muted")
        headers = [tr("Date"), tr("Kind"), tr("No."), tr("Amount, zł"), tr("Balance, zł"), tr("Details")]
        self.table = RecordTable[StatementLine](
            self.title, headers, "lllrrl", self._cells, wrap=True, warns=self._is_stale
        )
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self.open_line))
        self._buttons = {
            "add": button(tr("Add a payment…"), self.add_payment),
            "refund": button(tr("Refund…"), self.refund),
            "instalments": button(tr("Instalments…"), lambda: edit_instalments(shell, self.account)),
            "open": button(tr("Open…"), self.open_line),
            "correct": button(tr("Correct…"), self.correct),
            "withdraw": button(tr("Withdraw…"), self.withdraw),
            "delete": button(tr("Delete"), self.delete),
        }
        self._print = button(tr("Print the statement…"), shell.preview_page)
        top = line(self.customer, self.note, self._print, gap=10)
        top.setStretch(1, 1)
        self.lay_out(top, self.table, line(*self._buttons.values(), None, gap=6))

    # Showing

    def show_account(self, account: Account) -> None:
        super().show_account(account)
        tenancies = account.point.tenancies
        if self._shown_for != (account.point.id, account.present_tenant):
            self._shown_for = account.point.id, account.present_tenant
            self.customer.clear_options()
        self.customer.set_options((tenancy.number, tenancy.who.customer or "–") for tenancy in reversed(tenancies))
        self.customer.setVisible(len(tenancies) > 1)
        self._show_statement()

    def choose_document(self, number: int) -> None:
        self.customer.choose(self.account.document(number).tenant)
        self.table.select(lambda shown: shown.entry.document == number and shown.entry.kind in ("bill", "correction"))

    def _show_statement(self) -> None:
        """The newest line comes first, so that the balance is at the top."""
        self.statement = statement(self.account, self.customer.value(), clock.today())
        self.table.show_records(self.statement.lines[::-1])
        self.table.selectRow(0)
        self.note.setText(str(self._how_to_read()))

    def _how_to_read(self) -> Text:
        if not self._has_anything:
            return Msg("Saved bills and payments will be listed here.")
        if self.statement.position.instalments:
            return instalments_text(self.statement.position)
        if self.statement.has_had_last_bill and self.statement.position.balance < 0:
            return Msg("Newest first. No more bills will come, so an overpayment is to be refunded.")
        if self.statement.has_had_last_bill:
            return Msg("Newest first. A balance above zero is owed.")
        return Msg("Newest first. A balance above zero is owed; an overpayment goes to the next bill.")

    def _is_stale(self, shown: StatementLine) -> bool:
        if shown.entry.kind not in ("bill", "correction") or shown.entry.bill_number not in self.account.marked:
            return False
        return shown.document in self.account.standing

    def _cells(self, shown: StatementLine) -> list[object]:
        label = shown.document.label if shown.document else ""
        details = Joined(about(self.account, shown), Msg("It needs a correction.") if self._is_stale(shown) else "")
        return [shown.day, kind_name(shown.entry), label, shown.entry.amount, shown.balance, details]

    @property
    def _chosen_document(self) -> SavedDocument | None:
        shown = self.table.current()
        return shown.document if shown else None

    def _enable(self) -> None:
        shown, document = self.table.current(), self._chosen_document
        is_payment = shown is not None and shown.entry in self.account.payments
        is_in_force = document is not None and document.number not in self.account.withdrawn
        possible = {
            "add": True,
            "refund": self.statement.position.balance < 0,
            "instalments": self.statement.tenant == self.account.present_tenant,
            "open": is_payment or document is not None,
            "correct": is_in_force,
            "withdraw": is_in_force,
            "delete": is_payment or (shown is not None and shown.entry.kind == "reminder"),
        }
        for name, made in self._buttons.items():
            made.setEnabled(possible[name])
        self._print.setEnabled(self._has_anything)

    @property
    def _has_anything(self) -> bool:
        return bool(self.statement.lines or self.statement.position.instalments)

    def document(self) -> Document | None:
        return statement_document(self.statement, stored_firm(self.shell.workspace)) if self._has_anything else None

    # Payments

    def add_payment(self) -> None:
        is_former = self.statement.tenant != self.account.present_tenant
        values = {"customer": self.statement.tenant} if is_former else {}
        edit_payment(self.shell, self.account, None, values, self.statement.position.debts)

    def refund(self) -> None:
        values = {
            "amount": self.statement.position.overpaid or None,
            "kind": "refund",
            "customer": self.statement.tenant,
        }
        edit_payment(self.shell, self.account, None, values)

    def delete(self) -> None:
        """A transfer goes back to waiting, with any parts that it has in other accounts."""
        shown, transfers = self.table.current(), Transfers(self.shell.workspace)
        if shown and shown.entry.transfer:
            stored = transfers.with_id(shown.entry.transfer)
            transfers.release([stored], set_aside=False)
            text = tr("The transfer is taken out. It waits under Month, in the step Bank.")
            self.shell.data_changed(text, lambda: Transfers(self.shell.workspace).restore([stored]))
        elif shown:
            self.deleted(Payments(self.shell.workspace).delete(self.point.id, shown.entry))

    # Documents

    def open_line(self) -> None:
        """A document opens as it was printed, and a payment opens to be mended."""
        shown = self.table.current()
        if shown and shown.document:
            title = self.ledger.printout(self.account, shown.document.number).title
            print_documents(self.shell, title, [(self.point.id, shown.document.number)])
        elif shown and shown.entry in self.account.payments:
            edit_payment(self.shell, self.account, shown.entry)

    def correct(self) -> None:
        """Stale bills need only be reviewed. Any other opens in a form, to be changed."""
        document = self._chosen_document
        if self.account.marked:
            self.shell.ask(errands.CorrectBills([self.point.id]))
        elif document and (request := self.ledger.request_to_correct(self.account, document.number)):
            self.shell.ask(errands.EditBill(self.point.id, request, document.bill_number))
        elif document:
            tell(self.shell.window(), NO_DAYS_LEFT(number=self.account.label(document.bill_number)))

    def withdraw(self) -> None:
        document = self._chosen_document
        if document is None:
            return
        going = changes.to_withdraw(self.account, document.number)
        labels = [each.label for each in going]
        total = sum((self.account.charge_of(each.number) for each in going), ZERO)
        whose = Joined(document.contents.customer, money(total), by=", ")

        def withdraw() -> None:
            self.ledger.withdraw(self.point.id, document.number)
            self.shell.data_changed(tr("Withdrawn: no. {numbers}.", numbers=labels))

        if len(labels) == 1 and document.corrects:
            question = Msg(
                "Withdraw correction no. {numbers}? Its bill is then as it was before. This cannot be undone. "
                "If the customer has the correction already, correct the bill again instead."
            )
        elif len(labels) == 1:
            question = Msg(
                "Withdraw no. {numbers}? It stays in the register, marked and counting for nothing. "
                "This cannot be undone. If the customer has it already, correct it instead."
            )
        else:
            question = Msg(
                "Corrections no. {numbers} were saved together, and each states the balance after them all. "
                "Withdraw them all? They stay in the register, marked and counting for nothing. This cannot be undone."
            )
        tell(self.shell.window(), Joined(whose, question(numbers=labels), by="\n"), (tr("Withdraw"), withdraw))
