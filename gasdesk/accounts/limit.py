"""The limit on undercharges (clause 4.12). Up to 110 kWh/h, they are collected for the last billing period only.

It is worked out once for each customer, over all her bills before that period. They are called the earlier bills here.

    shortfall = what is now due for the days of the earlier bills, together − what she was charged for those days
    barred    = the shortfall as it would be had no gas moved between periods; never below zero

Gas moves when a reading between two periods is mended. It was billed in the other period, or would have been billed
next, so the seller did not miss it. What is barred is written off. An overcharge is given back, from any period. A fee
is for a service and not for days, so the limit leaves it alone.

For example, January, February and March were each billed 100 m³, at 2 zł. March is the last period.

    the mend                          January   February   March   barred   she pays
    the price rises by a tenth           +20       +20      +20      40       +20
    1 March's reading rises by 30                  +60      −60       0         0    That gas has only moved.
    1 January's reading falls by 30      +60                         60         0    That gas was missed.

The sums are made anew at each correction. If 1 January is then mended back, nothing is short any longer. So January's
−60 takes the write-off back, and she is not refunded what she was never charged. Whether gas was missed or has
moved is told from the mends that are corrected together. So the dials of one slip should be mended before any of their
bills is corrected: the first of them alone shows only missed gas.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.dials import between_zero_and, moves_at_ends
from gasdesk.accounts.due import work_out_parts
from gasdesk.accounts.proposals import Proposal
from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.base.rounding import ZERO
from gasdesk.billing.ahead import one_more_m3
from gasdesk.billing.bill import Bill
from gasdesk.billing.metering import measure
from gasdesk.billing.request import Reading, Request
from gasdesk.points.point import Point
from gasdesk.points.requests import with_readings


def within_the_limit(account: Account, corrections: Sequence[Proposal]) -> list[Proposal]:
    """Return one customer's corrections, in date order, each with what it is to write off."""
    last_period = _last_period_start(account, corrections)
    of_earlier_bills = [correction for correction in corrections if _is_limited(correction, last_period)]
    to_write_off = _to_write_off(account, of_earlier_bills, last_period) if of_earlier_bills else ZERO
    write_offs = _shared_out(to_write_off, of_earlier_bills)

    limited = []
    for correction in corrections:
        if correction.corrected.bill_number in write_offs:
            written_off = write_offs[correction.corrected.bill_number]
        else:  # The limit does not reach this bill, so it is charged in full, with anything written off before.
            written_off = ZERO - account.written_off(correction.corrected)
        limited.append(correction._replace(written_off=written_off))
    return limited


def _last_period_start(account: Account, corrections: Sequence[Proposal]) -> date:
    """The first day of the customer's last billing period, which is usually that of her last bill."""
    tenancy = account.point.tenancies[corrections[0].tenant]
    not_cancelled = [correction for correction in corrections if correction.due.parts]
    if not not_cancelled:
        return date.min  # Nothing can be short.
    her_bills = [bill for bill in account.standing if bill.tenant == tenancy.number and bill.start < tenancy.end]
    last_bill = her_bills[-1]
    if _is_read_by_customer(not_cancelled[-1].due.parts[-1]):
        # She reads the meter herself for monthly bills, as in the groups named 12T. Her period then runs from the
        # operator's last reading (clause 2.15), or from the beginning if the operator has taken none.
        return min(last_bill.start, _operators_last_reading(account.point, before=min(last_bill.end, tenancy.end)))
    return last_bill.start


def _operators_last_reading(point: Point, before: date) -> date:
    days = [point.day_opened(reading.date) for reading in point.readings if reading.source == "operator"]
    return max((day for day in days if day < before), default=date.min)


def _is_read_by_customer(bill: Bill) -> bool:
    return bill.spans[-1].placement.group.self_readings or bill.request.self_readings


def _is_limited(correction: Proposal, last_period: date) -> bool:
    """The limit holds for a bill that ends before the last period, unless the connection is above 110 kWh/h."""
    if not correction.due.parts or correction.due.parts[-1].spans[-1].placement.connection.large:
        return False
    return correction.due.days.end <= last_period


def _to_write_off(account: Account, of_earlier_bills: Sequence[Proposal], last_period: date) -> Decimal:
    """What the corrections of the earlier bills must write off between them, beyond what is written off already."""
    tenant = of_earlier_bills[0].tenant
    earlier_bills = [bill for bill in account.standing if bill.tenant == tenant and bill.end <= last_period]
    written_off_before = sum((account.written_off(bill) for bill in earlier_bills), ZERO)

    # Each earlier bill was charged its total less its write-offs. So those are short already, before these differences.
    shortfall = written_off_before + sum(correction.difference_for_days for correction in of_earlier_bills)

    moved_in = _worth_of_moved_gas(account, of_earlier_bills)
    barred = max(shortfall - moved_in, ZERO)  # Where the earlier bills are overcharged on the whole, nothing is barred.
    return barred - written_off_before


