"""A bill's use against the point's own, and the doubts that keep it out of a bulk save."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.words import Msg, Text
from gasdesk.billing.bill import Bill
from gasdesk.billing.notices import doubts
from gasdesk.billing.seasons import YEAR_DAYS, Profile, weight
from gasdesk.points.context import PointContext
from gasdesk.points.use import used_between

# Assumed: heating doubles from one autumn month to the next, and a wrong digit that matters is worth 100 m³.
TIMES_MORE, TIMES_LESS, SLACK_M3 = 3, 4, 50
RECENT, SHORTEST = 92 * DAY, 20 * DAY


class Usual(NamedTuple):
    m3: Decimal
    low: Decimal
    high: Decimal
    """What other ways of allowing for the season give."""


def usual_use(context: PointContext, bill: Bill) -> Usual | None:
    """From the same days a year before and from the last months, or else from the yearly use."""
    usage, start, end = context.point.usage, bill.usage.read_on(bill.usage.start), bill.usage.read_on(bill.usage.end)
    seasons: list[Profile] = [context.profile, None, *context.catalog.law.seasonal_profiles.values()]
    found: list[Decimal] = []
    if (year_ago := used_between(usage, add_months(start, -12), add_months(end, -12), context.profile)) is not None:
        found, seasons = [year_ago], seasons[:1]
    since: date = max(usage.start, start - RECENT) if usage else start
    if start - since >= SHORTEST and (recent := used_between(usage, since, start, context.profile)) is not None:
        found += [rounding.share(recent, weight(start, end, p), weight(since, start, p)) for p in seasons]
    if not found and bill.annual and bill.annual.used is None:
        found = [rounding.share(bill.annual.m3, weight(start, end, profile), YEAR_DAYS) for profile in seasons]
    return Usual(found[0], min(found), max(found)) if found else None


def doubts_about(bill: Bill, usual: Usual | None) -> list[Text]:
    found, m3 = [notice.text for notice in doubts(bill, by_yearly_use=usual is None)], bill.usage.m3
    if bill.impossible:
        return found
    if usual and m3 > max(usual.high * TIMES_MORE, usual.high + SLACK_M3):
        found.append(Msg("{m3} m³ is far more than the usual {usual} m³. Check the reading.", m3=m3, usual=usual.m3))
    elif usual and m3 < min(usual.low / TIMES_LESS, usual.low - SLACK_M3):
        found.append(Msg("{m3} m³ is far less than the usual {usual} m³. Check the reading.", m3=m3, usual=usual.m3))
    return found
