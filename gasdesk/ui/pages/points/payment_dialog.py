"""A payment or a refund, typed or mended."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.journal import KIND_NAMES, PAYMENT_KINDS, Debt, Entry
from gasdesk.accounts.payments import Payment, doubts_about
from gasdesk.accounts.titles import bills_named
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, money, tr
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.imports.plan import check_unchanged
from gasdesk.store.transfers import Stored
from gasdesk.ui.contract_fields import Rows
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, FlagField, NumberField, TextField
from gasdesk.ui.shell import Shell


def _customer_field(account: Account) -> ChoiceField:
    """While a former customer has a balance, nobody is chosen beforehand."""
    tenancies = account.point.tenancies
    options: list[tuple[object, Text]] = [(tenancy.number, tenancy.who.customer) for tenancy in reversed(tenancies)]
    if any(account.balance(tenancy.number, clock.today()) for tenancy in tenancies[:-1]):
        options.insert(0, (None, tr("not chosen")))
    return ChoiceField("customer", tr("Customer"), options)


def _bill_field(account: Account, debts: Sequence[Debt], amount: NumberField, note: TextField) -> ChoiceField:
    """Choosing an unpaid bill types its number as the note, and what is left of it as the amount.

    Only the note is stored, so the choice follows a note that is typed.
    """
    left: dict[str, Decimal] = {}
    for debt in debts:
        if debt.bill_number:
            label = account.label(debt.bill_number)
            left[label] = left.get(label, ZERO) + debt.amount
    options = [(label, f"{label}, {money(owed)}") for label, owed in left.items()]
    field = ChoiceField("bill", tr("It pays"), [(None, tr("the oldest debt")), *options])

    def fill_in() -> None:
        label = field.value()
        if label or note.value() in left:
            note.set_value(label)
        if label in left and not amount.edit.isModified():
            amount.set_value(left[label])

    def follow_note() -> None:
        named = bills_named(note.value() or "")
        labels = {account.label(document.bill_number) for document in account.documents if document.number in named}
        field.set_value(labels.pop() if len(labels) == 1 else None)

    field.changed.connect(fill_in)
    note.changed.connect(follow_note)
    return field


class _Doubts:
    """Each doubtful value is refused once. Saving it again is the person's word that it is right."""

    def __init__(self, account: Account, entry: Entry | None) -> None:
        self._account = replace(account, entries=[other for other in account.entries if other != entry])
        self._seen: set[tuple[str, str, object]] = set()
        if entry:
            self._seen.update((entry.kind, field, value) for field, value in Payment.of(entry))
        """Each is a kind of payment, a field and its value. Those of a stored payment have been accepted already."""

    def refuse_new_ones(self, payment: Payment, tenant: int) -> None:
        problems = []
        for doubt in doubts_about(self._account, payment, tenant, clock.today()):
            value = payment.kind, doubt.field, getattr(payment, doubt.field)
            if value not in self._seen:
                self._seen.add(value)
                problems.append(doubt._replace(text=Joined(doubt.text, tr("If it is right, save it again."))))
        if problems:
            raise Refused(*problems)


def _about_the_same_transfer(same: Stored) -> Text:
    text = Msg("The bank's statement has this amount on this day: {transfer}. Save again to count the two as one.")
    return text(transfer=Joined(same.transfer.payer, same.transfer.title, by=" · "))


def _undo_adding(shell: Shell, key: int, added: Entry) -> None:
    payments = Payments(shell.workspace)
    check_unchanged(added in payments.journal.of_point(key))
    payments.delete(key, added)


def edit_payment(
    shell: Shell, account: Account, entry: Entry | None, values: JsonMapping | None = None, debts: Sequence[Debt] = ()
) -> None:
    """Mend the entry's payment. Without an entry, add one that starts from the `values`."""
    doubts = _Doubts(account, entry)

    def take(data: JsonObject) -> None:
        data.pop("bill", None)  # It only fills in the note.
        if account.point.handovers and "customer" not in data:
            raise refusal("customer", Msg("A former customer has a balance too. Say whose payment it is."))
        payments, transfers = Payments(shell.workspace), Transfers(shell.workspace)
        typed = payments.typed(account.point.id, data)
        same = None if entry else transfers.same_as(typed)
        if same and separate.isHidden():
            separate.show()
            raise refusal("separate", _about_the_same_transfer(same))
        doubts.refuse_new_ones(Payment.of(typed.entry), typed.entry.tenant)
        saved = tr("The refund is saved.") if typed.entry.kind == "refund" else tr("The payment is saved.")
        if entry:
            payments.mend(entry, typed)
            shell.data_changed(saved)
        elif transfers.add_typed(account.point.id, data):
            shell.data_changed(tr("It is the bank's transfer, and counts once."))
        else:
            added = payments.journal.of_point(account.point.id)[-1]
            shell.data_changed(saved, lambda: _undo_adding(shell, account.point.id, added))

    separate = FlagField("separate", tr("It is another payment"))
    amount = NumberField("amount", tr("Amount, zł"))
    note = TextField("note", tr("Note"), tr("A bill's number here pays that bill.") if debts else "")
    rows: Rows = [
        [DateField("date", tr("Date")), amount],
        [ChoiceField("kind", tr("Kind"), [(kind, KIND_NAMES[kind]) for kind in PAYMENT_KINDS]), note],
    ]
    if any(debt.bill_number for debt in debts):
        rows.append(_bill_field(account, debts, amount, note))
    if account.point.handovers:
        rows.append(_customer_field(account))
    shown = given(Payment.of(entry)) | {"customer": entry.tenant} if entry else {"date": clock.today()}
    ask(shell.window(), tr("Payment"), [*rows, separate], take, shown | dict(values or {}))
    separate.hide()
    amount.control.setFocus()
