"""One customer's years at one seller, each priced as a bill."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import add_months
from gasdesk.billing import groups, tax
from gasdesk.billing.ahead import Priced, Use, price_ahead
from gasdesk.billing.bill import Bill
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.engine import Supposed
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import Profile, weight
from gasdesk.catalog.model import Catalog, Tariff

MONTHS = 12


class Year(NamedTuple):
    request: Request
    catalog: Catalog
    start: date
    m3: Decimal
    factor: Decimal
    profile: Profile
    one_days_rates: bool
    """Those of `start` hold throughout. Otherwise each day has its own."""
    own_use: Use | None = None
    """A stored point's expected use in this very year. Other years and other volumes go by the profile."""

    @property
    def end(self) -> date:
        return add_months(self.start, MONTHS)

    @property
    def kwh(self) -> Decimal:
        typed = self.request.annual_kwh if self.request.annual_m3 is None else None
        return to_kwh(self.m3, self.factor) if typed is None else typed

    def but(self, **keys: object) -> "Year":
        return self._replace(request=self.request.but(**keys))

    def using(self, m3: Decimal, tariff: Tariff) -> "Year":
        """With another yearly use, and the group that goes with it."""
        request = self.request
        link = groups.connection(request, self.catalog, tariff, request.group)
        if not (link.large or link.prepaid):
            request = groups.unstated(request, self.catalog, tariff).but(group_changes=())
        return self._replace(request=request.but(annual_m3=m3, annual_kwh=None), m3=m3, own_use=None)

    def use_until(self, stop: date, year: int = 0) -> Use:
        """Return the use from the start of the first or a later year to that day."""
        if self.own_use and not year:
            return self.own_use._replace(end=stop)
        start, end = add_months(self.start, MONTHS * year), add_months(self.start, MONTHS * (year + 1))
        whole = weight(start, end, self.profile)
        return Use(start, stop, lambda day: rounding.share(self.m3, weight(start, day, self.profile), whole))

    def priced_until(self, stop: date) -> Bill:
        """Price the year's days before that one, without any opening fee or bonus."""
        supposed = Supposed(self.start if self.one_days_rates else None)
        return price_ahead(self.request.but(factor=self.factor), self.catalog, self.use_until(stop), supposed).bill

    def priced(self, year: int = 0, months: int = MONTHS) -> Priced:
        """The first months of the first or a later year. A new contract's opening fee or bonus is in the first."""
        start = add_months(self.start, MONTHS * year)
        use = self.use_until(add_months(self.start, MONTHS * year + months), year)
        supposed = Supposed(self.start if self.one_days_rates else None, self.kwh if months == MONTHS else None)
        request = self.request.but(factor=self.factor)
        found = price_ahead(request, self.catalog, use, supposed)
        is_new = not year and (request.contract_from or date.min) >= start
        if not (is_new and "one_off" in found.bill.spans[0].tariff.components):
            return found
        # A first bill that opens within a month pays for 13 months, so only its one-off line is taken.
        first = price_ahead(request.but(contract_start=True), self.catalog, use, supposed).bill
        lines = [*found.bill.lines, *(line for line in first.lines if line.kind == "one_off")]
        totals = tax.totals(lines, per_line=request.vat_per_line)
        return found._replace(bill=found.bill._replace(lines=lines, totals=totals))
