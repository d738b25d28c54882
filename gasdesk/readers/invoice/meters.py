"""The meters and their readings: from the charges' own rows, from a table of readings, or by their labels."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.billing.lines import BY_KWH
from gasdesk.readers.invoice.charges import FACTORS, Charge, may_be_factor, reading_pair
from gasdesk.readers.invoice.found import Found
from gasdesk.readers.invoice.row import Figure, Row


def _put(meter: Found, key: str, row: Row, figure: Figure) -> None:
    meter.values.pop(key, None)
    meter.put(key, figure.value, row.marks(figure))
    if row.has("estimated"):
        meter.put("estimated", True)


def _repeats(meter: Found, first: Decimal, last: Decimal) -> bool:
    return bool(meter.values.get("first_m3", first + 1) <= first < min(meter.values.get("last_m3", first), last))


def _from_charges(charges: Sequence[Charge], start: date | None) -> list[Found]:
    """Rows follow one meter while they have one tag and each opens where the last closed, or repeats its gas."""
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
            if meter and first and "last_m3" in ends and _repeats(meter, first.value, ends["last_m3"].value):
                ends = {"last_m3": ends["last_m3"]} if ends["last_m3"].value > meter.values["last_m3"] else {}
            elif meter is None or (first and meter.values.get("last_m3", first.value) != first.value):
                meter = current[charge.tag] = Found()
                meters.append(meter)
            for key, figure in ends.items():
                if key == "last_m3" or key not in meter.values:
                    _put(meter, key, charge.row, figure)
    return meters


def _dial_figures(row: Row) -> list[Figure]:
    return [f for f in row.figures if f.decimals in (0, 3) and f.unit in (None, "m3") and 0 <= f.value < 10**9]


def _after_dates(row: Row) -> list[Figure]:
    return row.widest([f for f in _dial_figures(row) if f.first and row.tokens[f.first - 1].kind == "date"])


def _add_pair(meters: list[Found], opening: tuple[Row, Figure], closing: tuple[Row, Figure]) -> bool:
    """Gives whether it starts a meter. It may instead continue the last, or repeat one."""
    first, last = opening[1].value, closing[1].value
    if any((meter.values["first_m3"], meter.values["last_m3"]) == (first, last) for meter in meters):
        return False
    if starts := not meters or meters[-1].values["last_m3"] != first:
        meters.append(Found())
        _put(meters[-1], "first_m3", *opening)
    _put(meters[-1], "last_m3", *closing)
    return bool(starts)


def _pair_in(row: Row, m3: Decimal | None) -> list[Figure]:
    """Two readings with their difference or the billed m³, or else each after its date."""
    figures = _dial_figures(row)
    for used in reversed(figures):
        pair = reading_pair([f for f in figures if f.apart_from(used) and f.first < used.first], used.value)
        if pair and (used.value or m3 == 0):
            return pair
    if m3 and (pair := reading_pair(figures, rounding.whole(m3))):
        return pair
    dated = _after_dates(row)
    if len(dated) == 2:
        return dated
    # Readings that do not give the use printed after them.
    single = [f for f in figures if f.first == f.last]
    factors = [f.first - 1 for f in row.figures if may_be_factor(f)]
    for first, last, used in zip(single, single[1:], single[2:], strict=False):
        if (used.value == m3 or used.last in factors) and 0 < last.value - first.value < 2 * used.value:
            return [first, last]
    return []


def _under_header(rows: Sequence[Row]) -> Iterator[Row]:
    near_header = 0
    for row in rows:
        near_header = 6 if row.has("readings") else near_header - 1
        if near_header > 0 and not row.amounts and not row.is_aside:
            yield row


def _one_a_row(rows: Sequence[Row], kwh: Decimal) -> list[Found]:
    """Each after its date. Nothing proves such figures to be readings, so they must roughly give the gas billed."""
    read = []
    for row in _under_header(rows):
        figures = _after_dates(row)
        if len(figures) == len(days := row.dates()) == 1:
            read.append((days[0][0], row, figures[0]))
    read.sort(key=lambda reading: reading[0])
    values = [figure.value for _, _, figure in read]
    if len(read) < 2 or values != sorted(values) or not 5 <= kwh / (values[-1] - values[0] or 1) <= 25:
        return []
    meter = Found()
    _put(meter, "first_m3", *read[0][1:])
    _put(meter, "last_m3", *read[-1][1:])
    return [meter]


def _from_table(rows: Sequence[Row], m3: Decimal | None) -> list[Found]:
    meters: list[Found] = []
    for row in _under_header(rows):
        if (pair := _pair_in(row, m3)) and _add_pair(meters, (row, pair[0]), (row, pair[1])):
            lead = row.tokens[0]
            if pair[0].first and lead.kind in ("number", "word") and re.fullmatch(r"\w*\d{5,}\w*", lead.text):
                meters[-1].put("meter", lead.text, row.passage.marks(lead.start, lead.end))
    return meters


def _labelled(rows: Sequence[Row], label: str) -> Iterator[tuple[Row, Figure]]:
    for row in rows:
        if (found := row.has(label)) and not row.is_aside:
            figures = row.widest([f for f in _dial_figures(row) if row.start_of(f) >= found.end()])
            yield from ((row, figure) for figure in figures[:1])


def _from_labels(rows: Sequence[Row]) -> list[Found]:
    meters: list[Found] = []
    for opening, closing in zip(_labelled(rows, "opening"), _labelled(rows, "closing"), strict=False):
        _add_pair(meters, opening, closing)
    return meters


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
    kwh = sum((charge.product.quantity for charge in charges if charge.kind == "fuel" and charge.product), Decimal(0))
    ways = [*by_kind, _from_labels(others), _from_table(others, m3), _one_a_row(others, kwh)]
    whole = [meters for meters in ways if meters and all({"first_m3", "last_m3"} <= set(m.values) for m in meters)]

    def fit(meters: list[Found]) -> tuple[bool, bool]:
        moved = sum(meter.values["last_m3"] - meter.values["first_m3"] for meter in meters)
        return moved == m3, FACTORS[0] * moved <= kwh <= FACTORS[1] * moved

    meters = max(whole, key=fit, default=[])
    numbers = list(_numbers(others))
    for meter, named in zip(meters, numbers if len(numbers) == len(meters) else (), strict=False):
        meter.copy(named, "meter")
    return meters
