"""What the reader of a bill should know before trusting it. The codes are part of the JSON result."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, add_months
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text, number
from gasdesk.billing import pricing
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import Factor
from gasdesk.billing.explain import cited
from gasdesk.billing.lines import Line
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import YEAR_DAYS
from gasdesk.catalog.rates import Rate

LATE_READING_ALLOWANCE = 15 * DAY
"""A meter is seldom read on the very day, so a period may be this much over its limit without a notice."""


class Notice(NamedTuple):
    code: str
    text: Text
    grave: bool = False
    """It may change what the reader takes the total to be."""


SALE_ONLY = Notice(
    "sale_only", Msg("This is not the whole bill: it covers the sale of gas, without distribution."), grave=True
)
_EVIDENCE = {
    "reported": Msg("From invoices, the press or other calculators, not from the tariff itself: {what}."),
    "derived": Msg("Worked out from other known rates, not read from the tariff: {what}."),
    "assumed": Msg("Assumed, as the tariff's figure is not known: {what}."),
    "own": Msg("Your own figures: {what}."),
}


def notices(bill: Bill) -> list[Notice]:
    found = [
        *([] if bill.whole else [SALE_ONLY]),
        *_use(bill),
        *doubts(bill),
        *factor_notices(bill.factor),
        *_groups(bill),
        *contract_notices(bill),
        *rate_notices([rate for line in bill.lines for rate in line.rates]),
    ]
    once = {(notice.code, str(notice.text)): notice for notice in found}
    return sorted(once.values(), key=lambda notice: not notice.grave)


def _names(rates: Iterable[Rate]) -> list[Text]:
    components = dict.fromkeys(rate.component for rate in rates)
    return [pricing.COMPONENT_NAMES[name] for name in components if name in pricing.COMPONENT_NAMES]


def estimated_names(rates: Iterable[Rate]) -> list[Text]:
    return _names(rate for rate in rates if rate.evidence == "estimated")


def rate_notices(rates: Sequence[Rate]) -> Iterator[Notice]:
    if what := estimated_names(rates):
        text = Msg("Not known for these days, and so estimated: {what}. An invoice of these days gives the true rates.")
        yield Notice("estimated_rates", text(what=what), grave=True)
    for evidence, text in _EVIDENCE.items():
        if what := _names(rate for rate in rates if rate.evidence == evidence):
            yield Notice(f"{evidence}_rate", text(what=what))
    capped = {(rate.component, rate.value, rate.approved): rate for rate in rates if rate.basis == "cap"}
    parts: list[Text] = []
    for rate in capped.values():
        text = Msg("{what} {value} instead of {approved}") if rate.approved else Msg("{what} {value}")
        parts.append(text(what=pricing.COMPONENT_NAMES[rate.component], value=rate.value, approved=rate.approved))
    if parts:
        yield Notice("cap", Msg("A statutory ceiling applies: {what}.", what=Joined(*parts, by="; ")))


def factor_notices(factor: Factor) -> Iterator[Notice]:
    if factor.method == "estimate":
        text = Msg("The conversion factor {value} is an estimate, so the amounts are estimates too.")
        yield Notice("estimated_factor", text(value=factor.value), grave=True)
    if factor.method == "statutory":
        text = Msg("The statutory minimum factor is used. It is some 17% below those on real invoices.")
        yield Notice("statutory_factor", text, grave=True)


def _use(bill: Bill) -> Iterator[Notice]:
    usage = bill.usage
    if bill.use == "forecast":
        yield Notice("forecast_use", Msg("The use is a forecast, not a measurement."), grave=True)
    elif bill.use == "estimated":
        yield Notice("estimated_use", Msg("A reading is an estimate, so the use is estimated."), grave=True)
    for start, end in usage.unmetered():
        text = Msg("No meter covers {first} – {last}, so no gas is billed for those days.")
        yield Notice("unmetered_days", text(first=start, last=end - DAY), grave=True)
    ends = [meter.readings[end].m3 for meter in usage.meters for end in (0, -1)]
    if cut := [f"{number(m3)} → {number(rounding.whole(m3))}" for m3 in ends if m3 != rounding.whole(m3)]:
        text = Msg("Readings are rounded to whole m³: {readings}.", readings=Joined(*cut, by="; "))
        yield Notice("rounded_readings", text, grave=True)
    if any(meter.rollovers for meter in usage.meters):
        yield Notice("rollover", Msg("A reading is below the one before, so the dial is taken to have passed zero."))
    for meter in usage.meters:
        if meter.lowered > 0:
            text = Msg("The opening estimate was {m3} m³ too high, and gives way. Correct the bill that it closed.")
            yield Notice("estimate_too_high", text(m3=meter.lowered), grave=True)


def doubts(bill: Bill, *, by_yearly_use: bool = True) -> list[Notice]:
    """List what a person should look at before the bill is sent."""
    notices = list(_long_period(bill))
    if bill.impossible:
        text = Msg("This is more gas than {capacity} kWh/h can deliver in the period. Check the readings.")
        notices.append(Notice("unusual_use", text(capacity=bill.capacity), grave=True))
    elif by_yearly_use:
        notices += _far_from_yearly_use(bill)
    if by_yearly_use:
        notices += _above_stated_group(bill)
    if bill.request.own_rates or bill.request.dated_rates:
        notices += _own_rates_above_tariff(bill)
    return notices


def _long_period(bill: Bill) -> Iterator[Notice]:
    usage = bill.usage
    if usage.days > YEAR_DAYS and usage.end > add_months(usage.start, 12) + LATE_READING_ALLOWANCE:
        text = Msg("The period is longer than 12 months. Check the dates.")
        yield Notice("long_period", cited(text, bill.spans[-1].tariff.clause("long_period")), grave=True)


def _far_from_yearly_use(bill: Bill) -> Iterator[Notice]:
    """Set the period's use against the yearly one, unless that was itself worked out from readings."""
    usage, annual = bill.usage, bill.annual
    if not annual or annual.used is not None:
        return
    pace = rounding.share(usage.m3, YEAR_DAYS, usage.days)
    # A summer month of heating is near zero, so only most of a year can show a use that is too low.
    is_too_low = usage.days >= 300 and pace * 2 < annual.m3
    if is_too_low or _is_too_high(usage.m3, pace, annual.m3):
        text = Msg("This use is far from the yearly {annual} m³: at its pace a year takes {pace} m³. Check both.")
        yield Notice("unusual_use", text(annual=annual.m3, pace=pace), grave=True)


