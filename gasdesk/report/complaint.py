"""A short letter to a seller that has overcharged."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base.field_types import Day, Name
from gasdesk.base.validation import Record
from gasdesk.base.words import Joined, Msg, Text, money, show, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.names import KIND_NAMES
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.total_check import Check
from gasdesk.report import invoice as invoice_report
from gasdesk.report.account import signed
from gasdesk.report.bill import identity
from gasdesk.report.document import Block, Document, Facts, Table, facts, notes, row

_BLANK = "…" * 14


class Sender(Record):
    day: Day
    name: Name = ""
    address: Name = ""
    customer_number: Name = ""
    sellers_address: Name = ""

    @staticmethod
    def of(invoice: PrintedInvoice, day: date) -> "Sender":
        """Return as much as the invoice says of its customer."""
        return Sender(day=day, name=invoice.customer, address=invoice.point, customer_number=invoice.customer_number)


def _letter(
    sender: Sender,
    seller: str,
    about: Sequence[tuple[str, Text]],
    grounds: list[Block],
    gross: Decimal,
    excess: Decimal,
) -> Document:
    opening = Msg(
        "I dispute this invoice. It is for {gross:zl}, and by my calculation should be for {right:zl}, as follows."
    )
    demand = Msg(
        "Please issue a correction of {excess:zl}, and refund it or set it against my next invoice. If you hold the "
        "invoice to be right, please explain how it was worked out."
    )
    rights = Msg(
        "A complaint is to be answered within 14 days (§ 41 of the regulation on the gas system). For each day of "
        "delay I will claim the rebate that the tariff gives."
    )
    blocks: list[Block] = [
        Facts([(tr("Your name"), sender.name or _BLANK), (tr("Date"), show(sender.day))]),
        Facts([(tr("Address"), sender.address or _BLANK), (tr("Customer number"), sender.customer_number or _BLANK)]),
        Facts([(tr("The seller's address"), sender.sellers_address or _BLANK)]),
        facts(*about, title=tr("The invoice")),
        *notes([opening(gross=gross, right=gross - excess)]),
        *grounds,
        *notes([demand(excess=excess), rights]),
        Facts([("", ""), ("", ""), (tr("Signature"), _BLANK)]),
    ]
    return Document(tr("Complaint about an invoice for gas"), tr("To: {seller}", seller=seller or _BLANK), blocks)


def letter_about_lines(audit: Audit, sender: Sender) -> Document:
    rows = [row(invoice_report.FINDING_NAMES[f.code], signed(f.amount)) for f in audit.findings]
    reasons = notes(explain.cited(f.text, f.clause) for f in audit.findings)
    grounds = [Table([tr("Finding"), tr("Gross")], "lr", rows), *reasons]
    about = [*invoice_report.identity(audit), (tr("Delivery point"), audit.invoice.point)]
    return _letter(sender, audit.invoice.seller, about, grounds, audit.gross, audit.overcharge)


def letter_about_total(check: Check, sender: Sender) -> Document:
    bill: Bill = check.bill
    rows = [
        row(line.name or KIND_NAMES[line.kind], money(line.net), note=explain.formula(bill, line))
        for line in bill.lines
    ]
    grounds: list[Block] = [Table([tr("Charge"), tr("Net")], "lr", [*rows, row("VAT", money(bill.totals.vat))])]
    if check.causes:
        grounds += notes([Msg("A possible cause: {causes}", causes=Joined(*(cause.text for cause in check.causes)))])
    about = [(tr("Invoice number"), check.invoice.number), *identity(bill)]
    return _letter(
        sender, bill.spans[-1].tariff.file.company_name, about, grounds, check.invoice.gross, check.difference
    )
