"""Every seller's price for one customer: for a year, or for a period that was really metered."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing import annual, groups, pricing, tax
from gasdesk.billing.annual import Annual
from gasdesk.billing.bill import Bill, group_name
from gasdesk.billing.conversion import CalorificValues, Factor, find_factor
from gasdesk.billing.engine import work_out
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line, Totals
from gasdesk.billing.metering import Usage
from gasdesk.billing.network import operator_of
from gasdesk.billing.periods import NO_TARIFF, Span
from gasdesk.billing.rate_periods import vat_periods
from gasdesk.billing.request import Request
from gasdesk.billing.terms import OwnRates
from gasdesk.billing.yearly_cost import MONTHS, Year
from gasdesk.catalog.model import Catalog, Seller, Tariff
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.comparison.request import ComparisonRequest

_ABOUT_THE_CUSTOMER = (
    "gas",
    "prepaid",
    "readings_per_year",
    "self_readings",
    "capacity_kwh_h",
    "excise",
    "distribution",
)


class Offer(NamedTuple):
    seller: Seller
    span: Span
    lines: list[Line]
    totals: Totals
    expired: bool
    second_year: Totals | None = None
    """Only where it differs from the first."""

    @property
    def group(self) -> str:
        return group_name(self.span)

    @property
    def estimated(self) -> bool:
        return any(line.estimated for line in self.lines)

    @property
    def name(self) -> str:
        return self.span.tariff.file.company_name

    def gross_of(self, wanted: Callable[[str], bool]) -> Decimal:
        return tax.totals(line for line in self.lines if wanted(line.kind)).gross

    @property
    def parts(self) -> tuple[Decimal, Decimal, Decimal]:
        """Gross gas, seller's fees and distribution. They add up to the total."""
        gas, network = self.gross_of("fuel".__eq__), self.gross_of(DISTRIBUTION_KINDS.__contains__)
        return gas, self.totals.gross - gas - network, network


class Comparison(NamedTuple):
    offers: list[Offer]
    """Cheapest first."""
    left_out: list[tuple[Seller, Text]]
    present: Seller | None
    m3: Decimal
    kwh: Decimal
    factor: Factor
    annual: Annual | None
    year: Year | None
    usage: Usage | None
    gaps: list[Problem]
    """Why distribution is left out, where it was asked for."""
    own_rates: OwnRates | None = None
    """What the customer really pays the present seller."""

    def year_of(self, offer: Offer, year: Year) -> Year:
        return year.at(self.own_rates) if offer.seller is self.present else year

    @property
    def whole(self) -> bool:
        return any(line.kind in DISTRIBUTION_KINDS for offer in self.offers for line in offer.lines)

    @property
    def best(self) -> Offer | None:
        return next((offer for offer in self.offers if not offer.expired), None)

    @property
    def current(self) -> Offer | None:
        return next((offer for offer in self.offers if offer.seller is self.present), None)

    def saving(self, offer: Offer) -> Decimal | None:
        return self.current.totals.gross - offer.totals.gross if self.current else None

    def per_month(self, offer: Offer) -> Decimal | None:
        return rounding.grosz(offer.totals.gross / MONTHS) if self.year else None

    def per_kwh(self, offer: Offer) -> Decimal | None:
        return rounding.places(offer.totals.gross / self.kwh, 4) if self.kwh else None

    def per_m3(self, offer: Offer) -> Decimal | None:
        return rounding.grosz(offer.totals.gross / self.m3) if self.m3 else None


def compare(request: ComparisonRequest, catalog: Catalog, values: CalorificValues, today: date) -> Comparison:
    """With readings it prices their period; without, a year. `seller` is the customer's present one."""
    if request.readings and request.on:
        raise refusal("readings", Msg("A year on a chosen day takes the yearly use and no readings. Remove one."))
    if request.readings:
        return _period(request, catalog, values)
    return _year(request, catalog, values, request.on or today)


def _present(request: Request, catalog: Catalog) -> Seller | None:
    if request.tariff:
        return catalog.sellers[catalog.seller_tariff(request.tariff).file.company]
    return catalog.seller(request.seller) if request.seller else None


def for_any_seller(request: Request, placement: groups.Placement) -> Request:
    """The customer as any seller would see them: a group is one seller's, but its billing choice carries over."""
    link, group = placement.connection, placement.group
    return request.but(
        seller=None,
        tariff=None,
        group=None,
        group_changes=(),
        own_rates=None,
        dated_rates=tuple(rate for rate in request.dated_rates if rate.component in OPERATOR_UNITS),
        gas=link.gas,
        prepaid=link.prepaid,
        readings_per_year=group.readings if placement.stated and group.readings else request.readings_per_year,
        self_readings=request.self_readings or group.self_readings,
        operator_group=placement.operator_group if link.large else request.operator_group,
    )


def _ranked(catalog: Catalog, offer_of: Callable[[Seller], Offer]) -> tuple[list[Offer], list[tuple[Seller, Text]]]:
    offers: list[Offer] = []
    left_out: list[tuple[Seller, Text]] = []
    for seller in catalog.sellers.values():
        try:
            offers.append(offer_of(seller))
        except Refused as refused:
            left_out.append((seller, refused.problems[0].text))
    return sorted(offers, key=lambda offer: (offer.totals.gross, offer.expired)), left_out


def _lapsed(seller: Seller, day: date, request: ComparisonRequest) -> Tariff:
    """The tariff to stand in for a seller that has none on that day, if the user asks for one."""
    earlier = [tariff for tariff in seller.tariffs if tariff.end <= day]
    if not earlier:
        raise refusal("seller", Msg("Its rates begin on {day}.", day=seller.tariffs[0].start))
    last = max(earlier, key=lambda tariff: tariff.end)
    if not request.include_expired:
        raise refusal("seller", Msg("Its known rates ended on {day}.", day=last.file.last))
    return last


