"""Days that have no readings, priced by the engine. Comparisons, instalments and forecasts all come here."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Problem, Refused
from gasdesk.billing import pricing, tax
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import AS_IT_IS, Draft, Supposed, work_out
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.network import operator_of
from gasdesk.billing.request import Reading, Request
from gasdesk.catalog.model import ANY_GROUP, Catalog


class Use(NamedTuple):
    start: date
    end: date
    dial: Callable[[date], Decimal]
    """What a meter would show as a day begins."""


class Priced(NamedTuple):
    bill: Bill
    gaps: Sequence[Problem] = ()
    """Why it covers the sale alone, where distribution was asked for."""


def about_the_sale(problems: Iterable[Problem]) -> list[Problem]:
    return [p for p in problems if not (isinstance(p.detail, pricing.Gap) and p.key == "distribution")]


def priced(draft: Draft) -> Priced:
    if draft.bill is None:
        raise Refused(*about_the_sale(draft.problems) or draft.problems)
    return Priced(draft.bill, draft.problems)


def _draft(request: Request, catalog: Catalog, use: Use, supposed: Supposed) -> Draft:
    """The meter is taken as read on each day that a price changes, so that each price gets its own season's gas."""

    def read_on(days: Iterable[date]) -> Draft:
        readings = tuple(Reading.model_construct(date=day, m3=use.dial(day)) for day in sorted(days))
        ahead = request.but(readings=readings, dates_are="readings", dial_digits=None, forecast=True)
        return work_out(ahead, catalog, supposed=supposed)

    draft = read_on([use.start, use.end])
    days = {line.start for line in draft.bill.lines if line.m3 is not None} if draft.bill else set()
    return read_on({*days, use.end}) if len(days) > 1 else draft


def _network_known_once(bill: Bill, catalog: Catalog) -> bool:
    """Has each estimated distribution rate been known, for this group and area, on some day?"""
    operator, area = operator_of(bill.request.distribution, catalog, any_area=True)
    return all(
        operator
        and operator.timeline(line.component, span.placement.operator_group or ANY_GROUP, area).nearest(*span[:2])
        for line in bill.lines
        for span in bill.spans
        if line.kind in DISTRIBUTION_KINDS and line.estimated
    )


def price_ahead(request: Request, catalog: Catalog, use: Use, supposed: Supposed = AS_IT_IS) -> Priced:
    """At each day's own rates, those that run out are carried on as labelled estimates.

    Distribution that was never known is estimated only where the request asks for estimates.
    """
    draft = _draft(request, catalog, use, supposed)
    if not draft.problems or request.estimated_rates or supposed.rates_of:
        return priced(draft)
    bill, gaps = priced(_draft(request.but(estimated_rates=True), catalog, use, supposed))
    if _network_known_once(bill, catalog):
        return Priced(bill, gaps)
    sale = bill.sale
    bill = bill._replace(lines=sale, totals=tax.totals(sale, per_line=request.vat_per_line), whole=False)
    return Priced(bill, [problem for problem in draft.problems if problem.key == "distribution"])


def one_more_m3(lines: Iterable[Line], factor: Decimal) -> Decimal:
    """Gross zł, without the monthly fees. Where a rate changes, each weighs by its kWh."""
    by_volume = [line for line in lines if line.m3 is not None]
    total = Decimal(0)
    for kind in {line.kind for line in by_volume}:
        parts = [line for line in by_volume if line.kind == kind]
        kwh = [line.quantity for line in parts] if any(line.quantity for line in parts) else [Decimal(1)] * len(parts)
        total += sum(n * line.rate * (100 + line.vat_rate) for n, line in zip(kwh, parts, strict=True)) / Decimal(
            sum(kwh)
        )
    return rounding.grosz(total * factor / 10_000)
