"""The monthly run: every point's bill for a month, mended in place and saved together."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget

from gasdesk.accounts.month_rows import STATUS_NAMES, RunRow, month_to_bill
from gasdesk.base import clock
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_month
from gasdesk.base.problems import Invalid
from gasdesk.base.words import Joined, Msg, Text, days, fold, show, tr
from gasdesk.readers.tables.writer import write_table
from gasdesk.report import books
from gasdesk.report.document import Document
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.workspace import Workspace
from gasdesk.store.transfers import TransferStore
from gasdesk.ui import errands, imports
from gasdesk.ui.background import Waiting, on_own_workspace
from gasdesk.ui.kit import files
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.filters import Chips, search_box
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.printing_many import print_many
from gasdesk.ui.shell import Shell

MONTHS_BACK = 72
_FILTERS: dict[str, Text] = {
    "all": Msg("All"),
    "waiting": Msg("To look at"),
    "suspect": Msg("Doubtful"),
    "no_reading": Msg("No reading"),
    "refused": Msg("Refused"),
    "ready": Msg("Ready"),
    "saved": Msg("Saved"),
}


def _filters_of(row: RunRow) -> list[str]:
    return ["all", row.status, *["waiting"] * row.needs_a_person]


class _Period(NamedTuple):
    """Sorts by its days."""

    start: date
    end: date

    def __str__(self) -> str:
        return days(self.start, self.end - DAY) if self.end != date.max else tr("from {day}", day=self.start)


def _cells(row: RunRow) -> list[object]:
    period = row.start and _Period(row.start, row.end or date.max)
    number = tr("No. {number}.", number=row.label) if row.number and row.gross is not None else ""
    return [
        row.point,
        row.customer,
        period,
        row.m3,
        row.usual,
        row.gross,
        STATUS_NAMES[row.status],
        Joined(number, row.text),
    ]


class RunPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.rows: list[RunRow] = []
        self._accepted: set[tuple[object, ...]] = set()
        self._worked_from: object = None
        usual = month_to_bill(clock.today())
        months = [usual.plus(1 - back) for back in range(MONTHS_BACK)]
        self.month = ChoiceField("month", "", [(month, show(month)) for month in months])
        self.month.control.setAccessibleName(tr("Month"))
        self.month.setFixedWidth(110)
        self.month.set_value(usual)
        self.month.changed.connect(guarded(self, self.refresh))
        self.filter, self.search = Chips(_FILTERS, counted=True), search_box(200)
        self.filter.changed.connect(self._list)
        self.search.textChanged.connect(lambda: self._list())
        headers = [
            tr("Point"),
            tr("Customer"),
            tr("Period"),
            "m³",
            tr("Usual"),
            tr("Gross, zł"),
            tr("Status"),
            tr("Notices"),
        ]
        self.table = RecordTable[RunRow](
            tr("Monthly run"),
            headers,
            "lllrrrll",
            _cells,
            many=True,
            wrap=True,
            widest=180,
            warns=lambda row: row.needs_a_person,
        )
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self._open_row))
        self.summary, self.progress = Label(role="strong", wrap=False), Progress()
        self.progress.ended.connect(self._enable)
        status = boxed(line(self.summary, self.progress))
        status.setFixedHeight(32)
        self._for_rows = {
            "reading": button(tr("Type a reading…"), self.edit_reading),
            "accept": button(tr("Accept"), self.accept_rows),
            "estimate": button(tr("Estimate…"), self.estimate),
            "correct": button(tr("Correct…"), self.correct),
            "point": button(tr("Open the point"), self.open_point),
        }
        self._for_rows["accept"].setFixedWidth(104)  # its text changes
        self._for_all = {
            "export": button(tr("Export…"), self.export),
            "print": button(tr("Print the bills…"), self.print_bills),
            "save": button(tr("Save the bills…"), self.confirm_saving, "primary"),
        }
        buttons = line(*self._for_rows.values(), None, self._for_all["print"], self._for_all["save"], gap=6)
        about = tr(
            "Here a supplier bills all its customers for a month. Begin with the firm, then import the customers."
        )
        self._views = QStackedWidget()
        self._views.addWidget(boxed(column(line(self.filter, None), self.table, status, buttons, gap=6)))
        self._views.addWidget(
            empty_page(
                about,
                (tr("Import delivery points…"), lambda: imports.choose_file(shell, "points")),
                (tr("Open the example firm"), shell.show_example_firm),
            )
        )
        firm = button(tr("The firm…"), lambda: shell.ask(errands.EditFirm()))
        top = [self.month, self.search, firm, imports.import_button(shell), self._for_all["export"]]
        self.lay_out(tr("Monthly run"), top, self._views)

    def state(self) -> JsonObject:
        return {"month": self.month.value().iso(), "on": clock.today().isoformat()}

    def restore(self, state: JsonObject) -> None:
        """Another day starts from the month that is then due."""
        if state.get("on") == clock.today().isoformat():
            with suppress(Invalid):
                self.month.set_value(parse_month(state.get("month")))

    def stop(self) -> None:
        self.progress.stop()

    def take_file(self, path: Path) -> None:
        imports.take_dropped(self.shell, path, "readings")

    def document(self) -> Document | None:
        return books.run_document(self.month.value(), self.table.records) if self.rows else None

    @property
    def _maker(self) -> Callable[[Workspace], MonthlyRun]:
        """It holds nothing of the page, so a job may call it."""
        month, accepted = self.month.value(), set(self._accepted)
        return lambda workspace: MonthlyRun(workspace, month, lambda row: row.identity in accepted)

    def _grounds(self) -> object:
        return self.month.value(), self.workspace.database.generation(), self.workspace.catalog, clock.today()

    def refresh(self, then: Callable[[], object] = lambda: None) -> None:
        """Work the month out again, if anything that it rests on has changed."""
        self._views.setCurrentIndex(0 if Ledger(self.workspace).points.count() else 1)
        for tool in (self.month, self.search):
            tool.setVisible(self._views.currentIndex() == 0)
        grounds, make = self._grounds(), self._maker
        if grounds == self._worked_from:
            self.progress.stop()
            self._list(in_place=True)
            then()
            return

        def done(rows: list[RunRow]) -> None:
            self._take(rows, grounds)
            then()

        self.rows, self._worked_from = [], None
        self._list()
        self.summary.hide()
        work = on_own_workspace(self.shell, lambda job, workspace: make(workspace).work_out(job.watch))
        self.progress.start(tr("Working out the bills…"), work, done)
        self._enable()

    def _take(self, rows: list[RunRow], grounds: object) -> None:
        """Those that need a person come first."""
        self.rows, self._worked_from = sorted(rows, key=lambda row: not row.needs_a_person), grounds
        self._list()

    def _rework(self, keys: set[int], text: str) -> None:
        """After a change to these points alone. Their rows stay where they are."""
        run, rows = self._maker(self.workspace), list[RunRow]()
        fresh = {key: run.work_out(keys=[key]) for key in keys}
        for row in self.rows:
            rows += fresh.pop(row.key, []) if row.key in keys else [row]
        self.rows, self._worked_from = rows, self._grounds()
        self._list(in_place=True)
        self.table.select(lambda row: row.key in keys)
        self.table.setFocus()
        self.shell.done(text)

    def _list(self, *, in_place: bool = False) -> None:
        words = fold(self.search.text()).split()
        shown = [row for row in self.rows if self.filter.chosen in _filters_of(row)]
        shown = [row for row in shown if all(word in fold(f"{row.point} {row.customer}") for word in words)]
        counts = Counter(key for row in self.rows for key in _filters_of(row))
        self.filter.count({key: counts[key] for key in _FILTERS})
        self.summary.say(books.run_summary(self.rows) if self._worked_from else "")
        self.table.show_records(shown, in_place=in_place)

    def _enable(self) -> None:
        chosen, statuses = self.table.selected(), {row.status for row in self.rows}
        possible = {
            "reading": len(chosen) == 1 and chosen[0].status != "ended",
            "accept": any(row.status == "suspect" or row.identity in self._accepted for row in chosen),
            "estimate": "no_reading" in statuses,
            "correct": any(row.stale for row in self.rows),
            "point": len(chosen) == 1,
            "export": bool(self.rows),
            "print": books.gross_of(self.rows, "saved")[0] > 0,
            "save": "ready" in statuses,
        }
        for key, made in (self._for_rows | self._for_all).items():
            made.setEnabled(possible[key] and not self.progress.busy)
        undoing = possible["accept"] and not any(row.status == "suspect" for row in chosen)
        self._for_rows["accept"].setText(tr("Take back") if undoing else tr("Accept"))

    def _open_row(self) -> None:
        if (row := self.table.current()) and row.stale:
            self.shell.ask(errands.CorrectBills([row.key]))
        elif row and row.number:
            self.shell.ask(errands.ShowSavedBill(row.key, row.number))
        elif row and row.status in ("suspect", "no_reading", "ready"):
            self.edit_reading()
        else:
            self.open_point()

    def open_point(self) -> None:
        if row := self.table.current():
            self.shell.ask(errands.ShowPoint(row.key))

    def edit_reading(self) -> None:
        if row := self.table.current():
            point = Ledger(self.workspace).points.get(row.key)
            read = [reading for reading in point.readings if reading.date == row.read_on]
            reading = read[0] if read and row.status != "no_reading" else None
            values: JsonObject = {} if reading else {"date": row.read_on or self.month.value().end}
            if reading and reading.source == "estimate":
                values["source"] = None  # what is typed over an estimate is a real reading
            if not reading and read and row.read_on:
                values["meter"] = next(
                    (m for m in point.meters.at(row.read_on) if m not in {r.meter for r in read}), ""
                )
            saved = tr("{point}: the reading is saved.", point=row.point)
            self.shell.ask(errands.EditReading(row.key, reading, values, lambda: self._rework({row.key}, saved)))

    def accept_rows(self) -> None:
        chosen = self.table.selected()
        if doubtful := [row for row in chosen if row.status == "suspect"]:
            self._accepted |= {row.identity for row in doubtful}
            text = tr(
                "Accepted: {count}. They will be saved with the rest, and will show their warnings.",
                count=len(doubtful),
            )
        else:
            self._accepted -= {row.identity for row in chosen}
            text = tr("Undone.")
        self._rework({row.key for row in doubtful or chosen}, text)

    def estimate(self) -> None:
        unread = [row for row in self.rows if row.status == "no_reading"]
        chosen, make = [row for row in self.table.selected() if row.status == "no_reading"], self._maker

        def start(rows: list[RunRow]) -> None:
            Waiting(self.shell, tr("Storing…"), lambda job, own: make(own).estimate(rows, job.watch), done)

        def done(result: tuple[int, dict[str, Text]]) -> None:
            count, failed = result
            self.shell.data_changed(tr("Readings estimated: {count}.", count=count))
            self.table.setFocus()
            if failed:
                tell(self.shell.window(), "\n".join(f"{point}: {text}" for point, text in failed.items()))

        ways = [(tr("Estimate all ({count})", count=len(unread)), lambda: start(unread))]
        if 0 < len(chosen) < len(unread):
            ways.append((tr("Only the chosen ({count})", count=len(chosen)), lambda: start(chosen)))
        text = tr("An estimate is stored as a reading, and marked on the bill. The next real reading evens it out.")
        tell(self.shell.window(), text, *ways)

    def correct(self) -> None:
        self.shell.ask(errands.CorrectBills())

    def confirm_saving(self) -> None:
        def ask() -> None:
            count, gross = books.gross_of(self.rows, "ready")
            ledger, waiting = Ledger(self.workspace), sum(row.needs_a_person for row in self.rows)
            unbooked = len(TransferStore(self.workspace.database).unassigned())
            lines = [
                Msg(
                    "Bills to save for {month}: {count}, for {gross:zl}.",
                    month=self.month.value(),
                    count=count,
                    gross=gross,
                ),
                Msg("Date of issue: {day}. Pay by: {last}.", day=ledger.day, last=ledger.issuing().pay_by),
                Msg("Bank payments still waiting, which these bills will not count: {count}.", count=unbooked)
                if unbooked
                else "",
                Msg("Rows that need a person are left for later: {count}.", count=waiting) if waiting else "",
                ""
                if ledger.firm.name and ledger.firm.account
                else Msg("The firm has no name or bank account yet, so these bills will lack them."),
            ]
            if count:
                tell(self.shell.window(), Joined(*lines, by="\n"), (tr("Save"), self.save))

        self.refresh(ask)

    def save(self) -> None:
        make = self._maker

        def done(result: tuple[list[RunRow], list[RunRow]]) -> None:
            rows, saved = result
            self._take(rows, self._grounds())
            count, gross = books.gross_of(saved, "saved")
            self.shell.data_changed(tr("Bills saved: {count}, for {gross:zl}.", count=count, gross=gross))
            self._for_all["print"].setFocus()

        Waiting(self.shell, tr("Saving the bills…"), lambda job, workspace: make(workspace).save(job.watch), done)

    def print_bills(self) -> None:
        saved = [row for row in self.rows if row.number and row.gross is not None]
        chosen = [row for row in self.table.selected() if row.number and row.gross is not None]
        if 0 < len(chosen) < len(saved):
            every = tr("All ({count})", count=len(saved)), lambda: self._print(saved)
            some = tr("Only the chosen ({count})", count=len(chosen)), lambda: self._print(chosen)
            tell(self.shell.window(), tr("Which bills are to be printed?"), every, some)
        else:
            self._print(saved)

    def _print(self, rows: list[RunRow]) -> None:
        title, make = tr("Bills of {month}", month=self.month.value()), self._maker
        in_order = sorted(rows, key=lambda row: row.number or 0)
        print_many(self.shell, title, lambda workspace, watch: make(workspace).documents(in_order, watch))

    def export(self) -> None:
        if path := files.to_save(self, "export", f"{tr('bills')}-{self.month.value().iso()}"):
            write_table(path, *books.sheet(books.FULL_RUN_KEYS, map(books.run_data, self.rows)))
            self.shell.saved(path)
