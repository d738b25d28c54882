"""A saved bill or correction as its customer gets it: in the seller's voice, with one amount to pay."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gasdesk.accounts import journal
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.doubts import warnings_text
from gasdesk.accounts.figures import changes
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.gate import Admitted, Posting
from gasdesk.accounts.proposals import Proposal
from gasdesk.base.identifiers import spaced
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, day, money, show, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.names import REBATE_NAMES
from gasdesk.billing.notices import rate_notices
from gasdesk.catalog.rates import OWN_SOURCE, Rate
from gasdesk.points.point import Point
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


def _envelope(firm: Firm, point: Point, document: SavedDocument) -> Envelope:
    customer = point.tenancies[document.tenant].who
    sender = [firm.name, firm.address, firm.tax_id and f"NIP {firm.tax_id}"]
    recipient = [customer.customer, *_address_lines(customer.postal_address or point.details.address)]
    pairs = [(tr("Date of issue"), day(document.issued))]
    if document.contents.due > 0:
        pairs.append((tr("Pay by"), day(document.pay_by)))
    if customer.tax_id:
        pairs.append((tr("Customer's NIP"), customer.tax_id))
    return Envelope(sender, list(filter(None, recipient)), pairs)


def transfer_title(label: str, point: str) -> str:
    """In Polish, as the bank is. A point's name that a bank would cut or change is left out."""
    titles = f"{label}, punkt {point}", f"{label} {point}", f"Rachunek {label}"
    return next(title for title in titles if len(title) <= LONGEST_TITLE and allowed(title) == title)


def _slip(firm: Firm, admitted: Admitted, document: SavedDocument) -> Slip:
    due, point = document.contents.due, admitted.after.point
    tenancy = point.tenancies[document.tenant]
    stated = tr("The balance of the account on {day}.", day=document.issued)
    if due < 0:
        is_leaving = tenancy.end <= max(document.end, admitted.after.billed_until or document.end)
        kept = tr("It is due back to you.") if is_leaving else tr("It is carried forward, unless you ask for a refund.")
        return Slip(Total(tr("Overpayment"), money(-due), f"{stated} {kept}"), [])
    if not due:
        return Slip(Total(tr("Nothing to pay"), money(due), stated), [])
    bank = tenancy.who.account or firm.account
    title = transfer_title(document.label, point.details.name)
    pairs = facts((tr("Payee"), firm.name), (tr("Account number"), spaced(bank)), (tr("Transfer title"), title)).pairs
    code = payment_code(firm.tax_id, bank, due, firm.name, title) if bank and allowed(firm.name) else ""
    return Slip(Total(tr("To pay by {day}", day=document.pay_by), money(due), stated), pairs, code)


def _earlier_balance(admitted: Admitted, document: SavedDocument, amount: Decimal) -> Row:
    overdue = journal.overdue(admitted.before.journal(document.tenant), document.issued)
    note = tr("Of this, {amount:zl} is overdue.", amount=overdue) if overdue else ""
    return row(tr("Earlier balance"), money(amount), note=note)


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


def _working(bill: Bill, point: Point, title: str) -> list[Block]:
    sources, span, factor = [_source(bill, line) for line in bill.lines], bill.spans[-1], bill.factor
    energy = explain.conversion(bill.usage.m3, factor.value, bill.kwh)
    measured = factor.method not in ("given", "estimate")
    reason = explain.factor_reason(factor, bill.request, bill.law, None) if measured else ""
    use = Joined(f"{explain.volume(bill.usage.meters, bill.request.dial_digits)}; {energy}.", reason)
    caps = (n.text for n in rate_notices([rate for line in bill.lines for rate in line.rates]) if n.code == "cap")
    theirs = span.placement.operator_group if bill.whole else None
    network = Msg("The distribution group is {group}.", group=theirs) if theirs not in (None, bill.group) else ""
    return [
        readings_table(bill, point.details.meter),
        *notes([Joined(use, network)], tone="small"),
        *charge_blocks(bill, title, sources),
        *notes([*caps, Joined(*marked_sources(bill, sources))], tone="small"),
    ]


def _about(bill: Bill) -> list[Block]:
    """Without the customer and the seller, who are on the envelope."""
    _, point, (_, tariff), *rest = identity(bill)
    return [facts(point, (tr("Tariff"), tariff), *rest, (tr("A year before"), year_before(bill)))]


def _warnings(bill: Bill, document: SavedDocument) -> list[Block]:
    codes = [code for code in document.figures.notices if code != "sale_only"]
    remarks = []
    if "sale_only" in document.figures.notices:
        remarks.append(tr("This bill covers the sale of gas, without distribution."))
    closes_on_real_readings = all(meter.readings[-1].source != "estimate" for meter in bill.usage.meters)
    if bill.use == "estimated" and closes_on_real_readings and bill.usage.start == document.start:
        codes.remove("estimated_use")
        remarks.append(tr("The opening reading was an estimate, which this bill evens out."))
    return [*notes([warnings_text(tuple(codes))], tone="warning"), *notes([" ".join(remarks)])]


