"""A customer's statement, as JSON and as a document."""

from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.journal import KIND_NAMES, Debt, Entry, Position, total
from gasdesk.accounts.statement import Statement, StatementLine
from gasdesk.base.days import DAY
from gasdesk.base.identifiers import spaced
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, days, language, money, tr
from gasdesk.report.addresses import recipient_lines, sender_lines
from gasdesk.report.books import Sheet, sheet
from gasdesk.report.document import Block, Document, Envelope, Slip, Table, Total, facts, row
from gasdesk.report.paying import Payee, instalments_title

_TABLE_KEYS = ("date", "kind", "number", "printed_number", "amount", "balance", "text")


def kind_name(entry: Entry) -> Text:
    return Msg("bank transfer") if entry.transfer and entry.kind == "payment" else KIND_NAMES[entry.kind]


def late_entry_text(entry: Entry) -> Text:
    """Say why a transfer is not under its own day, or nothing if it is."""
    return Msg("Paid on {day}, in a closed month.", day=entry.paid_on) if entry.paid_on else ""


def debt_name(account: Account, debt: Debt) -> str:
    """Say what is unpaid."""
    if debt.is_instalment:
        return tr("Instalment")
    return account.label(debt.bill_number) if debt.bill_number else tr("Earlier balance")


def instalments_left(position: Position) -> list[tuple[date, Decimal]]:
    """Give the day of each instalment in force, and what is still to be paid of it."""
    left = dict.fromkeys(sorted(instalment.pay_by for instalment in position.instalments), ZERO)
    for debt in position.debts:
        if debt.is_instalment:
            left[debt.pay_by] += debt.amount
    return list(left.items())


def instalments_text(position: Position) -> Text:
    """Say how a customer stands with her instalments."""
    unpaid = [debt for debt in position.debts if debt.is_instalment]
    overdue = [debt for debt in unpaid if debt.pay_by < position.on]
    coming = unpaid[len(overdue) :]
    return Joined(
        Msg(
            "Instalments: {count}, for {total:zl}.", count=len(position.instalments), total=total(position.instalments)
        ),
        Msg("Overdue: {count}, for {total:zl}.", count=len(overdue), total=total(overdue)) if overdue else "",
        Msg("The next: {amount:zl} by {day}.", amount=coming[0].amount, day=coming[0].pay_by) if coming else "",
    )


def about(account: Account, line: StatementLine) -> Text:
    """What a line is for: a document's days, or a payment's note."""
    entry, document = line.entry, line.document
    if document is None:
        label = account.label(entry.bill_number) if entry.bill_number else ""
        for_bill = Msg("For bill no. {number}.", number=label) if label and label not in entry.note else ""
        to_come = Msg("It counts from its day.") if line.balance is None else ""
        return Joined(entry.note, Joined(for_bill, late_entry_text(entry), to_come), by=" · ")
    if entry.kind == "write_off":
        barred = Msg("An undercharge is collected for the last billing period only.")
        return barred if entry.amount <= 0 else Msg("Written off before")
    if entry.kind not in ("bill", "correction"):
        return ""
    if document.number in account.withdrawn:
        return Msg("Withdrawn on {day}.", day=account.withdrawn[document.number])
    if document.corrects and document.is_cancelled:
        return Msg("Cancels no. {number}.", number=account.label(document.corrects))
    if document.corrects:
        text = Msg("Corrects no. {number}, which is now for {days} and {m3} m³.")
        period = days(document.start, document.end - DAY)
        return text(number=account.label(document.corrects), days=period, m3=document.figures.m3)
    text = Msg("{days}, {m3} m³. Pay by {day}.")
    return text(days=days(document.start, document.end - DAY), m3=document.figures.m3, day=document.pay_by)


def _line_data(account: Account, line: StatementLine) -> JsonObject:
    return {
        "date": line.day,
        "kind": line.entry.kind,
        "number": line.entry.document,
        "printed_number": line.document.label if line.document else None,
        "amount": line.entry.amount,
        "balance": line.balance,
        "withdrawn": line.entry.document in account.withdrawn,
        "id": line.entry.id if line.document is None and line.entry.id else None,
        "text": str(about(account, line)),
    }


