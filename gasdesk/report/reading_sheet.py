"""The sheet that is taken round the meters: on paper, and as a table that imports back."""

from collections.abc import Sequence

from gasdesk.base.days import Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import NBSP, tr
from gasdesk.points.rounds import Stop
from gasdesk.report.document import Document, Table, notes, row

ROOM_TO_WRITE = NBSP * 28
"""A blank cell that keeps its column wide enough for a pen."""


def stop_data(stop: Stop) -> JsonObject:
    """Give one meter's JSON."""
    return {
        "point": stop.point,
        "customer": stop.customer,
        "address": stop.address,
        "meter": stop.meter,
        "last_date": stop.last_date,
        "last_m3": None if stop.last_m3 is None else int(stop.last_m3),
        "date": stop.wanted_on,
    }


def title(month: Month) -> str:
    """Name the sheet."""
    return tr("Readings for {month}", month=month)


def reading_sheet_document(month: Month, stops: Sequence[Stop]) -> Document:
    """List the meters, with room for each reading and its day."""
    if not stops:
        return Document(title(month), "", notes([tr("No point is due in this month.")]))
    headers = [
        tr("Address"),
        tr("Customer"),
        tr("Point"),
        tr("Meter"),
        tr("Previous reading"),
        tr("Reading"),
        tr("Date"),
    ]
    rows = [
        row(stop.address, stop.customer, stop.point, stop.meter, stop.last_m3, ROOM_TO_WRITE, ROOM_TO_WRITE[:16])
        for stop in stops
    ]
    subtitle = tr("Meters: {count}. Write whole m³, without the red digits.", count=len(stops))
    return Document(title(month), subtitle, [Table(headers, "llllrll", rows, boxes=2)])
