"""A saved bill or correction as its customer gets it: in the seller's voice, with one amount to pay."""

import re
from collections.abc import Sequence
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.corrections import Correction, changes
from gasdesk.accounts.entries import Entry
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.month_run import marks
from gasdesk.base.identifiers import spaced
from gasdesk.base.words import Joined, Msg, Text, day, money, show, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.names import REBATE_NAMES
from gasdesk.billing.notices import doubts, rate_notices
from gasdesk.catalog.rates import OWN_SOURCE, Rate
from gasdesk.report.account import FIGURE_NAMES, signed
from gasdesk.report.bill import charge_blocks, identity, marked_sources, readings_table, year_before
from gasdesk.report.document import Block, Document, Envelope, Row, Slip, Table, Total, facts, notes, row
from gasdesk.report.payment_code import LONGEST_TITLE, allowed, payment_code

NOT_A_VAT_INVOICE = Msg("This is not a VAT invoice.")


def _address_lines(address: str) -> list[str]:
    """The postcode starts a line."""
    return [
        part.strip(" ,") for part in re.split(r"(?<!\S)(?=\d\d-\d{3}\b)|,(?=\d\d-\d{3}\b)", address) if part.strip(" ,")
    ]


def _envelope(firm: Firm, account: Account, entry: Entry) -> Envelope:
    details, who = account.point.details, account.point.tenancies[entry.tenant].who
    sender = [firm.name, firm.address, firm.tax_id and f"NIP {firm.tax_id}"]
    recipient = [who.customer, *_address_lines(who.postal_address or details.address)]
    pairs = [(tr("Date of issue"), day(entry.issued))]
    pairs += [(tr("Pay by"), day(entry.pay_by))] * (entry.frozen.due > 0)
    pairs += [(tr("Customer's NIP"), who.tax_id)] * bool(who.tax_id)
    return Envelope(sender, list(filter(None, recipient)), pairs)


def transfer_title(number: int, point: str) -> str:
    """In Polish, as the bank is. A point's name that a bank would cut or change is left out."""
    titles = f"Rachunek {number}, punkt {point}", f"Rachunek {number} punkt {point}", f"Rachunek {number}"
    return next(title for title in titles if len(title) <= LONGEST_TITLE and allowed(title) == title)


def _slip(firm: Firm, account: Account, entry: Entry) -> Slip:
    due, point = entry.frozen.due, account.point
    stated = tr("The balance of the account on {day}.", day=entry.issued)
    if due < 0:
        leaving = point.tenancies[entry.tenant].end <= max(other.end for other in (*account.standing, entry))
        kept = tr("It is due back to you.") if leaving else tr("It is carried forward, unless you ask for a refund.")
        return Slip(Total(tr("Overpayment"), money(-due), f"{stated} {kept}"), [])
    if not due:
        return Slip(Total(tr("Nothing to pay"), money(due), stated), [])
    bank, title = (
        point.tenancies[entry.tenant].who.account or firm.account,
        transfer_title(entry.id, point.details.name),
    )
    pairs = facts((tr("Payee"), firm.name), (tr("Account number"), spaced(bank)), (tr("Transfer title"), title)).pairs
    code = payment_code(firm.tax_id, bank, due, firm.name, title) if bank and allowed(firm.name) else ""
    return Slip(Total(tr("To pay by {day}", day=entry.pay_by), money(due), stated), pairs, code)


def _earlier(account: Account, entry: Entry, name: Text, amount: Decimal) -> Row:
    overdue = account.overdue(entry.tenant, entry.issued)
    return row(name, money(amount), note=tr("Of this, {amount:zl} is overdue.", amount=overdue) if overdue else "")


def _rebates(bill: Bill) -> list[Row]:
    def working(days: int | None, rate: Decimal) -> str:
        return "" if days is None else tr("Days late: {days}, at {rate:zl} a day.", days=days, rate=rate)

    return [
        row(REBATE_NAMES[c.rebate.kind], money(0 - c.amount), note=working(c.late_days, c.rate)) for c in bill.credits
    ]


def _source(bill: Bill, line: Line) -> str:
    """An own tariff is cited by its name. A clause is cited only from the tariff that is billed."""
    tariff = next((span for span in bill.spans if line.start < span.end), bill.spans[-1]).tariff

    def of(rate: Rate) -> str:
        if rate.evidence != "own" or (rate.file and rate.source is not OWN_SOURCE):
            return str(rate.source if rate.evidence in ("own", "primary") else explain.rate_source(rate))
        if not rate.file:
            return tr("the contract")
        return tr("the operator's tariff") if line.kind in DISTRIBUTION_KINDS else str(tariff.title)

    rate = Msg("Rate: {source}.", source="; ".join(dict.fromkeys(map(of, line.rates))))
    clause = str(explain.rule(bill, line)) if tariff.file.clauses and not tariff.base else ""
    return str(Joined(rate, Msg("Rule: {clause}.", clause=clause) if clause else ""))


