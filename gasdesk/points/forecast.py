"""Use to come, by the tariffs' three methods, and a year's instalments."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import NOT_AMONG, Refused, refusal
from gasdesk.base.words import Msg, Text, money, number
from gasdesk.billing import annual, estimated_rates, explain, tax
from gasdesk.billing.ahead import Use
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.notices import factor_notices
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.catalog.schema import BY_VOLUME, Group
from gasdesk.points.context import PointContext
from gasdesk.points.projection import project
from gasdesk.points.requests import cuts
from gasdesk.points.use import used_between
from gasdesk.points.worked_answer import Answer

WEEKLY = 52
INSTALMENT_COUNTS = (1, 2, 3, 4, 6, 12, WEEKLY)
YEARS_BACK = 3


class Forecast(NamedTuple):
    m3: Decimal
    method: str
    """`history`, `daily_mean` or `declared`."""
    working: list[Text]


def expected_use(context: PointContext, start: date, end: date) -> Forecast:
    if not start < end <= add_months(start, 12):
        raise refusal("to", Msg("A forecast covers from one day to 12 months. Check the dates."))
    usage, rules = context.point.usage, context.tariff(start).rules
    known_to = min(usage.end, start) if usage else start
    if usage and (known_to - usage.start).days >= YEAR_DAYS:
        spans = [(add_months(start, -12 * back), add_months(end, -12 * back)) for back in range(1, YEARS_BACK + 1)]
        earlier = [m3 for span in spans if (m3 := used_between(usage, *span, context.profile)) is not None][
            : rules.forecast_years
        ]
        if earlier:
            m3 = rounding.share(sum(earlier, Decimal(0)), 1, len(earlier))
            text = Msg("The same days of earlier years took {each} m³, on average {m3} m³.")
            text = text if len(earlier) > 1 else Msg("The same days of an earlier year took {m3} m³.")
            return Forecast(m3, "history", [text(each=" / ".join(map(number, earlier)), m3=m3)])
    ahead = weight(start, end, context.profile)
    used = (
        used_between(usage, usage.start, known_to, context.profile) if usage and known_to > usage.start + DAY else None
    )
    if usage and used is not None:
        behind = weight(usage.start, known_to, context.profile)
        text = Msg("By the daily mean so far: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
        method = "daily_mean"
    else:
        gas = context.connection(start).gas
        declared = annual.declared(context.point.terms_on(start), context.catalog.law, gas, context.factor(start).value)
        if declared is None:
            raise refusal(
                "annual_m3",
                Msg("With too few readings, a forecast needs the yearly use in the contract."),
                missing=True,
            )
        used, method = declared.m3, "declared"
        behind = ahead if end == add_months(start, 12) else Decimal(YEAR_DAYS)
        text = Msg("By the declared use: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    m3 = rounding.share(used, ahead, behind)
    days = {"ahead": ahead, "behind": behind}
    shown = {key: rounding.places(value, 2) if context.profile else value for key, value in days.items()}
    return Forecast(m3, method, [text(used=used, m3=m3, **shown), context.season_note])


def use_ahead(context: PointContext, start: date, end: date) -> Use:
    """The forecast for all the days, shared among them as earlier years' use was, or else by the season."""
    total, method, _ = expected_use(context, start, end)

    def used(first: date, stop: date) -> Decimal:
        if first == stop:
            return Decimal(0)
        return expected_use(context, first, stop).m3 if method == "history" else weight(first, stop, context.profile)

    def dial(day: date) -> Decimal:
        before = used(start, day)
        return total if day == end else before and rounding.share(total, before, before + used(day, end))

    return Use(start, end, dial)


