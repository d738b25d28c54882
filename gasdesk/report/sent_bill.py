"""A saved bill or correction as its customer gets it: in the seller's voice, with one amount to pay.

It is laid out from what was saved alone. Nothing here may read the point, the firm or a tariff as they are today.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.doubts import warnings_text
from gasdesk.accounts.figures import Charge, summed
from gasdesk.base.days import DAY
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, day, language, money, number, tr
from gasdesk.billing import explain
from gasdesk.billing.energy import Consumption
from gasdesk.billing.lines import Line, Totals, VatRow
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.names import REBATE_NAMES, USE_NAMES
from gasdesk.billing.request import Request
from gasdesk.catalog.rates import Rate
from gasdesk.report.account import changes_table, signed
from gasdesk.report.addresses import recipient_lines, sender_lines
from gasdesk.report.bill import charge_blocks, marked_sources, readings_table, year_before
from gasdesk.report.document import Block, Codes, Document, Envelope, Row, Slip, Table, Total, facts, notes, row
from gasdesk.report.letter import Grounds, Letter
from gasdesk.report.paying import Payee, bills_title, instalments_title

NOT_A_VAT_INVOICE = Msg("This is not a VAT invoice.")


def sent_document(account: Account, document: SavedDocument, letter: Letter) -> Document:
    """Lay a saved document out. The account gives the other saved documents that it speaks of."""
    if document.corrects:
        title = tr("Correction no. {number}", number=document.label)
        blocks = _correction(account, document, letter)
    else:
        name = Msg("Final gas bill no. {number}") if letter.is_final else Msg("Gas bill no. {number}")
        title = str(name(number=document.label))
        blocks = _bill(document, letter)
    blocks += notes([letter.footer], tone="small")
    return Document(title, str(NOT_A_VAT_INVOICE), blocks, _envelope(document, letter))


def marked_as_withdrawn(page: Document, withdrawn_on: date) -> Document:
    """A withdrawn document says so first, and no longer asks for money."""
    notice = notes([tr("Withdrawn on {day}. It counts for nothing.", day=withdrawn_on)], tone="warning")
    return replace(page, blocks=[*notice, *(block for block in page.blocks if not isinstance(block, Slip | Codes))])


# The saved parts, in the form that a calculator's bill is explained in


class _SavedPart(NamedTuple):
    request: Request
    usage: Usage
    consumption: Consumption
    lines: list[Line]
    totals: Totals
    grounds: Grounds


def _line(charge: Charge, component: str, m3: Decimal | None) -> Line:
    rates = (Rate(component, charge.rate),)
    end = charge.last + DAY
    return Line(charge.kind, charge.first, end, charge.quantity, rates, charge.vat_rate, charge.net, m3, charge.name)


def _saved_parts(document: SavedDocument, letter: Letter) -> Iterator[_SavedPart]:
    request, charges = document.contents.request, iter(document.figures.lines)
    for part in letter.parts:
        usage = measure(part.readings, request.dial_digits, part.dates_are)
        yield _SavedPart(
            request=request.but(capacity_kwh_h=part.capacity),
            usage=usage,
            consumption=Consumption(part.metered, usage.m3, part.factor, part.kwh),
            lines=[_line(next(charges), component, m3) for component, m3 in part.lines],
            totals=summed(VatRow(*amounts) for amounts in part.vat_rows),
            grounds=part.grounds[language()],
        )


# What bills and corrections share


def _envelope(document: SavedDocument, letter: Letter) -> Envelope:
    contents = document.contents
    pairs = [(tr("Date of issue"), day(document.issued))]
    if contents.balance > 0:
        pairs.append((tr("Pay by"), day(document.pay_by)))
    if contents.tax_id:
        pairs.append((tr("Customer's NIP"), contents.tax_id))
    sender = sender_lines(letter.firm_name, letter.firm_address, letter.firm_tax_id, letter.contact)
    return Envelope(sender, recipient_lines(contents.customer, letter.address), pairs)


def _slip(document: SavedDocument, letter: Letter) -> Slip:
    due = document.contents.balance
    stated = tr("The balance of the account on {day}.", day=document.issued)
    if letter.in_advance:
        settled = tr("The next bill will settle it.")
        return Slip(Total(tr("Paid in advance"), money(-due), f"{stated} {settled}"), [])
    if due < 0:
        carried = tr("It is carried forward, unless you ask for a refund.")
        what_next = tr("It is due back to you.") if letter.has_left else carried
        return Slip(Total(tr("Overpayment"), money(-due), f"{stated} {what_next}"), [])
    if not due:
        return Slip(Total(tr("Nothing to pay"), money(due), stated), [])
    in_parts = document.corrects and _falls_due_in_parts(document, letter)
    label = tr("Amount due") if in_parts else tr("To pay by {day}", day=document.pay_by)
    return _payee(letter).slip(
        Total(label, money(due), stated), due, bills_title(document.label, document.contents.point)
    )


def _payee(letter: Letter) -> Payee:
    return Payee(letter.firm_name, letter.firm_tax_id, letter.bank_account)


def _falls_due_in_parts(document: SavedDocument, letter: Letter) -> bool:
    return any(pay_by != document.pay_by for pay_by, _ in letter.debts)


def _rebates(letter: Letter) -> list[Row]:
    rows = []
    for rebate in letter.rebates:
        working = ""
        if rebate.late_days is not None:
            working = tr("Days late: {days}, at {rate:zl} a day.", days=rebate.late_days, rate=rebate.rate)
        rows.append(row(REBATE_NAMES[rebate.kind], money(ZERO - rebate.amount), note=working))
    return rows


def _warnings(document: SavedDocument) -> list[Block]:
    notices, readings = document.figures.notices, document.contents.request.readings
    codes = [code for code in notices if code != "sale_only"]
    remarks = []
    if "sale_only" in notices:
        remarks.append(tr("This bill covers the sale of gas, without distribution."))
    estimated_days = {reading.date for reading in readings if reading.source == "estimate"}
    if "estimated_use" in codes and readings[0].date in estimated_days and readings[-1].date not in estimated_days:
        codes.remove("estimated_use")
        remarks.append(tr("The opening reading was an estimate, which this bill evens out."))
    return [*notes([warnings_text(tuple(codes))], tone="warning"), *notes([" ".join(remarks)])]


def _working(part: _SavedPart, letter: Letter, title: str) -> list[Block]:
    grounds, consumption = part.grounds, part.consumption
    volume = explain.volume(part.usage.meters, part.request.dial_digits)
    energy = explain.conversion(consumption.m3, consumption.factor, consumption.kwh)
    network = Msg("The distribution group is {group}.", group=grounds.operator_group) if grounds.operator_group else ""
    sources = grounds.sources if letter.formulas else []
    return [
        readings_table(part, letter.meter),
        *notes([Joined(f"{volume}; {energy}.", grounds.factor, network)], tone="small"),
        *charge_blocks(part, title, sources),
        *notes([*grounds.caps, Joined(*marked_sources(part, sources, grounds.vat)) if sources else ""], tone="small"),
    ]


# A bill


def _about(document: SavedDocument, part: _SavedPart, letter: Letter) -> Block:
    """Without the customer and the seller, who are on the envelope."""
    use = letter.use or ("forecast" if part.request.forecast else "estimated" if part.usage.estimated else "actual")
    return facts(
        (tr("Delivery point"), part.request.point),
        (tr("Tariff"), part.grounds.tariff),
        (tr("Billing period"), explain.period(document.start, document.end)),
        (tr("Tariff group"), part.grounds.groups),
        (str(USE_NAMES[use]).capitalize(), f"{number(document.figures.m3)} m³, {number(document.figures.kwh)} kWh"),
        (tr("Conversion factor"), f"{number(part.consumption.factor)} kWh/m³"),
        (tr("A year before"), year_before(part)),
    )


def _settlement_of_bill(document: SavedDocument, letter: Letter) -> list[Block]:
    request = document.contents.request
    rows = _rebates(letter)
    if request.carried:
        overdue = sum((amount for pay_by, amount in letter.debts if pay_by < document.issued), ZERO)
        note = tr("Of this, {amount:zl} is overdue.", amount=overdue) if overdue else ""
        rows.append(row(tr("Earlier balance"), money(request.carried), note=note))
    if request.paid:
        rows.append(row(tr("Payments received"), money(-request.paid)))
    if not rows:
        return []
    return [Table([tr("Settlement"), tr("Amount")], "lr", [row(tr("This bill"), money(document.figures.gross)), *rows])]


def _bill(document: SavedDocument, letter: Letter) -> list[Block]:
    (part,) = _saved_parts(document, letter)
    return [
        _about(document, part, letter),
        _slip(document, letter),
        *_warnings(document),
        *_settlement_of_bill(document, letter),
        *_working(part, letter, tr("Charges")),
        *_instalments(document, letter),
    ]


def _instalments(document: SavedDocument, letter: Letter) -> list[Block]:
    plan = letter.instalments
    if plan is None:
        return []
    forecast = Msg("They are a forecast: {m3} m³ and {total:zl} up to {day}. The next bill settles them.")
    about = Joined(
        forecast(m3=plan.m3, total=plan.total, day=plan.until),
        Msg("Some of those days' rates are estimated.") if plan.rates_estimated else "",
        Msg("Your overpayment is taken off the first.") if document.contents.balance < 0 else "",
    )
    codes = _payee(letter).instalments(plan.left, instalments_title(document.contents.point, document.label))
    return [replace(codes, note=f"{about} {codes.note}")]


# A correction


def _settlement_of_correction(account: Account, correction: SavedDocument, letter: Letter) -> Table:
    """From this correction's difference to the balance that it states, by way of those saved with it."""
    difference = correction.figures.gross - account.version_before(correction).figures.gross
    rows = [row(tr("This correction"), signed(difference)), *_rebates(letter)]
    written_off = account.written_off_by(correction.number)
    if written_off > 0:
        why = tr("An undercharge is collected for the last billing period only.")
        rows.append(row(tr("Written off"), signed(-written_off), note=why))
    elif written_off < 0:
        rows.append(row(tr("Written off before"), signed(-written_off)))

    earlier_balance = correction.contents.balance - account.charge_of(correction.number)
    for other in account.saved_together(correction):
        if other.number != correction.number and other.tenant == correction.tenant:
            name = tr(
                "Correction no. {number}, of bill no. {bill}", number=other.label, bill=account.label(other.bill_number)
            )
            rows.append(row(name, signed(account.charge_of(other.number))))
            earlier_balance -= account.charge_of(other.number)
    rows.append(row(tr("Earlier balance"), money(earlier_balance)))
    return Table([tr("Settlement"), tr("Amount")], "lr", rows)


