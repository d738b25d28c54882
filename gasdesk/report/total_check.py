"""The check of an invoice's total, as a document and as the JSON result."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, money, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.estimated_rates import range_text
from gasdesk.invoices.total_check import Check
from gasdesk.report.account import FIGURE_NAMES, signed
from gasdesk.report.bill import about, bill_data, charge_blocks, identity, line_sources, margin, source_blocks
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row


def verdict(check: Check) -> list[Text]:
    if check.agrees:
        kept = Msg("Some of our rates come from your own invoices, so this does not prove those rates right.")
        return [Msg("The invoice agrees with this calculation to the grosz."), *[kept] * check.from_invoices]
    if check.bill.rates_estimated:
        text = Msg("Our bill has estimated rates, so it cannot fault the invoice. Check the invoice line by line.")
        return [text, range_text(check.bill.totals.gross, margin(check.bill))]
    if check.harmless:
        return [check.causes[0].text]
    texts: list[Text] = [Msg("This would give the invoice's total: {cause}", cause=c.text) for c in check.causes]
    if check.together:
        both = Joined(*(cause.text for cause in check.causes))
        texts = [Msg("These two together would give the invoice's total: {causes}", causes=both)]
    if texts:
        texts.append(Msg("A total can match by chance. Look for this on the invoice, or check it line by line."))
    else:
        texts = [
            Msg("None of the usual causes gives the invoice's total. Check it line by line to see where it differs.")
        ]
    if check.doubts:
        text = Msg(
            "The difference need not be the seller's error. These figures of ours are not from the tariff itself: "
            "{what}. Compare them with the invoice."
        )
        return [*texts, text(what=check.doubts)]
    return [*texts, Msg("Our rates here are the tariff's own, so ask the seller to explain the difference.")]


def check_data(check: Check) -> JsonObject:
    return {
        "agrees": check.agrees,
        "difference": check.difference,
        "lines": [
            {"kind": p.kind, "invoice": p.theirs, "ours": p.ours, "difference": p.difference} for p in check.pairs
        ],
        "causes": [{"code": cause.code, "text": str(cause.text)} for cause in check.causes],
        "together": check.together,
        "doubts": list(map(str, check.doubts)),
        "explanation": " ".join(map(str, verdict(check))),
        "bill": bill_data(check.bill),
    }


def _headline(check: Check) -> Total:
    if check.agrees:
        return Total(tr("The invoice agrees"), money(check.invoice.gross))
    if check.bill.rates_estimated:
        return Total(tr("Our estimate"), about(check.bill.totals.gross, True))
    if check.harmless:
        return Total(tr("The invoice agrees, but for rounding"), money(check.invoice.gross))
    if not check.difference:
        return Total(tr("The total agrees, but a line differs"), money(check.invoice.gross))
    label = tr("The invoice is higher by") if check.difference > 0 else tr("The invoice is lower by")
    return Total(label, money(abs(check.difference)))


def check_document(check: Check) -> Document:
    bill: Bill = check.bill
    rows = [
        row(
            FIGURE_NAMES[pair.kind],
            "–" if pair.theirs is None else money(pair.theirs),
            money(pair.ours),
            "" if pair.difference is None else signed(pair.difference),
            strong=pair.kind == "gross",
        )
        for pair in check.pairs
    ]
    blocks: list[Block] = [
        _headline(check),
        *notes(verdict(check), tone="plain" if check.harmless else "warning"),
        Table([tr("Charge"), tr("On the invoice"), tr("Worked out"), tr("Difference")], "lrrr", rows),
        facts((tr("Invoice number"), check.invoice.number), *identity(bill), title=tr("Worked out for")),
        *notes([explain.use_working(bill)], tone="small"),
        *charge_blocks(bill, tr("Charges"), line_sources(bill)),
        *source_blocks(bill),
    ]
    return Document(tr("Invoice check"), tr("From its total alone"), blocks)
