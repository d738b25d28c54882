"""A point's payments."""

from gasdesk.accounts.account import Account
from gasdesk.accounts.changes import doubt_about
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.points.point import Paid, Payment
from gasdesk.ui.contract_fields import Rows
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class PaymentsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Payments"))
        self._kinds = {"payment": tr("payment"), "instalment": tr("instalment"), "refund": tr("refund to the customer")}
        headers = [tr("Date"), tr("Amount, zł"), tr("Kind"), tr("Customer"), tr("Note")]
        self.table = RecordTable[Paid](self.title, headers, "lrlll", self._cells, wrap=True)
        self.refund_button = button(tr("Refund the overpayment…"), self.refund)
        buttons = [
            button(tr("Add a payment…"), lambda: self.edit(None)),
            self.refund_button,
            self.on_row(self.table, tr("Edit…"), self.edit, default=True),
            self.on_row(self.table, tr("Delete"), self.delete),
        ]
        note = Label(tr("An overpayment is carried forward to the next bill, unless it is refunded."), "muted")
        self.lay_out(note, self.table, line(*buttons, None))

    def _cells(self, paid: Paid) -> list[object]:
        payment, kind = paid.payment, tr("bank transfer") if paid.transfer else self._kinds[paid.payment.kind]
        return [payment.date, payment.signed, kind, self.point.tenancies[paid.tenant].who.customer, payment.note]

    def _overpaid(self) -> list[int]:
        return [tenancy.number for tenancy in self.point.tenancies if self.account.balance(tenancy.number) < 0]

    def show_account(self, account: Account) -> None:
        super().show_account(account)
        self.table.show_records(account.point.payments[::-1])
        self.refund_button.setEnabled(bool(self._overpaid()))

    def edit(self, paid: Paid | None, **values: object) -> None:
        account, doubted = self.account, {(paid.payment.date, paid.payment.amount)} if paid else set()

        def take(data: JsonObject) -> None:
            if account.point.handovers and "customer" not in data:
                raise refusal("customer", Msg("A former customer has a balance too. Say whose payment it is."))
            payment = validated(Payment, {key: value for key, value in data.items() if key != "customer"})
            if (payment.date, payment.amount) not in doubted and (
                doubt := doubt_about(account, payment, clock.today())
            ):
                doubted.add((payment.date, payment.amount))
                raise refusal("amount", Joined(doubt, tr("If it is right, save it again.")))
            self.ledger.add_payment(account.point.id, data, paid)
            self.shell.data_changed(tr("The payment is saved."))

        rows: Rows = [
            [DateField("date", tr("Date")), NumberField("amount", tr("Amount, zł"))],
            [ChoiceField("kind", tr("Kind"), self._kinds.items()), TextField("note", tr("Note"))],
        ]
        if account.point.handovers:
            people: list[tuple[object, Text]] = [(t.number, t.who.customer) for t in reversed(account.point.tenancies)]
            if any(account.balance(tenancy.number) for tenancy in account.point.tenancies[:-1]):
                people.insert(0, (None, tr("not chosen")))
            rows.append(ChoiceField("customer", tr("Customer"), people))
        start = given(paid.payment) | {"customer": paid.tenant} if paid else {"date": clock.today()}
        ask(self, tr("Payment"), rows, take, start | values)

    def refund(self) -> None:
        tenant = self._overpaid()[-1]
        self.edit(None, amount=-self.account.balance(tenant), kind="refund", customer=tenant)

    def delete(self, paid: Paid) -> None:
        back = tr("Taken out of the account. It waits on the page of bank payments.") if paid.transfer else ""
        self.deleted(self.ledger.points.delete_payment(paid.id), back)
