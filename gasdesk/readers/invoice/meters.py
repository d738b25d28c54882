"""The meters and their readings: from the charges' own rows, from a table of readings, or by their labels."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.invoices.printed import BY_KWH
from gasdesk.readers.invoice.charges import FACTORS, Charge, reading_pair
from gasdesk.readers.invoice.found import Found
from gasdesk.readers.invoice.row import Figure, Row


def _put(meter: Found, key: str, row: Row, figure: Figure) -> None:
    meter.values.pop(key, None)
    meter.put(key, figure.value, row.marks(figure))
    if row.has("estimated"):
        meter.put("estimated", True)


def _from_charges(charges: Sequence[Charge], start: date | None) -> list[Found]:
    """Rows follow one meter for as long as they have one tag and each opens where the last closed."""
    meters: list[Found] = []
    current: dict[str, Found] = {}
    for charge in charges:
        ends = dict(zip(("first_m3", "last_m3"), charge.readings, strict=False))
        meter = current.get(charge.tag)
        if len(ends) == 1:
            opens = meter is None and charge.found.values.get("from", start) == start
            if charge.lacks == "first" or not (charge.lacks or opens):
                ends = {"last_m3": ends["first_m3"]}
        if ends:
            first = ends.get("first_m3")
            if meter is None or (first and meter.values.get("last_m3", first.value) != first.value):
                meter = current[charge.tag] = Found()
                meters.append(meter)
            for key, figure in ends.items():
                if key == "last_m3" or key not in meter.values:
                    _put(meter, key, charge.row, figure)
    return meters


def _dial_figures(row: Row) -> list[Figure]:
    return [f for f in row.figures if f.decimals in (0, 3) and f.unit in (None, "m3") and 0 <= f.value < 10**9]


def _pair_in(row: Row, m3: Decimal | None) -> list[Figure]:
    """Two readings with their difference or the billed m³, or else each after its date."""
    figures = _dial_figures(row)
    for used in reversed(figures):
        pair = reading_pair([f for f in figures if f.apart_from(used) and f.first < used.first], used.value)
        if pair and (used.value or m3 == 0):
            return pair
    if m3 and (pair := reading_pair(figures, rounding.whole(m3))):
        return pair
    dated = row.widest([f for f in figures if f.first and row.tokens[f.first - 1].kind == "date"])
    return dated if len(dated) == 2 else []


def _from_table(rows: Sequence[Row], m3: Decimal | None) -> list[Found]:
    meters: list[Found] = []
    near_header = 0
    for row in rows:
        near_header = 6 if re.search("wskazan|odczyt|licznik|gazomierz", row.folded, re.IGNORECASE) else near_header - 1
        if near_header > 0 and not row.amounts and not row.has("earlier") and (pair := _pair_in(row, m3)):
            first, last = (figure.value for figure in pair)
            if any((meter.values["first_m3"], meter.values["last_m3"]) == (first, last) for meter in meters):
                continue
            if not meters or meters[-1].values["last_m3"] != first:
                meters.append(Found())
                _put(meters[-1], "first_m3", row, pair[0])
                if (lead := row.tokens[0]).kind in ("number", "word") and re.fullmatch(r"\w*\d{5,}\w*", lead.text):
                    meters[-1].put(
                        "meter", lead.text if pair[0].first else None, row.passage.marks(lead.start, lead.end)
                    )
            _put(meters[-1], "last_m3", row, pair[1])
    return meters


def _from_labels(rows: Sequence[Row]) -> list[Found]:
    meter = Found()
    for key, label in (("first_m3", "opening"), ("last_m3", "closing")):
        for row in rows:
            if key not in meter.values and (found := row.has(label)):
                for figure in row.widest([f for f in _dial_figures(row) if row.start_of(f) >= found.end()])[:1]:
                    _put(meter, key, row, figure)
    return [meter] if {"first_m3", "last_m3"} <= set(meter.values) else []


def _numbers(rows: Sequence[Row]) -> Iterator[Found]:
    seen = set()
    for row in rows:
        label = row.has("meter")
        found = label and re.compile(r"\W*([\w/-]*\d[\w/-]*)").match(row.text, label.end())
        if found and found[1] not in seen:
            seen.add(found[1])
            named = Found()
            named.put("meter", found[1], row.passage.marks(*found.span(1)))
            yield named


def meters_in(rows: Sequence[Row], charges: Sequence[Charge], start: date | None, m3: Decimal | None) -> list[Found]:
    others = [row for row in rows if not any(row is charge.row for charge in charges)]
    by_kind = (_from_charges([charge for charge in charges if charge.kind == kind], start) for kind in BY_KWH)
    ways = [*by_kind, _from_labels(others), _from_table(others, m3)]
    whole = [meters for meters in ways if meters and all({"first_m3", "last_m3"} <= set(m.values) for m in meters)]

    kwh = sum(charge.product.quantity for charge in charges if charge.kind == "fuel" and charge.product)

    def fit(meters: list[Found]) -> tuple[bool, bool]:
        moved = sum(meter.values["last_m3"] - meter.values["first_m3"] for meter in meters)
        return moved == m3, FACTORS[0] * moved <= kwh <= FACTORS[1] * moved

    meters = max(whole, key=fit, default=[])
    numbers = list(_numbers(others))
    for meter, named in zip(meters, numbers if len(numbers) == len(meters) else (), strict=False):
        meter.copy(named, "meter")
    return meters
