"""The dials that a saved bill opened and closed on, set against the point's readings as they now stand."""

from decimal import Decimal
from itertools import product
from typing import NamedTuple

from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.documents import SavedDocument
from gasdesk.base.days import DAY
from gasdesk.billing.request import Reading
from gasdesk.points.point import Point


class Dials(NamedTuple):
    """The readings at a bill's two ends. There are several where meters stand side by side."""

    opening: list[Reading]
    closing: list[Reading]


def billed_dials(point: Point, bill: SavedDocument) -> Dials:
    """Return the bill's end readings, dated and named as the point has its own."""
    readings = bill.contents.request.readings
    first = min(reading.date for reading in readings)
    last = max(reading.date for reading in readings)
    opened_on, closed_on = point.read_on(bill.start), point.read_on(bill.end)

    if len({reading.meter for reading in readings}) == 1:  # Databases 2 to 4 kept its name as it was typed.
        meter = point.meters.only_meter_called(readings[0].meter, opened_on)
        readings = tuple(reading.but(meter=meter) for reading in readings)
    return Dials(
        opening=[reading.but(date=opened_on) for reading in readings if reading.date == first],
        closing=[reading.but(date=closed_on) for reading in readings if reading.date == last],
    )


class Moves(NamedTuple):
    """What mended readings at a bill's ends have moved between it and other periods."""

    m3: Decimal
    """What the bill has gained by them. A loss is below zero."""
    billed_dials: list[Reading]
    """Those readings as they were billed, and any between them that have only shifted along."""


def moves_at_ends(account: Account, bill: SavedDocument) -> Moves:
    """Find the mended dials that a bill shares with other periods, and the gas that they move into it."""
    above = account.point.meters.above
    opening = [dial for dial in _shared_with_previous(account, bill) if above(dial)]
    closing = [dial for dial in _shared_with_next(account, bill) if above(dial)]
    gained_m3 = sum(map(above, closing), Decimal(0)) - sum(map(above, opening), Decimal(0))
    return Moves(gained_m3, [*opening, *_shifted_along(account.point, bill, opening, closing), *closing])


def _shifted_along(point: Point, bill: SavedDocument, opening: list[Reading], closing: list[Reading]) -> list[Reading]:
    """The readings inside the bill, without the part of their mend that its two ends share.

    If every dial was 5 too high, the one in the middle has put no gas at another price.
    """
    above = point.meters.above
    as_billed = {(reading.date, reading.meter): reading for reading in bill.contents.request.readings}
    unshifted = []
    for first, last in product(opening, closing):
        shared_m3 = between_zero_and(above(first), above(last))
        for reading in point.meters.during(first.date + DAY, last.date - DAY):
            if reading.meter == first.meter == last.meter:
                billed = as_billed.get((reading.date, reading.meter))
                shift = between_zero_and(above(billed), shared_m3) if billed else shared_m3
                unshifted.append(reading.but(m3=reading.m3 - shift))
    return unshifted


def between_zero_and(bound: Decimal, value: Decimal) -> Decimal:
    """Return as much of the value as lies between zero and the bound, which may be below zero."""
    least, most = sorted([Decimal(0), bound])
    return min(max(value, least), most)


def _shared_with_next(account: Account, bill: SavedDocument) -> list[Reading]:
    """The closing dials that the next period opens on. That of a meter which was taken out that day is not one."""
    closing = billed_dials(account.point, bill).closing
    next_bill = account.bill_covering(Days(bill.end, bill.end + DAY))
    if next_bill is None:
        return closing
    next_meters = {dial.meter for dial in billed_dials(account.point, next_bill).opening}
    return [dial for dial in closing if dial.meter in next_meters]


def _shared_with_previous(account: Account, bill: SavedDocument) -> list[Reading]:
    """The opening dials that a period before closes on. Gas gained below any other was missed, and has not moved."""
    if account.opening is None or bill.start <= account.opening:
        return []  # Nothing before this bill is billed here.
    opening = billed_dials(account.point, bill).opening
    previous_bill = account.bill_covering(Days(bill.start - DAY, bill.start))
    if previous_bill is None:
        return opening
    previous_meters = {dial.meter for dial in billed_dials(account.point, previous_bill).closing}
    return [dial for dial in opening if dial.meter in previous_meters]
