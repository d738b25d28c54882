"""What a point's bills would come to for a supposed use, under its contracts as they stand on each day."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.words import Msg, Text
from gasdesk.billing import estimated_rates
from gasdesk.billing.ahead import Use, price_ahead
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import Line
from gasdesk.billing.notices import SALE_ONLY, contract_notices, factor_notices, rate_notices
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.seasons import YEAR_DAYS, weight
from gasdesk.catalog.model import Tariff
from gasdesk.catalog.rates import Rate
from gasdesk.points.context import PointContext
from gasdesk.points.requests import cuts, goes_by_readings, terms_between


class Projection(NamedTuple):
    """The bills for a supposed use, taken together."""

    bills: list[Bill]
    """There is more than one where a change of the contract ends a bill."""
    cautions: list[Text]
    """The warnings that the bills cannot give: of the contract's end, and of the conversion factor."""

    @property
    def lines(self) -> list[Line]:
        """The lines of all the bills, in order."""
        return [line for bill in self.bills for line in bill.lines]

    @property
    def gross(self) -> Decimal:
        """What all the bills come to, with VAT."""
        return sum((bill.totals.gross for bill in self.bills), rounding.ZERO)

    @property
    def start(self) -> date:
        """The first day."""
        return self.bills[0].usage.start

    @property
    def end(self) -> date:
        """The day after the last."""
        return self.bills[-1].usage.end

    @property
    def m3(self) -> Decimal:
        """The volume that all the bills charge."""
        return sum((bill.usage.m3 for bill in self.bills), Decimal(0))

    @property
    def kwh(self) -> Decimal:
        """The energy that all the bills charge."""
        return sum((bill.kwh for bill in self.bills), Decimal(0))

    @property
    def margin(self) -> Decimal:
        """How far estimated rates may put the gross out, either way. It is zero if every rate is known."""
        margins = (estimated_rates.margin(bill.lines, (bill.usage.start, bill.usage.end)) for bill in self.bills)
        return sum(margins, rounding.ZERO)

    @property
    def amount(self) -> Text:
        """The gross as it is shown, with "about" if it rests on estimated rates."""
        return estimated_rates.about(self.gross, estimated=bool(self.margin))

    @property
    def whole(self) -> bool:
        """Does every bill cover distribution as well as the sale?"""
        return all(bill.whole for bill in self.bills)

    @property
    def remarks(self) -> list[Text]:
        """Say where the rates come from."""
        grounds = {rate.component: rate.source for rate in self._estimated_rates()}
        remarks: list[Text] = []
        for component, ground in grounds.items():
            remarks.append(Msg("Estimated {what}: {ground}.", what=COMPONENT_NAMES[component], ground=ground))
        remarks.extend(notice.text for notice in rate_notices(self._rates()) if not notice.grave)
        return remarks

    def warnings(self) -> Iterator[Text]:
        """Give all that may change what the reader takes the total to be."""
        yield from self._warnings_of_estimated_rates()
        if not self.whole:
            yield SALE_ONLY.text
        yield from self.cautions
        for bill in self.bills:
            yield from (notice.text for notice in contract_notices(bill) if notice.grave)

    def _rates(self) -> list[Rate]:
        return [rate for line in self.lines for rate in line.rates]

    def _estimated_rates(self) -> list[Rate]:
        return [rate for rate in self._rates() if rate.evidence == "estimated"]

    def _warnings_of_estimated_rates(self) -> Iterator[Text]:
        estimated = self._estimated_rates()
        lapsed = self._lapsed_tariff()
        if estimated and lapsed:
            text = Msg("The known rates of {seller} end on {day}.")
            yield text(seller=lapsed.file.company_name, day=lapsed.file.last)
        yield from (notice.text for notice in rate_notices(estimated) if notice.grave)

    def _lapsed_tariff(self) -> Tariff | None:
        """The first published tariff that prices days after its own end."""
        for bill in self.bills:
            for span in bill.spans:
                if span.tariff.end < span.end and not span.tariff.file.from_invoices:
                    return span.tariff
        return None


def project(context: PointContext, use: Use, *, estimate: bool, yearly: Decimal | None = None) -> Projection:
    """Price a supposed use. With `estimate`, rates that are not known are estimated.

    A point whose readings give no group yet is placed by the `yearly` use, or else by the supposed one.
    """
    if yearly is None:
        m3 = use.dial(use.end) - use.dial(use.start)
        yearly = rounding.share(m3, YEAR_DAYS, weight(use.start, use.end, context.profile))

    cautions: list[Text] = []
    ended = context.point.details.ended
    if ended and context.point.day_opened(ended) < use.end:
        cautions.append(Msg("The contract ends on {day}. Later days are priced as if it went on.", day=ended))

    cut_days: list[date] = [day for day, _reason in cuts(context, use.start, use.end)]
    bills = []
    for start, end in pairwise([use.start, *cut_days, use.end]):
        request = terms_between(context, start, end)
        factor = context.factor(start)
        if goes_by_readings(request):
            request = request.but(annual_m3=yearly, estimated_annual=True)
        request = request.but(factor=factor.value, estimated_rates=estimate)
        bills.append(price_ahead(request, context.catalog, Use(start, end, use.dial)).bill)
        cautions.extend(notice.text for notice in factor_notices(factor))
    return Projection(bills, cautions)
