"""The limit on undercharges (clause 4.12). Up to 110 kWh/h, they are collected for the last billing period only.

It is worked out once for each customer, over all her bills before that period, which are called the earlier bills here:

    shortfall = what is now due for the earlier bills − what was charged for them
    barred    = shortfall − the worth of any gas that has only moved into them

Gas moves in when a reading between two periods is mended. It was billed in the other period, or would have been billed
next, so the seller did not miss it. An overcharge is always given back.

For example, January to March were billed 100 m³ each, and a second meter turns out to have been forgotten. January and
February are now short, and that is written off. March is the last period, and is charged.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.dials import billed_dials, risen_by
from gasdesk.accounts.due import work_out_parts
from gasdesk.accounts.proposals import Proposal
from gasdesk.base import rounding
from gasdesk.base.rounding import ZERO
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import BY_KWH
from gasdesk.billing.metering import measure
from gasdesk.points.point import Point


def within_the_limit(account: Account, corrections: Sequence[Proposal]) -> list[Proposal]:
    """Return one customer's corrections, in date order, each with what it is to write off."""
    last_period = _last_period_start(account, corrections)
    of_earlier_bills = [correction for correction in corrections if _is_limited(correction, last_period)]
    write_offs = _shared_out(_to_write_off(account, of_earlier_bills, last_period), of_earlier_bills)

    limited = []
    for correction in corrections:
        if correction.corrected.bill in write_offs:
            written_off = write_offs[correction.corrected.bill]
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
        # In a 12T group the bills are monthly, but the period runs from the operator's last reading (clause 2.15).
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


def _to_write_off(account: Account, corrections: Sequence[Proposal], last_period: date) -> Decimal:
    """What these corrections of earlier bills must write off between them, beyond what is written off already."""
    if not corrections:
        return ZERO
    tenant = corrections[0].tenant
    earlier_bills = [bill for bill in account.standing if bill.tenant == tenant and bill.end <= last_period]
    written_off_before = sum((account.written_off(bill) for bill in earlier_bills), ZERO)

    # A bill was charged its total less its write-offs. So those are short already, and the differences add to them.
    shortfall = written_off_before + sum(correction.difference for correction in corrections)
    moved_in = sum((_worth_of_gas_moved_in(account, correction) for correction in corrections), ZERO)
    barred = max(shortfall - max(moved_in, ZERO), ZERO)
    return barred - written_off_before


def _worth_of_gas_moved_in(account: Account, correction: Proposal) -> Decimal:
    """The gross zł that a bill gains by mended readings which it shares with other periods. Below zero, it loses."""
    point, bill, due = account.point, correction.corrected, correction.due
    dials = billed_dials(point, bill)
    gained_at_closing = risen_by(point, dials.closing)
    gained_at_opening = -risen_by(point, dials.opening)
    if account.opening is None or bill.start <= account.opening:
        gained_at_opening = Decimal(0)  # No period of ours comes before, so that gas was missed, not moved.
    moved_m3 = gained_at_opening + gained_at_closing
    if not moved_m3:
        return ZERO

    # Work the bill out at today's terms, but on the dials that it was billed on. The rest of today's total is gas.
    saved = bill.contents.request
    billed_usage = measure(saved.readings, saved.dial_digits, saved.dates_are)
    on_billed_dials = work_out_parts(account, due.days, due.overrides, billed_usage)
    worth_of_all_new_gas = due.figures.gross - sum(part.totals.gross for part in on_billed_dials)

    # Some of that gas may not have moved but have been missed, as on a forgotten meter.
    missed_m3 = due.figures.m3 - bill.figures.m3 - moved_m3
    return worth_of_all_new_gas - rounding.grosz(missed_m3 * _gross_price_of_m3(due.parts[-1]))


def _gross_price_of_m3(bill: Bill) -> Decimal:
    """The zł that one more m³ would cost on the bill's last day."""
    last_lines = {line.kind: line for line in bill.lines if line.kind in BY_KWH}.values()
    grosze_per_kwh = sum((line.rate * (100 + line.vat_rate) / 100 for line in last_lines), Decimal(0))
    return grosze_per_kwh * bill.factor.value / 100


def _shared_out(amount: Decimal, corrections: Sequence[Proposal]) -> dict[int, Decimal]:
    """Put the amount on the corrections, by their bills' numbers. Each in turn takes up to its own difference.

    A write-off goes to those that raise a bill, and the taking back of one to those that lower a bill.
    """
    shares = {}
    for correction in corrections:
        if amount > 0:
            share = min(amount, max(correction.difference, ZERO))
        else:
            share = max(amount, min(correction.difference, ZERO))
        shares[correction.corrected.bill] = share
        amount -= share
    if amount:  # Moved gas has offset the difference that this belongs to.
        shares[corrections[-1].corrected.bill] += amount
    return shares
