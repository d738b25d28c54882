"""A customer's statement, as JSON and as a document."""

from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.journal import KIND_NAMES, Entry
from gasdesk.accounts.statement import Statement, StatementLine
from gasdesk.base.days import DAY
from gasdesk.base.identifiers import spaced
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, days, language, money, tr
from gasdesk.report.addresses import recipient_lines, sender_lines
from gasdesk.report.books import Sheet, sheet
from gasdesk.report.document import Block, Document, Envelope, Slip, Table, Total, facts, row

_TABLE_KEYS = ("date", "kind", "number", "printed_number", "amount", "balance", "text")


def kind_name(entry: Entry) -> Text:
    return Msg("bank transfer") if entry.transfer and entry.kind == "payment" else KIND_NAMES[entry.kind]


def about(account: Account, line: StatementLine) -> Text:
    """What a line is for: a document's days, or a payment's note."""
    entry, document = line.entry, line.document
    if document is None:
        label = account.label(entry.bill_number) if entry.bill_number else ""
        for_bill = Msg("For bill no. {number}.", number=label) if label and label not in entry.note else ""
        return Joined(entry.note, for_bill, Msg("It counts from its day.") if line.balance is None else "")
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
    account = statement.account
    return {
        "point": account.point.details.name,
        "customer": account.point.tenancies[statement.tenant].who.customer,
        "entries": [_line_data(account, line) for line in statement.lines if line.balance is not None],
        "balance": statement.balance,
        "overdue": statement.overdue,
        "later": [_line_data(account, line) for line in statement.lines if line.balance is None],
    }


def statement_sheet(statement: Statement) -> Sheet:
    records = [_line_data(statement.account, line) for line in statement.lines]
    if language() == "pl":
        records = [record | {"kind": str(KIND_NAMES[record["kind"]])} for record in records]
    return sheet(_TABLE_KEYS, records)


def _total(statement: Statement) -> Total:
    if statement.balance < 0:
        refund = tr("It is to be refunded, as the contract has ended.") if statement.has_had_last_bill else ""
        return Total(tr("Overpayment"), money(-statement.balance), refund)
    if not statement.balance:
        return Total(tr("Nothing to pay"), money(statement.balance))
    overdue = tr("Of this, {amount:zl} is overdue.", amount=statement.overdue) if statement.overdue else ""
    return Total(tr("Amount due"), money(statement.balance), overdue)


def _slip(statement: Statement, firm: Firm, bank_account: str) -> Block:
    if statement.balance <= 0 or not bank_account:
        return _total(statement)
    where_to_pay = facts((tr("Payee"), firm.name), (tr("Account number"), spaced(bank_account)))
    return Slip(_total(statement), where_to_pay.pairs)


def _debts_table(statement: Statement) -> Table:
    rows = []
    for debt in statement.debts:
        name = statement.account.label(debt.bill_number) if debt.bill_number else tr("Earlier balance")
        rows.append(row(name, debt.pay_by if debt.pay_by != date.min else "", debt.amount))
    return Table([tr("No."), tr("Pay by"), tr("Amount, zł")], "llr", rows, tr("Still to pay"))


def statement_document(statement: Statement, firm: Firm) -> Document:
    """It can be posted like a bill."""
    account = statement.account
    tenancy = account.point.tenancies[statement.tenant]
    details, customer = account.point.details, tenancy.who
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
        _slip(statement, firm, bank_account=customer.account or firm.account),
        Table([tr("Date"), tr("Kind"), tr("No."), tr("Amount, zł"), tr("Balance, zł")], "lllrr", rows),
    ]
    if statement.debts:
        blocks.append(_debts_table(statement))
    subtitle = tr("On {day}, in zł. Above zero is owed to the seller.", day=statement.on)
    sender = sender_lines(firm.name, firm.address, firm.tax_id)
    recipient = recipient_lines(customer.customer, customer.postal_address or details.address)
    return Document(tr("Statement of account"), subtitle, blocks, Envelope(sender, recipient, []))
