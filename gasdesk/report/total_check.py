"""The check of an invoice's total, as a document and as the JSON result."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, money, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.estimated_rates import range_around
from gasdesk.invoices.total_check import Check
from gasdesk.report.account import FIGURE_NAMES, signed
from gasdesk.report.bill import bill_data, charge_blocks, identity, line_sources, source_blocks
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row


def _range_text(check: Check) -> Text:
    low, high = range_around(check.bill.totals.gross, check.margin)
    return Msg("For these readings we would expect {low} to {high:zl}.", low=low, high=high)


def _by_estimate(check: Check) -> list[Text]:
    """A verdict that rests on an estimate is no finding."""
    if check.verdict == "plausible":
        return [_range_text(check), Msg("Some of our figures are estimates, so we cannot check it to the grosz.")]
    advice = Msg("That rests on estimates, so it proves no mistake. Compare the readings and the lines with yours.")
    return [_range_text(check), advice]


def verdict(check: Check) -> list[Text]:
    if check.agrees:
        kept = Msg("Some of our rates come from your own invoices, so this does not prove those rates right.")
        return [Msg("The invoice agrees with this calculation to the grosz."), kept if check.from_invoices else ""]
    if check.margin and not check.causes:
        return _by_estimate(check)
    if check.harmless:
        return [check.causes[0].text]
    texts: list[Text] = [Msg("This would give the invoice's total: {cause}", cause=c.text) for c in check.causes]
    if check.together:
        both = Joined(*(cause.text for cause in check.causes))
        texts = [Msg("These two together would give the invoice's total: {causes}", causes=both)]
    if texts:
        texts.append(Msg("A total can match by chance. Look for this on the invoice, or compare the lines."))
    else:
        texts = [Msg("None of the usual causes gives the invoice's total. Compare the lines to see where it differs.")]
    if check.doubts:
        text = Msg(
            "The difference need not be the seller's error. These figures of ours are not from the tariff itself: "
            "{what}. Compare them with the invoice."
        )
        return [*texts, text(what=check.doubts)]
    return [*texts, Msg("Our rates here are the tariff's own, so ask the seller to explain the difference.")]


def basis_text(check: Check) -> Text:
    """Say in one line whose rates our total has, and for which group and factor."""
    bill = check.bill
    text = Msg("Worked out for {seller}, group {group}, at {factor} kWh/m³.")
    seller = bill.spans[-1].tariff.file.company_name or Msg("your own rates")
    return text(seller=seller, group=bill.group, factor=bill.factor.value)


def check_data(check: Check) -> JsonObject:
    return {
        "agrees": check.agrees,
        "verdict": check.verdict,
        "difference": check.difference,
        "lines": [
            {"kind": p.kind, "invoice": p.theirs, "ours": p.ours, "difference": p.difference} for p in check.pairs
        ],
        "causes": [{"code": cause.code, "text": str(cause.text)} for cause in check.causes],
        "together": check.together,
        "doubts": list(map(str, check.doubts)),
        "explanation": str(Joined(*verdict(check))),
        "bill": bill_data(check.bill),
    }


def headline(check: Check) -> Total:
    """Give the verdict in a few words, with the invoice's total or with how far off it is."""
    total = money(check.invoice.gross)
    if check.agrees:
        return Total(tr("The invoice agrees"), total)
    if check.harmless:
        return Total(tr("The invoice agrees, but for rounding"), total)
    if not check.difference:
        return Total(tr("The total agrees, but a line differs"), total)
    if check.verdict == "plausible":
        return Total(tr("The total looks right"), total)
    if check.margin:
        label = tr("The total looks too high") if check.difference > 0 else tr("The total looks too low")
        return Total(label, total, warning=True)
    label = tr("The invoice is higher by") if check.difference > 0 else tr("The invoice is lower by")
    return Total(label, money(abs(check.difference)), warning=True)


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
        headline(check),
        *notes(verdict(check), tone="plain" if check.verdict in ("agrees", "plausible") else "warning"),
        Table([tr("Charge"), tr("On the invoice"), tr("Worked out"), tr("Difference")], "lrrr", rows),
        facts((tr("Invoice number"), check.invoice.number), *identity(bill), title=tr("Worked out for")),
        *notes([explain.use_working(bill)], tone="small"),
        *charge_blocks(bill, tr("Charges"), line_sources(bill)),
        *source_blocks(bill),
    ]
    return Document(tr("Invoice check"), tr("From its total alone"), blocks)
