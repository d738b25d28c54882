"""A bill's use against its customer's own, and the doubts that keep it out of a bulk save."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Bill
from gasdesk.billing.metering import Usage
from gasdesk.billing.notices import Notice, doubts
from gasdesk.billing.seasons import YEAR_DAYS, Profile, weight
from gasdesk.points.context import PointContext
from gasdesk.points.use import used_between

# Assumed: heating doubles from one autumn month to the next, and a wrong digit that matters is worth 100 m³.
TIMES_MORE = 3
TIMES_LESS = 4
SLACK_M3 = 50

RECENT = 92 * DAY
"""The days before a bill that give the recent pace."""
SHORTEST = 20 * DAY
"""Fewer measured days than these give no pace."""


class Usual(NamedTuple):
    """The m³ to expect of a bill. `low` and `high` are what other ways of allowing for the season give."""

    m3: Decimal
    low: Decimal
    high: Decimal


def usual_use(context: PointContext, parts: Sequence[Bill]) -> Usual | None:
    """Return what the customer usually uses in the days of a bill, given as its parts, or None if nothing tells.

    It comes from the same days a year before and from her last months, or else from the yearly use.
    """
    first, last = parts[0].usage, parts[-1].usage
    start = first.read_on(first.start)
    end = last.read_on(last.end)
    year_ago_start = add_months(start, -12)
    year_ago_end = add_months(end, -12)

    # A run asks this for every bill, so only the days that can count are measured.
    history = context.point.history(first.start)
    usage = history.usage_covering(year_ago_start, max(start, year_ago_end))

    year_ago_m3 = used_between(usage, year_ago_start, year_ago_end, context.profile)
    if year_ago_m3 is not None:
        guesses = [year_ago_m3, *_at_recent_pace(context, usage, start, end, [context.profile])]
    else:
        # Nothing shows how her use follows the seasons, so every way is allowed for.
        profiles = [context.profile, None, *context.catalog.law.seasonal_profiles.values()]
        guesses = _at_recent_pace(context, usage, start, end, profiles)
        if not guesses:
            guesses = _by_yearly_use(parts[-1], start, end, profiles)
    if not guesses:
        return None
    return Usual(guesses[0], low=min(guesses), high=max(guesses))


def _at_recent_pace(
    context: PointContext, usage: Usage | None, start: date, end: date, profiles: list[Profile]
) -> list[Decimal]:
    """The period's m³ at the pace of the months before it, once for each profile, if enough was measured."""
    if usage is None:
        return []
    since = max(usage.start, start - RECENT)
    if start - since < SHORTEST:
        return []
    recent_m3 = used_between(usage, since, start, context.profile)
    if recent_m3 is None:
        return []
    return [
        rounding.share(recent_m3, weight(start, end, profile), weight(since, start, profile)) for profile in profiles
    ]


def _by_yearly_use(bill: Bill, start: date, end: date, profiles: list[Profile]) -> list[Decimal]:
    """The period's share of the yearly use, once for each profile, unless that comes from the bill's own readings."""
    if bill.annual is None or bill.annual.used is not None:
        return []
    return [rounding.share(bill.annual.m3, weight(start, end, profile), YEAR_DAYS) for profile in profiles]


def unusual_use(m3: Decimal, usual: Usual | None) -> Notice | None:
    """The notice for a use that is far from the usual one, or None if it is near or no usual use is known."""
    if usual is None:
        return None
    if m3 > max(usual.high * TIMES_MORE, usual.high + SLACK_M3):
        text = Msg("{m3} m³ is far more than the usual {usual} m³. Check the reading.", m3=m3, usual=usual.m3)
        return Notice("far_more", text, grave=True)
    if m3 < min(usual.low / TIMES_LESS, usual.low - SLACK_M3):
        text = Msg("{m3} m³ is far less than the usual {usual} m³. Check the reading.", m3=m3, usual=usual.m3)
        return Notice("far_less", text, grave=True)
    return None


def doubts_of_use(parts: Sequence[Bill], usual: Usual | None) -> list[Notice]:
    """List the doubts that a bill raises by itself, and its unusual use. An impossible use is not also unusual."""
    notices = [notice for part in parts for notice in doubts(part, by_yearly_use=usual is None)]
    unusual = unusual_use(sum((part.usage.m3 for part in parts), Decimal(0)), usual)
    if unusual and not any(part.impossible for part in parts):
        notices.append(unusual)
    return notices
