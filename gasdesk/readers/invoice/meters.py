"""The meters and their readings: from the charges' own rows, by their labels, or from a table of readings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.billing.lines import BY_KWH
from gasdesk.invoices.printed import FACTORS
from gasdesk.readers.invoice.charges import Charge
from gasdesk.readers.invoice.details import may_be_dial, missing_end
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.labelled import own_places_of, places_of
from gasdesk.readers.invoice.reading_tables import Stretch, rows_of_readings, stretches_in_tables
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.invoice.tokens import widest


@dataclass
class Meter:
    """One meter's first and last reading."""

    opening: Marked[Decimal]
    closing: Marked[Decimal]
    number: Marked[str] | None = None
    estimated: bool = False

    @property
    def m3(self) -> Decimal:
        """What it has measured."""
        return rounding.whole(self.closing.value) - rounding.whole(self.opening.value)


def table_rows(document: Document, charges: Sequence[Charge]) -> list[Row]:
    """List the rows of any tables of readings."""
    of_charges = {box[:3] for charge in charges for box in charge.row.passage.boxes if box}
    rows = [line.row for line in document.body if line.row.has("readings") or not _is_among(line.row, of_charges)]
    return list(rows_of_readings([row for row in rows if not document.is_about_other_days(row)]))


def meters_in(
    document: Document, charges: Sequence[Charge], start: date | None, m3: Decimal | None, kwh: Decimal
) -> list[Meter]:
    """Read the meters in every way, and take the first that gives the billed gas, or else one that comes near."""
    ways = [
        *(_in_charges([charge for charge in charges if charge.kind == kind], start) for kind in BY_KWH),
        _by_labels(document, in_columns=False),
        _by_labels(document, in_columns=True),
        *stretches_in_tables(table_rows(document, charges), m3, kwh),
    ]

    def fit(meters: list[Meter]) -> tuple[bool, bool]:
        measured = sum(meter.m3 for meter in meters)
        return measured == m3, FACTORS[0] * measured <= kwh <= FACTORS[1] * measured

    meters = max((_joined(stretches) for stretches in ways if stretches), key=fit, default=[])
    numbers = _labelled_numbers(document)
    if len(numbers) == len(meters):
        for meter, number in zip(meters, numbers, strict=True):
            meter.number = number
    return meters


def _is_among(row: Row, places: set[tuple[int, float, float]]) -> bool:
    first_box = next(filter(None, row.passage.boxes), None)
    return first_box is not None and first_box[:3] in places


def _joined(stretches: Sequence[Stretch]) -> list[Meter]:
    """A stretch that begins or ends where a meter does is more of that meter. One that lies within it only repeats."""
    meters: list[Meter] = []
    for opening, closing, row, number in stretches:
        estimated = bool(row.has("estimated"))
        for meter in meters:
            if meter.closing.value == opening.value:
                meter.closing, meter.estimated = closing, estimated
            elif meter.opening.value == closing.value:
                meter.opening = opening
            elif not meter.opening.value <= opening.value <= closing.value <= meter.closing.value:
                continue
            break
        else:
            meters.append(Meter(opening, closing, number, estimated))
    return meters


def _in_charges(charges: Sequence[Charge], start: date | None) -> list[Stretch]:
    """Where a price changes, one row has only the opening reading and the next only the closing one."""
    stretches: list[Stretch] = []
    opening: Marked[Decimal] | None = None
    for charge in charges:
        row, details = charge.row, charge.details
        readings = [row.marked(figure) for figure in details.readings]
        if len(readings) == 1:
            begins_the_period = details.days is None or details.days[0].value == start
            missing = missing_end(row, details.readings[0])
            if missing == "closing" or (missing is None and begins_the_period and not (opening or stretches)):
                opening = readings[0]
                continue
            before = opening or (stretches[-1].closing if stretches else None)
            readings = [before, *readings] if before else []
        if readings:
            stretches.append(Stretch(readings[0], readings[1], row))
            opening = None
    return stretches


def _by_labels(document: Document, *, in_columns: bool) -> list[Stretch]:
    """Each label has one reading after it, or else one for each month, in columns."""

    def dials_after(label: str) -> Iterator[tuple[Row, Marked[Decimal]]]:
        for place in own_places_of(label, document):
            row = place.row
            dials = widest([each for each in row.figures if may_be_dial(each) and row.start_of(each) >= place.start])
            if not place.is_under:
                yield from ((row, row.marked(dial)) for dial in (dials if in_columns else dials[:1]))

    pairs = zip(dials_after("opening"), dials_after("closing"), strict=False)
    return [Stretch(opening, closing, row) for (_, opening), (row, closing) in pairs]


def _labelled_numbers(document: Document) -> list[Marked[str]]:
    numbers: dict[str, Marked[str]] = {}
    for place in places_of("meter", document):
        number = place.text(r"\W*([\w/-]*\d[\w/-]*)")
        is_alone_under_it = place.is_under and number and re.fullmatch(r"[A-Z]*\d{5,}\w*", place.row.text)
        if number and (not place.is_under or is_alone_under_it):
            numbers.setdefault(number.value, number)
    return list(numbers.values())
