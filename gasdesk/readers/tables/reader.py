"""The one table reader: rows of any sheet as records of typed values, each with its own problems."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gasdesk.base.field_types import LONGEST_NAME
from gasdesk.base.problems import NOT_AMONG, Problem, Refused, excerpt, refusal
from gasdesk.base.units import unread_notes
from gasdesk.base.words import Joined, Msg, Text, fold, squash
from gasdesk.readers.tables.cells import Cells, Rows, Sheet, cell_text, letters
from gasdesk.readers.tables.columns import READINGS, Kind
from gasdesk.readers.tables.header_search import find_layout
from gasdesk.readers.tables.headers import USE_WORDS, Layout, is_figure
from gasdesk.readers.tables.passed import PassedOver
from gasdesk.readers.tables.rows import Pass, Record
from gasdesk.readers.tables.values import Options, Values

_HOLDS_USE = Msg(
    "This table holds use, not the meter's readings. From Home Assistant, export History with the gas meter's sensor, "
    "not the Energy dashboard; from a seller, the list of readings."
)


def _joined(cells: Cells, start: int, stop: int) -> Cells:
    """Some cells as the first of them, cut to the length of a name."""
    texts = [text for cell in cells[start:stop] if (text := cell_text(cell))]
    longest = LONGEST_NAME if len(texts) < 2 else LONGEST_NAME // 2
    texts.sort(key=lambda text: not fold(text).startswith(("tytul", "nazwa")))
    joined = " | ".join(text[:longest] for text in texts)[:LONGEST_NAME]
    return [*cells[:start], joined, *[None] * (stop - start - 1), *cells[stop:]] if texts else cells


class _Choice(NamedTuple):
    sheet: Sheet
    layout: Layout
    unread: list[str]
    """The names of the other sheets that may hold such a table."""


def _rank(kind: Kind, sheet: Sheet, layout: Layout) -> tuple[bool, ...]:
    """The sheet that a workbook opens on wins, unless it is a cover or notes. Earlier items weigh more."""
    is_complete = not layout.lacking(kind)
    has_figures = any(is_figure(cell) for cells in layout.sample[:5] for cell in cells)
    looks_like_table = is_complete or (has_figures and layout.score > 0)
    return sheet.active and looks_like_table, is_complete, sheet.active and has_figures, bool(layout.keys)


def _best_sheet(sheets: Sequence[Sheet], kind: Kind) -> _Choice:
    """Choose the sheet to read. One that cannot be read refuses the file only if it may be the one that was meant."""
    readable: list[tuple[Sheet, Layout]] = []
    failures: dict[str, Refused] = {}
    for sheet in sheets:
        try:
            readable.append((sheet, find_layout(sheet, kind)))
        except Refused as refused:
            failures[sheet.name] = refused
    if failures and not any(sheet.active for sheet, _ in readable):
        raise next(iter(failures.values()))
    best_sheet, best_layout = max(readable, key=lambda pair: _rank(kind, *pair))
    if failures and best_layout.lacking(kind):
        raise next(iter(failures.values()))
    others = [sheet.name for sheet, layout in readable if sheet is not best_sheet and not layout.lacking(kind)]
    return _Choice(best_sheet, best_layout, [*others, *failures])


class Table:
    def __init__(self, sheets: Sequence[Sheet], kind: Kind, options: Options | None = None) -> None:
        self.kind, self.options, self.sheets = kind, options or Options(), sheets
        chosen = [sheet for sheet in sheets if self.options.sheet in (None, sheet.name)]
        if not chosen:
            raise refusal("sheet", NOT_AMONG(text=excerpt(self.options.sheet), known=[sheet.name for sheet in sheets]))
        self.sheet, layout, self._unread = _best_sheet(chosen, kind)
        self.layout = layout._replace(keys=[self.options.columns.get(at, key) for at, key in enumerate(layout.keys)])
        self._values = Values(self.sheet, kind, self.layout, self.options, self._body)
        self.passed, self.conversions = PassedOver(), dict[object, Text]()
        """Of the last pass through `records`. Whoever uses those adds what they pass over or convert."""

    def name_of(self, key: str) -> Text:
        """As this table heads the column."""
        layout = self.layout
        if key in layout.keys and (header := layout.headers[layout.keys.index(key)]):
            return excerpt(header)
        return next((column.label for column in self.kind.columns if column.key == key), key)

    def remarks(self) -> list[Text]:
        """Say how the table as a whole was read, so that a misspelt header does not go unseen."""
        remarks: list[Text] = []
        if self.options.remembered:
            remarks.append(Msg("The columns are as you chose them last time."))
        if unused := self._unused_headers():
            remarks.append(Msg("Columns not used: {names}.", names=unused))
        if bracketed := self._headers_with_unread_brackets():
            remarks.append(Msg("No unit is taken from the brackets of: {names}.", names=bracketed))
        remarks += self.sheet.remarks()
        if self.sheet.code_page:
            remarks.append(Msg("The file does not say its encoding; it is read as {name}.", name=self.sheet.code_page))
        if self._unread:
            text = Msg("Only the sheet “{name}” is read, not: {others}.")
            remarks.append(text(name=self.sheet.name, others=self._unread))
        return remarks

    def _unused_headers(self) -> list[str]:
        layout = self.layout
        unused = [header for at, header in enumerate(layout.headers) if not layout.keys[at] and at not in layout.months]
        return [excerpt(header.rstrip(".") or header) for header in unused if header]

    def _headers_with_unread_brackets(self) -> list[str]:
        """Find the headers of figures whose brackets hold something other than a unit."""
        layout = self.layout
        measured = [layout.headers[at] for at, key in enumerate(layout.keys) if key and self.kind.column(key).measure]
        return [excerpt(header) for header in measured if unread_notes(header)]

    def _holds_use(self) -> bool:
        """Say whether a table that should give readings gives use instead, as "Data | Zużycie" does."""
        if self.kind is not READINGS or "m3" in self.layout.keys:
            return False
        row_names = [cell_text(cell) for cells in self.layout.sample[:5] for cell in cells[:2]]
        return any(USE_WORDS.search(squash(name)) for name in [*self.layout.headers, *row_names])

    def _missing_columns(self) -> list[Text]:
        text = Msg("No column gives “{name}”. Name one so, or say which it is.")
        missing: list[Text] = [text(name=self.kind.column(keys[0]).label) for keys in self.layout.lacking(self.kind)]
        if not self._holds_use():
            return missing
        # With a column of dates, the readings may yet be there under an unknown header.
        return [_HOLDS_USE, *missing[-1:]] if "date" in self.layout.keys else [_HOLDS_USE]

    def _repeated_columns(self) -> Iterator[Text]:
        for column in self.kind.columns:
            places = [at for at, key in enumerate(self.layout.keys) if key == column.key]
            if len(places) > 1 and column.key != "unit":
                text = Msg("Two columns give “{name}”: {columns}. Rename one, or say which to use.")
                yield text(name=column.label, columns=list(map(letters, places)))

    def check(self) -> None:
        """Refuse a table that is empty, lacks a needed column, or has one twice."""
        if not self.layout.keys:
            raise refusal("file", Msg("The table is empty."))
        if texts := [*self._missing_columns(), *self._repeated_columns()]:
            raise Refused(*(Problem("columns", text) for text in texts))

    def _body(self) -> Rows:
        """Give the rows under the header. A text that goes on in the unnamed columns after its own is joined."""
        keys = self.layout.keys
        rows = ((number, cells) for number, cells in self.sheet.rows() if number > self.layout.header_row)
        start = next((at for at, key in enumerate(keys) if key and self.kind.column(key).type == "spread"), None)
        if start is None:
            return rows
        stop = self._next_named_column(start)
        return ((number, _joined(cells, start, stop)) for number, cells in rows)

    def _next_named_column(self, after: int) -> int:
        keys, headers = self.layout.keys, self.layout.headers
        return next((at for at in range(after + 1, len(keys)) if headers[at] or keys[at]), len(keys))

    def records(self, wanted: Callable[[int], bool] | None = None) -> Iterator[Record]:
        """Every row that holds anything is given or noted in `passed`, but for some whose numbers are not `wanted`."""
        self.check()
        walk = Pass(self.sheet, self.kind, self.layout, self._values)
        self.passed, self.conversions = walk.passed, walk.conversions
        return walk.records(self._body, wanted)

    def describe(self, problem: Problem) -> Text:
        """The problem, under the header that its column has in this table."""
        return Joined(Joined(self.name_of(problem.field), ":", by="") if problem.field else "", problem.text)
