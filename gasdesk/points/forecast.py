"""Use to come, by the tariffs' three methods: earlier years, the daily mean so far, or the declared use."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text, number
from gasdesk.billing import annual
from gasdesk.billing.ahead import Use
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.metering import Usage
from gasdesk.billing.notices import factor_notices
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.points.context import PointContext
from gasdesk.points.history import History
from gasdesk.points.projection import project
from gasdesk.points.use import used_between
from gasdesk.points.worked_answer import Answer

YEARS_BACK = 3


class Forecast(NamedTuple):
    """The m³ expected in a period, and how they were worked out."""

    m3: Decimal
    method: str
    """`history`, `daily_mean` or `declared`."""
    working: list[Text]


def history_from(context: PointContext, read_on: date) -> History:
    """The readings of the customer whose days follow a reading of that date. After a hand-over, that is the new one."""
    return context.point.history(context.point.day_opened(read_on))


def expected_use(context: PointContext, history: History, start: date, end: date) -> Forecast:
    """Forecast a period from one customer's history, by the first method that it is long enough for."""
    if not start < end <= add_months(start, 12):
        raise refusal("to", Msg("A forecast covers from one day to 12 months. Check the dates."))
    years_to_average = context.tariff(start).rules.forecast_years
    if history.usage is not None:
        by_earlier_years = _by_earlier_years(context, history.usage, start, end, years_to_average)
        if by_earlier_years:
            return by_earlier_years
        by_daily_mean = _by_daily_mean(context, history.usage, start, end)
        if by_daily_mean:
            return by_daily_mean
    return _by_declared_use(context, start, end)


def _by_earlier_years(
    context: PointContext, usage: Usage, start: date, end: date, years_to_average: int
) -> Forecast | None:
    """The mean of the same days in the latest years. It needs a year of readings before the period."""
    known_to = min(usage.end, start)
    if (known_to - usage.start).days < YEAR_DAYS:
        return None
    volumes = []
    for years in range(1, YEARS_BACK + 1):
        used = used_between(usage, add_months(start, -12 * years), add_months(end, -12 * years), context.profile)
        if used is not None:
            volumes.append(used)
    volumes = volumes[:years_to_average]
    if not volumes:
        return None
    m3 = rounding.share(sum(volumes, Decimal(0)), 1, len(volumes))
    if len(volumes) > 1:
        text = Msg("The same days of earlier years took {each} m³, on average {m3} m³.")
    else:
        text = Msg("The same days of an earlier year took {m3} m³.")
    return Forecast(m3, "history", [text(each=" / ".join(map(number, volumes)), m3=m3)])


def _by_daily_mean(context: PointContext, usage: Usage, start: date, end: date) -> Forecast | None:
    """The pace of all that was measured before the period. It needs more than one day."""
    known_to = min(usage.end, start)
    if known_to <= usage.start + DAY:
        return None
    used = used_between(usage, usage.start, known_to, context.profile)
    if used is None:
        return None
    days_ahead = weight(start, end, context.profile)
    days_behind = weight(usage.start, known_to, context.profile)
    text = Msg("By the daily mean so far: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    return _in_proportion(context, "daily_mean", text, used, days_ahead, days_behind)


def _by_declared_use(context: PointContext, start: date, end: date) -> Forecast:
    """The period's share of the contract's yearly use. Twelve months take all of it, in a leap year too."""
    gas = context.connection(start).gas
    declared = annual.declared(context.point.terms_on(start), context.catalog.law, gas, context.factor(start).value)
    if declared is None:
        text = Msg("With too few readings, a forecast needs the yearly use in the contract.")
        raise refusal("annual_m3", text, missing=True)
    days_ahead = weight(start, end, context.profile)
    days_of_year = days_ahead if end == add_months(start, 12) else Decimal(YEAR_DAYS)
    text = Msg("By the declared use: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    return _in_proportion(context, "declared", text, declared.m3, days_ahead, days_of_year)


def _in_proportion(
    context: PointContext, method: str, text: Msg, used: Decimal, days_ahead: Decimal, days_behind: Decimal
) -> Forecast:
    """Scale what the days behind used to the days ahead. Days weighted by the season are shown to two places."""
    m3 = rounding.share(used, days_ahead, days_behind)
    if context.profile:
        days_ahead = rounding.places(days_ahead, 2)
        days_behind = rounding.places(days_behind, 2)
    return Forecast(m3, method, [text(used=used, ahead=days_ahead, behind=days_behind, m3=m3), context.season_note])


def use_ahead(context: PointContext, history: History, start: date, end: date) -> Use:
    """The forecast for all the days, shared among them as earlier years' use was, or else by the season."""
    whole_period = expected_use(context, history, start, end)

    def weight_of(first: date, stop: date) -> Decimal:
        if first == stop:
            return Decimal(0)
        if whole_period.method == "history":
            return expected_use(context, history, first, stop).m3
        return weight(first, stop, context.profile)

    def dial(day: date) -> Decimal:
        if day == end:
            return whole_period.m3
        so_far = weight_of(start, day)
        if so_far == 0:
            return Decimal(0)
        return rounding.share(whole_period.m3, so_far, so_far + weight_of(day, end))

    return Use(start, end, dial)


def forecast(context: PointContext, start: date, end: date, estimate: bool) -> Answer:
    """Answer what a period will use and, where its rates are known or may be estimated, what it will cost."""
    history = history_from(context, start)
    expected = expected_use(context, history, start, end)
    factor = context.factor(start)
    kwh = to_kwh(expected.m3, factor.value)
    conversion = Msg("{m3} m³ × {factor} = {kwh} kWh.", m3=expected.m3, factor=factor.value, kwh=kwh)
    figures: JsonObject = {"m3": int(expected.m3), "kwh": int(kwh), "method": expected.method, "expected": None}
    working = [*expected.working, context.cite(conversion, "forecast", start)]
    try:
        cost = project(context, use_ahead(context, history, start, end), estimate=estimate)
    except Refused as refused:
        working.append(Msg("Its cost is not known: {why}", why=refused.problems[0].text))
        warnings = [notice.text for notice in factor_notices(factor)]
    else:
        working.append(Msg("With the fees and VAT, it would cost {amount}.", amount=cost.amount))
        warnings = list(cost.warnings())
        figures["expected"] = cost.gross
    return Answer(Msg("Forecast use"), f"{number(kwh)} kWh", figures, working, warnings)