def statement_data(statement: Statement) -> JsonObject:
    account, position = statement.account, statement.position
    return {
        "point": account.point.details.name,
        "customer": account.point.tenancies[statement.tenant].who.customer,
        "entries": [_line_data(account, line) for line in statement.lines if line.balance is not None],
        "balance": position.balance,
        "overdue": position.overdue,
        "in_advance": position.in_advance,
        "instalments": [{"pay_by": each.pay_by, "amount": each.amount} for each in position.instalments],
        "later": [_line_data(account, line) for line in statement.lines if line.balance is None],
    }


def statement_sheet(statement: Statement) -> Sheet:
    records = [_line_data(statement.account, line) for line in statement.lines]
    if language() == "pl":
        records = [record | {"kind": str(KIND_NAMES[record["kind"]])} for record in records]
    return sheet(_TABLE_KEYS, records)


def _total(statement: Statement) -> Total:
    position = statement.position
    overdue = tr("Overdue: {amount:zl}.", amount=position.overdue) if position.overdue else ""
    if position.in_advance:
        more = (
            tr("Of this, {amount:zl} is beyond the instalments.", amount=position.overpaid) if position.overpaid else ""
        )
        return Total(tr("Paid in advance"), money(-position.balance), overdue or more)
    if position.balance < 0:
        refund = tr("It is to be refunded, as the contract has ended.") if statement.has_had_last_bill else ""
        return Total(tr("Overpayment"), money(-position.balance), refund)
    if position.instalments:
        return Total(tr("Balance, without the instalments"), money(position.balance), overdue)
    if not position.balance:
        return Total(tr("Nothing to pay"), money(position.balance))
    of_this = tr("Of this, {amount:zl} is overdue.", amount=position.overdue) if position.overdue else ""
    return Total(tr("Amount due"), money(position.balance), of_this)


def _slip(statement: Statement, payee: Payee) -> Block:
    if statement.position.balance <= 0 or not payee.account:
        return _total(statement)
    where_to_pay = facts((tr("Payee"), payee.name), (tr("Account number"), spaced(payee.account)))
    return Slip(_total(statement), where_to_pay.pairs)


def _what_is_unpaid(statement: Statement, payee: Payee) -> list[Block]:
    account, position = statement.account, statement.position
    blocks: list[Block] = []
    rows = [
        row(debt_name(account, debt), debt.pay_by if debt.pay_by != date.min else "", debt.amount)
        for debt in position.debts
        if not debt.is_instalment or debt.pay_by < position.on
    ]
    if rows:
        blocks.append(Table([tr("No."), tr("Pay by"), tr("Amount, zł")], "llr", rows, tr("Still to pay")))
    if position.instalments:
        last_bill = position.instalments[0].follows
        title = instalments_title(account.point.details.name, account.label(last_bill) if last_bill else "")
        blocks.append(payee.instalments(instalments_left(position), title))
    return blocks


def statement_document(statement: Statement, firm: Firm) -> Document:
    """It can be posted like a bill."""
    account = statement.account
    tenancy = account.point.tenancies[statement.tenant]
    details, customer = account.point.details, tenancy.who
    payee = Payee(firm.name, firm.tax_id, customer.account or firm.account)
    rows = []
    for line in statement.lines:
        label = line.document.label if line.document else ""
        cells = line.day, kind_name(line.entry), label, line.entry.amount, line.balance
        rows.append(row(*cells, note=about(account, line)))
    blocks: list[Block] = [
        facts(
            (tr("Customer"), customer.customer),
            (tr("Delivery point"), Joined(details.name, details.address, by=", ")),
            (tr("Contract ended on"), account.point.read_on(tenancy.end) if tenancy.end != date.max else ""),
        ),
        _slip(statement, payee),
        Table([tr("Date"), tr("Kind"), tr("No."), tr("Amount, zł"), tr("Balance, zł")], "lllrr", rows),
        *_what_is_unpaid(statement, payee),
    ]
    subtitle = tr("On {day}, in zł. Above zero is owed to the seller.", day=statement.position.on)
    sender = sender_lines(firm.name, firm.address, firm.tax_id, firm.contact)
    recipient = recipient_lines(customer.customer, customer.postal_address or details.address)
    return Document(tr("Statement of account"), subtitle, blocks, Envelope(sender, recipient, []))
