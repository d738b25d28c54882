"""What a year costs at the rates of one day: the yearly kWh and 12 months."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months, gas_hours
from gasdesk.base.problems import NEEDED, Refused, refusal
from gasdesk.billing import groups, pricing
from gasdesk.billing.charges import ONE, priced
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.lines import Line
from gasdesk.billing.periods import Span
from gasdesk.billing.rate_periods import RatePeriod, vat_periods
from gasdesk.billing.request import Request
from gasdesk.billing.terms import OwnRates
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.rates import Rate

MONTHS = 12


class Year(NamedTuple):
    request: Request
    catalog: Catalog
    day: date
    m3: Decimal
    factor: Decimal

    @property
    def kwh(self) -> Decimal:
        typed = self.request.annual_kwh if self.request.annual_m3 is None else None
        return to_kwh(self.m3, self.factor) if typed is None else typed

    def using(self, m3: Decimal) -> "Year":
        return self._replace(request=self.request.but(annual_m3=m3, annual_kwh=None), m3=m3)

    def at(self, own_rates: OwnRates | None) -> "Year":
        return self._replace(request=self.request.but(own_rates=own_rates))

    def span(self, tariff: Tariff, group: str | None = None) -> Span:
        placement = groups.place(self.request, self.catalog, tariff, group, self.m3, self.factor)
        return Span(self.day, self.day + DAY, tariff, placement)

    def _line(self, kind: str, rate: Rate, quantity: Decimal) -> Line:
        vat = vat_periods(self.catalog.law, self.day, self.day + DAY)[0][2]
        return priced(RatePeriod(kind, self.day, add_months(self.day, MONTHS), (rate,), vat), quantity)

    def sale(self, span: Span, *, second: bool = False) -> list[Line]:
        """The first year of a contract, or the second. A promotion's share of the kWh goes by months."""
        promotion = span.tariff.file.promotion
        promoted = min(max(promotion.months - MONTHS * second, 0), MONTHS) if promotion else 0
        wanted = [("fuel", "heating_price" if self.request.excise else "price")]
        if not span.placement.connection.prepaid:
            wanted += [("subscription", "subscription"), ("trade_fee", "trade_fee")]
        # Without estimates, a tariff that has lapsed stands in as if it were pinned.
        request = self.request if self.request.estimated_rates else self.request.but(tariff=span.tariff.id)
        lines = []
        for kind, component in wanted:
            own = pricing.own_rate(self.request, component)
            rate = own or pricing.regular_pieces(request, self.catalog, span, component)[0][2]
            if rate is None:
                if kind == "trade_fee":
                    continue
                raise Refused(pricing.seller_gap(span, component, span.start, span.end))
            total = self.kwh if kind == "fuel" else Decimal(MONTHS)
            early = own or pricing.promoted(span, component, rate)
            part = rounding.share(total, promoted, MONTHS) if early and early.value != rate.value else Decimal(0)
            if early and part:
                lines.append(self._line(kind, early, part))
            if not part or part < total:
                lines.append(self._line(kind, rate, total - part))
        if not second and (once := pricing.tariff_pieces(span, "one_off")[0][2]):
            lines.append(self._line("one_off", once, ONE))
        return lines

    def distribution(self, span: Span) -> list[Line]:
        given, link = self.request.distribution, span.placement.connection
        if given is None:
            return []
        wanted = [("distribution_variable", "variable", self.kwh)]
        if link.large and not link.prepaid:
            if not self.request.capacity_kwh_h:
                raise refusal("capacity_kwh_h", NEEDED, missing=True)
            hours = gas_hours(self.day, add_months(self.day, MONTHS))
            wanted.append(("distribution_fixed", "capacity_rate", self.request.capacity_kwh_h * hours))
        elif not link.prepaid:
            wanted.append(("distribution_fixed", "fixed", Decimal(MONTHS)))
        lines, gaps = [], []
        for kind, component, quantity in wanted:
            if rate := pricing.operator_pieces(self.request, self.catalog, [span], component)[0][2]:
                lines.append(self._line(kind, rate, quantity))
            else:
                gaps.append(pricing.operator_gap(self.request, self.catalog, span, component, span.start, span.end))
        if gaps:
            raise Refused(*gaps)
        return lines

    def known_distribution(self, span: Span) -> list[Line]:
        """No lines where a rate is not known."""
        try:
            return self.distribution(span)
        except Refused:
            return []
