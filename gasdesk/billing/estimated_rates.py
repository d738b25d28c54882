"""Labelled estimates for rates that are not known, and how far off they may leave a total."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import days_from
from gasdesk.base.words import Msg, Text, money
from gasdesk.billing.lines import Line
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import YEAR_DAYS
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog, Operator
from gasdesk.catalog.rates import Rate, covers
from gasdesk.catalog.schema import BY_MONTH, Group
from gasdesk.catalog.timeline import Timeline

Days = tuple[date, date]
Timelines = list[tuple[str, Timeline[Rate]]]
"""Each with its group's name."""
ROUNDED_FROM = 10


def _estimate(component: str, value: Decimal, ground: Text, known_on: date, days: Days, law: Law) -> Rate:
    years = days_from(known_on, *days) // YEAR_DAYS
    return Rate(component, value, "estimated", ground, *days, margin=min(law.estimate_margin * (1 + years), Decimal(1)))


def carried_on(rate: Rate, known_on: date, days: Days, law: Law) -> Rate:
    """Return one of the user's own rates as the estimate for days after those that it is known for."""
    return _estimate(rate.component, rate.value, Msg("your own rate of {day}", day=known_on), known_on, days, law)


class _Known(NamedTuple):
    """A group's rate, on its known day that is nearest to some others."""

    group: str
    day: date
    rate: Rate

    @property
    def ground(self) -> Text:
        if self.rate.groups == "*":
            return Msg("as on {day}: {source}", day=self.day, source=self.rate.source)
        return Msg("as for {group} on {day}: {source}", group=self.group, day=self.day, source=self.rate.source)


def _nearest(timelines: Timelines, days: Days) -> _Known | None:
    known = [_Known(group, *found) for group, timeline in timelines if (found := timeline.nearest(*days))]
    return min(known, key=lambda each: days_from(each.day, *days), default=None)


def _from_nearest(own: Timelines, neighbours: Timelines, days: Days, law: Law) -> Rate | None:
    """The group's own rate on the nearest known day, or else a neighbour's.

    An invoice gives the new rates of one group only. Its neighbours are taken to have changed in the same proportion,
    or they would seem cheaper merely because less is known of them.
    """
    known = _nearest(own, days) or _nearest(neighbours, days)
    if known is None:
        return None
    component, value = known.rate.component, known.rate.value
    rates_then = {
        group: rate.value for group, timeline in neighbours if (rate := timeline.on(known.day)) and rate.value
    }
    later = _nearest([(group, timeline) for group, timeline in neighbours if group in rates_then], days)
    if later is None or later.day <= known.day or days_from(later.day, *days) >= days_from(known.day, *days):
        return _estimate(component, value, known.ground, known.day, days, law)
    if value == rates_then[later.group]:
        return _estimate(component, later.rate.value, later.ground, later.day, days, law)
    changed = rounding.places(value * later.rate.value / rates_then[later.group], 2 if component in BY_MONTH else 3)
    ground = Msg("{ground}, changed as that of {group} has since", ground=known.ground, group=later.group)
    return _estimate(component, changed, ground, later.day, days, law)


def _same_tier(name: str, groups: Sequence[Group]) -> list[str]:
    tiers = [group.tier for group in groups if group.name == name]
    return [group.name for group in groups if group.tier in tiers and group.name != name]


def _last_paid_the_same(own: Timelines, others: Timelines, days: Days) -> Timelines:
    known = _nearest(own, days)
    if known is None:
        return []
    return [(name, line) for name, line in others if (rate := line.on(known.day)) and rate.value == known.rate.value]


def of_seller(catalog: Catalog, span: Span, component: str, days: Days) -> Rate | None:
    """Estimate a seller's rate. Neighbours are the groups of one tier, and for gas also those that paid one price."""
    seller = catalog.sellers.get(span.tariff.file.company)
    if seller is None:
        return None

    def timelines(names: Iterable[str]) -> Timelines:
        return [(name, seller.rates(component, name, span.placement.operator_group)) for name in names]

    name, groups = span.placement.group.name, span.tariff.groups
    own, neighbours = timelines([name]), timelines(_same_tier(name, groups))
    if "price" in component:
        neighbours += _last_paid_the_same(own, timelines(group.name for group in groups), days)
    return _from_nearest(own, neighbours, days, catalog.law)


def of_operator(law: Law, operator: Operator, area: str | None, group: str, component: str, days: Days) -> Rate | None:
    """Likewise within the tariff area, and last the typical rate. Without an area, the user's invoices give it."""
    areas = [area] if area or not operator.areas else operator.invoiced_areas

    def timelines(names: Iterable[str]) -> Timelines:
        return [(name, operator.timeline(component, name, where)) for name in names for where in areas]

    groups = operator.grouping.own_groups if operator.grouping else law.operator_groups
    found = _from_nearest(timelines([group]), timelines(_same_tier(group, groups)), days, law)
    if found is None:
        return _typical(law, operator, group, component, days)
    inferred = Msg("{ground}; the area is that of your invoices, {areas}", ground=found.source, areas=areas)
    return found._replace(source=inferred) if areas != [area] else found


def _typical(law: Law, operator: Operator, group: str, component: str, days: Days) -> Rate | None:
    for typical in law.typical_rates:
        value = {"fixed": typical.fixed, "variable": typical.variable}.get(component)
        if value and typical.operator == operator.id and covers(typical.groups, group):
            known_on = min(max(days[0], date(typical.year, 1, 1)), date(typical.year, 12, 31))
            ground = Msg("typical of {year}: {ground}", year=str(typical.year), ground=typical.ground)
            return _estimate(component, value, ground, known_on, days, law)
    return None


def margin(lines: Iterable[Line], period: Days | None = None) -> Decimal:
    """Gross zł by which the estimated rates may be off. A line's days beyond the `period` go with its nearest."""
    total = Decimal(0)
    for line in lines:
        for rate in line.rates:
            first = line.start if period is None or rate.start <= period[0] else max(rate.start, line.start)
            stop = line.end if period is None or rate.end >= period[1] else min(rate.end, line.end)
            share = rate.margin * max((stop - first).days, 0) / (line.end - line.start).days
            total += line.net * share * (100 + line.vat_rate) / 100
    return rounding.grosz(total)


def range_around(gross: Decimal, off: Decimal) -> tuple[Decimal, Decimal]:
    """Return the ends of a range in whole zł, rounded outwards."""
    return max(rounding.whole_down(gross - off), Decimal(0)), rounding.whole_up(gross + off)


def range_text(gross: Decimal, off: Decimal) -> Text:
    low, high = range_around(gross, off)
    return Msg("With the true rates, probably {low} to {high:zl}.", low=low, high=high)


def about(amount: Decimal, estimated: bool = True) -> Text:
    """Write an amount. An estimate is rounded to whole zł, unless it is so small that the grosze matter."""
    if not estimated:
        return money(amount)
    return Msg("about {amount:zl}", amount=rounding.whole(amount) if abs(amount) >= ROUNDED_FROM else amount)
