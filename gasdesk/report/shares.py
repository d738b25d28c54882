"""An invoice split between two people: on one sheet, and as JSON."""

from collections.abc import Sequence

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Msg, Text, money, number, tr
from gasdesk.billing.explain import period
from gasdesk.household.shares import Split
from gasdesk.report.document import Document, Table, Total, facts, notes, row


def _warnings(split: Split) -> list[Text]:
    if not split.bill.lines_estimated:
        return []
    return [Msg("Only the invoice's total is known, so its division into gas and monthly fees is our estimate.")]


def split_data(split: Split) -> JsonObject:
    """Give the two shares as JSON."""
    return {
        "gross": split.bill.gross,
        "shares": [
            {"from": share.start, "to": share.end - DAY, "m3": int(share.m3), "gross": share.gross}
            for share in (split.first, split.second)
        ],
        "warnings": list(map(str, _warnings(split))),
    }


def split_document(split: Split, home: str, names: Sequence[str] = ("", "")) -> Document:
    """Lay the shares out for both people to check."""
    first, second, bill = split.first, split.second, split.bill
    names = names[0] or tr("The first person"), names[1] or tr("The second person")
    rows = [
        row(tr("Days"), first.days, second.days, first.days + second.days),
        row(tr("Use, m³"), first.m3, second.m3, bill.m3),
        row(tr("Charges by the kWh"), *map(money, (first.for_gas, second.for_gas, first.for_gas + second.for_gas))),
        row(tr("Other charges"), *map(money, (first.for_days, second.for_days, first.for_days + second.for_days))),
        row(tr("Total"), *map(money, (first.gross, second.gross, bill.gross)), strong=True),
    ]
    method = Msg("Charges by the kWh go by each person's share of the m³, and the others by the days. All have VAT.")
    blocks = [
        Total(names[0], money(first.gross), str(period(first.start, first.end))),
        Total(names[1], money(second.gross), str(period(second.start, second.end))),
        *notes(_warnings(split), tone="warning"),
        Table(["", *names, tr("The invoice")], "lrrr", rows),
        facts(
            (tr("Billing period"), period(bill.start, bill.end)),
            (tr("The meter on the morning of {day}", day=second.start), f"{number(split.dial)} m³"),
        ),
        *notes([method], tone="small"),
    ]
    return Document(tr("An invoice split in two"), home, blocks)
