"""What a point's bills would come to for a supposed use, under its contracts as they stand on each day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text, money
from gasdesk.billing import estimated_rates
from gasdesk.billing.ahead import Use, price_ahead
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import Line
from gasdesk.billing.notices import SALE_ONLY, contract_notices, factor_notices, rate_notices
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.points.context import PointContext
from gasdesk.points.requests import cuts, goes_by_readings, terms_between


class Projection(NamedTuple):
    bills: list[Bill]
    """More than one where a change of the contract ends a bill."""
    cautions: list[Text]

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
        rates = [rate for line in self.lines for rate in line.rates]
        text = Msg("Estimated {what}: {ground}.")
        grounds = {rate.component: rate.source for rate in rates if rate.evidence == "estimated"}
        return [
            *(text(what=COMPONENT_NAMES[component], ground=ground) for component, ground in grounds.items()),
            *(notice.text for notice in rate_notices(rates) if not notice.grave),
        ]

    @property
    def whole(self) -> bool:
        return all(bill.whole for bill in self.bills)

    def warnings(self) -> Iterator[Text]:
        guessed = [rate for line in self.lines for rate in line.rates if rate.evidence == "estimated"]
        spans = (span for bill in self.bills for span in bill.spans)
        if guessed and (lapsed := next((span.tariff for span in spans if span.tariff.end < span.end), None)):
            yield Msg(
                "The known rates of {seller} end on {day}.", seller=lapsed.file.company_name, day=lapsed.file.last
            )
        yield from (notice.text for notice in rate_notices(guessed) if notice.grave)
        if not self.whole:
            yield SALE_ONLY.text
        yield from self.cautions
        yield from (notice.text for bill in self.bills for notice in contract_notices(bill) if notice.grave)


def project(context: PointContext, use: Use, *, estimate: bool, yearly: Decimal | None = None) -> Projection:
    """A point whose readings give no group yet is placed by the `yearly` use, or else by the supposed one."""
    start, end, dial = use
    if yearly is None:
        yearly = rounding.share(dial(end) - dial(start), YEAR_DAYS, weight(start, end, context.profile))
    days: list[date] = [start, *(day for day, _ in cuts(context, start, end)), end]
    bills, warnings = [], list[Text]()
    if (ended := context.point.details.ended) and context.point.day_opened(ended) < end:
        warnings.append(Msg("The contract ends on {day}. Later days are priced as if it went on.", day=ended))
    for first, stop in pairwise(days):
        request, factor = terms_between(context, first, stop), context.factor(first)
        if goes_by_readings(request):
            request = request.but(annual_m3=yearly, estimated_annual=True)
        request = request.but(factor=factor.value, estimated_rates=estimate)
        bills.append(price_ahead(request, context.catalog, Use(first, stop, dial)).bill)
        warnings += [notice.text for notice in factor_notices(factor)]
    return Projection(bills, warnings)
