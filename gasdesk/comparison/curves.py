"""How a year's cost moves with use: steps at thresholds, break-even points, and the billing choices.

Curves are of the sale alone, since distribution is the same at every seller. They are straight between
thresholds, so they are solved, not sampled.
"""

from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.billing import groups, tax
from gasdesk.billing.periods import NO_TARIFF
from gasdesk.catalog.model import Tariff
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.year import Year

MOST_CURVES = 6
NEAR = Decimal("0.1")


class Segment(NamedTuple):
    low: Decimal
    high: Decimal
    fixed: Decimal
    per_m3: Decimal

    def at(self, m3: Decimal) -> Decimal:
        return self.fixed + self.per_m3 * m3


class BreakEven(NamedTuple):
    m3: Decimal
    cost: Decimal
    below: Offer
    above: Offer
    """Which of the two is cheaper below and above that use."""


class Curves(NamedTuple):
    curves: list[tuple[Offer, list[Segment]]]
    thresholds: list[Decimal]
    break_evens: list[BreakEven]


def _thresholds(offer: Offer, year: Year) -> set[Decimal]:
    tariff, gas = offer.span.tariff, offer.span.placement.connection.gas
    if not offer.span.placement.group.by_volume:
        return set()
    tops = {group.up_to for group in tariff.groups if group.up_to and group.gas == gas}
    return {rounding.whole_down(top / year.factor) if tariff.in_kwh else top for top in tops}


def _segment(offer: Offer, year: Year, low: Decimal, high: Decimal) -> Segment | None:
    try:
        there = year.using(high, offer.span.tariff)
        there = there if there.request.operator_group else there.but(distribution=None)
        lines = there.priced().bill.sale
    except Refused:
        return None
    gas = sum(line.quantity * line.rate * (100 + line.vat_rate) for line in lines if line.kind == "fuel")
    fixed = sum(line.net * (100 + line.vat_rate) for line in lines if line.kind != "fuel")
    return Segment(low, high, fixed / Decimal(100), gas / there.kwh * year.factor / 10_000)


def _break_evens(one: Offer, ours: list[Segment], other: Offer, theirs: list[Segment]) -> list[BreakEven]:
    """Where the lines cross, or where a step at a threshold swaps their order."""
    found, lead = [], Decimal(0)
    for a, b in ((a, b) for a in ours for b in theirs if a.low == b.low):
        start, end = a.at(a.low) - b.at(a.low), a.at(a.high) - b.at(a.high)
        crossings = [(a.low, lead)] if lead * start < 0 else []
        if start * end < 0:
            crossings.append(((b.fixed - a.fixed) / (a.per_m3 - b.per_m3), start))
        for m3, before in crossings:
            found.append(BreakEven(rounding.whole(m3), a.at(m3), *((one, other) if before < 0 else (other, one))))
        lead = end or lead
    return found


def curves(comparison: Comparison, year: Year) -> Curves:
    offers = comparison.offers[:MOST_CURVES]
    top = max(year.m3 * 3 / 2, Decimal(2000))
    steps = sorted({step for offer in offers for step in _thresholds(offer, year) if 0 < step < top})
    edges = list(pairwise([Decimal(0), *steps, rounding.whole(top)]))
    drawn = []
    for offer in offers:
        drawn.append((offer, [found for edge in edges if (found := _segment(offer, offer.year or year, *edge))]))
    leader = next(((offer, line) for offer, line in drawn if not offer.expired), None)
    others = [(offer, line) for offer, line in drawn if leader and offer is not leader[0] and not offer.expired]
    evens = [even for other in others if leader for even in _break_evens(*leader, *other)]
    return Curves(drawn, steps, sorted(evens, key=lambda even: even.m3))


def above_first(found: Curves) -> Curves:
    """Each curve less the first one."""
    base = {segment.low: segment for segment in found.curves[0][1]}
    relative = [
        (
            offer,
            [
                s._replace(fixed=s.fixed - base[s.low].fixed, per_m3=s.per_m3 - base[s.low].per_m3)
                for s in segments
                if s.low in base
            ],
        )
        for offer, segments in found.curves
    ]
    first = found.curves[0][0]
    evens = [even._replace(cost=Decimal(0)) for even in found.break_evens if first is even.below or first is even.above]
    return Curves(relative, found.thresholds, evens)


class Choice(NamedTuple):
    group: str
    gross: Decimal


def billing_choices(offer: Offer, year: Year) -> tuple[list[Choice], bool]:
    """The groups of the offer's tier, and whether their costs include distribution."""
    tariff, mine = offer.span.tariff, offer.span.placement.group
    tier = [group.name for group in tariff.groups if group.tier == mine.tier]
    bills = {}
    for name in tier if len(tier) > 1 else ():
        with suppress(Refused):
            bills[name] = year.but(group=name, operator_group=None, group_changes=()).priced().bill
    whole = offer.bill.whole and all(bill.whole for bill in bills.values())
    return [Choice(name, tax.totals(bill.lines if whole else bill.sale).gross) for name, bill in bills.items()], whole


class Threshold(NamedTuple):
    m3: Decimal
    below: str
    above: str


def _placed(year: Year, tariff: Tariff) -> groups.Placement:
    return groups.place(year.request, year.catalog, tariff, None, year.m3, year.factor)


def near_threshold(offer: Offer, year: Year) -> Threshold | None:
    """A threshold within a tenth of the use: the seller's, or else the operator's."""
    gas = offer.span.placement.connection.gas
    operators = {group.up_to for group in year.catalog.law.operator_groups if group.up_to and group.gas == gas}
    for tariff, steps in ((offer.span.tariff, _thresholds(offer, year)), (NO_TARIFF, operators)):
        for step in steps:
            if abs(year.m3 - step) <= step * NEAR:
                try:
                    sides = [_placed(year.using(m3, offer.span.tariff), tariff) for m3 in (step, step + 1)]
                except Refused:
                    continue
                below, above = (side.operator_group if tariff is NO_TARIFF else side.group.name for side in sides)
                if below and above and below != above:
                    return Threshold(step, below, above)
    return None
