"""The one table reader: rows of any sheet as records of typed values, each with its own problems."""

from collections.abc import Callable, Iterator, Sequence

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


def _best_sheet(sheets: Sequence[Sheet], kind: Kind) -> tuple[Sheet, Layout, list[str]]:
    """With the names of others that may hold such a table. The active one wins, unless it is a cover or notes."""
    found, failures = [], {}
    for sheet in sheets:
        try:
            found.append((sheet, find_layout(sheet, kind)))
        except Refused as refused:
            failures[sheet.name] = refused

    def rank(pair: tuple[Sheet, Layout]) -> tuple[bool, ...]:
        sheet, layout = pair
        whole, figures = not layout.lacking(kind), any(any(map(is_figure, cells)) for cells in layout.sample[:5])
        return (
            sheet.active and (whole or (figures and layout.score > 0)),
            whole,
            sheet.active and figures,
            bool(layout.keys),
        )

    best = max(found, key=rank, default=None)
    if best is None or (failures and (best[1].lacking(kind) or not any(sheet.active for sheet, _ in found))):
        raise next(iter(failures.values()))
    others = [sheet.name for sheet, layout in found if sheet is not best[0] and not layout.lacking(kind)]
    return *best, [*others, *failures]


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
        """On the table as a whole, so that a misspelt header does not go unseen."""
        layout = self.layout
        named = enumerate(zip(layout.headers, layout.keys, strict=True))
        unused = [
            excerpt(header.rstrip(".") or header)
            for at, (header, key) in named
            if header and not key and at not in layout.months
        ]
        remarks: list[Text] = [Msg("Columns not used: {names}.", names=unused)] if unused else []
        measured = [layout.headers[at] for at, key in enumerate(layout.keys) if key and self.kind.column(key).measure]
        if noted := [excerpt(header) for header in measured if unread_notes(header)]:
            remarks.append(Msg("No unit is taken from the brackets of: {names}.", names=noted))
        remarks += self.sheet.remarks()
        if self.options.remembered:
            remarks.insert(0, Msg("The columns are as you chose them last time."))
        if self.sheet.code_page:
            remarks.append(Msg("The file does not say its encoding; it is read as {name}.", name=self.sheet.code_page))
        if self._unread:
            text = Msg("Only the sheet “{name}” is read, not: {others}.")
            remarks.append(text(name=self.sheet.name, others=self._unread))
        return remarks

    def _holds_use(self) -> bool:
        names = [*self.layout.headers, *(cell_text(cell) for cells in self.layout.sample[:5] for cell in cells[:2])]
        return (
            self.kind is READINGS and "m3" not in self.layout.keys and any(USE_WORDS.search(squash(n)) for n in names)
        )

    def check(self) -> None:
        keys, kind = self.layout.keys, self.kind
        if not keys:
            raise refusal("file", Msg("The table is empty."))
        lacking = Msg("No column gives “{name}”. Name one so, or say which it is.")
        twice = Msg("Two columns give “{name}”: {columns}. Rename one, or say which to use.")
        texts: list[Text] = [lacking(name=kind.column(lack[0]).label) for lack in self.layout.lacking(kind)]
        if self._holds_use():
            texts = [_HOLDS_USE, *texts[-1:] * ("date" in keys)]
        for column in kind.columns:
            if column.key != "unit" and len(places := [at for at, key in enumerate(keys) if key == column.key]) > 1:
                texts.append(twice(name=column.label, columns=list(map(letters, places))))
        if texts:
            raise Refused(*(Problem("columns", text) for text in texts))

    def _body(self) -> Rows:
        keys, headers = self.layout.keys, self.layout.headers
        rows = ((number, cells) for number, cells in self.sheet.rows() if number > self.layout.header_row)
        for at in (at for at, key in enumerate(keys) if key and self.kind.column(key).type == "spread"):
            stop = next((after for after in range(at + 1, len(keys)) if headers[after] or keys[after]), len(keys))
            return ((number, _joined(cells, at, stop)) for number, cells in rows)
        return rows

    def records(self, wanted: Callable[[int], bool] | None = None) -> Iterator[Record]:
        """Every row that holds anything is given or noted in `passed`, but for some whose numbers are not `wanted`."""
        self.check()
        walk = Pass(self.sheet, self.kind, self.layout, self._values)
        self.passed, self.conversions = walk.passed, walk.conversions
        return walk.records(self._body, wanted)

    def describe(self, problem: Problem) -> Text:
        """The problem, under the header that its column has in this table."""
        return Joined(Joined(self.name_of(problem.field), ":", by="") if problem.field else "", problem.text)
