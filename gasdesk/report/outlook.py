"""A household's outlook, as a document and as JSON."""

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, money, number, tr
from gasdesk.billing.estimated_rates import range_text
from gasdesk.billing.explain import period
from gasdesk.points.difference import Difference, PastBill
from gasdesk.points.outlook import Outlook
from gasdesk.points.projection import Projection
from gasdesk.report.account import signed
from gasdesk.report.bill import about
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row

PARTS: dict[str, Text] = {
    "use": Msg("Use, and the number of months"),
    "price": Msg("The seller's price and fees"),
    "distribution": Msg("Distribution rates"),
    "vat": Msg("The rate of VAT"),
}


def _projected(cost: Projection) -> JsonObject:
    days = {"from": cost.bills[0].usage.start, "to": cost.bills[-1].usage.end - DAY}
    return days | {"m3": int(cost.m3), "kwh": int(cost.kwh), "gross": cost.gross, "margin": cost.margin}


def _past(bill: PastBill) -> JsonObject:
    return {"from": bill.start, "to": bill.end - DAY, "gross": bill.gross}


def outlook_data(outlook: Outlook) -> JsonObject:
    found = outlook.difference
    return {
        "next_bill": _projected(outlook.next_bill),
        "year": _projected(outlook.year),
        "per_month": outlook.per_month,
        "instalment": outlook.instalment,
        "left": outlook.left,
        "one_more_m3": outlook.one_more_m3,
        "per_m3": outlook.per_m3,
        "difference": found
        and {"now": _past(found.now), "before": _past(found.before), "total": found.total, **found.parts},
        "explanation": str(Joined(*outlook.working)),
        "warnings": list(dict.fromkeys(map(str, outlook.warnings))),
    }


def _total(label: str, cost: Projection) -> Total:
    days = period(cost.bills[0].usage.start, cost.bills[-1].usage.end)
    note = Joined(f"{days}: {number(cost.m3)} m³.", range_text(cost.gross, cost.margin) if cost.margin else "")
    label = label if cost.whole else tr("{what}, without distribution", what=label)
    return Total(label, about(cost.gross, True), str(note), warning=not cost.whole)


def _cover(outlook: Outlook) -> Text:
    if (left := outlook.left) is None:
        return ""
    text = Msg("Instalments of {amount:zl} a month cover it, with {left:zl} to spare.")
    if left < 0:
        text = Msg("Instalments of {amount:zl} a month do not cover it: {left:zl} would be left to pay.")
    close = Msg("That is within the estimate's range.") if abs(left) < outlook.year.margin else ""
    close = close if outlook.year.whole else Msg("Distribution comes on top of that.")
    return Joined(text(amount=outlook.instalment, left=abs(left)), close)


def _difference(found: Difference | None) -> list[Block]:
    title = tr("Against a year before")
    if found is None:
        return notes(
            [tr("This needs an invoice of the same days a year before, or readings of the last 13 months.")],
            title,
            "small",
        )

    def bill(past: PastBill) -> list[str]:
        return [f"{period(past.start, past.end)}, {number(past.of('fuel')[0])} kWh", money(past.gross)]

    rows = [
        row(*bill(found.before), strong=True),
        *(row(PARTS[name], signed(part)) for name, part in found.parts.items()),
    ]
    table = Table([tr("What changed"), tr("Gross")], "lr", [*rows, row(*bill(found.now), strong=True)], title)
    remark = tr("Both are worked out from the readings. Between two readings, the use is shared by days or by season.")
    return [table, *notes([remark] * found.now.worked_out, tone="small")]


def outlook_document(outlook: Outlook, point: str) -> Document:
    estimated = bool(outlook.year.margin)
    blocks: list[Block] = [_total(tr("The next bill"), outlook.next_bill)] * (outlook.next_end < outlook.end)
    blocks += [
        _total(tr("The next twelve months"), outlook.year),
        *notes([_cover(outlook)], tr("Your instalments")),
        facts(
            (tr("An even instalment, a month"), about(outlook.per_month, True)),
            (tr("One more m³"), about(outlook.one_more_m3, estimated)),
            (tr("A m³ with the monthly fees"), outlook.per_m3 and about(outlook.per_m3, estimated)),
        ),
        *notes([Joined(*dict.fromkeys(map(str, outlook.warnings)))], tone="warning"),
        *_difference(outlook.difference),
        *notes(outlook.working, tr("How it is worked out"), "small"),
    ]
    return Document(tr("Costs ahead"), point, blocks)
