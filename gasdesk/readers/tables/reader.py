"""The one table reader: rows of any sheet as records of typed values, each with its own problems."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from typing import NamedTuple

from gasdesk.base.field_types import LONGEST_NAME, parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import (
    MONTH_WORDS,
    ambiguity,
    bare_number,
    is_ambiguous,
    parse_date,
    parse_flag,
    parse_month,
    parse_number,
)
from gasdesk.base.problems import NOT_AMONG, Invalid, Problem, Refused, excerpt, refusal
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.readers.tables import ambiguity as settle
from gasdesk.readers.tables.cells import Cells, Rows, Sheet
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.headers import Layout, cell_text, find_layout, month_cell

_EXCEL_EPOCH = date(1899, 12, 30)
_SUMMARY = re.compile(
    r"(?:razem|suma|ogolem|lacznie|srednia|podsumowanie|(?:grand |sub)?totals?|sum|average|#?saldo (?:konc|pocz)\w+)\b"
)
_REMARK = re.compile(r"#|(?:zrodlo|source|wygenerowano|generated|exported|uwag[ai]|notes?|strona|page)\b")
_SENTENCE = re.compile(r"(?:[^\W\d]+,? ){4}")
_UNIT_OR_RULE = re.compile(r"[-–—=_]+|\[.*\]|\(.*\)|(?:kwh|mj|n?m[3?]|zl|gr)(?:/[\w?.-]+)?")
_GUARDED = re.compile(r"""^'(?=[=+\-@'])|^="(.*)"$""")
_EMPTY_MARKS = frozenset(("-", "–", "—", "n/a", "brak", "b/d"))


@dataclass
class Options:
    """What the user has said about a table, where it does not speak for itself."""

    sheet: str | None = None
    columns: Mapping[int, str | None] = field(default_factory=dict)
    decimal: str | None = None
    dates: str | None = None
    defaults: dict[str, object] = field(default_factory=dict)
    """Values for the rows that give none."""


class Record(NamedTuple):
    row: int
    values: JsonObject
    problems: list[Problem]


def _text(cell: object) -> str:
    """Without the guard that keeps a spreadsheet from taking it for a formula."""
    text = cell if isinstance(cell, str) else cell_text(cell)
    return parse_name(_GUARDED.sub(r"\1", text) if text[0] in "'=" else text)


def _joined(cells: Cells, start: int, stop: int) -> Cells:
    """Some cells as the first of them, cut to the length of a name."""
    texts = [text for cell in cells[start:stop] if (text := cell_text(cell))]
    longest = LONGEST_NAME if len(texts) < 2 else LONGEST_NAME // 2
    texts.sort(key=lambda text: not fold(text).startswith(("tytul", "nazwa")))
    joined = " | ".join(text[:longest] for text in texts)[:LONGEST_NAME]
    return [*cells[:start], joined, *[None] * (stop - start - 1), *cells[stop:]] if texts else cells


class Table:
    def __init__(self, sheets: Sequence[Sheet], kind: Kind, options: Options | None = None) -> None:
        self.kind, self.options, self.sheets = kind, options or Options(), sheets
        chosen = [sheet for sheet in sheets if self.options.sheet in (None, sheet.name)]
        if not chosen:
            raise refusal("sheet", NOT_AMONG(text=excerpt(self.options.sheet), known=[sheet.name for sheet in sheets]))
        found = [(sheet, find_layout(sheet, kind)) for sheet in chosen]
        self.sheet, layout = max(found, key=lambda pair: (not pair[1].lacking(kind), bool(pair[1].headers)))
        self._unread = [sheet.name for sheet, other in found if sheet is not self.sheet and not other.lacking(kind)]
        keys = [self.options.columns.get(at, key) for at, key in enumerate(layout.keys)]
        self.layout: Layout = layout._replace(keys=keys)
        self._dated = {column.key for column in kind.columns if column.type in ("date", "month")}
        self._marks: dict[tuple[str, str], str | None] = {}
        self._orders: list[str | None] = []
        self._day = lru_cache(maxsize=8192)(self._date)

    def remarks(self) -> list[Text]:
        """What is passed over, so that a misspelt header does not go unseen."""
        layout = self.layout
        named = enumerate(zip(layout.headers, layout.keys, strict=True))
        unused = [excerpt(header) for at, (header, key) in named if header and not key and at not in layout.months]
        remarks: list[Text] = [Msg("Columns not used: {names}.", names=unused)] if unused else []
        remarks += self.sheet.remarks
        if self.sheet.code_page:
            remarks.append(Msg("The file does not say its encoding; it is read as {name}.", name=self.sheet.code_page))
        if self._unread:
            text = Msg("Only the sheet “{name}” is read, not: {others}.")
            remarks.append(text(name=self.sheet.name, others=self._unread))
        return remarks

    def check(self) -> None:
        keys, kind = self.layout.keys, self.kind
        if not keys:
            raise refusal("file", Msg("The table is empty."))
        problems = [
            Problem(
                "columns",
                Msg("No column gives “{name}”. Name one so, or say which it is.", name=kind.column(lack[0]).label),
            )
            for lack in self.layout.lacking(kind)
        ] + [
            Problem("columns", Msg("Two columns give “{name}”. Rename one, or say which to use.", name=column.label))
            for column in kind.columns
            if keys.count(column.key) > 1
        ]
        if problems:
            raise Refused(*problems)

    def _body(self) -> Rows:
        keys, headers = self.layout.keys, self.layout.headers
        rows = ((number, cells) for number, cells in self.sheet.rows() if number > self.layout.header_row)
        for at in (at for at, key in enumerate(keys) if key and self.kind.column(key).type == "spread"):
            stop = next((after for after in range(at + 1, len(keys)) if headers[after] or keys[after]), len(keys))
            return ((number, _joined(cells, at, stop)) for number, cells in rows)
        return rows

    def _texts(self, wanted: Callable[[str], bool]) -> Iterator[tuple[str, str]]:
        """Every text cell of some columns, with its column's key."""
        places = [(at, key) for at, key in enumerate(self.layout.keys) if key and wanted(key)]
        for _, cells in self._body():
            for at, key in places:
                if at < len(cells) and isinstance(cell := cells[at], str) and not cell.isdigit():
                    yield cell.strip(), key

    def _large(self, key: str, cell: object) -> Decimal:
        if isinstance(cell, str) and cell.isdecimal() and cell.isascii() and len(cell) < 12:
            return Decimal(cell)
        if not isinstance(cell, str) or not is_ambiguous(cell):
            return parse_number(cell)
        bare = bare_number(cell)
        mark = bare[-4]
        if (key, mark) not in self._marks:
            self._marks[key, mark] = self.options.decimal or self._decimal_mark(key, mark)
        if (decimal := self._marks[key, mark]) is None:
            raise Invalid(Joined(ambiguity(cell), Msg("Or say which decimal mark the table uses.")))
        return parse_number(bare if decimal == mark else bare.replace(mark, ""))

    def _decimal_mark(self, key: str, mark: str) -> str | None:
        if "sensor" in self.layout.keys and mark == ".":
            return mark  # Home Assistant writes no thousands
        types = {column.key: column.type for column in self.kind.columns}
        alike = ("start_m3", "end_m3") if key in ("start_m3", "end_m3") else (key,)
        own = (text for text, _ in self._texts(alike.__contains__))
        numbers = self._texts(lambda other: other not in alike and types[other] in ("small", "large"))
        return settle.decimal_mark(mark, own, ((text, types[other] == "small") for text, other in numbers))

    def _date(self, cell: object) -> date:
        text = cell_text(cell)
        if re.fullmatch(r"[3-7]\d{4}(?:[.,]\d+)?", text, re.ASCII):
            return parse_date(_EXCEL_EPOCH + timedelta(int(text[:5])))
        if not isinstance(cell, str):
            return parse_date(cell)
        if found := settle.SLASHED.fullmatch(text):
            day, month, year, rest = found.groups()
            if int(day) != int(month) and self._order(text) == "mdy":
                day, month = month, day
            text = f"{day}.{month}.{year}{rest}"
        return parse_date(re.sub(r"^(\d\d?\.\d\d?\.|\d\d?[- ][^\W\d]{3,}[- ])(\d\d)\b", r"\g<1>20\2", text))

    def _order(self, text: str) -> str:
        if not self._orders:
            dated = self._texts(self._dated.__contains__)
            self._orders.append(self.options.dates or settle.date_order(cell for cell, _ in dated))
        if self._orders[0] is None:
            message = Msg("“{text}” may have the day first or the month first. Write it like 2026-02-01, or say which.")
            raise Invalid(message(text=excerpt(text)))
        return self._orders[0]

    def _month(self, cell: object) -> object:
        text = cell_text(cell)
        if "year" in self.layout.keys and (
            fold(text) in MONTH_WORDS or (text.isascii() and text.isdigit() and len(text) < 3)
        ):
            return text
        is_day = settle.SLASHED.fullmatch(text) or re.fullmatch(r"\d{5}|\d\d?\.\d\d?\.\d\d", text)
        return parse_month(self._date(cell) if is_day else month_cell(cell))

    def _parser(self, key: str) -> Callable[[object], object]:
        parsers: dict[str, Callable[[object], object]] = {
            "text": _text,
            "spread": _text,
            "flag": lambda cell: parse_flag(cell_text(cell)),
            "date": lambda cell: self._day(cell) if isinstance(cell, str) else self._date(cell),
            "month": self._month,
            "small": parse_number,
            "large": partial(self._large, key),
        }
        return parsers[self.kind.column(key).type]

    def _is_not_data(self, cells: Cells, values: Mapping[str, object]) -> bool:
        """An empty row, the header again, a row of units, a row of totals, or a remark under the table."""
        texts = [cell_text(cell) for cell in cells]
        filled = [fold(text) for text in texts if text]
        if all(map(_UNIT_OR_RULE.fullmatch, filled)) or texts == self.layout.headers:
            return True
        if self._dated & set(values):
            return False
        lone = len(filled) == 1
        if lone and len(self.kind.needed) > 1 and _SENTENCE.match(filled[0]):
            return True
        return bool(_SUMMARY.match(filled[0]) and not values.get("seller")) or bool(lone and _REMARK.match(filled[0]))

    def _shape_problem(self, cells: Cells) -> Text | None:
        width, delimiter = len(self.layout.keys), self.sheet.delimiter
        if delimiter and any(map(cell_text, cells[width:])):
            return Msg(
                "This row has more cells than the header. Put quotes around any value with “{mark}” in it.",
                mark=delimiter,
            )
        if delimiter and any(
            isinstance(c, str) and "\n" in c and c.count(delimiter) >= max(width - 1, 1) for c in cells
        ):
            return Msg("A quotation mark in this row is never closed, so the rows after it ran into it. Remove it.")
        return None

    def records(self, wanted: Callable[[int], bool] | None = None) -> Iterator[Record]:
        """`wanted` picks rows by their numbers."""
        self.check()
        layout = self.layout
        fields = [(at, key, self._parser(key)) for at, key in enumerate(layout.keys) if key]
        fields += [(at, month.iso(), parse_number) for at, month in layout.months.items()]
        width = len(layout.keys)
        dated = next((key for _, key, _ in fields if key in self._dated), None)
        for number, cells in self._body():
            if wanted and not wanted(number):
                continue
            values: JsonObject = {}
            problems: list[Problem] = []
            count, broken = len(cells), False
            for at, key, parse in fields:
                cell = cells[at] if at < count else None
                if isinstance(cell, str):
                    cell = cell.strip()
                    broken |= "\n" in cell
                    if not cell or (cell in _EMPTY_MARKS and parse is not _text):
                        continue
                elif cell is None:
                    continue
                try:
                    values[key] = parse(cell)
                except Invalid as error:
                    problems.append(Problem(key, error.text))
            if problems or broken or count != width or dated not in values:
                if self._is_not_data(cells, values):
                    continue
                if shape := self._shape_problem(cells):
                    problems = [Problem("", shape)]
            yield Record(number, values, problems)

    def describe(self, problem: Problem) -> Text:
        """The problem, under the header that its column has in this table."""
        layout = self.layout
        if problem.field in layout.keys and (header := layout.headers[layout.keys.index(problem.field)]):
            return Joined(f"{excerpt(header)}:", problem.text)
        known = [column.label for column in self.kind.columns if column.key == problem.field]
        return Joined(Joined(*known or [problem.field], ":", by="") if problem.field else "", problem.text)
