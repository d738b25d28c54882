"""One cell as a value of its column's type. What a cell leaves open is settled from the rest of the table."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.field_types import parse_name
from gasdesk.base.parsing import (
    MONTH_WORDS,
    ambiguity,
    bare_number,
    is_ambiguous,
    parse_flag,
    parse_month,
    parse_number,
    parse_time,
    time_in,
)
from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.units import NO_UNIT, Unit, split_figure, unit_of
from gasdesk.base.words import Joined, Msg, fold
from gasdesk.readers.tables import ambiguity as settle
from gasdesk.readers.tables.cells import UNCALCULATED, Formatted, Rows, Sheet, cell_text
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.headers import Layout, month_cell
from gasdesk.readers.tables.measures import DIAL, MONEY, Measure

Parser = Callable[[object], object]
_GUARDED = re.compile(r"""^'(?=[=+\-@'])|^="(.*)"$""")
_ERROR = re.compile(r"#(?:N/[AD]!?|[A-ZĄĘŁŃÓŚŻ/0_]+[!?]|#+)|(?:Err|Błąd): ?\d{3}")
is_bare = re.compile(r"[\d.,\s-]+").fullmatch
"""A figure with no unit."""
_SHORTENED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d+|[1-9]\d{14}0{3,}", re.ASCII)
_SERIAL = re.compile(r"([3-7]\d{4})(?:[.,](\d+))?", re.ASCII)
_SHORT_YEAR = re.compile(r"^(\d\d?\.\d\d?\.|\d\d?[- ][^\W\d]{3,}[- ])(\d\d)\b")
_KEEP_AS_TEXT = Msg("Format the column as Text, then paste or type the numbers again, and save it as XLSX.")


@dataclass
class Options:
    """What the user has said about a table, where it does not speak for itself."""

    sheet: str | None = None
    columns: Mapping[int, str | None] = field(default_factory=dict)
    decimal: str | None = None
    dates: str | None = None
    defaults: dict[str, object] = field(default_factory=dict)
    """Values for the rows that give none."""
    remembered: bool = False
    """`columns` were chosen for an earlier file."""


def check_error(text: str) -> None:
    if text == UNCALCULATED:
        raise Invalid(Msg("This formula has no stored result. Open the file in a spreadsheet, and save it again."))
    if _ERROR.fullmatch(text):
        raise Invalid(Msg("The cell shows the error {error}. Mend its formula, or clear it.", error=text))


def _text(cell: object) -> str:
    """Without the guard that keeps a spreadsheet from taking it for a formula."""
    text = cell if isinstance(cell, str) else cell_text(cell)
    return parse_name(_GUARDED.sub(r"\1", text) if text[0] in "'=" else text)


_known_text = lru_cache(maxsize=256)(_text)


def _identifier(cell: object) -> str:
    if type(cell) is str and not cell[0].isdigit():
        return _text(cell)
    if isinstance(cell, date | time):
        raise Invalid(Joined(Msg("A spreadsheet has turned this into a date."), _KEEP_AS_TEXT))
    if (isinstance(cell, float) and abs(cell) >= 10**15) or (isinstance(cell, str) and _SHORTENED.fullmatch(cell)):
        text = Msg("A spreadsheet has cut this number to “{text}”: it keeps 15 digits, and a point's number has 22.")
        raise Invalid(Joined(text(text=excerpt(cell)), _KEEP_AS_TEXT))
    return _text(cell)


def _time_of_day(cell: object) -> time:
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = datetime.min + timedelta(cell)
    if isinstance(cell, datetime | time):
        return cell.time() if isinstance(cell, datetime) else cell
    return time_in(re.sub(r"^(\d\d?)(?:[.,](\d\d))?$", lambda found: f"{found[1]}:{found[2] or '00'}", cell_text(cell)))


def with_unit(cell: object) -> tuple[object, Unit]:
    """A number, and the unit that its text or its format gives."""
    if isinstance(cell, str):
        return (cell, NO_UNIT) if is_bare(cell) else split_figure(cell)
    return cell, (isinstance(cell, Formatted) and cell.look.unit and unit_of(cell.look.unit)) or NO_UNIT


class _MarkedReading(NamedTuple):
    """A reading with a dot or a comma in it."""

    meter: object
    day: date
    figure: Decimal
    text: str
    cell: object


class Values:
    def __init__(self, sheet: Sheet, kind: Kind, layout: Layout, options: Options, body: Callable[[], Rows]) -> None:
        self._sheet, self._kind, self._layout, self._options, self._body = sheet, kind, layout, options, body
        self._types = {column.key: column.type for column in kind.columns}
        self._small = {c.key for c in kind.columns if c.measure and (c.measure.small or c.measure.family == "rate")}
        self._marks: dict[tuple[str, str], str | None] = {}
        self._moment_of_text = lru_cache(maxsize=8192)(self._moment)

    def parser(self, at: int) -> Parser:
        key = self._layout.keys[at] or ""
        kind = self._types[key]
        if key in self._small:
            figure = partial(self._figure, key)
            of_text = lru_cache(maxsize=4096)(figure)
            return lambda cell: of_text(cell) if type(cell) is str else figure(cell)
        if isinstance(kind, Measure):
            return partial(self._dial if kind is DIAL else self._money if kind is MONEY else self._figure, key)
        moment = self.moment_parser(at)
        day_of_text = lru_cache(maxsize=8192)(lambda text: moment(text).date())
        parsers: dict[str, Parser] = {
            "id": _identifier,
            "flag": lambda cell: parse_flag(cell_text(cell)),
            "date": lambda cell: day_of_text(cell) if type(cell) is str else moment(cell).date(),
            "time": _time_of_day,
            "month": self._month,
        }
        return parsers.get(kind) or (lambda cell: _known_text(cell) if type(cell) is str else _text(cell))

    def moment_parser(self, at: int) -> Callable[[object], datetime]:
        header = fold(self._layout.headers[at])
        zone = "utc" if re.search("utc|gmt", header) else "local" if "local" in header else ""
        return lambda cell: (self._moment_of_text if isinstance(cell, str) else self._moment)(cell, zone)

    def _texts(self, wanted: Callable[[str], bool]) -> Iterator[tuple[str, str]]:
        """Every text cell of some columns, with its column's key."""
        places = [(at, key) for at, key in enumerate(self._layout.keys) if key and wanted(key)]
        for _, cells in self._body() if places else ():
            for at, key in places:
                if at < len(cells) and isinstance(cell := cells[at], str) and not cell.isdigit():
                    yield cell.strip(), key

    def _figure(self, key: str, cell: object) -> Decimal:
        """Read a number. Whether "1,234" has a fraction or thousands is settled once for each column and mark."""
        if isinstance(cell, str) and cell.isdecimal() and cell.isascii() and len(cell) < 12:
            return Decimal(cell)
        if not isinstance(cell, str) or key in self._small or not is_ambiguous(cell):
            return parse_number(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
        bare = bare_number(cell)
        mark = bare[-4]
        if (key, mark) not in self._marks:
            self._marks[key, mark] = self._options.decimal or self._decimal_mark(key, mark)
        if (decimal := self._marks[key, mark]) is None:
            raise Invalid(Joined(ambiguity(cell), Msg("Or say which decimal mark the table uses.")))
        return parse_number(bare if decimal == mark else bare.replace(mark, ""))

    def _money(self, key: str, cell: object) -> Decimal:
        """A formula's result is the amount that its cell shows."""
        found = self._figure(key, cell)
        return rounding.grosz(found) if isinstance(cell, Formatted) and cell.look.places == 2 else found

    def _dial(self, key: str, cell: object) -> Decimal:
        """Read a meter's reading. Where "10.34" may be 10340, the user must say which decimal mark the table uses."""
        if isinstance(cell, str) and cell.isdecimal() and cell.isascii() and len(cell) < 12:
            return Decimal(cell)
        text = cell_text(cell)
        if text.isdecimal() or not settle.CUT_THOUSANDS.fullmatch(text) or not self._may_be_thousands:
            return self._figure(key, cell)
        found = parse_number(text)
        if self._options.decimal is None:
            message = Msg(
                "“{text}” is probably {whole}, with a mark between thousands. Write it so, or say which decimal mark "
                "the table uses: “{other}” gives {whole}, and “{mark}” gives {part}."
            )
            mark, other = ",." if "," in text else ".,"
            raise Invalid(message(text=text, whole=rounding.whole(found * 1000), part=found, mark=mark, other=other))
        return found if self._options.decimal in text else rounding.whole(found * 1000)

    def _dial_series(self) -> Iterator[tuple[object, object, object]]:
        """Each reading's meter, date and figure, as cells."""
        place = {key: at for at, key in enumerate(self._layout.keys)}
        for number, cells in self._body():
            row = {key: cells[at] for key, at in place.items() if at < len(cells)}
            if "m3" in row:
                yield (row.get("point"), row.get("meter")), row.get("date"), row["m3"]
            for day, figure in (("from", "start_m3"), ("to", "end_m3")) if "start_m3" in row else ():
                yield number, row.get(day), row.get(figure)

    def _readings_with_marks(self) -> Iterator[_MarkedReading]:
        """Give the readings that have a fraction or may have one. Those that cannot be read are skipped."""
        for meter, day_cell, cell in self._dial_series():
            text = cell_text(with_unit(cell)[0])
            try:
                day = self._moment(day_cell).date()
                figure = parse_number(text)
            except Invalid:
                continue
            if figure != int(figure) or is_ambiguous(text):
                yield _MarkedReading(meter, day, figure, text, cell)

    @cached_property
    def _may_be_thousands(self) -> bool:
        """Say whether readings like 10.245 and 10.34 may be 10245 and 10340, which a spreadsheet took for fractions.

        They may in a table of semicolons, where a dot is no decimal mark, or on meters that would else hardly move.
        """
        if "sensor" in self._layout.keys:
            return False  # Home Assistant writes no thousands
        series: dict[object, list[tuple[date, Decimal]]] = {}
        marks: set[str] = set()
        may_have_lost_zeros = False
        for reading in self._readings_with_marks():
            shows_many_decimals = isinstance(reading.cell, Formatted) and (reading.cell.look.places or 0) > 3
            if shows_many_decimals or not settle.CUT_THOUSANDS.fullmatch(reading.text):
                return False
            series.setdefault(reading.meter, []).append((reading.day, reading.figure))
            has_three_decimals = is_ambiguous(reading.text)
            if has_three_decimals:
                marks.add(reading.text[-4])
            if isinstance(reading.cell, float) or not has_three_decimals:
                may_have_lost_zeros = True
        if not marks or not may_have_lost_zeros:
            return False
        return (marks == {"."} and self._sheet.delimiter == ";") or settle.hardly_move(list(series.values()))

    def _decimal_mark(self, key: str, mark: str) -> str | None:
        if "sensor" in self._layout.keys:
            return mark  # Home Assistant writes no thousands
        alike = ("start_m3", "end_m3") if key in ("start_m3", "end_m3") else (key,)
        own = (text for text, _ in self._texts(alike.__contains__))
        numbers = self._texts(lambda other: other not in alike and isinstance(self._types[other], Measure))
        return settle.decimal_mark(mark, own, ((text, other in self._small) for text, other in numbers))

    def _moment(self, cell: object, zone: str = "") -> datetime:
        text = cell_text(cell)
        if serial := _SERIAL.fullmatch(text):
            seconds = round(Decimal(f"0.{serial[2] or 0}") * 86_400)
            cell = datetime.combine(self._sheet.epoch, time()) + timedelta(int(serial[1]), seconds)
        elif isinstance(cell, str):
            if found := settle.SLASHED.fullmatch(text):
                day, month, year, rest = found.groups()
                if int(day) != int(month) and self._date_order(text) == "mdy":
                    day, month = month, day
                text = f"{day}.{month}.{year}{rest}"
            if re.search(r"\d ?(?:UTC|GMT)$", text):
                text, zone = text[:-3].strip(), "utc"
            cell = _SHORT_YEAR.sub(r"\g<1>20\2", text.removesuffix("Z") if zone == "local" else text)
        return parse_time(cell, utc=zone == "utc")

    @cached_property
    def _order(self) -> str | None:
        dated = self._texts(lambda key: self._types[key] in ("date", "month"))
        return self._options.dates or settle.date_order(cell for cell, _ in dated)

    def _date_order(self, text: str) -> str:
        if self._order is None:
            message = Msg("“{text}” may have the day first or the month first. Write it like 2026-02-01, or say which.")
            raise Invalid(message(text=excerpt(text)))
        return self._order

    def _month(self, cell: object) -> object:
        text = cell_text(cell)
        if "year" in self._layout.keys and (
            fold(text) in MONTH_WORDS or (text.isascii() and text.isdigit() and len(text) < 3)
        ):
            return text
        is_day = settle.SLASHED.fullmatch(text) or re.fullmatch(r"\d{5}|\d\d?\.\d\d?\.\d\d", text)
        return parse_month(self._moment(cell).date() if is_day else month_cell(cell))
