"""Use to come, by the tariffs' three methods, and a year's instalments."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.accounts.history import used_between
from gasdesk.accounts.point_context import PointContext
from gasdesk.accounts.worked_answer import Answer
from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import NOT_AMONG, refusal
from gasdesk.base.words import Msg, Text, money, number
from gasdesk.billing import annual, estimated_rates, explain, tax
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.engine import work_out
from gasdesk.billing.lines import Line
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.notices import SALE_ONLY, factor_notices, rate_notices
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.billing.yearly_cost import Year
from gasdesk.catalog.schema import BY_VOLUME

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
        earlier = [m3 for span in spans if (m3 := used_between(usage, *span)) is not None][: rules.forecast_years]
        if earlier:
            m3 = rounding.share(sum(earlier, Decimal(0)), 1, len(earlier))
            text = Msg("The same days of earlier years took {each} m³, on average {m3} m³.")
            text = text if len(earlier) > 1 else Msg("The same days of an earlier year took {m3} m³.")
            return Forecast(m3, "history", [text(each=" / ".join(map(number, earlier)), m3=m3)])
    ahead = weight(start, end, context.profile)
    used = used_between(usage, usage.start, known_to) if usage and known_to > usage.start else None
    if usage and used is not None:
        behind = weight(usage.start, known_to, context.profile)
        text = Msg("By the daily mean so far: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
        method = "daily_mean"
    else:
        gas = context.connection(start).gas
        declared = annual.declared(context.point.terms_on(start), context.catalog.law, gas, context.factor(start).value)
        if declared is None:
            raise refusal(
                "annual_m3", Msg("With no readings yet, a forecast needs the yearly use in the contract."), missing=True
            )
        used, behind, method = declared.m3, Decimal(YEAR_DAYS), "declared"
        text = Msg("By the declared use: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    m3 = rounding.share(used, ahead, behind)
    days = {"ahead": ahead, "behind": behind}
    shown = {key: rounding.places(value, 2) if context.profile else value for key, value in days.items()}
    return Forecast(m3, method, [text(used=used, m3=m3, **shown), context.season_note])


def forecast(context: PointContext, start: date, end: date) -> Answer:
    found, factor = expected_use(context, start, end), context.factor(start)
    kwh = to_kwh(found.m3, factor.value)
    sum_up = Msg("{m3} m³ × {factor} = {kwh} kWh.", m3=found.m3, factor=factor.value, kwh=kwh)
    figures = {"m3": int(found.m3), "kwh": int(kwh), "method": found.method}
    working = [*found.working, context.cite(sum_up, "forecast", start)]
    return Answer(Msg("Forecast use"), f"{number(kwh)} kWh", figures, working, [n.text for n in factor_notices(factor)])


def _year_lines(
    context: PointContext, start: date, m3: Decimal, factor: Decimal, estimate: bool
) -> tuple[list[Line], Text]:
    """The year's bill where every rate is known, and otherwise a year at the last known day's."""
    span, terms = context.span(start), context.point.terms_on(start)
    ends = (Reading(date=start, m3=Decimal(0)), Reading(date=add_months(start, 12), m3=m3))
    group, theirs = span.placement.group.name, span.placement.operator_group
    terms = terms.but(
        group=group,
        operator_group=theirs,
        dial_digits=None,
        factor=factor,
        dates_are="readings",
        estimated_rates=estimate,
    )
    draft = work_out(terms.but(readings=ends), context.catalog)
    if draft.bill and not draft.problems:
        return draft.bill.lines, ""
    day = min(max(start, span.tariff.start), span.tariff.file.last)
    year = Year(terms.but(annual_m3=m3), context.catalog, day, m3, factor)
    span = year.span(span.tariff, group)
    caveat = Msg("Not all of the year's rates are known, so those of {day} are taken for all of it.", day=day)
    return year.sale(span, second=True) + year.known_distribution(span), caveat


def _due_days(context: PointContext, start: date, count: int) -> list[date]:
    group = context.span(start).placement.group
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
    periods = list(pairwise([*_due_days(context, start, count), end]))
    year = expected_use(context, start, end)
    lines, caveat = _year_lines(context, start, year.m3, factor.value, estimate)
    about_rates = list(rate_notices([rate for line in lines for rate in line.rates]))
    cost = tax.totals(lines).gross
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
            kwh=to_kwh(year.m3, factor.value),
            parts=" + ".join(parts),
            cost=cost,
        ),
        context.cite(Msg("The last instalment takes up the rounding."), "instalments", start),
        *(notice.text for notice in about_rates if not notice.grave),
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
    whole = any(line.kind == "distribution_variable" for line in lines)
    warnings = [caveat, "" if whole else SALE_ONLY.text, *(notice.text for notice in factor_notices(factor))]
    warnings += [notice.text for notice in about_rates if notice.grave]
    value: Text = money(cost)
    if off := estimated_rates.margin(lines, (start, end)):
        value = Msg("about {amount:zl}", amount=cost)
        warnings.append(estimated_rates.range_text(cost, off))
    rows: list[list[object]] = [
        [explain.period(*period), f"{number(to_kwh(m3, factor.value))} kWh", money(amount)]
        for period, m3, amount in zip(periods, uses, amounts, strict=True)
    ]
    headers: list[Text] = [Msg("Period"), Msg("Forecast use"), Msg("Instalment")]
    return Answer(Msg("Expected cost of the year (a forecast)"), value, figures, working, warnings, headers, rows)
