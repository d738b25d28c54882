"""Finds the header of a table, and which column is which."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache
from itertools import accumulate, islice, zip_longest
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.parsing import parse_date, parse_month, parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.units import split_header, unit_of
from gasdesk.base.words import LANGUAGES, speaking, squash
from gasdesk.readers.bank.formats import known_columns
from gasdesk.readers.tables.cells import HEAD_ROWS, Cells, Sheet, cell_text
from gasdesk.readers.tables.columns import CALORIFIC, KINDS, PAYMENTS, Column, Kind
from gasdesk.readers.tables.measures import families_of

Head = list[tuple[int, Cells]]
USE_WORDS = re.compile("zuzyc|zuzyt|roznic|przyrost|consum|usage|^use|change|delta")
"""In the squashed header of a column of use."""
_ROW_NUMBERS = ("lp", "nr", "no", "poz")
_SIDES = (
    "uznanie",
    "obciazenie",
    "wn",
    "ma",
    "credit",
    "debit",
    "crdt",
    "dbit",
    "wplyw",
    "wydatek",
    "wplata",
    "wyplata",
)


class Layout(NamedTuple):
    header_row: int
    """The number of the header's last row. Data begins below it; -1 when there is no header."""
    headers: list[str]
    keys: list[str | None]
    months: dict[int, Month]
    """For calorific values laid out wide: the month of each column."""
    sample: list[Cells]
    above: Head
    """The rows over the header."""

    @property
    def score(self) -> int:
        return len(set(self.keys) - {None, "unit"}) + min(len(self.months), 2)

    def lacking(self, kind: Kind) -> list[tuple[str, ...]]:
        return [] if self.months else [keys for keys in kind.needed if not set(keys) & set(self.keys)]

    def texts(self, at: int) -> list[str]:
        """A column's first filled cells."""
        return [text for cells in self.sample if at < len(cells) and (text := cell_text(cells[at]))]


@lru_cache(maxsize=4096)
def _forms(header: str) -> tuple[str, str]:
    """Without case, accents or spacing: whole, and without its unit."""
    return squash(header[:200]), squash(split_header(header)[0])


@cache
def _known_headers(kind_name: str) -> dict[str, str]:
    known: dict[str, str] = {}
    for column in KINDS[kind_name].columns:
        names = [column.key, *filter(None, column.names.split("|"))]
        for code in LANGUAGES:
            with speaking(code):
                names.append(str(column.label))
        for name in names:
            known.setdefault(squash(name), column.key)
    return known


def _parses(parse: Callable[[object], object], cell: object) -> bool:
    try:
        parse(cell)
    except Invalid:
        return False
    return True


def is_figure(cell: object) -> bool:
    return isinstance(cell, date) or _parses(parse_number, cell) or _parses(parse_date, cell)


def month_cell(cell: object) -> object:
    """An English Excel takes `01.2026` for the number 1.2026."""
    return f"{cell:.4f}" if isinstance(cell, float) else cell


def _by_weak_name(column: Column, layout: Layout) -> int | None:
    """The first free column that has one of the weak names, and whose cells bear it out."""
    weak = {squash(name) for name in column.weak_names.split("|")}
    free = [at for at, header in enumerate(layout.headers) if header and not layout.keys[at]]
    for at in free:
        texts = layout.texts(at)
        if weak.isdisjoint(_names_in(layout.headers[at])):
            continue
        if column.fits and texts and not any(map(column.fits, texts)):
            continue
        if not column.measure or not (_is_one_figure(texts) or _has_a_likelier_reading(layout, set(free) - {at})):
            return at
    return None


def _names_in(header: str) -> list[str]:
    """A header may offer two names, as "Nazwisko i imię / Nazwa" does."""
    return [_forms(name)[1] for name in dict.fromkeys([header, *header.split("/")])]


def _is_one_figure(texts: list[str]) -> bool:
    return len(texts) > 1 and len(set(texts)) == 1


