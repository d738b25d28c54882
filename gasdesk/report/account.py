"""Documents of a point's account: an answer, a correction, and the chart of use."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.accounts.history import by_month
from gasdesk.accounts.saved_bills import Correction
from gasdesk.accounts.worked_answer import Answer
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, money, show, tr
from gasdesk.billing import explain
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import KIND_NAMES
from gasdesk.report.bill import NOT_AN_INVOICE, charge_blocks, identity, source_blocks
from gasdesk.report.charts import Columns
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row

FIGURE_NAMES: dict[str, Text] = {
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


def signed(value: Decimal, unit: str = "zl") -> str:
    return ("+" if value > 0 else "") + show(value, unit)


def correction_data(correction: Correction) -> JsonObject:
    changes = [change._asdict() | {"difference": change.difference} for change in correction.changes]
    return {"corrects": correction.original.id, "difference": correction.difference, "changes": changes}


def correction_document(correction: Correction) -> Document:
    bill, original, difference = correction.bill, correction.original, correction.difference
    rows = []
    for change in correction.changes:
        unit = "" if change.what in ("m3", "kwh") else "zl"
        amounts = show(change.before, unit), show(change.after, unit), signed(change.difference, unit)
        rows.append(row(FIGURE_NAMES[change.what], *amounts, strong=change.what == "gross"))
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
