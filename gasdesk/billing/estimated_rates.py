"""Labelled estimates for rates that are not known, and how far off they may leave a total."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import days_from
from gasdesk.base.words import Msg, Text, money
from gasdesk.billing.lines import Line
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import YEAR_DAYS
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog, Operator, Seller
from gasdesk.catalog.rates import Rate, covers
from gasdesk.catalog.schema import Group
from gasdesk.catalog.timeline import Timeline

Days = tuple[date, date]
ROUNDED_FROM = 10


def _estimate(component: str, value: Decimal, ground: Text, known_on: date, days: Days, law: Law) -> Rate:
    years = days_from(known_on, *days) // YEAR_DAYS
    return Rate(component, value, "estimated", ground, *days, margin=min(law.estimate_margin * (1 + years), Decimal(1)))


def _nearest(lines: Iterable[tuple[str, Timeline[Rate]]], days: Days, law: Law) -> Rate | None:
    """From the known day closest to those, in any of these groups' timelines."""
    known = [(group, *found) for group, line in lines if (found := line.nearest(*days))]
    if not known:
        return None
    group, day, rate = min(known, key=lambda found: days_from(found[1], *days))
    ground = Msg("as for {group} on {day}: {source}", group=group, day=day, source=rate.source)
    if rate.groups == "*":
        ground = Msg("as on {day}: {source}", day=day, source=rate.source)
    return _estimate(rate.component, rate.value, ground, day, days, law)


def _same_then_tier(name: str, groups: Sequence[Group]) -> list[list[str]]:
    tiers = [group.tier for group in groups if group.name == name]
    return [[name], [group.name for group in groups if group.tier in tiers and group.name != name]]


def _or_later_price(found: Rate, seller: Seller, span: Span, days: Days, law: Law) -> Rate:
    """Groups that last paid one price have the same rate, so a later price of one is the nearest for all."""
    ours = seller.rates(found.component, span.placement.group.name, span.placement.operator_group).nearest(*days)
    lines = [(group.name, seller.rates(found.component, group.name, None)) for group in span.tariff.groups]
    alike = [
        (name, line) for name, line in lines if ours and (rate := line.on(ours[0])) and rate.value == ours[1].value
    ]
    later = [(name, line) for name, line in alike if ours and (own := line.nearest(*days)) and own[0] > ours[0]]
    return _nearest(later, days, law) or found


def of_seller(catalog: Catalog, span: Span, component: str, days: Days) -> Rate | None:
    """The same rate on the nearest known day, or else that of a group in the same tier."""
    if seller := catalog.sellers.get(span.tariff.file.company):
        theirs = span.placement.operator_group
        for names in _same_then_tier(span.placement.group.name, span.tariff.groups):
            if found := _nearest(((name, seller.rates(component, name, theirs)) for name in names), days, catalog.law):
                return _or_later_price(found, seller, span, days, catalog.law) if "price" in component else found
    return None


def of_operator(law: Law, operator: Operator, area: str | None, group: str, component: str, days: Days) -> Rate | None:
    """Likewise within the tariff area, and last the typical rate. Without an area, the user's invoices give it."""
    areas = [area] if area or not operator.areas else operator.invoiced_areas
    for names in _same_then_tier(group, operator.grouping.own_groups if operator.grouping else law.operator_groups):
        lines = ((name, operator.timeline(component, name, where)) for name in names for where in areas)
        if found := _nearest(lines, days, law):
            inferred = Msg("{ground}; the area is that of your invoices, {areas}", ground=found.source, areas=areas)
            return found._replace(source=inferred) if areas != [area] else found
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