def _has_a_likelier_reading(layout: Layout, places: set[int]) -> bool:
    """ "Licznik" may also hold the meter's number, beside a reading under some unknown header."""
    return any(
        re.search("stan|odczyt|wskaz", squash(layout.headers[at]))
        and any(_parses(parse_number, text) for text in layout.texts(at))
        for at in places
    )


def _keep_the_best_unit(kind: Kind, layout: Layout) -> None:
    """Of "Cena netto" beside "Cena brutto", the one that needs no converting."""
    for key in {key for key in layout.keys if key and layout.keys.count(key) > 1}:
        if measure := kind.column(key).measure:
            units = {at: split_header(layout.headers[at])[1] for at, other in enumerate(layout.keys) if other == key}
            ranks = {at: measure.takes(unit) + measure.is_own(unit) for at, unit in units.items()}
            for at in (at for at, rank in ranks.items() if rank < max(ranks.values())):
                layout.keys[at] = None


def with_header(
    kind: Kind, number: int, cells: Cells, below: Sequence[Cells] = (), above: Head | None = None
) -> Layout:
    """Lay a table out as it would be if that row were its header."""
    known, headers = _known_headers(kind.name), [cell_text(cell) for cell in cells]
    keys = [known.get(whole) or known.get(bare) for whole, bare in map(_forms, headers)]
    layout = Layout(number, headers, keys, {}, list(below), above or [])
    for column in kind.columns:
        if column.weak_names and column.key not in keys and (at := _by_weak_name(column, layout)) is not None:
            keys[at] = column.key
    if kind is PAYMENTS:
        _as_banks_have_them(layout)
    if kind is CALORIFIC and not {"kwh_m3", "mj_m3"} & set(keys[1:]):
        _as_months_across(layout, cells)
    _keep_the_best_unit(kind, layout)
    return layout


def _as_banks_have_them(layout: Layout) -> None:
    """Go by the bank's dialect, find an unnamed side, and keep one of the columns that banks repeat."""
    keys = layout.keys
    for at, key in known_columns(layout.headers).items():
        keys[at] = key
    sides = [at for at, key in enumerate(keys) if key in (None, "direction") and _holds_sides(layout.texts(at))]
    directions = sides or [at for at, key in enumerate(keys) if key == "direction"]
    _keep_one(keys, "direction", directions)
    currencies = [at for at, key in enumerate(keys) if key == "currency"]
    _keep_one(keys, "currency", [at for at in currencies if at and keys[at - 1] == "amount"] or currencies)


def _holds_sides(texts: list[str]) -> bool:
    return bool(texts) and all(squash(text) in _SIDES for text in texts)


def _keep_one(keys: list[str | None], key: str, places: list[int]) -> None:
    """Give the key to the first of those places alone."""
    keys[:] = [None if found == key else found for found in keys]
    if places:
        keys[places[0]] = key


def _as_months_across(layout: Layout, cells: Cells) -> None:
    """Calorific values may have a column for each month, after one for the area."""
    months = {
        at: parse_month(month_cell(cell)) for at, cell in enumerate(cells) if _parses(parse_month, month_cell(cell))
    }
    is_row_of_data = any(_parses(parse_number, cell) for at, cell in enumerate(cells) if at and at not in months)
    if is_row_of_data or not months:
        return
    layout.months.update(months)
    before = [at for at in range(min(months)) if squash(layout.headers[at]) not in _ROW_NUMBERS]
    filled = [at for at in before if layout.headers[at] or layout.texts(at)]
    if filled and "area" not in layout.keys:
        layout.keys[filled[0]] = "area"


def _two_rows(upper: Cells, lower: Cells) -> list[str]:
    """As one header. "Odczyt" over "początkowy" and "końcowy" stands in the first of its columns only."""
    pairs = list(zip_longest(map(cell_text, upper), map(cell_text, lower), fillvalue=""))
    carried = accumulate([top for top, _ in pairs], lambda before, top: top or before, initial="")
    next(carried)
    return [
        f"{over} {low}".strip() if low not in ("", top) else top
        for (top, low), over in zip(pairs, carried, strict=True)
    ]


