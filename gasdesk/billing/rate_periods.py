"""The rates in force: for each charge, the stretches of days with one rate and one VAT."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Problems, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing import pricing
from gasdesk.billing.periods import Span, charged_days, charged_months
from gasdesk.billing.pricing import Piece
from gasdesk.billing.request import Request
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate


class RatePeriod(NamedTuple):
    """Consecutive days with one rate and one VAT: a line, before it has a quantity."""

    kind: str
    start: date
    end: date
    rates: tuple[Rate, ...]
    vat: Decimal
    name: str = ""
    given_back: bool = False


def vat_periods(law: Law, start: date, end: date, field: str = "readings") -> list[tuple[date, date, Decimal]]:
    parts = law.vat_timeline.over(start, end)
    known = [(first, stop, vat.percent) for first, stop, vat in parts if vat]
    if len(known) < len(parts):
        raise refusal(field, Msg("VAT is known from {day} on. Check the dates.", day=law.vat[0].start))
    return known


class _Lookup:
    """The rate periods of one bill. A rate that is not known goes to `gaps`, and the rest is still worked out."""

    def __init__(self, request: Request, catalog: Catalog, spans: Sequence[Span], rates_of: date | None) -> None:
        self.request, self.catalog, self.spans, self.rates_of = request, catalog, spans, rates_of
        self.start, self.end = spans[0].start, spans[-1].end
        if rates_of:
            self.vat = [(self.start, self.end, vat_periods(catalog.law, rates_of, rates_of + DAY)[0][2])]
        else:
            self.vat = vat_periods(catalog.law, self.start, self.end)
        self.monthly = [span for span in spans if not span.placement.connection.prepaid]
        self.gaps: list[Problem] = []

    def _periods(
        self,
        kind: str,
        pieces: list[Piece],
        gap: Callable[[Span, date, date], Problem],
        charged: tuple[date, date] | None = None,
    ) -> list[RatePeriod]:
        """With `charged`, days outside the period take the rates of the nearest day inside it."""
        periods: list[RatePeriod] = []
        for first, stop, rate in pieces:
            for vat_first, vat_stop, vat in self.vat:
                start, end = max(first, vat_first), min(stop, vat_stop)
                if charged and start < end:
                    start = charged[0] if start == self.start else max(start, charged[0])
                    end = charged[1] if end == self.end else end
                if start >= end:
                    continue
                if rate is None:
                    self.gaps.append(gap(next(span for span in self.spans if first < span.end), start, end))
                elif (
                    periods
                    and (last := periods[-1]).end == start
                    and last.vat == vat
                    and last.rates[0].value == rate.value
                ):
                    periods[-1] = RatePeriod(kind, last.start, end, (*last.rates, rate), vat)
                else:
                    periods.append(RatePeriod(kind, start, end, (rate,), vat))
        return periods

    def _sellers(
        self, kind: str, component: str, spans: Sequence[Span], charged: tuple[date, date] | None = None
    ) -> list[RatePeriod]:
        pieces = pricing.seller_pieces(self.request, self.catalog, spans, component, self.rates_of)
        if kind == "trade_fee":
            pieces = [piece for piece in pieces if piece[2]]
        return self._periods(kind, pieces, lambda span, *days: pricing.seller_gap(span, component, *days), charged)

    def sale(self) -> list[RatePeriod]:
        request = self.request
        months = charged_months(request, self.start, self.end)
        periods = self._sellers("fuel", "heating_price" if request.excise else "price", self.spans)
        periods += self._sellers("subscription", "subscription", self.monthly, months)
        if traded := [span for span in self.monthly if request.dated_rates or "trade_fee" in span.tariff.components]:
            periods += self._sellers("trade_fee", "trade_fee", traded, months)
        return periods

    def _operators(
        self, kind: str, component: str, spans: Sequence[Span], charged: tuple[date, date] | None = None
    ) -> list[RatePeriod]:
        request, catalog, pieces = self.request, self.catalog, []
        for span in spans:
            known = pricing.operator_pieces(request, catalog, [pricing.as_on(span, self.rates_of)], component)
            pieces += pricing.held(known, span, self.rates_of)
        return self._periods(
            kind, pieces, lambda span, *days: pricing.operator_gap(request, catalog, span, component, *days), charged
        )

    def distribution(self) -> list[RatePeriod]:
        of = self._operators
        found = of("distribution_variable", "variable", self.spans)
        if small := [span for span in self.monthly if not span.placement.connection.large]:
            first, stop = charged_days(self.request, self.start, self.end)
            if stop < first and self.request.month_paid:
                found += [p._replace(given_back=True) for p in of("distribution_fixed", "fixed", small, (stop, first))]
            else:
                found += of("distribution_fixed", "fixed", small, (first, stop))
        if large := [span for span in self.monthly if span.placement.connection.large]:
            if (self.request.capacity_kwh_h or 0) <= self.catalog.law.small_capacity:
                text = Msg("Above {most} kWh/h, distribution is charged by the contracted capacity. Give it.")
                raise Refused(Problem("capacity_kwh_h", text(most=self.catalog.law.small_capacity), missing=True))
            found += of("distribution_fixed", "capacity_rate", large)
        return found

    def one_off_fees(self) -> list[RatePeriod]:
        """What is charged once: an offer's opening fee, an extra settlement, the operator's fees and any other."""
        request, periods = self.request, []
        if request.contract_start and (rate := pricing.tariff_pieces(self.spans[0], "one_off")[0][2]):
            periods.append(RatePeriod("one_off", self.start, self.start + DAY, (rate,), self.vat[0][2]))
        closing = []
        if request.extra_settlement and (rate := pricing.tariff_pieces(self.spans[-1], "extra_settlement")[-1][2]):
            closing.append(rate)
        closing += [Rate(fee.kind, fee.net) for fee in request.fees]
        if not closing and not request.other_lines:
            return periods
        last_day, vat = (self.end - DAY, self.end), self.vat[-1][2]
        periods += [RatePeriod(rate.component, *last_day, (rate,), vat) for rate in closing]
        for other in request.other_lines:
            its_vat = vat if other.vat_rate is None else other.vat_rate
            periods.append(RatePeriod("other", *last_day, (Rate("other", other.net),), its_vat, other.name))
        return periods


class RatesInForce(NamedTuple):
    periods: list[RatePeriod]
    whole: bool
    """False when they cover the sale alone."""


def rates_in_force(
    request: Request, catalog: Catalog, spans: Sequence[Span], problems: Problems, rates_of: date | None = None
) -> RatesInForce | None:
    """None where a rate of the sale is not known. Every unknown rate is noted in `problems`."""
    if request.dated_rates:
        pricing.check_dated_rates(request)
    lookup = _Lookup(request, catalog, spans, rates_of)
    sale = network = None
    with problems:
        sale = lookup.sale()
    sale_known = not lookup.gaps
    if request.distribution:
        with problems:
            network = lookup.distribution()
    problems.note(lookup.gaps)
    if sale is None or not sale_known:
        return None
    if network is None or lookup.gaps:
        return RatesInForce(sale + lookup.one_off_fees(), whole=False)
    return RatesInForce(sale + network + lookup.one_off_fees(), whole=True)
