"""A bill in the tariff's own order: measure, classify, convert, price, tax. Clause numbers are PGNiG's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Problems, Refused
from gasdesk.base.words import Msg
from gasdesk.billing import periods, rebates, tax
from gasdesk.billing.annual import Annual, guessed, yearly_volume
from gasdesk.billing.bill import Bill, Credit
from gasdesk.billing.charges import price
from gasdesk.billing.classification import needs_volume, qualify
from gasdesk.billing.conversion import CalorificValues, Factor, conversion_factor, no_values
from gasdesk.billing.energy import convert
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.network import operator_of
from gasdesk.billing.periods import Span
from gasdesk.billing.rate_periods import rates_in_force
from gasdesk.billing.request import Request
from gasdesk.catalog.model import Catalog

_NO_ROLLOVER = Msg(
    "A reading is below the one before. Had the dial passed zero, that would be {m3} m³, more than {capacity} kWh/h "
    "can deliver. Check the readings."
)


class Supposed(NamedTuple):
    """What a bill for days to come may take as given."""

    rates_of: date | None = None
    """That day's tariff, rates and VAT hold throughout. A promotion still runs out."""
    kwh: Decimal | None = None


AS_IT_IS = Supposed()


@dataclass(slots=True)
class Draft:
    """All that can be said so far. With unknown distribution rates it has both problems and a bill of the sale."""

    request: Request
    catalog: Catalog
    problems: Problems
    usage: Usage | None = None
    factor: Factor | None = None
    annual: Annual | None = None
    spans: Sequence[Span] = ()
    bill: Bill | None = None

    def finished(self) -> Bill:
        if self.problems or self.bill is None:
            raise Refused(*self.problems)
        return self.bill


def work_out(
    request: Request, catalog: Catalog, values: CalorificValues = no_values, supposed: Supposed = AS_IT_IS
) -> Draft:
    """As far as the request allows. A step that is refused notes why, and the steps that do not need it go on."""
    problems = Problems()
    draft = Draft(request, catalog, problems)
    seller = usage = rates = None
    with problems:
        seller = periods.chosen(request, catalog)

    # Measure (4.2): the m³ between the readings, and the conversion factor, which is the kWh in each.
    with problems:
        draft.usage = usage = measure(request.readings, request.dial_digits, request.dates_are)
    with problems:
        operator_of(request.distribution, catalog, any_area=request.estimated_rates)
    with problems:
        tariff = periods.tariff_near(seller, usage.end - DAY) if seller and usage else None
        draft.factor = conversion_factor(request, catalog, values, tariff, usage)
    if seller is None or usage is None:
        return draft

    # Classify (3.3): the yearly volume gives the tariff group, and the group gives the rates of each day.
    factor = draft.factor and draft.factor.value
    with problems:
        beyond = request.estimated_rates or bool(request.dated_rates)
        tariffs = periods.covers(seller, usage.start, usage.end, beyond=beyond, as_on=supposed.rates_of)
        draft.annual = yearly_volume(request, catalog.law, usage, tariffs[-1][2].rules, factor)
        if draft.annual is None and request.estimated_rates and needs_volume(request, catalog, tariffs, factor):
            draft.annual = guessed(usage, catalog.law)
        draft.spans = qualify(request, catalog, tariffs, draft.annual, factor)
        rates = rates_in_force(request, catalog, draft.spans, problems, supposed.rates_of)
    credits: list[Credit] = []
    if request.rebates and draft.spans:
        with problems:
            credits = rebates.credits(request, seller, draft.spans[-1].tariff)
    if rates is None or draft.factor is None:
        return draft

    # Convert (4.6, 5.3): m³ × factor = kWh, divided where a rate changes.
    consumption = convert(request, usage, draft.factor.value, rates.periods)
    if supposed.kwh is not None:
        consumption = consumption._replace(kwh=supposed.kwh)

    # Price (5.3, 5.5): each charge is its quantity × its rate.
    lines = price(rates.periods, consumption, request.capacity_kwh_h)

    # Tax (1.3): VAT on the net amounts.
    totals = tax.totals(lines, per_line=request.vat_per_line)

    basis = request, catalog.law, usage, draft.annual, draft.spans, draft.factor
    bill = Bill(*basis, consumption, lines, totals, credits, rates.whole)
    if request.dial_digits and any(meter.rollovers for meter in usage.meters) and bill.impossible:
        problems.append(Problem("readings", _NO_ROLLOVER(m3=usage.m3, capacity=bill.capacity)))
    else:
        draft.bill = bill
    return draft


def calculate(request: Request, catalog: Catalog, values: CalorificValues = no_values) -> Bill:
    return work_out(request, catalog, values).finished()