def forecast(context: PointContext, start: date, end: date, estimate: bool) -> Answer:
    found, factor = expected_use(context, start, end), context.factor(start)
    kwh = to_kwh(found.m3, factor.value)
    sum_up = Msg("{m3} m³ × {factor} = {kwh} kWh.", m3=found.m3, factor=factor.value, kwh=kwh)
    figures = {"m3": int(found.m3), "kwh": int(kwh), "method": found.method, "expected": None}
    working = [*found.working, context.cite(sum_up, "forecast", start)]
    try:
        cost = project(context, use_ahead(context, start, end), estimate=estimate)
    except Refused as refused:
        working.append(Msg("Its cost is not known: {why}", why=refused.problems[0].text))
        warnings = [notice.text for notice in factor_notices(factor)]
        return Answer(Msg("Forecast use"), f"{number(kwh)} kWh", figures, working, warnings)
    working.append(Msg("With the fees and VAT, it would cost {amount}.", amount=cost.amount))
    return Answer(
        Msg("Forecast use"), f"{number(kwh)} kWh", figures | {"expected": cost.gross}, working, list(cost.warnings())
    )


def _due_days(context: PointContext, group: Group, start: date, count: int) -> list[date]:
    if group.instalments == "none":
        text = Msg("Group {group} is billed from readings or paid in advance, with no instalments.", group=group.name)
        raise refusal("count", context.cite(text, "instalments", start))
    if count not in INSTALMENT_COUNTS:
        raise refusal("count", NOT_AMONG(text=count, known=list(INSTALMENT_COUNTS)))
    if count == WEEKLY and group.instalments != "weekly":
        text = Msg("Group {group} pays instalments once a month at most.", group=group.name)
        raise refusal("count", context.cite(text, "instalments", start))
    return [
        start + 7 * index * DAY if count == WEEKLY else add_months(start, 12 // count * index) for index in range(count)
    ]


def instalments(
    context: PointContext, start: date, count: int, by_use: bool, proposed: Decimal | None, estimate: bool
) -> Answer:
    """Instalments that add up to the expected cost; with `proposed`, what the seller's amount would leave."""
    end, factor = add_months(start, 12), context.factor(start)
    year, priced = (
        expected_use(context, start, end),
        project(context, use_ahead(context, start, end), estimate=estimate),
    )
    periods = list(pairwise([*_due_days(context, priced.bills[0].spans[0].placement.group, start, count), end]))
    lines, cost = priced.lines, priced.gross
    variable = tax.totals(line for line in lines if line.component in BY_VOLUME).gross
    uses = [expected_use(context, *period).m3 for period in periods]
    if by_use and (total := sum(uses)):
        amounts = [rounding.grosz(variable * m3 / total + (cost - variable) / count) for m3 in uses]
    else:
        amounts = [rounding.grosz(cost / count)] * count
    amounts[-1] += cost - sum(amounts)
    parts = [f"{KIND_NAMES[line.kind]} {money(line.net)}" for line in lines]
    working = [
        *year.working,
        Msg(
            "The year at {kwh} kWh: {parts}; with VAT {cost:zl}.",
            kwh=priced.kwh,
            parts=" + ".join(parts),
            cost=cost,
        ),
        context.cite(Msg("The last instalment takes up the rounding."), "instalments", start),
        *(why for _, why in cuts(context, start, end)),
        *priced.remarks,
    ]
    figures = {
        "m3": int(year.m3),
        "expected": cost,
        "instalments": [{"from": day, "amount": amount} for (day, _), amount in zip(periods, amounts, strict=True)],
    }
    if proposed is not None:
        figures["difference"] = left = proposed * count - cost
        text = (
            Msg("{count} × {amount:zl} would overpay by {left:zl}.")
            if left >= 0
            else Msg("{count} × {amount:zl} would leave {left:zl} to pay.")
        )
        working.insert(0, text(count=count, amount=proposed, left=abs(left)))
    warnings = [*priced.warnings(), estimated_rates.range_text(cost, priced.margin) if priced.margin else ""]
    rows: list[list[object]] = [
        [explain.period(*period), f"{number(to_kwh(m3, factor.value))} kWh", money(amount)]
        for period, m3, amount in zip(periods, uses, amounts, strict=True)
    ]
    headers: list[Text] = [Msg("Period"), Msg("Forecast use"), Msg("Instalment")]
    return Answer(
        Msg("Expected cost of the year (a forecast)"), priced.amount, figures, working, warnings, headers, rows
    )