def _carried_on(seller: Seller, day: date, request: ComparisonRequest, present: Seller | None) -> bool:
    """May the seller's last rates stand as estimates? Not if they are over a year old, or an offer that has ended."""
    tariff = seller.nearest(day)
    recent = tariff.start <= day < add_months(tariff.end, MONTHS)
    return request.estimated_rates and (seller is present or (recent and tariff.file.kind != "offer"))


def _year(request: ComparisonRequest, catalog: Catalog, values: CalorificValues, day: date) -> Comparison:
    present = _present(request, catalog)
    tariff = present.nearest(day) if present and request.group else NO_TARIFF
    link = groups.connection(request, catalog, tariff, request.group)
    problems: list[Problem] = []
    factor = None
    try:
        vat_periods(catalog.law, day, day + DAY, "on")
        if request.distribution:
            operator_of(request.distribution, catalog, any_area=request.estimated_rates)
    except Refused as refused:
        problems += refused.problems
    try:
        factor = find_factor(
            request, catalog.law, values, link._replace(large=False), add_months(day, -MONTHS), day, MONTHS
        )
    except Refused as refused:
        problems += refused.problems
    use = annual.declared(request, catalog.law, link.gas, factor and factor.value)
    if request.annual_m3 is None and request.annual_kwh is None and not request.gas_use:
        problems.append(
            Problem("annual_m3", Msg("Give the yearly use, or say what the gas is used for."), missing=True)
        )
    if request.own_rates and present is None:
        problems.append(
            Problem("seller", Msg("Own rates are what you pay now. Say which seller that is."), missing=True)
        )
    if problems or factor is None or use is None:
        raise Refused(*problems)
    placement = groups.place(request, catalog, tariff, request.group, use.m3, factor.value)
    year = Year(for_any_seller(request.but(operator_group=None), placement), catalog, day, use.m3, factor.value)
    network: list[Line] = []
    try:
        network = year.distribution(year.span(NO_TARIFF))
    except Refused as refused:
        problems += refused.problems

    def offer_of(seller: Seller) -> Offer:
        held = seller.timeline.on(day)
        priced = year.at(request.own_rates) if seller is present else year
        expired = held is None and not _carried_on(seller, day, request, present)
        if expired:
            priced = priced._replace(request=priced.request.but(estimated_rates=False))
        span = priced.span(_lapsed(seller, day, request) if expired else seller.nearest(day))
        lines = priced.sale(span) + network
        first = tax.totals(lines, per_line=request.vat_per_line)
        second = first
        if span.tariff.file.promotion or "one_off" in span.tariff.components:
            second = tax.totals(priced.sale(span, second=True) + network, per_line=request.vat_per_line)
        return Offer(seller, span, lines, first, expired, None if second.gross == first.gross else second)

    return Comparison(
        *_ranked(catalog, offer_of), present, use.m3, year.kwh, factor, use, year, None, problems, request.own_rates
    )


def _apart_from_distribution(problems: Iterable[Problem]) -> list[Problem]:
    return [p for p in problems if not (isinstance(p.detail, pricing.Gap) and p.key == "distribution")]


def _period(request: ComparisonRequest, catalog: Catalog, values: CalorificValues) -> Comparison:
    present = _present(request, catalog)
    request = request.but(rebates=(), fees=(), other_lines=(), extra_settlement=False)
    mine = work_out(request, catalog, values)
    if mine.bill is None or _apart_from_distribution(mine.problems):
        raise Refused(*_apart_from_distribution(mine.problems))
    bill, placement = mine.bill, mine.spans[-1].placement
    shared = for_any_seller(request, placement).but(factor=bill.factor.value, operator_group=placement.operator_group)
    if not bill.whole:
        shared = shared.but(distribution=None)

    def offer_of(seller: Seller) -> Offer:
        gap = next(
            (start for start, _, held in seller.timeline.over(bill.usage.start, bill.usage.end) if not held), None
        )
        if gap and _carried_on(seller, gap, request, present):
            gap = None
        if seller is present:
            theirs = bill
        else:
            pinned = gap and _lapsed(seller, gap, request).id
            theirs = work_out(shared.but(seller=seller.id, tariff=pinned), catalog).finished()
        return Offer(seller, theirs.spans[-1], theirs.lines, theirs.totals, gap is not None)

    offers, left_out = _ranked(catalog, offer_of)
    return Comparison(
        offers, left_out, present, bill.usage.m3, bill.kwh, bill.factor, bill.annual, None, bill.usage, mine.problems
    )


def starting_from(bill: Bill, history: Usage | None = None) -> ComparisonRequest:
    """A year's comparison for the customer of that bill. Longer `history` gives a better yearly use."""
    span, request = bill.spans[-1], bill.request
    use = (history and annual.from_readings(history, span.tariff.rules, None)) or bill.annual
    if use is None:
        theirs = next((g for g in bill.law.operator_groups if g.name == span.placement.operator_group), None)
        tier = theirs or span.placement.group
        use = annual.guessed(history or bill.usage, bill.law, tier.up_to)
        use = use._replace(
            m3=min(max(use.m3, tier.above + 1 if tier.above else use.m3), tier.up_to or Decimal("Infinity"))
        )
    shared, seller = for_any_seller(request, span.placement), span.tariff.file.company or None
    return ComparisonRequest.model_construct(**{key: getattr(shared, key) for key in _ABOUT_THE_CUSTOMER}).but(
        seller=seller,
        annual_m3=use.m3,
        estimated_annual=use.estimated,
        own_rates=request.own_rates if seller else None,
        factor=None if bill.factor.method == "estimate" else bill.factor.value,
    )
