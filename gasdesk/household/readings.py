"""A home's readings: those that were typed, together with those of its invoices."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from gasdesk.base.days import DAY
from gasdesk.billing.request import Reading
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.quantities import dial_digits
from gasdesk.invoices.rebilling import readings_of
from gasdesk.points.point import Point


def with_invoices_readings(point: Point, invoices: Sequence[PrintedInvoice]) -> Point:
    """Return the point with the readings of its invoices, which are in date order. These win over typed ones."""
    by_place = {(reading.date, reading.meter): reading for reading in point.readings}
    digits = point.details.dial_digits
    for invoice in invoices:
        digits = digits or dial_digits(invoice)
        for reading in as_the_homes(point, invoice, list(by_place.values())):
            known = by_place.get((reading.date, reading.meter))
            if known is None or known.m3 != reading.m3:
                by_place[reading.date, reading.meter] = reading
    readings = [by_place[place] for place in sorted(by_place)]
    return replace(point, readings=readings, details=point.details.but(dial_digits=digits))


def as_the_homes(point: Point, invoice: PrintedInvoice, known: Sequence[Reading]) -> list[Reading]:
    """Return an invoice's readings, dated as the point dates its own, and each named for the meter that it is of."""
    readings = readings_of(invoice, point.read_on(invoice.start), point.read_on(invoice.last + DAY))
    known_meters = {reading.meter for reading in known}
    is_numbered = any(meter.meter for meter in invoice.meters)
    if not known or (is_numbered and "" not in known_meters):
        return readings

    names: dict[str, str] = {}
    for opening in readings[::2]:
        if is_numbered and opening.meter in known_meters:
            names[opening.meter] = opening.meter
        else:
            names[opening.meter] = _meter_of(opening, known, is_numbered=is_numbered, taken=list(names.values()))
    return [reading.but(meter=names[reading.meter]) for reading in readings]


def _meter_of(opening: Reading, known: Sequence[Reading], *, is_numbered: bool, taken: Sequence[str]) -> str:
    """Find the meter that an invoice's opening reading is of, where the invoice or the home gives no number."""
    free = [reading for reading in known if reading.meter not in taken]
    for reading in free:
        if (reading.date, reading.m3) == (opening.date, opening.m3):
            return reading.meter
    if is_numbered:  # It is the home's meter with no number, unless it stands lower than that did, and so is new.
        earlier = [reading.m3 for reading in free if not reading.meter and reading.date <= opening.date]
        is_new = "" in taken or opening.m3 < max(earlier, default=0)
        return opening.meter if is_new else ""
    if not taken:
        earlier_or_all = [reading for reading in free if reading.date <= opening.date] or free[:1]
        return max(reversed(earlier_or_all), key=lambda reading: reading.date).meter
    used = {*taken, *(reading.meter for reading in known)}
    return next(name for number in count(1) if (name := f"G{number}") not in used)
