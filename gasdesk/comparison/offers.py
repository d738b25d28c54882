"""A comparison as data: each seller's price, and which of them to advise."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Problem
from gasdesk.base.words import Text
from gasdesk.billing import estimated_rates, tax
from gasdesk.billing.annual import Annual
from gasdesk.billing.bill import Bill, group_name
from gasdesk.billing.conversion import Factor
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line, Totals
from gasdesk.billing.metering import Usage
from gasdesk.billing.periods import Span
from gasdesk.catalog.model import Seller
from gasdesk.comparison.request import ComparisonRequest
from gasdesk.comparison.year import MONTHS, Year


class Offer(NamedTuple):
    seller: Seller
    bill: Bill
    gaps: Sequence[Problem]
    """Why distribution is left out, where it was asked for."""
    expired: bool
    year: Year | None = None
    second_year: Totals | None = None
    """Only where it differs from the first."""

    @property
    def span(self) -> Span:
        """As a year begins, or as a metered period ended."""
        return self.bill.spans[0 if self.year else -1]

    @property
    def lines(self) -> list[Line]:
        return self.bill.lines

    @property
    def totals(self) -> Totals:
        return self.bill.totals

    @property
    def later(self) -> Decimal:
        return (self.second_year or self.totals).gross

    @property
    def group(self) -> str:
        return group_name(self.span)

    @property
    def estimated(self) -> bool:
        return any(line.estimated for line in self.lines)

    @property
    def sale_estimated(self) -> bool:
        return any(line.estimated for line in self.bill.sale)

    @property
    def name(self) -> str:
        return self.span.tariff.file.company_name

    def margin(self, lines: Sequence[Line]) -> Decimal:
        usage = self.bill.usage
        return estimated_rates.margin(
            lines, None if self.year and self.year.one_days_rates else (usage.start, usage.end)
        )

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
    request: ComparisonRequest
    present: Seller | None
    serving: Sequence[Seller]
    """Those that the user says serve their address."""
    m3: Decimal
    kwh: Decimal
    factor: Factor
    annual: Annual | None
    start: date
    """The day of switching: a year's first, or today for a period that has passed."""
    year: Year | None = None
    usage: Usage | None = None

    @property
    def whole(self) -> bool:
        return any(offer.bill.whole for offer in self.offers)

    @property
    def current(self) -> Offer | None:
        return next((offer for offer in self.offers if offer.seller is self.present), None)

    @property
    def exit_fee(self) -> Decimal:
        """What leaving costs on the day of switching."""
        until = self.request.contract_until
        return rounding.ZERO if until and self.start >= until else rounding.grosz(self.request.exit_fee or Decimal(0))

    def cost(self, offer: Offer) -> Decimal:
        return offer.totals.gross + (0 if offer.seller is self.present else self.exit_fee)

    def within_reach(self, offer: Offer) -> bool:
        seller = offer.seller
        return not offer.expired and (not seller.local or seller is self.present or seller in self.serving)

    def _cheapest(self, offers: list[Offer]) -> Offer | None:
        return min(offers, key=lambda offer: (self.cost(offer), offer.seller is not self.present), default=None)

    @property
    def best(self) -> Offer | None:
        """Wherever it sells."""
        return self._cheapest([offer for offer in self.offers if not offer.expired])

    @property
    def advised(self) -> Offer | None:
        return self._cheapest([offer for offer in self.offers if self.within_reach(offer)])

    @property
    def rivals(self) -> list[Offer]:
        """Those within reach, but for the present seller or, with none, the advised one."""
        mine = self.current or self.advised
        return [offer for offer in self.offers if self.within_reach(offer) and offer is not mine]

    def saving(self, offer: Offer) -> Decimal | None:
        """After the exit fee."""
        return self.current.totals.gross - self.cost(offer) if self.current else None

    def per_month(self, offer: Offer) -> Decimal | None:
        return rounding.grosz(offer.totals.gross / MONTHS) if self.year else None

    def per_kwh(self, offer: Offer) -> Decimal | None:
        return rounding.places(offer.totals.gross / self.kwh, 4) if self.kwh else None

    def per_m3(self, offer: Offer) -> Decimal | None:
        return rounding.grosz(offer.totals.gross / self.m3) if self.m3 else None