def _is_too_high(used_m3: Decimal, pace: Decimal, yearly_m3: Decimal) -> bool:
    """A winter month of heating runs at two to three times the yearly pace, so only four times is too much.

    So is half as much again as the yearly use, within a year. A use of 20 m³ or less proves nothing.
    """
    if used_m3 <= 20:
        return False
    within_a_year = min(pace, used_m3)
    return pace > yearly_m3 * 4 or within_a_year * 2 > yearly_m3 * 3


def _above_stated_group(bill: Bill) -> Iterator[Notice]:
    """Warn when a year or less has used more than the stated group allows in a whole year."""
    span = bill.spans[-1]
    placement = span.placement
    if not placement.stated or span.tariff.in_kwh:
        return
    if placement.by_volume and bill.annual:
        return  # `stated_group_notices` speaks of it
    top = placement.group.up_to
    if top and bill.usage.m3 > top and bill.usage.days <= YEAR_DAYS:
        text = Msg("This period alone is above the {top} m³ a year of group {group}.")
        yield Notice("group_mismatch", text(top=top, group=placement.group.name), grave=True)


def stated_group_notices(bill: Bill) -> Iterator[Notice]:
    placement = bill.spans[-1].placement
    if placement.by_volume and bill.annual:
        text = Msg("You gave group {group}, but {m3} m³ a year points to {other}.")
        figures = {"group": placement.group.name, "m3": bill.annual.m3, "other": placement.by_volume.name}
        yield Notice("group_mismatch", text(**figures), grave=True)