def _by_content(kind: Kind, head: Head) -> Layout:
    """With no known header: the first of the widest rows is one if it holds no figure, and a column is recognised
    by its cells when it alone could be what is needed."""
    width = max(sum(1 for cell in cells if cell_text(cell)) for _, cells in head)
    index = next(at for at, (_, cells) in enumerate(head) if sum(1 for cell in cells if cell_text(cell)) == width)
    number, first = head[index]
    headed = not any(isinstance(cell, date) or _parses(parse_number, cell) for cell in first)
    rows = [cells for _, cells in head[index + headed :] if len(cells) == len(first)]
    keys: list[str | None] = [None] * len(first)
    tests: Sequence[tuple[str, Callable[[object], object]]] = {
        "calorific": (("month", parse_month), ("kwh_m3", parse_number), ("area", cell_text)),
        "readings": (("date", parse_date), ("m3", parse_number)),
    }.get(kind.name, ())
    for key, parse in tests if rows and not headed else ():
        free = [at for at, taken in enumerate(keys) if not taken and not unit_of(cell_text(first[at]))]
        fitting = [at for at in free if all(cell_text(row[at]) and _parses(parse, row[at]) for row in rows)]
        if len(fitting) == 1:
            keys[fitting[0]] = key
    headers = [cell_text(cell) if headed else "" for cell in first]
    return Layout(number if headed else -1, headers, keys, {}, rows, head[:index] if headed else [])


def _holds_units(kind: Kind, layout: Layout, at: int) -> bool:
    """By its cells, as "Jednostka" may also name a branch. Beside figures that are not read, it is theirs."""
    texts = [text for text in layout.texts(at) if text not in ("-", "–") and text != layout.headers[at]]
    units = [unit for text in texts if (unit := unit_of(text)) and (unit.of or unit.tax)]
    if at and not layout.keys[at - 1] and any(_parses(parse_number, text) for text in layout.texts(at - 1)):
        return any(unit.tax for unit in units) and layout.keys[at] == "unit"
    if layout.keys[at] == "unit":
        return not texts or bool(units) or any("/" in text for text in texts)
    beside = [kind.column(key).measure for key in layout.keys[max(at - 1, 0) : at + 2] if key]
    families = {measure.family for measure in beside if measure}
    telling = [
        u for u in units if u.tax or u.per or (families & set(families_of(u)) and u.of not in ("%", "dm³", "MJ"))
    ]
    mostly = len(telling) * 2 >= len(texts) and not any(map(is_figure, texts))
    return bool(telling) and mostly and "currency" not in layout.keys


def _with_unit_columns(kind: Kind, layout: Layout) -> Layout:
    for at, key in enumerate(layout.keys):
        if key in (None, "unit") and at not in layout.months:
            layout.keys[at] = "unit" if _holds_units(kind, layout, at) else None
    return layout


def find_layout(sheet: Sheet, kind: Kind) -> Layout:
    filled = ((number, cells) for number, cells in sheet.rows() if any(map(cell_text, cells)))
    head = list(islice(filled, HEAD_ROWS))
    if not head:
        return Layout(-1, [], [], {}, [], [])
    rows = [cells for _, cells in head]
    layouts = [with_header(kind, number, cells, rows[at + 1 :], head[:at]) for at, (number, cells) in enumerate(head)]
    for at, upper in enumerate(layouts[:-1]):
        if upper.score and sum(map(bool, upper.headers)) > 1 and not any(map(is_figure, rows[at + 1])):
            layouts.append(with_header(kind, head[at + 1][0], _two_rows(*rows[at : at + 2]), rows[at + 2 :], head[:at]))
    best = max(layouts, key=lambda layout: (not layout.lacking(kind), layout.score))
    if best.score > 1 or (best.score and len(best.headers) >= max(map(len, rows)) and not best.months):
        return _with_unit_columns(kind, best)
    return _with_unit_columns(kind, _by_content(kind, head))
