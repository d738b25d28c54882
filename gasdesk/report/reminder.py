"""A reminder of what is overdue, and the list of debtors."""

from collections.abc import Callable, Sequence
from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.accounts.debtors import AGES, Debtor
from gasdesk.accounts.firm import Firm
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, day, money, tr
from gasdesk.report.addresses import recipient_lines, sender_lines
from gasdesk.report.books import Sheet, sheet
from gasdesk.report.document import Block, Document, Envelope, Table, Total, facts, notes, row
from gasdesk.report.paying import Payee, transfer_title
from gasdesk.report.statement import debt_name

AGE_KEYS = ("up_to_30_days", "up_to_60_days", "up_to_90_days", "over_90_days")


def reminder_document(
    account: Account, tenant: int, today: date, firm: Firm, invoice_of: Callable[[int], str]
) -> Document:
    """`invoice_of` gives the number of a bill's real invoice, if that is known."""
    position, details = account.position(tenant, today), account.point.details
    customer = account.point.tenancies[tenant].who
    rows = []
    for debt in position.overdue_debts:
        invoice = invoice_of(debt.bill_number) if debt.bill_number else ""
        name = Joined(debt_name(account, debt), tr("invoice {number}", number=invoice) if invoice else "", by=", ")
        lateness = (debt.pay_by, (today - debt.pay_by).days) if debt.pay_by != date.min else ("", "")
        rows.append(row(name, *lateness, money(debt.amount)))

    last_bill = account.last_bill_number(tenant, today)
    title = transfer_title("Zaległość", details.name, account.label(last_bill) if last_bill else "")
    total = Total(
        tr("Overdue"), money(position.overdue), tr("By the payments that we had received on {day}.", day=today)
    )
    request = tr(
        "We have not received the payments below. Please pay them now. If you already have, ignore this letter."
    )
    blocks: list[Block] = [
        facts((tr("Delivery point"), details.name), (tr("Address"), details.address)),
        *notes([request]),
        Table([tr("What is unpaid"), tr("Pay by"), tr("Days late"), tr("Amount")], "llrr", rows),
        Payee(firm.name, firm.tax_id, customer.account or firm.account).slip(total, position.overdue, title),
        *notes([firm.footer], tone="small"),
    ]
    sender = sender_lines(firm.name, firm.address, firm.tax_id, firm.contact)
    recipient = recipient_lines(customer.customer, customer.postal_address or details.address)
    return Document(tr("Payment reminder"), "", blocks, Envelope(sender, recipient, [(tr("Date"), day(today))]))


def debtor_data(debtor: Debtor) -> JsonObject:
    """Give one letter's JSON."""
    line = debtor.line
    return {
        "point": line.point,
        "customer": line.customer,
        "amount": line.overdue,
        **dict(zip(AGE_KEYS, debtor.by_age, strict=True)),
        "reminded_on": line.reminded_on,
        "address": line.address,
    }


def debtors_sheet(debtors: Sequence[Debtor]) -> Sheet:
    """Give the list as a table to export."""
    return sheet(("point", "customer", "amount", *AGE_KEYS, "reminded_on", "address"), map(debtor_data, debtors))


def age_names() -> list[str]:
    """Head the columns of a debt's ages."""
    spans = [
        tr("{first}–{last} days", first=before + 1, last=last) for before, last in zip((0, *AGES), AGES, strict=False)
    ]
    return [*spans, tr("Over {days} days", days=AGES[-1])]


def debtors_document(debtors: Sequence[Debtor], today: date) -> Document:
    """List the debtors, with their debts by age."""
    if not debtors:
        return Document(tr("Debtors"), "", notes([tr("Nobody is overdue.")]))
    rows = [
        row(line.point, line.customer, line.overdue, *(amount or None for amount in ages), line.reminded_on)
        for line, ages in debtors
    ]
    sums = [sum(amounts, ZERO) for amounts in zip(*(debtor.by_age for debtor in debtors), strict=True)]
    rows.append(row(tr("Total"), "", sum(sums, ZERO), *sums, "", strong=True))
    headers = [tr("Point"), tr("Customer"), tr("Overdue"), *age_names(), tr("Last reminder")]
    subtitle = tr("On {day}, in zł, by the days past the day to pay.", day=today)
    return Document(tr("Debtors"), subtitle, [Table(headers, "llrrrrrl", rows)])
