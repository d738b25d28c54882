"""All the points as one table, of which only the lines in view are read."""

from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QWidget

from gasdesk.accounts.summary import Summary
from gasdesk.base import clock
from gasdesk.base.words import Msg, Text, tr
from gasdesk.report.document import Document
from gasdesk.store.summaries import Choice, SummaryStore
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.filters import Chips, search_box
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Banner, Label, button, guarded
from gasdesk.ui.shell import Shell

_FILTERS: dict[str, Text] = {
    "": Msg("All"),
    "owing": Msg("Owing"),
    "overdue": Msg("Overdue"),
    "overpaid": Msg("Overpaid"),
    "faults": Msg("To look at"),
    "ended": Msg("Ended"),
}
_COLUMNS: dict[str, Text] = {
    "point": Msg("Point"),
    "customer": Msg("Customer"),
    "groups": Msg("Group"),
    "read_on": Msg("Last read"),
    "dial": Msg("Reading"),
    "billed_to": Msg("Billed to"),
    "balance": Msg("Balance, zł"),
    "overdue": Msg("Overdue, zł"),
    "state": Msg("Notices"),
}
FIRST_LINES, REST_AFTER_MS = 1000, 250
"""A long list shows its first lines at once. The rest and the sums follow when those are drawn."""


class Listing(QWidget):
    def __init__(self, shell: Shell, open_point: Callable[[int], object]) -> None:
        super().__init__()
        self._shell, self._open_point, self._store = shell, open_point, SummaryStore(shell.workspace.database)
        self.line = lru_cache(maxsize=512)(lambda found: self._store.line(found, clock.today()))
        self._more = False
        self._rest = QTimer(self, singleShot=True, interval=REST_AFTER_MS)
        self._rest.timeout.connect(guarded(self, self._list_rest))
        self.filter, self.search = Chips(_FILTERS), search_box(300)
        self.search.setPlaceholderText(tr("Point, customer, address or meter"))
        self.search.setMinimumWidth(260)
        self.filter.changed.connect(guarded(self, self._list))
        self.search.textChanged.connect(guarded(self, self._list))
        self.search.returnPressed.connect(guarded(self, self._open_first))
        self.table = RecordTable[int](
            tr("Delivery points"),
            list(map(str, _COLUMNS.values())),
            "llllrlrrl",
            self._cells,
            wrap=True,
            widest=200,
            sorter=lambda *order: self._store.ids(self._choice(*order), clock.today()),
            warns=lambda found: bool((line := self.line(found)) and line.faults),
        )
        self.table.activated.connect(guarded(self, self.open))
        self.notice, self.sums = Banner("warning", beside=True), Label(role="strong", wrap=False)
        opener = button(tr("Open the point"), self.open)
        self.table.chosen.connect(lambda: opener.setEnabled(self.current is not None))
        bottom = line(self.sums, None, button(tr("Print or PDF…"), shell.preview_page), opener)
        self.setLayout(column(self.notice, line(self.filter, None, self.search), self.table, bottom))

    def _cells(self, found: int) -> list[object]:
        if (line := self.line(found)) is None:
            return [None] * len(_COLUMNS)
        values = line._asdict() | {"overdue": line.overdue or None, "state": line.state}
        return [values[key] for key in _COLUMNS]

    def _choice(self, column: int, backwards: bool) -> Choice:
        return Choice(self.search.text(), self.filter.chosen, list(_COLUMNS)[max(column, 0)], backwards and column >= 0)

    @property
    def current(self) -> Summary | None:
        return self.line(found) if (found := self.table.current()) else None

    def refresh(self, key: int | None = None) -> None:
        """`key` is the point to choose."""
        self._store = SummaryStore(self._shell.workspace.database)
        if self._store.unsettled():
            from gasdesk.services.accounts.books import summaries

            self._store = summaries(self._shell.workspace)
        self.line.cache_clear()
        faulty = self._store.faulty()
        self.notice.say(
            tr("Accounts with unbilled time or a bill to correct: {count}.", count=faulty) if faulty else "",
            (tr("Show them"), lambda: self.filter.choose("faults")),
            (tr("Correct…"), self._correct_all),
        )
        self._list(in_place=bool(self.table.records or key))
        if key and (found := self._store.id_of(key)):
            self.table.select(found.__eq__)

    def _list(self, *, in_place: bool = False) -> None:
        choice, today = self._choice(*self.table.order), clock.today()
        found = self._store.ids(choice, today, -1 if in_place else FIRST_LINES)
        self.table.show_records(found, in_place=in_place)
        self._rest.stop()
        self._more = not in_place and len(found) == FIRST_LINES
        if self._more:
            self.sums.setText("…")
            self.update()
            return
        text = Msg("Owed: {owed:zl}, of which overdue: {overdue:zl}. Overpaid: {overpaid:zl}.")
        self.sums.setText(str(text(**self._store.sums(choice, today)._asdict())))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._more and not self._rest.isActive():
            self._rest.start()

    def _list_rest(self) -> None:
        chosen = self.table.current()
        self._list(in_place=True)
        if chosen:
            self.table.select(chosen.__eq__)

    def _lines(self) -> list[Summary]:
        return list(self._store.lines(self._choice(*self.table.order), clock.today()))

    def open(self) -> None:
        if line := self.current:
            self._open_point(line.key)

    def _open_first(self) -> None:
        self.table.selectRow(0)
        self.open()

    def _correct_all(self) -> None:
        self._shell.ask(
            errands.CorrectBills([line.key for line in self._store.lines(Choice(only="faults"), clock.today())])
        )

    def document(self) -> Document:
        from gasdesk.report import books as tables

        return tables.balances_document(list(map(tables.balance_data, self._lines())), clock.today())

    def export(self) -> None:
        """The lines that are listed, in their order."""
        from gasdesk.readers.tables.writer import write_table
        from gasdesk.report import books as tables

        if path := files.to_save(self, "export", tr("balances")):
            write_table(path, *tables.sheet(tables.BALANCE_KEYS, map(tables.balance_data, self._lines())))
            self._shell.saved(path)