def _bill(firm: Firm, admitted: Admitted, posting: Posting) -> Document:
    bill, document, point = posting.bill, posting.document, admitted.after.point
    settlement = [row(tr("This bill"), money(bill.totals.gross)), *_rebates(bill)]
    if bill.request.carried:
        settlement.append(_earlier_balance(admitted, document, bill.request.carried))
    if bill.request.paid:
        settlement.append(row(tr("Payments received"), money(-bill.request.paid)))
    blocks: list[Block] = [*_about(bill), _slip(firm, admitted, document), *_warnings(bill, document)]
    if len(settlement) > 1:
        blocks.append(Table([tr("Settlement"), tr("Amount")], "lr", settlement))
    blocks += _working(bill, point, tr("Charges"))
    is_final = document.end == point.tenancies[document.tenant].end
    title = Msg("Final gas bill no. {number}") if is_final else Msg("Gas bill no. {number}")
    return Document(str(title(number=document.label)), str(NOT_A_VAT_INVOICE), blocks, _envelope(firm, point, document))


def _changes_table(correction: Proposal) -> Table:
    rows = []
    for change in changes(correction.old_figures, correction.due.figures):
        unit = "" if change.what in ("m3", "kwh") else "zl"
        amounts = show(change.before, unit), show(change.after, unit), signed(change.difference, unit)
        rows.append(row(FIGURE_NAMES[change.what], *amounts, strong=change.what == "gross"))
    return Table(["", tr("Before"), tr("After"), tr("Difference")], "lrrr", rows)


def _settlement_of_correction(admitted: Admitted, posting: Posting) -> Table:
    """From this correction's difference to the balance that it states, by way of those saved with it."""
    correction, document = posting.proposal, posting.document
    rows = [row(tr("This correction"), signed(correction.difference))]
    for part in correction.due.parts:
        rows += _rebates(part)
    if correction.written_off > 0:
        why = tr("An undercharge is collected for the last billing period only.")
        rows.append(row(tr("Written off"), signed(-correction.written_off), note=why))
    elif correction.written_off < 0:
        rows.append(row(tr("Written off before"), signed(-correction.written_off)))
    for other in admitted.postings:
        if other is not posting and other.document.tenant == document.tenant:
            name = Msg("Correction no. {number}, of bill no. {bill}")
            labels = {"number": other.document.label, "bill": admitted.after.label(other.document.bill)}
            rows.append(row(name(**labels), signed(other.proposal.charge)))
    rows.append(row(tr("Earlier balance"), money(admitted.before.balance(document.tenant, document.issued))))
    return Table([tr("Settlement"), tr("Amount")], "lr", rows)


def _days_to_pay(admitted: Admitted, document: SavedDocument) -> list[Block]:
    """A correction moves no other document's day to pay, so a balance that falls due in parts is shown in them."""
    by_day: dict[date, Decimal] = {}
    for debt in journal.debts(admitted.after.journal(document.tenant), document.issued):
        by_day[debt.pay_by] = by_day.get(debt.pay_by, ZERO) + debt.amount
    if set(by_day) <= {document.pay_by}:
        return []
    parts = [
        tr("{amount:zl} by {day}", amount=amount, day=pay_by)
        if pay_by != date.min
        else tr("{amount:zl} at once", amount=amount)
        for pay_by, amount in by_day.items()
    ]
    return notes([tr("The balance falls due so: {parts}.", parts="; ".join(parts))])


def _correction(firm: Firm, admitted: Admitted, posting: Posting) -> Document:
    correction, document, point = posting.proposal, posting.document, admitted.after.point
    parts, original = correction.due.parts, admitted.after.document(document.bill)
    end = correction.corrected.end if document.is_cancelled else document.end
    blocks: list[Block] = [
        facts(
            (tr("Corrects"), tr("bill no. {number} of {day}", number=original.label, day=original.issued)),
            (tr("Delivery point"), point.details.name),
            (tr("Billing period"), explain.period(document.start, end)),
        ),
        *notes([tr("Reason: {reason}", reason=correction.reason)]),
        _slip(firm, admitted, document),
        *_days_to_pay(admitted, document),
        *(_warnings(parts[-1], document) if parts else []),
        _changes_table(correction),
        _settlement_of_correction(admitted, posting),
    ]
    for part in parts:
        blocks += _working(part, point, tr("Charges after the correction"))
    title = tr("Correction no. {number}", number=document.label)
    return Document(title, str(NOT_A_VAT_INVOICE), blocks, _envelope(firm, point, document))


def sent_document(firm: Firm, admitted: Admitted, posting: Posting) -> Document:
    """Lay out one of the documents that the gate has admitted together."""
    return _correction(firm, admitted, posting) if posting.document.corrects else _bill(firm, admitted, posting)


def marked_as_withdrawn(page: Document, withdrawn_on: date) -> Document:
    """A withdrawn document says so first, and no longer asks for money."""
    notice = notes([tr("Withdrawn on {day}. It counts for nothing.", day=withdrawn_on)], tone="warning")
    return replace(page, blocks=[*notice, *(block for block in page.blocks if not isinstance(block, Slip))])
