"""Whom an invoice names: its seller, its customer, and the place that the gas goes to."""

import re
from collections.abc import Iterator, Sequence

from gasdesk.base.words import fold, squash
from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Marked
from gasdesk.readers.invoice.heading import first
from gasdesk.readers.invoice.labelled import Place, places_of
from gasdesk.readers.invoice.row import Row

_NAME = r"(?:(?i:nazwa): *)?([^\t,:]{3,})(?=$|[\t,])"
_ADDRESS = r"(?: gazu)?[\s:(]*(?:nr )?([^\t()]*\d[^\t()]*)"


def seller_of(document: Document, known_sellers: Sequence[str]) -> Marked[str] | None:
    """Find the seller: by its label, or else as the first company that is not the buyer, or else by a known name."""
    places = list(places_of("seller", document))
    cells = _cells_not_about_others(document)
    return (
        first(map(_company_at, places))
        or first(_name_at(place) for place in places if _follows_a_colon(place))
        or first(_company_in(cell) for cell in cells)
        or first(_known_name_in(cell, known_sellers) for cell in cells)
        or first(_name_at(place) for place in places if place.is_under)
    )


def _follows_a_colon(place: Place) -> bool:
    return place.row.text[place.start :].lstrip(" ").startswith(":")


def _name_at(place: Place) -> Marked[str] | None:
    name = place.text(rf"[\s:]*{_NAME}")
    is_a_label = name is not None and labels.pattern("not_name").search(fold(name.value))
    return None if is_a_label else name


def _company_at(place: Place) -> Marked[str] | None:
    """Return the company that the cell at that place begins with, up to its legal form."""
    start = re.compile(r"[\s:]*(?:(?i:nazwa): *)?").match(place.row.text, place.start)
    assert start is not None
    cell = place.row.plain[start.end() :].partition("\t")[0]
    form = labels.pattern("company").search(cell)
    if form is None or labels.pattern("not_name").search(cell[: form.start()]):
        return None
    return place.row.text_at(start.end(), start.end() + form.end())


def _cells_not_about_others(document: Document) -> list[Row]:
    buyers = {place.row.text[place.start :].strip(" :\t").split("\t")[0] for place in places_of("buyer", document)}
    cells = [Row.of([cell]) for line in document.lines for cell in line.cells if cell.text not in buyers]
    return [cell for cell in cells if not cell.has_any("buyer", "other_company")]


def _company_in(cell: Row) -> Marked[str] | None:
    form = cell.has("company")
    return cell.text_at(cell.text.rfind(":", 0, form.start()) + 1, form.end()) if form and form.start() else None


def _known_name_in(cell: Row, names: Sequence[str]) -> Marked[str] | None:
    longest_first = sorted((re.escape(fold(name)) for name in names if len(name) > 3), key=len, reverse=True)
    found = re.search(rf"\b(?:{'|'.join(longest_first)})\b", cell.folded, re.IGNORECASE) if longest_first else None
    return cell.text_at(*found.span()) if found else None


def customer_of(document: Document) -> Marked[str] | None:
    """Find the customer's name. It goes only on a letter of complaint, whose writer sees it first."""
    return first(place.text(r"\s*:\s*([^\t,:\d]{3,100})(?=$|[\t,])") for place in places_of("buyer", document))


def customer_number(document: Document) -> Marked[str] | None:
    """Find the number by which the seller knows her."""
    places = (place for place in places_of("customer_number", document) if not place.is_under or not place.row.dates())
    return first(place.text(r"[\s:.]*(\d[\w/-]{2,40})") for place in places)


def _addresses(document: Document) -> Iterator[tuple[Place, Marked[str]]]:
    for place in places_of("point", document):
        address = place.text(_ADDRESS)
        if address and not (place.row.has_any("customer_number", "meter") or place.row.amounts or place.row.dates()):
            yield place, address


def point_of(document: Document) -> Marked[str] | None:
    """Find the delivery point: its address, or else its number."""
    addresses = [address for _, address in _addresses(document)]
    return first(address for address in addresses if _is_a_street(address.value)) or first(addresses)


def _is_a_street(text: str) -> bool:
    return bool(re.search(r"[^\W\d]{4}", text))


def covers_several_points(document: Document) -> bool:
    """Tell whether one label is followed by two different addresses, or by two different numbers."""
    seen: dict[tuple[str, bool], str] = {}
    for place, address in _addresses(document):
        if not place.is_under:
            label, name = place.row.folded[place.label_start : place.start].lower(), squash(address.value)
            earlier = seen.setdefault((label, _is_a_street(address.value)), name)
            if earlier not in name and name not in earlier:
                return True
    return False
