"""Documents of a point's account: an answer, a correction's figures, and the chart of use."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.figures import Change, Figures, changes
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.payments import Payment
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, show, tr
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.seasons import Profile
from gasdesk.points.use import by_month
from gasdesk.points.worked_answer import Answer
from gasdesk.report.charts import Columns, ColumnSeries
from gasdesk.report.document import Block, Document, Table, Total, notes, row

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


def use_chart(usage: Usage, profile: Profile) -> Columns:
    """The last 12 months that were read, beside the same months a year before."""
    last = Month.of(usage.end - DAY)
    months = [last.plus(-back) for back in reversed(range(12))]

    def series_of(label: str, colour: str, shown: list[Month]) -> ColumnSeries:
        in_part = [month.start < usage.start < month.end or month.start < usage.end < month.end for month in shown]
        return ColumnSeries(label, colour, by_month(usage, shown, profile), in_part)

    earlier = series_of(tr("A year before"), "mist", [month.plus(-12) for month in months])
    series = [series_of(tr("Use"), "blue", months)]
    if any(value is not None for value in earlier.values):
        series.insert(0, earlier)
    since = months[0].plus(-12).start
    guessed = any(r.source == "estimate" and r.date > since for meter in usage.meters for r in meter.readings)
    unit = tr("m³, in part from estimated readings") if guessed else "m³"
    return Columns([show(month) for month in months], series, unit, height=170)


def signed(value: Decimal, unit: str = "zl") -> str:
    return ("+" if value > 0 else "") + show(value, unit)


def changes_table(before: Figures, after: Figures) -> Table:
    """Set each figure of a corrected bill beside what it was."""
    rows = []
    for change in changes(before, after):
        unit = "" if change.what in ("m3", "kwh") else "zl"
        amounts = show(change.before, unit), show(change.after, unit), signed(change.difference, unit)
        rows.append(row(FIGURE_NAMES[change.what], *amounts, strong=change.what == "gross"))
    return Table(["", tr("Before"), tr("After"), tr("Difference")], "lrrr", rows)


def marked_text(bills: int, difference: Decimal) -> Text:
    """Say how many saved bills a change has made stale, or nothing if it has made none."""
    if not bills:
        return ""
    text = Msg("Saved bills that now need a correction: {count}, by {total} in all.")
    return text(count=bills, total=signed(difference))


def changes_data(figures: Sequence[Change]) -> JsonObject:
    """The gross `difference` of a correction, and all its `changes`."""
    return {
        "difference": figures[-1].difference,
        "changes": [change._asdict() | {"difference": change.difference} for change in figures],
    }


def correction_data(account: Account, correction: SavedDocument) -> JsonObject:
    return {
        "number": correction.number,
        "printed_number": correction.label,
        "corrects": correction.corrects,
        **changes_data(changes(account.version_before(correction).figures, correction.figures)),
        "written_off": account.written_off_by(correction.number),
        "charge": account.charge_of(correction.number),
        "balance": correction.contents.balance,
        "pay_by": correction.pay_by,
    }


def payment_data(payment: Entry) -> JsonObject:
    return {"id": payment.id, **Payment.of(payment).model_dump()}


def account_data(account: Account, today: date) -> JsonObject:
    """Withdrawn documents are left out. The statement and the register have them."""
    by_start = sorted(account.not_withdrawn, key=lambda document: document.start)
    return {
        "readings": [reading.model_dump() for reading in account.point.readings],
        "payments": [Payment.of(payment).model_dump() for payment in account.payments],
        "bills": [
            {"number": document.number, "corrects": document.corrects, "charge": account.charge_of(document.number)}
            for document in by_start
        ],
        "standing": [
            {
                "number": bill.bill_number,
                "from": bill.start,
                "to": bill.end - DAY,
                "m3": int(bill.figures.m3),
                "gross": bill.figures.gross,
                "written_off": account.written_off(bill),
                "stale": bill.bill_number in account.marked,
            }
            for bill in account.standing
        ],
        "balance": account.balance(account.present_tenant, today),
    }
