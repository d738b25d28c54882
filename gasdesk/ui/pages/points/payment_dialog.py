"""A payment or a refund, typed or mended."""

from gasdesk.accounts.account import Account
from gasdesk.accounts.journal import KIND_NAMES, PAYMENT_KINDS, Entry
from gasdesk.accounts.payments import Payment, doubt_about
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui.contract_fields import Rows
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.shell import Shell


def _customer_field(account: Account) -> ChoiceField:
    """While a former customer has a balance, nobody is chosen beforehand."""
    tenancies = account.point.tenancies
    options: list[tuple[object, Text]] = [(tenancy.number, tenancy.who.customer) for tenancy in reversed(tenancies)]
    if any(account.balance(tenancy.number, clock.today()) for tenancy in tenancies[:-1]):
        options.insert(0, (None, tr("not chosen")))
    return ChoiceField("customer", tr("Customer"), options)


def edit_payment(shell: Shell, account: Account, entry: Entry | None, values: JsonMapping | None = None) -> None:
    """Without an entry it adds one, starting from the `values`. A doubtful payment is taken when it is saved twice."""
    already_seen = {(entry.day, abs(entry.amount))} if entry else set()

    def take(data: JsonObject) -> None:
        if account.point.handovers and "customer" not in data:
            raise refusal("customer", Msg("A former customer has a balance too. Say whose payment it is."))
        payment = validated(Payment, {key: value for key, value in data.items() if key != "customer"})
        doubt = doubt_about(account, payment, clock.today())
        if doubt and (payment.date, payment.amount) not in already_seen:
            already_seen.add((payment.date, payment.amount))
            raise refusal("amount", Joined(doubt, tr("If it is right, save it again.")))
        Ledger(shell.workspace).add_payment(account.point.id, data, entry)
        shell.data_changed(tr("The payment is saved."))

    rows: Rows = [
        [DateField("date", tr("Date")), NumberField("amount", tr("Amount, zł"))],
        [
            ChoiceField("kind", tr("Kind"), [(kind, KIND_NAMES[kind]) for kind in PAYMENT_KINDS]),
            TextField("note", tr("Note"), tr("A bill's number here pays that bill.")),
        ],
    ]
    if account.point.handovers:
        rows.append(_customer_field(account))
    shown = given(Payment.of(entry)) | {"customer": entry.tenant} if entry else {"date": clock.today()}
    ask(shell.window(), tr("Payment"), rows, take, shown | dict(values or {}))
