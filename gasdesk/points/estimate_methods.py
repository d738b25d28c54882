"""The methods of estimating use that was not measured, and each seller's ladder of them."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months, gas_hours
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.metering import Usage
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import Profile, weight
from gasdesk.points.context import PointContext
from gasdesk.points.forecast import expected_use, history_from
from gasdesk.points.history import History
from gasdesk.points.use import comparable_end, used_between

SETTLING_IN = 92 * DAY
"""Assumed: for so long, a customer who took a point over uses gas too irregularly for one month to be a guide."""


class EstimatedUse(NamedTuple):
    """One meter's estimated m³, the name of the method that gave them, and its working."""

    m3: Decimal
    method: str
    working: list[Text]


class _Blank(NamedTuple):
    """The days to estimate, and what their customer's meter really measured before and after them."""

    context: PointContext
    start: date
    end: date
    history: History
    before: Usage | None
    after: Usage | None
    beside_others: bool
    """Other meters stand beside this one, so the history is this one's alone."""


class _Estimate(NamedTuple):
    m3: Decimal
    text: Text


class _Method(NamedTuple):
    estimate: Callable[[_Blank], _Estimate | None]
    """It gives None where what it needs is not known."""
    needs: Msg


def estimated_use(context: PointContext, opening: Reading, end: date, *, faulty: bool) -> EstimatedUse:
    """Estimate one meter's use from its opening reading to `end`, by the first of the tariff's methods that works."""
    blank = _blank_after(context, opening, end)
    rules = context.tariff(blank.start).rules
    topic = "faulty_meter" if faulty else "missing_reading"
    ladder = rules.faulty_meter if faulty else rules.missing_reading
    lacking: list[Text] = []
    for name in ladder:
        method = _METHODS[name]
        estimate = method.estimate(blank)
        if estimate is None:
            lacking.append(method.needs)
            continue
        working = [context.cite(estimate.text, topic, blank.start)]
        if lacking:
            working.insert(0, Msg("Not known: {what}.", what=lacking))
        return EstimatedUse(estimate.m3, name, working)
    text = Msg("An estimate needs one of these, and none is known: {what}.", what=lacking)
    raise refusal("from", context.cite(text, topic, blank.start), missing=True)


def _blank_after(context: PointContext, opening: Reading, end: date) -> _Blank:
    meters = context.point.meters
    history = history_from(context, opening.date)
    beside_others = len(meters.before(end)) > 1
    if beside_others:
        history = history.of_meter(opening.meter).without_pauses(meters.pauses)
    really_read = history.without_estimates().without_pauses(meters.pauses)
    before = really_read.usage_between(date.min, opening.date)
    after = really_read.usage_between(end, date.max)
    return _Blank(context, opening.date, end, history, before, after, beside_others)


def _last_year(blank: _Blank) -> _Estimate | None:
    """The use of the same days a year before."""
    used = used_between(blank.before, add_months(blank.start, -12), add_months(blank.end, -12), blank.context.profile)
    if used is None:
        return None
    return _Estimate(used, Msg("The same days a year before took {m3} m³.", m3=used))


def _comparable(blank: _Blank, profile: Profile = None) -> _Estimate | None:
    """The daily mean of a comparable period: the same days a year before, or else the last that were measured.

    While a customer who took the point over is settling in, all her measured days are the comparable period.
    """
    if blank.before is None:
        return None
    by_year_ago = _scaled(blank, blank.before, add_months(blank.start, -12), add_months(blank.end, -12), profile=None)
    if by_year_ago:
        return by_year_ago
    latest_first = sorted(blank.before.known(), reverse=True)
    first = comparable_end(latest_first, blank.end - blank.start)
    if first is None:
        return None
    last = latest_first[0]
    if blank.history.took_over and last - blank.before.start <= SETTLING_IN:
        by_all_her_days = _scaled(blank, blank.before, blank.before.start, last, profile)
        if by_all_her_days:
            return by_all_her_days
    return _scaled(blank, blank.before, first, last, profile)


def _seasonal(blank: _Blank) -> _Estimate | None:
    """The comparable period, weighted by the point's seasonal profile."""
    return _comparable(blank, blank.context.profile)


def _next_period(blank: _Blank) -> _Estimate | None:
    """The daily mean of the customer's next measured period, weighted by the seasonal profile."""
    if blank.after is None:
        return None
    days = list(blank.after.known())
    last = comparable_end(days, blank.end - blank.start)
    if last is None:
        return None
    return _scaled(blank, blank.after, days[0], last, blank.context.profile)


def _capacity(blank: _Blank) -> _Estimate | None:
    """The contracted capacity in every hour. It is the whole point's, so it says nothing of one meter of several."""
    if blank.beside_others:
        return None
    capacity = blank.context.point.terms_on(blank.start).capacity_kwh_h
    if capacity is None:
        return None
    hours = gas_hours(blank.start, blank.end)
    factor = blank.context.factor(blank.start).value
    m3 = rounding.share(capacity, hours, factor)
    text = Msg("By the contracted capacity: {hours} h × {capacity} kWh/h ÷ {factor} = {m3} m³.")
    return _Estimate(m3, text(hours=hours, capacity=capacity, factor=factor, m3=m3))


def _forecast(blank: _Blank) -> _Estimate | None:
    """A forecast. One meter of several needs readings of its own, since the declared use is the whole point's."""
    if blank.beside_others and blank.before is None:
        return None
    try:
        expected = expected_use(blank.context, blank.history, blank.start, blank.end)
    except Refused:
        return None
    return _Estimate(expected.m3, Joined(*expected.working))


def _scaled(blank: _Blank, usage: Usage, start: date, end: date, profile: Profile) -> _Estimate | None:
    """Scale the use from `start` to `end` to the blank's days, or give None if it was not all measured."""
    if end <= start:
        return None
    used = used_between(usage, start, end, blank.context.profile)
    if used is None:
        return None
    blank_days = weight(blank.start, blank.end, profile)
    known_days = weight(start, end, profile)
    m3 = rounding.share(used, blank_days, known_days)
    text = Msg("From the readings of {start} – {end}: {used} m³ × {days} ÷ {known} days = {m3} m³.")
    if not profile:
        return _Estimate(m3, text(start=start, end=end, used=used, days=blank_days, known=known_days, m3=m3))
    blank_days = rounding.places(blank_days, 2)
    known_days = rounding.places(known_days, 2)
    text = text(start=start, end=end, used=used, days=blank_days, known=known_days, m3=m3)
    return _Estimate(m3, Joined(text, blank.context.season_note))


_METHODS = {
    "last_year": _Method(_last_year, Msg("the same days a year before")),
    "comparable": _Method(_comparable, Msg("an earlier measured period")),
    "seasonal": _Method(_seasonal, Msg("an earlier measured period")),
    "next_period": _Method(_next_period, Msg("the next measured period")),
    "capacity": _Method(_capacity, Msg("the contracted capacity")),
    "forecast": _Method(_forecast, Msg("earlier readings or the declared use")),
}
"""By the names that a tariff's rules give them."""
