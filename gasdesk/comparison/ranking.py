"""Every seller's price for one customer: for a year, or for a period that was really metered."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import Problem, Problems, Refused, refusal
from gasdesk.base.words import Msg, Text
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.ahead import Use, about_the_sale, priced
from gasdesk.billing.classification import qualify
from gasdesk.billing.conversion import CalorificValues, Factor, find_factor
from gasdesk.billing.engine import work_out
from gasdesk.billing.network import operator_of
from gasdesk.billing.periods import NO_TARIFF, Span
from gasdesk.billing.rate_periods import vat_periods
from gasdesk.billing.request import GroupChange, Request
from gasdesk.billing.seasons import Profile, profile_named
from gasdesk.catalog.model import Catalog, Seller, Tariff
from gasdesk.catalog.schema import OPERATOR_UNITS
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.request import ComparisonRequest
from gasdesk.comparison.year import MONTHS, Year

_NO_EXTRAS = {"rebates": (), "fees": (), "other_lines": (), "extra_settlement": False}
SOON = 62 * DAY
"""A tariff that begins within this time joins a year ahead, since a change of seller takes about as long."""


def compare(
    request: ComparisonRequest, catalog: Catalog, values: CalorificValues, today: date, own_use: Use | None = None
) -> Comparison:
    """With readings it prices their period; without, a year. `seller` is the customer's present one.

    `own_use` spreads the yearly use over the year from today, where a point's readings tell how.
    """
    if request.readings and request.on:
        raise refusal("readings", Msg("A year on a chosen day takes the yearly use and no readings. Remove one."))
    if request.exit_fee and not (request.seller or request.tariff):
        raise refusal(
            "seller", Msg("The exit fee is that of your present contract. Say which seller that is."), missing=True
        )
    if request.contract_from and request.contract_until and request.contract_until < request.contract_from:
        raise refusal("contract_until", Msg("The contract cannot end before it began. Check both dates."))
    request = request.but(**_NO_EXTRAS)
    if request.readings:
        return _period(request, catalog, values, today)
    return _year(request, catalog, values, request.on or today, own_use)


def _present(request: Request, catalog: Catalog) -> Seller | None:
    if request.tariff:
        periods.chosen(request, catalog)
        return catalog.sellers[catalog.seller_tariff(request.tariff).file.company]
    return catalog.seller(request.seller) if request.seller else None


def _serving(request: ComparisonRequest, catalog: Catalog) -> list[Seller]:
    try:
        return [catalog.seller(name) for name in request.served_by]
    except Refused as refused:
        raise refusal("served_by", refused.problems[0].text) from None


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


def _for_a_rival(request: Request, spans: Sequence[Span]) -> Request:
    """A new contract from the first day. The operator's groups stay as they are on each day, whoever sells."""
    start, moves = spans[0].start, [(span.start, span.placement.operator_group) for span in spans]
    return for_any_seller(request, spans[-1].placement).but(
        contract_from=periods.contracts_first_day(request, start) if request.contract_start else start,
        operator_group=moves[0][1],
        group_changes=tuple(
            GroupChange(start=day, group="", operator_group=new)
            for (_, old), (day, new) in pairwise(moves)
            if new != old
        ),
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
    later = [tariff.start for tariff in seller.tariffs if tariff.start > day]
    if later and not (earlier and request.include_expired):
        raise refusal("seller", Msg("Its rates begin on {day}.", day=later[0]))
    last = max(earlier, key=lambda tariff: tariff.end)
    if not request.include_expired:
        raise refusal("seller", Msg("Its known rates ended on {day}.", day=last.file.last))
    return last


def _carried_on(seller: Seller, day: date, request: ComparisonRequest, present: Seller | None) -> bool:
    """May the seller's last rates stand as estimates? Not if they are over a year old, or an offer that has ended."""
    tariff = seller.nearest(day)
    recent = tariff.start <= day < add_months(tariff.end, MONTHS)
    return request.estimated_rates and (seller is present or (recent and tariff.file.kind != "offer"))


def _stand_in(seller: Seller, year: Year, request: ComparisonRequest, present: Seller | None) -> Tariff | None:
    """The expired tariff that the seller's year is priced at, if it has no other."""
    day = year.start
    if seller is present and request.tariff:
        pinned = year.catalog.tariff(request.tariff)
        return pinned if pinned.end <= day else None
    soon = not year.one_days_rates and seller.timeline.on(day + SOON)
    if seller.timeline.on(day) or soon or _carried_on(seller, day, request, present):
        return None
    return _lapsed(seller, day, request)


def _year_offer(seller: Seller, year: Year, expired: bool) -> Offer:
    bill, gaps = year.priced()
    tariff, second = bill.spans[0].tariff, None
    if tariff.file.promotion or "one_off" in tariff.components or not year.one_days_rates or year.request.group_changes:
        with suppress(Refused):
            second = year.priced(1).bill.totals
    return Offer(seller, bill, gaps, expired, year, second if second and second.gross != bill.totals.gross else None)


class _Basis(NamedTuple):
    """What a year is priced on, at every seller alike."""

    use: annual.Annual
    factor: Factor


def _tariff_of_stated_group(request: Request, catalog: Catalog, day: date, present: Seller | None) -> Tariff:
    """A group's name means something only in the present seller's tariff."""
    if present and (request.group or request.group_changes):
        return periods.tariff_near(periods.chosen(request, catalog), day)
    return NO_TARIFF


def _missing_answers(request: Request, present: Seller | None) -> Iterator[Problem]:
    if request.annual_m3 is None and request.annual_kwh is None and not request.gas_use:
        yield Problem("annual_m3", Msg("Give the yearly use, or say what the gas is used for."), missing=True)
    if request.own_rates and present is None:
        yield Problem("seller", Msg("Own rates are what you pay now. Say which seller that is."), missing=True)


def _basis(
    request: Request, catalog: Catalog, values: CalorificValues, day: date, tariff: Tariff, present: Seller | None
) -> _Basis:
    """Find the yearly use and the factor of the past year, or refuse with all that is wrong in the request."""
    connection = groups.connection(request, catalog, tariff, request.group)
    problems = Problems()
    factor = None
    with problems:  # These two are called only for what they refuse.
        vat_periods(catalog.law, day, day + DAY, "on")
        operator_of(request.distribution, catalog, any_area=request.estimated_rates)
    with problems:
        year_ago = add_months(day, -MONTHS)
        factor = find_factor(request, catalog.law, values, connection._replace(large=False), year_ago, day, MONTHS)
    use = annual.declared(request, catalog.law, connection.gas, factor and factor.value)
    for problem in _missing_answers(request, present):
        problems.append(problem)
    if problems or factor is None or use is None:
        raise Refused(*problems)
    return _Basis(use, factor)


def _seasonal_profile(request: Request, catalog: Catalog, use: annual.Annual) -> Profile:
    """The typical use of a heated home follows the heating season, unless the user names another profile."""
    is_heated = use.method == "typical" and request.gas_use == "heating"
    return profile_named(request.seasonal_profile or ("heating" if is_heated else None), catalog.law)


def _for_an_ordinary_year(request: ComparisonRequest, day: date) -> ComparisonRequest:
    """Drop what marks a contract's first or last bill. A contract that is just starting counts from that day."""
    ordinary = request.but(contract_start=False, contract_end=False, month_paid=False, fixed_fee_paid=False)
    if request.contract_start and not request.contract_from:
        return ordinary.but(contract_from=day)
    return ordinary


def _takes_one_days_rates(request: ComparisonRequest, catalog: Catalog, start: date, end: date) -> bool:
    """The first day's rates price the whole year if the user chose that day, or if no rate is known to change."""
    if request.on is not None:
        return True
    own_rates_change = request.dated_rates or (request.own_rates and request.own_rates.until)
    return not own_rates_change and not catalog.changes_between(start, end)


def _year(
    request: ComparisonRequest, catalog: Catalog, values: CalorificValues, day: date, own_use: Use | None
) -> Comparison:
    """Price the year from that day: on the customer's contract at the present seller, and on a new one elsewhere."""
    present = _present(request, catalog)
    end = add_months(day, MONTHS)
    tariff = _tariff_of_stated_group(request, catalog, day, present)
    use, factor = _basis(request, catalog, values, day, tariff, present)
    profile = _seasonal_profile(request, catalog, use)
    contract_request = _for_an_ordinary_year(request, day)
    one_days_rates = _takes_one_days_rates(request, catalog, day, end)
    year = Year(contract_request, catalog, day, use.m3, factor.value, profile, one_days_rates, own_use)
    spans = qualify(contract_request, catalog, [(day, end, tariff)], use, factor.value)
    year_at_a_rival = year._replace(request=_for_a_rival(contract_request, spans))

    def offer_of(seller: Seller) -> Offer:
        sellers_year = year if seller is present else year_at_a_rival.but(seller=seller.id)
        if expired_tariff := _stand_in(seller, year, request, present):
            return _year_offer(seller, sellers_year.but(tariff=expired_tariff.id), expired=True)
        return _year_offer(seller, sellers_year, expired=False)

    serving = _serving(request, catalog)
    offers, left_out = _ranked(catalog, offer_of)
    return Comparison(offers, left_out, request, present, serving, use.m3, year.kwh, factor, use, day, year)


def _period(request: ComparisonRequest, catalog: Catalog, values: CalorificValues, today: date) -> Comparison:
    present, mine = _present(request, catalog), work_out(request, catalog, values)
    if mine.bill is None or about_the_sale(mine.problems):
        raise Refused(*about_the_sale(mine.problems))
    bill, usage = mine.bill, mine.bill.usage
    moved = _for_a_rival(request, bill.spans).but(factor=bill.factor.value)

    def offer_of(seller: Seller) -> Offer:
        gap = next((start for start, _, held in seller.timeline.over(usage.start, usage.end) if not held), None)
        if gap and _carried_on(seller, gap, request, present):
            gap = None
        theirs = mine
        if seller is not present:
            theirs = work_out(moved.but(seller=seller.id, tariff=gap and _lapsed(seller, gap, request).id), catalog)
        return Offer(seller, *priced(theirs), gap is not None)

    serving = _serving(request, catalog)
    offers, left_out = _ranked(catalog, offer_of)
    return Comparison(
        offers,
        left_out,
        request,
        present,
        serving,
        usage.m3,
        bill.kwh,
        bill.factor,
        bill.annual,
        today,
        usage=usage,
    )
