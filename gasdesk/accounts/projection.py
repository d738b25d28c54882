"""What a point's bills would come to for a supposed use, under its contracts as they stand on each day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.accounts.period_bill import cuts, goes_by_readings, terms_between
from gasdesk.accounts.point_context import PointContext
from gasdesk.base import rounding
from gasdesk.base.words import Joined, Msg, Text, money
from gasdesk.billing import estimated_rates
from gasdesk.billing.ahead import Use, price_ahead
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import Line
from gasdesk.billing.notices import SALE_ONLY, contract_notices, factor_notices, rate_notices
from gasdesk.billing.seasons import YEAR_DAYS, weight


class Projection(NamedTuple):
    bills: list[Bill]
    """More than one where a change of the contract ends a bill."""
    factor_warnings: list[Text]

    @property
    def lines(self) -> list[Line]:
        return [line for bill in self.bills for line in bill.lines]

    @property
    def gross(self) -> Decimal:
        return sum((bill.totals.gross for bill in self.bills), rounding.ZERO)

    @property
    def m3(self) -> Decimal:
        return sum((bill.usage.m3 for bill in self.bills), Decimal(0))

    @property
    def kwh(self) -> Decimal:
        return sum((bill.kwh for bill in self.bills), Decimal(0))

    @property
    def margin(self) -> Decimal:
        each = (estimated_rates.margin(bill.lines, (bill.usage.start, bill.usage.end)) for bill in self.bills)
        return sum(each, rounding.ZERO)

    @property
    def amount(self) -> Text:
        return Msg("about {amount:zl}", amount=self.gross) if self.margin else money(self.gross)

    @property
    def remarks(self) -> list[Text]:
        """On where the rates come from."""
        return [n.text for n in rate_notices([rate for line in self.lines for rate in line.rates]) if not n.grave]

    def warnings(self) -> Iterator[Text]:
        guessed = [rate for line in self.lines for rate in line.rates if rate.evidence == "estimated"]
        if guessed:
            grounds = Joined(*{str(rate.source): rate.source for rate in guessed[::-1]}.values(), by="; ")
            yield Joined(
                *(notice.text for notice in rate_notices(guessed) if notice.grave),
                Msg("Taken: {grounds}.", grounds=grounds),
            )
        if not all(bill.whole and bill.request.distribution for bill in self.bills):
            yield SALE_ONLY.text
        yield from self.factor_warnings
        yield from (notice.text for bill in self.bills for notice in contract_notices(bill) if notice.grave)


def project(context: PointContext, use: Use, *, estimate: bool, yearly: Decimal | None = None) -> Projection:
    """A point whose readings give no group yet is placed by the `yearly` use, or else by the supposed one."""
    start, end, dial = use
    if yearly is None:
        yearly = rounding.share(dial(end) - dial(start), YEAR_DAYS, weight(start, end, context.profile))
    days: list[date] = [start, *(day for day, _ in cuts(context, start, end)), end]
    bills, warnings = [], []
    for first, stop in pairwise(days):
        request, factor = terms_between(context, first, stop), context.factor(first)
        if goes_by_readings(request):
            request = request.but(annual_m3=yearly, estimated_annual=True)
        request = request.but(factor=factor.value, estimated_rates=estimate)
        bills.append(price_ahead(request, context.catalog, Use(first, stop, dial)).bill)
        warnings += [notice.text for notice in factor_notices(factor)]
    return Projection(bills, warnings)