def _groups(bill: Bill) -> Iterator[Notice]:
    request, span = bill.request, bill.spans[-1]
    placement = span.placement
    if bill.group_estimated:
        text = Msg("The yearly use is an estimate, so the group is one too. An invoice gives the true group.")
        yield Notice("estimated_group", text, grave=True)
    yield from stated_group_notices(bill)
    if request.capacity_kwh_h and (request.capacity_kwh_h > bill.law.small_capacity) != placement.connection.large:
        text = Msg("You gave group {group}, which is not for a capacity of {capacity} kWh/h.")
        yield Notice("group_mismatch", text(group=bill.group, capacity=request.capacity_kwh_h), grave=True)


def tariff_notices(span: Span) -> Iterator[Notice]:
    tariff = span.tariff
    if tariff.file.dates_evidence == "assumed" and not tariff.own:
        text = Msg("{tariff} does not give its dates; {first} – {last} is assumed.")
        yield Notice("assumed_dates", text(tariff=tariff.title, first=tariff.start, last=tariff.file.last))
    if tariff.file.groups_evidence == "assumed" and tariff.file.groups and not tariff.own:
        yield Notice("assumed_groups", Msg("The criteria of the groups of {tariff} are assumed.", tariff=tariff.title))


def contract_notices(bill: Bill) -> Iterator[Notice]:
    for span in bill.spans:
        tariff = span.tariff
        yield from tariff_notices(span)
        if bill.request.tariff and (span.start < tariff.start or span.end > tariff.end):
            text = Msg("A what-if: {tariff} holds only {first} – {last}. Other days take its nearest rates.")
            yield Notice("pinned_tariff", text(tariff=tariff.title, first=tariff.start, last=tariff.file.last), True)
        if tariff.file.promotion and not pricing.promotion_start(bill.request, bill.spans):
            text = Msg("The promotion is counted from {day}, the offer's first day. Give the day your contract began.")
            yield Notice("assumed_promotion", text(day=tariff.start), grave=True)
    if bill.request.extra_settlement and not any(line.kind == "extra_settlement" for line in bill.lines):
        yield Notice("no_extra_settlement", Msg("This tariff has no fee for an extra settlement, so none is charged."))


def _own_rates_above_tariff(bill: Bill) -> Iterator[Notice]:
    """A seller's tariff is a maximum, so a price or subscription of the user's own should not be above it."""
    for line in filter(_is_sale_at_own_rate, bill.lines):
        for span in bill.spans:
            maximum = _tariff_maximum(line, span, pinned=bool(bill.request.tariff))
            if maximum is not None and line.rate > maximum:
                text = Msg("Your {what}, {own}, is above the tariff's {most}, which is a maximum.")
                text = text(what=pricing.COMPONENT_NAMES[line.component], own=line.rate, most=maximum)
                yield Notice("above_tariff", cited(text, span.tariff.clause("maximum")), grave=True)


def _is_sale_at_own_rate(line: Line) -> bool:
    return line.kind in ("fuel", "subscription") and any(
        rate.evidence == "own" and not rate.file for rate in line.rates
    )


def _tariff_maximum(line: Line, span: Span, *, pinned: bool) -> Decimal | None:
    """Give the tariff's lowest rate on the days that the line and the span share, or None if none is known."""
    shared_days = span._replace(start=max(span.start, line.start), end=min(span.end, line.end))
    tariff_holds = pinned or span.tariff.start <= span.start < span.tariff.end
    if shared_days.start >= shared_days.end or not tariff_holds:
        return None
    try:
        values = [rate.value for _, _, rate in pricing.tariff_pieces(shared_days, line.component) if rate]
    except Refused:
        return None  # the tariff's rate depends on a group that the bill did not need
    return min(values, default=None)
