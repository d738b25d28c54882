"""What is due for some days, by the point as it now stands. New bills and corrections are both worked out here."""

from collections.abc import Container, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.figures import Figures
from gasdesk.accounts.overrides import applied
from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.billing.bill import Bill
from gasdesk.billing.engine import calculate
from gasdesk.billing.metering import Meter, Usage, measure
from gasdesk.billing.request import Reading, Rebate, Request
from gasdesk.points.months import Edges, edges
from gasdesk.points.point import Point
from gasdesk.points.requests import cuts, terms_between, whole_request, with_readings

_CHARGED_ONCE = ("extra_settlement", "fees", "other_lines")
"""The keys that give a bill its fees. Only its last part has them."""


class Due(NamedTuple):
    """A bill as it should be."""

    days: Days
    request: Request
    """For all its days, with the overrides in it."""
    overrides: JsonObject
    parts: Sequence[Bill]
    """One, unless a change of terms was dated back into a saved bill's days. Empty if the bill is cancelled."""
    figures: Figures


def edges_for(account: Account, days: Days, overrides: JsonObject) -> Edges:
    """Return the point's own edges, with those that a person set where no month can be charged twice by it."""
    by_contract = edges(account.point, *days)
    if not overrides:
        return by_contract
    follows_a_bill = any(bill.end == days.start for bill in account.standing)
    is_followed = any(bill.start == days.end for bill in account.standing)
    is_first = by_contract.contract_start or (bool(overrides.get("contract_start")) and not follows_a_bill)
    is_last = by_contract.contract_end or (bool(overrides.get("contract_end")) and not is_followed)
    # Database 4 left out a new customer's first subscription. Its bills keep that as an override.
    month_waived = by_contract.contract_start and bool(overrides.get("month_paid"))
    return Edges(is_first, is_last, by_contract.month_paid or month_waived, by_contract.fixed_fee_paid)


def request_for_days(account: Account, days: Days, overrides: JsonObject) -> Request:
    """Return the request for those days: the contract's, with the point's readings and the overrides."""
    point = account.point
    point.meters.check_replacements(point.read_on(days.start), point.read_on(days.end))
    request = whole_request(account.context, *days)
    if not overrides:
        return request
    return applied(request, overrides).but(**edges_for(account, days, overrides)._asdict())


def work_out(account: Account, days: Days, overrides: JsonObject, rebates: tuple[Rebate, ...] = ()) -> Due:
    """Work out what is due for those days, or refuse if a reading or a rate is lacking."""
    request = request_for_days(account, days, overrides)
    if rebates:
        request = request.but(rebates=rebates)
    if cuts(account.context, *days, at_rates=False):
        usage = measure(request.readings, request.dial_digits, request.dates_are)
        parts = work_out_parts(account, days, overrides, usage, rebates)
    else:
        parts = [calculate(request, account.context.catalog, account.context.values)]
    return Due(days, request, overrides, parts, Figures.of(parts))


def days_now(account: Account, bill: SavedDocument) -> Days | None:
    """Return those of a saved bill's days that are still its customer's, or None if none are.

    They are fewer when an ending or a hand-over has been recorded late.
    """
    tenancy = account.point.tenancy_on(bill.start)
    if bill.is_cancelled or tenancy.number != bill.tenant or tenancy.end <= bill.start:
        return None
    return Days(bill.start, min(bill.end, tenancy.end))


def now_due(account: Account, bill: SavedDocument) -> Due:
    """Work a saved bill out again. One that has no days left is cancelled, but its fees are still owed."""
    contents = bill.contents
    overrides = contents.overrides or {}
    days = days_now(account, bill)
    if days is None:
        return Due(Days(bill.start, bill.start), contents.request, overrides, (), contents.figures.fees_only())
    return work_out(account, days, overrides)


def work_out_parts(
    account: Account, days: Days, overrides: JsonObject, usage: Usage, rebates: tuple[Rebate, ...] = ()
) -> list[Bill]:
    """Work out one bill for each stretch of those days between two changes of terms, for the gas in `usage`."""
    cut_days = [cut.day for cut in cuts(account.context, *days, at_rates=False)]
    all_days = [Days(start, end) for start, end in pairwise([days.start, *cut_days, days.end])]

    def parts_divided_on(dividing_days: Container[date]) -> list[Bill]:
        parts = []
        for part_days in all_days:
            is_first, is_last = part_days.start == days.start, part_days.end == days.end
            request = _terms_of_part(account, part_days, _for_part(overrides, is_first=is_first, is_last=is_last))
            readings = _readings_of_part(account.point, usage, part_days, dividing_days)
            request = with_readings(account.point, request, readings).but(rebates=rebates if is_last else ())
            parts.append(calculate(request, account.context.catalog, account.context.values))
        return parts

    # Only a reading on the day of a change divides the gas (clause 4.6). A first pass finds where the prices change.
    parts = parts_divided_on({day for meter in usage.meters for day in meter.days})
    if all(usage.used_by(day) is not None for day in cut_days):
        return parts
    return parts_divided_on({day for part in parts for day in part.consumption.metered})


def _terms_of_part(account: Account, days: Days, overrides: JsonObject) -> Request:
    request = applied(terms_between(account.context, *days), overrides)
    return request.but(**edges_for(account, days, overrides)._asdict())


def _for_part(overrides: JsonObject, *, is_first: bool, is_last: bool) -> JsonObject:
    left_out: list[str] = []
    if not is_first:
        left_out += ["contract_start", "month_paid"]
    if not is_last:
        left_out += ["contract_end", *_CHARGED_ONCE]
    return {key: value for key, value in overrides.items() if key not in left_out}


def _readings_of_part(point: Point, usage: Usage, part: Days, dividing_days: Container[date]) -> list[Reading]:
    """Each meter's readings in the part, from its first day there to its last."""
    readings = []
    for meter in usage.meters:
        first, last = max(part.start, meter.days[0]), min(part.end, meter.days[-1])
        if first >= last:
            continue
        # Beside a dial that is only shared out, the other readings between might run backwards.
        both_ends_read = first in meter.days and last in meter.days
        between = [day for day in meter.days if first < day < last and (both_ends_read or day in dividing_days)]
        readings += [_reading_on(point, meter, day, dividing_days) for day in (first, *between, last)]
    return readings


def _reading_on(point: Point, meter: Meter, day: date, dividing_days: Container[date]) -> Reading:
    """The reading that opens that day. If none was taken, the gas between two dividing readings is shared by days."""
    if day in meter.days:
        return meter.readings[meter.days.index(day)].but(date=point.read_on(day))
    known_days = [meter.days[0], *(read for read in meter.days if read in dividing_days), meter.days[-1]]
    before = max(read for read in known_days if read < day)
    after = min(read for read in known_days if read > day)
    m3_since = rounding.share(meter.used[after] - meter.used[before], (day - before).days, (after - before).days)
    dial = rounding.whole(meter.readings[meter.days.index(before)].m3) + m3_since
    if point.details.dial_digits:
        dial %= Decimal(10**point.details.dial_digits)
    return Reading(date=point.read_on(day), m3=dial, meter=meter.name, source="estimate")
