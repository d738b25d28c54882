"""A point's outlook as JSON."""

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined
from gasdesk.points.difference import Difference, PastBill
from gasdesk.points.outlook import Outlook
from gasdesk.points.projection import Projection
from gasdesk.points.ranges import Range


def _cost_data(cost: Projection, likely: Range) -> JsonObject:
    return {
        "from": cost.start,
        "to": cost.end - DAY,
        "m3": int(cost.m3),
        "kwh": int(cost.kwh),
        "gross": cost.gross,
        "margin": cost.margin,
        "low": likely.low,
        "high": likely.high,
    }


def _difference_data(difference: Difference) -> JsonObject:
    def bill_data(bill: PastBill) -> JsonObject:
        return {"from": bill.start, "to": bill.end - DAY, "gross": bill.gross}

    bills = {"now": bill_data(difference.now), "before": bill_data(difference.before)}
    return bills | {"total": difference.total} | difference.parts


def outlook_data(outlook: Outlook) -> JsonObject:
    """`margin` is the doubt in the rates alone. `low` and `high` allow for the use too."""
    return {
        "next_bill": _cost_data(outlook.next_bill, outlook.next_bill_range),
        "year": _cost_data(outlook.year, outlook.year_range),
        "per_month": outlook.per_month,
        "instalment": outlook.instalment,
        "left": outlook.left,
        "one_more_m3": outlook.one_more_m3,
        "per_m3": outlook.per_m3,
        "difference": _difference_data(outlook.difference) if outlook.difference else None,
        "explanation": str(Joined(*outlook.working)),
        "warnings": list(dict.fromkeys(map(str, outlook.warnings))),
    }
