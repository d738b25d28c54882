"""Documents of a point's account: an answer, a correction's figures, and the chart of use."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.accounts.corrections import changes
from gasdesk.accounts.entries import Entry
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, show, tr
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.seasons import Profile
from gasdesk.points.use import by_month
from gasdesk.points.worked_answer import Answer
from gasdesk.report.charts import Columns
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
    earlier = by_month(usage, [month.plus(-12) for month in months], profile)
    series: list[tuple[str, str, Sequence[Decimal | None]]] = [(tr("Use"), "blue", by_month(usage, months, profile))]
    if any(value is not None for value in earlier):
        series.insert(0, (tr("A year before"), "mist", earlier))
    since = months[0].plus(-12).start
    guessed = any(r.source == "estimate" and r.date > since for meter in usage.meters for r in meter.readings)
    unit = tr("m³, in part from estimated readings") if guessed else "m³"
    return Columns([show(month) for month in months], series, unit, height=170)


def signed(value: Decimal, unit: str = "zl") -> str:
    return ("+" if value > 0 else "") + show(value, unit)


def correction_data(entry: Entry, before: Entry) -> JsonObject:
    found = changes(before.figures, entry.figures)
    return {
        "number": entry.id,
        "corrects": entry.corrects,
        "difference": found[-1].difference,
        "changes": [change._asdict() | {"difference": change.difference} for change in found],
        "written_off": entry.written_off - before.written_off,
        "charge": entry.charge,
        "balance": entry.frozen.due,
    }