def _when_due(amount: Decimal, pay_by: date, issued: date) -> Msg:
    if pay_by == date.min:  # An opening balance may have no day to pay.
        return Msg("{amount:zl} at once", amount=amount)
    if pay_by < issued:
        return Msg("{amount:zl} at once, as it was due on {day}", amount=amount, day=pay_by)
    return Msg("{amount:zl} by {day}", amount=amount, day=pay_by)


def _how_to_pay(account: Account, correction: SavedDocument, letter: Letter) -> list[Block]:
    """A correction moves no other document's day to pay, so a balance that falls due in parts is shown in them."""
    by_day: dict[date, Decimal] = {}
    for pay_by, amount in letter.debts:
        by_day[pay_by] = by_day.get(pay_by, ZERO) + amount
    parts = [_when_due(amount, pay_by, correction.issued) for pay_by, amount in by_day.items()]

    sentences = []
    if _falls_due_in_parts(correction, letter):
        sentences.append(tr("The balance falls due so: {parts}.", parts=Joined(*parts, by="; ")))
    if letter.due_with_instalments > max(correction.contents.balance, ZERO):
        text = Msg("With the instalments that fall due by then, {amount:zl} is to be paid by {day}.")
        sentences.append(str(text(amount=letter.due_with_instalments, day=correction.pay_by)))
    hers = [other for other in account.saved_together(correction) if other.tenant == correction.tenant]
    if letter.debts and len(hers) > 1:
        sentences.append(tr("Each of these {count} corrections states the same balance. Pay it once.", count=len(hers)))
    return notes([" ".join(sentences)], tone="warning")


def _correction(account: Account, correction: SavedDocument, letter: Letter) -> list[Block]:
    original, before = account.document(correction.bill_number), account.version_before(correction)
    end = before.end if correction.is_cancelled else correction.end
    blocks: list[Block] = [
        facts(
            (tr("Corrects"), tr("bill no. {number} of {day}", number=original.label, day=original.issued)),
            (tr("Delivery point"), correction.contents.point),
            (tr("Billing period"), explain.period(correction.start, end)),
        ),
        *notes([tr("Reason: {reason}", reason=letter.reason[language()])]),
        _slip(correction, letter),
        *_how_to_pay(account, correction, letter),
        *_warnings(correction),
        changes_table(before.figures, correction.figures),
        _settlement_of_correction(account, correction, letter),
    ]
    for part in _saved_parts(correction, letter):
        blocks += _working(part, letter, tr("Charges after the correction"))
    return blocks
