"""A bill that a person has typed or changed. It is saved as the point's own bill, with her overrides."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.documents import month_closed_by
from gasdesk.accounts.due import edges_for, work_out
from gasdesk.accounts.gate import check_place
from gasdesk.accounts.overrides import CONTRACT_KEYS, applied, differences, seal_of
from gasdesk.accounts.proposals import Proposal
from gasdesk.accounts.settlement import check_typed_balance
from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Bill
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.request import Reading, Request
from gasdesk.points.months import Edges
from gasdesk.points.point import Point
from gasdesk.points.requests import check_period, whole_request
from gasdesk.points.use import measured


class Typed(NamedTuple):
    """A request as a person gave it, with the days and the gas that its readings measure."""

    request: Request
    usage: Usage
    named_keys: frozenset[str] = frozenset()
    """The keys that she is known to have set, where a program gave them one by one."""

    @staticmethod
    def of(request: Request, named_keys: Iterable[str] = ()) -> "Typed":
        """Measure the request, or refuse its readings."""
        return Typed(request, measure(request.readings, request.dial_digits, request.dates_are), frozenset(named_keys))

    @staticmethod
    def of_bill(bill: Bill) -> "Typed":
        """Take a bill from the calculator, or refuse one that rests on estimated rates."""
        if bill.rates_estimated:
            text = Msg("A bill with estimated rates cannot be saved in an account. Give the true rates first.")
            raise refusal("estimated_rates", text)
        return Typed(bill.request, bill.usage)

    @property
    def days(self) -> Days:
        """The days that it bills."""
        return Days(self.usage.start, self.usage.end)


def proposal_for(account: Account, typed: Typed, today: date) -> Proposal:
    """Propose a new bill, with the account's months and readings, whatever its request left out."""
    point, days = account.point, typed.days
    check_place(account, days)
    check_period(account.context, point.read_on(days.start), point.read_on(days.end))
    overrides = overrides_in(account, typed, earlier={})
    check_typed_balance(account, typed.request, days, today)
    due = work_out(account, days, overrides, typed.request.rebates)
    return Proposal(due, point.tenancy_on(days.start).number, month_closed_by(point.read_on(days.end)))


# Readings


def _as_points_readings(point: Point, typed: Typed) -> list[Reading]:
    """The bill's readings, dated and named as the point would hold them."""
    readings = []
    for meter in typed.usage.meters:
        name = meter.name
        if len(typed.usage.meters) == 1:
            name = point.meters.only_meter_called(name, point.read_on(meter.days[0]))
        for reading, day in zip(meter.readings, meter.days, strict=True):
            is_forecast = typed.request.forecast and day != meter.days[0]
            source = "estimate" if is_forecast else reading.source
            readings.append(reading.but(date=point.read_on(day), meter=name, source=source))
    return readings


def _stored_dials(point: Point) -> dict[tuple[date, str], Decimal]:
    return {(reading.date, reading.meter): rounding.whole(reading.m3) for reading in point.meters.readings}


def new_readings(point: Point, typed: Typed, *, mending: bool) -> list[Reading]:
    """List the bill's readings that the point lacks. A correction is `mending`, and also brings those that differ."""
    stored = _stored_dials(point)
    brought = {}
    for reading in _as_points_readings(point, typed):
        place = reading.date, reading.meter
        if place not in stored or (mending and stored[place] != rounding.whole(reading.m3)):
            brought[place] = reading
    return list(brought.values())


def _check_readings(point: Point, by_contract: Request, typed: Typed) -> None:
    stored = _stored_dials(point)
    for reading in _as_points_readings(point, typed):
        dial = stored.get((reading.date, reading.meter))
        if dial is not None and dial != rounding.whole(reading.m3):
            text = Msg("The point has {stored} m³ on {day}, and this bill {typed} m³. Mend the point's reading first.")
            raise refusal("readings", text(stored=dial, day=reading.date, typed=reading.m3))
    usage = measured(by_contract.readings, by_contract.dial_digits)
    if usage and usage.m3 != typed.usage.m3:
        text = Msg("The point's meters moved by {stored} m³, and this bill has {typed} m³. Give all their readings.")
        raise refusal("readings", text(stored=usage.m3, typed=typed.usage.m3))


# Overrides


def overrides_in(account: Account, typed: Typed, earlier: JsonObject) -> JsonObject:
    """Return what the person set for this bill alone, or refuse what may not be set.

    `earlier` has the overrides of the version that she corrects.
    """
    days = typed.days
    by_contract = whole_request(account.context, *days)
    _check_readings(account.point, by_contract, typed)

    overrides = differences(typed.request, by_contract, typed.named_keys)
    for key in Edges._fields:
        if not overrides.get(key):
            overrides.pop(key, None)  # A request that leaves a contract's first or last month out still pays it.
    _check_edges(account, typed, overrides | {"month_paid": earlier.get("month_paid")})
    overrides = those_that_matter(account, days, overrides)

    made_from_other_terms = typed.request.contract_seal not in (None, seal_of(by_contract))
    if overrides and made_from_other_terms:
        text = Msg("The contract has changed since this bill was worked out. Work it out again from the point.")
        raise refusal("contract", text)
    for key, value in _still_set(earlier, typed.request).items():
        newly_set = overrides.get(key, value)
        overrides[key] = value | newly_set if isinstance(value, dict) and isinstance(newly_set, dict) else newly_set
    return overrides


def _still_set(earlier: JsonObject, typed: Request) -> JsonObject:
    """The earlier overrides that she has left as they were. They stand even while the contract happens to agree."""

    def is_unchanged(key: str, value: object) -> bool:
        return not differences(applied(typed, {key: value}), typed)

    still_set: JsonObject = {}
    for key, value in earlier.items():
        if key not in CONTRACT_KEYS:
            continue
        if isinstance(value, dict):  # Each of its rates stands by itself.
            rates = {name: rate for name, rate in value.items() if is_unchanged(key, {name: rate})}
            if rates:
                still_set[key] = rates
        elif is_unchanged(key, value):
            still_set[key] = value
    return still_set


def _check_edges(account: Account, typed: Typed, overrides: JsonObject) -> None:
    allowed = edges_for(account, typed.days, overrides)
    for key in Edges._fields:
        if getattr(typed.request, key) and not getattr(allowed, key):
            text = Msg("This would charge a month twice, or leave one out. Give the contract's dates in the point.")
            raise refusal(key, text)


def those_that_matter(account: Account, days: Days, overrides: JsonObject) -> JsonObject:
    """Drop the overrides that change nothing on the bill, so that they do not hide a later mend of the contract.

    A form fills in keys of its own, such as the group that it has found, which nobody meant to set.
    """
    if not overrides:
        return overrides
    wanted = work_out(account, days, overrides).figures

    def is_enough(fewer: JsonObject) -> bool:
        try:
            figures = work_out(account, days, fewer).figures
        except Refused:
            return False
        same_prices = figures.rates == wanted.rates and figures.factors == wanted.factors
        return same_prices and figures.charges_the_same(wanted) and set(wanted.notices) <= set(figures.notices)

    always_kept = {key: value for key, value in overrides.items() if key in Edges._fields}
    if is_enough(always_kept):
        return always_kept
    for key in [key for key in overrides if key not in always_kept]:
        without_it = {other: value for other, value in overrides.items() if other != key}
        if is_enough(without_it):
            overrides = without_it
    return overrides
