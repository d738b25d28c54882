"""What an invoice says once: its number, its dates, its groups and its use."""

import re
from collections.abc import Container, Iterable
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import TypeVar

from gasdesk.invoices.printed import FACTORS
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.labelled import Place, own_places_of, places_of
from gasdesk.readers.invoice.products import may_be_factor
from gasdesk.readers.invoice.row import Days, Row
from gasdesk.readers.invoice.tokens import Figure, widest

T = TypeVar("T")
_NUMBER = re.compile(r"(?:\b[A-Z]{1,4} )?[^\s:]*\d[^\s,;]*(?: \d{3}(?!\S))*")


def first(found: Iterable[T | None]) -> T | None:
    """Return the first that was found."""
    return next((each for each in found if each is not None), None)


def number_of(document: Document) -> Marked[str] | None:
    """Return the invoice's number."""
    places = [place for label in ("number", "bare_number") for place in places_of(label, document)]
    return first(_number_at(place) for place in places if not place.label_row.amounts)


def _number_at(place: Place) -> Marked[str] | None:
    """It has a digit, and is no date. Under its label, pasting may have run other values in before it."""
    row = place.row
    dates = {tuple(day.boxes) for day in row.dates()}
    for found in _NUMBER.finditer(row.text, place.start):
        number = row.text_at(found.start(), found.start() + len(found[0].rstrip(".")))
        before = row.text[place.start : found.start()]
        is_here = not before.strip(" \t:.") or (place.is_under and bool(row.dates()))
        if is_here and tuple(number.boxes) not in dates:
            return number
    return None


def day_of_issue(document: Document) -> Marked[date] | None:
    """Return the day on which it was issued."""
    return first(place.day() for place in places_of("issued", document))


def day_to_pay(document: Document, leaving_out: Container[Row] = ()) -> Marked[date] | None:
    """Return the date after its label or under it, unless the label is in one of those rows.

    PGNiG prints it first: "04.02.2027 Termin płatności:".
    """
    for place in (place for label in ("pay_by", "bare_term") for place in own_places_of(label, document)):
        dates_before = [] if place.is_under else place.row.lone_dates()
        day = place.day() or first(reversed(dates_before))
        if day and place.label_row not in leaving_out:
            return day
    return None


def labelled_period(document: Document) -> Days | None:
    """Return the billing period, where a label says that it is one."""
    for place in own_places_of("period", document):
        dates = place.row.dates(place.start)
        if days := first(place.row.ranges(place.start)):
            return days
        if len(dates) == 2:
            return dates[0], dates[1]
    start, last = (first(place.day() for place in own_places_of(end, document)) for end in ("period_from", "period_to"))
    return (start, last) if start and last else _wrapped_period(document, "period")


def _wrapped_period(document: Document, label: str) -> Days | None:
    """Its last day has gone to the next line."""
    for row, following in pairwise(document.rows):
        found = row.has(label)
        dates = [*row.dates(found.end()), *following.dates()] if found else []
        if len(dates) == 2 and dates[0].value < dates[1].value and re.search(r"(\bdo|-)\s*(\t|$)", row.plain):
            return dates[0], dates[1]
    return None


def other_periods(document: Document) -> list[Days]:
    """List the ranges of dates that may be the period, the likeliest first. Some are a contract's or a tariff's."""
    periods = []
    for label in ("supplied", "some_period"):
        ranges = (days for place in own_places_of(label, document) for days in place.row.ranges(place.start))
        if days := first(ranges) or _wrapped_period(document, label):
            periods.append(days)
    unlabelled = [days for row in document.rows if not document.is_about_other_days(row) for days in row.ranges()]
    return periods or unlabelled[:1]


def sellers_group(document: Document) -> Marked[str] | None:
    """Return the labelled group, unless the label is the operator's. An earlier or a coming one is the last choice."""
    for place in sorted(places_of("group", document), key=lambda place: bool(place.label_row.has("other_group"))):
        operators = place.label_row.has("operator_group")
        is_operators = operators and operators.start() <= place.label_start < operators.end()
        if not is_operators and (group := place.row.group(place.start)):
            return group
    return None


def operators_group(document: Document) -> Marked[str] | None:
    """Return the labelled group of distribution."""
    return first(place.row.group(place.start) for place in places_of("operator_group", document))


def tariff_area(document: Document) -> Marked[str] | None:
    """Return the code of the labelled tariff area."""
    for place in places_of("area", document):
        if code := place.text(rf"\W*({'|'.join(labels.area_codes())})\b"):
            return code
        if area := labels.area_named(place.row.folded[place.start : place.start + 40]):
            return Marked(area, place.row.passage.marks(place.start, place.start + 20))
    return None


def labelled_factors(document: Document) -> list[Marked[Decimal]]:
    """List each conversion factor that follows its label or has its unit. Failing those, list any under the label."""
    beside: list[Marked[Decimal]] = []
    under: list[Marked[Decimal]] = []
    for place in own_places_of("factor", document):
        row = place.row
        figures = [figure for figure in _of_a_factors_size(row) if row.start_of(figure) >= place.start]
        if not place.is_under:
            beside += [row.marked(figure) for figure in figures if figure.decimals >= 2]
        elif not row.kinds:
            under += map(row.marked, filter(may_be_factor, figures))
    return [*beside, *_factors_with_their_unit(document)] or under


def _of_a_factors_size(row: Row) -> list[Figure]:
    return [figure for figure in row.figures if FACTORS[0] <= figure.value <= FACTORS[1]]


def _factors_with_their_unit(document: Document) -> list[Marked[Decimal]]:
    return [row.marked(each) for row in document.rows for each in _of_a_factors_size(row) if each.unit == "factor"]


def total_use(document: Document, unit: str) -> Marked[Decimal] | None:
    """Return the period's use in `m3` or `kwh`, where a row sums it up."""
    for row in document.rows:
        if row.has("use") and not document.is_about_other_days(row):
            for figure in widest([figure for figure in row.figures if figure.unit == unit]):
                return row.marked(figure)
    return None
