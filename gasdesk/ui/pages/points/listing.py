"""All the points as one table, of which only the lines in view are read."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QWidget

from gasdesk.accounts.summary import Summary
from gasdesk.base import clock
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import parsed, refusal
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.report.document import Document
from gasdesk.store.summaries import Choice, SummaryStore
from gasdesk.ui import errands
from gasdesk.ui.background import Waiting, marks_are_pending
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import DateField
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
    def __init__(self, shell: Shell, open_point: Callable[[Summary], object]) -> None:
        super().__init__()
        self._shell, self._open_point, self._store = shell, open_point, SummaryStore(shell.workspace.database)
        self._past_day: date | None = None
        """The day whose balances are shown, if it is not today."""
        self.line = lru_cache(maxsize=512)(lambda found: self._store.line(found, self._day))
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
            sorter=lambda *order: self._store.ids(self._choice(*order), self._day),
            warns=lambda found: bool((line := self.line(found)) and line.faults),
        )
        self.table.activated.connect(guarded(self, self.open))
        self.notice, self.sums = Banner("warning", beside=True), Label(role="strong")
        opener = button(tr("Open the point"), self.open)
        self.table.chosen.connect(lambda: opener.setEnabled(self.current is not None))
        self._other_day = Banner(beside=True)
        day_button = button(tr("On a past day…"), self._ask_for_day)
        bottom = line(self.sums, day_button, button(tr("Print or PDF…"), shell.preview_page), opener)
        bottom.setStretch(0, 1)
        self.setLayout(column(self.notice, self._other_day, line(self.filter, None, self.search), self.table, bottom))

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

    @property
    def _day(self) -> date:
        return self._past_day or clock.today()

    def _ask_for_day(self) -> None:
        def take(values: JsonObject) -> None:
            day = parsed("on", parse_date, values.get("on", ""))
            if day > clock.today():
                raise refusal("on", Msg("This day is yet to come."))
            self._show_day(day)

        last_months_end = Month.of(clock.today()).start - DAY
        field = DateField("on", tr("At the end of the day"))
        ask(
            self,
            tr("Balances on a past day"),
            [field],
            take,
            {"on": self._past_day or last_months_end},
            action=tr("Show"),
        )

    def _show_day(self, day: date) -> None:
        from gasdesk.services.accounts.books import summaries_on

        def show(store: SummaryStore) -> None:
            self._store, self._past_day = store, day
            self._show()

        if day == clock.today():
            self.refresh()
        else:
            Waiting(self._shell, tr("Reading…"), lambda job, own: summaries_on(own, day, job.watch), show)

    def refresh(self, key: int | None = None) -> None:
        """Show today's balances. `key` is the point to choose."""
        self._store, self._past_day = SummaryStore(self._shell.workspace.database), None
        if self._store.unsettled(self._day) or marks_are_pending(self._shell.workspace):
            from gasdesk.services.accounts.books import summaries

            self._store = summaries(self._shell.workspace)
        self._show(key)

    def _show(self, key: int | None = None) -> None:
        on_day = tr("These are the balances at the end of {day}.", day=self._past_day) if self._past_day else ""
        self._other_day.say(on_day, (tr("Back to today"), self.refresh))
        self.line.cache_clear()
        faulty = self._store.faulty()
        self.notice.say(
            tr("Accounts with unbilled time or a bill to correct: {count}.", count=faulty) if faulty else "",
            (tr("Show them"), lambda: self.filter.choose("faults")),
            (tr("Review the corrections…"), lambda: self._shell.ask(errands.CorrectBills())),
        )
        self._list(in_place=bool(self.table.records or key))
        if key and (found := self._store.id_of(key)):
            self.table.select(found.__eq__)

    def _list(self, *, in_place: bool = False) -> None:
        choice, today = self._choice(*self.table.order), self._day
        found = self._store.ids(choice, today, -1 if in_place else FIRST_LINES)
        self.table.show_records(found, in_place=in_place)
        self._rest.stop()
        self._more = not in_place and len(found) == FIRST_LINES
        if self._more:
            self.sums.setText("…")
            self.update()
            return
        sums = self._store.sums(choice, today)
        text = Msg(
            "Owed: {owed:zl}. Overdue, with instalments: {overdue:zl}. Overpaid: {overpaid:zl}.", **sums._asdict()
        )
        in_advance = Msg("Paid in advance: {amount:zl}.", amount=sums.in_advance) if sums.in_advance else ""
        self.sums.setText(str(Joined(text, in_advance)))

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
        return list(self._store.lines(self._choice(*self.table.order), self._day))

    def open(self) -> None:
        if line := self.current:
            self._open_point(line)

    def _open_first(self) -> None:
        self.table.selectRow(0)
        self.open()

    def document(self) -> Document:
        from gasdesk.report import books as tables

        return tables.balances_document(list(map(tables.balance_data, self._lines())), self._day)

    @property
    def shows_today(self) -> bool:
        return self._past_day is None

    def export(self) -> None:
        """The lines that are listed, in their order."""
        from gasdesk.readers.tables.writer import write_table
        from gasdesk.report import books as tables

        if path := files.to_save(self, "export", f"{tr('balances')}-{self._past_day or clock.today()}"):
            write_table(path, *tables.sheet(tables.FULL_BALANCE_KEYS, map(tables.balance_data, self._lines())))
            self._shell.saved(path)
