"""Is an offer worth it? What a salesman says, against the present contract, for the offer's whole term.

Both sides are the sale alone, since distribution costs the same whoever sells.
"""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import Annotated, NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import add_months, months_between, next_month_start
from gasdesk.base.field_types import Day, Money, Name, Number, count
from gasdesk.base.problems import Problems, Refused, parsed
from gasdesk.base.validation import Record
from gasdesk.billing import tax
from gasdesk.billing.ahead import Use
from gasdesk.billing.lines import Line
from gasdesk.comparison.advertised_offer import net_fee, net_price
from gasdesk.points.outlook import MONTHS, Outlook
from gasdesk.points.projection import project


class Offer(Record):
    """The figures as they were typed, all with VAT."""

    name: Name = ""
    price: Number
    """In zł/kWh."""
    fee: Money
    """In zł a month."""
    months: Annotated[int, count(1, 60)]
    offer_exit_fee: Money | None = None
    """For leaving this offer early. It is only shown."""


class OfferToWeigh(Offer):
    """With what leaving the present contract costs."""

    exit_fee: Money | None = None
    free_from: Day | None = None


class Waiting(NamedTuple):
    """Taking the offer only once the exit fee has lapsed."""

    day: date
    saving: Decimal
    """Over the same days as the saving without waiting."""


class Weighed(NamedTuple):
    """Gross zł, from `start` for the offer's months."""

    offer: OfferToWeigh
    start: date
    end: date
    kwh: Decimal
    stay: Decimal
    gas_if_staying: Decimal
    """The part of `stay` that is the price of gas."""
    estimated: bool
    """Some of the present contract's rates are estimates."""
    take: Decimal
    """With the exit fee."""
    exit_fee: Decimal
    waiting: Waiting | None
    """Given only where it saves more."""

    @property
    def saving(self) -> Decimal:
        """Below zero, the offer is dearer."""
        return self.stay - self.take

    @property
    def best_saving(self) -> Decimal:
        """With waiting, where that is better."""
        return self.waiting.saving if self.waiting else self.saving

    @property
    def break_even(self) -> Decimal | None:
        """By how many per cent the present price of gas must move to reverse the answer. Below zero, it must fall."""
        if not self.gas_if_staying:
            return None
        saving = self.saving + self.exit_fee if self.waiting else self.saving
        return -100 * saving / self.gas_if_staying


class _Sides(NamedTuple):
    kwh: Decimal
    present_lines: list[Line]
    stay: Decimal
    offered: Decimal


def weigh(outlook: Outlook, offer: OfferToWeigh) -> Weighed:
    """Price the term both ways, on the home's one expected use."""
    start = outlook.use.start
    end = add_months(start, offer.months)
    _check_sizes(offer, outlook.context.catalog.law.vat_percent(start))
    term = _both_sides(outlook, offer, end)
    has_lapsed = offer.free_from is not None and offer.free_from <= start
    exit_fee = rounding.ZERO if has_lapsed else rounding.grosz(offer.exit_fee or rounding.ZERO)

    waiting = None
    without_fee = term.stay - term.offered
    if exit_fee and offer.free_from and offer.free_from < end and without_fee > 0:
        until_then = _both_sides(outlook, offer, offer.free_from)
        lost_by_waiting = until_then.stay - until_then.offered
        if lost_by_waiting < exit_fee:
            waiting = Waiting(offer.free_from, without_fee - lost_by_waiting)
    return Weighed(
        offer=offer,
        start=start,
        end=end,
        kwh=term.kwh,
        stay=term.stay,
        gas_if_staying=tax.totals(line for line in term.present_lines if line.kind == "fuel").gross,
        estimated=any(line.estimated for line in term.present_lines),
        take=term.offered + exit_fee,
        exit_fee=exit_fee,
        waiting=waiting,
    )


def _check_sizes(offer: Offer, vat: Decimal) -> None:
    """Refuse a price or a fee that is ten times off, as one typed in grosze is."""
    problems = Problems()
    with problems:
        parsed("price", partial(net_price, unit="zł/kWh", vat=vat), offer.price)
    with problems:
        parsed("fee", partial(net_fee, vat=vat), offer.fee)
    if problems:
        raise Refused(*problems)


def _both_sides(outlook: Outlook, offer: Offer, end: date) -> _Sides:
    """The days from the year's start to `end`. The offer's fee is charged as a subscription is, for each 1st."""
    use = _year_after_year(outlook.use, end)
    present = project(outlook.context, use, estimate=True, yearly=outlook.year.m3)
    lines = [line for bill in present.bills for line in bill.sale]
    fees = int(months_between(next_month_start(use.start), next_month_start(end)))
    offered = rounding.grosz(present.kwh * offer.price + fees * offer.fee)
    return _Sides(present.kwh, lines, tax.totals(lines).gross, offered)


def _year_after_year(year: Use, end: date) -> Use:
    """Later years repeat the first."""

    def dial(day: date) -> Decimal:
        years = 0
        while add_months(year.start, MONTHS * (years + 1)) < day:
            years += 1
        same_day = min(max(add_months(day, -MONTHS * years), year.start), year.end)
        return years * year.dial(year.end) + year.dial(same_day)

    return Use(year.start, end, dial)
