"""Documents of a point's account: an answer, a correction, the invoice check, and the chart of use."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.accounts.history import by_month
from gasdesk.accounts.saved_bills import Correction
from gasdesk.accounts.worked_answer import Answer
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, money, show, tr
from gasdesk.billing import explain
from gasdesk.billing.bill import Bill
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import KIND_NAMES
from gasdesk.invoices.total_check import Check
from gasdesk.report.bill import NOT_AN_INVOICE, bill_data, charge_blocks, identity, source_blocks
from gasdesk.report.charts import Columns
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row

_NAMES: dict[str, Text] = {
    **KIND_NAMES,
    "m3": Msg("Use, m³"),
    "kwh": Msg("Use, kWh"),
    "net": Msg("Net"),
    "vat": "VAT",
    "gross": Msg("Gross"),
}


def answer_data(answer: Answer) -> JsonObject:
    warnings = list(dict.fromkeys(filter(None, map(str, answer.warnings))))
    return answer.figures | {"explanation": " ".join(map(str, answer.working)), "warnings": warnings}


def answer_document(answer: Answer, title: str, subtitle: str = "") -> Document:
    blocks: list[Block] = [Total(str(answer.label), str(answer.value))]
    blocks += [*notes(answer.warnings, tone="warning"), *notes(answer.working)]
    if answer.rows:
        aligns = "l".ljust(len(answer.headers), "r")
        blocks.append(Table(list(map(str, answer.headers)), aligns, [row(*cells) for cells in answer.rows]))
    return Document(title, subtitle, blocks)


def use_chart(usage: Usage) -> Columns:
    """The last 12 months that were read, beside the same months a year before."""
    last = Month.of(usage.end - DAY)
    months = [last.plus(-back) for back in reversed(range(12))]
    earlier = by_month(usage, [month.plus(-12) for month in months])
    series: list[tuple[str, str, Sequence[Decimal | None]]] = [(tr("Use"), "blue", by_month(usage, months))]
    if any(value is not None for value in earlier):
        series.insert(0, (tr("A year before"), "mist", earlier))
    since = months[0].plus(-12).start
    guessed = any(r.source == "estimate" and r.date > since for meter in usage.meters for r in meter.readings)
    unit = tr("m³, in part from estimated readings") if guessed else "m³"
    return Columns([show(month) for month in months], series, unit, height=170)


def _signed(value: Decimal, unit: str = "zl") -> str:
    return ("+" if value > 0 else "") + show(value, unit)


def correction_data(correction: Correction) -> JsonObject:
    changes = [change._asdict() | {"difference": change.difference} for change in correction.changes]
    return {"corrects": correction.original.id, "difference": correction.difference, "changes": changes}


def correction_document(correction: Correction) -> Document:
    bill, original, difference = correction.bill, correction.original, correction.difference
    rows = []
    for change in correction.changes:
        unit = "" if change.what in ("m3", "kwh") else "zl"
        amounts = show(change.before, unit), show(change.after, unit), _signed(change.difference, unit)
        rows.append(row(_NAMES[change.what], *amounts, strong=change.what == "gross"))
    if difference < 0:
        label, note = tr("Overpayment"), Msg("It is carried forward, unless you ask for a refund.")
    else:
        label, note = tr("Amount due"), Msg("It is added to the next bill.")
    blocks: list[Block] = [
        facts(
            (tr("Corrects"), tr("bill no. {number} of {day}", number=str(original.id), day=original.issued)),
            *identity(bill),
        ),
        Table(["", tr("Before"), tr("After"), tr("Difference")], "lrrr", rows),
        Total(label, money(abs(difference)), str(explain.cited(note, bill.spans[-1].tariff.clause("correction")))),
        *charge_blocks(bill, tr("Charges after the correction")),
        *source_blocks(bill),
    ]
    return Document(tr("Correction of a gas bill"), str(NOT_AN_INVOICE), blocks)


def verdict(check: Check) -> list[Text]:
    if check.agrees:
        return [Msg("The invoice agrees with this calculation to the grosz.")]
    if check.causes:
        texts: list[Text] = [Msg("This reproduces the invoice exactly: {cause}", cause=c.text) for c in check.causes]
    else:
        texts = [
            Msg(
                "None of the usual causes reproduces the invoice. Check the readings and dates; "
                "typing its lines shows where it differs."
            )
        ]
    if [cause.code for cause in check.causes] == ["vat_per_line"]:
        return texts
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
        "doubts": list(map(str, check.doubts)),
        "explanation": " ".join(map(str, verdict(check))),
        "bill": bill_data(check.bill),
    }


def _headline(check: Check) -> Total:
    if check.agrees:
        return Total(tr("The invoice agrees"), money(check.invoice.gross))
    if not check.difference:
        return Total(tr("The total agrees, but a line differs"), money(check.invoice.gross))
    label = tr("The invoice is higher by") if check.difference > 0 else tr("The invoice is lower by")
    return Total(label, money(abs(check.difference)))


def check_document(check: Check) -> Document:
    bill: Bill = check.bill
    rows = [
        row(
            _NAMES[pair.kind],
            "–" if pair.theirs is None else money(pair.theirs),
            money(pair.ours),
            "" if pair.difference is None else _signed(pair.difference),
            strong=pair.kind == "gross",
        )
        for pair in check.pairs
    ]
    blocks: list[Block] = [
        _headline(check),
        *notes(verdict(check), tone="plain" if check.agrees else "warning"),
        Table([tr("Charge"), tr("On the invoice"), tr("Worked out"), tr("Difference")], "lrrr", rows),
        facts((tr("Invoice number"), check.invoice.number), *identity(bill), title=tr("Worked out for")),
        *notes([explain.use_working(bill)], tone="small"),
        *charge_blocks(bill, tr("Charges")),
        *source_blocks(bill),
    ]
    return Document(tr("Invoice check"), tr("A page to attach to a complaint"), blocks)