class _Gas(NamedTuple):
    """Some gas, with its gross worth in zł. Both are below zero for gas that a bill has lost."""

    m3: Decimal
    worth: Decimal

    @staticmethod
    def total(amounts: Sequence["_Gas"]) -> "_Gas":
        return _Gas(sum((gas.m3 for gas in amounts), Decimal(0)), sum((gas.worth for gas in amounts), ZERO))


_NO_GAS = _Gas(Decimal(0), ZERO)


class _ChangeOfGas(NamedTuple):
    """What a correction adds to one bill's gas."""

    new: _Gas
    missed: _Gas
    """The part of it that no neighbouring period has given up."""


def _worth_of_moved_gas(account: Account, corrections: Sequence[Proposal]) -> Decimal:
    """The gross zł of their differences that is for gas which has only moved. It is below zero if gas has moved out.

    A bill's new gas has either moved in across one of its ends, or was missed, as that of a forgotten meter is.
    """
    changes = [_change_of_gas(account, correction) for correction in corrections]
    gained = _Gas.total([change.new for change in changes])
    return gained.worth - _worth_really_missed([change.missed for change in changes], gained.m3)


def _worth_really_missed(missed_gas: Sequence[_Gas], gained_m3: Decimal) -> Decimal:
    """The earlier bills cannot have missed more gas than they have gained together, and likewise for a loss.

    If every dial was 500 too high, the first bill seems to have missed 500 m³ and to have passed them on. No bill has
    gained anything, so that gas is struck out, at the very price at which it was counted.
    """
    missed = _Gas.total(missed_gas)
    seeming_m3 = missed.m3 - between_zero_and(gained_m3, missed.m3)
    if not seeming_m3:
        return missed.worth
    counted = _Gas.total([gas for gas in missed_gas if (gas.m3 > 0) == (seeming_m3 > 0)])
    return missed.worth - rounding.grosz(counted.worth * seeming_m3 / counted.m3)


def _change_of_gas(account: Account, correction: Proposal) -> _ChangeOfGas:
    """Work the bill out on today's terms with other readings, so that each m³ has the price of its own days."""
    moves = moves_at_ends(account, correction.corrected)
    if not correction.new_m3 and not moves.billed_dials:
        return _ChangeOfGas(new=_NO_GAS, missed=_NO_GAS)

    on_billed_readings = _gross_on(account, correction, correction.corrected.contents.request)
    new = _Gas(correction.new_m3, correction.due.figures.gross - on_billed_readings)
    missed_m3 = new.m3 - moves.m3
    try:
        without_moves = _gross_on(account, correction, _with_dials(account, correction, moves.billed_dials))
        missed_worth = without_moves - on_billed_readings
    except Refused:  # With only those dials put back, the meter would run backwards.
        last_part = correction.due.parts[-1]
        missed_worth = missed_m3 * one_more_m3(last_part.lines, last_part.factor.value)
    return _ChangeOfGas(new, _Gas(missed_m3, missed_worth))


def _with_dials(account: Account, correction: Proposal, dials: Sequence[Reading]) -> Request:
    """The request that is now due, with those readings in place of today's."""
    point, days = account.point, correction.due.days
    replacements = {(dial.date, dial.meter): dial for dial in dials}
    todays = point.meters.between(point.read_on(days.start), point.read_on(days.end))
    readings = [replacements.get((reading.date, reading.meter), reading) for reading in todays]
    return with_readings(point, correction.due.request, readings)


def _gross_on(account: Account, correction: Proposal, request: Request) -> Decimal:
    """What would be due on today's terms for the readings of that request."""
    usage = measure(request.readings, request.dial_digits, request.dates_are)
    parts = work_out_parts(account, correction.due.days, correction.due.overrides, usage)
    return sum((part.totals.gross for part in parts), ZERO)


def _shared_out(amount: Decimal, corrections: Sequence[Proposal]) -> dict[int, Decimal]:
    """Say which correction is to show how much of the amount, by its bill's number. Only the sum decides what she pays.

    A write-off goes to the corrections that raise a bill, and the taking back of one to those that lower a bill. Each
    in turn takes up to its own difference, and the last takes any rest.
    """
    shares = {}
    for correction in corrections:
        if amount > 0:
            share = min(amount, max(correction.difference_for_days, ZERO))
        else:
            share = max(amount, min(correction.difference_for_days, ZERO))
        shares[correction.corrected.bill_number] = share
        amount -= share
    if amount:
        shares[corrections[-1].corrected.bill_number] += amount
    return shares
