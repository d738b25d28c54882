"""A home's readings: those that were typed, together with those of its invoices."""

from collections.abc import Collection, Container, Sequence
from dataclasses import replace
from itertools import count

from gasdesk.base.days import DAY
from gasdesk.base.words import squash
from gasdesk.billing.request import Reading
from gasdesk.invoices.dials import dial_digits
from gasdesk.invoices.printed import PrintedInvoice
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


def bare_number(meter: str) -> str:
    """Return a meter's number without its leading zeros and its punctuation, which sellers print in different ways."""
    return squash(meter).lstrip("0") or meter


def as_the_homes(point: Point, invoice: PrintedInvoice, known: Sequence[Reading]) -> list[Reading]:
    """Return an invoice's readings, dated as the point dates its own, and each named for the meter that it is of."""
    readings = readings_of(invoice, point.read_on(invoice.start), point.read_on(invoice.last + DAY))
    known_meters = {bare_number(reading.meter): reading.meter for reading in known}
    readings = [reading.but(meter=known_meters.get(bare_number(reading.meter), reading.meter)) for reading in readings]
    is_numbered = any(meter.meter for meter in invoice.meters)
    if not known or (is_numbered and "" not in known_meters):
        return readings

    names: dict[str, str] = {}
    for opening, closing in zip(readings[::2], readings[1::2], strict=True):
        if is_numbered:
            names[opening.meter] = _name_of_numbered(opening, closing, known, taken=names.values())
        else:
            names[opening.meter] = _name_of_unnumbered(opening, known, taken=names.values())
    return [reading.but(meter=names[reading.meter]) for reading in readings]


def _name_of_numbered(opening: Reading, closing: Reading, known: Sequence[Reading], taken: Collection[str]) -> str:
    """The invoice gives this meter's number, and the home has a meter that it knows no number for."""
    if any(reading.meter == opening.meter for reading in known):
        return opening.meter
    free = [reading for reading in known if reading.meter not in taken]
    if (continued := _meter_continued(opening, free)) is not None:
        return continued
    return "" if _is_the_unnumbered_meter(opening, closing, free) else opening.meter


def _name_of_unnumbered(opening: Reading, known: Sequence[Reading], taken: Collection[str]) -> str:
    """The invoice's first meter is the one that was in place. Any further one is new to the home."""
    free = [reading for reading in known if reading.meter not in taken]
    if (continued := _meter_continued(opening, free)) is not None:
        return continued
    if not taken:
        return _meter_in_place(opening, known)
    return _new_name({*(reading.meter for reading in known), *taken})


def _meter_continued(opening: Reading, known: Sequence[Reading]) -> str | None:
    return next((reading.meter for reading in known if (reading.date, reading.m3) == (opening.date, opening.m3)), None)


def _is_the_unnumbered_meter(opening: Reading, closing: Reading, known: Sequence[Reading]) -> bool:
    """It is the meter that the home has no number for, unless even its closing reading is below where that stood."""
    unnumbered = [reading for reading in known if not reading.meter]
    earlier = [reading.m3 for reading in unnumbered if reading.date <= opening.date]
    return bool(unnumbered) and max(opening.m3, closing.m3) >= max(earlier, default=0)


def _meter_in_place(opening: Reading, known: Sequence[Reading]) -> str:
    earlier = [reading for reading in known if reading.date <= opening.date] or known[:1]
    return max(reversed(earlier), key=lambda reading: reading.date).meter


def _new_name(taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := f"G{number}") not in taken)
