"""The dials that a saved bill opened and closed on, set against the point's readings as they now stand."""

from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.documents import SavedDocument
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


def risen_by(point: Point, billed: list[Reading]) -> Decimal:
    """Return the m³ by which the point now stands above those billed readings. Below zero, it stands under them."""
    return sum((point.meters.above(reading) for reading in billed), Decimal(0))
