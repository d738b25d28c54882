"""Use to come, by the tariffs' three methods: earlier years, the daily mean so far, or the declared use."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text, number
from gasdesk.billing.ahead import Use
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.metering import Usage
from gasdesk.billing.notices import factor_notices
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.catalog.schema import Group
from gasdesk.points.context import PointContext
from gasdesk.points.history import History
from gasdesk.points.projection import project
from gasdesk.points.season import declared_use, for_planning, stated_group
from gasdesk.points.use import used_between
from gasdesk.points.worked_answer import Answer

YEARS_BACK = 3
LITTLE_TRUST = Decimal("0.5")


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
        if by_daily_mean and context.planning:
            return _with_other_knowledge(context, history, by_daily_mean, start, end)
        if by_daily_mean:
            return by_daily_mean
    return _by_declared_use(context, start, end)


def yearly_use(context: PointContext, today: date) -> Decimal:
    """Return the present customer's expected m³ for twelve months after today and after her last reading."""
    context = for_planning(context, today)
    history = context.point.history(date.max)
    start = max(today, history.readings[-1].date) if history.readings else today
    return expected_use(context, history, start, add_months(start, 12)).m3


def _by_earlier_years(
    context: PointContext, usage: Usage, start: date, end: date, years_to_average: int
) -> Forecast | None:
    """The mean of the same days in the latest years. It needs a year of readings before the period."""
    known_to = min(usage.end, start)
    if (known_to - usage.start).days < YEAR_DAYS:
        return None
    earlier = (_same_days_in_year_to(context, usage, start, end, known_to, years) for years in range(YEARS_BACK))
    volumes = [m3 for m3 in earlier if m3 is not None][:years_to_average]
    if not volumes:
        return None
    m3 = rounding.share(sum(volumes, Decimal(0)), 1, len(volumes))
    if len(volumes) > 1:
        text = Msg("The same days of earlier years took {each} m³, on average {m3} m³.")
    else:
        text = Msg("The same days of an earlier year took {m3} m³.")
    return Forecast(m3, "history", [text(each=" / ".join(map(number, volumes)), m3=m3)])


def _same_days_in_year_to(
    context: PointContext, usage: Usage, start: date, end: date, last_reading: date, years_back: int
) -> Decimal | None:
    """The use on the same days of the year that ends at the last reading, or of a year so many before that.

    Days past that reading's anniversary come from the start of the same year. So every twelve months get one figure.
    """
    years = 1
    while add_months(last_reading, 12 * years) <= start:
        years += 1
    anniversary = min(add_months(last_reading, 12 * years), end)
    total = Decimal(0)
    for first, stop, years_ago in ((start, anniversary, years), (anniversary, end, years + 1)):
        if first < stop:
            months = -12 * (years_ago + years_back)
            used = used_between(usage, add_months(first, months), add_months(stop, months), context.profile)
            if used is None:
                return None
            total += used
    return total


def _by_daily_mean(context: PointContext, usage: Usage, start: date, end: date) -> Forecast | None:
    """The pace of all that was measured before the period. It needs more than one day."""
    known_to = min(usage.end, start)
    if known_to <= usage.start + DAY:
        return None
    stretches = _measured_stretches(usage, known_to)
    if len(stretches) > 1 and not context.planning:
        return None
    used = sum((used_between(usage, *days, context.profile) or Decimal(0) for days in stretches), Decimal(0))
    days_behind = sum((weight(*days, context.profile) for days in stretches), Decimal(0))
    text = Msg("By the daily mean so far: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    return _in_proportion(context, "daily_mean", text, used, _days_ahead(context, start, end), days_behind)


def _measured_stretches(usage: Usage, until: date) -> list[tuple[date, date]]:
    """There are several where the readings of a meter's replacement are missing."""
    gaps = [gap for gap in usage.unmetered() if gap[0] < until]
    starts, ends = [usage.start, *(end for _, end in gaps)], [*(start for start, _ in gaps), until]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if start < end]


def _with_other_knowledge(
    context: PointContext, history: History, by_readings: Forecast, start: date, end: date
) -> Forecast:
    """Part of a year says little of the whole, so the declared use counts too.

    Without one, a summer's readings are kept near the thresholds of the stated group.
    """
    trust = trust_in_readings(context, history, start)
    share_of_year = _days_ahead(context, start, end) / YEAR_DAYS
    yearly = declared_use(context, start)
    if yearly is None and trust < LITTLE_TRUST:
        yearly = _threshold_passed(stated_group(context, start), by_readings.m3 / share_of_year)
    if yearly is None or trust == 1:
        return by_readings
    m3 = rounding.whole(trust * by_readings.m3 + (1 - trust) * yearly * share_of_year)
    text = Msg(
        "The readings cover less than a year, so they count for {percent}%, and the {yearly} m³ a year that the "
        "contract points to for the rest: {m3} m³."
    )
    blend = text(percent=rounding.whole(100 * trust), yearly=yearly, m3=m3)
    return by_readings._replace(m3=m3, working=[*by_readings.working, blend])


def trust_in_readings(context: PointContext, history: History, before: date) -> Decimal:
    """Say from 0 to 1 how well the readings before that day tell a year: the square root of their share of one."""
    usage = history.usage
    if usage is None or before <= usage.start:
        return Decimal(0)
    days_read = weight(usage.start, min(usage.end, before), context.profile)
    return min(days_read / YEAR_DAYS, Decimal(1)).sqrt()


def _threshold_passed(group: Group | None, yearly_m3: Decimal) -> Decimal | None:
    """The threshold of the group that such a year would lie beyond, or None if it would lie within the group."""
    if group and group.above and yearly_m3 < group.above:
        return group.above
    if group and group.up_to and yearly_m3 > group.up_to:
        return group.up_to
    return None


def _by_declared_use(context: PointContext, start: date, end: date) -> Forecast:
    """The period's share of the contract's yearly use."""
    declared = declared_use(context, start)
    if declared is None:
        text = Msg("With too few readings, a forecast needs the yearly use in the contract.")
        raise refusal("annual_m3", text, missing=True)
    text = Msg("By the declared use: {used} m³ × {ahead} ÷ {behind} days = {m3} m³.")
    return _in_proportion(context, "declared", text, declared, _days_ahead(context, start, end), Decimal(YEAR_DAYS))


def _days_ahead(context: PointContext, start: date, end: date) -> Decimal:
    """A period in days of average use. Twelve months are one year, in a leap year too."""
    if end == add_months(start, 12):
        return Decimal(YEAR_DAYS)
    return weight(start, end, context.profile)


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
    if context.point.is_home:  # A supplier asks for the tariff's forecast, and a home has one expected use.
        context = for_planning(context, context.point.day_opened(start))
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
