"""A year's instalments, which add up to what the forecast use will cost."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NOT_AMONG, refusal
from gasdesk.base.words import Msg, Text, money, number
from gasdesk.billing import estimated_rates, explain, tax
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.names import KIND_NAMES
from gasdesk.catalog.schema import BY_VOLUME, Group
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import expected_use, history_from, use_ahead
from gasdesk.points.projection import Projection, project
from gasdesk.points.requests import cuts
from gasdesk.points.season import for_planning
from gasdesk.points.worked_answer import Answer

WEEKLY = 52
INSTALMENT_COUNTS = (1, 2, 3, 4, 6, 12, WEEKLY)
NO_INSTALMENTS = Msg("Group {group} is billed from readings or paid in advance, with no instalments.")


class _Period(NamedTuple):
    """The days that one instalment pays for."""

    start: date
    end: date


def instalments(
    context: PointContext, start: date, count: int, by_use: bool, proposed: Decimal | None, estimate: bool
) -> Answer:
    """Plan instalments that add up to the expected cost. With `proposed`, say what the seller's amount would leave."""
    context = for_planning(context, context.point.day_opened(start))
    end = add_months(start, 12)
    factor = context.factor(start).value
    history = history_from(context, start)
    year = expected_use(context, history, start, end)
    cost = project(context, use_ahead(context, history, start, end), estimate=estimate)

    _check_count(context, cost.bills[0].spans[0].placement.group, start, count)
    periods = _periods(start, end, count)
    volumes = [expected_use(context, history, period.start, period.end).m3 for period in periods]
    amounts = _amounts(cost, volumes, by_use)

    plan = []
    rows: list[list[object]] = []
    for period, m3, amount in zip(periods, volumes, amounts, strict=True):
        plan.append({"from": period.start, "amount": amount})
        rows.append([explain.period(period.start, period.end), f"{number(to_kwh(m3, factor))} kWh", money(amount)])

    figures: JsonObject = {"m3": int(year.m3), "expected": cost.gross, "instalments": plan}
    working = [*year.working, *_working_of_cost(context, cost, start, end)]
    if proposed is not None:
        overpaid = proposed * count - cost.gross
        figures["difference"] = overpaid
        working.insert(0, _outcome_of_proposal(count, proposed, overpaid))
    warnings = list(cost.warnings())
    if cost.margin:
        warnings.append(estimated_rates.range_text(cost.gross, cost.margin))
    headers: list[Text] = [Msg("Period"), Msg("Forecast use"), Msg("Instalment")]
    label = Msg("Expected cost of the year (a forecast)")
    return Answer(label, cost.amount, figures, working, warnings, headers, rows)


def _check_count(context: PointContext, group: Group, start: date, count: int) -> None:
    """Refuse a number of instalments a year that the group does not have."""
    if group.instalments == "none":
        raise refusal("count", context.cite(NO_INSTALMENTS(group=group.name), "instalments", start))
    if count not in INSTALMENT_COUNTS:
        raise refusal("count", NOT_AMONG(text=count, known=list(INSTALMENT_COUNTS)))
    if count == WEEKLY and group.instalments != "weekly":
        text = Msg("Group {group} pays instalments once a month at most.", group=group.name)
        raise refusal("count", context.cite(text, "instalments", start))


def _periods(start: date, end: date, count: int) -> list[_Period]:
    """Cut the year into weeks, or into equal numbers of months. The last period runs to the year's end."""
    if count == WEEKLY:
        first_days = [start + 7 * week * DAY for week in range(count)]
    else:
        first_days = [add_months(start, months) for months in range(0, 12, 12 // count)]
    return [_Period(first, stop) for first, stop in pairwise([*first_days, end])]


def even_shares(total: Decimal, count: int) -> list[Decimal]:
    """Divide a sum into equal instalments."""
    return _adding_up_to(total, [rounding.grosz(total / count)] * count)


def _adding_up_to(total: Decimal, amounts: list[Decimal]) -> list[Decimal]:
    """The last takes up the rounding."""
    return [*amounts[:-1], total - sum(amounts[:-1])]


def _amounts(cost: Projection, volumes: list[Decimal], by_use: bool) -> list[Decimal]:
    """Share the cost evenly, or with `by_use` the charges for gas by each period's volume and only the fees evenly."""
    count = len(volumes)
    total_m3 = sum(volumes)
    if not by_use or not total_m3:
        return even_shares(cost.gross, count)
    for_gas = tax.totals(line for line in cost.lines if line.component in BY_VOLUME).gross
    fees = cost.gross - for_gas
    return _adding_up_to(cost.gross, [rounding.grosz(for_gas * m3 / total_m3 + fees / count) for m3 in volumes])


def _working_of_cost(context: PointContext, cost: Projection, start: date, end: date) -> list[Text]:
    charges = " + ".join(f"{KIND_NAMES[line.kind]} {money(line.net)}" for line in cost.lines)
    return [
        Msg("The year at {kwh} kWh: {parts}; with VAT {cost:zl}.", kwh=cost.kwh, parts=charges, cost=cost.gross),
        context.cite(Msg("The last instalment takes up the rounding."), "instalments", start),
        *(reason for _day, reason in cuts(context, start, end)),
        *cost.remarks,
    ]


def _outcome_of_proposal(count: int, proposed: Decimal, overpaid: Decimal) -> Text:
    if overpaid >= 0:
        text = Msg("{count} × {amount:zl} would overpay by {left:zl}.")
    else:
        text = Msg("{count} × {amount:zl} would leave {left:zl} to pay.")
    return text(count=count, amount=proposed, left=abs(overpaid))
