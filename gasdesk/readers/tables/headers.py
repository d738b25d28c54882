"""Reads one row as a table's header: which column is which. `header_search` chooses the row."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from gasdesk.base.days import Month
from gasdesk.base.parsing import parse_date, parse_month, parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.units import split_header
from gasdesk.base.words import LANGUAGES, speaking, squash
from gasdesk.readers.bank.formats import known_columns
from gasdesk.readers.tables.cells import Cells, cell_text
from gasdesk.readers.tables.columns import CALORIFIC, KINDS, PAYMENTS, Column, Kind
from gasdesk.readers.tables.measures import Measure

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


def parses(parse: Callable[[object], object], cell: object) -> bool:
    try:
        parse(cell)
    except Invalid:
        return False
    return True


def is_figure(cell: object) -> bool:
    return isinstance(cell, date) or parses(parse_number, cell) or parses(parse_date, cell)


def month_cell(cell: object) -> object:
    """An English Excel takes `01.2026` for the number 1.2026."""
    return f"{cell:.4f}" if isinstance(cell, float) else cell


def _by_weak_name(column: Column, layout: Layout) -> int | None:
    """Find the first free column that has one of the weak names, like "Licznik", and whose cells bear it out."""
    weak_names = {squash(name) for name in column.weak_names.split("|")}
    free = [at for at, header in enumerate(layout.headers) if header and not layout.keys[at]]
    for at in free:
        is_named = not weak_names.isdisjoint(_names_in(layout.headers[at]))
        if is_named and _cells_bear_out(column, layout, at, other_places=set(free) - {at}):
            return at
    return None


def _cells_bear_out(column: Column, layout: Layout, at: int, other_places: set[int]) -> bool:
    texts = layout.texts(at)
    if column.fits and texts and not any(map(column.fits, texts)):
        return False
    if not column.measure:
        return True
    return not _is_one_figure(texts) and not _has_a_likelier_reading(layout, other_places)


def _names_in(header: str) -> list[str]:
    """A header may offer two names, as "Nazwisko i imię / Nazwa" does."""
    return [_forms(name)[1] for name in dict.fromkeys([header, *header.split("/")])]


def _is_one_figure(texts: list[str]) -> bool:
    return len(texts) > 1 and len(set(texts)) == 1


def _has_a_likelier_reading(layout: Layout, places: set[int]) -> bool:
    """ "Licznik" may also hold the meter's number, beside a reading under some unknown header."""
    return any(
        re.search("stan|odczyt|wskaz", squash(layout.headers[at]))
        and any(parses(parse_number, text) for text in layout.texts(at))
        for at in places
    )


def _keep_the_best_unit(kind: Kind, layout: Layout) -> None:
    """Of "Cena netto" beside "Cena brutto", keep the column that needs no converting."""
    repeated_keys = {key for key in layout.keys if key and layout.keys.count(key) > 1}
    for key in repeated_keys:
        if measure := kind.column(key).measure:
            places = [at for at, other_key in enumerate(layout.keys) if other_key == key]
            ranks = {at: _unit_rank(measure, layout.headers[at]) for at in places}
            for at in places:
                if ranks[at] < max(ranks.values()):
                    layout.keys[at] = None


def _unit_rank(measure: Measure, header: str) -> int:
    """A header scores one if its unit can be converted, and one more if it need not be."""
    _, unit = split_header(header)
    return measure.takes(unit) + measure.is_own(unit)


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
    for at, key in known_columns(layout.headers).items():
        layout.keys[at] = key
    _keep_one(layout.keys, "direction", _direction_places(layout))
    _keep_one(layout.keys, "currency", _currency_places(layout.keys))


def _direction_places(layout: Layout) -> list[int]:
    """A column that holds only words like "uznanie" and "obciążenie" wins over one that is merely headed so."""
    candidates = [at for at, key in enumerate(layout.keys) if key in (None, "direction")]
    by_cells = [at for at in candidates if _holds_sides(layout.texts(at))]
    return by_cells or [at for at in candidates if layout.keys[at] == "direction"]


def _currency_places(keys: list[str | None]) -> list[int]:
    """In "Kwota | Waluta | Saldo | Waluta", the payment's currency is the one after the amount."""
    places = [at for at, key in enumerate(keys) if key == "currency"]
    after_amount = [at for at in places if at and keys[at - 1] == "amount"]
    return after_amount or places


def _holds_sides(texts: list[str]) -> bool:
    return bool(texts) and all(squash(text) in _SIDES for text in texts)


def _keep_one(keys: list[str | None], key: str, places: list[int]) -> None:
    """Give the key to the first of those places alone."""
    keys[:] = [None if found == key else found for found in keys]
    if places:
        keys[places[0]] = key


def _as_months_across(layout: Layout, cells: Cells) -> None:
    """Calorific values may have a column for each month: "Lp. | ORCS | 01.2026 | 02.2026"."""
    months = {at: parse_month(cell) for at, cell in enumerate(map(month_cell, cells)) if parses(parse_month, cell)}
    is_row_of_data = any(parses(parse_number, cell) for at, cell in enumerate(cells) if at and at not in months)
    if months and not is_row_of_data:
        layout.months.update(months)
        if "area" not in layout.keys:
            _find_area_column(layout)


def _find_area_column(layout: Layout) -> None:
    """The area is in the first filled column before the months that does not number the rows."""
    for at in range(min(layout.months)):
        header = layout.headers[at]
        if squash(header) not in _ROW_NUMBERS and (header or layout.texts(at)):
            layout.keys[at] = "area"
            return