def _working(bill: Bill, account: Account, title: str) -> list[Block]:
    sources, span, factor = [_source(bill, line) for line in bill.lines], bill.spans[-1], bill.factor
    energy = explain.conversion(bill.usage.m3, factor.value, bill.kwh)
    measured = factor.method not in ("given", "estimate")
    reason = explain.factor_reason(factor, bill.request, bill.law, None) if measured else ""
    use = Joined(f"{explain.volume(bill.usage.meters, bill.request.dial_digits)}; {energy}.", reason)
    caps = (n.text for n in rate_notices([rate for line in bill.lines for rate in line.rates]) if n.code == "cap")
    theirs = span.placement.operator_group if bill.whole else None
    network = Msg("The distribution group is {group}.", group=theirs) if theirs not in (None, bill.group) else ""
    return [
        readings_table(bill, account.point.details.meter),
        *notes([Joined(use, network)], tone="small"),
        *charge_blocks(bill, title, sources),
        *notes([*caps, Joined(*marked_sources(bill, sources))], tone="small"),
    ]


def _about(bill: Bill) -> list[Block]:
    """Without the customer and the seller, who are on the envelope."""
    _, point, (_, tariff), *rest = identity(bill)
    return [facts(point, (tr("Tariff"), tariff), *rest, (tr("A year before"), year_before(bill)))]


def _warnings(bill: Bill) -> list[Block]:
    codes = [*bill.marks, *(notice.code for notice in doubts(bill, by_yearly_use=False))]
    plain = [tr("This bill covers the sale of gas, without distribution.")] * (not bill.whole)
    if bill.use == "estimated" and all(meter.readings[-1].source != "estimate" for meter in bill.usage.meters):
        codes.remove("estimated_use")
        plain.append(tr("The opening reading was an estimate, which this bill evens out."))
    return [*notes([marks(tuple(c for c in codes if c != "sale_only"))], tone="warning"), *notes([" ".join(plain)])]


def sent_bill(firm: Firm, account: Account, entry: Entry, bill: Bill) -> Document:
    """`account` is as it was before this bill."""
    request, rows = bill.request, [row(tr("This bill"), money(bill.totals.gross)), *_rebates(bill)]
    if request.carried:
        rows.append(_earlier(account, entry, tr("Earlier balance"), request.carried))
    if request.paid:
        rows.append(row(tr("Payments received"), money(-request.paid)))
    blocks: list[Block] = [*_about(bill), _slip(firm, account, entry), *_warnings(bill)]
    if len(rows) > 1:
        blocks.append(Table([tr("Settlement"), tr("Amount")], "lr", rows))
    blocks += _working(bill, account, tr("Charges"))
    final = entry.end == account.point.tenancies[entry.tenant].end
    title = str((Msg("Final gas bill no. {number}") if final else Msg("Gas bill no. {number}"))(number=str(entry.id)))
    return Document(title, str(NOT_A_VAT_INVOICE), blocks, _envelope(firm, account, entry))


def changes_table(correction: Correction) -> Table:
    rows = []
    for change in changes(correction.before.figures, correction.figures):
        unit = "" if change.what in ("m3", "kwh") else "zl"
        amounts = show(change.before, unit), show(change.after, unit), signed(change.difference, unit)
        rows.append(row(FIGURE_NAMES[change.what], *amounts, strong=change.what == "gross"))
    return Table(["", tr("Before"), tr("After"), tr("Difference")], "lrrr", rows)


def sent_correction(firm: Firm, account: Account, entry: Entry, one: Correction, together: Sequence[Entry]) -> Document:
    """`account` is as it was before all the corrections that are saved `together`."""
    bill, before, original = one.bill, one.before, account.entry(entry.bill)
    rows = [row(tr("This correction"), signed(one.difference)), *(_rebates(bill) if bill else [])]
    if off := one.written_off - before.written_off:
        barred = tr("An undercharge is collected for the last billing period only.") if off > 0 else ""
        rows.append(row(tr("Written off") if off > 0 else tr("Written off before"), signed(-off), note=barred))
    for other in together:
        if other.id != entry.id and other.tenant == entry.tenant:
            name = tr("Correction no. {number}, of bill no. {bill}", number=str(other.id), bill=str(other.bill))
            rows.append(row(name, signed(other.charge)))
    rows.append(_earlier(account, entry, tr("Earlier balance"), account.balance(entry.tenant, entry.issued)))
    corrects = tr("bill no. {number} of {day}", number=str(original.id), day=original.issued)
    blocks: list[Block] = [
        facts(
            (tr("Corrects"), corrects),
            (tr("Delivery point"), account.point.details.name),
            (tr("Billing period"), explain.period(before.start, entry.end if bill else before.end)),
        ),
        *notes([tr("Reason: {reason}", reason=one.reason)]),
        _slip(firm, account, entry),
        *(_warnings(bill) if bill else []),
        changes_table(one),
        Table([tr("Settlement"), tr("Amount")], "lr", rows),
        *(_working(bill, account, tr("Charges after the correction")) if bill else []),
    ]
    title = tr("Correction no. {number}", number=str(entry.id))
    return Document(title, str(NOT_A_VAT_INVOICE), blocks, _envelope(firm, account, entry))
